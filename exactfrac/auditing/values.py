"""Comparing a printed value with the computed one: equal, right to its digits, or wrong."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp
from flint import fmpq

from exactfrac.algebra.constants import sign
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import scalar
from exactfrac.auditing.outcomes import Outcome
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import compare

_WORST_FIRST = (Outcome.REFUTED, Outcome.UNDECIDED, Outcome.ROUNDED, Outcome.CONFIRMED)


@dataclass(frozen=True)
class Printed:
    """A printed entry, and the decimal places of the numerals in it."""

    expr: sp.Expr
    places: Mapping[fmpq, int]


def worst(outcomes: list[Outcome]) -> Outcome:
    return min(outcomes, key=_WORST_FIRST.index, default=Outcome.CONFIRMED)


def parts(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Real and imaginary parts of an expression whose only complex ingredient is i itself."""
    if not expr.has(sp.I):
        return expr, sp.S.Zero
    real, imaginary = sp.expand_mul(sp.expand_multinomial(expr)).as_independent(sp.I, as_Add=True)
    return real, sp.expand_mul(imaginary / sp.I)


def compare_entry(computed: sp.Expr, printed: Printed, domain: Domain) -> Outcome:
    pairs = zip(parts(computed), parts(printed.expr), strict=True)
    return worst([_compare_real(a, Printed(b, printed.places), domain) for a, b in pairs])


def _compare_real(computed: sp.Expr, printed: Printed, domain: Domain) -> Outcome:
    found = domain.search(compare(scalar(computed) - scalar(printed.expr), "!="), 5.0)
    if found is False:
        return Outcome.CONFIRMED
    if _rounds_to(computed, printed):
        return Outcome.ROUNDED
    return Outcome.UNDECIDED if found is None else Outcome.REFUTED


def _terms(expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The constant coefficient of each term that depends on a symbol, and of 1."""
    terms: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(expr))):
        constant, rest = (
            term.as_independent(*term.free_symbols, as_Add=False)
            if term.free_symbols
            else (term, sp.S.One)
        )
        terms[rest] = terms.get(rest, sp.S.Zero) + constant
    return terms


def _rounds_to(computed: sp.Expr, printed: Printed) -> bool:
    """Whether each printed coefficient is exact, or within half a unit of its last place."""
    true, shown = _terms(computed), _terms(printed.expr)
    for key in true.keys() | shown.keys():
        value = shown.get(key, sp.S.Zero)
        error = scalar(true.get(key, sp.S.Zero) - value)
        places = printed.places.get(abs(fmpq(value.p, value.q))) if value.is_Rational else None
        half = fmpq(0) if places is None else fmpq(10) ** -places / 2
        if sign(error - half) > 0 or sign(error + half) < 0:
            return False
    return True


def compare_in_order(computed: Matrix, printed: list[Printed], domain: Domain) -> list[Outcome]:
    return [compare_entry(a, b, domain) for a, b in zip(computed.exprs, printed, strict=True)]


def compare_as_sets(computed: Matrix, printed: list[Printed], domain: Domain) -> Outcome:
    """The best outcome over all ways to pair the values, as for eigenvalues."""
    table = [[compare_entry(a, b, domain) for b in printed] for a in computed.exprs]
    for rank in range(len(_WORST_FIRST) - 1, 0, -1):
        if _has_matching([[outcome in _WORST_FIRST[rank:] for outcome in row] for row in table]):
            return _WORST_FIRST[rank]
    return Outcome.REFUTED


def _has_matching(allowed: list[list[bool]]) -> bool:
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(allowed, maximize=True)
    return all(allowed[i][j] for i, j in zip(rows, columns, strict=True))
