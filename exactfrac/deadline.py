"""Time limits on questions.

FLINT cannot be interrupted, so a question with a timeout runs in a forked process that is killed
when the time is up. Optional work, such as shortening a condition, watches `remaining` and stops
earlier. Where there is no ``fork``, only those cooperative checks apply.
"""

import math
import os
import pickle
import select
import signal
import time
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from numbers import Real
from typing import NoReturn, TypeVar

from exactfrac.errors import InputError, UndecidedError, quoted

T = TypeVar("T")

_END: ContextVar[float] = ContextVar("deadline", default=math.inf)


def remaining() -> float:
    """Seconds left for the current question."""
    return _END.get() - time.monotonic()


def checkpoint() -> None:
    """Give up if the time has run out."""
    if remaining() <= 0:
        raise UndecidedError("the time limit was reached")


def within(timeout: float | None, work: Callable[[], T]) -> T:
    """Return ``work()``, or raise `UndecidedError` after `timeout` seconds."""
    if timeout is None or timeout == math.inf:
        return work()
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0:
        raise InputError(f"timeout: {quoted(timeout)} is not a positive number of seconds")
    token = _END.set(min(_END.get(), time.monotonic() + timeout))
    try:
        return _forked(work) if hasattr(os, "fork") else work()
    finally:
        _END.reset(token)


def _forked(work: Callable[[], T]) -> T:
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # About BLAS's idle threads.
        child = os.fork()
    if child == 0:
        os.close(reading)
        _answer(work, writing)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            while not select.select([pipe], [], [], min(max(remaining(), 0), 3600))[0]:
                checkpoint()
            message = pipe.read()
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    if not message:
        raise UndecidedError("the computation was stopped by the operating system")
    outcome: T | Exception = pickle.loads(message)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _answer(work: Callable[[], object], writing: int) -> NoReturn:
    try:
        # The child ends by itself even if its parent is killed first.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(math.ceil(min(max(remaining(), 0), 2**30)) + 5)
        try:
            message = pickle.dumps(work())
        except Exception as error:
            message = pickle.dumps(error)
        with os.fdopen(writing, "wb") as pipe:
            pipe.write(message)
    finally:
        os._exit(0)
