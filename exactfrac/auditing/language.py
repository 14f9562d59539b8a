"""The expressions of a claims file: the system's keys, named values, and matrix functions."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import sympy as sp

from exactfrac.algebra.determinants import adjugate, characteristic, determinant, leading_minors
from exactfrac.algebra.elimination import rank
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.polynomials import monic_factors, rational_polynomial
from exactfrac.algebra.roots import Root, roots
from exactfrac.algebra.scalars import Scalar, complex_parts, horner, scalar, to_expr, total
from exactfrac.algebra.tidying import tidy
from exactfrac.auditing.values import Numeral
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import compare
from exactfrac.errors import InputError, UndecidedError, located, unknown
from exactfrac.notation.evaluation import Value, as_count, as_expr, as_matrix, as_square
from exactfrac.notation.names import K, T, canonical
from exactfrac.notation.numerals import Style, read_decimal
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import Node
from exactfrac.special.grunwald import tail, weights
from exactfrac.systems.discrete_time import DiscreteTime
from exactfrac.systems.grunwald import Grunwald
from exactfrac.systems.polynomial import Polynomial
from exactfrac.systems.system import System

_VARIABLES = {"t": T, "k": K, "s": sp.Symbol("s", real=True), "z": sp.Symbol("z", real=True)}


def _complex_value(root: Root) -> sp.Expr:
    if root.is_real:
        return root.expr()
    real = root.trace().expr() / 2
    return real + root.imaginary_sign * sp.I * sp.sqrt(sp.expand(root.norm().expr() - real**2))


def eigenvalues(matrix: Matrix) -> list[sp.Expr]:
    """The eigenvalues with multiplicity, exactly."""
    p = characteristic(matrix)
    if (rational := rational_polynomial(p)) is not None:
        return [_complex_value(root) for root, count in roots(rational) for _ in range(count)]
    values = []
    for factor, count in monic_factors(p):
        if len(factor) > 3:
            raise UndecidedError("the eigenvalues have no closed form; compare charpoly instead")
        centre = -factor[-2] / (len(factor) - 1)
        spread = sp.sqrt(to_expr(centre * centre - factor[0]))
        values += (
            [to_expr(centre)]
            if len(factor) == 2
            else [to_expr(centre) + s * spread for s in (1, -1)]
        ) * count
    return values


def _entry(matrix: Value, row: Value, column: Value = sp.S.One) -> sp.Expr:
    m = as_matrix(matrix)
    i, j = as_count(row, m.nrows), as_count(column, m.ncols)
    if not (i and j):
        raise InputError("rows and columns are counted from 1")
    return m.exprs[(i - 1) * m.ncols + j - 1]


class Language(Reader):
    """Reads one claim's expressions. With a system, a name that means nothing is an error."""

    def __init__(self, system: System | None, definitions: Mapping[str, object]) -> None:
        super().__init__(system._reader().symbols if system else {})
        self.system = system
        self._definitions = {canonical(name): value for name, value in definitions.items()}
        self._defining: list[str] = []
        self._numerals: dict[sp.Symbol, Numeral] | None = None
        on_scalars: dict[str, Callable[[Matrix], Scalar]] = {
            "det": determinant,
            "trace": lambda m: total(m[i, i] for i in range(m.nrows)),
        }
        self.functions |= {name: self._scalar_function(f) for name, f in on_scalars.items()}
        self.functions |= {
            "inv": lambda m: self.power(as_square(m), -sp.S.One),
            "adj": lambda m: adjugate(as_square(m)),
            "rank": lambda m: sp.Integer(self._rank(as_matrix(m))),
            "abs": lambda x: self._modulus(as_expr(x)),
            "minors": lambda m: Matrix.column(list(leading_minors(as_square(m)))),
            "charpoly": lambda m, x: to_expr(
                horner(characteristic(as_square(m)), scalar(as_expr(x)))
            ),
            "eig": lambda m: self.matrix_of_any(eigenvalues(as_square(m))),
            "entry": _entry,
            "binomial": self._binomial,
            "weight": lambda j: tidy(weights(self._order(), as_count(j) + 1)[-1]),
            "tail": lambda h: tidy(tail(self._order(), as_count(h))),
            "augmented": lambda h: self._grunwald().truncated(as_count(h))._matrix("A"),
            "transition": lambda k: self.matrix(self._discrete_time().transition(as_count(k))),
        }

    @staticmethod
    def _scalar_function(function: Callable[[Matrix], Scalar]) -> Callable[[Value], Value]:
        return lambda m: to_expr(function(as_square(m)))

    @staticmethod
    def matrix_of_any(values: list[sp.Expr]) -> Matrix:
        return Matrix.written(len(values), 1, [scalar(x) for x in values], values)

    @staticmethod
    def _binomial(top: Value, bottom: Value) -> sp.Expr:
        count = as_count(bottom)
        return (
            tidy(weights(scalar(as_expr(top)), count)[-1] * (-1) ** (count - 1))
            if count
            else sp.S.One
        )

    def _discrete_time(self) -> DiscreteTime:
        if not isinstance(self.system, DiscreteTime):
            raise InputError("this function needs a discrete-time system")
        return self.system

    def _grunwald(self) -> Grunwald:
        if not isinstance(self.system, Grunwald):
            raise InputError("this function needs a system of the kind 'grunwald'")
        return self.system

    def _order(self) -> Scalar:
        order = self.system.order if self.system else None
        if not isinstance(order, sp.Expr):
            raise InputError("this function needs a system with a single order")
        return scalar(order)

    def _rank(self, matrix: Matrix) -> int:
        if not matrix.symbols:
            return rank(matrix)
        domain = self.domain(matrix.symbols)
        for k, c in enumerate(characteristic(matrix.transpose() @ matrix)):
            if domain.implies(compare(c, "!=")):
                return matrix.ncols - k
            if not domain.implies(compare(c, "==")):
                break
        raise UndecidedError(
            "the rank is not the same for all the assumed values of the parameters"
        )

    def _modulus(self, x: sp.Expr) -> sp.Expr:
        real, imaginary = complex_parts(scalar(x))
        if imaginary == 0:
            return self.build(sp.Abs, x)
        return self.build(sp.Pow, tidy(real * real + imaginary * imaginary), sp.S.Half)

    @property
    def style(self) -> Style:
        return super().style.merged(self.system._spec.style) if self.system else super().style

    def domain(self, symbols: Iterable[sp.Symbol]) -> Domain:
        """The system's assumptions, over its free parameters and these symbols."""
        base = self.system._outer if self.system else Domain()
        return Domain(sorted({*base.parameters, *symbols}, key=str), base.formula)

    def imaginary(self, text: str) -> sp.Expr:
        return as_expr(self.value(Node("number", text=text))) * sp.I

    def value(self, node: Node) -> Value:
        if self._numerals is None or node.kind != "number" or not re.search(r"\.\d", node.text):
            return super().value(node)
        value, places = read_decimal(node.text)
        symbol = sp.Dummy("d", positive=bool(value) or None, real=True)
        self._numerals[symbol] = Numeral(to_expr(value), sp.Rational(10) ** -(places or 0) / 2)
        return symbol

    def with_loose_decimals(self, text: str) -> tuple[Matrix, dict[sp.Symbol, Numeral]]:
        """The value of text that was read before, with a new symbol for each decimal in it."""
        self._numerals, needs = {}, dict(self.needs)
        try:
            return self.matrix(text), self._numerals
        except (InputError, UndecidedError):  # Some functions take numbers only.
            self._numerals = None
            return self.matrix(text), {}
        finally:
            self._numerals, self.needs = None, needs

    def _keys(self) -> dict[str, Callable[[], Value]]:
        if (system := self.system) is None:
            return {}
        keys: dict[str, Callable[[], Value]] = {"n": lambda: sp.Integer(system.nstates)}
        if isinstance(system, Polynomial):
            return keys | {key: partial(system._expr, key) for key in system._spec.matrices}
        keys |= {key: partial(system._matrix, key) for key in (*system._spec.matrices, "E")}
        if isinstance(order := system.order, tuple):
            keys["order"] = keys["alpha"] = lambda: self.matrix(order, flat_as_column=True)
        elif order is not None:
            keys["order"] = keys["alpha"] = lambda: order
        return keys

    def name(self, name: str) -> Value:
        if name in self._definitions and name not in self.names:
            if name in self._defining:
                raise InputError(f"'{name}' is defined in terms of itself")
            self._defining.append(name)
            with located(name):
                self.names[name] = self.read(self._definitions[name])
            self._defining.pop()
        if self.system is None or name in self.names:
            return super().name(name)
        keys = self._keys()
        if name in self.symbols:
            if name in self.system._spec.matrices:
                raise InputError(f"'{name}' is both a parameter and a matrix; rename the parameter")
            return self.symbols[name]
        if name in keys:
            return keys[name]()
        if name in _VARIABLES:
            return _VARIABLES[name]
        if name in ("i", "j"):
            return sp.I
        raise unknown("name", name, [*keys, *self.symbols, *self._definitions, *_VARIABLES])

    def read(self, value: object) -> Value:
        """A scalar or a matrix, from text or from TOML's own numbers and arrays."""
        matrix = self.matrix(value)
        return matrix.exprs[0] if matrix.shape == (1, 1) else matrix
