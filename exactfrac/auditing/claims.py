"""One claim, from its table to its result."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any

from exactfrac.auditing import orders, property_claims, statements, value_claims
from exactfrac.auditing.language import Language
from exactfrac.auditing.latex_names import note_unused
from exactfrac.auditing.library import Library, described, table
from exactfrac.auditing.outcomes import Judgement, Outcome, Result
from exactfrac.auditing.readings import fairly
from exactfrac.deadline import within
from exactfrac.errors import InputError, UndecidedError, located, unknown
from exactfrac.notation.reading import Reader
from exactfrac.notices import held
from exactfrac.results.steps import step
from exactfrac.systems.keys.spelling import normalised_keys

_COMMON_KEYS = "ref statement system define expect corrected in_paper latex timeout".split()
_FORMS = {
    "property": (property_claims.judge, property_claims.KEYS),
    "value": (value_claims.judge, ("printed",)),
    "then": (statements.judge, statements.KEYS),
}
_KEYS = (*_COMMON_KEYS, *_FORMS, *(key for _, keys in _FORMS.values() for key in keys))


def result(
    title: str, index: int, written: object, library: Library, timeout: float | None
) -> Result:
    """The result carries the claim's notices, since it may come from another process."""
    with held() as notices:
        found = _with_correction(title, index, written, library, timeout)
    return replace(found, notices=tuple(notices))


def _with_correction(
    title: str, index: int, written: object, library: Library, timeout: float | None
) -> Result:
    expected = Outcome.CONFIRMED
    try:
        claim = normalised_keys(table(written, "claims"), _KEYS)
        expected = _expected(claim.get("expect", expected))
        if not isinstance(claim.get("in_paper", True), bool):
            raise InputError("in_paper: true or false is needed, without quotes")
        found = _result(title, index, claim, expected, _judged(claim, library, timeout))
        if "corrected" not in claim:
            return found
        with located("corrected"):
            changes = normalised_keys(
                table(claim["corrected"], "corrected"),
                [key for key in _KEYS if key not in ("ref", "expect", "corrected", "in_paper")],
            )
            kept = {
                key: value
                for key, value in claim.items()
                if key not in ("statement", "counterexample")
            }
            mended = {key: value for key, value in (kept | changes).items() if value != []}
            return replace(
                found,
                corrected=_result(
                    title, index, mended, Outcome.CONFIRMED, _judged(mended, library, timeout)
                ),
            )
    except InputError as error:
        return failure(title, index, written, error, expected)


def failure(
    title: str, index: int, written: object, error: Exception, expected: Outcome = Outcome.CONFIRMED
) -> Result:
    """The result of a claim that could not be read, or whose computation broke down."""
    labels = (
        {key.lower(): value for key, value in written.items()} if isinstance(written, dict) else {}
    )
    why = (
        str(error)
        if isinstance(error, InputError)
        else f"the computation failed ({type(error).__name__}: {error})"
    )
    found = Judgement(Outcome.UNDECIDED, None, (step("The claim was not judged: {why}", why=why),))
    return replace(_result(title, index, labels, expected, found), error=why)


def _result(
    title: str, index: int, claim: Mapping[str, Any], expected: Outcome, found: Judgement
) -> Result:
    return Result(
        title,
        str(claim.get("ref", f"Claim {index + 1}")),
        str(claim.get("statement", "")),
        expected,
        found.outcome,
        found.computed,
        found.summary,
        found.working,
        found.verdicts,
        scope=found.scope,
        in_paper=claim.get("in_paper") is not False,
        _claim=claim,
        _refutation=found.refutation,
    )


def _expected(word: object) -> Outcome:
    with suppress(ValueError):
        return Outcome(str(word).strip().lower())
    raise unknown("outcome", word, Outcome)


def _seconds(claim: Mapping[str, Any], timeout: float | None) -> float | None:
    """The shorter of the claim's own limit and the audit's."""
    if "timeout" not in claim:
        return timeout
    with located("timeout"):
        own = Reader().expression(claim["timeout"])
        if not (own.is_Rational and 0 < own < 10**9):
            raise InputError("a positive number of seconds is needed")
    return min(float(own), timeout or inf)


def _judged(claim: Mapping[str, Any], library: Library, timeout: float | None) -> Judgement:
    forms = [form for form in _FORMS if form in claim]
    if len(forms) != 1:
        mend = f"split it, since it has {' and '.join(forms)}" if forms else "add one"
        raise InputError(f"a claim has exactly one of the keys: {', '.join(_FORMS)}; {mend}")
    judge, own_keys = _FORMS[forms[0]]
    for key in claim.keys() - {*_COMMON_KEYS, *forms, *own_keys}:
        home = next(form for form, (_, keys) in _FORMS.items() if key in keys)
        raise InputError(
            f"a claim with '{forms[0]}' takes no key '{key}'; remove it, or move it to a claim "
            f"with '{home}'"
        )
    rest = {key: value for key, value in claim.items() if key != "latex"}
    note_unused(claim.get("latex", {}), rest, library.definitions, library.tables)
    subject, own = (
        str(claim["system"]) if "system" in claim else None,
        table(claim.get("define", {}), "define"),
    )

    def work() -> Judgement:
        shelf = orders.with_given_orders(claim, Language(library, subject, own), library)
        language = Language(shelf, subject, own)
        if language.parameters and language.system:
            orders.review_bounds(claim, language.system, language)
        found = fairly(judge, claim, language, shelf)
        before = (*described(own), *language.working.values())
        return replace(found, working=(*before, *found.working))

    try:
        return within(_seconds(claim, timeout), work)
    except UndecidedError as reason:
        return Judgement(
            Outcome.UNDECIDED, None, (step("This is not decided: {why}", why=str(reason)),)
        )
