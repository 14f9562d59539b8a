"""The hypotheses and conclusions of statements: conditions under and, or, not and quantifiers."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy as sp

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import is_undefined
from exactfrac.auditing import powers
from exactfrac.auditing.language import Language
from exactfrac.auditing.listings import (
    SPECTRA,
    bounding_extreme,
    ignores_order,
    in_every_order,
    is_listing,
    same_rows,
)
from exactfrac.auditing.predicates import ARGUMENTS, QUANTIFIERS, QUESTIONS, Predicates
from exactfrac.auditing.records import Reading, Source
from exactfrac.auditing.truth import (
    UNKNOWN,
    Truth,
    conjunction,
    disjunction,
    every,
    only_where,
    opposite,
)
from exactfrac.auditing.values import is_step
from exactfrac.conditions import formulas
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    both,
    from_boolean,
)
from exactfrac.conditions.points import Point
from exactfrac.errors import InputError, UndecidedError, located, quoted
from exactfrac.notation.evaluation import as_matrix
from exactfrac.notation.syntax import Node, parse
from exactfrac.notices import Doubt, held, notice
from exactfrac.results.findings import Finding, exactly
from exactfrac.results.sentences import assignment
from exactfrac.results.steps import step


def conjuncts(node: Node) -> list[Node]:
    """The parts of a condition that must all hold."""
    return [c for part in node.children for c in conjuncts(part)] if node.kind == "and" else [node]


class Logic(Predicates):
    """Evaluates conditions where the variables `free` satisfy `known`, which grows with each
    hypothesis.

    If the variables have numbers, `generic` gives the language with unremarkable ones instead.
    """

    def __init__(
        self,
        language: Language,
        free: Sequence[sp.Symbol] = (),
        known: Formula = TRUE,
        generic: Callable[[], Language] | None = None,
    ) -> None:
        super().__init__(language, free, known, generic)
        self._quantifying = False
        self.functions = [*language.functions, *ARGUMENTS]
        self.readings: dict[str, Reading] = {}
        self.hypotheses: list[Finding] = []
        self.first_by_criteria = 0
        """How many hypotheses were read before a criterion of the engine was applied to symbols."""

    def assume(self, texts: Sequence[object]) -> Finding:
        """The hypotheses. What is evaluated after them is valid only where they may hold."""

        def hypothesis(text: object) -> Finding:
            finding = self._read(text).holds
            self.known = both(self.known, finding.necessary)
            self.hypotheses.append(finding)
            if not self.uses_criteria:
                self.first_by_criteria = len(self.hypotheses)
            return finding

        return every(map(hypothesis, texts))

    def truth(self, texts: Sequence[object]) -> Truth:
        return conjunction(map(self._read, texts))

    def _read(self, text: object) -> Truth:
        self._text, count = str(text), len(self.remarks)
        with located(quoted(text)):
            truth = self._truth(parse(str(text), self.functions, self.language.symbols))
        holds = True if truth.holds.is_true else False if truth.fails.is_true else None
        self.readings[self._text] = Reading(holds, tuple(self.remarks[count:]))
        return truth

    def _truth(self, node: Node) -> Truth:
        parts = map(self._truth, node.children)
        if node.kind in ("and", "or"):
            return conjunction(parts) if node.kind == "and" else disjunction(parts)
        if node.kind == "not":
            return next(parts).negated()
        for inner in node.walk() if node.kind != "call" or node.text not in ARGUMENTS else ():
            if inner.kind == "call" and inner.text in ARGUMENTS:
                raise InputError(
                    f"{inner.text}() is a condition; join conditions with 'and' or 'or'"
                )
        if node.kind == "call" and node.text in QUANTIFIERS:
            return self._quantified(node)
        node = bounding_extreme(node) if self._free else node
        self.language.afresh()
        self.language.sets = {}
        try:
            finding = self._atom(node)
            self._require_degrees(node)
            if self.language.sets and not (len(self.language.sets) == 1 and ignores_order(node)):
                finding = self._in_any_order(node)
        except UndecidedError as reason:
            self.remarks.append(step("This is not decided: {why}", why=str(reason)))
            return Truth(UNKNOWN, UNKNOWN)
        except InputError as error:
            if not is_undefined(error):
                raise
            if self._free or self._quantifying:
                # With symbols, as in 0^a, it may well be defined for some values.
                return Truth(UNKNOWN, UNKNOWN)
            self.remarks.append(
                step("{text} is undefined: {why}", text=Source.of(self._text), why=str(error))
            )
            return Truth.of(UNKNOWN, defined=FALSE)
        if not self._quantifying and (real := self.language.planar(self.language.taken_as_real)):
            self.remarks.append(step("Here {x} is taken as real", x=sorted(real, key=str)))
        needs = list(self.language.needs)
        if node.kind == "call" and node.text in (*QUESTIONS, "attracted"):
            # What a system's f needs of the states is for its own criteria to judge.
            needs = [need for need in needs if need.free_symbols <= set(self._free)]
        elif node.kind == "call" and node.text in ("hurwitz", "schur"):
            needs = self._of_coefficients(node.text, needs)
        truth = Truth.of(finding, all_of(map(from_boolean, powers.necessary(needs))))
        valid = all_of([*self.language.generic, *map(from_boolean, powers.bases(needs))])
        return Truth(only_where(valid, truth.holds), only_where(valid, truth.fails))

    def _require_degrees(self, node: Node) -> None:
        """A leading coefficient that is 0 here is not listed, though a paper would count it."""
        if self.language.lengths and self._generic is not None:
            with suppress(InputError, UndecidedError), held():
                (usual := Logic(self._generic()))._atom(node)
                if usual.language.lengths == self.language.lengths:
                    return
            raise UndecidedError("the polynomial may have lost its leading coefficients")

    def _of_coefficients(self, name: str, needs: list[sp.Rel]) -> list[sp.Rel]:
        """A fractional power of the polynomial's variable has its principal value."""
        own = [need for need in needs if not need.free_symbols <= set(self._free)]
        if any(need.rel_op == "!=" or not need.lhs.is_Symbol for need in own):
            raise InputError(f"{name}() takes a sum of powers; multiply a quotient through")
        return [need for need in needs if need not in own]

    def _in_any_order(self, node: Node) -> Finding:
        """Sets are equal whatever their order. Anything else must not depend on it."""
        found = self._as_sets(node)
        if found is None:
            count = len(self.remarks)
            found = in_every_order(self.language, lambda: self._atom(node))
            del self.remarks[count:]
        if any(each != found[0] for each in found):
            raise UndecidedError("the condition depends on the order in which a set is listed")
        return found[0]

    def _as_sets(self, node: Node) -> list[Finding] | None:
        """Whether a whole set equals the other side, for each order of the sets in that side."""
        if (
            node.kind == "compare"
            and len(node.children) > 2
            and {"==", "!="} & {*node.text.split()}
        ):
            raise UndecidedError("sets are compared two at a time; join the links with 'and'")
        if node.kind != "compare" or node.text not in ("==", "!="):
            return None
        language = self.language
        whole, other = sorted(node.children, key=is_listing, reverse=True)
        if not is_listing(whole):
            return None

        def read(side: Node) -> Matrix:
            rows = as_matrix(language.value(side))
            return rows.transpose() if whole.text in SPECTRA and rows.nrows == 1 else rows

        if same_rows(members := read(whole), read(other)) is None:
            return None
        language.afresh()
        language.sets = {}
        read(whole)
        if len(language.sets) > 1:
            raise UndecidedError("the condition may depend on the order in which a set is listed")
        language.names, language.sets = language.given_names(), {}
        sides = [read(other)]
        if not (is_listing(other) and len(language.sets) == 1):
            sides = in_every_order(language, lambda: read(other))
        read(whole)  # It notes again where it is defined.
        return [exactly(same_rows(members, side) == (node.text == "==")) for side in sides]

    def _atom(self, node: Node) -> Finding:
        if node.kind == "call" and node.text in ARGUMENTS:
            return self._predicate(node.text, node.children)
        return exactly(
            self._comparison(node)
            if node.kind == "compare"
            else from_boolean(self.language.relation(node))
        )

    def _quantified(self, node: Node) -> Truth:
        if len(node.children) != 2:
            raise InputError(f"{node.text}() takes a range and a condition")
        if any(
            n.kind == "call" and n.text in QUANTIFIERS
            for child in node.children
            for n in child.walk()
        ):
            raise InputError("one quantifier cannot stand inside another")
        self._quantifying, self._compared_in = True, set()
        self._review_range(*node.children)
        where, what = map(self._truth, node.children)
        self._quantifying = False
        is_planar = self._is_planar(node.children[0], where, what)

        def exists(finding: Finding) -> Finding:
            found = self._exists(where.holds, finding)
            if is_planar and found.is_false:
                self.remarks[-1] = step("No real point settles it, but s or z may be complex")
                return UNKNOWN
            return found

        if node.text == "somewhere":
            return Truth.of(exists(what.holds))
        fails = exists(what.fails)
        if fails.is_true or what.fails == opposite(what.holds):
            return Truth.of(opposite(fails))
        return Truth(opposite(exists(opposite(what.holds))), fails)

    def _review_range(self, region: Node, condition: Node) -> None:
        """A variable of the statement or a definition has one value here, and so no range."""
        language = self.language
        for part in [n for n in region.walk() if n.kind == "compare"] or [condition]:
            language.afresh()
            language.symbols_read = set()
            names = [n for n in part.walk() if n.kind == "name" and n.text not in ("pi", "n")]
            for name in names:
                with suppress(InputError, UndecidedError):
                    language.value(name)
            if names and language.symbols_read <= {*self._free}:
                sentence = (
                    f"In {quoted(self._text)}, {names[0].text} has one value in the statement, so "
                    "the quantifier does not range over it; use x1, x2, … inside the quantifier."
                )
                notice(Doubt(sentence))

    def _is_planar(self, region: Node, *parts: Truth) -> bool:
        """Whether a quantifier is over an s or z that its range does not order, as s > 0 does."""
        orders = (n for n in conjuncts(region) if n.kind == "compare" and {"<", ">"} & set(n.text))
        real = {side.text for n in orders for side in n.children if side.kind == "name"}
        read = (x for part in parts for x in formulas.symbols(part.holds.necessary))
        plane = self.language.planar({*read, *self._compared_in, *self.language.taken_as_real})
        return any(x.name not in real for x in plane)

    def _exists(self, where: Finding, what: Finding) -> Finding:
        """Over the symbols that are no variables of the statement, such as x1 or t."""
        joint = every([where, what])
        bound = formulas.symbols(joint.sufficient) | formulas.symbols(joint.necessary)
        if not bound.isdisjoint(self._free):
            return UNKNOWN
        if captured := sorted(bound & self.language.run_symbols, key=str):
            raise InputError(
                f"{captured[0]} has one value in x0 or u, so a quantifier cannot range over it; "
                "declare it under 'variables'"
            )
        domain = Domain(sorted(bound, key=str))
        if isinstance(found := domain.search(joint.sufficient, 5.0), Point):
            if not is_step(found, self.language.steps):
                return UNKNOWN
            self.remarks += [
                step(
                    "The point {p} settles {text}",
                    p=assignment(found.values),
                    text=Source.of(self._text),
                )
            ] * bool(bound)
            return exactly(True)
        if (found if joint.is_exact else domain.search(joint.necessary, 5.0)) is False:
            self.remarks.append(
                step(
                    "The solver decides {text} over the whole range",
                    text=Source.of(self._text),
                )
            )
            return exactly(False)
        return UNKNOWN
