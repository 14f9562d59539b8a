"""Comparing a printed condition with the true one, allowing for the digits of its decimals.

A guess at the decimals is either proved right or has a counterexample. Each counterexample
constrains the next guess, and the condition is refuted when no choice of decimals is left.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import sympy as sp

from exactfrac.algebra.numbers.constants import sign
from exactfrac.algebra.numbers.scalars import Ratio, coefficients, to_expr, univariate
from exactfrac.algebra.roots.algebraic import real_roots
from exactfrac.auditing.fitting import solve
from exactfrac.auditing.numerals import Box, Choice, as_printed, inside
from exactfrac.auditing.outcomes import Outcome
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    FALSE,
    Formula,
    both,
    either,
    negation,
    polynomials,
    substituted,
    symbols,
)
from exactfrac.conditions.points import Point
from exactfrac.errors import InputError, UndecidedError

_ROUNDS = 6
_SECONDS = 10.0
_OFFSETS = [*(sp.Rational(side, 10**k) for k in range(16) for side in (1, -1)), sp.S.Zero]


@dataclass(frozen=True)
class Agreement:
    """`choice` holds the decimals' values that make a rounded condition exact.

    A refuted one differs at `point` as printed, and if `is_robust`, whatever its decimals mean.
    """

    outcome: Outcome
    point: Point | None = None
    is_robust: bool = True
    choice: Choice | None = None


def _differ(a: Formula, b: Formula) -> Formula:
    return FALSE if a == b else either(both(a, negation(b)), both(b, negation(a)))


def _search(
    formula: Formula, printed: Formula, domain: Domain, seconds: float
) -> Point | bool | None:
    """As `domain.search`. Where the solver cannot tell, points near the printed edges are tried."""
    found = domain.search(formula, seconds)
    if found is not None or (start := domain.example()) is None:
        return found
    for symbol in start.values:
        others = {s: value for s, value in start.values.items() if s != symbol}
        with suppress(InputError, UndecidedError):
            for edge, offset in product(_edges(substituted(printed, others), symbol), _OFFSETS):
                point = Point({**start.values, symbol: edge + offset})
                if _is_whole(point.values) and point.proves(both(domain.formula, formula)):
                    return point
    return None


def compare(true: Formula, printed: Formula, loose: Formula, box: Box, domain: Domain) -> Agreement:
    """`loose` is `printed` with a symbol for each decimal of the box."""
    found = _search(_differ(true, printed), printed, domain, _SECONDS)
    if not isinstance(found, Point):
        return Agreement(Outcome.CONFIRMED if found is False else Outcome.UNDECIDED)
    box = {symbol: numeral for symbol, numeral in box.items() if symbol in symbols(loose)}
    if not box:
        return Agreement(Outcome.REFUTED, found)
    with suppress(InputError, UndecidedError):
        if (point := _robust_point(true, printed, loose, box, domain)) is not None:
            return Agreement(Outcome.REFUTED, point)
    choice = fit(true, loose, box, domain, found)
    if isinstance(choice, dict):
        return Agreement(Outcome.ROUNDED, choice=choice)
    if choice is False:
        return Agreement(Outcome.REFUTED, found, is_robust=False)
    return Agreement(Outcome.UNDECIDED)


def _robust_point(
    true: Formula, printed: Formula, loose: Formula, box: Box, domain: Domain
) -> Point | None:
    """A point where the two differ for every choice. The ends of the intervals guide the search."""
    ends = [{s: end} for s, n in box.items() for end in (n.low, n.high)]
    ends += [{s: n.low for s, n in box.items()}, {s: n.high for s, n in box.items()}]
    variants = [printed, *(substituted(loose, as_printed(box) | end) for end in ends)]
    point = _search(both(*(_differ(true, variant) for variant in variants)), printed, domain, 2.0)
    if not isinstance(point, Point):
        return None
    agrees = negation(substituted(_differ(true, loose), point.values))
    return point if Domain(box).search(both(inside(box), agrees), 2.0) is False else None


def fit(
    true: Formula, loose: Formula, box: Box, domain: Domain, start: Point
) -> dict[sp.Symbol, sp.Expr] | bool | None:
    """Decimals that make the conditions equivalent, False if there are none, or None if unknown."""
    wrong = both(domain.formula, _differ(true, loose))
    left, point, hints = inside(box), start, dict[sp.Symbol, sp.Expr]()
    with suppress(InputError, UndecidedError):
        for _ in range(_ROUNDS):
            for probe in filter(_is_whole, _probes(true, loose, point)):
                with suppress(InputError, UndecidedError):
                    left = both(left, negation(substituted(wrong, probe)))
                    hints |= _through(loose, probe, box)
            guess: Point | bool | None = Point(as_printed(box) | hints)
            if not (isinstance(guess, Point) and guess.proves(left)):
                guess = Domain(box).search(left, 2.0)
            if not isinstance(guess, Point):
                return guess
            found = domain.search(_differ(true, substituted(loose, guess.values)), _SECONDS)
            if not isinstance(found, Point):
                return guess.values if found is False else None
            point = found
    return None


def _is_whole(values: Choice) -> bool:
    """Whether each symbol that counts, such as a memory, has a whole value."""
    return all(value.is_Integer for symbol, value in values.items() if symbol.is_integer)


def _probes(true: Formula, loose: Formula, point: Point) -> Iterator[Choice]:
    """The point, and on each axis through it the edges of both conditions and places between.

    The printed edges move with the decimals, so one probe answers all choices at once.
    """
    yield point.values
    for symbol in point.values:
        others = {s: value for s, value in point.values.items() if s != symbol}
        with suppress(InputError, UndecidedError):
            real, claimed = (list(_edges(substituted(f, others), symbol)) for f in (true, loose))
            between = [(a + b) / 2 for a, b in product(real, claimed)]
            yield from ({**others, symbol: x} for x in dict.fromkeys([*real, *claimed, *between]))


def _edges(formula: Formula, symbol: sp.Symbol) -> Iterator[sp.Expr]:
    for factor in polynomials(formula):
        if [g for g in factor.generators if symbol in g.free_symbols] != [symbol]:
            continue
        line = coefficients(factor, symbol)
        if len(line) == 2 and not (isinstance(line[1], Ratio) and line[1].symbols):
            if sign(line[1]):
                yield to_expr(-line[0] / line[1])
        elif (p := univariate(factor, symbol)) is not None:
            yield from (root.expr() for root in real_roots([p]))


def _through(loose: Formula, probe: Choice, box: Box) -> Choice:
    """Decimals that put a printed edge at the probe. A solver cannot guess one such as ln 10."""
    choice: dict[sp.Symbol, sp.Expr] = {}
    if not any(value.free_symbols for value in probe.values()):
        for factor in polynomials(substituted(loose, probe)):
            if len(factor.symbols) == 1:
                choice |= solve([factor], box) or {}
    return choice
