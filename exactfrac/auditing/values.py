"""Comparing a printed value with the computed one: equal, right to its digits, or wrong.

A value is right to its digits if each decimal in it can be replaced by a number that rounds to it,
so that the whole becomes exact.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from exactfrac.algebra.constants import sign
from exactfrac.algebra.expressions import UndefinedError, evaluated, substitute
from exactfrac.algebra.scalars import (
    Ratio,
    Scalar,
    coefficients,
    complex_parts,
    product,
    reduced,
    scalar,
    split,
    symbols_of,
    to_expr,
)
from exactfrac.auditing.outcomes import Outcome
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import all_of, any_of, both, compare, nonnegative

_WORST_FIRST = (Outcome.REFUTED, Outcome.UNDECIDED, Outcome.ROUNDED, Outcome.CONFIRMED)


@dataclass(frozen=True)
class Numeral:
    """A printed decimal, and half a unit of its last place."""

    value: sp.Rational
    half: sp.Rational

    def admits(self, exact: sp.Expr) -> bool:
        return sign(exact - self.value - self.half) <= 0 <= sign(exact - self.value + self.half)


@dataclass(frozen=True)
class Printed:
    """A printed entry, and the same with a symbol for each of its `numerals`."""

    expr: sp.Expr
    loose: sp.Expr
    numerals: Mapping[sp.Symbol, Numeral]


def worst(outcomes: Sequence[Outcome]) -> Outcome:
    return min(outcomes, key=_WORST_FIRST.index, default=Outcome.CONFIRMED)


def _equality(difference: Scalar, domain: Domain) -> Outcome:
    found = domain.search(any_of(compare(part, "!=") for part in complex_parts(difference)), 5.0)
    return (
        Outcome.CONFIRMED
        if found is False
        else Outcome.UNDECIDED
        if found is None
        else Outcome.REFUTED
    )


def compare_entry(computed: sp.Expr, printed: Printed, domain: Domain) -> Outcome:
    outcome = _equality(scalar(computed) - scalar(printed.expr), domain)
    if outcome == Outcome.CONFIRMED or printed.loose.free_symbols.isdisjoint(printed.numerals):
        return outcome
    rounds = _rounds_to(computed, printed)
    return Outcome.ROUNDED if rounds else outcome if rounds is False else Outcome.UNDECIDED


def _inside_functions(computed: sp.Expr, printed: Printed) -> dict[sp.Symbol, sp.Expr]:
    """A decimal in an argument or an exponent stands for one of the computed
    value's own numbers.
    """
    loose = scalar(printed.loose)
    hidden = {
        s for g in getattr(loose, "generators", ()) if not g.is_Symbol for s in g.free_symbols
    }
    inner = [a for node in computed.atoms(sp.Function, sp.Pow) for a in node.args]
    own = {
        abs(term.as_independent(*term.free_symbols)[0])
        for a in inner
        for term in sp.Add.make_args(a)
    }
    own = {x for x in own if not x.free_symbols and not x.has(sp.I)}
    return {
        symbol: min(
            (x for x in own if numeral.admits(x)),
            key=lambda x: abs(float(x - numeral.value)),
            default=numeral.value,
        )
        for symbol, numeral in printed.numerals.items()
        if symbol in hidden
    }


def _identities(difference: Scalar, unknowns: Mapping[sp.Symbol, Numeral]) -> list[Scalar]:
    """What must vanish for the difference to be zero for all values of its own symbols."""
    equations = [split(reduced(part))[0] for part in complex_parts(difference)]
    variables = {g for e in equations if isinstance(e, Ratio) for g in e.generators}
    for variable in (g for g in variables if g.free_symbols and g not in unknowns):
        equations = [c for e in equations for c in coefficients(e, variable)]
    return [e for e in equations if e != 0]


def _rounds_to(computed: sp.Expr, printed: Printed) -> bool | None:
    with suppress(UndefinedError):
        loose = substitute(printed.loose, _inside_functions(computed, printed))
        return _solvable(
            _identities(scalar(computed) - scalar(loose), printed.numerals), printed.numerals
        )
    return False


def _solvable(equations: list[Scalar], numerals: Mapping[sp.Symbol, Numeral]) -> bool | None:
    for equation in equations:
        own = symbols_of([equation])
        if len(own) == 1 and len(line := coefficients(equation, *own)) == 2 and sign(line[1]):
            (symbol,), exact = own, to_expr(-line[0] / line[1])
            rest = [evaluated(e, {symbol: exact}) for e in equations if e is not equation]
            return numerals[symbol].admits(exact) and _solvable(rest, numerals)
    unknowns = symbols_of(equations)
    near = ((scalar(s - numerals[s].value), scalar(numerals[s].half)) for s in unknowns)
    within = all_of(nonnegative(half - error, half + error) for error, half in near)
    found = Domain(unknowns).search(both(within, *(compare(e, "==") for e in equations)), 5.0)
    return None if found is None else found is not False


def compare_as_sets(
    computed: Sequence[sp.Expr], printed: Sequence[Printed], domain: Domain
) -> Outcome:
    """The best outcome over all ways to pair the values, as for eigenvalues."""
    table = [[compare_entry(a, b, domain) for b in printed] for a in computed]
    for rank in range(len(_WORST_FIRST) - 1, 0, -1):
        if _has_matching([[outcome in _WORST_FIRST[rank:] for outcome in row] for row in table]):
            return _WORST_FIRST[rank]
    return Outcome.REFUTED


def compare_as_roots(p: Sequence[Scalar], printed: Sequence[Printed], domain: Domain) -> Outcome:
    """Whether the printed values are the roots of p. With parameters no one pairing need serve."""
    z = sp.Dummy("z")
    exact, loose = (
        product(scalar(z - x) for x in values)
        for values in zip(*((v.expr, v.loose) for v in printed), strict=True)
    )
    pairs = zip(p, coefficients(exact, z), coefficients(loose, z), strict=True)
    numerals = printed[0].numerals
    outcome = worst([_equality(true - shown, domain) for true, shown, _ in pairs])
    if outcome == Outcome.CONFIRMED:
        return outcome
    whole = Printed(to_expr(exact), to_expr(loose), numerals)
    return (
        Outcome.ROUNDED
        if _rounds_to(sp.Add(*(to_expr(c) * z**k for k, c in enumerate(p))), whole)
        else outcome
    )


def _has_matching(allowed: list[list[bool]]) -> bool:
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(allowed, maximize=True)
    return all(allowed[i][j] for i, j in zip(rows, columns, strict=True))
