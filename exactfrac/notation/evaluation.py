"""From a syntax tree to exact values: SymPy expressions, matrices and conditions."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from inspect import signature
from typing import TypeAlias

import sympy as sp
from flint import fmpq

from exactfrac import limits
from exactfrac.algebra.linear.determinants import determinant
from exactfrac.algebra.linear.gauss import inverse
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import (
    UndefinedError,
    apply,
    check_size,
    plain_exponent,
    requirements,
)
from exactfrac.algebra.numbers.scalars import ONE, Scalar, scalar, to_expr
from exactfrac.errors import InputError, located, quoted
from exactfrac.notation import printed
from exactfrac.notation.numerals import Style, read_decimal
from exactfrac.notation.syntax import CONDITIONS, Node
from exactfrac.notices import Doubt, notice

Value: TypeAlias = sp.Expr | Matrix
Function: TypeAlias = Callable[..., Value]

_ELEMENTARY = {
    **{
        name: getattr(sp, name)
        for name in ("exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")
    },
    **{
        prefix + name: getattr(sp, "a" + name)
        for name in ("sin", "cos", "tan")
        for prefix in ("a", "arc")
    },
    "ln": sp.log,
    "abs": sp.Abs,
}
_PREFIX = {"Eq": "==", "Ne": "!="}
_NOT_FINITE = ("nan", "inf", "infinity", "infty", "oo", "zoo")


def checked_scalar(expr: sp.Expr) -> Scalar:
    """An expression from outside as an exact scalar."""
    check_size(expr)
    try:
        return scalar(expr)
    except ZeroDivisionError:
        raise UndefinedError("division by zero") from None


def matrix_of(rows: Sequence[Sequence[sp.Expr]]) -> Matrix:
    """A matrix from rows of expressions, which must be equally long."""
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {i + 1} has {len(row)} {'entry' if len(row) == 1 else 'entries'} but row 1 "
                f"has {len(rows[0])}; every row needs the same number"
            )
    exprs = [expr for row in rows for expr in row]
    shape = len(rows), len(rows[0]) if rows else 0
    return Matrix.written(*shape, [checked_scalar(expr) for expr in exprs], exprs)


def size(matrix: Matrix) -> str:
    return f"{matrix.nrows}×{matrix.ncols}"


def as_matrix(value: Value) -> Matrix:
    return value if isinstance(value, Matrix) else matrix_of([[value]])


def as_square(value: Value) -> Matrix:
    matrix = as_matrix(value)
    if matrix.nrows != matrix.ncols:
        raise InputError(f"a square matrix is needed, and this one is {size(matrix)}")
    return matrix


def as_expr(value: Value) -> sp.Expr:
    if not isinstance(value, Matrix):
        return value
    if value.shape != (1, 1):
        raise InputError(f"a single value is needed, and this is a {size(value)} matrix")
    return value.exprs[0]


def as_count(value: Value, most: int = limits.COUNT) -> int:
    expr = as_expr(value)
    if not (expr.is_Integer and 0 <= expr <= most):
        raise InputError(f"a whole number from 0 to {most:,} is needed here")
    return int(expr)


def _filled(entry: fmpq) -> Function:
    def build(nrows: Value, ncols: Value | None = None) -> Matrix:
        shape = as_count(nrows), as_count(nrows if ncols is None else ncols)
        return Matrix(*shape, [entry] * (shape[0] * shape[1]))

    return build


def diag(first: Value, *others: Value) -> Matrix:
    blocks = [as_matrix(value) for value in (first, *others)]
    if not others and min(blocks[0].shape) == 1:
        return Matrix.diagonal(blocks[0].entries)
    if not others:
        notice(
            "diag of one matrix is read as that matrix, the only block; for its diagonal entries, "
            "list them"
        )
    return Matrix.block_diagonal(blocks)


def _misplaced(first: Value, second: Value) -> Value:
    raise InputError("a value is needed here, and this is a condition")


def _real_symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def _takes(function: Function, arguments: list[Value]) -> bool:
    try:
        signature(function).bind(*arguments)
    except TypeError:
        return False
    return True


class Evaluator:
    """Evaluates trees, and remembers how numbers were typed and what the parameters must avoid."""

    def __init__(self, symbols: Mapping[str, sp.Symbol] | None = None) -> None:
        self.symbols = dict(symbols or {})
        self.declared: set[str] = set()
        """Names that the user has declared to be parameters, whatever they look like."""
        self.names: dict[str, Value] = {"pi": sp.pi}
        self.symbol: Callable[[str], sp.Symbol] = _real_symbol
        """Makes the symbol of a new parameter."""
        self.places: dict[fmpq, int] = {}
        self.fractions: set[fmpq] = set()
        self.integers: set[sp.Symbol] = set()
        self.needs: dict[sp.Rel, None] = {}
        self.functions: dict[str, Function] = {
            **{name: self._elementary(head) for name, head in _ELEMENTARY.items()},
            "sqrt": lambda x: self.build(sp.Pow, as_expr(x), sp.S.Half),
            "step": lambda x: self._step(as_expr(x)),
            "heaviside": self._heaviside,
            "min": lambda x, *more: self.build(sp.Min, *map(as_expr, (x, *more))),
            "max": lambda x, *more: self.build(sp.Max, *map(as_expr, (x, *more))),
            "rational": lambda p, q: as_expr(p) * self.build(sp.Pow, as_expr(q), -sp.S.One),
            "transpose": lambda x: as_matrix(x).transpose(),
            "eye": lambda n: Matrix.identity(as_count(n)),
            "zeros": _filled(fmpq(0)),
            "ones": _filled(ONE),
            "diag": diag,
            **{kind.__name__: self._quantity(kind) for kind in printed.quantities()},
            # `value` and `relation` read these from their trees.
            **dict.fromkeys(["CRootOf", *_PREFIX], _misplaced),
        }

    @property
    def style(self) -> Style:
        return Style(frozenset(self.places), frozenset(self.fractions))

    def _elementary(self, head: object) -> Function:
        return lambda x: self.build(head, as_expr(x))

    def _quantity(self, kind: type) -> Function:
        def read(first: Value, *others: Value) -> sp.Expr:
            arguments = [as_expr(x) for x in (first, *others)]
            return printed.checked(kind.__name__, lambda: self.build(kind, *arguments))

        return read

    def _step(self, x: sp.Expr) -> sp.Expr:
        return self.build(sp.Heaviside, x, sp.S.One)

    def _heaviside(self, argument: Value, at_zero: Value | None = None) -> sp.Expr:
        x = as_expr(argument)
        # In continuous time the value at one instant changes no trajectory.
        if at_zero is None and (x == 0 or not x.free_symbols.isdisjoint(self.integers)):
            notice(
                "Heaviside(x) is read as step(x), which is 1 at x = 0; write Heaviside(x, 1/2) "
                "for the value 1/2 there, or step(x)."
            )
        h = sp.S.One if at_zero is None else as_expr(at_zero)
        return h * self._step(x) + (1 - h) * (1 - self._step(-x))

    def _indicator(self, node: Node) -> sp.Expr:
        """1 where a condition holds and 0 elsewhere, its boundary included."""
        if node.kind not in CONDITIONS:
            raise InputError("a condition such as 't > 0' is needed here")
        if node.kind == "and":
            return sp.Mul(*map(self._indicator, node.children))
        if node.kind != "compare":
            neither = sp.Mul(*(1 - self._indicator(child) for child in node.children))
            return neither if node.kind == "not" else 1 - neither
        sides = [as_expr(self.value(child)) for child in node.children]
        links = []
        for left, right, op in zip(sides, sides[1:], node.text.split(), strict=False):
            ge, le = self._step(left - right), self._step(right - left)
            equal = ge + le - 1
            links.append(
                {">=": ge, "<=": le, ">": 1 - le, "<": 1 - ge, "==": equal, "!=": 1 - equal}[op]
            )
        return sp.Mul(*links)

    def _operand(self, node: Node) -> Value:
        """A condition can be an operand only in brackets, as in `8*(t <= 1)`."""
        return self._indicator(node) if node.kind in CONDITIONS else self.value(node)

    def build(self, head: object, *arguments: sp.Expr) -> sp.Expr:
        """Apply a function, noting its domain first, since SymPy cancels a/a at once."""
        if head is sp.Pow:
            arguments = arguments[0], plain_exponent(arguments[1])
        if (
            head is sp.Pow
            and self._is_whole(arguments[1])
            and arguments[0].is_Rational
            and arguments[0] < 0
        ):
            return arguments[0] ** arguments[1]
        for needed in requirements(head, arguments):
            if needed.lhs.free_symbols:
                check_size(needed.lhs)
                self.needs[needed] = None
        return apply(head, *arguments)

    def _is_whole(self, exponent: sp.Expr) -> bool:
        """Whether an exponent such as that of (−1)^(k + 1) is always an integer."""
        counted = {s: sp.Dummy(integer=True) for s in exponent.free_symbols if s in self.integers}
        return (
            bool(counted)
            and bool(exponent.xreplace(counted).is_integer)
            and all(abs(n) < 100 for n in exponent.atoms(sp.Integer))
        )

    def number(self, text: str) -> fmpq:
        value, places = read_decimal(text)
        if places is not None:
            self.places[abs(value)] = max(places, self.places.get(abs(value), places))
        return value

    def declare(self, name: str) -> None:
        """Take this name as a parameter, with no notice."""
        self.declared.add(name)
        self.names.pop(name, None)
        self.symbols.setdefault(name, self.symbol(name))

    def name(self, name: str) -> Value:
        if name.lower() in _NOT_FINITE:
            raise InputError(f"{quoted(name)} is not a finite number (it is NaN or infinity)")
        if name in self.names:
            return self.names[name]
        if name in _ELEMENTARY or name == "sqrt":
            raise InputError(f"{quoted(name)} is a function; write {name}(…)")
        return self.symbols.setdefault(name, self.symbol(name))

    def imaginary(self, text: str) -> sp.Expr:
        raise InputError(
            f"{quoted(text + 'j')} is complex, and only real numbers are allowed; "
            "for a parameter named i or j write the product with '*'"
        )

    def value(self, node: Node) -> Value:
        match node.kind:
            case "number":
                return to_expr(self.number(node.text))
            case "imaginary":
                return self.imaginary(node.text)
            case "name":
                return self.name(node.text)
            case "call" if node.text == "CRootOf" and len(node.children) == 2:
                # The polynomial's variable is no parameter.
                return printed.indexed_real_root(
                    *map(as_expr, map(Evaluator().value, node.children))
                )
            case "matrix":
                return self._matrix([row.children for row in node.children])
            case "list":
                if any(child.kind in CONDITIONS for child in node.children):
                    raise InputError("a value is needed here, and this is a condition")
                nested = all(child.kind == "list" for child in node.children)
                return self._matrix(
                    [c.children for c in node.children] if nested else [node.children]
                )
            case "compare" | "and" | "or" | "not":
                raise InputError("a value is needed here, and this is a condition")
        if (
            node.kind == "power"
            and node.children[1] == Node("name", text="T")
            and isinstance(base := self.value(node.children[0]), Matrix)
        ):
            return base.transpose()
        read = self.value if node.kind == "call" else self._operand
        parts = [read(child) for child in node.children]
        match node.kind:
            case "negate":
                return -parts[0]
            case "reciprocal":
                return self.power(parts[0], -sp.S.One)
            case "power":
                if getattr(parts[0], "name", "") == "e" and self._is_exponential(as_expr(parts[1])):
                    raise InputError(
                        "e is a parameter here; write exp(…) for the exponential, or 1/e"
                    )
                return self.power(parts[0], as_expr(parts[1]))
            case "sum":
                return _sum(parts)
            case "product":
                self._note_fraction(node, parts)
                return _product(parts)
        return self.call(node.text, parts)

    def _is_exponential(self, exponent: sp.Expr) -> bool:
        """Whether the parameter e to this power is more likely meant as exp(…)."""
        if "e" in self.declared:
            return any(symbol.name in ("t", "k") for symbol in exponent.free_symbols)
        return not (exponent.is_Integer and exponent > 0)

    def _note_fraction(self, node: Node, parts: list[Value]) -> None:
        if all(n.kind in ("product", "number", "negate", "reciprocal") for n in node.walk()):
            whole = sp.Mul(*parts)
            self.fractions |= {abs(fmpq(whole.p, whole.q))} if whole.is_Rational else set()

    def call(self, name: str, arguments: list[Value]) -> Value:
        function = self.functions[name]
        try:
            return function(*arguments)
        except TypeError:
            if _takes(function, arguments):
                raise
        raise InputError(f"{name}() does not take {len(arguments)} arguments")

    def power(self, base: Value, exponent: sp.Expr) -> Value:
        if not isinstance(base, Matrix):
            return self.build(sp.Pow, base, exponent)
        matrix, count = as_square(base), as_count(abs(exponent), limits.EXPONENT)
        if exponent < 0:
            self.build(sp.Pow, to_expr(determinant(matrix)) or sp.S.One, exponent)
            if (inverted := inverse(matrix)) is None:
                raise UndefinedError("the matrix is singular, so it has no inverse")
            matrix = inverted
        for entry in matrix.exprs:
            check_size(apply(sp.Pow, entry, sp.Integer(count)))
        return matrix**count

    def _matrix(self, rows: Sequence[Sequence[Node]]) -> Matrix:
        grid = []
        for i, row in enumerate(rows):
            values = []
            for j, node in enumerate(row):
                with located(f"entry ({i + 1}, {j + 1})"):
                    values.append(self._operand(node))
            grid.append(values)
        if not any(isinstance(value, Matrix) for row in grid for value in row):
            return matrix_of(grid)
        blocks = [[as_matrix(value) for value in row] for row in grid]
        widths = {sum(block.ncols for block in band) for band in blocks}
        if len(widths) > 1 or any(len({block.nrows for block in band}) > 1 for band in blocks):
            raise InputError("the sizes of the rows or blocks do not fit together")
        return Matrix.blocks(blocks)

    @staticmethod
    def is_condition(node: Node) -> bool:
        return node.kind in CONDITIONS or node.text in ("True", "False", *_PREFIX)

    def relation(self, node: Node) -> sp.Basic:
        """The SymPy Boolean of a condition. In `R, L, C > 0` the bound applies to every name."""
        if node.kind == "name" and node.text.lower() in ("true", "false"):
            return sp.true if node.text.lower() == "true" else sp.false
        if node.kind == "list":
            items = list(node.children)
            _review_shared_bounds(items)
            for i in range(len(items) - 2, -1, -1):
                after = items[i + 1]
                if items[i].kind == "name" and after.text in ("<", "<=", ">", ">=", "!="):
                    items[i] = after._replace(children=(items[i], after.children[1]))
            return sp.And(*map(self.relation, items))
        if node.kind in ("and", "or", "not"):
            head = {"and": sp.And, "or": sp.Or, "not": sp.Not}[node.kind]
            return head(*map(self.relation, node.children))
        if node.kind == "call" and node.text in _PREFIX and len(node.children) == 2:
            return self.relation(Node("compare", node.children, _PREFIX[node.text]))
        if node.kind != "compare":
            raise InputError("a condition such as 'a > 0' is needed here")
        sides = [as_expr(self.value(child)) for child in node.children]
        for side in sides:
            checked_scalar(side)
        links = zip(sides, sides[1:], node.text.split(), strict=False)
        return sp.And(*(sp.Rel(left, right, op, evaluate=False) for left, right, op in links))


def _review_shared_bounds(items: list[Node]) -> None:
    """Papers write 0 < a, b < 1 for two names with both bounds."""
    shape = ",".join(
        f"{x.children[0].kind}<{x.children[1].kind}" if x.text in ("<", "<=") else x.kind
        for x in items
    )
    if re.search(r"(?:number|negate)<name,(?:name,)*name<number", shape):
        sentence = (
            "a list such as 0 < a, b < 1 is read as 0 < a and b < 1; write that with 'and', or "
            "give each name both of its bounds"
        )
        notice(Doubt(sentence))


def _sum(parts: list[Value]) -> Value:
    if not any(isinstance(part, Matrix) for part in parts):
        return sp.Add(*parts)
    matrices = [as_matrix(part) for part in parts]
    for matrix in matrices:
        if matrix.shape != matrices[0].shape:
            raise InputError(f"a {size(matrices[0])} and a {size(matrix)} matrix cannot be added")
    return reduce(operator.add, matrices)


def _product(parts: list[Value]) -> Value:
    factor = sp.Mul(*(part for part in parts if not isinstance(part, Matrix)))
    matrices = [part for part in parts if isinstance(part, Matrix)]
    if not matrices:
        check_size(factor)
        return factor
    result = matrices[0] * checked_scalar(factor)
    for matrix in matrices[1:]:
        if result.ncols != matrix.nrows:
            raise InputError(f"a {size(result)} and a {size(matrix)} matrix cannot be multiplied")
        result = result @ matrix
    return result
