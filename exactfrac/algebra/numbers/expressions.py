"""Building SymPy expressions safely: real, defined, and of a size that can be multiplied out.

SymPy computes 9^9^9 eagerly and compares constants in floating point, so every expression that
comes from outside is built or rebuilt by `apply`.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import comb, prod

import sympy as sp
from flint import fmpq

from exactfrac import limits
from exactfrac.algebra.linear.gauss import is_zero
from exactfrac.algebra.numbers.balls import precision
from exactfrac.algebra.numbers.constants import FUNCTIONS, enclose, sign
from exactfrac.algebra.numbers.quantities import Quantity
from exactfrac.algebra.numbers.scalars import Ratio, Scalar, scalar
from exactfrac.errors import InputError, quoted

_BITS = limits.DIGITS * 10 // 3
_RADICAND_BITS = limits.RADICAND_DIGITS * 10 // 3


class UndefinedError(InputError):
    """An expression has no real value."""


def is_undefined(error: BaseException | None) -> bool:
    """Whether an error is an `UndefinedError`, or one with its place put in front."""
    return error is not None and (
        isinstance(error, UndefinedError) or is_undefined(error.__context__)
    )


def requirements(head: object, arguments: tuple[sp.Expr, ...]) -> Iterator[sp.Rel]:
    """What the arguments must satisfy for head(*arguments) to be a real number."""
    x = arguments[0] if arguments else None
    if head is sp.Pow and arguments[1].is_Integer:
        if arguments[1] < 0:
            yield sp.Ne(x, 0, evaluate=False)
    elif head is sp.Pow:
        rising = not arguments[1].free_symbols and sign(arguments[1]) > 0
        yield (sp.Ge if rising else sp.Gt)(x, 0, evaluate=False)
    elif head is sp.log:
        yield sp.Gt(x, 0, evaluate=False)
    elif head in (sp.acos, sp.asin):
        yield sp.Ge(1 - arguments[0] ** 2, 0, evaluate=False)
    elif head in (sp.tan, sp.cot):
        yield sp.Ne(sp.cos(x) if head is sp.tan else sp.sin(x), 0, evaluate=False)
    elif isinstance(head, type) and issubclass(head, Quantity):
        yield from head.requirements(arguments)


def plain_exponent(exponent: sp.Expr) -> sp.Expr:
    """As an integer if it is one, as log 4/log 2 is, since then the base may be negative."""
    if exponent.is_Rational or exponent.free_symbols or exponent.has(sp.I):
        return exponent
    with precision(128):
        whole = enclose(exponent).unique_fmpz()
    return exponent if whole is None or sign(exponent - int(whole)) else sp.Integer(int(whole))


def apply(head: object, *arguments: sp.Expr) -> sp.Expr:
    """``head(*arguments)``, refused if it is undefined or too large."""
    if head is sp.Pow and arguments[0] is sp.E:
        return apply(sp.exp, arguments[1])
    named = head if isinstance(head, type) and issubclass(head, Quantity) else None
    if head not in (sp.Add, sp.Mul, sp.Pow) and head not in FUNCTIONS and not named:
        raise InputError(f"{quoted(getattr(head, '__name__', head))} is not a supported function")
    for needed in requirements(head, arguments):
        if not needed.lhs.free_symbols:
            complex_divisor = needed.rel_op == "!=" and needed.lhs.has(sp.I)
            at = int(not is_zero(scalar(needed.lhs))) if complex_divisor else sign(needed.lhs)
            if at == 0 and needed.rel_op != ">=":
                raise UndefinedError(
                    "log(0) is undefined" if head is sp.log else "division by zero"
                )
            if at < 0 and needed.rel_op != "!=":
                raise UndefinedError("the value is complex, and only real numbers are allowed")
    if named:
        value = None if any(a.free_symbols for a in arguments) else named.exact(arguments)
        return named(*arguments) if value is None else value
    if head is sp.Pow:
        _check_power(*arguments)
        # Before SymPy, which would spend minutes looking for factors to take out of the root.
        if not (arguments[1].is_Integer or _has_rational_power(*arguments)):
            _check_radicand(arguments[0])
    elif head not in (sp.Add, sp.Mul) and not any(a.free_symbols for a in arguments):
        if (chosen := _by_cases(head, arguments)) is not None:
            return chosen
        _check_argument(head, arguments[0])
    if head is sp.exp:
        # SymPy turns exp(n·log b) into b^n.
        for term in sp.Add.make_args(arguments[0]):
            for logarithm in term.atoms(sp.log):
                _check_power(logarithm.args[0], term / logarithm)
    assert callable(head)
    return head(*arguments)


def _has_rational_power(base: sp.Expr, exponent: sp.Expr) -> bool:
    if not (base.is_Rational and exponent.is_Rational):
        return False
    return all(sp.integer_nthroot(abs(n), exponent.q)[1] for n in (base.p, base.q))


def _check_radicand(base: sp.Expr) -> None:
    factor = base.as_coeff_Mul(rational=True)[0]
    if max(abs(factor.p), factor.q).bit_length() > _RADICAND_BITS:
        raise InputError(
            "a number under a root or a symbolic power has more digits than the limit of "
            f"{limits.RADICAND_DIGITS:,}"
        )


def _by_cases(head: object, arguments: tuple[sp.Expr, ...]) -> sp.Expr | None:
    first = arguments[0]
    if head is sp.Abs:
        return first * sign(first)
    if head is sp.Heaviside:
        return {-1: sp.S.Zero, 0: arguments[1], 1: sp.S.One}[sign(first)]
    if head in (sp.Max, sp.Min):
        for other in arguments[1:]:
            first = other if (sign(other - first) > 0) == (head is sp.Max) else first
        return first
    return None


def _exceeds(constant: sp.Expr, bound: int) -> bool:
    with precision(128):
        return bool(abs(enclose(constant)) > bound)


def _check_argument(head: object, argument: sp.Expr) -> None:
    if head in (sp.exp, sp.sinh, sp.cosh) and not argument.has(sp.I) and _exceeds(argument, 10**15):
        raise InputError("the argument of an exponential is above the limit of 10^15")


def _check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    for term in sp.Add.make_args(exponent):
        multiple = term.as_coeff_Mul(rational=True)[0]
        height = max((max(abs(r.p), r.q).bit_length() for r in base.atoms(sp.Rational)), default=1)
        if base.is_Rational and term.is_Integer:
            if (height - 1) * abs(term.p) > _BITS:
                raise InputError(f"a power has more digits than the limit of {limits.DIGITS:,}")
        elif (
            (abs(multiple) if base.is_Symbol else max(abs(multiple.p), multiple.q))
            > limits.EXPONENT
            or (not term.free_symbols and _exceeds(term, limits.EXPONENT))
            or height * abs(multiple) > _BITS
        ):
            raise InputError(
                f"an exponent, its numerator or its denominator is above the limit of "
                f"{limits.EXPONENT:,}, or the power has more than {limits.DIGITS:,} digits"
            )


def substitute(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Replace symbols all at once; raises `UndefinedError` where the result has no real value."""
    if expr in values:
        return values[expr]
    if expr.free_symbols.isdisjoint(values):
        return expr
    return apply(expr.func, *(substitute(argument, values) for argument in expr.args))


def evaluated(value: Scalar, values: Mapping[sp.Symbol, sp.Expr]) -> Scalar:
    """As `substitute`, for a scalar. Rational values go in without a trip through SymPy."""
    if not isinstance(value, Ratio) or value.symbols.isdisjoint(values):
        return value
    touched = [g for g in value.generators if not g.free_symbols.isdisjoint(values)]
    if not all(g in values and values[g].is_Rational for g in touched):
        return scalar(substitute(value.expr, values))
    at = {value.ring.position[g]: fmpq(values[g].p, values[g].q) for g in touched}
    if (bottom := value.bottom.subs(at)).is_zero():  # type: ignore[arg-type]
        raise UndefinedError("division by zero")
    return value.ring.scalar(value.top.subs(at), bottom)  # type: ignore[arg-type]


def check_size(expr: sp.Expr) -> None:
    """Refuse an expression that cannot be multiplied out within the limits."""
    terms, degree, bits = _size(expr)
    if terms > limits.TERMS or degree > limits.EXPONENT or bits > 10 * _BITS:
        raise InputError(
            f"the expression is too large to multiply out; the limits are {limits.TERMS:,} terms, "
            f"degree {limits.EXPONENT:,} and {limits.DIGITS:,} digits"
        )


@lru_cache(maxsize=4096)
def _size(expr: sp.Expr) -> tuple[int, int, int]:
    """Bounds on the terms, the degree and the coefficient bits of the expanded expression."""
    if expr.is_Rational:
        return 1, 0, max(abs(expr.p), expr.q).bit_length()
    if isinstance(expr, sp.CRootOf):
        return 1, 1, 0
    if expr.is_Pow and expr.base.is_Rational:
        _check_radicand(expr.base)
    sizes = [_size(argument) for argument in expr.args]
    if expr.is_Add:
        terms, degree = sum(s[0] for s in sizes), max(s[1] for s in sizes)
        bits = max(s[2] for s in sizes) + 1
    elif expr.is_Mul:
        terms, degree = prod(s[0] for s in sizes), sum(s[1] for s in sizes)
        bits = sum(s[2] for s in sizes)
    elif expr.is_Pow and expr.exp.is_Rational:
        (count, base_degree, base_bits), power = sizes[0], -(-abs(expr.exp.p) // expr.exp.q)
        if power > limits.EXPONENT or count > limits.TERMS:
            return count, power, base_bits
        terms, degree, bits = comb(count + power - 1, power), base_degree * power, base_bits * power
    else:
        for argument in expr.args:
            check_size(argument)
        return 1, 1, 0
    if terms > limits.TERMS and degree <= limits.EXPONENT:
        opaque = {a for a in expr.atoms(sp.Pow) if not a.exp.is_Integer}
        count = len(expr.atoms(sp.Symbol, sp.Function, sp.NumberSymbol) | opaque)
        terms = min(terms, comb(degree + count, count))
    return terms, degree, bits
