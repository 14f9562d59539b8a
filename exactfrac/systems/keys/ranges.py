"""The ranges that are printed beside equations: of a parameter, or of the time."""

import re
from collections.abc import Collection
from itertools import pairwise

from exactfrac.errors import InputError, quoted
from exactfrac.notation.equation_lines import BRACED, NAMES, RELATION, Statement
from exactfrac.notation.names import canonical
from exactfrac.notices import notice

_SET = (
    r"\s*(?:[](\[](?:[^][()=<>]|\([^()]*\))*[])\[]"
    rf"|(?:\{{\s*\w\s*\}}|\\[A-Za-z]+|\w)(?: ?[_^](?:{BRACED}|[\w+*])|[+0])*)\s*"
)
_TIMES = rf"{_SET}(?:(?:=|\\cup|\\cap|\\subset(?:eq)?|[\u222a∩⊂⊆]){_SET}){{0,2}}"
"""A set of times, as J = [0, T] or N_0, and nothing after it."""


def refuse_sets(found: list[Statement]) -> None:
    for place, text in found:
        if re.search(r"(?<!^[tkn] )(?<!^[tkn])(?:\\in\b|∈)\s*\\?\{[^{}]*,", text):
            raise InputError(
                f"{place}: {quoted(text)} lists values; write a == 1 or a == 2 under 'assume'"
            )


def as_bounds(text: str) -> str:
    """A condition such as a ∈ (0, 1], with a comparison for each finite end."""
    if not (member := re.fullmatch(r"(.*)(?:\\in\b|∈)\s*(.*?)\s*", text)):
        return text
    *bound, names = RELATION.split(member[1])
    reals = re.fullmatch(r"[\s{]*R[\s}]*(?:[_^]\{?(\+)\}?)?", member[2])
    interval = re.fullmatch(r"([(\[])([^,]*),([^,]*)([)\]])", member[2])
    if not NAMES.fullmatch(names) or not (reals or interval):
        raise InputError(f"{quoted(text)} is not read; give names, and an interval or comparisons")
    kept = [member[1]] if bound else []
    if not interval:
        if reals and reals[1]:
            notice(f"{quoted(text)} is read as >= 0; write > 0 to leave 0 out")
            kept.append(f"{names} >= 0")
        return ", ".join(kept)
    opening, low, high, closing = interval.groups()
    above, below = ">=" if opening == "[" else ">", "<=" if closing == "]" else "<"
    kept += (
        f"{names} {sign} {end}"
        for sign, end, side in ((above, low, "-"), (below, high, r"\+?"))
        if not re.fullmatch(rf"\s*{side}\s*(?:\\?inf(?:ty|inity)?|∞|oo)\s*", end)
    )
    return ", ".join(kept)


def with_shared_bounds(conditions: list[Statement], orders: Collection[str]) -> list[Statement]:
    """In 0 < α, β ≤ 1 both orders have both bounds. Of other names that is not certain."""
    found = list(conditions)
    for i, (first, second) in enumerate(pairwise(conditions)):
        signs = [RELATION.findall(each.text) for each in (first, second)]
        if [len(each) for each in signs] != [1, 1]:
            continue
        (low, name), (names, high) = (RELATION.split(each.text) for each in (first, second))
        rising = {bool(re.match(r"<|\\l", sign)) for (sign,) in signs}
        is_number = not NAMES.fullmatch(low) or "frac" in low or low.strip() in ("m", "n")
        if len(rising) > 1 or not (is_number and NAMES.fullmatch(name) and NAMES.fullmatch(names)):
            continue
        every = [name, *names.split(",")]
        if all(canonical(x) in orders for x in every) and canonical(high) not in orders:
            both = (f"{low}{signs[0][0]} {x} {signs[1][0]}{high}" for x in every)
            found[i] = first._replace(text=next(both))
            found[i + 1] = second._replace(text=", ".join(both))
        else:
            notice(
                f"{quoted(first.text)} and {quoted(second.text)} are read as two conditions; to "
                "give each name both bounds, write them for each"
            )
    return found


def is_range_of_time(text: str, time: str) -> bool:
    """As `t ≥ 0` or `k = 0, 1, …`, which hold of every system."""
    after = r"(?:>=?|\\geq?(?:slant)?)\s*(?:[01]|t_?\{?0\}?)|=\s*[01],[\d, ]*(?:\\[lc]?dots|\.*)"
    below = r"(?:<=?|\\leq?(?:slant)?)"
    if re.fullmatch(
        rf"\s*(?:0|t_?\{{?0\}}?)\s*{below}\s*{time}\s*{below}\s*\+?[\w\\{{}}.]+(?: ?- ?1)?\s*", text
    ):
        return True
    return bool(re.fullmatch(rf"\s*{time}\s*(?:{after}|(?:\\in\b|∈){_TIMES})\s*", text))


def review_range(text: str, time: str, *, is_dynamic: bool) -> None:
    """It says nothing if it runs from the start, and is endless or the horizon of the dynamics."""
    first = r"(?:0|[tkn]_?\{?0\}?)" if time == "t" else r"(?:[01]|[tkn]_?\{?0\}?)"
    interval = re.search(r"[](\[]\s*([^,]*?)\s*,\s*(.*)[])\[]", text)
    if interval:
        is_endless = re.search(r"inf|dots|\.\.\.", interval[2])
        is_plain = re.fullmatch(first, interval[1]) and (is_endless or is_dynamic)
    elif re.search(r"<|\\le|,", text):
        is_plain = is_dynamic or bool(re.search(r"inf|dots\W*$|\.\.\.\W*$", text))
    else:
        is_later = re.search(r"1$" if time == "t" else r"1$|>\s*0$", text)
        is_plain = not is_later or (time != "t" and is_dynamic)
    if not is_plain:
        notice(f"{quoted(text)} is not used, so the equations hold at all times; leave it out")
