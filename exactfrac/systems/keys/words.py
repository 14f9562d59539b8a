"""Whether letters in a row are one name, or a product of names."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from exactfrac.errors import InputError, quoted
from exactfrac.notation.equation_terms import Term, factors
from exactfrac.notation.names import GREEK, GREEK_NAMES, canonical, stem_and_subscript
from exactfrac.notation.tokens import WORD_SUBSCRIPTS
from exactfrac.notices import notice
from exactfrac.systems.keys.statements import Side, Written

_GREEK = "|".join(sorted(GREEK, key=len, reverse=True))
_LABELS = (*WORD_SUBSCRIPTS, *"on off ext int tot cat sat init eq ss th deg syn".split())
"""Subscripts that are words of their own, as in k_on and Imax."""


def is_word(name: str) -> bool:
    stem = stem_and_subscript(name)[0].rstrip("0123456789")
    return len(stem) > 1 and stem.removeprefix("var") not in (*GREEK, "ell")


def undotted(name: str) -> str:
    """Without what a program adds for a derivative, as in xdot2 and dxdt2."""
    return canonical(re.sub(r"d*dot|^d(?=.*dt)|dt|(?<=^[xyz])p|_", "", name))


def operated(text: Written, whole: Collection[str]) -> set[str]:
    """The names under operators. In mx'' + kx = 0 that is x, since mx stands nowhere else."""
    terms = [term for equation in text.equations for term in equation.terms]
    under = {canonical(term.name) for term in terms if term.operator}
    bare = {canonical(term.name) for term in terms if not term.operator}
    compound = {name for name in under - {*whole} if is_word(name) or re.search(r"_\w\D", name)}
    has_words = not compound.isdisjoint(bare)
    for name in sorted(compound - bare):
        ends = [x for x in bare - under if name != x and _spelt(name).endswith(_spelt(x))]
        last = re.search(r"[A-Za-z]\d*$", name)
        if last and not (ends or text.has_stars):
            ends = [last[0]] * any(x.endswith(last[0]) for x in bare - under - {*GREEK})
        state = max(ends, key=len, default="")
        if state and not has_words and factors(name, {state}, letters=False):
            under = under - {name} | {state}
        elif state or not (text.has_stars or has_words or "_" in name):
            notice(
                f"{name} is read as the name of one state; write '*' for a product, or list the "
                "states under 'states'"
            )
    return under


def _spelt(name: str) -> str:
    """With Greek letters by their names, and without underscores."""
    return "".join(GREEK_NAMES.get(letter, letter) for letter in name if letter != "_")


@dataclass(frozen=True)
class Words:
    """`settled` are the `variables` that have an equation or are listed, and so are one name."""

    states: Collection[str]
    variables: Collection[str]
    settled: Collection[str]
    whole: Collection[str]
    text: Written

    def split(self, side: Sequence[str | Term]) -> Side:
        for first, second in pairwise(side):
            if isinstance(first, Term) and isinstance(second, Term):
                self._review_cut(first.written, second.written)
        solid = [piece for piece in side if piece != " "]
        depths = accumulate((piece == "(") - (piece == ")") for piece in solid)
        for i, (piece, depth) in enumerate(zip(solid, depths, strict=True)):
            is_joined = depth > 0 or not {"*", "/"}.isdisjoint(solid[max(i - 1, 0) : i + 2])
            if isinstance(piece, Term):
                is_starred = "*" in solid[max(i - 1, 0) : i + 2]
                self._review_subscript(piece.name, is_starred=is_starred)
            if isinstance(piece, Term) and not (self.text.has_stars and is_joined):
                self._review_greek(piece.name)
        return tuple(part for piece in side for part in self._parts(piece))

    def _review_cut(self, first: str, second: str) -> None:
        is_letters = re.search("_[A-Za-z]$", first) and re.fullmatch("[A-Za-z]+", second)
        is_capital = first[-1].islower() and second[0].isupper()
        if is_letters and not is_capital and second not in self.variables:
            notice(
                f"{first}{second} is read as the product of {first} and {second}, as LaTeX sets "
                "it; put the subscript in braces for one name"
            )

    def _review_subscript(self, spelt: str, *, is_starred: bool) -> None:
        """A subscript without braces takes in the letters after it, as in mu_hS."""
        name, below = canonical(spelt), spelt.partition("_")[2]
        if name in self.settled or name in self.whole or not re.fullmatch(r"\w\w+", below):
            return
        if below in (*_LABELS, *GREEK) or self._factors(spelt):
            return
        if is_starred and re.fullmatch(f"(?:{'|'.join(self.states)})+", below):  # As in beta_SI.
            return
        inside = [x for x in sorted(self.variables) if x != name and x in canonical(below)[1:]]
        inside += re.findall(r"(?<=\d)[^\W\d_]\w*", below)  # As in k_1k_2.
        if inside or below.endswith(self.text.scanner.time):
            _notice_one_name(spelt, inside[0] if inside else below[-1])

    def _review_greek(self, spelt: str) -> None:
        """Beside the state u, mu may be m times u. In LaTeX the letter has a backslash."""
        lengths, names = ((2, 3), self.variables) if self.text.is_latex else ((2,), self.states)
        greek = next((spelt[:k] for k in lengths if spelt[:k] in GREEK), "")
        own = {stem_and_subscript(name)[0] for name in names}
        if greek[-1:] in own and canonical(spelt) not in (*self.settled, *self.whole):
            notice(
                f"{greek} is read as the letter {GREEK[greek]}, and not as a product with "
                f"{greek[-1]}; write '*' for that, or list {greek} under 'parameters'"
            )

    def _parts(self, piece: str | Term) -> Iterator[str | Term]:
        if isinstance(piece, str):
            yield piece
            return
        *before, last = self._names(piece)
        yield from (Term(name, name) for name in before)
        written = piece.written.replace(piece.name, last) if before else piece.written
        yield piece._replace(name=last, written=written)

    def _factors(self, spelt: str) -> list[str] | None:
        name = canonical(spelt)
        if name in self.variables or name in self.whole or name in GREEK:
            return None
        if stem_and_subscript(name)[0] in GREEK and not re.search(r"_\d+[A-Za-z]|_.*_", spelt):
            return None
        return factors(spelt, self.variables, letters=self.text.is_latex)

    def _names(self, term: Term) -> list[str]:
        name = canonical(term.name)
        stem = stem_and_subscript(name)[0]
        if not name.isidentifier():
            raise InputError(
                f"{quoted(term.name)} is not a name; use letters and digits in its subscript"
            )
        found = self._factors(term.name)
        if term.bracket is not None and len(stem) > 2 and stem.islower():
            # It may be a function, as sign(x) is, unless it ends in a state.
            found = found if found and found[-1] in self.variables else None
        if found and term.name.count("_") >= len(found):  # As x_1x_2, which has one reading.
            return found
        if found:
            notice(
                f"{term.name} is read as the product {'*'.join(found)}; write that, or list "
                f"{name} under 'parameters' if it is one name"
            )
        elif name in self.text.styled - {*self.variables} and len(name) < 4:
            if held := [x for x in sorted(self.variables) if x in name]:
                _notice_one_name(name, held[0])
        elif term.shift is not None and name not in self.variables and re.search(r".u\d*$", name):
            if name not in GREEK:
                _notice_one_name(term.name, "u")
        elif inside := self._inside(name):
            _notice_one_name(term.name, inside)
        return found or [name]

    def _inside(self, word: str) -> str | None:
        """Another name of the text that a word may have as a factor."""
        if not is_word(word) or word in self.variables or word in self.whole:
            return None
        if function := re.match(r"(?:sin|cos|tan)h?|exp|l(?:og|n)|sqrt|abs", word):
            rest = word[function.end() :]
            if rest in self.variables or rest.endswith(self.text.scanner.time):
                return function[0]
        others = {*self.variables, *{self.text.scanner.time} & {word[-1]}}
        terms = (term for equation in self.text.equations for term in equation.terms)
        constants = {name for term in terms if not is_word(name := canonical(term.name))}
        if not self.text.has_stars or (len(word) < 4 and word.isupper()):
            others |= constants
        known = "|".join(map(re.escape, sorted(others, key=lambda x: (-len(x), x))))
        spelt = re.sub(rf"(?<=.)_?(?:{'|'.join(_LABELS)})$", "\0", word)
        parts = re.findall(rf"{_GREEK}|{known}|[^\W\d_]", spelt)
        inside = [part for part in parts if part in others]
        strange = [part for part in parts if part not in others and part not in GREEK]
        # Where products have stars, only a short word may have lost one.
        if re.fullmatch(rf"(?:[A-Za-z]|{known}|{_GREEK})\0", spelt) or (
            self.text.has_stars and len(strange) > 2
        ):
            return None
        is_lower = not self.text.has_stars and re.fullmatch("[a-z]+", word)
        return inside[0] if inside else "several letters" if is_lower else None


def _notice_one_name(spelt: str, inside: str) -> None:
    notice(
        f"{spelt} is read as one name, though it holds {inside}; write '*' for a product, or list "
        f"{canonical(spelt)} under 'parameters'"
    )
