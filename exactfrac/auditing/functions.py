"""The functions of a claims file, each with the check of what its formula takes for granted."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial

import sympy as sp

from exactfrac.algebra.linear.determinants import characteristic
from exactfrac.algebra.linear.gauss import rank
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import UndefinedError
from exactfrac.algebra.numbers.scalars import scalar, to_expr, total
from exactfrac.auditing import (
    complex_values,
    matrix_functions,
    model_functions,
    powers,
    special_functions,
    spectral_functions,
    system_functions,
)
from exactfrac.auditing.arithmetic import Arithmetic, entrywise, symbols_in
from exactfrac.auditing.library import Library, as_text
from exactfrac.auditing.listings import SPECTRA, extreme_of, is_listing, is_pooled
from exactfrac.auditing.step_formulas import matrix_power
from exactfrac.conditions.formulas import all_of, both, compare, from_boolean, substituted, symbols
from exactfrac.errors import ExactfracError, InputError, UndecidedError
from exactfrac.notation.evaluation import Value, as_expr, as_matrix, as_square, diag, matrix_of
from exactfrac.notation.names import T
from exactfrac.notation.syntax import Bars, Node, Unbracketed, parse
from exactfrac.notices import Doubt, notice
from exactfrac.systems.given import specification
from exactfrac.systems.system import System

_INFINITY = [(Node("name", text=word),) for word in ("inf", "infty", "infinity")]
_COMMUTING = {
    *("det", "inv", "adj", "trace", "transpose", "sum", "diag", "entry", "block", "diagonal"),
    *("minors", "charpoly", "coefficients", "poly", "diff", "binomial", "rational"),
    *("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sqrt", "expm"),
    "transfer",
}
"""A complex value may be put in after these functions. Any other may take its symbols as real."""
_REAL_ONLY = {
    *("rho", "abscissa", "rank", "Gamma", "drazin"),
    *("pencilP", "pencilQ", "slow", "fast", "index"),
}
"""Their formulas hold for real entries, which roots with parameters need not be."""
_IDENTITIES = {"weight", "tail", "augmented", "transition", "series", "transfer"}
"""Their formulas hold outside the system's assumptions too."""


class Functions(Arithmetic):
    def __init__(
        self,
        library: Library,
        subject: str | None,
        definitions: Mapping[str, object],
        bindings: Mapping[str, Value] | None = None,
    ) -> None:
        super().__init__(library, subject, definitions, bindings)
        self.symbols_read: set[sp.Symbol] = set()
        self._names_read: set[str] = set()
        self.matrices: set[str] = set()
        """The variables that are declared with a shape, even if it is 1×1."""
        self.functions |= matrix_functions.FUNCTIONS | system_functions.FUNCTIONS
        self.functions |= {
            "inv": lambda m: self.power(as_square(m), -sp.S.One),
            "rank": lambda m: sp.Integer(self._rank(as_matrix(m))),
            "Gamma": lambda x: special_functions.gamma(x, self._proves),
            "mlf": special_functions.mlf,
            **spectral_functions.functions(self._proves),
            "diag": self._diag,
            "expm": self._exponential,
            "frequency_response": self._frequency_response,
            "spectrum": lambda *x: matrix_functions.roots_of(
                model_functions.eigenvalue_polynomial_at(self.model("spectrum"), *x)
            ),
            "diff": self._derivative,
            "jacobian": self._jacobian,
            "critical_order": lambda *x: model_functions.critical_order(
                self.model("critical_order"), *x
            ),
            "reproduction_number": self.reproduction_number,
            "sum": lambda m: to_expr(total(as_matrix(m).entries)),
        }
        with suppress(ExactfracError):  # A bad system is reported when a claim needs it.
            for letter in filter(self._is_users, ("rho", "Gamma")):
                del self.functions[letter]  # The user's own letter before a bracket is a factor.

    def _jacobian(self, *point: Value) -> Matrix:
        """It exists only where f does, though its formula may exist elsewhere, as 1/x for log x."""
        system = self.model("jacobian", relies=False)
        found = model_functions.jacobian(system, *point)
        model_functions.note_needs(system, point, self.build)
        return found

    def _derivative(self, value: Value, by: Value) -> Value:
        self.require_real_roots(tuple(as_matrix(value).exprs))
        if self._alternating and not self.steps.isdisjoint(as_matrix(by).symbols):
            raise UndefinedError("a negative number has a power at whole steps only")
        if self._is_pinned(as_matrix(by).symbols & symbols(all_of(self._relied))):
            raise UndecidedError("the assumptions do not let the variable of diff() vary alone")
        before = dict(self.needs)
        found = model_functions.derivative(value, by, self.build)
        if powers.has_fractional(as_matrix(value).exprs):
            # Where the chain rule divides by a root, as for √(x⁴ + y⁴), a derivative may exist.
            self.generic += [from_boolean(need) for need in self.needs if need not in before]
            self.needs = before
        return found.exprs[0] if found.shape == (1, 1) else found

    def name(self, name: str) -> Value:
        value = super().name(name)
        self.symbols_read |= symbols_in(value)
        own = (x.name for x in symbols_in(value) if not isinstance(x, sp.Dummy))
        is_plain = name not in self._definitions
        self._names_read |= {name} if name in self.bindings else {*own} if is_plain else set()
        return value

    def with_variables(self, node: Node) -> tuple[Value, set[str]]:
        """A value, and the names of the variables in it, whether or not they have numbers here."""
        outer, self._names_read = self._names_read, set()
        try:
            with self.noting():
                value = self.value(node)
            bound = {x for each in self.bindings.values() for x in symbols_in(each)}
            own = (x for x in symbols_in(value) - bound if not isinstance(x, sp.Dummy))
            names = self._names_read | {x.name for x in own}
        finally:
            self._names_read |= outer
        return value, names

    def states_in(self, names: set[str]) -> set[str]:
        """States and inputs, by their own names or as a vector x or u of the statement."""
        form = r"[xu](?:[1-9]\d*)?" if self._subject else r"[xu][1-9]\d*"
        own = names - {x.name for x in self.parameters}
        return {x for x in own if x in self._variables() or re.fullmatch(form, x)}

    def _partial(self, expression: Node, variable: Node) -> Value:
        """All else is held fixed, which must not be what the writer takes to move with it."""
        (value, own), (by, moved) = map(self.with_variables, (expression, variable))
        states, constants = self.states_in(own), {x.name for x in self.parameters}
        if states and "t" in moved - constants:
            raise UndecidedError(
                "diff() holds the states fixed; along a trajectory, multiply diff(V, [x1 x2]) by "
                "the whole right side, such as A*[x1; x2] + f"
            )
        others = own - moved - constants
        if self.states_in(moved) - self.matrices:
            others -= states - self.matrices
        if not own.isdisjoint(moved) or moved <= constants:
            others &= states if moved & self.matrices else set()
        if others:
            raise UndecidedError(
                f"diff() holds {min(others)} fixed, as no function of its variable; write the "
                "expression in that variable"
            )
        return self.call("diff", [value, by])

    def _is_pinned(self, variables: Iterable[sp.Symbol]) -> bool:
        """A formula that holds on a surface only has no derivative across it."""
        for x in variables:
            assumed, moved = self.domain([x]).formula, sp.Dummy(real=True)
            other = both(substituted(assumed, {x: moved}), compare(scalar(moved - x), ">"))
            if self.domain([x, moved]).example(other) is None:
                return True
        return False

    def _diag(self, first: Value, *others: Value) -> Value:
        if not others and min(as_matrix(first).shape) > 1:
            raise UndecidedError(
                "diag(M) has two readings; write diagonal(M) for the entries, or diag(diagonal(M))"
            )
        return diag(first, *others)

    def _exponential(self, matrix: Value, time: Value) -> Value:
        general = matrix_functions.exponential(matrix)
        return entrywise(lambda x: self._rebuilt_at(x, T, as_expr(time)), general)

    def _frequency_response(self, omega: Value) -> sp.Expr:
        system = self.model("frequency_response")
        G, variable, period = system_functions.channel(system)
        at = sp.I * as_expr(omega) * period
        return self._rebuilt_at(G, variable, at if variable.name == "s" else self.build(sp.exp, at))

    def call(self, name: str, arguments: list[Value]) -> Value:
        if name not in _COMMUTING:
            own = {s for x in arguments for s in symbols_in(x)}
            if name == "roots" and len(arguments) == 2:
                own.discard(variable := matrix_functions.as_variable(arguments[1]))
                self.require_complex(variable)
            self.taken_as_real |= own
        if name == "poly" and any(x == arguments[0] for x in self.sets.values()):
            raise InputError("poly() takes a list of coefficients, and not the roots")
        if name in _REAL_ONLY:
            self.require_real_roots(tuple(e for x in arguments for e in as_matrix(x).exprs))
        if name not in system_functions.FUNCTIONS:
            value = super().call(name, arguments)
            if (
                name == "rho"
                and not self._strict
                and isinstance(arguments[0], sp.Expr)
                and arguments[0].free_symbols
            ):
                notice("rho(…) was read as the spectral radius; write rho*(…) for a product.")
            if name == "coefficients":
                self.review_variable(as_expr(arguments[1]), symbols_in(arguments[0]))
            if name == "charpoly":
                self._note_shared(as_expr(arguments[1]), as_matrix(arguments[0]))
            if name == "transpose" and not self.sets and as_matrix(value).sympy.has(sp.I):
                notice(
                    "A complex matrix was transposed and not conjugated; for the conjugate "
                    "transpose, write its entries out."
                )
            self.lengths += [as_matrix(value).nrows] if name == "coefficients" else []
            if name == "coefficients" and len(entries := as_matrix(value).entries) > 1:
                self.generic.append(compare(entries[-1], "!="))
            if name in SPECTRA and self.bindings and as_matrix(value).symbols:
                raise UndecidedError("roots are taken only where the variables have numbers")
            if name == "roots":
                leading = as_matrix(super().call("coefficients", arguments)).exprs[-1]
                self.build(sp.Pow, leading, -sp.S.One)
            if name in SPECTRA:
                raised = (p for x in as_matrix(value).exprs for p in x.atoms(sp.Pow))
                self._radicands |= {p.base for p in raised if complex_values.is_square_root(p)}
                return self._set(
                    (name, as_matrix(value).entries, *(as_matrix(x).entries for x in arguments)),
                    as_matrix(value),
                )
            return value
        self.symbols_read |= symbols_in(value := self._of_system(name, arguments))
        return value

    def _of_system(self, name: str, arguments: list[Value]) -> Value:
        system = self.model(name, relies=name not in _IDENTITIES)
        if name in ("state", "transition") and (found := self._in_steps(name, system, arguments)):
            return found
        self.functions[name] = partial(system_functions.FUNCTIONS[name], system)
        value = super().call(name, arguments)
        for divisor in system_functions.divisors(system, name):
            self.generic.append(compare(scalar(divisor), "!="))
            self._relied.append(self.generic[-1])
            self.needs |= {} if self.bindings else {sp.Ne(divisor, 0, evaluate=False): None}
        if name == "tail":  # The weights of the order 0 do not add up to 1.
            self._relied.append(compare(specification(system).operator.orders[0], ">"))
        if name in ("state", "output") and (time := as_expr(arguments[0])).free_symbols:
            self.needs[sp.Ge(time, 0, evaluate=False)] = None
        if name in ("state", "output", "gain") and not specification(system).operator.discrete:
            raised = (p for x in as_matrix(value).exprs for p in x.atoms(sp.Pow))
            divisors = [p.base for p in raised if p.exp.is_negative and p.free_symbols]
            matrices = specification(system).model.matrices
            symbolic = any(matrices[key].symbols for key in ("A", "E") if key in matrices)
            if self.bindings and (divisors or symbolic):
                raise UndecidedError(
                    "the closed form does not hold for every value of the variables"
                )
            self.needs |= dict.fromkeys(sp.Ne(x, 0, evaluate=False) for x in divisors)
        return value

    def _in_steps(self, name: str, system: System, arguments: list[Value]) -> Matrix | None:
        """Aᵏ or Aᵏx₀ as a formula in the step, for x(k + 1) = Ax(k)."""
        spec, k = specification(system), arguments[0]
        if len(arguments) > 1 or isinstance(k, Matrix) or not self._counts(k):
            return None
        if spec.operator.orders or not spec.model.given().keys() <= {*"ABCD"}:
            return None
        if name == "state" and (spec.defaults.x0 is None or spec.defaults.u is not None):
            return None
        power = matrix_power(spec.model.matrices["A"], k, self.build, self._proves)
        return (
            power @ matrix_of([[x] for x in spec.defaults.x0 or ()]) if name == "state" else power
        )

    def review_variable(self, x: sp.Symbol, present: set[sp.Symbol]) -> None:
        if self.planar([x]) and x not in present and (others := self.planar(present)):
            notice(Doubt(f"{x} does not occur in an expression in {others.pop()}; use one letter."))

    def _note_shared(self, x: sp.Expr, matrix: Matrix) -> None:
        """A variable that the statement declares is plainly meant in both places."""
        bound = {s for value in self.bindings.values() for s in as_matrix(value).symbols}
        if x in matrix.symbols and (x in self.parameters or x not in bound):
            notice(
                f"In charpoly(), {x} is the variable and also stands in the matrix, and the two "
                "were read as one symbol; rename one to keep them apart."
            )

    def _rank(self, matrix: Matrix) -> int:
        if not matrix.symbols:
            return rank(matrix)
        if any(x.has(sp.I) for x in matrix.exprs):
            raise InputError("with parameters, rank() needs a real matrix")
        domain = self.domain(matrix.symbols)
        self.generic.append(domain.formula)
        self._relied.append(domain.formula)
        for k, c in enumerate(characteristic(matrix.transpose() @ matrix)):
            if domain.implies(compare(c, "!=")):
                found, plane = matrix.ncols - k, self.planar(matrix.symbols)
                if plane and not matrix_functions.keeps_rank(matrix, found, plane, self._proves):
                    raise UndecidedError("the rank may fall at a complex s or z")
                return found
            if not domain.implies(compare(c, "==")):
                break
        raise UndecidedError(
            "the rank is not the same for all the assumed values of the parameters"
        )

    def _is_matrix(self, node: Node) -> bool:
        """Whether it is written as a matrix. With one entry it is read as a number."""
        if node.kind == "name" and node.text in self.bindings:
            return node.text in self.matrices
        if node.kind == "name" and node.text in self._definitions:
            return self._is_matrix(parse(as_text(self._definitions[node.text]), self.functions))
        if node.kind in ("sum", "product", "negate", "reciprocal", "power"):
            return any(map(self._is_matrix, node.children[: 1 if node.kind == "power" else None]))
        return node.kind in ("matrix", "list")

    def value(self, node: Node) -> Value:
        if node.kind == "call" and node.text == "induced_gain" and node.children in _INFINITY:
            return self.call(node.text, [sp.oo])
        if node.kind == "call" and node.text == "diff" and len(node.children) == 2:
            return self._partial(*node.children)
        if (extreme := extreme_of(node)) and extreme.text in self.functions:
            M = as_matrix(self.value(extreme.children[0]))
            if M.symbols and M.nrows > 1 and not M.sympy.has(sp.I):
                return self.call(extreme.text, [M])
        if node.kind == "call" and node.text in ("sum", "min", "max") and is_pooled(node):
            sets = dict(self.sets)
            value = super().value(node)
            if len(self.sets) == len(sets) + 1:
                self.sets = sets  # These are the same in every order.
            return value
        to_t = node.kind == "power" and node.children[1] == Node("name", text="T")
        if to_t and (
            isinstance(base := self.value(node.children[0]), Matrix) or self._is_matrix(node)
        ):
            if self._is_users("T"):
                notice("^T after a matrix was read as its transpose; write ^(1*T) for the power.")
            return base.transpose() if isinstance(base, Matrix) else base
        value = super().value(node)
        if isinstance(node, Unbracketed):
            notice(
                Doubt("An exponent or a divisor ends at its first number or name; add brackets.")
            )
        is_array = isinstance(node, Bars) and (
            isinstance(value, Matrix) or self._is_matrix(node.children[0])
        )
        if is_array and not is_listing(node.children[0]):
            notice(
                Doubt("|M| was read entry by entry, and as no determinant or norm; write abs(M).")
            )
        return value
