"""Eliminating "for all": for which values of the other parameters does a formula hold throughout?

With no parameter left this is one satisfiability question. With one left, Lazard's projection gives
points between which the answer cannot change, and each cell is decided at a sample. With more, the
formula is evaluated at the corners of the range, and that is proved to be enough where it is.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy as sp
from flint import fmpq_poly

from exactfrac.algebra.constants import algebraic, sign
from exactfrac.algebra.expressions import UndefinedError
from exactfrac.algebra.scalars import (
    ONE,
    Ratio,
    Scalar,
    coefficients,
    derivative,
    factors,
    horner,
    resultant,
    scalar,
    to_expr,
)
from exactfrac.conditions import cells
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    FALSE,
    TRUE,
    Atom,
    Formula,
    all_of,
    atoms,
    both,
    compare,
    conjuncts,
    either,
    evaluate,
    flipped,
    negation,
    polynomials,
    substituted,
    symbols,
)
from exactfrac.conditions.points import Point
from exactfrac.deadline import checkpoint
from exactfrac.errors import UndecidedError

_SECONDS = 5.0
_LARGEST_PROJECTION = 2500
"""Bound on the degree of a resultant that the projection is allowed to form."""


@dataclass(frozen=True)
class Elimination:
    """Formulas in the free parameters that bracket the quantified one, and are equal if exact."""

    sufficient: Formula
    necessary: Formula
    counterexample: Point | None = None


def split(domain: Domain, bound: Iterable[sp.Symbol]) -> tuple[Domain, Formula]:
    """The domain of the free parameters, and the range of the bound ones."""
    names = frozenset(bound)
    parts = conjuncts(domain.formula)
    free = [symbol for symbol in domain.parameters if symbol not in names]
    return (
        Domain(free, all_of(part for part in parts if not symbols(part) & names)),
        all_of(part for part in parts if symbols(part) & names),
    )


def for_all(formula: Formula, bound: Sequence[sp.Symbol], domain: Domain) -> Elimination:
    """`formula` for every value of the bound symbols that the domain allows."""
    outer, extent = split(domain, bound)
    if formula == TRUE:
        return Elimination(TRUE, TRUE)
    free = (symbols(formula) | symbols(extent)).difference(bound)
    if not free:
        return _closed(formula, bound, domain, extent)
    if len(free) == 1:
        try:
            result = all_of(
                _in_one_parameter(part, bound, extent, *free) for part in conjuncts(formula)
            )
            return Elimination(result, result)
        except UndecidedError:
            checkpoint()
    return _by_corners(formula, bound, domain, outer, extent)


def _closed(
    formula: Formula, bound: Sequence[sp.Symbol], domain: Domain, extent: Formula
) -> Elimination:
    inner, proved = Domain(bound, extent), True
    for part in conjuncts(formula):
        found = inner.search(negation(part), _SECONDS)
        if isinstance(found, Point):
            return Elimination(FALSE, FALSE, found)
        proved = proved and found is False
    return Elimination(TRUE if proved else FALSE, TRUE)


def _irreducible(values: Iterable[Scalar]) -> list[Ratio]:
    return list(dict.fromkeys(f for value in values for f, _ in factors(value)[1] if f.symbols))


def _rationalised(p: Ratio) -> Scalar:
    """A rational polynomial in the symbols that vanishes wherever p does."""
    result: Scalar = p
    for g in (g for g in p.generators if not g.is_Symbol):
        if g.free_symbols or (root := algebraic(g)) is None:
            raise UndecidedError("the condition is not polynomial")
        result = resultant(result, horner(fmpq_poly(root.minimal).coeffs(), scalar(g)), g)
    if result == 0:
        raise UndecidedError("the condition is degenerate")
    return result


def _projected(family: list[Ratio], variable: sp.Symbol) -> list[Ratio]:
    moving = [p for p in family if variable in p.symbols]
    result: list[Scalar] = [p for p in family if variable not in p.symbols]
    pairs: list[tuple[Ratio, Scalar]] = list(combinations(moving, 2))
    for p in moving:
        parts = [c for c in coefficients(p, variable) if c != 0]
        # The trailing coefficient is needed only while p can vanish on a whole fibre.
        result += [parts[-1], parts[0]] if len(p.symbols) > 2 else [parts[-1]]
        pairs.append((p, derivative(p, variable)))
    if len(pairs) > 2000:
        raise UndecidedError("the projection is too large")
    for p, q in pairs:
        checkpoint()
        if isinstance(q, Ratio) and variable in q.symbols:
            size = int(p.top.total_degree() * q.top.total_degree())
            if size ** max(1, len(p.symbols | q.symbols) - 2) > _LARGEST_PROJECTION:
                raise UndecidedError("the projection is too large")
            result.append(resultant(p, q, variable))
    return _irreducible(result)


def _in_one_parameter(
    formula: Formula, bound: Sequence[sp.Symbol], extent: Formula, x: sp.Symbol
) -> Formula:
    violation = both(extent, negation(formula))
    family = _irreducible(map(_rationalised, polynomials(violation)))
    for variable in bound:
        family = _projected(family, variable)
    line = cells.decomposition(family, x)
    violations: list[Point | None] = []
    for cell in line[::2]:
        violations += [_violation(violation, bound, x, cell), None]
    truths = [found is None for found in violations[:-1]]
    # A strict condition on a fixed compact box holds on an open set, and a weak one on a closed
    # set.
    fixed = x not in symbols(extent)
    is_closed = fixed and all(0 in atom.signs for atom in atoms(formula))
    is_open = fixed and _is_compact(extent, bound) and not any(0 in a.signs for a in atoms(formula))
    for k in range(1, len(line), 2):
        neighbours = truths[k - 1], truths[k + 1]
        if is_open and not all(neighbours):
            truths[k] = False
        elif not (is_closed and any(neighbours)):
            hints = [hint for hint in (violations[k - 1], violations[k + 1]) if hint]
            truths[k] = not _violated_at(line, k, violation, bound, hints)
    return cells.formula_of(line, truths)


def _violation(
    violation: Formula, bound: Sequence[sp.Symbol], x: sp.Symbol, cell: cells.Cell
) -> Point | None:
    """A counterexample over a cell whose sample is rational; None if there is none."""
    found = Domain(bound).search(substituted(violation, {x: cell.sample()}), _SECONDS)
    if found is None:
        raise UndecidedError("the solver gave up")
    return found if isinstance(found, Point) else None


def _violated_at(
    line: Sequence[cells.Cell],
    k: int,
    violation: Formula,
    bound: Sequence[sp.Symbol],
    hints: list[Point],
) -> bool:
    cell, x = line[k], line[k].symbol
    if cell.low is not None and cell.low.rational is not None:
        return _violation(violation, bound, x, cell) is not None
    for hint in hints:
        section = substituted(violation, hint.values)
        if (cells.only_symbol(section) or section == TRUE) and evaluate(section, cell.sign):
            return True
    # Between neighbours without a counterexample, the point's own polynomial is not needed.
    where = (
        cells.formula_of(line, [j == k for j in range(len(line))])
        if hints
        else cells.around(line, k)
    )
    found = Domain([x, *bound]).search(both(violation, where), _SECONDS)
    if found is None:
        raise UndecidedError("the solver gave up")
    return found is not False


@dataclass(frozen=True)
class _End:
    value: Scalar
    closed: bool


def _box(extent: Formula, bound: Sequence[sp.Symbol]) -> dict[sp.Symbol, dict[int, _End]] | None:
    """The lower (−1) and upper (1) end of each bound symbol, if the range is a box."""
    box: dict[sp.Symbol, dict[int, _End]] = {symbol: {} for symbol in bound}
    for part in conjuncts(extent):
        own = symbols(part).intersection(bound)
        if not isinstance(part, Atom) or len(part.factors) > 1 or len(own) > 1:
            return None
        (symbol,), (factor,) = own, part.factors
        if any(g != symbol and symbol in g.free_symbols for g in factor.generators):
            return None
        parts = coefficients(factor, symbol)
        if len(parts) != 2 or (isinstance(parts[1], Ratio) and parts[1].symbols):
            return None
        signs, end = (
            flipped(part.signs, sign(parts[1])),
            _End(-parts[0] / parts[1], 0 in part.signs),
        )
        if {-1, 1} <= signs:
            return None
        for side in {-1, 1} - signs:
            if (other := box[symbol].get(side)) is not None:
                tighter = compare((other.value - end.value) * side, ">")
                if tighter not in (TRUE, FALSE):
                    return None
                end = end if tighter == TRUE else other
            box[symbol][side] = end
    return box


def _is_compact(extent: Formula, bound: Sequence[sp.Symbol]) -> bool:
    box = _box(extent, bound)
    return box is not None and all(
        len(e) == 2 and e[-1].closed and e[1].closed for e in box.values()
    )


def _by_corners(
    formula: Formula, bound: Sequence[sp.Symbol], domain: Domain, outer: Domain, extent: Formula
) -> Elimination:
    box = _box(extent, bound)
    if box is None or len(bound) > 8:
        return Elimination(TRUE if domain.implies(formula, _SECONDS) else FALSE, TRUE)
    inhabited = all_of(
        compare(e[1].value - e[-1].value, ">=" if e[1].closed and e[-1].closed else ">")
        for e in box.values()
        if len(e) == 2
    )
    necessary = formula
    try:
        for symbol, ends in box.items():
            necessary = all_of(_at_ends(part, symbol, ends) for part in conjuncts(necessary))
    except UndefinedError:
        necessary = TRUE
    known = domain.given(necessary)
    doubtful = [part for part in conjuncts(formula) if not known.implies(part, _SECONDS)]
    vertices = [_with_vertex(part, box) for part in doubtful]
    sufficient = both(
        necessary, *(v or _by_coefficients(p, box) for p, v in zip(doubtful, vertices, strict=True))
    )
    empty = FALSE if outer.implies(inhabited) else negation(inhabited)
    return Elimination(
        either(empty, sufficient), either(empty, sufficient if all(vertices) else necessary)
    )


def _weakened(formula: Formula) -> Formula:
    """The formula with every strict relation made weak, which a limit of its points satisfies."""
    if isinstance(formula, Atom):
        return TRUE if {-1, 1} <= formula.signs else Atom(formula.factors, formula.signs | {0})
    return type(formula)(tuple(map(_weakened, formula.parts)))


def _is_continuous(generator: sp.Expr) -> bool:
    base, exponent = generator.as_base_exp()
    return bool(generator.is_Symbol or (not base.free_symbols and exponent.is_polynomial()))


def _at_ends(formula: Formula, symbol: sp.Symbol, ends: dict[int, _End]) -> Formula:
    """What the formula implies at each end of the symbol's range, and at one point within."""
    if symbol not in symbols(formula):
        return formula
    values = [end.value for end in ends.values()]
    inside = (values[0] + values[1]) / 2 if len(ends) == 2 else sum(values, ONE * -sum(ends))
    parts = []
    if not (len(ends) == 2 and all(end.closed for end in ends.values())):
        parts.append(substituted(formula, {symbol: to_expr(inside)}))
    moving = (g for f in polynomials(formula) for g in f.generators if symbol in g.free_symbols)
    continuous = all(map(_is_continuous, moving))
    for side in (-1, 1):
        if side in ends and ends[side].closed:
            parts.append(substituted(formula, {symbol: to_expr(ends[side].value)}))
        elif side in ends and continuous:
            parts.append(substituted(_weakened(formula), {symbol: to_expr(ends[side].value)}))
        elif side not in ends and (p := _oriented(formula, symbol)) is not None:
            parts.append(compare(p[-1] * side ** (len(p) - 1), ">="))
    return all_of(parts)


def _oriented(formula: Formula, symbol: sp.Symbol) -> list[Scalar] | None:
    """Coefficients in the symbol of the polynomial that an inequality asks to be positive."""
    if not isinstance(formula, Atom) or len(formula.signs - {0}) != 1:
        return None
    if any(g != symbol and symbol in g.free_symbols for f in formula.factors for g in f.generators):
        return None
    value: Scalar = ONE * sum(formula.signs)
    for factor in formula.factors:
        value = value * factor
    return coefficients(value, symbol)


def _only_range(
    formula: Formula, box: dict[sp.Symbol, dict[int, _End]]
) -> tuple[list[Scalar], Scalar, Scalar, str] | None:
    """An inequality in one bound symbol with a closed range: coefficients, ends and relation."""
    own = symbols(formula).intersection(box)
    if len(own) != 1 or not isinstance(formula, Atom):
        return None
    (symbol,) = own
    ends, p = box[symbol], _oriented(formula, symbol)
    if p is None or len(ends) != 2 or not (ends[-1].closed and ends[1].closed):
        return None
    return p, ends[-1].value, ends[1].value, ">=" if 0 in formula.signs else ">"


def _with_vertex(formula: Formula, box: dict[sp.Symbol, dict[int, _End]]) -> Formula | None:
    """For a quadratic, what remains to be asked once it holds at both ends."""
    found = _only_range(formula, box)
    if found is None or len(found[0]) != 3:
        return None
    (c, b, a), low, high, relation = found
    return either(
        compare(2 * a * low + b, ">="),
        compare(2 * a * high + b, "<="),
        compare(4 * a * c - b * b, relation),
    )


def _by_coefficients(formula: Formula, box: dict[sp.Symbol, dict[int, _End]]) -> Formula:
    """A sufficient condition: the Bernstein coefficients on the range have the right sign."""
    if (found := _only_range(formula, box)) is None:
        return FALSE
    p, low, high, relation = found
    t = sp.Dummy("t")
    image = horner(p, (low + high * scalar(t)) / (1 + scalar(t))) * (1 + scalar(t)) ** (len(p) - 1)
    ends = compare(horner(p, low), relation), compare(horner(p, high), relation)
    return both(*ends, *(compare(c, ">=") for c in coefficients(image, t)))
