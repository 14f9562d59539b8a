"""Spectra to any precision. A truncated system's roots never go through its augmented matrix."""

from collections.abc import Callable, Sequence
from typing import Any

import mpmath
from flint import acb, arb

from exactfrac.algebra.balls import bits_for, precision, to_mpmath
from exactfrac.algebra.constants import enclose
from exactfrac.algebra.determinants import characteristic
from exactfrac.algebra.elimination import is_zero
from exactfrac.algebra.matrices import Matrix, irreducible_blocks
from exactfrac.algebra.root_finding import root_balls, simple_roots, squarefree_factors
from exactfrac.algebra.scalars import ONE, Scalar, to_expr
from exactfrac.errors import UndecidedError
from exactfrac.special.grunwald import truncated_factor, truncated_factors, weights


def _ordered(values: list[Any], digits: int) -> list[Any]:
    """Largest modulus first, and within a conjugate pair the upper root first."""
    with mpmath.workdps(digits + 10):
        moduli = [abs(z) for z in values]
    with mpmath.workdps(digits):
        order = sorted(
            range(len(values)), key=lambda k: (-moduli[k], -values[k].real, -values[k].imag)
        )
    return [values[k] for k in order]


def _number(ball: acb, digits: int) -> Any:
    """A part that the enclosure cannot tell from 0 is given as 0."""
    with precision(bits_for(digits) + 16):
        return to_mpmath(
            acb(*(arb(0) if x.contains(0) else x for x in (ball.real, ball.imag))), digits
        )


def _by_mpmath(p: Sequence[Scalar], digits: int) -> list[Any]:
    """The plain evaluator: Durand–Kerner iteration, whose error is estimated and not proved."""
    found = []
    for factor, multiplicity in squarefree_factors(p):
        with mpmath.workdps(2 * digits + 20 + len(factor)):
            descending = [
                mpmath.mpf(to_expr(c).evalf(mpmath.mp.dps)._mpf_) if c != 0 else 0
                for c in reversed(factor)
            ]
            try:
                found += (
                    list(
                        mpmath.polyroots(
                            descending, 200 + 20 * len(factor), extraprec=4 * digits + 100
                        )
                    )
                    * multiplicity
                )
            except mpmath.libmp.NoConvergence:
                raise UndecidedError(
                    "mpmath's iteration did not converge; use method='arb'"
                ) from None
    return found


def _roots(p: Sequence[Scalar], digits: int, plain: bool) -> list[Any]:
    if plain:
        return _by_mpmath(p, digits)
    return [
        _number(z, digits)
        for z, multiplicity in root_balls(p, bits_for(digits))
        for _ in range(multiplicity)
    ]


def polynomial_roots(p: Sequence[Scalar], digits: int, plain: bool = False) -> list[Any]:
    return _ordered(_roots(p, digits, plain), digits)


def _delay_coefficients(eigenvalue: acb, kept: Sequence[Scalar]) -> Callable[[], list[acb | arb]]:
    """z^(h+1) − (λ + α)z^h − Σⱼ cⱼ z^(h−j)."""
    return lambda: [*(-enclose(c) for c in kept[:0:-1]), -eigenvalue - enclose(kept[0]), arb(1)]


def _by_eigenvalue(
    factor: Sequence[Scalar], order: Scalar, memory: int, digits: int
) -> list[Any] | None:
    """The roots for a squarefree factor of det(λI − A), or None if some may be repeated."""
    kept, bits, found = weights(order, memory + 1), bits_for(digits), []
    for eigenvalue, _ in root_balls(factor, bits + memory // 2 + 96):
        if eigenvalue.imag < 0:
            continue
        if (balls := simple_roots(_delay_coefficients(eigenvalue, kept), bits)) is None:
            return None
        with precision(bits + 16):
            mirrored = [z.conjugate() for z in balls] if eigenvalue.imag > 0 else []
        found += [_number(z, digits) for z in balls + mirrored]
    return found


def truncated_roots(
    A: Matrix, orders: Sequence[Scalar], memory: int, digits: int, plain: bool = False
) -> list[Any]:
    """The n(h + 1) characteristic roots of a Grünwald system with `memory` delays."""
    found = []
    for block in irreducible_blocks(A):
        M, own = A.take(block), [orders[i] for i in block]
        if len(set(own)) > 1:
            found += _roots(truncated_factors(M, own, memory)[0], digits, plain)
            continue
        for factor, multiplicity in squarefree_factors(characteristic(M)):
            delayed = memory and not plain and not is_zero(own[0] - ONE)
            values = _by_eigenvalue(factor, own[0], memory, digits) if delayed else None
            found += (
                values or _roots(truncated_factor(factor, own[0], memory), digits, plain)
            ) * multiplicity
    return _ordered(found, digits)
