"""Values as a report shows them."""

from functools import partial

import sympy as sp
from flint import acb

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.constants import enclose
from exactfrac.algebra.numbers.enclosed import Enclosed
from exactfrac.algebra.numbers.scalars import Scalar, coefficients, complex_parts
from exactfrac.notation.digits import narrowed
from exactfrac.notation.display import Polynomial, Rounded, Table


def shown(matrix: Matrix) -> object:
    """A value in the form that a paper would print it."""
    if not matrix.symbols and any(x.has(sp.CRootOf, Enclosed) for x in matrix.exprs):
        return decimals(matrix, 10)
    if matrix.shape != (1, 1):
        return matrix
    (entry,), (expr,) = matrix.entries, matrix.exprs
    for variable in sorted(matrix.symbols, key=str):
        if variable.name in ("s", "z") and expr.is_polynomial(variable):
            return Polynomial(coefficients(entry, variable), variable.name)
    return expr if expr.has(sp.I, sp.Function) else entry


def _ball(value: Scalar, digits: int) -> acb:
    return acb(*(narrowed(partial(enclose, part), digits) for part in complex_parts(value)))


def decimals(matrix: Matrix, digits: int) -> object:
    balls = [Rounded.of(_ball(x, digits), digits) for x in matrix.entries]
    rows = [balls[i * matrix.ncols : (i + 1) * matrix.ncols] for i in range(matrix.nrows)]
    return balls[0] if len(balls) == 1 else Table(rows, brackets=True)
