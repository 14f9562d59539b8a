"""Roots of truncated Grünwald systems, beside eigenvalues of the augmented matrix."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

import exactfrac as ef
from benchmarks.harness import Row, against, timed

ORDER = "0.6"
TWO = [["-0.4", "0.2"], ["0.3", "-0.5"]]
FOUR = [
    ["-0.4", "0.2", "0", "0.1"],
    ["0.1", "-0.5", "0.2", "0"],
    ["0", "0.1", "-0.3", "0.2"],
    ["0.2", "0", "0.1", "-0.6"],
]


def _augmented(A: list[list[str]], memory: int) -> np.ndarray:
    n, weight = len(A), Fraction(ORDER)
    matrix = np.eye(n * (memory + 1), k=-n, dtype=int).astype(object)
    matrix[:n, :n] = [[Fraction(x) for x in row] for row in A]
    for j in range(memory + 1):
        matrix[range(n), range(n * j, n * j + n)] += weight
        weight *= (j + 1 - Fraction(ORDER)) / (j + 2)
    return matrix


def _agree(ours: Sequence[Any], theirs: Sequence[Any], distance: float) -> bool:
    """Whether the nearest of theirs to each of ours is close, and none is used twice."""
    rounded = np.array([complex(z) for z in theirs])
    partners = [int(abs(rounded - complex(z)).argmin()) for z in ours]
    close = all(abs(z - theirs[k]) < distance for z, k in zip(ours, partners, strict=True))
    return close and len(set(partners)) == len(ours) == len(theirs)


def rows(quick: bool) -> Iterator[Row]:
    h = 6 if quick else 20
    ours = timed(lambda: ef.Grunwald(TWO, order=ORDER).spectrum(h))
    with mpmath.workdps(30):
        exact = _augmented(TWO, h)
        matrix = mpmath.matrix(
            [[mpmath.mpf(x.numerator) / x.denominator for x in r] for r in exact]
        )
        peer = timed(lambda: mpmath.eig(matrix, right=False), 5)
        right = _agree(ours.value, peer.value, 1e-25)
    work = f"Truncated spectrum, 30 digits, n = 2, h = {h}"
    yield against(work, ours, "`mpmath.eig`", peer, 1 / 300, right)
    h = 100 if quick else 500
    floats = _augmented(FOUR, h).astype(float)
    ours = timed(lambda: ef.Grunwald(FOUR, order=ORDER).spectrum(h), 4)
    peer = timed(lambda: np.linalg.eigvals(floats), 4)
    work = f"Truncated spectrum, 30 digits, n = 4, h = {h}"
    yield against(work, ours, "`eigvals`", peer, 2, _agree(ours.value, peer.value, 1e-8))
