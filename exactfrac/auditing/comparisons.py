"""Comparisons in statements, which take matrices entry by entry."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy as sp

from exactfrac.algebra.linear.determinants import characteristic
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.scalars import complex_parts
from exactfrac.auditing.language import Language
from exactfrac.auditing.records import Source
from exactfrac.auditing.shown_values import shown
from exactfrac.conditions import formulas
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    TRUE,
    Formula,
    all_of,
    any_of,
    both,
    compare,
    either,
    negation,
)
from exactfrac.errors import InputError, UndecidedError, quoted
from exactfrac.notation.evaluation import as_matrix, size
from exactfrac.notation.syntax import Node
from exactfrac.notices import Doubt, notice
from exactfrac.results.steps import Step, step


def _is_symmetric(M: Matrix) -> bool:
    return M.nrows == M.ncols and all(
        compare(M[i, j] - M[j, i], "==") == TRUE for i in range(M.nrows) for j in range(i)
    )


def definite(M: Matrix, relation: str) -> Formula:
    """Whether every eigenvalue of a symmetric matrix stands in this relation to 0.

    They are real, so the signs of the characteristic polynomial's coefficients tell.
    """
    p = characteristic(-M if relation[0] == ">" else M)
    return all_of(compare(c, relation.replace("<", ">")) for c in p)


class Comparisons:
    def __init__(
        self,
        language: Language,
        free: Sequence[sp.Symbol] = (),
        known: Formula = TRUE,
        generic: Callable[[], Language] | None = None,
    ) -> None:
        self.language, self._free, self.known = language, tuple(free), known
        self._text, self._generic = "", generic
        self._compared_in: set[sp.Symbol] = set()
        self._is_told_symmetric = False
        self.remarks: list[Step] = []

    def _comparison(self, node: Node) -> Formula:
        """Matrices compare entry by entry, with each other or with a number; != negates ==."""
        sides, links = [as_matrix(self.language.value(child)) for child in node.children], []
        if not all(side.entries for side in sides):
            raise UndecidedError("a side is empty: it has no entry to compare")
        self.language.require_real_roots(tuple(x for side in sides for x in side.exprs))
        self._compared_in |= {x for side in sides for x in side.symbols}
        for k, relation in enumerate(node.text.split()):
            left, right = sides[k : k + 2]
            if left.shape == right.shape[::-1] and min(left.shape) == 1 and self.language.sets:
                right = right.transpose()
            if left.shape != right.shape and (1, 1) not in (left.shape, right.shape):
                raise InputError(f"a {size(left)} and a {size(right)} matrix cannot be compared")
            count = max(len(left.entries), len(right.entries))
            pairs = zip(
                *(m.entries * (count // len(m.entries)) for m in (left, right)), strict=True
            )
            gaps = [a - b for a, b in pairs]
            if any(x.has(sp.I) for m in (left, right) for x in m.exprs):
                if relation[0] in "<>":
                    raise InputError(
                        "complex values cannot be compared; use abs(), hurwitz() or schur()"
                    )
                gaps = [part for gap in gaps for part in complex_parts(gap)]
            links.append(
                (any_of if relation == "!=" else all_of)(compare(x, relation) for x in gaps)
            )
            turned = any(n.text in ("transpose", "T") for n in node.walk())
            self._is_told_symmetric |= relation == "==" and turned and left.nrows > 1
            if relation[0] in "<>" and right.exprs == as_matrix(sp.S.Zero).exprs:
                self._note_definiteness(node.children[k], left, relation, links[-1])
            elif relation[0] in "<>" and left.exprs == as_matrix(sp.S.Zero).exprs:
                mirrored = {"<": ">", ">": "<"}[relation[0]] + relation[1:]
                self._note_definiteness(node.children[k + 1], right, mirrored, links[-1])
        for k, (child, m) in enumerate(zip(node.children, sides, strict=True)):
            side = "left" if k == 0 else "right" if k == len(sides) - 1 else "middle"
            self._note_value(child, m, f"{side} side")
        return all_of(links)

    def _note_value(self, node: Node, M: Matrix, part: str) -> None:
        """Record what a part of the condition comes to, unless that is plain to see."""
        if self._free or M.symbols or node.text in self.language.bindings:
            return
        if any(n.kind in ("name", "call") for n in node.walk()):
            text = Source.of(self._text, node)
            self.remarks.append(
                step("In {text}, the {part} is", "{m}", text=text, part=part, m=shown(M))
            )

    def _note_definiteness(self, node: Node, M: Matrix, relation: str, entrywise: Formula) -> None:
        """Papers also write M < 0 for a symmetric matrix that is negative definite."""
        if M.nrows == 1 or not _is_symmetric(M):
            return
        if self._generic is not None and not self._is_told_symmetric:
            usual = None
            with suppress(InputError, UndecidedError):
                usual = as_matrix(self._generic().value(node))
            if usual is None or not _is_symmetric(usual):
                return
        with suppress(UndecidedError):
            by_sign = definite(M, relation)
            differ = either(both(by_sign, negation(entrywise)), both(entrywise, negation(by_sign)))
            symbols = sorted({*self._free, *formulas.symbols(differ)}, key=str)
            if Domain(symbols, self.known).excludes(differ, 0.2):
                return
        sentence = (
            f"In {quoted(self._text)} a symmetric matrix is compared with 0 entry by entry, which "
            "differs here from its definiteness; write posdef(M) or negdef(M) for that, or compare "
            f"with zeros({M.nrows}) to mean the entries."
        )
        notice(Doubt(sentence) if self._is_told_symmetric else sentence)
