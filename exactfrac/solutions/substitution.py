"""Checking a claimed solution by putting it into the equation that defines it.

No transform is used here. The Caputo–Fabrizio derivative is its own integral, evaluated mode by
mode, with every jump of the state counted as an impulse in x'.
"""

from collections.abc import Callable, Sequence
from math import factorial

import sympy as sp

from exactfrac.algebra.elimination import is_zero
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import ZERO, Scalar
from exactfrac.solutions import signals
from exactfrac.solutions.signals import Modes, combination

Derivative = Callable[[Modes, Scalar], Modes]
"""The derivative of modes that start with the given jump."""


def ordinary(modes: Modes, jump: Scalar = ZERO) -> Modes:
    parts = [
        {(k, rate): c * rate} | ({(k - 1, rate): c * k} if k else {})
        for (k, rate), c in modes.items()
    ]
    return combination([(1, part) for part in parts])


def caputo_fabrizio(order: Scalar) -> Derivative:
    """1/(1 − α) times the integral of exp(−β(t − τ)) x'(τ) from 0 to t."""
    beta = order / (1 - order)

    def derivative(modes: Modes, jump: Scalar) -> Modes:
        parts: list[Modes] = [{(0, -beta): jump}]
        for (k, rate), c in ordinary(modes).items():
            if is_zero(gap := rate + beta):
                parts.append({(k + 1, -beta): c / (k + 1)})
                continue
            by_parts = [
                c * (-1) ** (k - j) * (factorial(k) // factorial(j)) / gap ** (k - j + 1)
                for j in range(k + 1)
            ]
            parts += [{(j, rate): x for j, x in enumerate(by_parts)}, {(0, -beta): -by_parts[0]}]
        return combination([(1 / (1 - order), part) for part in parts])

    return derivative


def residuals(
    matrices: tuple[Matrix, Matrix, Matrix],
    derivative: Derivative,
    x: Sequence[sp.Expr],
    start: Sequence[Scalar],
    u: Sequence[sp.Expr],
) -> list[tuple[sp.Expr, list[Modes], list[Scalar]]]:
    """For each onset: its time, the rows of E·Dx − Ax − Bu that begin there, and the state's jump."""
    (E, A, B), n, found = matrices, len(x), []
    for onset in signals.onsets([*x, *u]):
        states, inputs = onset.channels[:n], onset.channels[n:]
        jumps = [
            signals.initial_value(modes) - (before if onset.delay == 0 else ZERO)
            for modes, before in zip(states, start, strict=True)
        ]
        slopes = [derivative(modes, jump) for modes, jump in zip(states, jumps, strict=True)]
        rows = [
            combination(
                list(
                    zip(
                        [*E.row(i), *(-A).row(i), *(-B).row(i)],
                        [*slopes, *states, *inputs],
                        strict=True,
                    )
                )
            )
            for i in range(n)
        ]
        found.append((onset.delay, rows, jumps))
    return found
