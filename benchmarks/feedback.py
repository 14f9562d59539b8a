"""Feedback synthesis."""

from collections.abc import Iterator

import numpy as np

import exactfrac as ef
from benchmarks.harness import Row, within


def rows(quick: bool) -> Iterator[Row]:
    n, m = (12, 3) if quick else (30, 5)
    rng = np.random.default_rng(0)
    for name, density in (("dense", 1), ("sparse, which forces equalities", 0.3)):
        closed = rng.integers(1, 10, (n, n)) * (rng.random((n, n)) < density)
        np.fill_diagonal(closed, 0)
        B = rng.integers(-9, 10, (n, m))
        A = closed - np.diag(closed.sum(axis=1) + 1) - B @ rng.integers(-9, 10, (m, n))
        yield within(
            f"Positive stabilising gain, {n} states, {m} inputs, {name}; with recheck",
            lambda A=A, B=B: (
                (verdict := ef.Continuous(A, B).state_feedback())
                and ef.recheck(verdict.certificate)
            ),
            bool,
            10,
        )
