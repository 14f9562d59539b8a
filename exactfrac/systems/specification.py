"""Everything that is given of a system, and the one set of checks that it must pass."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn, TypeAlias, cast

import sympy as sp

from exactfrac import limits
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.scalars import scalar
from exactfrac.algebra.vector_fields import is_reserved
from exactfrac.conditions import quantifiers
from exactfrac.conditions.domains import Domain
from exactfrac.criteria.varying import TIME
from exactfrac.errors import InputError, located
from exactfrac.isolation import isolated
from exactfrac.notation.names import canonical
from exactfrac.notation.numerals import Style
from exactfrac.notation.reading import Reader, declared, whole_number
from exactfrac.notices import notice, recorded
from exactfrac.results.findings import Finding
from exactfrac.results.second_opinion import Values
from exactfrac.results.sentences import Sentence
from exactfrac.solutions.inputs import Input
from exactfrac.systems.assumptions import OrderRange, at_all_times, domain_of, restricted
from exactfrac.systems.models.composite import Model, single, timed, typical
from exactfrac.systems.models.lags import note_whole_names
from exactfrac.systems.models.polynomial import Polynomial
from exactfrac.systems.models.state_space import StateSpace
from exactfrac.systems.models.transfer import TransferFunction
from exactfrac.systems.operators.grunwald import needs_number
from exactfrac.systems.operators.operator import Operator
from exactfrac.systems.posedness import requirements
from exactfrac.systems.values import Value


def read_memory(value: object, reader: Reader) -> int | sp.Symbol:
    """A number of delays, or a name that stands for any whole number of them."""
    if isinstance(value, str | sp.Symbol):
        with located("memory"):
            reader.adopt(value)
            memory = reader.expression(value)
            if memory.is_Symbol:
                return memory
            if memory.free_symbols:
                raise InputError("give a whole number, or one name such as h")
    return whole_number(value, "memory", limits.MEMORY)


class _FreeMemory(Sentence):
    """The name of a memory. It can be printed, and refuses whatever takes it for a number."""

    def _refuse(self, *_: object) -> NoReturn:
        raise needs_number(self.values["h"])

    __add__ = __radd__ = __lt__ = __gt__ = __index__ = _refuse


@dataclass(frozen=True)
class Defaults(Value):
    """The run that the commands, and `solve` with no start, take."""

    x0: tuple[sp.Expr, ...] | None = None
    u: Input | None = None
    derivatives: Matrix | None = None
    memory: int | sp.Symbol | None = None
    is_circuit: bool = False
    """A circuit's sources are part of it, and count in every run that does not replace them."""


@dataclass(frozen=True)
class Names:
    states: tuple[str, ...] = ()
    inputs: tuple[str, ...] = ()
    declared: frozenset[str] = frozenset()
    """Those of the key ``parameters``."""
    mentioned: frozenset[sp.Symbol] = frozenset()
    """Parameters of a question, such as those of a feedback target."""
    infected: tuple[str, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Specification:
    kind: str
    operator: Operator
    model: Model
    stated: tuple[sp.Basic, ...] = ()
    """The user's assumptions, the ranges of ``for_all``, and what keeps every entry defined."""
    bound: tuple[sp.Symbol, ...] = ()
    """The parameters of ``for_all``."""
    defaults: Defaults = field(default_factory=Defaults)
    names: Names = field(default_factory=Names)
    style: Style = field(default_factory=Style)
    notices: tuple[str, ...] = ()
    domain: Domain = field(default_factory=Domain)
    """Set by `checked`."""

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        found = {s for x in (*self.stated, *self.bound) for s in x.free_symbols}
        found |= self.model.symbols | self.operator.symbols | self.names.mentioned
        found |= self._memory_symbols
        return tuple(sorted(found, key=lambda symbol: symbol.name))

    @cached_property
    def outer(self) -> Domain:
        """The domain of the parameters that ``for_all`` leaves free."""
        return quantifiers.free_domain(self.domain, self.bound) if self.bound else self.domain

    @property
    def powers(self) -> tuple[sp.Expr, ...]:
        """The orders, or a polynomial's exponents."""
        member = typical(self.model)
        return self.operator.order if isinstance(member, StateSpace) else member.exponents

    @property
    def order_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(s for power in set(self.powers) for s in power.free_symbols)

    @property
    def free_memory(self) -> sp.Symbol | None:
        """The operator's memory, if that is a name."""
        return self.operator.given().get("free_memory")

    @property
    def _memory_symbols(self) -> set[sp.Symbol]:
        return {h for h in (self.free_memory, self.defaults.memory) if isinstance(h, sp.Symbol)}

    @property
    def _step_symbols(self) -> set[sp.Symbol]:
        """Those of the delays in discrete time, which are whole numbers."""
        delays = self.delays if self.operator.discrete else ()
        return {s for d in delays for s in d.free_symbols}

    @property
    def delays(self) -> tuple[sp.Expr, ...]:
        """Those of a state-space model."""
        return tuple(typical(self.model).given().get("delay", ()))

    @property
    def memory(self) -> int | None:
        if self.free_memory is not None:
            return cast("int", _FreeMemory("`{h}`", h=self.free_memory))
        memory: int | None = self.operator.given().get("memory")
        return memory

    def truncated(self, memory: object) -> Specification:
        """With the operator cut to this many delays, a number or a name; None keeps them all."""
        if memory is None:
            return self
        if not hasattr(self.operator, "memory"):
            raise InputError(f"memory does not apply to the kind '{self.kind}'")
        with isolated():
            h = read_memory(memory, self.reader())
        cut: dict[str, Any] = {"memory" if isinstance(h, int) else "free_memory": h}
        spec = replace(self, operator=replace(self.operator, **cut))
        return spec if isinstance(h, int) else spec.checked()

    def without_idle_memory(self) -> Specification:
        """Without the system's own named memory, if the question has no use for it."""
        if not isinstance(h := self.defaults.memory, sp.Symbol):
            return self
        stated = tuple(c for c in self.stated if c.free_symbols != {h})
        spec = replace(self, defaults=replace(self.defaults, memory=None), stated=stated)
        return self if h in spec.parameters else spec.checked()

    def identity(self) -> tuple[object, ...]:
        return self.kind, self.operator, self.model, self.bound, self.domain.formula

    def record(self) -> dict[str, object] | None:
        """The system as a certificate states it, if it is rational."""
        operator, model = self.operator.record(), self.model.record()
        return None if operator is None or model is None else {"kind": self.kind} | operator | model

    def reader(self) -> Reader:
        """One that knows the parameters by name."""
        reader = Reader({canonical(symbol.name): symbol for symbol in self.domain.parameters})
        for name in reader.symbols:
            reader.names.pop(name, None)
        for name in self.names.declared:
            reader.declare(name)
        return reader

    def extended(
        self, reader: Reader, symbols: frozenset[sp.Symbol] = frozenset()
    ) -> Specification:
        """With what `reader` has noted since."""
        stated, names = (*self.stated, *reader.needs), replace(self.names, mentioned=symbols)
        return replace(self, stated=stated, style=self.style.merged(reader.style), names=names)

    def substituted(self, values: Values) -> Specification:
        member = typical(self.model)
        for symbol in sorted({s for x in values.values() for s in x.free_symbols}, key=str):
            if (
                symbol.name == member.variable
                if isinstance(member, Polynomial | TransferFunction)
                else member.is_nonlinear and is_reserved(symbol)
            ):
                raise InputError(f"{symbol} is a variable of the system, so no value can hold it")
        conditions = [*self.stated, *(relation for s in values for relation in declared(s))]
        stated = tuple(c for c in (restricted(c, values) for c in conditions) if c != sp.true)
        defaults = self.defaults.substituted(values)
        if isinstance(defaults.memory, sp.Expr):
            defaults = replace(defaults, memory=read_memory(defaults.memory, Reader()))
        return replace(
            self,
            stated=stated,
            operator=self.operator.substituted(values),
            model=self.model.substituted(values),
            bound=tuple(symbol for symbol in self.bound if symbol not in values),
            defaults=defaults,
            names=replace(self.names, mentioned=self.names.mentioned.difference(values)),
        )

    @isolated()
    def checked(self) -> Specification:
        """The one way in, whether the system was typed or derived from another."""
        with recorded() as notices:
            spec = replace(self, model=self.model.normalised())._with_time()._with_whole_memory()
        op = spec.operator
        domain = domain_of(
            spec.parameters,
            spec.stated,
            lambda: requirements(op, spec.model),
            op.orders or [scalar(s) for s in sorted(spec.order_symbols, key=str)],
            op.allowed or OrderRange(None),
        )
        return replace(spec, notices=(*spec.notices, *notices), domain=domain)

    def _with_whole_memory(self) -> Specification:
        """A name that is a memory stands for a whole number, wherever else it occurs."""
        if bound := self._memory_symbols.intersection(self.bound):
            raise InputError(
                f"for_all ranges over real numbers, so it cannot take the memory {bound.pop()}; "
                "without it, the verdict says for which memories the property holds"
            )
        if orders := self._memory_symbols & self.order_symbols:
            raise InputError(f"memory: {orders.pop()} is an order; give the memory another name")
        steps = sorted(s.name for s in self._step_symbols.intersection(self.bound))
        if steps and set(self.parameters) != set(self.bound):
            raise InputError(
                f"for_all takes the whole delay {steps[0]} only if it leaves no parameter free; "
                "without it, the verdict says for which delays the property holds"
            )
        if self.operator.discrete:
            note_whole_names(self.delays, self._memory_symbols)
        whole = {
            h: sp.Symbol(h.name, integer=True, nonnegative=True)
            for h in self._memory_symbols | self._step_symbols
            if not (h.is_integer and h.is_nonnegative)
        }
        ranging = tuple(whole.get(symbol, symbol) for symbol in self.bound)
        return replace(self.substituted(whole), bound=ranging) if whole else self

    def _with_time(self) -> Specification:
        """Read t as time. The conditions that hold it are those that keep the entries defined."""
        t = next((s for s in self.parameters if s.name == "t" and s not in self.bound), None)
        if (
            t is None
            or "t" in self.names.declared
            or not isinstance(typical(self.model), StateSpace)
        ):
            return self
        if self.operator.discrete or (t in self.names.mentioned and t not in self.model.symbols):
            why = "the step is called k" if self.operator.discrete else "it is in no matrix"
            notice(
                f"t was read as a constant parameter, since {why}; list it under 'parameters' to "
                "say so"
            )
            return replace(self, names=replace(self.names, declared=self.names.declared | {"t"}))
        member = single(typical(self.model))
        if any(
            t in x.free_symbols for x in (*self.operator.order, *member.f, *member.g, *member.delay)
        ):
            raise InputError(
                "t is time, and only the matrices can depend on it; for a constant, list it under "
                "'parameters'"
            )
        notice("t was read as time; for a constant parameter, list it under 'parameters'")
        stated = tuple(at_all_times(c, t) if t in c.free_symbols else c for c in self.stated)
        return replace(self, model=timed(self.model.substituted({t: TIME})), stated=stated)


Test: TypeAlias = Callable[[Specification, Values], Finding]
"""A question to a system, in which these values have been put for parameters."""
