"""Names that may mean something other than a real parameter: a constant, a function, a product."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, product

from exactfrac.errors import InputError
from exactfrac.notation.names import GREEK, canonical
from exactfrac.notation.tokens import Token
from exactfrac.notices import notice

UNITS = {"I": ("S", "H", "J"), "i": ("s", "h"), "j": ("h",)}
"""Spellings of √−1, and the names in whose company they are a compartment or one of a series."""
_EULER = {"e": ("d", "f"), "E": ("S", "I", "D", "F")}
_FUNCTION_LIKE = ("f", "g", "h", "F", "H", "phi", "psi", "Phi", "Psi")
_OF_TIME = ("sin", "cos", "tan", "exp", "sinh", "cosh", "tanh")
_FACTOR = rf"(?:{'|'.join(GREEK)}|[^\W\d_]{{1,2}}|[A-Z][A-Za-z]{{2}})(?:\d+|_[^\W_])?"


def as_product(name: str, variable: str) -> tuple[str, str] | None:
    """The two factors that a name spells if one of them is the variable.

    >>> as_product("Ks", "s"), as_product("sT", "s"), as_product("K_s", "s")
    (('K', 's'), ('s', 'T'), None)
    """
    if name == "eps":
        return None
    if match := re.fullmatch(f"({_FACTOR}){variable}", name):
        return canonical(match[1]), variable
    if match := re.fullmatch(rf"{variable}((?:[a-z]|[A-Z][A-Za-z]?)\d*)", name):
        return variable, match[1]
    return None


def declaring(name: str) -> str:
    """The end of a notice on a name."""
    return f"list {name} under 'parameters'"


def review(
    tokens: Sequence[Token], parameters: Collection[str], known: Collection[str], time: set[str]
) -> None:
    """Give a notice or a refusal for each doubtful use of `parameters`, which are not declared.

    `known` are the names that had a meaning before this text.
    """
    for token, following in pairwise(tokens):
        if token.kind == "name" and token.text in parameters and following.kind == "'":
            raise InputError(
                f"{token.text}' may be a derivative or another parameter; give it a name of its "
                f"own, such as {token.text}_p"
            )
    for name, argument in _applications(tokens):
        if name in parameters and name not in time:
            _review_application(name, argument, name in known, time)
        elif name in _OF_TIME:
            _review_argument(name, {t.text for t in argument} & {*parameters}, {"t", *time})
    names = {token.text for token in tokens if token.kind == "name"}
    # A name that is the whole text, before the closing token, is a plain way to give a parameter.
    if len(tokens) > 2:
        for name in sorted(n for n in names if n in parameters and n not in known):
            _review_constant(name, tokens, {*names, *known})


def _applications(tokens: Sequence[Token]) -> Iterator[tuple[str, Sequence[Token]]]:
    """Each name that touches an opening bracket, with what the brackets hold."""
    for i, token in enumerate(tokens[:-2]):
        start = i + 2 if tokens[i + 1].kind == "{" else i + 1  # SymPy's LaTeX is a{(t)}.
        if token.kind != "name" or tokens[start].kind != "(" or tokens[i + 1].spaced:
            continue
        depth = 0
        for end in range(start, len(tokens)):
            depth += {"(": 1, ")": -1}.get(tokens[end].kind, 0)
            if not depth:
                yield token.text, tokens[start + 1 : end]
                break


def _review_argument(function: str, parameters: Collection[str], time: set[str]) -> None:
    """Papers write cos(wt) and exp(-at) for functions of time."""
    for name, letter in product(sorted(parameters), sorted(time)):
        if name.endswith(letter) and as_product(name, letter):
            notice(
                f"{name} in {function}(…) is read as one constant; write {name[:-1]}*{letter} for "
                f"a function of time, or {declaring(name)}."
            )


def _review_application(name: str, argument: Sequence[Token], known: bool, time: set[str]) -> None:
    inner = "".join(token.text for token in argument)
    names = {token.text for token in argument if token.kind == "name"}
    if name in names:
        return
    of_time = inner == "k" or not names.isdisjoint(time)
    if of_time and not known:
        raise InputError(
            f"{name}({inner}) is an unknown function of time; give its formula, or write "
            f"{name}*({inner}) for a product"
        )
    # Brackets around anything but a sum are idle in a product, so they suggest a function.
    is_sum = any(token.kind in ("+", "-") for token in argument[1:])
    if of_time or not is_sum or name in _FUNCTION_LIKE or re.fullmatch(r"k[-+]\d", inner):
        notice(
            f"{name}({inner}) is read as the product {name}*({inner}); write '*' if that is "
            "meant, or else the function's formula."
        )


def _review_constant(name: str, tokens: Sequence[Token], company: set[str]) -> None:
    places = [i for i, token in enumerate(tokens) if token.kind == "name" and token.text == name]
    raised = any(tokens[i + 1].kind == "^" for i in places)
    if name in UNITS:
        # Nobody divides by √−1 or squares it, as they do with an inertia or a current.
        divisor = any(tokens[i - 1].kind == "/" for i in places)
        if not (raised or divisor) and company.isdisjoint(UNITS[name]):
            identity = ", nor the identity eye(n)" if name == "I" else ""
            notice(
                f"{name} is read as a real parameter, not the imaginary unit{identity}; only real "
                f"systems are supported. If it is a parameter, {declaring(name)}."
            )
    elif name in _EULER and company.isdisjoint(_EULER[name]) and (raised or company == {name}):
        notice(
            f"{name} is read as a parameter; write exp(…) for a power of Euler's number, or "
            f"{declaring(name)}."
        )
