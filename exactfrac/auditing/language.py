"""The expressions of a claims file: the system's keys, named values, and functions."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from typing import TypeVar

import sympy as sp

from exactfrac import limits
from exactfrac.algebra.determinants import characteristic
from exactfrac.algebra.elimination import rank
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import complex_parts, scalar, to_expr, total
from exactfrac.algebra.tidying import tidy
from exactfrac.auditing import matrix_functions, system_functions
from exactfrac.auditing.library import Library
from exactfrac.auditing.values import Numeral
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import Formula, compare
from exactfrac.errors import InputError, UndecidedError, located, unknown
from exactfrac.loading.systems import from_keys
from exactfrac.notation.evaluation import Value, as_expr, as_matrix, as_square
from exactfrac.notation.names import K, T, canonical
from exactfrac.notation.numerals import Style, read_decimal
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import Node
from exactfrac.systems.kinds import kind_named
from exactfrac.systems.polynomial import Polynomial
from exactfrac.systems.specification import KEYS, normalised_keys
from exactfrac.systems.system import System

Defined = TypeVar("Defined")

_VARIABLES = {"t": T, "k": K, "s": sp.Symbol("s", real=True), "z": sp.Symbol("z", real=True)}
_CONSTANTS = {"i": sp.I, "j": sp.I, "e": sp.E}


class Language(Reader):
    """Reads one claim's expressions.

    `subject` names the claim's system, and `bindings` give the variables of a statement their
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
        self._definitions = {
            canonical(name): value
            for name, value in (*library.definitions.items(), *definitions.items())
        }
        self._strict = subject is not None or bindings is not None
        self.bindings = dict(bindings or {})
        self._systems: dict[str, System] = {}
        self._defining: list[str] = []
        self._numerals: dict[sp.Symbol, Numeral] | None = None
        self.generic: list[Formula] = []
        """Where the values read so far are valid, apart from where they are defined."""
        self.names |= self.bindings
        self.functions |= matrix_functions.FUNCTIONS | system_functions.FUNCTIONS
        self.functions |= {
            "inv": lambda m: self.power(as_square(m), -sp.S.One),
            "rank": lambda m: sp.Integer(self._rank(as_matrix(m))),
            "abs": lambda x: self._modulus(as_expr(x)),
            "sum": lambda m: to_expr(total(as_matrix(m).entries)),
        }

    def bound(self, bindings: Mapping[str, Value]) -> "Language":
        return Language(self._library, self._subject, self._own, bindings)

    @cached_property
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
                self._systems[key] = self._defined(key, partial(self._built, keys))
            else:
                written = {canonical(each): each for each in self._library.tables}
                system = self._library.system(written.get(key, name))
                values = {
                    p: self.bindings[canonical(p.name)]
                    for p in system.parameters
                    if self.bindings.get(canonical(p.name), p) != p
                }
                self._systems[key] = system.subs(values) if values else system
        return self._systems[key]

    def _built(self, written: Mapping[str, object]) -> System:
        keys = normalised_keys(written, ("kind", *KEYS))
        for key in keys.keys() & {"assume", "for_all", "netlist"}:
            raise InputError(
                f"a system under 'define' takes no key '{key}'; put it under [systems]"
            )
        for name in self.bindings.keys() & set(
            re.findall(r"(?<![A-Za-z])[kt]\b", str(keys.get("u", "")))
        ):
            raise InputError(f"u: {name} is the time here; give the variable another name")
        orders = kind_named(keys.get("kind"))._ORDERS
        for key in [key for key in keys if key != "kind"]:
            with located(key):
                matrix = self.matrix(keys[key], flat_as_column=True)
            single = matrix.shape == (1, 1) and key in ("p", "p_lower", "p_upper", "memory")
            keys[key] = (
                matrix.exprs[0]
                if single
                else list(matrix.exprs)
                if key in ("f", "g", "u", "order")
                else matrix.sympy
            )
            if key == "order" and orders and orders.top:
                # The statement's hypotheses bound the order, in place of the default (0, 1).
                keys["assume"] = [
                    sp.Rel(x, orders.top, "<=" if orders.closed else "<")
                    for x in matrix.exprs
                    if x.free_symbols
                ]
        return from_keys(keys)

    def _defined(self, name: str, make: Callable[[], Defined]) -> Defined:
        if name in self._defining:
            raise InputError(f"'{name}' is defined in terms of itself")
        if len(self._defining) > limits.NESTING // 3:
            raise InputError(
                f"definitions are nested deeper than the limit of {limits.NESTING // 3}"
            )
        self._defining.append(name)
        try:
            with located(name):
                return make()
        finally:
            self._defining.pop()

    def call(self, name: str, arguments: list[Value]) -> Value:
        if name not in system_functions.FUNCTIONS:
            value = super().call(name, arguments)
            if name == "coefficients" and len(entries := as_matrix(value).entries) > 1:
                self.generic.append(compare(entries[-1], "!="))
            if name in ("eig", "roots") and self.bindings and as_matrix(value).symbols:
                raise UndecidedError("roots are taken only where the variables have numbers")
            return value
        if self.system is None:
            raise InputError(f"{name}() needs a claim with the key 'system'")
        self.functions[name] = partial(system_functions.FUNCTIONS[name], self.system)
        value = super().call(name, arguments)
        self.generic.append(self.system._outer.formula)
        if name == "state" and (time := as_expr(arguments[0])).free_symbols:
            self.needs[sp.Ge(time, 0, evaluate=False)] = None
        if name in ("state", "gain") and not self.system._DISCRETE:
            powers = (p for x in as_matrix(value).exprs for p in x.atoms(sp.Pow))
            divisors = [p.base for p in powers if p.exp.is_negative and p.free_symbols]
            symbolic = any(self.system._matrix(key).symbols for key in "AE")
            if self.bindings and (divisors or symbolic):
                raise UndecidedError(
                    "the closed form does not hold for every value of the variables"
                )
            self.needs |= dict.fromkeys(sp.Ne(x, 0, evaluate=False) for x in divisors)
        return value

    def afresh(self) -> None:
        """Forget what was noted, so that the next condition is judged on its own."""
        self.names, self.needs, self.generic = dict(self.bindings), {}, []

    def _rank(self, matrix: Matrix) -> int:
        if not matrix.symbols:
            return rank(matrix)
        if any(x.has(sp.I) for x in matrix.exprs):
            raise InputError("with parameters, rank() needs a real matrix")
        domain = self.domain(matrix.symbols)
        self.generic.append(domain.formula)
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
        if system._spec.f:
            keys["f"] = lambda: self.matrix(system._spec.f, flat_as_column=True)
        keys["equilibria"] = partial(system_functions.equilibria, system)
        if isinstance(order := system.order, tuple):
            keys["order"] = keys["alpha"] = lambda: self.matrix(order, flat_as_column=True)
        elif order is not None:
            keys["order"] = keys["alpha"] = lambda: order
        return keys

    def name(self, name: str) -> Value:
        if name in self._definitions and name not in self.names:
            if isinstance(self._definitions[name], dict):
                raise InputError(f"'{name}' is a system, and a value is needed here")
            self.names[name] = self._defined(name, partial(self.read, self._definitions[name]))
        if not self._strict and name in _CONSTANTS and name not in self.names:
            return _CONSTANTS[name]
        if not self._strict or name in self.names or re.fullmatch(r"[xu][1-9]\d*", name):
            return super().name(name)
        parameters = {canonical(p.name): p for p in self.parameters}
        if name in _VARIABLES and name not in parameters:
            return _VARIABLES[name]
        defining_it = self._subject is not None and canonical(self._subject) in self._defining
        keys = {} if defining_it else self._keys()
        if name in parameters:
            if self.system and name in self.system._spec.matrices:
                raise InputError(f"'{name}' is both a parameter and a matrix; rename the parameter")
            return parameters[name]
        if name in keys:
            return keys[name]()
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name == "I":
            raise InputError("unknown name 'I'; write eye(n) for the identity")
        raise unknown(
            "name", name, [*keys, *parameters, *self.names, *self._definitions, *_VARIABLES]
        )

    def read(self, value: object) -> Value:
        """A scalar or a matrix, from text or from TOML's own numbers and arrays."""
        matrix = self.matrix(value)
        return matrix.exprs[0] if matrix.shape == (1, 1) else matrix
