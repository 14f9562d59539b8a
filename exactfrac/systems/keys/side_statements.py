"""The initial values and the conditions that are printed beside equations."""

import re
from collections.abc import Collection, Mapping

import sympy as sp

from exactfrac.errors import InputError, located, quoted
from exactfrac.notation.equation_lines import RELATION
from exactfrac.notation.equation_outline import outline
from exactfrac.notation.equation_terms import Term
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import Reader
from exactfrac.notices import notice
from exactfrac.systems.keys.equation_values import Values, Variable
from exactfrac.systems.keys.plain_forms import Forms
from exactfrac.systems.keys.statements import Written

_CONNECTIVE = r",|\b(?:and|or|not)\b|\\(?:l?and|l?or|wedge|vee)\b"


def initial_state(
    written: Written, values: Values, states: Mapping[Variable, str]
) -> tuple[sp.Expr, ...] | None:
    """The start, if every one of these named states is given a value."""
    given: dict[Variable, sp.Expr] = {}
    for place, text in written.starts:
        left, *rest = RELATION.split(text)
        if RELATION.findall(text)[0] != "=":
            notice(f"{quoted(text)} gives no initial value, and is not used; leave it out")
            continue
        with located(place):
            chained = [
                x for x in rest if re.fullmatch(r"\s*[^-+*/\d\s][^-+*/]*[(\[]\s*0\s*[)\]]\s*", x)
            ]
            value = values.of_text(
                rest[len(chained)] if rest[len(chained) :] else "", is_value=True
            )
            for one in (_started(x, written, values, states) for x in (left, *chained)):
                if given.setdefault(one, value) != value:
                    raise InputError(f"{one.name} has two initial values; keep one")
        bounds = rest[len(chained) + 1 :]
        if bounds and not _is_idle(text, bounds, value, written):
            notice(f"the bound in {quoted(text)} is not used; give it under 'assume'")
    if not given:
        return None
    # A Caputo derivative of a broken order starts at 0.
    broken = {s: sp.S.Zero for s in states if not s.order.is_Integer}
    if (known := broken | given).keys() == set(states):
        return tuple(known[state] for state in states)
    notice(
        "the initial values are not used, since they are not one for each of the states "
        f"{', '.join(states.values())}; give them as the keys 'x0' and, for a Caputo "
        "order above 1, 'derivatives'"
    )
    return None


def _is_idle(text: str, bounds: list[str], value: sp.Expr, written: Written) -> bool:
    """As in S(0) = S₀ ≥ 0, where the bound says nothing of a parameter of the equations."""
    used = {canonical(term.name) for equation in written.equations for term in equation.terms}
    is_sign = [x.strip() for x in bounds] == ["0"] and RELATION.findall(text)[-1] != "="
    return is_sign and used.isdisjoint(canonical(s.name) for s in value.free_symbols)


def _started(text: str, written: Written, values: Values, states: Collection[Variable]) -> Variable:
    head = re.sub(r"[(\[][^(\[]*$", "", text).strip()
    first, *others = written.scanner.scan(head) or [""]
    if isinstance(first, str) or others or canonical(first.name) not in {s.name for s in states}:
        raise InputError(f"{quoted(head)} has an initial value, but is no state; leave it out")
    order = values.of_text(first.order) if first.operator else sp.S.Zero
    return Variable(canonical(first.name), order)


def _review_chains(text: str) -> None:
    """With no comma between them, a > 1 and b > 2 would be the chain a > 1·b > 2."""
    for part in re.split(_CONNECTIVE, text):
        for middle in RELATION.split(part)[1:-1]:
            if re.search(r"[\w})]\s+(?!\\(?:cdot|times))[\w\\({]|\d\s*-", middle.strip()):
                notice(
                    f"{quoted(part.strip())} is read as one chain; put a comma between two "
                    "conditions, or write '*' in a product"
                )


def side_conditions(written: Written, reader: Reader, forms: Forms) -> list[sp.Basic]:
    found, known = [], {*reader.symbols, *reader.names, *forms.varying}
    for place, text in written.conditions:
        with located(place):
            own = reader.conditions(text)
            _review_chains(text)
            for side in re.split(rf"{RELATION.pattern}|{_CONNECTIVE}", text):
                pieces = written.scanner.scan(side)
                named = [
                    p._replace(name=canonical(p.name)) if isinstance(p, Term) else p for p in pieces
                ]
                if any(isinstance(p, Term) and p.operator for p in pieces):
                    raise InputError(f"{quoted(text)} has a derivative; a condition takes none")
                forms.review(outline(named), is_value=False)
        names = {canonical(s.name) for condition in own for s in condition.free_symbols}
        # A condition with no name of the equations is reported with the system's others.
        if names & known and (strangers := sorted(names - known)):
            notice(
                f"{strangers[0]} in {quoted(text)} is in no equation, and is read as a further "
                "parameter; write '*' in a product, or list it under 'parameters'"
            )
        found += own
    return found
