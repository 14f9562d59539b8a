"""Claims that a system has a property, lacks it, or has it under a printed condition."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any, NamedTuple

import sympy as sp

from exactfrac.algebra.numbers.scalars import scalar
from exactfrac.auditing import places, thresholds, unused_keys, value_claims
from exactfrac.auditing.critical_cases import looks_critical
from exactfrac.auditing.elementary import inverted
from exactfrac.auditing.language import Language
from exactfrac.auditing.listings import in_every_order
from exactfrac.auditing.model_functions import NO_EQUILIBRIUM
from exactfrac.auditing.numerals import Box, Choice, meaning, slips
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.values import WORST_FIRST
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    both,
    from_boolean,
    nonnegative,
)
from exactfrac.conditions.formulas import symbols as symbols_in
from exactfrac.errors import InputError, UndecidedError, located
from exactfrac.notation.names import T
from exactfrac.notation.reading import whole_number
from exactfrac.notices import Doubt, notice
from exactfrac.results.sentences import assignment
from exactfrac.results.steps import Step, step
from exactfrac.results.verdicts import Status, Verdict
from exactfrac.systems.analysis import ABOUT_THE_ORIGIN, origin_rests
from exactfrac.systems.questions import (
    CLAIMABLE,
    QUESTIONS,
    checked_options,
    memory_step,
    property_name,
)
from exactfrac.systems.system import System, ask

KEYS = ("claimed", *dict.fromkeys(key for name in CLAIMABLE for key in QUESTIONS[name].options))


class _Written(NamedTuple):
    """The claimed condition, and the definitions whose decimals the verdict has taken exactly."""

    text: object
    exact: set[str]
    is_critical: Callable[[Choice], bool]


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    system = language.system
    if system is None or "claimed" not in claim:
        raise InputError("a claim with 'property' needs 'system' and 'claimed'")
    name = property_name(claim["property"], CLAIMABLE)
    given = {key: claim[key] for key in KEYS[1:] if key in claim}
    if name == "max_memory":
        for key in given:
            notice(f"max_memory takes no {key}, so that key was not used; remove it.")
        return _max_memory(system, claim["claimed"])
    options = places.read_options(checked_options(name, given), system, language)
    if name == "critical_order":
        return _critical_order(claim, system, language)
    _review_options(name, options, system)
    if name == "invariant" and "condition" not in options:
        raise InputError("a claim about an invariant region needs the key 'condition'")
    is_placed = name not in ABOUT_THE_ORIGIN or options.keys() & {"at", "to"}
    rests = True if is_placed else origin_rests(system)
    misplaced = InputError(NO_EQUILIBRIUM.format("to" if name == "convergence" else "at"))
    if rests is False:
        raise misplaced
    found = _property(claim, name, options, system, language)
    if rests is None and found.outcome == Outcome.REFUTED:
        raise misplaced
    return found


def _review_options(name: str, options: Mapping[str, object], system: System) -> None:
    """What was typed, and has no part in this question."""
    unused_keys.review(system, name)
    if options.get("stable") is True and options.keys() & {"target", "poles"}:
        notice(
            Doubt("stable is not used beside target or poles; claim hurwitz() of the loop apart.")
        )


def _critical_order(claim: Mapping[str, Any], system: System, language: Language) -> Judgement:
    if "digits" in claim:
        notice("a claim is judged to its printed digits, so 'digits' was not used; remove it.")
    point = places.point_text(claim["at"], system) if "at" in claim else "0"
    value = {"value": f"critical_order({point})", "printed": claim["claimed"]}
    try:
        return value_claims.judge(value, language)
    except InputError as error:  # The claim has neither of those two keys.
        why = str(error).removeprefix("value: ").replace("printed: ", "claimed: ", 1)
        raise InputError(why) from None


def _property(
    claim: Mapping[str, Any],
    name: str,
    options: dict[str, object],
    system: System,
    language: Language,
) -> Judgement:
    if "target" in options:
        with located("target"):
            options["target"] = language.matrix(options["target"]).sympy
    language.as_listed, exact = [], set(language.defined)
    with located("claimed"):
        claimed = sp.And(*language.conditions(claim["claimed"]))
    if language.as_listed and not language.domain(()).implies(all_of(language.as_listed)):
        raise UndecidedError("how many equilibria there are depends on the parameters")
    if not language.domain(symbols_in(valid := all_of(language.generic))).implies(valid):
        raise UndecidedError("a list or a formula in the condition changes with the parameters")
    ordered = bool(language.sets)
    verdict = ask(system, name, **options)
    is_narrowed = bool(
        options.keys() & {"at", "to", "condition"} or isinstance(options.get("memory"), str)
    )
    known = {*language.domain(()).parameters, *(verdict.parameters if is_narrowed else ())}
    for stranger in sorted(claimed.free_symbols - known, key=str):
        notice(
            f"claimed: {stranger} is not a free parameter of the system, so the condition was "
            "compared for each of its values; use the system's own names, or define it."
        )

    def is_critical(values: Choice) -> bool:
        return name == "stability" and looks_critical(system, options.get("at"), values)

    written = _Written(claim["claimed"], exact, is_critical)
    found = _against(verdict, claimed, written, language, is_narrowed)
    if ordered and found.outcome != Outcome.CONFIRMED:

        def judged() -> Judgement:
            listed = sp.And(*language.conditions(claim["claimed"]))
            return _against(verdict, listed, written, language, is_narrowed)

        best = max(in_every_order(language, judged), key=lambda j: WORST_FIRST.index(j.outcome))
        if best.outcome == Outcome.REFUTED and any(rows.symbols for rows in language.sets.values()):
            listings = in_every_order(language, lambda: language.conditions(claim["claimed"]))
            if any(each != listings[0] for each in listings):
                raise UndecidedError(
                    "the order in which a set is meant may vary with the parameters"
                )
        return best
    return found


def _against(
    verdict: Verdict, claimed: sp.Basic, written: _Written, language: Language, is_narrowed: bool
) -> Judgement:
    """If `is_narrowed`, the verdict assumes more than the system, as that its point exists."""
    stated = from_boolean(claimed)
    if claimed in (sp.true, sp.false):
        opening = step(
            "It is claimed that this {does}", does="holds" if claimed else "does not hold"
        )
    else:
        opening = step("It is claimed that this holds if and only if", "{c}", c=claimed)
    summary = [verdict._statement]
    outcome = Outcome.UNDECIDED
    if verdict.status != Status.UNDECIDED:
        true, domain = from_boolean(verdict.condition), language.domain(claimed.free_symbols)
        if language.running(claimed.free_symbols & {T}):
            domain = domain.given(nonnegative(scalar(T)))
        if is_narrowed:
            assumed = from_boolean(verdict.assumptions)
            if not domain.implies(assumed):
                summary.append(step("The claim is judged where", "{c}", c=verdict.assumptions))
            symbols = sorted({*domain.parameters, *verdict.parameters}, key=str)
            domain = Domain(symbols, both(domain.formula, assumed))
        outcome, remarks = _compare(true, stated, written, language, domain)
        summary += remarks
    if outcome != Outcome.CONFIRMED or stated not in (TRUE, FALSE):
        summary.insert(0, opening)
    return Judgement(
        outcome,
        verdict,
        tuple(s.styled(language.style) for s in summary),
        verdict.steps,
        (verdict,),
    )


def _compare(
    true: Formula, stated: Formula, written: _Written, language: Language, domain: Domain
) -> tuple[Outcome, list[Step]]:
    is_fair = True
    try:
        with language.loose_decimals(written.exact) as box:
            loose = from_boolean(sp.And(*language.conditions(written.text)))
    except (InputError, UndecidedError):  # Some functions take numbers only.
        loose, box, is_fair = stated, {}, False
    if {true, stated} == {TRUE, FALSE} and is_fair and not box:
        return Outcome.REFUTED, _of_the_model(true == FALSE and written.is_critical({}))
    found = thresholds.compare(true, stated, loose, box, domain)
    if found.outcome == Outcome.UNDECIDED:
        plain = [inverted(formula) for formula in (true, stated, loose, domain.formula)]
        if plain != [true, stated, loose, domain.formula]:
            true, stated, loose, assumed = plain
            domain = Domain(domain.parameters, assumed)
            found = thresholds.compare(true, stated, loose, box, domain)
    if found.choice is not None:
        meant = [meaning(box[s], x) for s, x in found.choice.items() if x != box[s].value]
        return found.outcome, [step("The claim is right to the digits printed"), *meant]
    if (point := found.point) is None:
        return found.outcome, []
    if not is_fair:
        return Outcome.UNDECIDED, []

    def fit(wider: Box) -> Choice | None:
        choice = thresholds.fit(true, loose, wider, domain, point)
        return choice if isinstance(choice, dict) else None

    actual = "holds" if point.proves(true) else "does not hold"
    remarks = []
    if point.values:
        where = assignment(point.values)
        remarks.append(step("At {p} it {actual}, against the claim", p=where, actual=actual))
    if not found.is_robust:
        remarks.append(step("No numbers that round to its decimals make the claim right"))
    remarks += _of_the_model(not point.proves(true) and written.is_critical(point.values))
    return found.outcome, [*remarks, *slips(box, fit)]


def _of_the_model(is_critical: bool) -> list[Step]:
    remark = (
        "That refutes it for the linearisation only: a root is on or next to the boundary, so "
        "the model itself may be stable, which a claim about convergence can ask"
    )
    return [step(remark)] if is_critical else []


def _max_memory(system: System, claimed: object) -> Judgement:
    words = {"inf": inf, "infinity": inf, "∞": inf, "none": None}
    word = str(claimed).strip().lower()
    stated = words[word] if word in words else whole_number(claimed, "claimed")
    largest = system.max_memory()
    summary = [memory_step(largest)]
    if largest != stated:
        summary.insert(0, step("It is claimed to be {h}", h=word))
    memories = (
        [0] if largest is None else [largest, largest + 1] if isinstance(largest, int) else []
    )
    verdicts = tuple(system.practical_stability(h) for h in memories)
    outcome = Outcome.CONFIRMED if largest == stated else Outcome.REFUTED
    return Judgement(
        outcome, largest, tuple(summary), tuple(v._statement for v in verdicts), verdicts
    )
