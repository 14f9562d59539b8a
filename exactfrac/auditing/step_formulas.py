"""The powers Aᵏ as a formula in k. They are the derivatives of e^(At) at t = 0."""

from collections.abc import Callable

import sympy as sp

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.auditing import complex_values
from exactfrac.auditing.complex_values import Proves
from exactfrac.auditing.matrix_functions import exponential
from exactfrac.errors import UndecidedError
from exactfrac.notation.evaluation import matrix_of
from exactfrac.notation.names import T

Build = Callable[..., sp.Expr]

_NO_FORM = "no closed form in the step is known; ask for it at a step"


def matrix_power(A: Matrix, k: sp.Expr, build: Build, proves: Proves) -> Matrix:
    """For an invertible matrix of numbers, and a whole k."""
    rows = exponential(A).sympy.tolist()
    terms = ([sp.Add.make_args(sp.expand_mul(x)) for x in row] for row in rows)
    return matrix_of(
        [[sp.Add(*(_derivative(t, k, build, proves) for t in x)) for x in row] for row in terms]
    )


def _derivative(term: sp.Expr, k: sp.Expr, build: Build, proves: Proves) -> sp.Expr:
    """The k-th of tᵐe^(λt) at 0 is k(k − 1)⋯(k − m + 1)λ^(k − m); a wave is one of its parts."""
    if term == 0:
        return term
    size, moving = term.as_independent(T, as_Add=False)
    m, rate, frequency, wave = 0, sp.S.Zero, sp.S.Zero, None
    for factor in sp.Mul.make_args(moving):
        base, exponent = factor.as_base_exp()
        if base == T and exponent.is_Integer:
            m += int(exponent)
        elif base is sp.E:
            rate += exponent.diff(T)
        elif isinstance(factor, sp.cos | sp.sin) and wave is None:
            frequency, wave = factor.args[0].diff(T), factor.func
        elif factor != 1:
            raise UndecidedError(_NO_FORM)
    falling = size * sp.Mul(*(k - j for j in range(m)))
    if wave is None:
        if not proves(rate, "!="):
            raise UndecidedError(_NO_FORM)
        return falling * build(sp.Pow, rate, k) / rate**m
    modulus = build(sp.Pow, sp.expand(rate**2 + frequency**2), sp.S.Half)
    angle = complex_values.angle(rate, frequency, proves)
    return falling * build(sp.Pow, modulus, k) / modulus**m * wave(sp.expand((k - m) * angle))
