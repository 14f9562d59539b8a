"""Fractional polynomials, Caputo trajectories and the Mittag-Leffler function."""

import random
from collections.abc import Iterator

import mpmath
import numpy as np
from scipy.linalg import block_diag

import exactfrac as ef
from benchmarks.harness import Row, duration, timed, within


def _polynomials(count: int) -> Row:
    """Products of s^e + c, which are stable exactly when every e < 2."""
    rng, slowest, right = random.Random(0), 0.0, True
    for _ in range(count):
        first = rng.randint(500, 2300)
        second = rng.randint(100, min(1990, 3700 - first))
        exponents = [first, second, rng.randint(100, min(1990, 4000 - first - second))]
        p = "".join(f"(s^{e / 1000} + {rng.randint(1, 30) / 10})" for e in exponents)
        run = timed(lambda p=p: ef.Polynomial(p).stability(), 0)
        slowest, right = max(slowest, run.seconds), right and bool(run.value) == (first < 2000)
    work = f"Slowest of {count} fractional polynomials, three-decimal exponents up to 4"
    return Row(work, duration(slowest), "", "under 1 s", slowest < 1, right)


def rows(quick: bool) -> Iterator[Row]:
    yield _polynomials(5 if quick else 40)
    yield _pencil(25 if quick else 50)
    A = "[-1 0.5 0; 0.2 -1 0.4; 0.3 -0.6 -0.5]"
    yield within(
        "Three orders, t = 100, 30 digits",
        lambda: ef.Caputo(A, order=[0.5, 0.7, 0.9]).solve([1, 0, 2])(100),
        lambda x: mpmath.almosteq(x[0], _talbot_state(), 1e-12),
        5,
    )


def _talbot_state() -> mpmath.mpf:
    A = mpmath.matrix([["-1", "0.5", "0"], ["0.2", "-1", "0.4"], ["0.3", "-0.6", "-0.5"]])

    def transform(s: mpmath.mpc) -> mpmath.mpc:
        powers = mpmath.diag([s ** mpmath.mpf(a) for a in ("0.5", "0.7", "0.9")])
        return mpmath.lu_solve(powers - A, powers * mpmath.matrix([1, 0, 2]) / s)[0]

    return mpmath.invertlaplace(transform, 100, method="talbot")


def _pencil(n: int) -> Row:
    rng, fast = np.random.default_rng(0), 15
    N = np.diag([int(k % 5 < 4) for k in range(fast - 1)], 1)
    E = block_diag(np.eye(n - fast, dtype=int), N)
    A = block_diag(rng.integers(-5, 6, (n - fast, n - fast)), np.eye(fast, dtype=int))
    P, Q = rng.integers(-3, 4, (2, n, n))
    return within(
        f"Weierstrass form of a dense {n}×{n} pencil of index 5",
        lambda: ef.Continuous(P @ A @ Q, E=P @ E @ Q).weierstrass(),
        lambda form: form.N.tolist() == N.tolist(),
        10,
    )
