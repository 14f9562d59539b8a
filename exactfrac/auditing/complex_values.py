"""Complex values in a claim: functions of them in rectangular form, and their enclosures."""

from collections.abc import Callable, Mapping
from math import prod

import sympy as sp
from flint import acb, arb

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.constants import enclose, sign
from exactfrac.algebra.numbers.expressions import UndefinedError, apply
from exactfrac.algebra.numbers.scalars import complex_parts, reduced, scalar
from exactfrac.algebra.numbers.tidying import tidy
from exactfrac.errors import UndecidedError
from exactfrac.notation.evaluation import Value

Proves = Callable[[sp.Expr, str], bool]
"""Whether a real expression is proved to stand in a relation to 0."""


def parts(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    if not value.has(sp.I):
        return value, sp.S.Zero
    real, imaginary = complex_parts(scalar(value))
    return tidy(reduced(real)), tidy(reduced(imaginary))


def is_square_root(expr: sp.Expr) -> bool:
    """Whether it is an odd power of a square root."""
    return bool(expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2)


def square_root(radicand: sp.Expr) -> sp.Expr:
    """The principal one. SymPy leaves √(1 − π) as it is, where it would pass for real."""
    root = sp.sqrt(radicand)
    constant = (p for p in root.atoms(sp.Pow) if is_square_root(p) and not p.free_symbols)
    hidden = (p for p in constant if not p.has(sp.I) and sign(p.base) < 0)
    return root.xreplace({p: (sp.I * sp.sqrt(-p.base)) ** p.exp.p for p in hidden})


def require_rectangular(value: Value) -> None:
    """Real and imaginary parts are read off, so i must stand outside every function."""
    if isinstance(value, Matrix) and value.is_rational:
        return
    for expr in value.exprs if isinstance(value, Matrix) else [value]:
        opaque = expr.atoms(sp.Function, sp.Pow) if expr.has(sp.I) else ()
        if any(x.has(sp.I) and not (x.is_Pow and x.exp.is_Integer) for x in opaque):
            raise UndecidedError("this function is computed for real values only")


def angle(x: sp.Expr, y: sp.Expr, proves: Proves) -> sp.Expr:
    """The principal argument of x + iy."""
    if proves(x, ">"):
        return apply(sp.atan, y / x)
    for relation, quarter in ((">", sp.pi / 2), ("<", -sp.pi / 2)):
        if proves(y, relation):
            return quarter - apply(sp.atan, x / y)
    if proves(x, "<") and proves(y, "=="):
        return sp.pi
    if proves(x, "==") and proves(y, "=="):
        raise UndefinedError("the argument of 0 is undefined")
    raise UndecidedError("a complex power or logarithm needs a real or imaginary part of one sign")


def _polar(modulus: sp.Expr, angle: sp.Expr) -> sp.Expr:
    return modulus * apply(sp.cos, angle) + sp.I * modulus * apply(sp.sin, angle)


def principal(head: object, arguments: tuple[sp.Expr, ...], proves: Proves) -> sp.Expr:
    """The principal value of a function of complex arguments, with i outside every function."""
    x, y = parts(arguments[0])
    if head is sp.exp:
        return _polar(apply(sp.exp, x), y)
    if head in (sp.sin, sp.cos):
        sine, cosine = apply(sp.sin, x), apply(sp.cos, x)
        even, odd = (sine, cosine) if head is sp.sin else (cosine, -sine)
        return even * apply(sp.cosh, y) + sp.I * odd * apply(sp.sinh, y)
    if head not in (sp.Pow, sp.log, sp.Abs):
        raise UndecidedError(f"{getattr(head, '__name__', head)} is computed for real values only")
    modulus = apply(sp.Pow, tidy(reduced(scalar(x * x + y * y))), sp.S.Half)
    if head is sp.Abs:
        return modulus
    phase = angle(x, y, proves)
    if head is sp.log:
        return apply(sp.log, modulus) + sp.I * phase
    p, q = parts(arguments[1])
    return _polar(
        apply(sp.Pow, modulus, p) * apply(sp.exp, -q * phase),
        p * phase + q * apply(sp.log, modulus),
    )


def enclose_complex(expr: sp.Expr, balls: Mapping[sp.Symbol, arb]) -> acb:
    """As `enclose`, for a value with i or with square roots of negative numbers in it."""
    if expr is sp.I:
        return acb(0, 1)
    if expr.is_Add or expr.is_Mul:
        terms = [enclose_complex(argument, balls) for argument in expr.args]
        return sum(terms, acb(0)) if expr.is_Add else prod(terms, start=acb(1))
    if expr.is_Pow and expr.exp.is_Integer:
        return enclose_complex(expr.base, balls) ** int(expr.exp)
    if is_square_root(expr):
        return enclose_complex(expr.base, balls).sqrt() ** int(expr.exp.p)
    return acb(enclose(expr, balls))
