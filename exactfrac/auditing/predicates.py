"""The predicates of statements.

With symbols one may be known only between two formulas, so each is a `Finding`. With numbers they
ask the public questions, which is a second route to the same answer.
"""

from collections.abc import Callable, Sequence

import sympy as sp

from exactfrac.algebra.linear.determinants import characteristic
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.expressions import substitute
from exactfrac.algebra.numbers.scalars import horner, scalar, symbols_of, to_expr
from exactfrac.auditing import unused_keys
from exactfrac.auditing.comparisons import Comparisons, definite
from exactfrac.auditing.language import Language
from exactfrac.auditing.spectral_functions import GRAPHS, real_square
from exactfrac.auditing.truth import (
    UNKNOWN,
    only_where,
)
from exactfrac.auditing.variables import internal, is_internal
from exactfrac.conditions import formulas
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    FALSE,
    TRUE,
    Formula,
    both,
    compare,
    from_boolean,
)
from exactfrac.conditions.vectors import has_decreasing_vector
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import Value, as_count, as_expr, as_matrix, as_square
from exactfrac.notation.syntax import Node
from exactfrac.results.findings import Finding, exactly
from exactfrac.results.steps import step
from exactfrac.results.verdicts import Status, Verdict
from exactfrac.systems.analysis import ABOUT_THE_ORIGIN, passes_over_origin
from exactfrac.systems.answers.nonlinear import barrier
from exactfrac.systems.given import specification
from exactfrac.systems.kinds.polynomial import Polynomial
from exactfrac.systems.system import System, ask, finding_on

QUESTIONS = {"positive": "positivity", "stable": "stability", "convergent": "convergence"}
QUANTIFIERS = ("everywhere", "somewhere")
ARGUMENTS = {
    **dict.fromkeys(["positive", "convergent", "metzler", "lyapunov", "posdef", "negdef"], (1,)),
    **dict.fromkeys(GRAPHS, (1,)),
    **dict.fromkeys(["attracted", *QUANTIFIERS], (2,)),
    **dict.fromkeys(["stable", "hurwitz", "schur"], (1, 2)),
}


class Predicates(Comparisons):
    def __init__(
        self,
        language: Language,
        free: Sequence[sp.Symbol] = (),
        known: Formula = TRUE,
        generic: Callable[[], Language] | None = None,
    ) -> None:
        super().__init__(language, free, known, generic)
        self.verdicts: list[Verdict] = []
        self.uses_criteria = False

    def _predicate(self, name: str, arguments: Sequence[Node]) -> Finding:
        if len(arguments) not in ARGUMENTS[name]:
            raise InputError(f"{name}() does not take {len(arguments)} arguments")
        if name in (*QUESTIONS, "attracted"):
            if arguments[0].kind != "name":
                raise InputError(f"{name}() takes the name of a system")
            system, rest = (
                self.language.asked(arguments[0].text),
                [self.language.value(a) for a in arguments[1:]],
            )
            if name == "attracted":
                return self._attracted(system, as_matrix(rest[0]))
            return self._property(system, QUESTIONS[name], *map(as_count, rest))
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
            return exactly(definite(M + M.transpose(), ">" if name == "posdef" else "<"))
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
        inner = Predicates(self.language, free, formulas.substituted(self.known, aliases))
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
        unused_keys.review(system, name if memory is None else "practical_stability")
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

    def _attracted(self, system: System, start: Matrix) -> Finding:
        """Whether the free trajectory from `start` tends to 0."""
        unused_keys.review(system, "attracted")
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
