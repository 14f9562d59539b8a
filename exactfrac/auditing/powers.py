"""Powers with a symbol in the exponent, whose real values are not all at a positive base."""

from collections.abc import Collection, Iterable
from contextlib import suppress

import sympy as sp

from exactfrac.algebra.numbers.expressions import UndefinedError, substitute


class PositiveBase(sp.StrictGreaterThan):  # type: ignore[misc]
    """Enough for a power to exist. It is not needed, as 0^a and (−1)^n show."""


def has_fractional(exprs: Iterable[sp.Expr]) -> bool:
    return any(p.free_symbols and not p.exp.is_Integer for x in exprs for p in x.atoms(sp.Pow))


def necessary(needs: Iterable[sp.Rel]) -> list[sp.Rel]:
    return [need for need in needs if not isinstance(need, PositiveBase)]


def bases(needs: Iterable[sp.Rel]) -> list[sp.Rel]:
    return [need for need in needs if isinstance(need, PositiveBase)]


def at_zero(parts: list[sp.Rel], vanishing: Collection[sp.Expr], every: list[sp.Expr]) -> sp.Basic:
    """Where these of the bases are 0 and the others positive, and all the comparisons hold."""
    raised = (p for c in parts for p in c.atoms(sp.Pow) if p.exp.free_symbols)
    powers = {p for p in raised if p.base in vanishing}
    zero = sp.Dummy()
    with suppress(UndefinedError):
        sides = (
            [substitute(x.xreplace(dict.fromkeys(powers, zero)), {zero: sp.S.Zero}) for x in c.args]
            for c in parts
        )
        return sp.And(
            *(sp.Rel(b, 0, "==" if b in vanishing else ">", evaluate=False) for b in every),
            *(sp.Gt(p.exp, 0, evaluate=False) for p in powers),
            *(
                sp.Rel(x, y, c.rel_op, evaluate=x.is_Rational and y.is_Rational)
                for (x, y), c in zip(sides, parts, strict=True)
            ),
        )
    return sp.false
