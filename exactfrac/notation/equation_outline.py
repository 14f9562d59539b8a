"""A side of an equation as it stands on the page: factors side by side, and the signs between."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from exactfrac.notation.equation_terms import Term

_CLOSING = {"(": ")", "{": "}", "|": "|"}
_SPELLINGS = {
    **dict.fromkeys((r"\cdot", r"\times", r"\ast"), "*"),
    **dict.fromkeys((r"\lvert", r"\rvert", r"\vert"), "|"),
    r"\div": "/",
}


@dataclass(frozen=True)
class Factor:
    """`kind` is ``number``, ``name``, an opening bracket, ``bare`` for a function with no bracket
    after it, or ``applied`` for a function, a root or a fraction with its arguments as `inner`.
    """

    kind: str
    text: str
    term: Term | None = None
    inner: tuple["Item", ...] = ()
    exponent: tuple["Item", ...] = ()
    spaced: bool = False

    @property
    def name(self) -> str:
        return self.term.name if self.term else ""

    def walk(self) -> Iterator["Factor"]:
        yield self
        for part in (*self.inner, *self.exponent):
            if isinstance(part, Factor):
                yield from part.walk()

    @property
    def inner_names(self) -> set[str]:
        parts = (part for part in self.inner if isinstance(part, Factor))
        return {f.name for part in parts for f in part.walk() if f.name}

    @property
    def is_sum(self) -> bool:
        pairs = zip(self.inner, self.inner[1:], strict=False)
        return any(isinstance(before, Factor) and sign in ("+", "-") for before, sign in pairs)


Item: TypeAlias = Factor | str


def shown(items: Sequence[Item]) -> str:
    return "".join(x if isinstance(x, str) else " " * x.spaced + x.text for x in items).strip()


def outline(pieces: Sequence[str | Term]) -> tuple[Item, ...]:
    """Of pieces that have been parsed without an error."""
    return _Outliner(pieces).items("")


class _Outliner:
    def __init__(self, pieces: Sequence[str | Term]) -> None:
        self._left = [_SPELLINGS.get(p, p) if isinstance(p, str) else p for p in reversed(pieces)]

    def _skip_spaces(self) -> bool:
        count = len(self._left)
        while self._left and isinstance(piece := self._left[-1], str) and piece.isspace():
            self._left.pop()
        return len(self._left) < count

    def _next_is(self, *signs: str) -> bool:
        solid = (p for p in reversed(self._left) if isinstance(p, Term) or not p.isspace())
        return next(solid, None) in signs

    def items(self, closing: str) -> tuple[Item, ...]:
        found: list[Item] = []
        while True:
            spaced = self._skip_spaces()
            if not self._left:
                return tuple(found)
            if self._left[-1] == closing and (closing != "|" or _ends_in_factor(found)):
                self._left.pop()
                return tuple(found)
            item = self._raised(self._atom())
            found.append(item if isinstance(item, str) else replace(item, spaced=spaced))

    def _raised(self, base: Item) -> Item:
        if isinstance(base, str) or not self._next_is("^"):
            return base
        self._skip_spaces()
        self._left.pop()
        exponent = [self._raised(self._atom())]
        while exponent[-1] in ("+", "-"):
            exponent.append(self._raised(self._atom()))
        return replace(base, text=f"{base.text}^{shown(exponent)}", exponent=tuple(exponent))

    def _atom(self) -> Item:
        self._skip_spaces()
        piece = self._left.pop() if self._left else ""
        if isinstance(piece, Term):
            return Factor("name", piece.written, piece)
        if piece in _CLOSING:
            inner = self.items(_CLOSING[piece])
            only, *others = inner or ("",)
            if piece == "{" and isinstance(only, Factor) and not others:
                return replace(only, text=f"{{{only.text}}}")
            return Factor(piece, piece + shown(inner) + _CLOSING[piece], inner=inner)
        if re.match(r"[\d.]", piece):
            return Factor("number", piece)
        word = piece.strip()
        if re.fullmatch(r"\\[dtc]?frac", word):
            top = self._atom()
            is_pair = isinstance(top, Factor) and re.fullmatch(r"\d\d", top.text)
            return _applied(word, top) if is_pair else _applied(word, top, "/", self._atom())
        if word.startswith((r"\sqrt", "√")) or (word.isalpha() and self._next_is("(", "{")):
            return _applied(word, self._atom())
        return Factor("bare", word) if word.isalpha() else word


def _ends_in_factor(items: Sequence[Item]) -> bool:
    return bool(items) and isinstance(items[-1], Factor)


def _applied(word: str, *arguments: Item) -> Factor:
    parts = [x for x in arguments if x != "/"]
    return Factor("applied", word + shown(parts), inner=arguments)
