"""The Mittag-Leffler function, beside Talbot's inversion and an evaluator in doubles."""

from collections.abc import Callable, Iterator
from statistics import geometric_mean

import mpmath

import exactfrac as ef
from benchmarks.harness import Row, Timing, against, missing, timed

Point = tuple[str, str, str]
POINTS = [
    ("0.5", "1", "-1"),
    ("0.5", "1", "-30"),
    ("0.8", "0.8", "-100"),
    ("0.3", "1", "-10"),
    ("0.9", "1", "-10000"),
    ("1.5", "1", "-50"),
    ("0.7", "1", "20+20j"),
]


def _ours(point: Point, digits: int) -> Timing:
    alpha, beta, z = point
    return timed(lambda: ef.mittag_leffler(z, alpha, beta, digits=digits))


def _talbot(point: Point) -> mpmath.mpf:
    """The inverse transform of s^(α−β)/(s^α − z) at t = 1, as a user of mpmath would ask for it."""
    with mpmath.workdps(50):
        alpha, beta, z = map(mpmath.mpmathify, point)
        return mpmath.invertlaplace(
            lambda s: s ** (alpha - beta) / (s**alpha - z), 1, method="talbot"
        )


def _series(point: Point) -> mpmath.mpc:
    """For a complex z, where Talbot's method does not apply: it takes the function to be real."""
    with mpmath.workdps(150):
        alpha, beta, z = map(mpmath.mpmathify, point)
        return mpmath.fsum(z**k * mpmath.rgamma(alpha * k + beta) for k in range(1000))


def _close(x: mpmath.mpf, y: mpmath.mpf, digits: int) -> bool:
    with mpmath.workdps(60):
        return abs(x - y) <= abs(x) * mpmath.mpf(10) ** -digits


def _mean(timings: list[Timing]) -> Timing:
    return Timing(geometric_mean(t.seconds for t in timings), [t.value for t in timings])


def _in_doubles(function: Callable[..., complex], point: Point) -> Timing:
    alpha, beta, z = float(point[0]), float(point[1]), complex(point[2])
    return timed(lambda: function(z, alpha, beta))


def rows(quick: bool) -> Iterator[Row]:
    peers = [timed(lambda p=p: _talbot(p)) for p in POINTS]
    known = [_series(p) if "j" in p[2] else t.value for p, t in zip(POINTS, peers, strict=True)]
    ours = _mean([_ours(p, 50) for p in POINTS])
    right = all(_close(x, y, 48) for x, y in zip(ours.value, known, strict=True))
    work = "Mittag-Leffler, 50 digits, geometric mean of seven points"
    yield against(work, ours, "Talbot", _mean(peers), 1 / 50, right)
    digits = 200 if quick else 1000
    for point, peer, value in zip(POINTS, peers, known, strict=True):
        long = _ours(point, digits)
        work = f"Mittag-Leffler, {digits:,} digits, (α, β, z) = ({', '.join(point)})"
        yield against(work, long, "Talbot, 50 digits", peer, 10, _close(long.value, value, 48))
    work = "Mittag-Leffler, 15 digits, geometric mean of seven points"
    ours = _mean([_ours(p, 15) for p in POINTS])
    right = all(_close(x, y, 14) for x, y in zip(ours.value, known, strict=True))
    try:
        from pymittagleffler import mittag_leffler
    except ImportError:
        yield missing(work, ours, "pymittagleffler", right)
        return
    peer = _mean([_in_doubles(mittag_leffler, p) for p in POINTS])
    right &= all(_close(x, mpmath.mpc(z), 8) for x, z in zip(ours.value, peer.value, strict=True))
    yield against(work, ours, "pymittagleffler", peer, None, right)
