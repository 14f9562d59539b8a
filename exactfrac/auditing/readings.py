"""A claim is refuted only if it has one reading, or if each of its readings is refuted."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from exactfrac.auditing.choices import choosing
from exactfrac.auditing.instances import listed
from exactfrac.auditing.language import Language
from exactfrac.auditing.library import Library, as_text, by_name, note_parameter
from exactfrac.auditing.logic import Logic
from exactfrac.auditing.other_choices import Retrial
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.records import Difference
from exactfrac.auditing.system_functions import MARGINS
from exactfrac.errors import InputError, UndecidedError, quoted
from exactfrac.notation.names import canonical
from exactfrac.notation.syntax import Node, parse, parse_matrix
from exactfrac.notices import Doubt, held, notice, overheard
from exactfrac.results.steps import step
from exactfrac.systems.keys.spelling import KEYS, normalised_keys

Claim = Mapping[str, Any]

_SUPPLIED = {*"ABCDEG", *MARGINS, "R0", "Ad", "order", "equilibria", "real_equilibria"}
_LISTS = ("minors", "diagonal", "eig", "roots", "spectrum")


def fairly(
    judge: Callable[[Claim, Language], Judgement],
    claim: Claim,
    language: Language,
    library: Library,
) -> Judgement:
    with choosing({}) as choices, overheard() as heard:
        found = judge(claim, language)
    if found.outcome == Outcome.REFUTED:
        with held():
            excuse = Retrial(judge, claim, library).excuse(found, choices)
        if excuse:
            said = step("It fails as it was computed, but may be right for {other}", other=excuse)
            found = Judgement(Outcome.UNDECIDED, None, (said,), (*found.summary, *found.working))
    if found.outcome == Outcome.REFUTED and (typed := _as_typed(claim, language, library)):
        other = Language(library, str(claim["system"]), claim.get("define", {}) | typed)
        with suppress(InputError):  # As typed it may make no sense, as in roots(p, s).
            if (second := judge(claim, other)).outcome != Outcome.REFUTED:
                said = step(
                    "Here G is taken as typed, and not as the closed loop"
                    if "G" in typed
                    else "Here the polynomial is taken as typed, and not multiplied through"
                )
                found = replace(second, summary=(*second.summary, said))
    doubts = [*_shadowed_definitions(claim), *_doubtful_conditions(claim, language, library)]
    doubts += [sentence for sentence in heard if isinstance(sentence, Doubt)]
    if found.outcome == Outcome.REFUTED:
        doubts += [*_split_numbers(claim, found), *_identities(claim, language, library)]
        doubts += [*_two_signs(claim), *_keys_without_system(claim, found)]
    for sentence in doubts:
        notice(sentence)
    for name in (defined := _defined_parameters(claim, language, library)):
        note_parameter(name)
    if (doubts or defined) and found.outcome == Outcome.REFUTED:
        said = step("It fails as it was read, but its notice gives another reading")
        return Judgement(Outcome.UNDECIDED, None, (said,), (*found.summary, *found.working))
    return found


def _as_typed(claim: Claim, language: Language, library: Library) -> dict[str, str]:
    """The keys that a system supplies in another form: p multiplied through, or G in a loop."""
    taken = by_name(library.definitions) | by_name(claim.get("define", {}))
    name, typed = str(claim.get("system")), {}
    written = taken.get(canonical(name), by_name(library.tables).get(canonical(name)))
    if not isinstance(written, dict):
        return {}
    keys = normalised_keys(written, ("kind", *KEYS))
    if keys.keys() >= {"G", "controller"} and "G" not in taken:
        return {"G": as_text(keys["G"])}
    for key, text in keys.items():
        if key in ("p", "p_lower", "p_upper") and canonical(key) not in taken:
            side = " - ".join(f"({x})" for x in re.split("=+", as_text(text)))
            with held(), suppress(InputError, UndecidedError):
                if language.unread().matrix(f"{side} - {key}").entries[0] != 0:
                    typed[key] = side
    return typed


def _defined_parameters(claim: Claim, language: Language, library: Library) -> list[str]:
    """A definition gives no value to a system's parameter, though it looks as if it did."""
    written = by_name(library.definitions)

    def is_number(name: str, within: tuple[str, ...] = ()) -> bool:
        if name not in written or name in within or isinstance(written[name], dict):
            return name in ("pi", "e")
        with held(), suppress(InputError):
            nodes = parse_matrix(as_text(written[name]), language.functions).walk()
            return all(is_number(n.text, (*within, name)) for n in nodes if n.kind == "name")
        return False

    # A formula among the file's definitions may be meant for another of its systems.
    own = {canonical(p.name) for p in language.parameters}
    numbers = {name: written[name] for name in own & written.keys() if is_number(name)}
    names = by_name(numbers) | by_name(claim.get("define", {}))
    return sorted(own & names.keys())


def _shadowed_definitions(claim: Claim) -> Iterator[str]:
    variables, own = (by_name(claim.get(key, {})) for key in ("variables", "define"))
    for name in sorted(variables.keys() & own.keys()):
        yield (
            f"'{name}' is a definition and a variable, and was read as the variable; remove one "
            "of them."
        )


def _split_numbers(claim: Claim, found: Judgement) -> Iterator[str]:
    """A space parts entries, also in 1 1/2, 0.333 333 and [-0.5 +0.866i]."""
    typed = [as_text(claim.get(key, "")).strip() for key in ("value", "printed", "claimed")]
    mixed = [text for text in typed[:1] if re.fullmatch(r"[-+]?\d+ +\d+/\d+", text)]
    if isinstance(d := found.refutation, Difference) and len(d.printed.entries) > len(
        d.right.entries
    ):
        spaced = (
            r"^[^][;]*\d +\d|\S +\+\S|\S +-[^\s;,\]]*[ij]|\d,\d|\w +[-\w][^];]*,|,[^];]*\w +[-\w]"
        )
        mixed += [text for text in typed[1:] if re.search(spaced, text)]
    for text in mixed:
        yield (
            f"A space or a comma in {quoted(text)} was read as parting two entries; write a number "
            "without them, and a mixed or a complex one as a sum, such as 1 + 1/2."
        )


def _two_signs(claim: Claim) -> Iterator[str]:
    if re.search(r"\+[-−]|[-−]\+", as_text(claim.get("printed", ""))):
        yield "+- was read as a minus; write ± for both signs."


def _keys_without_system(claim: Claim, found: Judgement) -> Iterator[str]:
    """With no system, A and R0 are mere letters."""
    if "system" not in claim and isinstance(d := found.refutation, Difference):
        for name in sorted(x.name for x in d.right.symbols - d.printed.symbols):
            if name in _SUPPLIED:
                yield f"{name} was read as a symbol; name a system, or define it."


def _identities(claim: Claim, language: Language, library: Library) -> Iterator[str]:
    """An I that stands beside matrices, and in none of them, may be the identity."""
    if "system" in claim or "I" not in language.letters:
        return
    written = by_name(library.definitions) | by_name(claim.get("define", {}))
    texts = [claim.get("value", ""), *(written[name] for name in sorted(language.defined))]
    text, letter = " ".join(map(as_text, texts)), r"I(?![\w])"
    inside = " ".join(re.findall(r"\[[^\]]*\]", text))
    has_matrix = inside or re.search(r"\b(det|inv|adj|eig|trace|rank|eye|diag|ones)\(", text)
    if has_matrix and re.search(letter, text) and not re.search(letter, inside):
        yield "I was read as a symbol; write eye(n) for the identity."


def _doubtful_conditions(claim: Claim, language: Language, library: Library) -> Iterator[str]:
    functions = Logic(language).functions
    defined = by_name(library.definitions) | by_name(claim.get("define", {}))

    def is_list(node: Node, within: tuple[str, ...] = ()) -> bool:
        """Whether it is one, or is made from one entry by entry."""
        if node.kind == "name" and node.text in defined and node.text not in within:
            with held(), suppress(InputError):
                return is_list(parse(as_text(defined[node.text]), functions), (*within, node.text))
        if node.kind == "call" and node.text not in ("abs", "re", "im", "arg", "transpose"):
            return node.text in _LISTS
        return any(is_list(child, within) for child in node.children)

    for text in (text for key in ("given", "then", "iff") for text in listed(claim.get(key, []))):
        nodes: list[Node] = []
        with held(), suppress(InputError):  # It is reported if the condition is evaluated.
            nodes += parse(str(text), functions).walk()
        # A paper's 'the minors are not 0' is about each of them, and != negates ==.
        unequal = (n.children for n in nodes if n.kind == "compare" and n.text == "!=")
        if any(
            sum(map(is_list, sides)) == 1 and "matrix" not in {x.kind for x in sides}
            for sides in unequal
        ):
            yield (
                f"In {quoted(text)}, != was read as 'not all are equal'; write "
                "abs(minors(A)) > 0 for 'none is 0', or use not with ==."
            )
