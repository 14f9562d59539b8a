"""General statements: proved for a size, refuted by a rechecked counterexample, or only tested."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import Any

import sympy as sp

from exactfrac.auditing.instances import Case, Instance, listed
from exactfrac.auditing.language import Language
from exactfrac.auditing.library import table
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.proving import Attempt, attempts
from exactfrac.auditing.records import Counterexample, Echo
from exactfrac.auditing.sampling import THOROUGH, Sample
from exactfrac.auditing.variables import Values
from exactfrac.errors import InputError, located, unknown
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import whole_number
from exactfrac.results.sentences import Sentence, counted
from exactfrac.results.steps import Step, step

KEYS = ("variables", "sizes", "given", "iff", "counterexample", "cases")

_CASES = 50
"""A search with this many takes about a second for a 4×4 matrix."""
_DIRECTIONS = ("the first side implies the second", "the second side implies the first")

Size = Mapping[str, sp.Integer]


def _sizes(written: object) -> list[dict[str, sp.Integer]]:
    lists = written if isinstance(written, dict) else {"n": written}
    choices = {
        canonical(name): sorted({whole_number(x, f"sizes: {name}", 1000) for x in listed(values)})
        for name, values in lists.items()
    }
    if not 0 < prod(map(len, choices.values())) <= 1000:
        raise InputError("sizes: between 1 and 1,000 combinations are needed")
    return [
        dict(zip(choices, map(sp.Integer, values), strict=True))
        for values in product(*choices.values())
    ]


def first_instance(claim: Mapping[str, Any], language: Language) -> Instance:
    return Instance.at_size(claim, language, _sizes(claim["sizes"])[0] if "sizes" in claim else {})


def _scope(sizes: Sequence[Mapping[str, sp.Integer]]) -> str:
    """The sizes in words, such as 'n ≤ 2 and h = 1, 3'."""
    axes = {name: sorted({int(size[name]) for size in sizes}) for name in sizes[0]}
    if prod(map(len, axes.values())) != len(sizes):
        return "; ".join(_scope([size]) for size in sizes)
    return " and ".join(
        f"{name} ≤ {v[-1]}"
        if len(v) > 1 and v == list(range(1, v[-1] + 1))
        else f"{v[0]} ≤ {name} ≤ {v[-1]}"
        if len(v) > 2 and v[-1] - v[0] == len(v) - 1
        else f"{name} = {', '.join(map(str, v))}"
        for name, v in axes.items()
    )


def _supplied(
    claim: Mapping[str, Any], language: Language, names: Sequence[str]
) -> tuple[Instance, Case]:
    given = {
        canonical(name): value
        for name, value in table(claim["counterexample"], "counterexample").items()
    }
    with located("counterexample"):
        for name in (name for name in names if name not in given):
            raise InputError(f"no value is given for {name}; add one")
        sizes = {name: sp.Integer(whole_number(given[name], name, 1000)) for name in names}
        statement = Instance.at_size(claim, language, sizes)
        for name in given.keys() - statement.variables.at().keys():
            raise unknown("variable", name, statement.variables.at())
        return statement, statement.case(statement.variables.point(given, language.bound(sizes)))


def _remarks(case: Case) -> tuple[Step, ...]:
    return tuple({remark.text(): remark for remark in case.logic.remarks}.values())


def _at_point(
    outcome: Outcome, statement: Instance, case: Case, before: Sequence[Step], lead: str, bare: str
) -> Judgement:
    """A judgement that rests on one point. `bare` is said if there are no values to show."""
    values = statement.variables.at(case.point)
    row = Sentence(
        ",  ".join(f"{{x{k}}}" for k in range(len(values))),
        **{
            f"x{k}": Sentence("{name} = {value}", name=sp.Symbol(name), value=value)
            for k, (name, value) in enumerate(values.items())
        },
    )
    computed = {name: getattr(value, "sympy", value) for name, value in values.items()}
    grounds, verdicts = _remarks(case), tuple(case.logic.verdicts)
    if not values:
        summary = (*before, step("{bare}", bare=bare), *grounds)
        return Judgement(outcome, computed, summary, (), verdicts)
    shown = step("{lead}:", "{row}", lead=lead, row=row)
    return Judgement(outcome, computed, (*before, shown), grounds, verdicts)


def _refuted(statement: Instance, case: Case, origin: str, before: Sequence[Step]) -> Judgement:
    if len(case.sides) == 1:
        how = "the conclusion fails"
    elif case.sides[0].holds.is_true:
        how = "the first side holds and the second does not"
    else:
        how = "the second side holds and the first does not"
    if "given" in statement.claim:
        how = f"the hypotheses hold, but {how}"
    lead = f"In this counterexample, {origin}, {how}"
    found = _at_point(Outcome.REFUTED, statement, case, before, lead, f"Here {how}")
    failing = "iff" if len(case.sides) == 2 and case.sides[0].holds.is_true else "then"
    values = statement.variables.at(case.point)
    return replace(found, refutation=Counterexample(values, case.logic.readings, failing))


def _undefined(statement: Instance, point: Values, before: Sequence[Step]) -> Judgement:
    what = "one side holds and the other" if "iff" in statement.claim else "the conclusion"
    lead = (
        f"No counterexample was found, but {what} is undefined, so neither true nor false, at "
        "this point; a hypothesis under 'given' can exclude it"
    )
    bare = f"Here {what} is undefined, so neither true nor false"
    return _at_point(Outcome.UNDECIDED, statement, statement.case(point), before, lead, bare)


def _disputed(statement: Instance, point: Values, before: Sequence[Step]) -> Judgement:
    lead = (
        "The routes for symbols and for numbers disagree, which is a fault in exactfrac; please "
        "report it with this point"
    )
    return _at_point(Outcome.UNDECIDED, statement, statement.case(point), before, lead, lead)


def _formal(claim: Mapping[str, Any]) -> Iterator[Step]:
    for key, lead in (
        ("given", "Hypotheses"),
        ("then", "First side" if "iff" in claim else "Conclusion"),
        ("iff", "Second side"),
    ):
        if key in claim:
            yield step(
                "{lead}: {text}", lead=lead, text=Echo("; ".join(map(str, listed(claim[key]))))
            )


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    found = _judge(claim, language)
    system = language.system if language.parameters else None
    if system and system.assumptions != sp.true and found.outcome != Outcome.REFUTED:
        assumed = step("The system assumes", "{c}", c=system.assumptions)
        found = replace(found, summary=(*found.summary, assumed))
    return replace(found, working=(*_formal(claim), *found.working))


@dataclass
class _Evidence:
    """What is known so far, by size. `halves` has the sizes where only one direction is proved."""

    proved: list[Size] = field(default_factory=list)
    sampled: list[Size] = field(default_factory=list)
    open: list[Size] = field(default_factory=list)
    halves: dict[str, list[Size]] = field(default_factory=dict)
    cases: int = 0
    vacuous: int = 0
    undefined: tuple[Instance, Values] | None = None
    last: Case | None = None
    """The evaluation of a statement without variables, whose working is shown."""


def _without_variables(statement: Instance, evidence: _Evidence) -> Values | None:
    case, size = statement.case({}), statement.variables.sizes
    case.require_declared(())
    if case.refutes:
        return case.point
    if case.hypotheses.is_false:
        evidence.vacuous += 1
    else:
        evidence.last = case
    if case.is_undefined:
        evidence.undefined = evidence.undefined or (statement, {})
    (evidence.proved if case.agrees else evidence.open).append(size)
    return None


def _examined(
    statement: Instance, found: Attempt, wanted: int, evidence: _Evidence, notes: Sequence[Step]
) -> Judgement | None:
    """The judgement if this size settles the matter. Otherwise it adds to the evidence."""
    origin, size = "found by search and rechecked with numbers", statement.variables.sizes
    if not statement.variables.symbols:
        point = _without_variables(statement, evidence)
        return None if point is None else _refuted(statement, statement.case(point), origin, notes)
    if found.disputed:
        return _disputed(statement, found.disputed, notes)
    if found.counterexample:
        return _refuted(statement, statement.case(found.counterexample), origin, notes)
    if all(found.proved):
        evidence.proved.append(size)
        evidence.vacuous += found.vacuous
        return None
    sample = Sample(statement, wanted, found.example)
    if sample.counterexample:
        return _refuted(statement, statement.case(sample.counterexample), origin, notes)
    if point := found.undefined or sample.undefined:
        evidence.undefined = evidence.undefined or (statement, point)
    if any(found.proved):
        evidence.halves.setdefault(_DIRECTIONS[found.proved.index(True)], []).append(size)
    (evidence.sampled if sample.cases else evidence.open).append(size)
    evidence.cases += len(sample.cases)
    return None


def _for(sizes: Sequence[Size]) -> str:
    return f" for {_scope(sizes)}" if sizes[0] else ""


def _unrefuted(evidence: _Evidence, has_sizes: bool) -> Judgement:
    if evidence.proved and not has_sizes:
        ground = "" if evidence.last else ", for all values of its variables"
        return Judgement(Outcome.CONFIRMED, True, (step(f"The statement is proved{ground}"),))
    sentences, scopes = [], []
    if evidence.proved:
        scopes.append(f"proved{_for(evidence.proved)}")
        sentences += [f"The statement is {scopes[0]}", "It is not proved for any other size"]
    else:
        sentences.append("The statement is not proved")
    if evidence.sampled:
        where = _for(evidence.sampled)
        scopes.append(f"only sampled{where}" if scopes else f"not proved, only sampled{where}")
        sentences.append(
            f"It was only sampled{where}: a search with {counted(evidence.cases, 'case')} found no "
            "counterexample, and it may still be false"
        )
    if evidence.open:
        where = _for(evidence.open)
        sentences.append(f"Neither a proof nor a counterexample was found{where}")
    for direction, sizes in evidence.halves.items():
        sentences.append(f"One direction is proved{_for(sizes)}: {direction}")
    summary = (step("{text}", text=". ".join(sentences)),)
    if not scopes:
        return Judgement(Outcome.UNDECIDED, None, summary)
    computed = {"proved": evidence.proved, "cases": evidence.cases}
    return Judgement(Outcome.TESTED, computed, summary, scope="; ".join(scopes))


def _judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    if not all(listed(claim[key]) for key in ("then", "iff") if key in claim):
        raise InputError("a conclusion needs at least one condition, such as then = 'A >= 0'")
    sizes = _sizes(claim["sizes"]) if "sizes" in claim else [{}]
    wanted, notes = whole_number(claim.get("cases", _CASES), "cases", 10**5, least=1), []
    if "counterexample" in claim:
        statement, case = _supplied(claim, language, list(sizes[0]))
        if case.refutes:
            return _refuted(statement, case, "from the file and checked exactly", [])
        if case.hypotheses.is_false:
            why = "a hypothesis fails"
        elif case.agrees:
            why = "the statement holds"
        else:
            why = f"the statement is {'undefined' if case.is_undefined else 'not decided'}"
        notes.append(step("The file's counterexample is rejected, since {why} there", why=why))
    evidence = _Evidence()
    instances, refusal = [], None
    for size in sizes:
        try:
            instances.append(Instance.at_size(claim, language, size))
        except InputError as error:
            refusal = error  # An earlier size may still refute the statement.
            break
    for statement, tried in zip(instances, attempts(instances, wanted >= THOROUGH), strict=True):
        if found := _examined(statement, tried, wanted, evidence, notes):
            return found
    if refusal:
        raise refusal
    if evidence.vacuous == len(sizes):
        raise InputError("given: the hypotheses can never hold; look for two that contradict")
    if evidence.undefined:
        return _undefined(*evidence.undefined, notes)
    found = _unrefuted(evidence, "sizes" in claim)
    if last := evidence.last:
        found = replace(found, working=_remarks(last), verdicts=tuple(last.logic.verdicts))
    return replace(found, summary=(*notes, *found.summary))
