"""Claims that a system has a property, lacks it, or has it under a printed condition."""

from collections.abc import Mapping
from math import inf
from typing import Any

import sympy as sp

from exactfrac.auditing.language import Language
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.conditions.formulas import FALSE, TRUE, Formula, both, either, from_boolean, negation
from exactfrac.conditions.points import Point
from exactfrac.errors import InputError, located
from exactfrac.notation.reading import whole_number
from exactfrac.results.sentences import assignment
from exactfrac.results.steps import step
from exactfrac.results.verdicts import Status, Verdict
from exactfrac.systems.questions import ask, memory_step, property_name
from exactfrac.systems.system import System

KEYS = ("claimed", "memory", "method", "target", "stable", "nonnegative")


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    system = language.system
    if system is None or "claimed" not in claim:
        raise InputError("a claim with 'property' needs 'system' and 'claimed'")
    name = property_name(claim["property"], "max_memory", "state_feedback")
    if name == "max_memory":
        return _max_memory(system, claim["claimed"])
    with located("claimed"):
        claimed = sp.And(*language.conditions(claim["claimed"]))
    options = {key: claim[key] for key in KEYS[1:] if key in claim}
    for key in options.keys() - (set(KEYS[3:]) if name == "state_feedback" else set(KEYS[1:3])):
        raise InputError(f"{name} takes no {key}")
    if "target" in options:
        with located("target"):
            options["target"] = language.matrix(options["target"]).sympy
    verdict = (
        system.state_feedback(**options)
        if name == "state_feedback"
        else ask(system, name, **options)
    )
    return _against(verdict, claimed, language)


def _against(verdict: Verdict, claimed: sp.Basic, language: Language) -> Judgement:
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
        true: Formula = from_boolean(verdict.condition)
        differ = either(both(true, negation(stated)), both(stated, negation(true)))
        domain = language.domain(claimed.free_symbols)
        found = False if differ == FALSE or stated == true else domain.search(differ, 10.0)
        if found is False:
            outcome = Outcome.CONFIRMED
        elif isinstance(found, Point) or differ == TRUE:
            outcome = Outcome.REFUTED
        if isinstance(found, Point) and differ != TRUE:
            actual = "holds" if found.proves(true) else "does not hold"
            summary.append(
                step(
                    "At {p} it {actual}, against the claim",
                    p=assignment(found.values),
                    actual=actual,
                )
            )
    if outcome != Outcome.CONFIRMED or stated not in (TRUE, FALSE):
        summary.insert(0, opening)
    return Judgement(
        outcome,
        verdict,
        tuple(s.styled(language.style) for s in summary),
        verdict.steps,
        (verdict,),
    )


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
