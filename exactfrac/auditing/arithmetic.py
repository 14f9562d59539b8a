"""Arithmetic in a claim: complex values, and signs that the assumptions settle."""

from collections.abc import Callable, Iterable, Mapping
from itertools import combinations, pairwise

import sympy as sp

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import apply, check_size, requirements
from exactfrac.algebra.numbers.scalars import scalar
from exactfrac.auditing import (
    complex_values,
    powers,
    special_functions,
)
from exactfrac.auditing.choices import chosen, ordinal
from exactfrac.auditing.library import Library
from exactfrac.auditing.listings import bounding_extreme
from exactfrac.auditing.powers import PositiveBase
from exactfrac.auditing.scope import Scope
from exactfrac.conditions.formulas import all_of, compare, from_boolean, positive, symbols
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import Value, as_expr, as_matrix
from exactfrac.notation.names import T
from exactfrac.notation.syntax import Node
from exactfrac.notices import Doubt, notice

PHASE = "an unwrapped phase"
_ANALYTIC = (sp.exp, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh)
_MOST_BASES = 4
"""Each set of them that may vanish together is a case of its own."""


def entrywise(function: Callable[[sp.Expr], sp.Expr], value: Value) -> Value:
    if not isinstance(value, Matrix):
        return function(value)
    found = [function(x) for x in value.exprs]
    return Matrix.written(*value.shape, [scalar(x) for x in found], found)


def symbols_in(value: Value) -> set[sp.Symbol]:
    return {*(value.symbols if isinstance(value, Matrix) else value.free_symbols)}


def _evident(condition: sp.Basic) -> set[sp.Rel]:
    """The needs that can be read off a condition."""
    nodes = (n for n in sp.preorder_traversal(condition) if isinstance(n, sp.Expr))
    return {need for n in nodes if n.free_symbols for need in requirements(n.func, n.args)}


def _where_defined(condition: sp.Basic) -> sp.Basic:
    return sp.And(*_evident(condition), condition) if isinstance(condition, sp.Rel) else condition


class Arithmetic(Scope):
    def __init__(
        self,
        library: Library,
        subject: str | None,
        definitions: Mapping[str, object],
        bindings: Mapping[str, Value] | None = None,
    ) -> None:
        super().__init__(library, subject, definitions, bindings)
        self.complex_roots = False
        """Whether a square root may be imaginary, as in a formula for eigenvalues."""
        self._radicands: set[sp.Expr] = set()
        self._alternating = 0
        self._earlier: list[sp.Basic] = []
        self.counters: set[sp.Symbol] = set()
        """The symbols that take whole values only, besides the time of a discrete-time system."""
        self.functions |= {
            "abs": lambda x: entrywise(self._modulus, x),
            "re": lambda x: entrywise(lambda z: self._parts(z)[0], x),
            "im": lambda x: entrywise(lambda z: self._parts(z)[1], x),
            "arg": lambda x: entrywise(self._angle, x),
            "min": lambda x, *more: self._extreme(sp.Min, x, *more),
            "max": lambda x, *more: self._extreme(sp.Max, x, *more),
        }

    def _modulus(self, x: sp.Expr) -> sp.Expr:
        """It can be bounded even where the sign cannot be found, as for two ways to one value."""
        if special_functions.is_lost_in_its_enclosure(x):
            return sp.Abs(x, evaluate=False)
        return self.build(sp.Abs, x)

    def _angle(self, z: sp.Expr) -> sp.Expr:
        """A Bode plot follows the phase past −π."""
        phase = complex_values.angle(*self._parts(z), self._proves)
        if self._subject is None or self.sets:
            return phase
        return chosen(PHASE, phase, lambda: [(PHASE, phase - 2 * sp.pi * (ordinal(z) + 1))])

    def _parts(self, z: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        self.require_real_roots((z,))
        return complex_values.parts(z)

    def _extreme(self, head: object, *values: Value) -> sp.Expr:
        if len(values) > 1 and any(len(as_matrix(x).entries) > 1 for x in values):
            notice(
                Doubt("min and max take all the entries of their arguments, and give one number.")
            )
        if not (entries := [x for value in values for x in as_matrix(value).exprs]):
            raise InputError("an empty matrix has no least or largest entry")
        return self.build(head, *entries)

    def running(self, symbols: Iterable[sp.Symbol]) -> set[sp.Symbol]:
        """The t, k, s and z among these, unless the user has parameters of those names."""
        return {x for x in symbols if x.name in ("t", "k", "s", "z") and not self._is_users(x.name)}

    def times_and_frequencies(self, symbols: Iterable[sp.Symbol]) -> set[sp.Symbol]:
        return {x for x in symbols if x.name in ("t", "omega") and not self._is_users(x.name)}

    def planar(self, symbols: Iterable[sp.Symbol]) -> set[sp.Symbol]:
        """The s and z among these. They are read as real, but a paper may mean the plane."""
        return {x for x in self.running(symbols) if x.name in ("s", "z")}

    def _proves(self, expr: sp.Expr, relation: str) -> bool:
        domain = self.domain(expr.free_symbols)
        holds = domain.implies(compare(scalar(expr), relation))
        if holds and expr.free_symbols:
            self.generic.append(domain.formula)
            self._relied.append(domain.formula)
        return holds

    def _may_be_complex(self, expr: sp.Expr) -> bool:
        """Whether it holds the square root of a formula for eigenvalues, of unknown sign."""
        roots = (p for p in expr.atoms(sp.Pow) if complex_values.is_square_root(p))
        return any(p.base in self._radicands and not self._proves(p.base, ">=") for p in roots)

    def require_real_roots(self, arguments: tuple[sp.Expr, ...]) -> None:
        if self._radicands and any(map(self._may_be_complex, arguments)):
            raise UndecidedError("the roots may be complex, and here they must be real")

    def _is_complex_divisor(self, base: sp.Expr, exponent: sp.Expr) -> bool:
        """Whether it is one whose symbols are real, so that its modulus says where it vanishes."""
        divides = exponent.is_Integer and exponent < 0 and base.has(sp.I) and base.free_symbols
        return bool(divides) and not self._radicands

    def build(self, head: object, *arguments: sp.Expr) -> sp.Expr:
        if head is sp.Pow and self._is_complex_divisor(*arguments):
            (x, y), power = complex_values.parts(arguments[0]), arguments[1]
            self.taken_as_real |= arguments[0].free_symbols
            conjugate = super().build(head, x - sp.I * y, -power)
            return conjugate * super().build(head, x * x + y * y, power)
        is_whole = head is sp.Pow and arguments[1].is_Integer
        if is_whole and self._radicands and self._may_be_complex(arguments[0]):
            return apply(head, *arguments)  # As a need, it would confine the root to real values.
        if head in (sp.Add, sp.Mul) or is_whole:
            return super().build(head, *arguments)
        if head not in _ANALYTIC and not (head is sp.Pow and arguments[0].is_Symbol):
            self.taken_as_real |= arguments[0].free_symbols
        if head is sp.Pow and self._alternates(*arguments):
            self._alternating += 1
            base, count = arguments
            return self._power(-base, count) * sp.cos(sp.expand(sp.pi * count))
        self.require_real_roots(arguments)
        if any(x.has(sp.I) for x in arguments):
            parts = [complex_values.parts(x) for x in arguments]
            if any(imaginary != 0 for _, imaginary in parts):
                return complex_values.principal(head, arguments, self._proves)
            arguments = tuple(real for real, _ in parts)
        if self.complex_roots and head is sp.Pow and arguments[1] == sp.S.Half:
            if arguments[0].free_symbols:
                self._radicands.add(arguments[0])
                return complex_values.square_root(arguments[0])
            if self._proves(arguments[0], "<"):
                return sp.I * super().build(head, -arguments[0], sp.S.Half)
        if head is sp.Pow and arguments[1].free_symbols:
            return self._power(*arguments)
        return super().build(head, *arguments)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base == 0 and self._proves(exponent, ">"):
            return sp.S.Zero
        self.note_base(base)
        return apply(sp.Pow, base, exponent)

    def note_base(self, base: sp.Expr) -> None:
        if base.free_symbols:
            check_size(base)
            self.needs[PositiveBase(base, 0, evaluate=False)] = None
        elif not self._proves(base, ">"):
            raise UndecidedError(f"a power of {base} has a real value for some exponents only")

    def _counts(self, exponent: sp.Expr) -> bool:
        """Whether it is whole at each step, or for each length of a named memory."""
        counters = (self.steps | self.counters) & exponent.free_symbols
        whole = {k: sp.Dummy(integer=True) for k in counters}
        return bool(whole and exponent.xreplace(whole).is_integer)

    def _alternates(self, base: sp.Expr, exponent: sp.Expr) -> bool:
        """Whether a negative number is raised to a whole power."""
        if not self._counts(exponent) or base.has(sp.I):
            return False
        return bool(base.is_negative) or self._proves(base, "<")

    def _rebuilt_at(self, expr: sp.Expr, x: sp.Symbol, replacement: sp.Expr) -> sp.Expr:
        if expr == x or x not in expr.free_symbols:
            return replacement if expr == x else expr
        arguments = [self._rebuilt_at(a, x, replacement) for a in expr.args]
        doubtful = complex_values.is_square_root(expr) and expr.base in self._radicands
        if doubtful and not (arguments[0].has(sp.I) or self._proves(arguments[0], ">=")):
            raise UndecidedError("the roots may be complex; use subs() before taking them")
        return self.build(expr.func, *arguments)

    def relation(self, node: Node) -> sp.Basic:
        """A comparison is false where it is undefined, even if the cause cancels, as in √a²."""
        if node.kind == "not":  # SymPy would turn the sign, and so be false where it is undefined.
            return sp.Not(self.relation(node.children[0]), evaluate=False)
        if node.kind == "or":  # SymPy would merge x > 0 or x <= 0, and forget where x exists.
            return sp.Or(*(_where_defined(self.relation(child)) for child in node.children))
        if node.kind == "and":
            return self._conjunction(node.children)
        if node.kind != "compare":
            return super().relation(node)
        node = bounding_extreme(node)
        with self.noting() as needs:
            condition = self._compared(node)
        if condition.has(sp.I):
            raise InputError("complex values cannot be compared; use abs()")
        evident = _evident(condition)
        if self.running([T]):  # No claim is judged at a negative time.
            needs = [need for need in needs if need != sp.Ge(T, 0, evaluate=False)]
        parts = [*powers.necessary(needs), *sp.And.make_args(condition)]
        regular = [sp.Gt(need.lhs, 0, evaluate=False) for need in powers.bases(needs)]
        return sp.Or(
            sp.And(*(c for c in (*regular, *parts) if c not in evident), condition),
            *self._at_zero_bases([need.lhs for need in regular], parts),
        )

    def _conjunction(self, parts: Iterable[Node]) -> sp.Basic:
        """Each part matters only where the earlier ones hold."""
        count = len(self._earlier)
        try:
            for part in parts:
                self._earlier.append(self.relation(part))
            return sp.And(*self._earlier[count:])
        finally:
            del self._earlier[count:]

    def _may_be_whole_power(self, power: sp.Pow) -> bool:
        """Whether a negative base may meet a whole exponent, and so have a real power."""
        known = all_of(map(from_boolean, self._earlier))
        domain = self.domain({*power.free_symbols, *symbols(known)}).given(known)
        exponent, numeral = scalar(power.exp), (self._numerals or {}).get(power.exp)
        if numeral is not None and not numeral.value.is_Integer:
            return False  # As in a^0.5, whose decimal is being varied.
        if self._counts(power.exp):
            return not domain.implies(positive(scalar(power.base)))
        is_broken = domain.implies(positive(exponent, 1 - exponent))
        return not is_broken and not domain.implies(compare(scalar(power.base), ">="))

    def _compared(self, node: Node) -> sp.Basic:
        """A vector is compared entry by entry, as in minors(-A) > 0."""
        sides = [as_matrix(self.value(child)) for child in node.children]
        self.require_real_roots(tuple(x for side in sides for x in side.exprs))
        if (count := max(len(side.exprs) for side in sides)) > 1 and "!=" in node.text:
            raise InputError("!= has two readings for a vector; write abs(v) > 0, or not v == 0")
        if any(min(side.shape) != 1 or len(side.exprs) not in (1, count) for side in sides):
            raise InputError("numbers or vectors of one length are compared here; see diagonal()")
        columns = [list(side.exprs) * (count // len(side.exprs)) for side in sides]
        links = zip(pairwise(columns), node.text.split(), strict=True)
        return sp.And(
            *(
                sp.Rel(x, y, op, evaluate=False)
                for pair, op in links
                for x, y in zip(*pair, strict=True)
            )
        )

    def _at_zero_bases(self, bases: list[sp.Expr], parts: list[sp.Rel]) -> list[sp.Basic]:
        """Where a comparison holds though the base of a power is not positive."""
        doubtful = [base for base in bases if not self._proves(base, ">")]
        vanishing = [base for base in doubtful if not self._proves(base, "!=")]
        raised = (p for c in parts for p in c.atoms(sp.Pow) if p.base in doubtful)
        if any(self._may_be_whole_power(p) for p in raised if p.exp.free_symbols):
            raise UndecidedError("the base of a whole power may be 0 or negative; assume its sign")
        if len(vanishing) > _MOST_BASES:
            raise UndecidedError("the bases of many powers may be 0; assume that they are positive")
        subsets = (c for k in range(len(vanishing)) for c in combinations(vanishing, k + 1))
        return [powers.at_zero(parts, zero, bases) for zero in subsets]

    def imaginary(self, text: str) -> sp.Expr:
        for name in filter(self._is_users, "ij"):
            notice(
                f"{text} with i or j straight after it was read as an imaginary number; "
                f"write {text}*{name} for the product with your {name}."
            )
        return as_expr(self.value(Node("number", text=text))) * sp.I
