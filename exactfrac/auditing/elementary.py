"""Facts about exponentials, logarithms and sines that a solver for polynomials does not know."""

from contextlib import suppress

import sympy as sp

from exactfrac.algebra.numbers.constants import sign
from exactfrac.algebra.numbers.expressions import apply
from exactfrac.algebra.numbers.scalars import (
    Ratio,
    Scalar,
    coefficients,
    product,
    scalar,
    symbols_of,
    to_expr,
    univariate,
)
from exactfrac.algebra.roots.algebraic import real_roots
from exactfrac.conditions.formulas import RELATIONS, All, Atom, Formula, all_of, any_of, compare
from exactfrac.errors import InputError, UndecidedError

_WAVES = (sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh)
_MOST_OPERATIONS = 200
"""Multiplying out takes a time that grows exponentially with the length."""


def vanishes(expr: sp.Expr) -> bool:
    """Whether Euler's formula shows it to be 0 wherever it is defined."""
    if not expr.has(*_WAVES) or sp.count_ops(expr) > _MOST_OPERATIONS:
        return False
    top = sp.expand(sp.numer(sp.together(expr.rewrite(_WAVES, sp.exp))), log=False, force=False)
    phases = {x: x.rewrite(sp.cos) for x in top.atoms(sp.exp) if (x.exp / sp.pi / sp.I).is_Rational}
    return bool(sp.expand(top.xreplace(phases), log=False) == 0)


def inverted(formula: Formula) -> Formula:
    """With a bound on exp(u), bᵘ or log(u) as one on u, which is the same where they exist."""
    if not isinstance(formula, Atom):
        return (all_of if isinstance(formula, All) else any_of)(map(inverted, formula.parts))
    relation = next(name for name, signs in RELATIONS.items() if signs == formula.signs)
    with suppress(InputError, UndecidedError):
        return compare(product(map(_of_equal_sign, formula.factors)), relation)
    return formula


def _of_equal_sign(factor: Ratio) -> Scalar:
    moving = [g for g in factor.generators if g.free_symbols]
    g = moving[0]
    if g.is_Pow and g.base.free_symbols and not g.exp.is_Rational and factor == scalar(g - 1):
        return scalar(g.exp * (g.base - 1))
    is_power = g.is_Pow and not g.base.free_symbols and sign(g.base) > 0
    if len(moving) > 1 or not (is_power or isinstance(g, sp.exp | sp.log)):
        return factor
    line = coefficients(factor, g)
    if len(line) == 2 and not symbols_of(line) and sign(line[1]):
        zeros = [to_expr(-line[0] / line[1])]
    elif (p := univariate(factor, g)) is not None:
        zeros = [root.expr() for root in real_roots([p])]  # Simple, as the factor is irreducible.
    else:
        return factor
    return sign(line[-1]) * product(scalar(_above(g, zero)) for zero in zeros)


def _above(g: sp.Expr, level: sp.Expr) -> sp.Expr:
    """An expression with the sign of g − level."""
    if isinstance(g, sp.log):
        return g.args[0] - apply(sp.exp, level)
    if sign(level) <= 0:
        return sp.S.One
    return g.exp * apply(sp.log, g.base) - apply(sp.log, level)
