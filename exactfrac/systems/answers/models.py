"""Verdicts on a model: stability at an equilibrium, convergence to one, and invariant regions."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from exactfrac.algebra.numbers.expressions import substitute
from exactfrac.algebra.numbers.named_roots import PositiveRoot, RealRoot
from exactfrac.algebra.numbers.scalars import horner, product, scalar
from exactfrac.algebra.numbers.tidying import length
from exactfrac.algebra.vector_fields import is_reserved
from exactfrac.conditions.formulas import (
    FALSE,
    RELATIONS,
    TRUE,
    All,
    Atom,
    Formula,
    all_of,
    any_of,
    both,
    compare,
    from_boolean,
    positive,
    substituted,
)
from exactfrac.conditions.simplification import simplified
from exactfrac.criteria.nonlinear.generations import Generations
from exactfrac.deadline import within
from exactfrac.errors import InputError, UndecidedError, located
from exactfrac.isolation import isolated
from exactfrac.notation.names import canonical
from exactfrac.results.conclusions import Claim
from exactfrac.results.findings import Finding, incomplete
from exactfrac.results.renaming import renamed
from exactfrac.results.second_opinion import Values
from exactfrac.results.sentences import Sentence
from exactfrac.results.steps import Step, step
from exactfrac.results.verdicts import Verdict
from exactfrac.systems.answers import properties
from exactfrac.systems.answers.epidemics import by_threshold, threshold
from exactfrac.systems.answers.equilibria import at_equilibrium, linearised_at
from exactfrac.systems.answers.states import (
    check_new_names,
    free_dynamics,
    state_reader,
    state_symbols,
    with_names,
)
from exactfrac.systems.asking import answer
from exactfrac.systems.models.composite import single
from exactfrac.systems.specification import Specification

_LONGEST_POINT = 24
"""Symbols and numerals up to which a point is written out in a verdict's own sentence."""


def _claim(name: str, template: str, holds: str, fails: str, /, **values: object) -> Claim:
    return Claim(
        name, *(Sentence(template.replace("…", verb), **values) for verb in (holds, fails))
    )


def _place(point: Sequence[sp.Expr] | None) -> Sentence:
    if point is None or sum(map(length, point)) > _LONGEST_POINT:
        return Sentence("the equilibrium")
    return Sentence("`({x})`", x=list(point))


def _no_inputs(spec: Specification) -> list[Step]:
    return [step("The inputs are taken to be `0`")] if spec.model.sizes[1] else []


def _bounded(
    spec: Specification, claim: Claim, timeout: float | None, work: Callable[[], Verdict]
) -> Verdict:
    """Finding the point's condition takes time too, so the limit is on the whole work."""
    try:
        return within(timeout, work)
    except UndecidedError as error:
        gap = incomplete(Sentence("{why}", why=str(error)))
        return answer(spec, claim, lambda there, values: gap, None, None)


def _named(finding: Finding, found: Generations | None) -> Finding:
    if found is None:
        return finding
    names = {"R0": found.number, **finding.named("names")}
    return replace(finding, extras={**finding.extras, "names": names})


def _with_roots(finding: Finding, spec: Specification, point: Sequence[sp.Expr]) -> Finding:
    """Simplified by the equations of the point's named roots, which the solver cannot see."""
    roots = {root for e in point for root in e.atoms(RealRoot)}
    if not roots:
        return finding
    solved = (compare(horner([*map(scalar, r.args[1:])], scalar(r)), "==") for r in roots)
    signs = positive(*(scalar(r) for r in roots if isinstance(r, PositiveRoot)))
    domain = spec.domain.given(both(all_of(solved), signs))
    enough = simplified(finding.sufficient, domain)
    needed = enough if finding.is_exact else simplified(finding.necessary, domain)
    closed = not finding.is_exact and (enough == TRUE or needed == FALSE)
    because = None if closed else finding.because
    return replace(finding, sufficient=enough, necessary=needed, because=because)


def _in_orders(formula: Formula, spec: Specification) -> Formula:
    """With 1 − α for cos(απ/2), which has the same sign while 0 < α < 3."""
    if not isinstance(formula, Atom):
        parts = (_in_orders(part, spec) for part in formula.parts)
        return all_of(parts) if isinstance(formula, All) else any_of(parts)
    plain = {
        scalar(sp.cos(sp.pi * order / 2)): 1 - scalar(order)
        for order in set(spec.operator.order)
        if order.free_symbols and spec.domain.implies(positive(3 - scalar(order)))
    }
    if plain.keys().isdisjoint(formula.factors):
        return formula
    relation = next(name for name, signs in RELATIONS.items() if signs == formula.signs)
    return compare(product(plain.get(f, f) for f in formula.factors), relation)


def stability_at(
    spec: Specification,
    at: object,
    method: str | None,
    timeout: float | None,
    name: sp.Symbol | None = None,
) -> Verdict:
    """Of the linearisation only: on the boundary of stability that says nothing of the model.

    The working calls the point by `name`, if it has one.
    """

    def claim(point: Sequence[sp.Expr] | None) -> Claim:
        return _claim("stability", "linearisation at {p} … stable", "is", "is not", p=_place(point))

    def work() -> Verdict:
        linear, point, J = linearised_at(spec, at)
        where = Sentence("the equilibrium `({x})`", x=point) if name is None else name
        opening = [step("At {p}, take for `A` the Jacobian", "{J}", p=where, J=J)]
        if single(linear.model).f:
            opening = [step("At {p} the Jacobian is", "{J}", p=where, J=J)]
        opening += [
            step("The Jacobian in the states that are delayed by {d} is", "Ad = {m}", d=d, m=m)
            for m, d in zip(single(linear.model).Ad, linear.delays, strict=True)
        ]
        if spec.operator.discrete and set(spec.operator.orders) - {1} and any(point):
            opening.append(
                step(
                    "A constant is no solution under a fractional difference; the point is a zero "
                    "of the right-hand side, and so a possible limit"
                )
            )

        def test(there: Specification, values: Values) -> Finding:
            if values:
                return properties.stability(there.operator, there.model, there.domain)
            found = threshold(spec)
            finding = by_threshold(spec, found, there, point) if found and not method else None
            if finding is None:
                finding = properties.stability(there.operator, there.model, there.domain, method)
            enough, needed = (_in_orders(f, there) for f in (finding.sufficient, finding.necessary))
            finding = replace(finding, sufficient=enough, necessary=needed)
            return _named(_with_roots(finding, there, point), found).witnessed(None).after(*opening)

        return answer(linear, claim(point), test, None, None)

    return _bounded(spec, claim(None), timeout, work)


def convergence_to(spec: Specification, to: object, timeout: float | None) -> Verdict:
    def claim(point: Sequence[sp.Expr] | None) -> Claim:
        template = "system … to {p} from every start in the open orthant"
        return _claim("convergence", template, "converges", "does not converge", p=_place(point))

    def work() -> Verdict:
        placed, point = at_equilibrium(spec, to, "to")
        if loose := sorted(
            s.name for e in point for s in e.free_symbols if s not in spec.parameters
        ):
            raise InputError(f"to: {loose[0]} is not a parameter of the system; give one point")

        def test(there: Specification, values: Values) -> Finding:
            limit = [substitute(e, values) for e in point]
            finding = free_dynamics(there, "convergence").convergence_to(limit, there.domain)
            if values:
                return finding
            return _named(with_names(finding, spec), threshold(spec)).after(*_no_inputs(spec))

        return answer(placed.checked(), claim(point), test, None, None)

    return _bounded(spec, claim(None), timeout, work)


def invariant(spec: Specification, condition: object, timeout: float | None) -> Verdict:
    with isolated():
        x, reader = free_dynamics(spec, "invariant").x, state_reader(spec, internal=True)
        with located("condition"):
            parts = reader.conditions(condition)
            used = frozenset(s for part in parts for s in part.free_symbols)
            known = {canonical(s.name) for s in (*state_symbols(spec).values(), *spec.parameters)}
            names = ", ".join(map(str, state_symbols(spec).values()))
            if stray := sorted(
                n for n in reader.symbols.keys() - known if is_reserved(sp.Symbol(n))
            ):
                raise InputError(f"{stray[0]} is not a state; the states are {names}")
            check_new_names(spec, {canonical(s.name) for s in used.difference(x)} - known)
            times = {"t", "k"} if spec.operator.discrete else {"t"}
            if moving := sorted(times & {s.name for s in used} - known - spec.names.declared):
                raise InputError(
                    f"{moving[0]} is the time, and the region must be fixed; for a constant, list "
                    "it under 'parameters'"
                )
            if parts != [sp.true] and used.isdisjoint(x):
                raise InputError(f"it names no state; the states are {names}")
        reader.needs = {need: None for need in reader.needs if need.free_symbols.isdisjoint(x)}
        wider = spec.extended(reader, used.difference(x)).checked()
        region, shown = (
            all_of(map(from_boolean, parts)),
            renamed(sp.And(*parts), state_symbols(spec)),
        )
    template = (
        "orthant … invariant" if shown == sp.true else "part of the orthant with {c} … invariant"
    )

    def test(there: Specification, values: Values) -> Finding:
        dynamics = free_dynamics(there, "invariant")
        finding = dynamics.invariance(substituted(region, values), there.domain)
        return with_names(finding, spec).after(*_no_inputs(spec))

    return answer(
        wider, _claim("invariant", template, "is", "is not", c=shown), test, timeout, None
    )
