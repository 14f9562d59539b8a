"""The functions of a claims file that take matrices and polynomials, and need no system."""

from itertools import combinations, product

import sympy as sp

from exactfrac.algebra.linear.determinants import (
    adjugate,
    characteristic,
    determinant,
    leading_minors,
)
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.scalars import (
    ZERO,
    Scalar,
    coefficients,
    horner,
    scalar,
    to_expr,
    total,
)
from exactfrac.algebra.numbers.tidying import tidy
from exactfrac.algebra.roots.algebraic import Root, roots
from exactfrac.algebra.roots.polynomials import monic_factors, rational_polynomial
from exactfrac.auditing.complex_values import Proves, square_root
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import (
    Function,
    Value,
    as_count,
    as_expr,
    as_matrix,
    as_square,
    matrix_of,
)
from exactfrac.special.grunwald import weights
from exactfrac.systems.kinds.continuous import Continuous


def _complex_value(root: Root) -> sp.Expr:
    if root.is_real:
        return root.expr()
    real = root.trace().expr() / 2
    return real + root.imaginary_sign * sp.I * sp.sqrt(sp.expand(root.norm().expr() - real**2))


def _roots(p: list[Scalar]) -> list[sp.Expr]:
    """The roots with multiplicity, exactly."""
    if len(p) < 2:
        raise InputError("a constant has no list of roots")
    if (rational := rational_polynomial(p)) is not None:
        return [_complex_value(root) for root, count in roots(rational) for _ in range(count)]
    values = []
    for factor, count in monic_factors(p):
        if len(factor) > 3:
            raise UndecidedError("the roots have no closed form; compare the polynomial instead")
        centre = -factor[-2] / (len(factor) - 1)
        square = to_expr(centre * centre - factor[0])
        spread = sp.S.Zero if len(factor) == 2 else square_root(square)
        if any(power.base.has(sp.I) for power in spread.atoms(sp.Pow) if not power.exp.is_Integer):
            raise UndecidedError("the roots have no closed form; compare the polynomial instead")
        values += (
            [to_expr(centre)]
            if len(factor) == 2
            else [to_expr(centre) + s * spread for s in (1, -1)]
        ) * count
    return values


def _column(values: list[sp.Expr]) -> Matrix:
    """Unlike `matrix_of`, this takes complex values."""
    return Matrix.written(len(values), 1, [scalar(x) for x in values], values)


def roots_of(p: list[Scalar]) -> Matrix:
    return _column(_roots(p))


def _indices(first: Value, last: Value, most: int) -> range:
    start, stop = as_count(first, most), as_count(last, most)
    if not 1 <= start <= stop:
        raise InputError("rows and columns are counted from 1, and the first comes before the last")
    return range(start - 1, stop)


def _block(matrix: Value, top: Value, bottom: Value, left: Value, right: Value) -> Matrix:
    m = as_matrix(matrix)
    return m.take(_indices(top, bottom, m.nrows), _indices(left, right, m.ncols))


def _entry(matrix: Value, row: Value, column: Value | None = None) -> sp.Expr:
    m = as_matrix(matrix)
    if column is None:
        m, column = m.transpose() if m.nrows == 1 else m, sp.S.One
    (i,), (j,) = _indices(row, row, m.nrows), _indices(column, column, m.ncols)
    return m.exprs[i * m.ncols + j]


def as_variable(value: Value) -> sp.Symbol:
    if not isinstance(symbol := as_expr(value), sp.Symbol):
        raise InputError("a variable such as z is needed here")
    return symbol


def _coefficients(p: Value, x: Value) -> list[Scalar]:
    if not as_expr(p).is_polynomial(as_variable(x)):
        raise InputError(f"this is not a polynomial in {x}")
    return list(coefficients(scalar(as_expr(p)), as_variable(x)))


def _binomial(top: Value, bottom: Value) -> sp.Expr:
    count = as_count(bottom)
    return (
        tidy(weights(scalar(as_expr(top)), count)[-1] * (-1) ** (count - 1)) if count else sp.S.One
    )


def exponential(matrix: Value) -> Matrix:
    """e^(Mt), as a formula in t."""
    M = as_square(matrix)
    if M.symbols:
        raise UndecidedError("the exponential is computed for matrices of numbers only")
    columns = [Continuous(M.sympy).solve(start).formula for start in sp.eye(M.nrows).tolist()]
    if None in columns:
        raise UndecidedError("no closed form of the exponential was found")
    return matrix_of(list(zip(*columns, strict=True)))


def _characteristic(matrix: Value, x: Value) -> sp.Expr:
    return to_expr(horner(characteristic(as_square(matrix)), scalar(as_expr(x))))


def _diagonal(matrix: Value) -> Matrix:
    m = as_square(matrix)
    return Matrix.column([m[i, i] for i in range(m.nrows)])


def keeps_rank(M: Matrix, rank: int, plane: set[sp.Symbol], proves: Proves) -> bool:
    """Whether the minors of this size are shown to have no common zero, with `plane` complex."""
    if rank == 0:
        return True
    if not all(x.is_rational_function(*plane) for x in M.exprs):
        return False
    common, is_univariate = sp.S.Zero, len(M.symbols) == 1
    for rows, columns in product(*(combinations(range(n), rank) for n in M.shape)):
        top = sp.numer(sp.cancel(to_expr(determinant(M.take(rows, columns)))))
        if top.free_symbols.isdisjoint(plane) and proves(top, "!="):
            return True
        if is_univariate and all(c.is_Rational for c in sp.Poly(top, *plane).coeffs()):
            common = sp.gcd(common, top)
            if common != 0 and not common.free_symbols:
                return True
    return False


def _polynomial(c: Value, x: Value) -> sp.Expr:
    if min(as_matrix(c).shape) > 1:
        raise InputError("poly() takes a list of coefficients; for a matrix write charpoly()")
    return to_expr(horner(as_matrix(c).entries, scalar(as_expr(x))))


FUNCTIONS: dict[str, Function] = {
    "det": lambda m: to_expr(determinant(as_square(m))),
    "trace": lambda m: to_expr(total(_diagonal(m).entries)),
    "adj": lambda m: adjugate(as_square(m)),
    "minors": lambda m: Matrix.column(list(leading_minors(as_square(m)))),
    "charpoly": _characteristic,
    "eig": lambda m: roots_of(characteristic(as_square(m))),
    "roots": lambda p, x: roots_of(_coefficients(p, x)),
    "coefficients": lambda p, x: Matrix.column(_coefficients(p, x) or [ZERO]),
    "poly": _polynomial,
    "entry": _entry,
    "block": _block,
    "diagonal": _diagonal,
    "binomial": _binomial,
}
