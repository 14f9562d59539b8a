"""General statements: proved for a size, refuted by a rechecked counterexample, or only tested."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product
from math import prod
from typing import Any

import sympy as sp

from exactfrac.auditing.language import Language
from exactfrac.auditing.library import table
from exactfrac.auditing.logic import UNKNOWN, Logic, equivalent
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.variables import SMALL, Values, Variables
from exactfrac.conditions import formulas
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import TRUE, both, negation
from exactfrac.conditions.points import Point
from exactfrac.deadline import checkpoint, within
from exactfrac.errors import InputError, UndecidedError, located, unknown
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import whole_number
from exactfrac.results.findings import Finding
from exactfrac.results.sentences import Sentence, counted
from exactfrac.results.steps import Step, step

KEYS = ("variables", "sizes", "given", "iff", "counterexample", "cases")

_SYMBOLS = 12
"""A size with more unknowns than this is only sampled."""
_SECONDS = 20.0
_DRAWS = 60
"""Points drawn for each case that is wanted."""


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _require_declared(findings: Sequence[Finding], free: Sequence[sp.Symbol]) -> None:
    parts = (part for finding in findings for part in (finding.sufficient, finding.necessary))
    if strangers := {s for part in parts for s in formulas.symbols(part)} - set(free):
        raise InputError(
            f"{min(map(str, strangers))} is not among the variables; declare it, or use "
            "everywhere()"
        )


@dataclass(frozen=True)
class _Case:
    """The statement at one point, by the numeric route."""

    point: Values
    hypotheses: Finding
    conclusion: Finding
    sides: Sequence[Finding]
    logic: Logic

    @property
    def refutes(self) -> bool:
        return self.hypotheses.is_true and self.conclusion.is_false


@dataclass(frozen=True)
class _Statement:
    """The statement at one size."""

    claim: Mapping[str, Any]
    language: Language
    variables: Variables

    def _evaluate(self, logic: Logic) -> tuple[Finding, Finding, list[Finding]]:
        with located("given"):
            hypotheses = logic.assume(_listed(self.claim.get("given", [])))
        sides = []
        for key in ("then", "iff") if not hypotheses.is_false else ():
            with located(key):
                sides += [logic.holds(_listed(self.claim[key]))] if key in self.claim else []
        return (
            hypotheses,
            equivalent(*sides) if len(sides) == 2 else sides[0] if sides else UNKNOWN,
            sides,
        )

    def case(self, point: Values) -> _Case:
        logic = Logic(self.language.bound(self.variables.at(point)))
        if self.language.parameters:
            _ = logic.language.system  # It raises outside the system's assumptions.
        return _Case(point, *self._evaluate(logic), logic)

    def _tried(self, point: Values) -> _Case | None:
        """None where an expression or a system is undefined."""
        with suppress(InputError):
            return self.case(point)
        return None

    def _refutes(self, point: Values) -> bool:
        return (case := self._tried(point)) is not None and case.refutes

    def _solve(self) -> Values | bool | None:
        """True for a proof, False if the hypotheses contradict each other, or a counterexample."""
        language, free = self.language.bound(self.variables.at()), self.variables.symbols
        assumed = (
            language.system._outer.formula if language.parameters and language.system else TRUE
        )
        hypotheses, conclusion, _ = self._evaluate(Logic(language, free, assumed))
        _require_declared([hypotheses, conclusion], free)
        domain = Domain(free, assumed)
        if domain.search(hypotheses.necessary, 2.0) is False:
            return False
        gap, certain = (
            both(hypotheses.necessary, negation(conclusion.sufficient)),
            both(hypotheses.sufficient, negation(conclusion.necessary)),
        )
        if (found := domain.search(gap, 3.0)) is False:
            return True
        found = found if gap == certain else domain.search(certain, 3.0)
        if not isinstance(found, Point):
            return None
        return _simplest(found.values, lambda p: Point(p).proves(both(domain.formula, certain)))

    def decide(self) -> _Case | bool | None:
        """As `_solve`, with the counterexample rechecked."""
        if not self.variables.symbols:
            case = self.case({})
            _require_declared([case.hypotheses, case.conclusion], ())
            return False if case.hypotheses.is_false else case
        if len(self.variables.symbols) <= _SYMBOLS:
            with suppress(UndecidedError):
                import z3  # noqa: F401  Loaded before the fork, and so only once.

                found = within(_SECONDS, self._solve)
                if not isinstance(found, dict):
                    return found
                if (checked := self._tried(found)) and checked.refutes:
                    return checked
        return None

    def sample(self, wanted: int) -> _Case | int:
        """A counterexample, or the number of distinct cases in which both sides
        were proved true.
        """
        held: list[tuple[sp.Expr, ...]] = []
        errors = []
        for point in islice(self.variables.draws(held), _DRAWS * wanted):
            checkpoint()
            try:
                case = self.case(point)
            except InputError as error:
                errors.append(error)
                continue
            if case.refutes:
                return self.case(_simplest(point, self._refutes))
            if (
                case.hypotheses.is_true
                and case.conclusion.is_true
                and tuple(point.values()) not in held
            ):
                held.append(tuple(point.values()))
            if len(held) == wanted:
                break
        if errors and not held:
            raise errors[-1]
        return len(held)


def _simplest(values: Values, serves: Callable[[Values], bool]) -> Values:
    """The point with each value in turn replaced by the simplest that still serves."""
    for symbol in [*values] * 2:
        present = values[symbol]
        nearby = [sp.Rational(round(present * q), q) for q in (1, 2, 10, 100)]
        for value in (*SMALL, *nearby, present):
            if value == present or serves({**values, symbol: value}):
                values[symbol] = value
                break
    return values


def _sizes(written: object) -> list[dict[str, sp.Integer]]:
    lists = written if isinstance(written, dict) else {"n": written}
    choices = {
        canonical(name): sorted({whole_number(x, f"sizes: {name}", 1000) for x in _listed(values)})
        for name, values in lists.items()
    }
    if not 0 < prod(map(len, choices.values())) <= 1000:
        raise InputError("sizes: between 1 and 1,000 combinations are needed")
    return [
        dict(zip(choices, map(sp.Integer, values), strict=True))
        for values in product(*choices.values())
    ]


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
) -> tuple[_Statement, _Case]:
    given = {
        canonical(name): value
        for name, value in table(claim["counterexample"], "counterexample").items()
    }
    with located("counterexample"):
        for name in (name for name in names if name not in given):
            raise InputError(f"no value is given for {name}")
        sizes = {name: sp.Integer(whole_number(given[name], name, 1000)) for name in names}
        statement = _at_size(claim, language, sizes)
        for name in given.keys() - statement.variables.at().keys():
            raise unknown("variable", name, statement.variables.at())
        return statement, statement.case(statement.variables.point(given, language.bound(sizes)))


def _at_size(
    claim: Mapping[str, Any], language: Language, sizes: Mapping[str, sp.Integer]
) -> _Statement:
    return _Statement(
        claim,
        language,
        Variables.declared(table(claim.get("variables", {}), "variables"), sizes, language),
    )


def _remarks(case: _Case) -> tuple[Step, ...]:
    return tuple({remark.text(): remark for remark in case.logic.remarks}.values())


def _refuted(statement: _Statement, case: _Case, origin: str, before: Sequence[Step]) -> Judgement:
    values = statement.variables.at(case.point)
    how = "the conclusion fails"
    if len(case.sides) == 2:
        how = (
            "the first side holds and the second does not"
            if case.sides[0].is_true
            else "the second side holds and the first does not"
        )
    how = "the hypotheses hold, but " * ("given" in statement.claim) + how
    row = Sentence(
        ",  ".join(f"{{x{k}}}" for k in range(len(values))),
        **{
            f"x{k}": Sentence("{name} = {value}", name=sp.Symbol(name), value=value)
            for k, (name, value) in enumerate(values.items())
        },
    )
    shown = (
        step("In this counterexample, {origin}, {how}:", "{row}", origin=origin, how=how, row=row)
        if values
        else step("Here {how}", how=how)
    )
    grounds = _remarks(case)
    computed = {name: getattr(value, "sympy", value) for name, value in values.items()}
    return Judgement(
        Outcome.REFUTED,
        computed,
        (*before, shown, *grounds[: 0 if values else None]),
        grounds if values else (),
        tuple(case.logic.verdicts),
    )


def _formal(claim: Mapping[str, Any]) -> Iterator[Step]:
    for key, lead in (
        ("given", "Hypotheses"),
        ("then", "First side" if "iff" in claim else "Conclusion"),
        ("iff", "Second side"),
    ):
        if key in claim:
            yield step("{lead}: {text}", lead=lead, text="; ".join(map(str, _listed(claim[key]))))


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    found = _judge(claim, language)
    return replace(found, working=(*_formal(claim), *found.working))


def _judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    if not all(_listed(claim[key]) for key in ("then", "iff") if key in claim):
        raise InputError("a conclusion needs at least one condition")
    sizes = _sizes(claim["sizes"]) if "sizes" in claim else [{}]
    wanted, notes = whole_number(claim.get("cases", 10), "cases", 10**5, least=1), []
    if "counterexample" in claim:
        statement, case = _supplied(claim, language, list(sizes[0]))
        if case.refutes:
            return _refuted(statement, case, "from the file and checked exactly", [])
        why = (
            "a hypothesis fails"
            if case.hypotheses.is_false
            else "the statement holds"
            if case.conclusion.is_true
            else "the statement is not decided"
        )
        notes.append(step("The file's counterexample is rejected, since {why} there", why=why))
    proved, sampled, cases, last, vacuous = [], [], 0, None, 0
    for size in sizes:
        statement = _at_size(claim, language, size)
        found: _Case | int | None = statement.decide()
        if found is None:
            found = statement.sample(wanted)
        if isinstance(found, _Case):
            if found.refutes:
                return _refuted(
                    statement, found, "found by search and rechecked with numbers", notes
                )
            last = found
            proved += [size] * found.conclusion.is_true
        elif isinstance(found, bool):
            proved.append(size)
            vacuous += not found
        elif found:
            sampled.append(size)
            cases += found
    if vacuous == len(sizes):
        raise InputError("given: the hypotheses can never hold")
    working, verdicts = (_remarks(last), tuple(last.logic.verdicts)) if last else ((), ())
    if proved and "sizes" not in claim:
        ground = "The statement is proved" + ", for all values of its variables" * (last is None)
        return Judgement(
            Outcome.CONFIRMED, True, (*notes, step("{ground}", ground=ground)), working, verdicts
        )
    evidence = [f"proved for {_scope(proved)}"] if proved else []
    if cases:
        evidence.append(
            f"true in {counted(cases, 'sampled case')}"
            + (f" with {_scope(sampled)}" if "sizes" in claim else "")
        )
    if not evidence:
        return Judgement(
            Outcome.UNDECIDED,
            None,
            (*notes, step("Neither a proof nor a counterexample was found")),
            working,
            verdicts,
        )
    summary = step(
        "The statement is {evidence}. It is not proved {beyond}",
        evidence=", and ".join(evidence),
        beyond="for any other size" if proved else "in general",
    )
    return Judgement(
        Outcome.TESTED,
        {"proved": proved, "cases": cases},
        (*notes, summary),
        working,
        verdicts,
        evidence[0],
    )
