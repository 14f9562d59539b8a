"""The expressions of a claims file, and how `subs` gives a value to one of their symbols.

A value is put in as if it were typed for the symbol, so that a rank or a list of roots is that of
the particular case. Only where the symbol must stay one, as under `diff`, is it put into a general
formula, and then it must meet all that the formula took for granted.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from functools import partial

import sympy as sp

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import UndefinedError
from exactfrac.algebra.numbers.scalars import scalar
from exactfrac.auditing import (
    complex_values,
    matrix_functions,
    powers,
)
from exactfrac.auditing.arithmetic import entrywise, symbols_in
from exactfrac.auditing.functions import Functions
from exactfrac.auditing.library import Library
from exactfrac.conditions.formulas import Formula, all_of, substituted, symbols
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import Value, as_expr, as_matrix
from exactfrac.notation.names import K, T, canonical
from exactfrac.notation.syntax import Node
from exactfrac.notices import held
from exactfrac.systems.system import System

_BINDERS = {"diff": 1, "coefficients": 1, "roots": 1, "transfer": 0}
"""The functions that need a variable, and its place among their arguments."""


class Language(Functions):
    """Reads one claim's expressions."""

    def __init__(
        self,
        library: Library,
        subject: str | None,
        definitions: Mapping[str, object],
        bindings: Mapping[str, Value] | None = None,
    ) -> None:
        self._given: dict[sp.Symbol, sp.Expr] = {}
        """The values that the enclosing calls of subs() give. None holds one of these symbols."""
        super().__init__(library, subject, definitions, bindings)
        self.functions["subs"] = lambda value, x, at: self._put_in(value, {x: at})

    def bound(self, bindings: Mapping[str, Value]) -> "Language":
        other = Language(self._library, self._subject, self._own, bindings)
        other.matrices = self.matrices
        return other

    def __reduce__(self) -> tuple[object, ...]:
        """It reaches another process as it was before it read anything."""
        bindings = self.bindings if self._strict else None
        arguments = self._library, self._subject, self._own, bindings
        return Language, arguments, {"matrices": self.matrices}

    def unread(self) -> "Language":
        """The same language, before it has read anything."""
        other = Language(self._library, self._subject, self._own)
        other._systems, other._delay_counts = self._systems, self._delay_counts
        return other

    def name(self, name: str) -> Value:
        value = super().name(name)
        if name not in self._definitions and (value is sp.I or isinstance(value, sp.Symbol)):
            self.letters.add(name)
        return value

    @contextmanager
    def _giving(self, given: dict[sp.Symbol, sp.Expr]) -> Iterator[list[sp.Rel]]:
        outer, self._given = self._given, given
        try:
            with self.noting() as needs:
                yield needs
        finally:
            self._given = outer

    def _apart_from(self, variables: set[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
        """The values that may be put in before an operation on these variables."""
        given = self._given.items()
        return {x: at for x, at in given if variables.isdisjoint({x, *at.free_symbols})}

    def system_named(self, name: str) -> System:
        with self._giving({}) if self._given else nullcontext():
            return super().system_named(name)

    def particular(self, system: System) -> System:
        numbers = {x: at for x, at in self._given.items() if not at.free_symbols}
        with suppress(InputError), held():  # The general formula is then checked at the value.
            if values := {x: numbers[x] for x in system.parameters if x in numbers}:
                return system.subs(values)
        return system

    def value(self, node: Node) -> Value:
        if numbered := self._numbered(node):
            return self._in_general(node, numbered)
        place = _BINDERS.get(node.text) if node.kind == "call" and self._given else None
        if node.kind == "call" and node.text == "subs" and len(node.children) == 3:
            value = self._subs(*node.children)
        elif place is not None and place < len(node.children):
            with self._giving({}):
                variables = as_matrix(self.value(node.children[place])).symbols
            with self._giving(self._apart_from({*variables})):
                value = super().value(node)
        else:
            value = super().value(node)
        if node.kind in ("name", "call"):
            value = self._in_claims_names(value)
        self.require_complex(*(x for x, at in self._given.items() if at.has(sp.I)))
        try:
            value = self._put_in(value, self._given)
        except UndefinedError:
            if node.text == "diff" and powers.has_fractional(as_matrix(value).exprs):
                raise UndecidedError("the formula for the derivative has no value there") from None
            raise
        if node.kind == "call":
            complex_values.require_rectangular(value)
        return value

    def _numbered(self, node: Node) -> list[str]:
        """The variables of a statement that diff() or subs() needs, and that have numbers here."""
        if node.kind != "call" or node.text not in ("diff", "subs") or self._given:
            return []
        binders = (n for n in node.walk() if n.kind == "call" and n.text in ("diff", "subs"))
        parts = (n for binder in binders for part in binder.children[1:2] for n in part.walk())
        names = dict.fromkeys(n.text for n in parts if n.kind == "name")
        return [x for x in names if x in self.bindings and not symbols_in(self.bindings[x])]

    def _in_general(self, node: Node, names: list[str]) -> Value:
        """Reads it with symbols for these variables, and then gives them their numbers."""
        bindings, values = dict(self.bindings), dict[sp.Symbol, sp.Expr]()
        for name in names:
            numbers = as_matrix(self.bindings[name])
            own = [sp.Symbol(f"{name}§{k}", real=True) for k in range(len(numbers.exprs))]
            values |= dict(zip(own, numbers.exprs, strict=True))
            general = Matrix(*numbers.shape, [scalar(x) for x in own])
            bindings[name] = general if own[1:] else own[0]
        for x, at in values.items():
            bindings |= {x.name: x, f"{x.name}=": at}
            node = Node(
                "call", (node, *(Node("name", text=x.name + end) for end in ("", "="))), "subs"
            )
        value = (other := self.bound(bindings)).value(node)
        if other.sets:
            raise UndecidedError("the value may depend on the order in which a set is listed")
        self.generic += [substituted(formula, values) for formula in other.generic]
        self.needs |= other.needs
        self.taken_as_real |= other.taken_as_real
        return value

    def _in_claims_names(self, value: Value) -> Value:
        """A system gives f in its states and G in s, which the claim may have named too."""
        own = {canonical(x.name): x for x in symbols_in(value) if not isinstance(x, sp.Dummy)}
        for name in own.keys() & self._definitions.keys() - self.bindings.keys():
            if own[name] not in self.parameters and not self._defining:
                raise UndecidedError(f"{name} is a definition and a variable of the system")
        named = {x: self.bindings.get(name, x) for name, x in own.items()}
        return self._put_in(value, {x: as_expr(at) for x, at in named.items() if at != x})

    def _put_in(self, value: Value, given: Mapping[sp.Symbol, sp.Expr]) -> Value:
        for x, at in given.items():
            if x in symbols_in(value):
                value = entrywise(partial(self._rebuilt_at, x=x, replacement=at), value)
        return value

    def _subs(self, expression: Node, variable: Node, replacement: Node) -> Value:
        with self._giving({}):
            x = matrix_functions.as_variable(self.value(variable))
        at = as_expr(self.value(replacement))
        before, relied, listed = dict(self.needs), len(self._relied), len(self.as_listed)
        real, self.taken_as_real = self.taken_as_real, set()
        generic, read, self.symbols_read = len(self.generic), self.symbols_read, set()
        alternating, given = self._alternating, self._apart_from({x})
        with self._giving(given if x in at.free_symbols else given | {x: at}) as needs:
            value, names = self.with_variables(expression)
        if x in self.running([T, K]) and x.name not in names and self.states_in(names):
            raise UndecidedError(f"subs() holds the states fixed; write them out at the other {x}")
        self.needs = before
        self.review_variable(x, self.symbols_read)
        self.symbols_read |= read
        if at.has(sp.I):
            self.require_complex(x)
        inherited = at.free_symbols if x in self.taken_as_real else set()
        self.taken_as_real = real | inherited | (self.taken_as_real - {x})
        at_step = at.xreplace({x: sp.Dummy(integer=True)}).is_integer
        if self._alternating > alternating and x in self.steps and not at_step:
            raise UndefinedError(f"a negative number has a power at whole values of {x} only")
        self._require_met(all_of([*self._relied[relied:], *self.as_listed[listed:]]), x, at)
        if not (self.system and x in self.system.parameters):
            self.generic[generic:] = [
                substituted(formula, {x: at})
                for formula in self.generic[generic:]
                if not (at.has(sp.I) and x in symbols(formula))
            ]
        for need in powers.bases(needs):
            if not (base := self._rebuilt_at(need.lhs, x, at)).has(sp.I):
                self.note_base(base)
        for need in powers.necessary(needs):
            side = self._rebuilt_at(need.lhs, x, at)
            if need.rel_op != ">=":
                self.build(sp.Pow, side, -sp.S.One)
            if need.rel_op != "!=" and not side.has(sp.I):
                self.build(sp.Pow, side, sp.S.Half)
        return self._put_in(value, {x: at})

    def _require_met(self, assumed: Formula, x: sp.Symbol, at: sp.Expr) -> None:
        if x in symbols(assumed):
            domain = self.domain({*at.free_symbols, *symbols(assumed)})
            if at.has(sp.I) or not domain.implies(substituted(assumed, {x: at})):
                raise UndecidedError(f"the value rests on assumptions that this {x} may not meet")
