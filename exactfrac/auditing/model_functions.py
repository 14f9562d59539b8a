"""What a claims file can ask of a model: equilibria, Jacobians, R₀ and the critical order."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import sympy as sp

from exactfrac.algebra.linear.gauss import inverted
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.metzler.perron_symbol import exact_root
from exactfrac.algebra.numbers.constants import sign
from exactfrac.algebra.numbers.expressions import apply
from exactfrac.algebra.numbers.scalars import Scalar
from exactfrac.algebra.roots.algebraic import roots
from exactfrac.algebra.roots.polynomials import rational_polynomial
from exactfrac.auditing.choices import chosen
from exactfrac.auditing.system_functions import DIGITS, constant
from exactfrac.conditions.formulas import Formula, all_of, any_of, compare, from_boolean
from exactfrac.criteria.derivatives import sector
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import Value, as_matrix, matrix_of
from exactfrac.systems.analysis import origin_rests
from exactfrac.systems.answers.epidemics import Reproduction, reproduction
from exactfrac.systems.answers.equilibria import linearised_at
from exactfrac.systems.answers.spectra import eigenvalue_polynomial
from exactfrac.systems.given import specification
from exactfrac.systems.system import System, answers

NO_EQUILIBRIUM = "the origin is no equilibrium of this model; name the one that is meant with '{}'"

_SMOOTH = (sp.Symbol, sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.atan)
_SMOOTH += (sp.sinh, sp.cosh, sp.tanh)  # type: ignore[assignment]


def _entries(values: Sequence[Value]) -> list[sp.Expr]:
    """A vector, whether it is one argument or several."""
    entries = [x for value in values for x in as_matrix(value).exprs]
    if any(x.has(sp.Dummy) for x in entries):
        raise UndecidedError("a point is taken exactly, so it cannot hold a rounded decimal")
    return entries


def equilibria(system: System, orthant: bool) -> tuple[Matrix, list[sp.Rel]]:
    """As rows, with the inequalities under which all of them exist."""
    points = system.equilibria(orthant)
    for point in points:
        if point.undecided or point.free or point.exists is None:
            raise UndecidedError(point.undecided or "the equilibria form a continuum")
    parts = [c for point in points for c in sp.And.make_args(point.exists) if c != sp.true]
    if any(not isinstance(c, sp.Rel) or c.rel_op == "==" for c in parts) or (
        parts and specification(system).domain.example(all_of(map(from_boolean, parts))) is None
    ):
        raise UndecidedError("which equilibria exist depends on the parameters; assume one case")
    turned = (c.reversed if c.rel_op in ("<", "<=") else c for c in parts)
    return matrix_of(points), [type(c)(c.lhs - c.rhs, 0, evaluate=False) for c in turned]


def distinct(rows: Matrix) -> Formula:
    """Where no two of these equilibria meet."""
    return all_of(
        any_of(compare(rows[i, k] - rows[j, k], "!=") for k in range(rows.ncols))
        for i, j in combinations(range(rows.nrows if rows.symbols else 0), 2)
    )


def jacobian(system: System, *point: Value) -> Matrix:
    return matrix_of(system.jacobian(_entries(point)).tolist())


def note_needs(system: System, point: Sequence[Value], build: Callable[..., sp.Expr]) -> None:
    """Put a point with symbols into f, so that `build` notes where f is defined there."""
    entries = _entries(point)
    if len(entries) != system.nstates or not any(x.free_symbols for x in entries):
        return
    at = dict(zip(system.states, entries, strict=True))

    def rebuilt(e: sp.Expr) -> sp.Expr:
        if e.is_Symbol:
            return at.get(e.name, e)
        return build(e.func, *map(rebuilt, e.args)) if e.free_symbols else e

    for term in system.f:
        if term.has(sp.log, sp.Pow, sp.tan) and not term.has(sp.Piecewise):
            rebuilt(term)


def generations(system: System, *infected: Value) -> Reproduction:
    if not answers(system, "reproduction_number"):
        raise InputError("R0 needs a system with states")
    spec = specification(system)
    names = _entries(infected) or spec.names.infected
    if not names:
        raise InputError(
            "R0 needs the system's key 'infected'; or name those states, as in "
            "reproduction_number(E, I)"
        )
    found = reproduction(spec, names)

    def others() -> list[tuple[str, Reproduction]]:
        # With a vector or a second host, a cycle of infection counts as one generation or several.
        powers = (sp.Integer(2), sp.S.Half, sp.Integer(3), sp.Rational(1, 3))
        words = "another count of the generations, which gives a power of R₀"
        if found.F.rows == 1:
            return []
        numbers = [(words, apply(sp.Pow, found.number, k)) for k in powers]
        numbers += [("another split into F and V", x) for x in _other_splits(found.F, found.V)]
        return [(how, replace(found, number=x)) for how, x in numbers]

    return chosen("R0", found, others)


def _other_splits(F: sp.ImmutableMatrix, V: sp.ImmutableMatrix) -> Iterator[sp.Expr]:
    """R₀ in numbers, if one passage between infected states is a new infection, or each is."""
    passages = [(i, j) for (i, j) in V.todok() if i != j and not (F.free_symbols or V.free_symbols)]
    for moved in [[each] for each in passages] + ([passages] if len(passages) > 1 else []):
        part = sp.SparseMatrix(*V.shape, {place: V[place] for place in moved})
        gains, losses = (matrix_of((M - part).tolist()) for M in (F, V))
        yield exact_root(gains @ inverted(losses))


def _equilibrium(system: System, point: Sequence[Value]) -> list[sp.Expr] | None:
    """None for the origin."""
    if (entries := _entries(point)) and entries != [0]:
        return entries
    if not origin_rests(system):
        raise InputError(NO_EQUILIBRIUM.format("at"))
    return None


def eigenvalue_polynomial_at(system: System, *point: Value) -> list[Scalar]:
    spec, at = specification(system), _equilibrium(system, point)
    if spec.memory is not None:
        raise UndecidedError("with a memory, write eig(augmented(h)) or eig(A)")
    return eigenvalue_polynomial(spec if at is None else linearised_at(spec, at)[0])


def critical_order(system: System, *point: Value) -> sp.Expr:
    """Exact for a rational characteristic polynomial, so that 2/3 can be confirmed."""
    value = system.critical_order(at=_equilibrium(system, point), digits=DIGITS)
    p = eigenvalue_polynomial_at(system, *point)
    if len(p) == 1:
        raise UndecidedError("there is no eigenvalue, so no order is critical")
    if (rational := rational_polynomial(p)) is not None:
        with suppress(UndecidedError):
            every = [root for root, _ in roots(rational)]
            least, *others = sector.critical_candidates(every)
            for other in others:
                least = other if sign(other - least) < 0 else least
            return least
    return constant(value)


def derivative(value: Value, by: Value, build: Callable[..., sp.Expr]) -> Matrix:
    """Entry by entry, or by a vector of variables the Jacobian. `build` notes what it needs."""
    matrix, variables = as_matrix(value), as_matrix(by).exprs
    if not variables or not all(x.is_Symbol for x in variables):
        raise InputError("diff() takes a variable, or a vector of them, as its second argument")
    for node in (n for e in matrix.exprs for n in sp.preorder_traversal(e)):
        if not isinstance(node, _SMOOTH) and not node.free_symbols.isdisjoint(variables):
            raise UndecidedError("diff() takes smooth elementary functions only")

    def rebuilt(e: sp.Expr) -> sp.Expr:
        is_plain = e.is_Atom or not e.free_symbols or not isinstance(e, _SMOOTH)
        return e if is_plain else build(e.func, *map(rebuilt, e.args))

    if len(variables) == 1:
        return matrix_of([[rebuilt(e.diff(*variables)) for e in r] for r in matrix.sympy.tolist()])
    if min(matrix.shape) > 1:
        raise InputError("diff() by several variables takes a scalar or a vector")
    return matrix_of([[rebuilt(e.diff(x)) for x in variables] for e in matrix.exprs])
