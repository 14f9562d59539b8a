"""The key `equations`, read into the matrices and nonlinear terms of a state-space model."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import cycle, pairwise

import sympy as sp

from exactfrac import limits
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.vector_fields import variables
from exactfrac.errors import InputError, located
from exactfrac.isolation import isolated
from exactfrac.notation.evaluation import as_expr, matrix_of
from exactfrac.notation.names import canonical, stem_and_subscript
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import Node
from exactfrac.notices import held, notice
from exactfrac.systems.keys.equation_values import Values, Variable
from exactfrac.systems.keys.linear_terms import separated
from exactfrac.systems.keys.naming import (
    EquationNames,
    assumed_names,
    condition_trees,
    listed,
    set_apart,
)
from exactfrac.systems.keys.nonlinear_terms import (
    keep_needs_of_parameters,
    review_cancelled,
    review_origin,
)
from exactfrac.systems.keys.roles import Roles, roles
from exactfrac.systems.keys.side_statements import initial_state, side_conditions
from exactfrac.systems.keys.statements import Written, kind_of, written
from exactfrac.systems.models.state_space import StateSpace

_GIVEN_BY_EQUATIONS = {*"ABCDEfg", "A_lower", "A_upper", "Ad", "delay", "netlist"}
_MOST_LINKS = 30
"""Each pass carries a bound one link further, and each link must add less than a whole order."""


@dataclass(frozen=True)
class Reading:
    model: StateSpace
    names: EquationNames
    order: tuple[sp.Expr, ...]
    x0: tuple[sp.Expr, ...] | None
    conditions: list[sp.Basic]


def kind_of_equations(keys: Mapping[str, object]) -> str | None:
    if "equations" not in keys:
        return None
    with isolated(), held(), located("equations"):
        return kind_of(written(keys["equations"], listed(keys, "parameters")).equations)


def read_equations(kind: str, keys: Mapping[str, object], reader: Reader) -> Reading:
    if clash := sorted(keys.keys() & _GIVEN_BY_EQUATIONS):
        raise InputError(f"the equations give the whole model, so they take no key '{clash[0]}'")
    states, inputs = listed(keys, "states"), listed(keys, "inputs")
    with located("equations"):
        text = written(keys["equations"], reader.declared)
        kind_of(text.equations, kind)
        parameters = listed(keys, "parameters")
        conditions = condition_trees(keys, reader, [c.text for c in text.conditions])
        found = roles(text, states, inputs, parameters, assumed_names(conditions) | reader.declared)
        for name in (*found.states, *found.inputs, *found.abbreviations, *found.outputs):
            reader.declared.discard(name)
            reader.symbols.pop(name, None)
    orders = _given_orders(keys["order"], text, found, reader) if "order" in keys else ()
    with located("equations"):
        values = Values(kind, text, found, reader, assumed_names(condition_trees(keys, reader)))
        least = _lower_bounds(conditions, Reader())
        assembly = _Assembly(kind, text, found, reader, values, least)
        reading = assembly.reading(assumed_names(conditions))
    if orders and reading.order not in (orders, orders * len(reading.order)):
        raise InputError("order: it differs from the orders in the equations; leave it out")
    return reading


def _given_orders(
    value: object, text: Written, found: Roles, reader: Reader
) -> tuple[sp.Expr, ...]:
    """The key `order` gives values to the orders that are names. If none is, it is returned."""
    with located("order"):
        orders = reader.matrix(value).exprs
        spelt = (canonical(term.order) for e in text.equations for term in e.acted_on)
        names = [name for name in dict.fromkeys(spelt) if name.isidentifier()]
        names = [name for name in names if name not in found.abbreviations]
        if names and len(orders) not in (1, len(names)):
            raise InputError(f"give one value, or one for each of {', '.join(names)}")
    owners = [*found.states]
    as_typed = [*dict.fromkeys(canonical(t.name) for e in text.equations for t in e.acted_on)]
    if len({*orders}) > 1 and names and (names != sorted(names) or owners != as_typed):
        notice(
            f"order: its values go to {', '.join(names)} in turn; or write them in the equations"
        )
    reader.names |= zip(names, cycle(orders))
    return () if names else tuple(orders)


def _lower_bounds(conditions: list[Node], reader: Reader) -> dict[str, sp.Expr]:
    """What conditions such as 1 < α < β put below a name; for a name, a little more than it."""
    pairs = [
        pair if sign[0] == "<" else pair[::-1]
        for node in (n for tree in conditions for n in tree.walk() if n.kind == "compare")
        for pair, sign in zip(pairwise(node.children), node.text.split(), strict=True)
        if sign[0] in "<>"
    ]
    bounds = {
        b.text: as_expr(reader.value(a)) for a, b in pairs if (a.kind, b.kind) == ("number", "name")
    }
    for a, b in pairs[:_MOST_LINKS] * min(len(pairs), _MOST_LINKS):
        if a.kind == b.kind == "name" and a.text != b.text:
            above = bounds.get(a.text, sp.S.Zero) + sp.Rational(1, 10**4)
            bounds[b.text] = max(bounds.get(b.text, above), above)
    return bounds


class _Assembly:
    """A state under operators of several orders becomes a chain of states, one for each but the
    highest (Diethelm's reduction of a multi-term equation to a multi-order system).
    """

    def __init__(
        self,
        kind: str,
        text: Written,
        found: Roles,
        reader: Reader,
        values: Values,
        least: Mapping[str, sp.Expr],
    ) -> None:
        self._least = least
        self._kind, self._text, self._roles, self._reader = kind, text, found, reader
        self._values = values
        self._residuals = {name: values.residual(e) for name, e in found.states.items()}
        self._outputs = {}
        for name, equation in found.outputs.items():
            with located(equation.place):
                self._outputs[name] = values.side(equation.right, equation.text)
            if not self._outputs[name].has(sp.Dummy):
                notice(
                    f"{name} is in no other equation, so it is read as a constant output; check "
                    "its spelling, or leave it out"
                )
        self._levels = {name: self._chain(name) for name in found.states}
        self._states = [
            Variable(name, order)
            for name, levels in self._levels.items()
            for order in levels[:-1] or levels
        ]
        if len(self._states) > limits.EQUATIONS:
            raise InputError(f"they give more states than the limit of {limits.EQUATIONS}")
        self._x = [values.symbol(*state) for state in self._states]
        self._u = [values.symbol(name) for name in found.inputs]
        self._delays = list(dict.fromkeys(delay for _, delay in values.delayed))
        self._late = self._delayed_states()
        self._tops = {
            values.symbol(name, levels[-1]): self._states.index(Variable(name, levels[-2]))
            for name, levels in self._levels.items()
            if len(levels) > 1
        }

    def _delayed_states(self) -> list[sp.Symbol]:
        """All the states at the first delay, then at the second, and so on."""
        late = self._values.delayed
        if neutral := [variable.name for variable, _ in late if variable not in self._states]:
            raise InputError(
                f"the highest derivative of {neutral[0]} is delayed, so the system is neutral; "
                "give its characteristic function as the key 'p', with exp(-tau*s)"
            )
        for name, value in self._outputs.items():
            if late and value.has(*late.values()):
                raise InputError(f"the output {name} cannot hold a delayed state")
        return [late.get((state, d), sp.Dummy()) for d in self._delays for state in self._states]

    def _chain(self, name: str) -> list[sp.Expr]:
        """The orders at which a state is taken, rising from 0."""
        orders = [
            v.order for v in self._values.symbols if v.name == name and v.order not in (0, -1)
        ]
        equation = self._roles.states[name]
        is_whole = all(t.operator in "'+" for t in equation.acted_on if t.name == name)
        if not orders or (len(orders) == 1 and not is_whole):
            return [sp.S.Zero, *orders]
        if self._kind not in ("continuous", "discrete", "caputo"):
            raise InputError(
                f"{equation.place}: {name} is under operators of two orders, and the kind "
                f"'{self._kind}' takes one"
            )
        # Symbolic orders rank as if just above their lower bounds, the first written the highest.
        symbols = dict.fromkeys(s for order in orders for s in sorted(order.free_symbols, key=str))
        sample = {
            s: self._least.get(canonical(s.name), 0) + sp.Rational(1, 1000 + i)
            for i, s in enumerate(symbols)
        }
        if (top := max(order.xreplace(sample) for order in orders)) > limits.ORDER:
            raise InputError(f"{equation.place}: an order is above the limit of {limits.ORDER}")
        # Caputo derivatives compose only if no step passes over a whole number.
        count = int(sp.ceiling(top)) if any(order.is_number for order in orders) else 1
        levels = sorted({*map(sp.Integer, range(count)), *orders}, key=lambda x: x.xreplace(sample))
        if not symbols:
            return levels
        steps = ", ".join(str(b - a) for a, b in pairwise(levels))
        notice(
            f"the derivatives of {name} are read as taken one after another, with the orders "
            f"{steps}; for another reading give each derivative a name and an equation"
        )
        return levels

    def reading(self, assumed: Collection[str]) -> Reading:
        E, rights = self._rows()
        A, B, f = self._split(
            rights, [self._roles.states[s.name].place for s in self._states], True
        )
        places = [equation.place for equation in self._roles.outputs.values()]
        C, D, g = self._split(list(self._outputs.values()), places, False)
        f, g = (terms if any(x != 0 for x in terms) else [] for terms in (f, g))
        x0 = initial_state(
            self._text, self._values, dict(zip(self._states, self._names(), strict=True))
        )
        self._keep_constants({})
        conditions = side_conditions(self._text, self._reader, self._values.forms)
        n, every = len(self._x), [*self._x, *self._late]
        inner = dict(zip(every, variables("x", len(every)), strict=True))
        inner |= dict(zip(self._u, variables("u", len(self._u)), strict=True))
        if self._kind == "nabla":
            inner |= {
                self._values.symbol(state.name, -sp.S.One): inner[x]
                for state, x in zip(self._states, self._x, strict=True)
            }
        renamed = set_apart(self._reader) if f or g else {}
        moving = {*self._values.symbols.values(), *self._late}
        review_cancelled(self._reader.needs, [*f, *g], moving)
        review_origin(self._reader.needs, moving, assumed)
        keep_needs_of_parameters(self._reader, renamed, moving)
        self._keep_constants(renamed)
        self._review_inputs(f)

        def matrix(rows: list[list[sp.Expr]]) -> Matrix | None:
            entries = [[x.xreplace(renamed) for x in row] for row in rows]
            return matrix_of(entries) if rows and rows[0] else None

        update, output = (tuple(x.xreplace(renamed | inner) for x in terms) for terms in (f, g))
        blocks = (matrix([row[k : k + n] for row in A]) for k in range(0, len(every), n))
        square, *Ad = (block for block in blocks if block is not None)
        delays = tuple(delay.xreplace(renamed) for delay in self._delays)
        C = [row[:n] for row in C]
        names = EquationNames(
            self._names(),
            self._roles.inputs,
            outputs=tuple(self._outputs),
            abbreviations=tuple(self._roles.abbreviations),
        )
        return Reading(
            StateSpace(
                square,
                matrix(B),
                matrix(C),
                matrix(D),
                matrix(E),
                update,
                output,
                tuple(Ad),
                delays,
            ),
            names,
            tuple(order.xreplace(renamed) for order in self._orders()),
            x0 and tuple(x.xreplace(renamed) for x in x0),
            [condition.xreplace(renamed) for condition in conditions],
        )

    def _review_inputs(self, f: list[sp.Expr]) -> None:
        """A rate β(t) looks like an input, and verdicts put 0 for an input."""
        for name, symbol in zip(self._roles.inputs, self._u, strict=True):
            is_plain = name in self._roles.listed_inputs or stem_and_subscript(name)[0] == "u"
            if not is_plain and any(term.has(symbol) for term in f):
                notice(
                    f"{name} is applied to time, so it is read as an input, which is 0 for "
                    "equilibria and stability; list it under 'inputs', or write it with no "
                    "brackets for a constant"
                )

    def _keep_constants(self, renamed: Mapping[sp.Symbol, sp.Symbol]) -> None:
        """An abbreviation of parameters alone keeps its meaning in the other keys."""
        for name in self._roles.abbreviations:
            if not (value := self._values.abbreviation(name)).has(sp.Dummy):
                self._reader.names[name] = value.xreplace(renamed)

    def _rows(self) -> tuple[list[list[sp.Expr]], list[sp.Expr]]:
        """E, and the right sides. If E is diagonal and invertible, it is divided out."""
        n, E, rights = len(self._states), [], []
        for i, (name, order) in enumerate(self._states):
            row, levels = [sp.S.Zero] * n, self._levels[name]
            if order in levels[:-2]:
                row[i], right = sp.S.One, self._x[i + 1]
            else:
                equation = self._roles.states[name]
                leading, right = separated(self._residuals[name], list(self._tops))
                if right.has(*self._tops) or any(c.has(sp.Dummy) for c in leading):
                    raise InputError(
                        f"{equation.place}: the highest operator must have a constant factor; "
                        "solve the equation for it"
                    )
                for j, coefficient in zip(self._tops.values(), leading, strict=True):
                    row[j] = -coefficient
                if len(levels) > 1 and not any(x != 0 for x in row):
                    raise InputError(
                        f"{equation.place}: the highest operator on {name} is not in its equation"
                    )
                if equation.is_algebraic and not re.match(r"0\s*=", equation.text):
                    right = -right
            E.append(row)
            rights.append(right)
        if all((x != 0) == (i == j) for i, row in enumerate(E) for j, x in enumerate(row)):
            inverses = [self._reader.build(sp.Pow, E[i][i], -sp.S.One) for i in range(n)]
            return [], [c * right for c, right in zip(inverses, rights, strict=True)]
        return E, rights

    def _split(
        self, exprs: list[sp.Expr], places: list[str], is_update: bool
    ) -> tuple[list[list[sp.Expr]], list[list[sp.Expr]], list[sp.Expr]]:
        """The coefficients of the present and delayed states, those of the inputs, and the rest."""
        n, of_states, of_inputs, rests = len(self._x) + len(self._late), [], [], []
        earlier = [x for v, x in self._values.symbols.items() if v.order == -1]
        for expr, place in zip(exprs, places, strict=True):
            linear, rest = separated(expr, [*self._x, *self._late, *self._u], earlier)
            if "t" in {s.name for s in rest.free_symbols} - self._reader.declared:
                raise InputError(
                    f"{place}: only the factor of a linear term can depend on t; write an input "
                    "such as u(t) there, and give its formula as the key 'u'"
                )
            if self._kind == "nabla" and rest.has(*(self._x if is_update else earlier)):
                raise InputError(
                    f"{place}: the kind 'nabla' takes nonlinear terms at the step before, as in "
                    "x(k-1)^2, and outputs at the present step"
                )
            of_states.append(linear[:n])
            of_inputs.append(linear[n:])
            rests.append(rest)
        return of_states, of_inputs, rests

    def _orders(self) -> list[sp.Expr]:
        steps = {
            Variable(name, low): high - low
            for name, levels in self._levels.items()
            for low, high in pairwise(levels)
        }
        # An algebraic state has no order of its own.
        return [steps.get(state, next(iter(steps.values()))) for state in self._states]

    def _names(self) -> tuple[str, ...]:
        taken = {*self._reader.symbols, *self._roles.states, *self._roles.inputs, *self._outputs}
        names = []
        for name, order in self._states:
            if index := self._levels[name].index(order):
                name = f"{name}{'' if '_' in name else '_'}d{index}"
                while name in taken:
                    name += "d"
            names.append(name)
        return tuple(names)
