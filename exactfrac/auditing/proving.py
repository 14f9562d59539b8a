"""A statement at one size by the route for symbols, with a second opinion from that for numbers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, takewhile

from exactfrac.auditing.instances import Case, Instance, limited
from exactfrac.auditing.logic import Logic
from exactfrac.auditing.points import draws, simplest
from exactfrac.auditing.variables import Values
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import FALSE, Formula, both, negation
from exactfrac.conditions.points import Point
from exactfrac.errors import InputError, UndecidedError
from exactfrac.results.findings import Finding

_SOLVED = 12
"""The solver rarely finishes with more unknowns than this."""
_EXPANDED = 20
"""Up to a 4×4 matrix and a vector, the formulas are mostly short enough to guide a search."""
_SECONDS, _SECONDS_TO_GUESS = 20.0, 4.0
_SECONDS_FOR_ALL = 4.0
"""Most sizes are easy, so they are first tried briefly, all under one limit."""
_STARTS = 600
_CANDIDATES, _OPINIONS = 30, 3
"""Points that are sorted by the formulas, and those of them that are recomputed with numbers."""

Stages = Sequence[float | None]
"""The solver's seconds at each stage of a search, with None for floating point."""
_BRIEF, _FULL, _FLOATS = (0.3,), (0.3, None, 3.0), (None,)

Prediction = tuple[Values, list[bool | None]]
"""A point, and whether the hypotheses and each side hold there; None where that is unknown."""


@dataclass
class Attempt:
    """`proved` has an entry for each direction, and `disputed` is where the routes disagree."""

    proved: list[bool] = field(default_factory=lambda: [False])
    vacuous: bool = False
    example: Values | None = None
    counterexample: Values | None = None
    undefined: Values | None = None
    disputed: Values | None = None
    predictions: list[Prediction] = field(default_factory=list)


def _parts(case: Case) -> list[Finding]:
    return [case.hypotheses, *(side.holds for side in case.sides)]


def _predicted(general: Case, point: Point) -> list[bool | None]:
    found: list[bool | None] = []
    for part in _parts(general):
        if point.proves(part.sufficient):
            found.append(True)
        else:
            found.append(False if point.proves(negation(part.necessary)) else None)
        if not found[0]:
            break  # The sides are valid only under the hypotheses.
    return found


def _predictions(
    instance: Instance, general: Case, domain: Domain, example: Values | None
) -> list[Prediction]:
    """A point of each kind: by how many hypotheses it meets, and by which sides hold."""
    accepted = [example] if example else []
    kinds: dict[tuple[int, bool, bool], Prediction] = {}
    candidates = islice(draws(instance.variables, instance.bounds, accepted), _CANDIDATES)
    for values in (*accepted, *candidates):
        if not (point := Point(values)).proves(domain.formula):
            continue
        hypotheses = general.logic.hypotheses
        met = next((k for k, h in enumerate(hypotheses) if not point.proves(h.necessary)), None)
        if met is not None and met < general.logic.first_by_criteria:
            continue  # No criterion has a say at this point.
        found = _predicted(general, point)
        kind = len(hypotheses) if met is None else met, found[-1] is True, values is example
        kinds[kind] = values, found  # The first draws are the most special, so a later one is kept.
    return [kinds[kind] for kind in sorted(kinds, reverse=True)[:_OPINIONS]]


def _guessed(instance: Instance, formula: Formula, example: Values | None) -> Values | None:
    from exactfrac.auditing.guesses import guessed

    starts = draws(instance.variables, instance.bounds, [example] if example else [])
    return guessed(formula, list(islice(starts, _STARTS)))


def _values(found: Point | bool | None) -> Values | None:
    return found.values if isinstance(found, Point) else None


def _proves(formula: Formula, values: Values) -> bool:
    return Point(values).proves(formula)


def _search(
    instance: Instance, general: Case, domain: Domain, stages: Stages, found: Attempt
) -> None:
    """The directions of an equivalence are far easier apart."""
    for seconds in stages:
        for k, (given, then) in enumerate(general.directions):
            if found.proved[k]:
                continue
            gap = both(domain.formula, given.necessary, negation(then.holds.sufficient))
            wrong = both(domain.formula, given.sufficient, then.fails.sufficient)
            if seconds is None:
                point = None if wrong == FALSE else _guessed(instance, wrong, found.example)
            elif (answer := domain.search(gap, seconds)) is False:
                found.proved[k], point = True, None
            elif gap == wrong:
                point = _values(answer)
            else:
                point = _values(domain.search(wrong, seconds))
                if not point and not found.undefined:
                    undefined = both(given.sufficient, then.undefined)
                    found.undefined = _values(domain.search(undefined, seconds))
            if point:
                found.counterexample = simplest(point, partial(_proves, wrong))
                return


def _symbolic(instance: Instance, stages: Stages) -> Attempt:
    language, free = instance.language.bound(instance.variables.at()), instance.variables.symbols
    assumed = instance.assumed
    general = instance.evaluated(Logic(language, free, assumed), {})
    general.require_declared(free)
    domain, found = Domain(free, assumed), Attempt([False for _ in general.directions])
    met = domain.search(general.hypotheses.necessary, 2.0 if len(free) <= _SOLVED else 0.0)
    found.example, found.vacuous = _values(met), met is False
    if found.vacuous:
        found.proved = [True]
    else:
        _search(instance, general, domain, stages, found)
    if any(found.proved) and not found.counterexample and general.logic.uses_criteria:
        found.predictions = _predictions(instance, general, domain, found.example)
    return found


def _contradicts(case: Case, predicted: Sequence[bool | None]) -> bool:
    return any(
        part.is_false if holds else part.is_true
        for part, holds in zip(_parts(case), predicted, strict=False)
        if holds is not None
    )


def _easy(instances: Sequence[Instance]) -> list[Attempt]:
    """The leading sizes that a brief search proves, or the first that it refutes."""
    settled = []
    for instance in instances:
        found = _symbolic(instance, _BRIEF)
        if found.counterexample or all(found.proved):
            settled.append(found)
        if not all(found.proved):
            break
    return settled


def _alone(instance: Instance, thorough: bool) -> Attempt:
    count = len(instance.variables.symbols)
    if 0 < count <= _SOLVED:
        with suppress(UndecidedError):
            return limited(_SECONDS, partial(_symbolic, instance, _FULL))
    elif thorough and 0 < count <= _EXPANDED:
        # The formulas may just be too large. Sampling reports any other cause of an error.
        with suppress(UndecidedError, InputError):
            return limited(_SECONDS_TO_GUESS, partial(_symbolic, instance, _FLOATS))
    return Attempt()


def attempts(instances: Sequence[Instance], thorough: bool) -> Iterator[Attempt]:
    """What formulas show for each size. The route for numbers has confirmed every point."""
    small = list(takewhile(lambda each: 0 < len(each.variables.symbols) <= _SOLVED, instances))
    easy: list[Attempt] = []
    if small:
        import exactfrac.conditions.solver  # noqa: F401  Loaded before the fork, and so only once.
    if len(small) > 1:
        with suppress(UndecidedError, InputError):  # Each size then gets its own turn.
            easy = limited(_SECONDS_FOR_ALL, partial(_easy, small))
    for k, instance in enumerate(instances):
        yield _rechecked(instance, easy[k] if k < len(easy) else _alone(instance, thorough))


def _rechecked(instance: Instance, found: Attempt) -> Attempt:
    for point, predicted in found.predictions:
        if (case := instance.tried(point)) and _contradicts(case, predicted):
            return Attempt(disputed=point)
    if found.counterexample:
        case = instance.tried(found.counterexample)
        if case and case.agrees:
            return Attempt(disputed=case.point)
        if not (case and case.refutes):
            found.counterexample = None
    if found.undefined and not ((case := instance.tried(found.undefined)) and case.is_undefined):
        found.undefined = None
    return found
