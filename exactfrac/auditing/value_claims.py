"""Claims that an expression has a printed value."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import requirements
from exactfrac.algebra.numbers.tidying import tidy
from exactfrac.auditing.language import Language
from exactfrac.auditing.library import as_text
from exactfrac.auditing.listings import (
    SPECTRA,
    is_listing,
    with_both_signs,
)
from exactfrac.auditing.numerals import EXTRA_DIGITS, Box
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.records import Difference, Echo
from exactfrac.auditing.shown_values import decimals, shown
from exactfrac.auditing.value_comparison import Printed, ValueClaim
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    TRUE,
    from_boolean,
    negation,
)
from exactfrac.errors import InputError, UndecidedError, located
from exactfrac.notation.display import Polynomial, Rounded, Table
from exactfrac.notation.syntax import parse_matrix
from exactfrac.notices import held
from exactfrac.results.steps import Step, step

_LEADS = {
    Outcome.CONFIRMED: "The printed value is exact:",
    Outcome.ROUNDED: "That is right to the digits printed. The exact value is",
    Outcome.REFUTED: "The right value is",
    Outcome.UNDECIDED: "It was neither proved nor refuted that this equals the computed value",
}


def _exact_value(matrix: Matrix) -> sp.Basic:
    exact = [
        x if x.has(sp.I, sp.Function) else tidy(entry)
        for x, entry in zip(matrix.exprs, matrix.entries, strict=True)
    ]
    if len(exact) > 1:
        return sp.ImmutableMatrix(*matrix.shape, exact)
    is_polynomial = matrix.symbols and isinstance(shown(matrix), Polynomial)
    return sp.expand(exact[0]) if is_polynomial else exact[0]


def _printed(text: str, language: Language, *, complex_roots: bool) -> Printed:
    language.complex_roots, data = complex_roots, set(language.defined)
    language.sets, whole = {}, text
    text = re.sub(r"(\.\d+) *(?:\.{3,}|…)(?=[$.\s]*$)", r"\1", text)
    with language.noting() as needs:
        exact = language.matrix(text)
    sets = dict(language.sets)
    with held():
        is_set = bool(sets) and is_listing(parse_matrix(text, language.functions, language.symbols))
    try:
        with language.loose_decimals(data) as box, language.noting() as loose_needs:
            loose = language.matrix(text)
    except (InputError, UndecidedError):  # Some functions take numbers only.
        return Printed(exact, needs, exact, needs, None, sets, is_set)
    if text != whole and box:  # Its last digits may be cut.
        last = [*box][-1]
        cut = box[last]
        high = cut.value + cut.unit if cut.text.endswith("9") else cut.cut().high  # 0.999… is 1.
        box = {**box, last: cut.between(cut.low, high)}
    return Printed(exact, needs, loose, loose_needs, box, sets, is_set)


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    if "printed" not in claim:
        raise InputError("a claim with 'value' needs 'printed', the value that the paper gives")
    _ = language.system  # A bad system spoils the claim, even one that does not mention it.
    value, typed = as_text(claim["value"]), as_text(claim["printed"])
    with located("value"):
        computed = language.matrix(value)
    if not computed.entries:
        raise UndecidedError("the value is empty: it has no entry to compare")
    defined, sets = list(language.needs), dict(language.sets)
    if computed.sympy.has(sp.I) and not computed.symbols and not language.mentions(typed):
        typed = re.sub(
            r"(?<![\w.])([ij])(\d+(?:\.\d+)?)(?![\w.]|\s*(?:\^|\*\*|[⁰¹²³⁴-⁹⁻]))", r"(\2\1)", typed
        )
    if min(computed.shape) == 1 and any(source[0] in SPECTRA for source in sets):
        typed = with_both_signs(typed)
    if not sets:  # What a system supplies, such as a fractional p, has needs too.
        nodes = (n for x in computed.exprs for n in sp.preorder_traversal(x) if n.free_symbols)
        evident = (need for n in nodes for need in requirements(n.func, n.args))
        defined += [need for need in evident if need.free_symbols]
    if language.system:  # Formulas for a response are for the times and frequencies from 0 on.
        usual = sorted(language.times_and_frequencies(computed.symbols), key=str)
        defined += [sp.Ge(x, 0, evaluate=False) for x in usual]
    with located("printed"):
        printed = _printed(typed, language, complex_roots=bool(sets))
    if printed.exact.shape == (1, 1) and printed.exact.exprs[0] == 0 and not sets:
        if not printed.box:
            zero = Matrix(*computed.shape, list(printed.exact.entries) * len(computed.entries))
            printed = replace(printed, exact=zero, loose=zero)
        elif computed.shape != (1, 1):  # Each entry is rounded to 0.00 on its own.
            row = ", ".join([f"({typed})"] * computed.ncols)
            rows = "; ".join([row] * computed.nrows)
            printed = _printed(f"[{rows}]", language, complex_roots=False)
    if computed.shape != (1, 1) and typed.strip() == "I" and printed.exact.symbols:
        raise InputError("printed: write eye(n) for the identity")
    exprs = (*language.needs, *computed.exprs, *printed.exact.exprs)
    assumed = language.domain(s for x in exprs for s in x.free_symbols)
    domain = assumed.given(*map(from_boolean, defined))
    if domain.search(TRUE, 5.0) is False:
        raise InputError("value: it is undefined for every assumed value of the parameters")
    compared = ValueClaim(value, computed, sets, printed, language)
    outcome, remarks = compared.compare(domain)
    if outcome == Outcome.REFUTED and (names := _strangers(value, typed, computed, language)):
        why = "The printed {names} is not in the value and may stand for something; define it"
        outcome, remarks = Outcome.UNDECIDED, [step(why, names=", ".join(names))]
    if outcome == Outcome.CONFIRMED and compared.listed:
        computed = compared.listed[-1]
    summary = [step(_LEADS[outcome], "{x}", x=shown(computed))]
    if outcome in (Outcome.CONFIRMED, Outcome.ROUNDED):
        remarks += _limits([*defined, *printed.needs], assumed)
        if not all(map(domain.implies, language.as_listed)):
            remarks.append(step("They were compared where the equilibria are distinct"))
        if real := sorted(language.planar(language.taken_as_real), key=str):
            remarks.append(step("They were compared for real {x} only", x=real))
    if outcome != Outcome.CONFIRMED:
        # Multiplied out, a formula would lose the decimals that are being judged.
        keep = printed.box and printed.exact.symbols and printed.exact.shape == (1, 1)
        written = printed.exact.exprs[0] if keep else shown(printed.exact)
        summary.insert(0, step("The printed value is", "{x}", x=written))
        if outcome == Outcome.REFUTED and re.search(r"\.\d*0\b", typed):
            remarks.append(step("Its final zeros count as digits: {text}", text=Echo(typed)))
        remarks = [*_in_decimals(computed, printed.box or {}), *remarks]
    remarks, difference = [s.styled(language.style) for s in remarks], None
    if outcome == Outcome.REFUTED:
        places = frozenset(place for group, _ in compared.wrong for place in group)
        is_slip = bool(compared.wrong) and all(slip for _, slip in compared.wrong)
        difference = Difference(printed.exact, computed, places, not sets, is_slip, tuple(remarks))
    return Judgement(
        outcome,
        _exact_value(computed),
        tuple(s.styled(language.style) for s in (*summary, *remarks)),
        (step("It is computed as {text}", text=Echo(value)),),
        refutation=difference,
    )


def _strangers(value: str, typed: str, computed: Matrix, language: Language) -> list[str]:
    """Letters that only the printed text has: a unit, an abbreviation, or a renamed variable."""
    known, printed = language.unread(), language.unread()
    printed.complex_roots = language.complex_roots
    with held():
        known.matrix(value)
        exact = printed.matrix(typed)
    own = known.letters | {s.name for s in (*computed.symbols, *language.parameters)}
    if language.system and any(re.fullmatch(r"x\d+", name) for name in own):
        own |= {f"x{k + 1}" for k in range(language.system.nstates)}
    names = {s.name for s in exact.symbols}
    if computed.symbols and not known.sets and not computed.sympy.has(sp.I):
        names |= printed.letters & {"i", "j"}  # Papers count steps with these too.
    return sorted(names - own)


def _limits(needs: list[sp.Rel], assumed: Domain) -> list[Step]:
    """Where two values were compared, unless that is everywhere but at isolated poles."""
    wide = [
        need for need in needs if need.rel_op != "!=" or need.lhs.has(sp.Function, sp.Max, sp.Min)
    ]
    own = [need for need in wide if not assumed.excludes(negation(from_boolean(need)), 1.0)]
    if not own:
        return []
    plain = (sp.Rel(need.lhs, need.rhs, need.rel_op, evaluate=False) for need in own)
    return [step("They were compared only where", "{c}", c=sp.And(*plain))]


def _in_decimals(computed: Matrix, box: Box) -> list[Step]:
    if computed.symbols or computed.is_rational:
        return []
    digits = max([10, *(numeral.digits + EXTRA_DIGITS for numeral in box.values())])
    with suppress(UndecidedError):
        if digits > 10 or not isinstance(shown(computed), Table | Rounded):
            count = "ten" if digits == 10 else str(digits)
            return [step("To {n} digits that is", "{x}", n=count, x=decimals(computed, digits))]
    return []
