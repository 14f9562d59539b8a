"""The hypotheses and conclusions of statements: comparisons and predicates, joined by and, or, not.

With symbols a predicate may be known only between two formulas, so each is a `Finding`.
With numbers the predicates ask the public questions, which is a second route to the same answer.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy as sp

from exactfrac.algebra.linear.determinants import characteristic
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import is_undefined, substitute
from exactfrac.algebra.numbers.scalars import complex_parts, horner, scalar, symbols_of, to_expr
from exactfrac.auditing import model_functions, powers
from exactfrac.auditing.language import Language
from exactfrac.auditing.listings import (
    SPECTRA,
    bounding_extreme,
    ignores_order,
    in_every_order,
    is_listing,
    same_rows,
)
from exactfrac.auditing.records import Reading, Source
from exactfrac.auditing.spectral_functions import GRAPHS, real_square
from exactfrac.auditing.truth import (
    UNKNOWN,
    Truth,
    conjunction,
    disjunction,
    every,
    only_where,
    opposite,
)
from exactfrac.auditing.value_claims import shown
from exactfrac.auditing.values import is_step
from exactfrac.auditing.variables import internal, is_internal
from exactfrac.conditions import formulas
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    any_of,
    both,
    compare,
    either,
    from_boolean,
    negation,
)
from exactfrac.conditions.points import Point
from exactfrac.conditions.vectors import has_decreasing_vector
from exactfrac.errors import InputError, UndecidedError, located, quoted
from exactfrac.notation.evaluation import Value, as_count, as_expr, as_matrix, as_square, size
from exactfrac.notation.syntax import Node, parse
from exactfrac.notices import Doubt, notice
from exactfrac.results.findings import Finding, exactly
from exactfrac.results.sentences import assignment
from exactfrac.results.steps import Step, step
from exactfrac.results.verdicts import Status, Verdict
from exactfrac.systems.analysis import ABOUT_THE_ORIGIN, passes_over_origin
from exactfrac.systems.answers.nonlinear import barrier
from exactfrac.systems.given import specification
from exactfrac.systems.kinds.polynomial import Polynomial
from exactfrac.systems.system import System, ask, finding_on

_QUESTIONS = {"positive": "positivity", "stable": "stability", "convergent": "convergence"}
_QUANTIFIERS = ("everywhere", "somewhere")
_ARGUMENTS = {
    **dict.fromkeys(["positive", "convergent", "metzler", "lyapunov", "posdef", "negdef"], (1,)),
    **dict.fromkeys(GRAPHS, (1,)),
    **dict.fromkeys(["attracted", *_QUANTIFIERS], (2,)),
    **dict.fromkeys(["stable", "hurwitz", "schur"], (1, 2)),
}


def conjuncts(node: Node) -> list[Node]:
    """The parts of a condition that must all hold."""
    return [c for part in node.children for c in conjuncts(part)] if node.kind == "and" else [node]


def _is_symmetric(M: Matrix) -> bool:
    return M.nrows == M.ncols and all(
        compare(M[i, j] - M[j, i], "==") == TRUE for i in range(M.nrows) for j in range(i)
    )


def _definite(M: Matrix, relation: str) -> Formula:
    """Whether every eigenvalue of a symmetric matrix stands in this relation to 0.

    They are real, so the signs of the characteristic polynomial's coefficients tell.
    """
    p = characteristic(-M if relation[0] == ">" else M)
    return all_of(compare(c, relation.replace("<", ">")) for c in p)


class Logic:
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
        self.language, self._free, self.known = language, tuple(free), known
        self._text, self._quantifying, self._generic = "", False, generic
        self.functions = [*language.functions, *_ARGUMENTS]
        self._compared_in: set[sp.Symbol] = set()
        self.verdicts: list[Verdict] = []
        self.remarks: list[Step] = []
        self.readings: dict[str, Reading] = {}
        self.hypotheses: list[Finding] = []
        self.uses_criteria = False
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
        for inner in node.walk() if node.kind != "call" or node.text not in _ARGUMENTS else ():
            if inner.kind == "call" and inner.text in _ARGUMENTS:
                raise InputError(
                    f"{inner.text}() is a condition; join conditions with 'and' or 'or'"
                )
        if node.kind == "call" and node.text in _QUANTIFIERS:
            return self._quantified(node)
        node = bounding_extreme(node) if self._free else node
        self.language.afresh()
        self.language.sets = {}
        try:
            finding = self._atom(node)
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
        if node.kind == "call" and node.text in (*_QUESTIONS, "attracted"):
            # What a system's f needs of the states is for its own criteria to judge.
            needs = [need for need in needs if need.free_symbols <= set(self._free)]
        elif node.kind == "call" and node.text in ("hurwitz", "schur"):
            needs = self._of_coefficients(node.text, needs)
        truth = Truth.of(finding, all_of(map(from_boolean, powers.necessary(needs))))
        valid = all_of([*self.language.generic, *map(from_boolean, powers.bases(needs))])
        return Truth(only_where(valid, truth.holds), only_where(valid, truth.fails))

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
        if node.kind == "call" and node.text in _ARGUMENTS:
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
            n.kind == "call" and n.text in _QUANTIFIERS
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
            if self.language.has_constant and left.shape != right.shape:
                raise UndecidedError("the polynomial has lost its leading coefficients")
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
        if self._generic is not None:
            usual = None
            with suppress(InputError, UndecidedError):
                usual = as_matrix(self._generic().value(node))
            if usual is None or not _is_symmetric(usual):
                return
        with suppress(UndecidedError):
            definite = _definite(M, relation)
            differ = either(
                both(definite, negation(entrywise)), both(entrywise, negation(definite))
            )
            symbols = sorted({*self._free, *formulas.symbols(differ)}, key=str)
            if Domain(symbols, self.known).excludes(differ, 0.2):
                return
        notice(
            f"In {quoted(self._text)} a symmetric matrix is compared with 0 entry by entry, which "
            "differs here from its definiteness; write posdef(M) or negdef(M) for that, or compare "
            f"with zeros({M.nrows}) to mean the entries."
        )

    def _predicate(self, name: str, arguments: Sequence[Node]) -> Finding:
        if len(arguments) not in _ARGUMENTS[name]:
            raise InputError(f"{name}() does not take {len(arguments)} arguments")
        if name in (*_QUESTIONS, "attracted"):
            if arguments[0].kind != "name":
                raise InputError(f"{name}() takes the name of a system")
            system, rest = (
                self.language.asked(arguments[0].text),
                [self.language.value(a) for a in arguments[1:]],
            )
            if name == "attracted":
                return self._attracted(system, as_matrix(rest[0]))
            return self._property(system, _QUESTIONS[name], *map(as_count, rest))
        M = as_matrix(self.language.value(arguments[0]))
        if not self._free and M.is_rational:
            self._note_value(arguments[0], M, "matrix")
        if name == "metzler":
            return exactly(
                formulas.nonnegative(*(x for i, j, x in as_square(M).nonzero() if i != j))
            )
        if name == "lyapunov":
            return exactly(has_decreasing_vector(M))
        if name in GRAPHS:
            return exactly(GRAPHS[name](real_square(M)))
        if name in ("posdef", "negdef"):
            if any(x.has(sp.I) for x in as_square(M).exprs):
                raise InputError(f"{name}() needs a real matrix")
            return exactly(_definite(M + M.transpose(), ">" if name == "posdef" else "<"))
        return self._by_roots(name, M, *map(self.language.value, arguments[1:]))

    def _by_roots(self, name: str, M: Matrix, variable: Value | None = None) -> Finding:
        """Routh's or Jury's test, so that no criterion for positive systems is
        used to test itself.
        """
        x = sp.Symbol("s" if name == "hurwitz" else "z", real=True)
        # The names s, z and t mean something to a polynomial, so the user's symbols step aside.
        aliases = {s: internal(s.name) for s in self._free if s in self.language.parameters}
        if variable is None and M.symbols <= set(self._free):
            variable = internal("root")
            p = to_expr(horner(characteristic(as_square(M)), scalar(variable)))
        elif (
            isinstance(variable, sp.Symbol)
            and variable not in self._free
            and M.symbols <= {variable, *self._free}
        ):
            self.language.require_complex(variable)
            p = as_expr(M)
        else:
            raise InputError(
                f"write {name}(M) for a matrix, or {name}(p, {x}) for a polynomial in one variable"
            )
        if variable not in symbols_of([scalar(p)]):
            return exactly(compare(scalar(p), "!="))
        polynomial = Polynomial(substitute(p, {**aliases, variable: x}))
        if not aliases or not polynomial.parameters:
            return self._property(polynomial, "stability")
        free = [aliases.get(s, s) for s in self._free]
        inner = Logic(self.language, free, formulas.substituted(self.known, aliases))
        found, back = inner._property(polynomial, "stability"), {a: s for s, a in aliases.items()}
        self.uses_criteria = True
        return Finding(
            formulas.substituted(found.sufficient, back),
            formulas.substituted(found.necessary, back),
        )

    def _property(self, system: System, name: str, memory: int | None = None) -> Finding:
        if strangers := set(specification(system).outer.parameters) - set(self._free):
            if any(map(is_internal, strangers)):
                raise UndecidedError("a delay or a memory that is a variable needs a number")
            raise InputError(
                f"the system's parameter {min(map(str, strangers))} is not a variable of the "
                "statement"
            )
        if name == "convergence":
            model_functions.review_input(system)
        if name in ABOUT_THE_ORIGIN and passes_over_origin(system):
            raise InputError(
                "the origin is no equilibrium of this model; for another point, use a claim with "
                "'property' and 'at', or jacobian(point)"
            )
        self.uses_criteria |= bool(specification(system).outer.parameters)
        if not specification(system).outer.parameters or specification(system).bound:
            verdict = ask(system, name if memory is None else "practical_stability", memory=memory)
            self.verdicts.append(verdict)
            self.remarks.append(verdict._statement)
            finding = (
                UNKNOWN
                if verdict.status == Status.UNDECIDED
                else exactly(from_boolean(verdict.condition))
            )
        else:
            finding = finding_on(
                system,
                name,
                memory,
                Domain(self._free, both(self.known, specification(system).domain.formula)),
            )
        return only_where(specification(system).outer.formula, finding)

    def _exists(self, where: Finding, what: Finding) -> Finding:
        """Over the symbols that are no variables of the statement, such as x1 or t."""
        joint = every([where, what])
        bound = formulas.symbols(joint.sufficient) | formulas.symbols(joint.necessary)
        if not bound.isdisjoint(self._free):
            return UNKNOWN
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

    def _attracted(self, system: System, start: Matrix) -> Finding:
        """Whether the free trajectory from `start` tends to 0."""
        if len(start.entries) != system.nstates:
            raise InputError(f"attracted() needs a start with {system.nstates} entries")
        if system.parameters:
            return UNKNOWN
        region = system.attraction_region()
        inside = formulas.substituted(
            from_boolean(region.condition), dict(zip(region.variables, start.exprs, strict=True))
        )
        if (
            inside == FALSE
            and not start.symbols
            and (rest := barrier(specification(system), start.exprs))
        ):
            self.remarks.append(
                step(
                    "The point `e = {e}` is an equilibrium, and `x − e` obeys a positive system, "
                    "so `x ≥ e` at all times",
                    e=rest,
                )
            )
            return exactly(False)
        self.remarks += region.steps[:1]
        return Finding(inside, TRUE)
