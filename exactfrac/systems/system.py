"""The base class of every kind: immutable data, and the way from a question to a verdict."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NoReturn, Self

import sympy as sp

from exactfrac import limits
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import Scalar, rationals, scalar
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.presentation import assumed
from exactfrac.criteria.positivity import SignPattern, positivity
from exactfrac.deadline import within
from exactfrac.errors import InputError, UndecidedError, unknown
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import Reader, whole_number
from exactfrac.results.conclusions import Claim, Setting, conclude
from exactfrac.results.findings import Finding, conjunction, incomplete
from exactfrac.results.sentences import Sentence
from exactfrac.results.steps import Step, Target, step
from exactfrac.results.verdicts import Verdict
from exactfrac.solutions.solution import Solution
from exactfrac.systems import specification
from exactfrac.systems.assumptions import OrderRange, domain_of
from exactfrac.systems.specification import Specification

Criterion = Callable[["System", Domain], Finding]

_CLAUSES = {
    "positivity": ("system is positive", "system is not positive"),
    "stability": ("system is stable", "system is not stable"),
    "practical_stability": ("system is practically stable", "system is not practically stable"),
    "positive_and_stable": (
        "system is positive and stable",
        "system is not both positive and stable",
    ),
    "convergence": ("system converges", "system does not converge"),
}
PROPERTIES = tuple(_CLAUSES)


def claim(name: str, memory: int | None = None) -> Claim:
    clauses = _CLAUSES[name]
    if memory is not None:
        clauses = tuple(  # type: ignore[assignment]
            c.replace("and stable", "and practically stable") + " with memory `h = {h}`"
            for c in clauses
        )
    return Claim(name, *(Sentence(clause, h=memory) for clause in clauses))


class System(ABC):
    """An immutable system with exact entries. Build one with `system`, `load` or a kind's class."""

    kind: ClassVar[str]
    methods: ClassVar[tuple[str, ...]]
    """The tests that `stability` takes as its ``method``."""

    _KEYS: ClassVar[tuple[str, ...]]
    _DISCRETE: ClassVar[bool]
    _ORDERS: ClassVar[OrderRange | None] = None
    _EQUATION: ClassVar[str]

    _spec: Specification
    _domain: Domain

    def __init__(
        self, A: object = None, B: object = None, C: object = None, D: object = None, **keys: object
    ) -> None:
        given = specification.normalised_keys(
            {"A": A, "B": B, "C": C, "D": D, **keys}, specification.KEYS
        )
        for key in given:
            if key not in self._KEYS:
                raise InputError(f"the kind '{self.kind}' takes no key '{key}'")
        if self._ORDERS and "order" not in given:
            raise InputError(
                f"the key 'order' is missing; the kind '{self.kind}' needs {self._ORDERS}"
            )
        self._install(specification.read(given, discrete=self._DISCRETE))

    def _install(self, spec: Specification) -> None:
        object.__setattr__(self, "_spec", spec)
        object.__setattr__(
            self, "_domain", domain_of(spec.parameters, spec.stated, self._orders, self._ORDERS)
        )

    @classmethod
    def _from(cls, spec: Specification) -> Self:
        system = cls.__new__(cls)
        system._install(spec)
        return system

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("systems are immutable; build a new one, or use subs()")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("systems are immutable")

    def __reduce__(self) -> tuple[object, ...]:
        return self._from, (self._spec,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self.kind, tuple(map(self._matrix, "ABCD")), tuple(self._orders), self.assumptions

    @cached_property
    def _orders(self) -> list[Scalar]:
        distinct = {order: scalar(order) for order in set(self._spec.orders)}
        return [distinct[order] for order in self._spec.orders]

    def _matrix(self, key: str) -> Matrix:
        """A matrix by its key; B, C and D have no columns or no rows when they were not given."""
        if key in self._spec.matrices:
            return self._spec.matrices[key]
        n, m, p = self.nstates, self.ninputs, self.noutputs
        return (
            Matrix.identity(n)
            if key == "E"
            else Matrix.zeros(*{"B": (n, m), "C": (p, n), "D": (p, m)}[key])
        )

    A = property(lambda self: self._matrix("A").sympy, doc="The state matrix.")
    B = property(lambda self: self._matrix("B").sympy, doc="The input matrix.")
    C = property(lambda self: self._matrix("C").sympy, doc="The output matrix.")
    D = property(lambda self: self._matrix("D").sympy, doc="The feedthrough matrix.")
    E = property(lambda self: self._matrix("E").sympy, doc="The descriptor matrix.")

    @property
    def nstates(self) -> int:
        return self._spec.matrices["A"].nrows

    @property
    def ninputs(self) -> int:
        return self._spec.matrices["B"].ncols if "B" in self._spec.matrices else 0

    @property
    def noutputs(self) -> int:
        return self._spec.matrices["C"].nrows if "C" in self._spec.matrices else 0

    @property
    def order(self) -> sp.Expr | tuple[sp.Expr, ...] | None:
        """The order, a tuple if the states differ in it, or None if the kind has none."""
        orders = self._spec.orders
        return None if not orders else orders[0] if len(set(orders)) == 1 else orders

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return self._domain.parameters

    @cached_property
    def assumptions(self) -> sp.Basic:
        """What is assumed of the parameters, including what keeps the entries defined."""
        return assumed(self._domain, self._order_symbols)

    @property
    def _order_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(s for order in set(self._spec.orders) for s in order.free_symbols)

    def _reader(self) -> Reader:
        return Reader({canonical(symbol.name): symbol for symbol in self.parameters})

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Self:
        """The system with numbers or expressions in place of parameters, which are matched by name."""
        reader = self._reader()
        assignment = reader.assignment(self.parameters, values, named)
        return self._from(self._spec.substituted(assignment, reader))

    def positivity(self, *, timeout: float | None = None) -> Verdict:
        """Do states and outputs stay nonnegative, for every nonnegative start and input?"""
        return self._ask(claim("positivity"), lambda s, domain: s._positivity(domain), timeout)

    def stability(self, *, method: str | None = None, timeout: float | None = None) -> Verdict:
        """Does every characteristic root lie strictly in the stable region?"""
        test = self._method(method, self.methods)
        return self._ask(claim("stability"), lambda s, domain: s._stability(test, domain), timeout)

    def practical_stability(
        self, memory: int, *, method: str | None = None, timeout: float | None = None
    ) -> Verdict:
        """Is the system stable when it is truncated to `memory` delays?"""
        self._not_for_this_kind("practical_stability")

    def positive_and_stable(
        self, memory: int | None = None, *, timeout: float | None = None
    ) -> Verdict:
        """Both at once; with a `memory`, positive and practically stable."""
        h = self._memory(memory)

        def criterion(system: System, domain: Domain) -> Finding:
            positive = system._positivity(domain)
            if positive.is_false:
                return positive
            inner = domain.given(positive.necessary)
            stable = (
                system._stability(None, inner)
                if h is None
                else system._truncated_stability(h, None, inner)
            )
            both = Sentence("{p}, and {s}", p=positive.because, s=stable.because)
            finding = conjunction(
                [positive, stable], both if positive.because and stable.because else None
            )
            return finding.witnessed(
                stable.witness if positive.witness or stable.is_false else None
            )

        return self._ask(claim("positive_and_stable", h), criterion, timeout, h)

    def convergence(self, *, timeout: float | None = None) -> Verdict:
        """Does every free trajectory tend to 0? This differs from stability on the boundary."""
        return self._ask(claim("convergence"), lambda s, domain: s._convergence(domain), timeout)

    def max_memory(self, *, timeout: float | None = None) -> int | float | None:
        """The largest practically stable memory of a positive system: an int, inf, or None."""
        self._not_for_this_kind("max_memory")

    def solve(
        self,
        x0: object,
        u: object = None,
        *,
        derivatives: object = None,
        memory: int | None = None,
        timeout: float | None = None,
    ) -> Solution:
        """The trajectory from `x0` under the input `u`; `timeout` bounds each evaluation."""
        self._not_for_this_kind("solve")

    @abstractmethod
    def _state_pattern(self) -> SignPattern: ...

    @abstractmethod
    def _stability(self, method: str | None, domain: Domain) -> Finding: ...

    def _truncated_stability(self, memory: int, method: str | None, domain: Domain) -> Finding:
        self._not_for_this_kind("memory")

    def _positivity(self, domain: Domain) -> Finding:
        return positivity(
            self._state_pattern(), {k: self._matrix(k) for k in "BCD" if k in self._spec.matrices}
        )

    def _convergence(self, domain: Domain) -> Finding:
        rule = step(
            "The free trajectories of such a system tend to `0` if and only if it is stable"
        )
        return self._stability(None, domain).after(rule)

    def _not_for_this_kind(self, question: str) -> NoReturn:
        raise InputError(f"{question} does not apply to the kind '{self.kind}'")

    def _memory(self, memory: object) -> int | None:
        if memory is not None and "memory" not in self._KEYS:
            self._not_for_this_kind("memory")
        return None if memory is None else whole_number(memory, "memory", limits.MEMORY)

    @staticmethod
    def _method(method: object, choices: tuple[str, ...]) -> str | None:
        if method is None:
            return None
        name = str(method).strip().lower().replace("-", "_").replace(" ", "_")
        if name not in choices:
            raise unknown("method", method, choices)
        return name

    def _record(self, memory: int | None) -> Mapping[str, object] | None:
        """The system as a certificate states it, if it is rational."""
        orders = rationals(self._orders)
        if orders is None or not all(m.is_rational for m in self._spec.matrices.values()):
            return None
        record: dict[str, object] = {"kind": self.kind}
        if orders:
            record["order"] = orders[0] if len(set(orders)) == 1 else orders
        return record | dict(self._spec.matrices) | ({} if memory is None else {"memory": memory})

    def _ask(
        self, claim: Claim, criterion: Criterion, timeout: float | None, memory: int | None = None
    ) -> Verdict:
        setting = Setting(self._domain, self._order_symbols, self._spec.style, self._record(memory))
        try:
            return within(timeout, lambda: conclude(claim, criterion(self, self._domain), setting))
        except UndecidedError as error:
            return conclude(
                claim, incomplete(Sentence("{why}", why=str(error))), replace(setting, record=None)
            )

    def _description(self) -> Step:
        shown = {key: self._matrix(key) for key in self._spec.matrices}
        items = [f"{key} = {{{key}}}" for key in shown]
        order = self.order
        if order is not None and getattr(order, "name", "") != "alpha":
            items.append("α = ({order})" if isinstance(order, tuple) else "α = {order}")
        equation = f"`{self._EQUATION}{' + Bu' + self._time if self.ninputs else ''}`"
        if self.noutputs:
            equation += (
                f", `y{self._time} = Cx{self._time}{' + Du' + self._time if 'D' in shown else ''}`"
            )
        where = "" if self.assumptions == sp.true else ", where {assumed},"
        return step(
            f"Consider the system {equation}{where} with",
            ",  ".join(items),
            order=order,
            assumed=self.assumptions,
            **shown,
        ).styled(self._spec.style)

    @property
    def _time(self) -> str:
        return "(k)" if self._DISCRETE else "(t)"

    def latex(self) -> str:
        """The equation and its matrices, as a fragment for a paper."""
        return self._latex("fragment")

    def _latex(self, target: Target) -> str:
        return replace(
            self._description(), whole=target == "fragment" and self.nstates <= 100
        ).latex(target)

    def _repr_latex_(self) -> str:
        return self._latex("notebook")

    def __str__(self) -> str:
        return str(self._description())

    def __repr__(self) -> str:
        text = self._description().text(" ").removeprefix("Consider the system ")
        return f"<{type(self).__name__}: {text}>"
