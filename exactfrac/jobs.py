"""Independent jobs, run here or on any `concurrent.futures.Executor`."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import TypeVar

T = TypeVar("T")

_TURN = threading.RLock()


def _in_turn(job: Callable[[], T]) -> T:
    """FLINT's precision and z3's context belong to the process, so its threads take turns."""
    with _TURN:
        return job()


def outcomes(jobs: Sequence[Callable[[], T]], executor: Executor | None) -> Iterator[T | Exception]:
    """The result of each job in order, or what it raised. One failure does not stop the others."""
    futures = [executor.submit(_in_turn, job) for job in jobs] if executor else []
    try:
        for call in [future.result for future in futures] or jobs:
            try:
                yield call()
            except Exception as error:
                yield error
    finally:
        for future in futures:
            future.cancel()
