"""What the names in a claim stand for: definitions, variables, systems and their keys."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from exactfrac import limits
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.auditing import delayed_terms, model_functions, system_functions, unused_keys
from exactfrac.auditing.defined_systems import built
from exactfrac.auditing.library import (
    Library,
    as_text,
    by_name,
    note_parameter,
    note_spellings,
    table,
)
from exactfrac.auditing.numerals import Box, Numeral
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import Formula, all_of, from_boolean
from exactfrac.criteria.varying import TIME
from exactfrac.errors import ExactfracError, InputError, UndecidedError, located, unknown
from exactfrac.notation.evaluation import Value, matrix_of
from exactfrac.notation.names import K, T, canonical
from exactfrac.notation.numerals import Style
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import Node
from exactfrac.notices import Doubt, held, notice
from exactfrac.results.steps import Step
from exactfrac.systems.answers.trajectories import in_time
from exactfrac.systems.given import specification
from exactfrac.systems.keys.naming import own_symbols
from exactfrac.systems.keys.spelling import KEYS, normalised_keys
from exactfrac.systems.kinds.polynomial import Polynomial
from exactfrac.systems.kinds.transfer import Transfer
from exactfrac.systems.system import System

Defined = TypeVar("Defined")
Source = tuple[Hashable, ...]
"""The name of the function that gave a set, and what it was given."""

OMEGA = sp.Symbol("omega", real=True)
_VARIABLES = {"t": T, "k": K, "s": sp.Symbol("s", real=True), "z": sp.Symbol("z", real=True)}
_CONSTANTS = {"i": sp.I, "j": sp.I, "e": sp.E}


class Scope(Reader):
    """`subject` names the claim's system, and `bindings` give the variables of a statement their
    values. With either of them, a name that means nothing is an error.
    """

    def __init__(
        self,
        library: Library,
        subject: str | None,
        definitions: Mapping[str, object],
        bindings: Mapping[str, Value] | None = None,
    ) -> None:
        super().__init__()
        self._library, self._subject, self._own = library, subject, definitions
        self._definitions = by_name(library.definitions) | by_name(definitions)
        self._strict = subject is not None or bindings is not None
        self.bindings = dict(bindings or {})
        self._systems: dict[str, tuple[System, list[sp.Rel], list[Formula]]] = {}
        self._delay_counts: dict[str, int] = {}
        self._defining: list[str] = []
        self._numerals: dict[sp.Symbol, Numeral] | None = None
        self._exact: Collection[str] = ()
        self._decimals: dict[str, list[sp.Symbol]] = {}
        self._unread: dict[str, Iterator[sp.Symbol]] = {}
        self.defined: set[str] = set()
        """The definitions that were read so far."""
        self.generic: list[Formula] = []
        """Where the values read so far are valid, apart from where they are defined."""
        self._relied: list[Formula] = []
        """The assumptions without which a value that was read would be another."""
        self.sets: dict[Source, Matrix] = {}
        """The values read so far whose rows have no order, such as eigenvalues, by their source."""
        self.orders: dict[Source, tuple[int, ...]] = {}
        """The order to list the rows of such a value in."""
        self._sets_read = 0
        self.as_listed: list[Formula] = []
        """Where the equilibria read so far all exist and are distinct."""
        self.letters: set[str] = set()
        """The names read so far that stand for a symbol or for the imaginary unit."""
        self.taken_as_real: set[sp.Symbol] = set()
        """The symbols that went through a function which simplifies as if they were real."""
        self.lengths: list[int] = []
        """Those of the lists of coefficients that were read."""
        self.working: dict[str, Step] = {}
        """How the values read so far were found, where that involves a choice."""
        self._has_own_pi = False
        with suppress(ExactfracError):  # A bad system is reported when a claim needs it.
            self._has_own_pi = self._is_users("pi")
            if self._is_users("Pi"):
                self.declare("Pi")
        self.names = self.given_names()

    def given_names(self) -> dict[str, Value]:
        constants = {} if self._has_own_pi else {"pi": sp.pi}
        return constants | self.bindings

    @contextmanager
    def noting(self) -> Iterator[list[sp.Rel]]:
        """Gives what the values read in a block need to be defined, once the block has ended."""
        before, names, own = self.needs, self.names, list[sp.Rel]()
        # A definition notes its needs when it is read, so it is read again.
        self.needs, self.names = {}, self.given_names()
        try:
            yield own
        finally:
            own += self.needs
            self.needs, self.names = before | self.needs, names

    @property
    def system(self) -> System | None:
        return None if self._subject is None else self.system_named(self._subject)

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """Those of the claim's system, if it is one of the file's [systems]."""
        name = self._subject
        return (
            self._library.system(name).parameters
            if name is not None and name in self._library.tables
            else ()
        )

    def system_named(self, name: str) -> System:
        """One of the file's systems, or a definition with a `kind`, at the variables' values."""
        key = canonical(name)
        if key not in self._systems:
            if isinstance(keys := self._definitions.get(key), dict):
                count, sets_read = len(self.generic), self._sets_read
                with self.noting() as needs:
                    make = partial(built, keys, self, self.bindings, self._definitions)
                    system, self._delay_counts[key] = self._defined(key, make)
                if isinstance(system, Polynomial):
                    self.require_complex(_VARIABLES["s"], _VARIABLES["z"])
                if self._sets_read > sets_read:
                    return system  # It is not kept, since another order gives another system.
                self._systems[key] = system, needs, self.generic[count:]
            else:
                written = {canonical(each): each for each in self._library.tables}
                system = self._library.system(written.get(key, name))
                values = self._values(system.parameters)
                self._systems[key] = system.subs(values) if values else system, [], []
        system, needs, generic = self._systems[key]
        self.needs |= dict.fromkeys(needs)
        self.generic += [formula for formula in generic if formula not in self.generic]
        return system

    def require_complex(self, *variables: sp.Symbol) -> None:
        """To SymPy abs(s)^2 is s^2, so such a value says nothing about complex s."""
        for x in variables:
            if x in self.taken_as_real:
                raise UndecidedError(f"{x} is complex here, but a function of it took it as real")

    def asked(self, name: str) -> System:
        """The system for a verdict, which is about all of `for_all` and not about one value."""
        system = self.system_named(name)
        written = {canonical(each): each for each in self._library.tables}.get(canonical(name))
        if written is None or isinstance(self._definitions.get(canonical(name)), dict):
            return system
        whole = self._library.system(written)
        if not specification(whole).bound:
            return system
        values = self._values(specification(whole).outer.parameters)
        return whole.subs(values) if values else whole

    def _values(self, parameters: Iterable[sp.Symbol]) -> dict[sp.Symbol, Value]:
        given = {p: self.bindings.get(canonical(p.name), p) for p in parameters}
        return {p: value for p, value in given.items() if value != p}

    def _defined(self, name: str, make: Callable[[], Defined]) -> Defined:
        if name in self._defining:
            raise InputError(f"'{name}' is defined in terms of itself")
        if len(self._defining) > limits.NESTING // 3:
            raise InputError(
                f"definitions are nested deeper than the limit of {limits.NESTING // 3}"
            )
        note_spellings(name, self._library.definitions, self._own)
        self._defining.append(name)
        self._unread[name] = iter(tuple(self._decimals.setdefault(name, [])))
        try:
            with located(name):
                return make()
        finally:
            self._defining.pop()

    def _set(self, source: Source, rows: Matrix) -> Matrix:
        """Equal sets from two sources may still be listed in different orders."""
        self.sets[source] = rows
        self._sets_read += 1
        order = self.orders.get(source)
        return rows if order is None else rows.take(order, range(rows.ncols))

    def afresh(self) -> None:
        """Forget what was noted, so that the next condition is judged on its own."""
        self.names, self.needs, self.generic = self.given_names(), {}, []
        self.lengths = []

    @property
    def style(self) -> Style:
        return (
            super().style.merged(specification(self.system).style) if self.system else super().style
        )

    def domain(self, symbols: Iterable[sp.Symbol]) -> Domain:
        """The system's assumptions, over its free parameters and these symbols.

        The range of `for_all` counts too, if one of the symbols lies in it.
        """
        base, symbols = Domain(), set(symbols)
        if self.system:
            spec = specification(self.system)
            base = spec.outer if symbols.isdisjoint(spec.bound) else spec.domain
        return Domain(sorted({*base.parameters, *symbols}, key=str), base.formula)

    def definition(self, name: str) -> str | None:
        is_defined = name in self._definitions and name not in self.bindings
        return as_text(self._definitions[name]) if is_defined else None

    def mentions(self, text: str) -> bool:
        """Whether the text has the name of a definition."""
        return any(canonical(x) in self._definitions for x in re.findall(r"[^\W\d]\w*", text))

    def _is_users(self, name: str) -> bool:
        own = (*self.bindings, *self._definitions, *(canonical(p.name) for p in self.parameters))
        return name in own or (self._subject in self._library.tables and name in self._variables())

    def _variables(self) -> dict[str, sp.Symbol]:
        """The states and inputs that the claim's system has its own names for."""
        if self._subject is None or canonical(self._subject) in self._defining:
            return {}
        is_table = self._subject in self._library.tables
        system = (self._library.system if is_table else self.system_named)(self._subject)
        return {s.name: s for s in own_symbols(specification(system).names).values()}

    def particular(self, system: System) -> System:
        """The system at the values that its parameters have in this part of the expression."""
        return system

    def model(self, function: str, *, relies: bool = True) -> System:
        """The system for a function to ask. Unless `relies`, the answer needs no assumption."""
        if (system := self.system) is None:
            raise InputError(f"{function}() needs a claim with the key 'system'")
        unused_keys.review(system, function)
        self.generic.append(specification(system).outer.formula)
        if relies:
            self._relied.append(specification(system).domain.formula)
        return self.particular(system)

    def _equilibria(self, name: str) -> Matrix:
        rows, needs = model_functions.equilibria(self.model(name), orthant=name == "equilibria")
        self.as_listed.append(all_of([*map(from_boolean, needs), model_functions.distinct(rows)]))
        if self.bindings:  # Elsewhere there are fewer, and a condition on them still has a meaning.
            self.generic.append(self.as_listed[-1])
        else:
            self.needs |= dict.fromkeys(needs)
        return self._set((name, rows.entries), rows)

    def reproduction_number(self, *infected: Value) -> Value:
        found = model_functions.generations(self.model("reproduction_number"), *infected)
        self.working |= {each.text(): each for each in found.steps}
        return found.number

    @property
    def _is_loose(self) -> bool:
        return not any(name in self._exact for name in self._defining)

    def value(self, node: Node) -> Value:
        if self._numerals is None or not self._is_loose:
            return super().value(node)
        if node.kind == "product":
            node = self._with_exact_scales(node)
        if node.kind != "number" or not re.search(r"\.\d|[eE]", node.text):
            return super().value(node)
        # A definition may be read many times, and each of its decimals stays one number.
        inside = self._defining[-1] if self._defining else None
        if inside and (known := next(self._unread[inside], None)) is not None:
            return known
        numeral = Numeral.of(node.text)
        symbol = sp.Dummy("d", positive=bool(numeral.value) or None, real=True)
        self._numerals[symbol] = numeral
        if inside:
            self._decimals[inside].append(symbol)
        return symbol

    def _with_exact_scales(self, product: Node) -> Node:
        """Beside a matrix or a decimal, 1e-3 is a power of ten and no rounded number."""
        others = [x for x in product.children if _as_scale(x, r"1(?:\.0)?") == x]
        if len(others) == len(product.children):
            return product
        kept, self._numerals = (self._numerals, self.names), None
        try:
            self.names = self.given_names()
            is_matrix = any(isinstance(self.value(x), Matrix) for x in others)
        finally:
            self._numerals, self.names = kept
        if not is_matrix and not any(map(_has_own_digits, others)):
            return product
        # MATLAB prints the common factor of a matrix as 1.0e-03.
        one = r"1(?:\.0(?=[eE][-+]\d\d))?" if is_matrix else "1"
        return product._replace(children=tuple(_as_scale(x, one) for x in product.children))

    @contextmanager
    def loose_decimals(self, exact: Collection[str]) -> Iterator[Box]:
        """Within the block a decimal is read as a new symbol. These definitions stay exact."""
        kept = self.needs, self.names, self.generic
        self._numerals, self._exact, self._decimals = {}, exact, {}
        self.needs, self.names, self.generic = {}, self.given_names(), []
        try:
            yield self._numerals
        finally:
            self._numerals, self._exact = None, ()
            self.needs, self.names, self.generic = kept

    def _keys(self) -> dict[str, Callable[[], Value]]:
        if (system := self.system) is None:
            return {}
        keys: dict[str, Callable[[], Value]] = {"n": lambda: sp.Integer(system.nstates)}
        matrices = specification(system).model.matrices
        if isinstance(system, Transfer):
            margins = system_functions.MARGINS.items()
            return {"G": partial(system_functions.transfer_function, system)} | {
                key: partial(self._margin, name) for key, name in margins
            }
        if isinstance(system, Polynomial):
            keys["n"] = partial(self._degree, system)
            return keys | {key: partial(getattr, system, key) for key in matrices}
        keys["E"] = lambda: Matrix.identity(system.nstates)
        keys |= self._matrices(system)
        if any(system.f) or "f" in self._typed_keys():
            keys["f"] = partial(self._nonlinear_term, system)
        for name in ("equilibria", "real_equilibria"):
            keys[name] = partial(self._equilibria, name)
        keys["R0"] = self.reproduction_number
        if system.order is not None:
            keys["order"] = keys["alpha"] = partial(self._order, system)
        return keys

    def _order(self, system: System) -> Value:
        """A system keeps one order where all are equal, and a claim keeps the list."""
        typed, order = self._typed_keys(), system.order
        if self._subject in self._library.tables:
            is_list = isinstance(self._library.system(str(self._subject)).order, tuple)
            with held(), suppress(InputError):
                is_list |= len(Reader().matrix(typed.get("order", 1)).entries) > 1
        else:
            is_list = len(self.matrix(typed.get("order", 1)).entries) > 1
        if not (is_list or isinstance(order, tuple)):
            return order
        orders = order if isinstance(order, tuple) else [order] * system.nstates
        return self.matrix(orders, flat_as_column=True)

    def _nonlinear_term(self, system: System) -> Matrix:
        if system.f.atoms(AppliedUndef):
            raise UndecidedError("f holds a delayed state, which a claim has no name for")
        typed, matrices = self._typed_keys(), specification(system).model.matrices
        if "equations" in typed and any(matrices["A"].nonzero()):
            notice(Doubt("f is the right side without its linear terms, which are in A."))
        if "A" in typed or "f" not in typed:
            return self.matrix(system.f)
        if "Ad" in typed:
            raise UndecidedError("beside Ad, f is known as typed only if A is given too")
        # With no A, the system has moved the linear terms of the typed f there.
        whole = self.matrix(system.f) + matrices["A"] @ _column(system.states)
        if "B" in matrices and "B" not in typed:
            return whole + matrices["B"] @ _column(system.inputs)
        return whole

    def _typed_keys(self) -> Mapping[str, object]:
        tables = by_name(self._library.tables) | self._definitions
        written = tables.get(canonical(str(self._subject)))
        return normalised_keys(written, ("kind", *KEYS)) if isinstance(written, dict) else {}

    def _degree(self, system: Polynomial) -> Value:
        for key in specification(system).model.matrices:
            (p,) = self.matrix(getattr(system, key)).exprs
            x = next((x for x in p.free_symbols - {*system.parameters}), T)
            if not p.is_polynomial(x) or sp.LC(p, x).free_symbols:
                raise UndecidedError("n is the degree of a polynomial with a fixed leading term")
        return sp.Integer(system.nstates)

    def _margin(self, name: str) -> Value:
        system = self.model(name)
        assert isinstance(system, Transfer)
        return system_functions.margin(system, name)

    def _matrices(self, system: System) -> dict[str, Callable[[], Value]]:
        """A system adds and drops delayed terms, which must not move the names of the others."""
        matrices, name = specification(system).model.matrices, str(self._subject)
        if (typed := self._delay_counts.get(canonical(name))) is None:
            name = {canonical(each): each for each in self._library.tables}[canonical(name)]
            general = self._library.system(name)
            if delayed_terms.delay_count(general) > delayed_terms.delay_count(system):
                matrices = delayed_terms.at_values(general, self._values(general.parameters))
            typed = delayed_terms.typed_count(table(self._library.tables[name], name))
        keys: dict[str, Callable[[], Value]] = {
            key: partial(self._in_t, matrix) for key, matrix in matrices.items()
        }
        if typed > sum(key.startswith("Ad") for key in matrices):
            moved = ["A", "Ad", *(f"Ad{k + 1}" for k in range(typed))]
            keys |= {key: partial(delayed_terms.lost, key) for key in moved}
        return keys

    def _in_t(self, matrix: Matrix) -> Matrix:
        if TIME not in matrix.symbols:
            return matrix
        self.needs[sp.Ge(T, 0, evaluate=False)] = None
        return in_time(matrix)

    @property
    def steps(self) -> set[sp.Symbol]:
        """The time k of a discrete-time system, which takes whole values only."""
        discrete = self.system and specification(self.system).operator.discrete
        return {K} if discrete and not self._is_users("k") else set()

    def name(self, name: str) -> Value:
        if name in self._definitions and name not in self.names:
            if isinstance(self._definitions[name], dict):
                raise InputError(f"'{name}' is a system, and a value is needed here")
            if any(canonical(p.name) == name for p in self.parameters):
                note_parameter(name)
            written = self._definitions[name]
            text = written if self._numerals is None or name in self._exact else as_text(written)
            self.names[name] = self._defined(name, partial(self.read, text))
            self.defined.add(name)
        if not self._strict and name in _CONSTANTS and name not in self.names:
            return _CONSTANTS[name]
        if not self._strict or name in self.names:
            return super().name(name)
        if name in (variables := self._variables()):
            given = specification(self.system).model.given() if self.system else {}
            if name in given and "f" not in given:
                raise InputError(f"'{name}' is both a state or an input and a matrix; rename it")
            return variables[name]
        unnamed = (
            (*self.system.states, *self.system.inputs) if variables and self.system else [name]
        )
        if name in unnamed and re.fullmatch(r"[xu][1-9]\d*", name):
            return super().name(name)
        parameters = {canonical(p.name): p for p in self.parameters}
        if name in _VARIABLES and name not in parameters:
            return _VARIABLES[name]
        defining_it = self._subject is not None and canonical(self._subject) in self._defining
        keys = {} if defining_it else self._keys()
        if name in parameters:
            if self.system and name in specification(self.system).model.matrices:
                raise InputError(f"'{name}' is both a parameter and a matrix; rename the parameter")
            return parameters[name]
        if name in keys:
            return keys[name]()
        if name in (others := self._of_the_run()):
            return others[name]
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name == "I":
            raise InputError("unknown name 'I'; write eye(n) for the identity")
        raise unknown(
            "name",
            name,
            [*keys, *variables, *parameters, *self.names, *self._definitions, *_VARIABLES],
        )

    def _of_the_run(self) -> dict[str, sp.Symbol]:
        return {canonical(x.name): x for x in (OMEGA, *self.run_symbols)}

    @property
    def run_symbols(self) -> set[sp.Symbol]:
        """The constants that only the system's start or input has."""
        if self._subject not in self._library.tables:
            return set()
        run = specification(self._library.system(str(self._subject))).defaults
        values = (*(run.x0 or ()), *(run.u.rows[0] if run.u else ()))
        return {x for value in values for x in value.free_symbols} - {T, K, *self.parameters}

    def read(self, value: object) -> Value:
        """A scalar or a matrix, from text or from TOML's own numbers and arrays."""
        matrix = self.matrix(value)
        return matrix.exprs[0] if matrix.shape == (1, 1) else matrix


def _column(names: Iterable[str]) -> Matrix:
    return matrix_of([[sp.Symbol(name, real=True)] for name in names])


def _has_own_digits(factor: Node) -> bool:
    """Those inside a divisor, a power or a function say nothing of a factor's size."""
    if factor.kind in ("matrix", "list") or "." in factor.text:
        return True
    if factor.kind == "power" and factor.children[1] != Node("name", text="T"):
        return False
    if factor.kind == "reciprocal":
        return False
    if factor.kind == "call" and factor.text not in ("transpose", "diag"):
        return False
    return any(map(_has_own_digits, factor.children))


def _as_scale(factor: Node, one: str) -> Node:
    """The exact power of ten, if the factor is one whose digits match `one`."""
    if factor.kind in ("negate", "reciprocal"):
        return factor._replace(children=tuple(_as_scale(x, one) for x in factor.children))
    match = re.fullmatch(rf"{one}[eE]([-+]?)(\d+)", factor.text)
    if factor.kind != "number" or not match:
        return factor
    power = Node("power", (Node("number", text="10"), Node("number", text=match[2])))
    return Node("reciprocal", (power,)) if match[1] == "-" else power
