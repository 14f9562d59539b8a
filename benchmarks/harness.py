"""Timing a piece of work, and one line of the results."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sympy.core.cache import clear_cache


@dataclass(frozen=True)
class Timing:
    seconds: float
    value: Any


def timed(work: Callable[[], Any], budget: float = 1.0) -> Timing:
    """The best of up to seven runs within the budget, each with SymPy's cache emptied."""
    best, spent = float("inf"), 0.0
    for _ in range(7):
        value = None  # The last answer would count towards the peak memory.
        clear_cache()
        start = time.perf_counter()
        value = work()
        elapsed = time.perf_counter() - start
        best, spent = min(best, elapsed), spent + elapsed
        if spent > budget:
            break
    return Timing(best, value)


@dataclass(frozen=True)
class Usage:
    """`peak` is the most memory that the process held, in bytes."""

    seconds: float
    peak: int
    answer: bool


_ALONE = """
import json
import exactfrac as ef
from benchmarks.harness import peak_memory, timed
{setup}
run = timed(lambda: {work}, 2)
value = run.value
print(json.dumps([run.seconds, peak_memory(), bool({check})]))
"""


def peak_memory() -> int:
    """Linux's rusage counts the parent's memory too, so its own high-water mark is preferred."""
    import resource

    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def alone(setup: str, work: str, check: str = "value") -> Usage:
    """Time the expression `work` in a new process, so that its memory can be measured."""
    program = _ALONE.format(setup=setup, work=work, check=check)
    run = subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE, check=True)
    return Usage(*json.loads(run.stdout))


def size(count: int) -> str:
    return f"{count / 10**6:,.0f} MB"


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


@dataclass(frozen=True)
class Row:
    """`right` says whether the answer was the expected one; `met` is None without a target."""

    work: str
    ours: str
    peer: str
    target: str
    met: bool | None
    right: bool

    def __str__(self) -> str:
        verdict = (
            "WRONG ANSWER" if not self.right else {True: "met", False: "missed", None: ""}[self.met]
        )
        return f"| {self.work} | {self.ours} | {self.peer} | {self.target} | {verdict} |"


def within(work: str, run: Callable[[], Any], check: Callable[[Any], bool], limit: float) -> Row:
    """A row for work that has a time limit and no peer."""
    ours = timed(run)
    return Row(
        work,
        duration(ours.seconds),
        "",
        f"under {limit:g} s",
        ours.seconds < limit,
        bool(check(ours.value)),
    )


def missing(work: str, ours: Timing, name: str, right: bool) -> Row:
    """A row whose peer cannot run here."""
    return Row(work, duration(ours.seconds), f"{name}: not installed", "", None, right)


def against(
    work: str, ours: Timing, name: str, peer: Timing, most: float | None, right: bool
) -> Row:
    """A row whose target is a ratio of our time to the peer's."""

    def ratio(value: float) -> str:
        if value >= 0.2:
            return f"{value:.3g}×"
        return f"{1 / value:,.{int(value > 0.1)}f}× faster"

    measured = ours.seconds / peer.seconds
    target = f"{ratio(measured)}" + ("" if most is None else f" (target {ratio(most)})")
    met = None if most is None else measured <= most
    return Row(
        work, duration(ours.seconds), f"{name}: {duration(peer.seconds)}", target, met, bool(right)
    )
