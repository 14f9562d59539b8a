"""Auditing claims files. One bad claim is reported, and does not lose the others."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from exactfrac.auditing import property_claims, value_claims
from exactfrac.auditing.language import Language
from exactfrac.auditing.outcomes import Judgement, Outcome, Paper, Report, Result
from exactfrac.deadline import within
from exactfrac.errors import InputError, UndecidedError, located, unknown
from exactfrac.loading.documents import read_document
from exactfrac.loading.systems import from_keys
from exactfrac.loading.text import FilePath
from exactfrac.results.steps import step
from exactfrac.systems.specification import normalised_keys
from exactfrac.systems.system import System

_FILE_KEYS = ("title", "source", "define", "systems", "claims")
_COMMON_KEYS = ("ref", "statement", "system", "define", "expect")
_FORMS = {
    "property": (property_claims.judge, ("claimed", "memory", "method")),
    "value": (value_claims.judge, ("printed",)),
}
_CLAIM_KEYS = (*_COMMON_KEYS, *_FORMS, *(key for _, keys in _FORMS.values() for key in keys))


def audit(path: FilePath, *more: FilePath, timeout: float | None = None) -> Report:
    """Recompute every claim in claims files or folders of them; `timeout` bounds each claim."""
    return Report(
        [_paper(file, timeout) for given in (path, *more) for file in claims_files(given)]
    )


def claims_files(path: FilePath) -> list[Path]:
    if not Path(path).is_dir():
        return [Path(path)]
    files = sorted(
        p for p in Path(path).iterdir() if p.suffix.lower() == ".toml" and p.name[0] != "."
    )
    if not files:
        raise InputError(f"{path}: the folder holds no .toml file")
    return files


def _table(value: object, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"'{name}' must be a table")
    return value


def _paper(path: Path, timeout: float | None) -> Paper:
    with located(str(path)):
        document = read_document(path)
        if "kind" in document:
            raise InputError("this is a system file, not a claims file; use 'exactfrac check'")
        data = normalised_keys(document, _FILE_KEYS)
        claims, tables = data.get("claims"), _table(data.get("systems", {}), "systems")
        if not isinstance(claims, list) or not claims:
            raise InputError("the file has no [[claims]]")
        shared = _table(data.get("define", {}), "define")
    title = str(data.get("title", path.stem))
    systems: dict[str, System | InputError] = {}
    for name, keys in tables.items():
        try:
            with located(f"system '{name}'"):
                systems[name] = from_keys(_table(keys, name))
        except InputError as error:
            systems[name] = error
    results = [_result(title, k, claim, systems, shared, timeout) for k, claim in enumerate(claims)]
    described = {name: s._description() for name, s in systems.items() if isinstance(s, System)}
    return Paper(str(path), title, str(data.get("source", "")), described, results)


def _result(
    title: str,
    index: int,
    written: object,
    systems: Mapping[str, System | InputError],
    shared: Mapping[str, object],
    timeout: float | None,
) -> Result:
    labels = (
        {key.lower(): value for key, value in written.items()} if isinstance(written, dict) else {}
    )
    expected, error = Outcome.CONFIRMED, None
    try:
        claim = normalised_keys(_table(written, "claims"), _CLAIM_KEYS)
        expected = _expected(claim.get("expect", expected))
        found = within(timeout, lambda: _judge(claim, systems, shared))
    except UndecidedError as reason:
        found = Judgement(
            Outcome.UNDECIDED, None, (step("This is not decided: {why}", why=str(reason)),)
        )
    except InputError as reason:
        error = str(reason)
        found = Judgement(
            Outcome.UNDECIDED, None, (step("The claim cannot be read: {why}", why=error),)
        )
    return Result(
        title,
        str(labels.get("ref", f"Claim {index + 1}")),
        str(labels.get("statement", "")),
        expected,
        found.outcome,
        found.computed,
        found.summary,
        found.working,
        found.verdicts,
        error,
    )


def _expected(word: object) -> Outcome:
    with suppress(ValueError):
        return Outcome(str(word).strip().lower())
    raise unknown("outcome", word, Outcome)


def _judge(
    claim: Mapping[str, Any],
    systems: Mapping[str, System | InputError],
    shared: Mapping[str, object],
) -> Judgement:
    forms = [form for form in _FORMS if form in claim]
    if len(forms) != 1:
        raise InputError(f"a claim has exactly one of the keys: {', '.join(_FORMS)}")
    judge, own_keys = _FORMS[forms[0]]
    for key in claim.keys() - {*_COMMON_KEYS, *forms, *own_keys}:
        raise InputError(f"a claim with '{forms[0]}' takes no key '{key}'")
    system = None
    if "system" in claim:
        if (named := systems.get(str(claim["system"]))) is None:
            raise unknown("system", claim["system"], systems)
        if isinstance(named, InputError):
            raise named
        system = named
    return judge(claim, Language(system, {**shared, **_table(claim.get("define", {}), "define")}))
