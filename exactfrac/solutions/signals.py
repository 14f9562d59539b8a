"""Inputs in continuous time as sums of c·tᵏ·exp(λt), each switched on at some time.

Coefficients and rates are exact scalars in which i is a generator, and they come in conjugate
pairs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cmp_to_key, reduce
from math import comb

import sympy as sp

from exactfrac.algebra.constants import compare_constants, sign
from exactfrac.algebra.elimination import is_zero
from exactfrac.algebra.expressions import substitute
from exactfrac.algebra.scalars import (
    ONE,
    ZERO,
    Scalar,
    coefficients,
    complex_parts,
    reduced,
    scalar,
    to_expr,
    total,
)
from exactfrac.errors import InputError, quoted
from exactfrac.notation.names import T

Modes = dict[tuple[int, Scalar], Scalar]
"""The coefficient c for each power k and rate λ."""

IMAGINARY_UNIT = scalar(sp.I)


@dataclass(frozen=True)
class Onset:
    """From `delay` on, each input channel gains these modes in the time since then."""

    delay: sp.Expr
    channels: Sequence[Modes]


def _sum(first: Modes, second: Modes) -> Modes:
    return {key: first.get(key, ZERO) + second.get(key, ZERO) for key in first | second}


def combination(terms: Sequence[tuple[Scalar | int, Modes]]) -> Modes:
    """A linear combination, without the modes that cancel."""
    scaled = (
        {key: c * weight for key, c in modes.items()} for weight, modes in terms if weight != 0
    )
    nothing: Modes = {}
    return {key: reduced(c) for key, c in reduce(_sum, scaled, nothing).items() if not is_zero(c)}


def initial_value(modes: Modes) -> Scalar:
    return complex_parts(total(c for (k, _), c in modes.items() if k == 0))[0]


def expression(modes: Modes, delay: sp.Expr) -> sp.Expr:
    """The real function that the modes stand for, switched on at `delay`."""
    time, terms = T - delay, []
    for (k, rate), c in modes.items():
        (growth, frequency), (a, b) = (map(to_expr, complex_parts(x)) for x in (rate, c))
        terms += [
            x * time**k * sp.exp(growth * time)
            for x in (a * sp.cos(frequency * time), -b * sp.sin(frequency * time))
        ]
    return sp.Add(*terms) * (sp.Heaviside(time, 1) if delay else 1)


def _product(first: Modes, second: Modes) -> Modes:
    result: Modes = {}
    for (k, rate), c in first.items():
        for (j, other), d in second.items():
            result[k + j, rate + other] = reduced(result.get((k + j, rate + other), ZERO) + c * d)
    if len(result) > 2000:
        raise InputError("u: the input has more than 2,000 terms")
    return result


def _line(argument: sp.Expr, whole: sp.Expr) -> tuple[sp.Expr, Scalar]:
    """Intercept and slope of an argument that must be linear in t."""
    if argument.is_polynomial(T) and len(parts := coefficients(scalar(argument), T)) <= 2:
        return to_expr(parts[0]), [*parts, ZERO][1]
    raise _unsupported(whole)


def _unsupported(expr: sp.Expr) -> InputError:
    return InputError(
        f"{quoted(str(expr))} is not supported; build a function of time from polynomials, "
        "exponentials, "
        "sinusoids and steps in t"
    )


def _modes(expr: sp.Expr) -> Modes:
    if not expr.has(T):
        return {(0, ZERO): scalar(expr)}
    if expr == T:
        return {(1, ZERO): ONE}
    if expr.is_Add or expr.is_Mul:
        return reduce(_sum if expr.is_Add else _product, map(_modes, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return reduce(_product, [_modes(expr.base)] * int(expr.exp))
    if isinstance(expr, sp.exp) or (expr.is_Pow and not expr.base.has(T)):
        base, exponent = expr.as_base_exp()
        start, slope = _line(exponent, expr)
        return {(0, slope * scalar(sp.log(base))): scalar(base**start)}
    if isinstance(expr, sp.sin | sp.cos):
        phase, slope = _line(expr.args[0] - (sp.pi / 2 if isinstance(expr, sp.sin) else 0), expr)
        c, s = scalar(sp.cos(phase)) / 2, scalar(sp.sin(phase)) * IMAGINARY_UNIT / 2
        return _sum({(0, slope * IMAGINARY_UNIT): c + s}, {(0, -slope * IMAGINARY_UNIT): c - s})
    if isinstance(expr, sp.sinh | sp.cosh):
        return _modes(expr.rewrite(sp.exp))
    raise _unsupported(expr)


def _delayed(modes: Modes, delay: sp.Expr) -> Modes:
    """The same function, in the time since `delay`."""
    result: Modes = {}
    for (k, rate), c in modes.items():
        growth, angle = (to_expr(part) * delay for part in complex_parts(rate))
        c = (
            c
            * scalar(sp.exp(growth))
            * (scalar(sp.cos(angle)) + IMAGINARY_UNIT * scalar(sp.sin(angle)))
        )
        result = _sum(
            result, {(j, rate): c * comb(k, j) * scalar(delay) ** (k - j) for j in range(k + 1)}
        )
    return {key: reduced(c) for key, c in result.items() if not is_zero(c)}


def onsets(u: Sequence[sp.Expr]) -> list[Onset]:
    """The input as what starts at 0 and what each later step adds, in order of time."""
    switches = {}
    for jump in {jump for x in u for jump in x.atoms(sp.Heaviside) if jump.has(T)}:
        start, slope = _line(jump.args[0], jump)
        if jump.free_symbols != {T}:
            raise InputError("u: the time of a step must be a number")
        switches[jump] = -start / to_expr(slope), sign(slope)
    later = {time for time, _ in switches.values() if sign(time) > 0}
    found, before = [], [sp.S.Zero] * len(u)
    for delay in [sp.S.Zero, *sorted(later, key=cmp_to_key(compare_constants))]:
        state = {
            jump: sp.Integer(int((sign(delay - time) >= 0) == (up > 0)))
            for jump, (time, up) in switches.items()
        }
        now = [x.xreplace(state) for x in u]
        found.append(
            Onset(delay, [_delayed(_modes(a - b), delay) for a, b in zip(now, before, strict=True)])
        )
        before = now
    return found


def value_at(u: Sequence[sp.Expr], time: sp.Expr) -> list[Scalar]:
    return [scalar(substitute(x, {T: time})) for x in u]
