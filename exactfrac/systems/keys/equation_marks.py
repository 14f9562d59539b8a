"""Marks on a variable that arithmetic would take for a power or a factor."""

import re
from collections.abc import Collection, Sequence

from exactfrac.errors import InputError, quoted
from exactfrac.notation.equation_terms import Term
from exactfrac.notation.names import canonical

_VARIABLE, _TIME, _CONSTANT = "\ue000", "\ue001", "\ue002"
"""Private characters, which stand for the names in the outline of a side."""


def review_marks(
    pieces: Sequence[str | Term], source: str, moving: Collection[str], time: str
) -> None:
    """`moving` are the states and the inputs."""
    signs = dict.fromkeys(moving, _VARIABLE) | {time: _TIME}
    parts = (p if isinstance(p, str) else signs.get(p.name, _CONSTANT) for p in pieces)
    outline = "".join("".join(parts).split())
    for found in re.finditer(rf"(?<=[)}}])\{{?\({_TIME}[-+)]", outline):
        if _VARIABLE in _last_product(outline[: found.start()]):
            raise InputError(
                f"the time in {quoted(source)} follows no name; put it right after each one, or "
                "write '*' for a product"
            )
    if re.search(rf"{_VARIABLE}\^\{{\((?:\d+|{_CONSTANT}+)\)\}}", outline):
        raise InputError(
            f"a superscript in brackets in {quoted(source)} may be a derivative or a power; write "
            "x^{(4)}(t) or D^a x for the one, and x^4 for the other"
        )
    if re.search(r"\^\{?\\(?:top|intercal)", outline):
        raise InputError(f"{quoted(source)} has a transpose; write the products of the entries out")
    if re.search(r"[\d.]\s*[xX]10\^", source):
        raise InputError(f"{quoted(source)} has the letter x for a product; write 2.5*10^-3")
    if fortran := re.search(r"\d\.\d*[dD][-+]?\d", source):
        raise InputError(f"{quoted(fortran[0])} is ambiguous; write an exponent with 'e', or '*'")
    for base, name in re.findall(rf"(\w+)\^([A-Za-z])\({time}[-+)]", source):
        if name in (*moving, "u") and base not in ("D", "d", "e") and not base.isdigit():
            raise InputError(
                f"in {quoted(source)} the time may belong to {base} or to {name}; put the "
                "exponent, with its time, in brackets"
            )


def review_exponents(
    pieces: Sequence[str | Term], source: str, moving: Collection[str], is_latex: bool
) -> None:
    """An exponent without brackets must not take in what follows it."""
    signs = r"\^(?:\+|-(?!\d))" if is_latex else r"\^(?:\+|-[-+\s])"
    if re.search(signs, "".join(p if isinstance(p, str) else "x" for p in pieces)):
        raise InputError(
            f"a sign in {quoted(source)} stands as a superscript; write (x + abs(x))/2 for a "
            "positive part, a subscript for a name, or the exponent in brackets"
        )
    for base, sign, exponent in zip(pieces, pieces[1:], pieces[2:], strict=False):
        if sign == "^" and isinstance(base, Term) and isinstance(exponent, Term):
            index = exponent.written.partition("_")[2]
            is_set = is_latex or exponent.written.startswith("\\")
            if index and (is_set or canonical(f"{base.name}_{index}") in moving):
                raise InputError(
                    f"the subscript in {base.written}^{exponent.written} may belong to the base or "
                    "to the exponent; put it before the '^', or the exponent in brackets"
                )


def _last_product(outline: str) -> str:
    """The factors that are written side by side at the end."""
    depth = 0
    for i in reversed(range(len(outline))):
        depth += (outline[i] in ")}") - (outline[i] in "({")
        if depth < 0 or (depth == 0 and outline[i] in "+-*"):
            return outline[i + 1 :]
    return outline
