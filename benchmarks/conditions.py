"""Parametric conditions."""

from collections.abc import Iterator

import exactfrac as ef
from benchmarks.harness import Row, within

_UNIT = ["0 <= k <= 1"]
EXAMPLES = {
    "circuit": (
        lambda: ef.Continuous(
            "[-1/(R2*C) 1/C; a/L (b-R1)/L]", assume=["R1, R2, L, C > 0", "a >= 0"]
        ).stability(),
        "R2*a + b < R1",
    ),
    "three compartments": (
        lambda: ef.Continuous("[-a b 0; 1/5 -1/2 c; a/4 0 -3/5]").positive_and_stable(),
        "25*a*b*c + 12*b < 30*a",
    ),
    "gain range": (
        lambda: ef.Polynomial("s^4 + 4s^3 + 4s^2 + 3s + K").stability(),
        "0 < K < 39/16",
    ),
    "segment of quartics": (
        lambda: ef.Polynomial(
            "(1-k)(s^4+5s^3+3s^2+2s+1) + k(s^4+s^3+5s^2+q*s+3)", for_all=_UNIT
        ).stability(),
        "q0 < q < (5 + sqrt(13))/2",
    ),
    "segment of matrices": (
        lambda: ef.Continuous(
            "(1-k)*[-1/2 2; 0 -1/2] + k*[-1/2 0; 2 -1/2]", for_all=_UNIT
        ).stability(),
        "fails at k =",
    ),
}


def rows(quick: bool) -> Iterator[Row]:
    for name, (question, expected) in EXAMPLES.items():
        yield within(
            f"Condition: {name}",
            lambda q=question: q().reason,
            lambda text, e=expected: e in text,
            2,
        )
