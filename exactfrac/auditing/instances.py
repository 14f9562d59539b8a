"""A statement at one size, and its evaluation at a point by the route for numbers."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import sympy as sp

from exactfrac.auditing.choices import picks
from exactfrac.auditing.language import Language
from exactfrac.auditing.library import table
from exactfrac.auditing.logic import Logic
from exactfrac.auditing.truth import Truth, every
from exactfrac.auditing.variables import Values, Variables
from exactfrac.conditions import formulas
from exactfrac.conditions.points import Point
from exactfrac.deadline import within
from exactfrac.errors import InputError, UndecidedError, located
from exactfrac.notation.syntax import parse
from exactfrac.results.findings import Finding, exactly
from exactfrac.systems.given import specification
from exactfrac.workers import in_worker

T = TypeVar("T")


def limited(seconds: float, work: Callable[[], T]) -> T:
    """Work under a time limit. Only a new process inherits choices other than the usual ones."""
    return (within if picks() else in_worker)(seconds, work)


def listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class Case:
    """The parts of a statement at `point`, or as formulas in its variables.

    `sides` has the conclusion, or the two sides of an equivalence, and is empty if a hypothesis is
    not met.
    """

    point: Values
    hypotheses: Finding
    sides: Sequence[Truth]
    logic: Logic

    @cached_property
    def directions(self) -> list[tuple[Finding, Truth]]:
        """What is assumed and what should follow. An equivalence is two implications."""
        if len(self.sides) != 2:
            return [(self.hypotheses, side) for side in self.sides]
        first, second = self.sides
        return [
            (every([self.hypotheses, first.holds]), second),
            (every([self.hypotheses, second.holds]), first),
        ]

    @property
    def refutes(self) -> bool:
        return any(given.is_true and then.fails.is_true for given, then in self.directions)

    @property
    def is_undefined(self) -> bool:
        """Whether something that should follow has no meaning here."""
        return any(
            given.is_true and exactly(then.undefined).is_true for given, then in self.directions
        )

    @property
    def agrees(self) -> bool:
        """Whether the statement is shown to be true here."""
        return all(given.is_false or then.holds.is_true for given, then in self.directions)

    def require_declared(self, free: Sequence[sp.Symbol]) -> None:
        findings = [self.hypotheses, *(f for s in self.sides for f in (s.holds, s.fails))]
        parts = (part for finding in findings for part in (finding.sufficient, finding.necessary))
        if strangers := {s for part in parts for s in formulas.symbols(part)} - set(free):
            raise InputError(
                f"{min(map(str, strangers))} is not among the variables; declare it, or use "
                "everywhere()"
            )


@dataclass(frozen=True)
class Instance:
    claim: Mapping[str, Any]
    language: Language
    variables: Variables

    @staticmethod
    def at_size(
        claim: Mapping[str, Any], language: Language, sizes: Mapping[str, sp.Integer]
    ) -> "Instance":
        shapes = table(claim.get("variables", {}), "variables")
        return Instance(claim, language, Variables.declared(shapes, sizes, language))

    def __reduce__(self) -> tuple[object, ...]:
        return Instance.at_size, (self.claim, self.language, self.variables.sizes)

    @cached_property
    def bounds(self) -> list[sp.Rational]:
        """The numbers written in the conditions, where a claimed edge is likely to be."""
        found = set()
        for key in ("given", "then", "iff"):
            for text in listed(self.claim.get(key, [])):
                with suppress(InputError):  # It is reported when the condition is evaluated.
                    nodes = parse(str(text), Logic(self.language).functions).walk()
                    reader = self.language.bound({})
                    found |= {reader.value(node) for node in nodes if node.kind == "number"}
        return sorted(x for x in found if isinstance(x, sp.Rational) and x)

    @cached_property
    def assumed(self) -> formulas.Formula:
        """The assumptions of the claim's system, in the variables."""
        general = self.language.bound(self.variables.at())
        if not (general.parameters and general.system):
            return formulas.TRUE
        return specification(general.system).domain.formula

    def evaluated(self, logic: Logic, point: Values) -> Case:
        with located("given"):
            hypotheses = logic.assume(listed(self.claim.get("given", [])))
        sides = []
        for key in ("then", "iff"):
            if key in self.claim and not hypotheses.is_false:
                with located(key):
                    sides.append(logic.truth(listed(self.claim[key])))
        return Case(point, hypotheses, sides, logic)

    def _generic(self) -> Language:
        """With distinct values for all entries, so that nothing is symmetric by chance."""
        point = {s: sp.Rational(1, k * k + 2) for k, s in enumerate(self.variables.symbols)}
        return self.language.bound(self.variables.at(point))

    def case(self, point: Values) -> Case:
        logic = Logic(self.language.bound(self.variables.at(point)), generic=self._generic)
        if self.language.parameters:
            _ = logic.language.system  # It raises outside the system's stated assumptions.
            if not Point(point).proves(self.assumed):
                raise InputError("the order is not below 1; state its range under 'given'")
        return self.evaluated(logic, point)

    def tried(self, point: Values) -> Case | None:
        """None where a system cannot be built, or is outside the default range of its order."""
        with suppress(InputError, UndecidedError):
            return self.case(point)
        return None

    def refutes(self, point: Values) -> bool:
        return (case := self.tried(point)) is not None and case.refutes
