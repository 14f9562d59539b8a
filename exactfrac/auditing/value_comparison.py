"""A printed value against the true one: its size, where it exists, and the order of its sets."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import permutations, product
from math import factorial, prod

import sympy as sp
from flint import arb, fmpq

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.balls import ends, precision
from exactfrac.algebra.numbers.scalars import scalar
from exactfrac.auditing import fitting, powers, separation, thresholds
from exactfrac.auditing.language import Language
from exactfrac.auditing.listings import (
    MOST_ORDERS,
    is_entrywise,
)
from exactfrac.auditing.numerals import Box, slips, used
from exactfrac.auditing.outcomes import Outcome
from exactfrac.auditing.scope import Source
from exactfrac.auditing.values import WORST_FIRST, Comparer, Comparison, Entry
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import (
    TRUE,
    Formula,
    all_of,
    compare,
    from_boolean,
    substituted,
    symbols,
)
from exactfrac.conditions.points import Point
from exactfrac.errors import UndecidedError
from exactfrac.notation.display import Rounded
from exactfrac.notation.evaluation import size
from exactfrac.notation.numerals import leading_digits
from exactfrac.results.sentences import Sentence, assignment
from exactfrac.results.steps import Step, step

_MOST_LISTED = 12
_MOST_DIGITS = 80


@dataclass(frozen=True)
class Printed:
    """The printed value, the same with a symbol for each decimal, and what each needs to exist."""

    exact: Matrix
    needs: list[sp.Rel]
    loose: Matrix
    loose_needs: list[sp.Rel]
    box: Box | None
    sets: Mapping[Source, Matrix]
    is_whole_set: bool


def _existence(needs: list[sp.Rel], language: Language) -> Formula:
    """A printed denominator may vanish here and there, but a root or a logarithm must exist.

    One of s or z has its principal value.
    """
    real = (need for need in powers.necessary(needs) if not language.planar(need.free_symbols))
    return all_of(from_boolean(need) for need in real if need.rel_op != "!=")


def _strictly(needs: list[sp.Rel]) -> Formula:
    """The inside of the region where these hold."""
    return all_of(
        from_boolean(sp.Gt(need.lhs, 0, evaluate=False) if need.rel_op == ">=" else need)
        for need in needs
    )


@dataclass(frozen=True)
class ValueClaim:
    """`sets` are the values without an order, such as eigenvalues, that `computed` comes from."""

    text: str
    computed: Matrix
    sets: Mapping[Source, Matrix]
    printed: Printed
    language: Language
    wrong: list[tuple[list[int], bool]] = field(default_factory=list)
    """The places of each group of entries that `compare` refutes, and whether it is a slip."""
    listed: list[Matrix] = field(default_factory=list)
    """The values that `compare` has tried, each for one order of the sets."""

    def compare(self, domain: Domain) -> tuple[Outcome, list[Step]]:
        computed, printed = self.computed, self.printed
        shapes = computed.shape, printed.exact.shape
        if shapes[0] != shapes[1] and not (min(shapes[0]) == 1 and shapes[0] == shapes[1][::-1]):
            sizes = step(
                "The sizes differ: {a} against {b}", a=size(printed.exact), b=size(computed)
            )
            return self._other_size(domain, sizes)
        own = {*computed.symbols, *printed.exact.symbols}
        loose, usual = _existence(printed.loose_needs, self.language), self._usual(domain)
        stated = _existence(printed.needs, self.language)
        exists = thresholds.compare(TRUE, stated, loose, printed.box or {}, usual)
        defined = domain.given(*map(from_boolean, printed.needs))
        # Agreement at an edge alone, as that of √s and √−s at 0, says nothing.
        wide = [need for need in printed.needs if not domain.implies(from_boolean(need))]
        is_thin = defined.example(_strictly(wide)) is None and bool(wide)
        if is_thin or exists.outcome == Outcome.REFUTED:
            return self._partly_defined(usual, exists.point, own)
        comparer = Comparer(printed.box, defined, own, self.language.steps)
        found = self._best(comparer)
        if found.outcome != Outcome.REFUTED and self._pairs_sets():
            raise UndecidedError("it pairs the members of two sets, so it has no one value")
        if found.outcome == Outcome.REFUTED:
            return found.outcome, self._remarks(found, comparer.box)
        if exists.outcome == Outcome.CONFIRMED:
            return found.outcome, []
        # As printed it may be undefined near an edge, which the decimals that fit must mend.
        if found.outcome == Outcome.ROUNDED:
            mended = substituted(loose, found.choice or {})
            if symbols(mended).isdisjoint(comparer.box) and domain.implies(mended):
                return Outcome.ROUNDED, []
        return Outcome.UNDECIDED, []

    def _usual(self, domain: Domain) -> Domain:
        """Where time is not negative and s lies to the right, for one who takes a root of them."""
        named = self.language.running(domain.parameters)
        return domain.given(*(compare(scalar(x), ">=") for x in named))

    def _partly_defined(
        self, domain: Domain, point: Point | None, own: set[sp.Symbol]
    ) -> tuple[Outcome, list[Step]]:
        """Where the printed value is not real, only its principal value can refute it."""
        comparer = Comparer(self.printed.box, domain, own, self.language.steps)
        for entry in self._entries(self.computed) if self.printed.box is not None else ():
            box = used(comparer.box, [entry.loose])
            gap = separation.gap(entry.true, entry.loose, box, comparer.points)
            if gap and not (self.sets or self.printed.sets):
                found = Comparison(Outcome.REFUTED, ((entry,),), gap.point, gap)
                return Outcome.REFUTED, self._witness(found, comparer.box)
        where = Sentence("at {p}", p=assignment(point.values)) if point else "almost everywhere"
        why = "The printed value has no real value {where}; assume what it needs"
        return Outcome.UNDECIDED, [step(why, where=where)]

    def _other_size(self, domain: Domain, sizes: Step) -> tuple[Outcome, list[Step]]:
        usual = [*self.language.generic, *self.language.as_listed]
        if usual and domain.example(all_of(usual)) is None:
            why = "The computed size may not be the true one for the assumed values"
            return Outcome.UNDECIDED, [step(why)]
        if self.computed.shape == (1, 1) and re.search(r"\b(sum|min|max)\(", self.text):
            why = "sum, min and max take all the entries together, and not each row or column"
            return Outcome.UNDECIDED, [sizes, step(why)]
        distinct = list(dict.fromkeys(self.computed.exprs))
        printed = self.printed.exact
        more = printed.symbols and len(printed.entries) > len(self.computed.entries)
        in_orthant = any(source[0] == "equilibria" for source in self.sets)
        if in_orthant and (more or any(x.is_negative for x in printed.exprs)):
            return Outcome.UNDECIDED, [
                step("Only the equilibria with x ≥ 0 are computed; real_equilibria has all")
            ]
        if self.sets and len(distinct) == len(printed.entries) < len(self.computed.entries):
            own = {*self.computed.symbols, *printed.symbols}
            comparer = Comparer(self.printed.box, domain, own, self.language.steps)
            values = zip(printed.exprs, self.printed.loose.exprs, distinct, strict=True)
            rows = [[Entry(place, *each)] for place, each in enumerate(values)]
            if comparer.in_any_order(rows).outcome != Outcome.REFUTED:
                why = "Repeated values seem to be printed once; list each as often as it occurs"
                return Outcome.UNDECIDED, [step(why)]
        return Outcome.REFUTED, [sizes]

    def _entries(self, computed: Matrix) -> list[Entry]:
        values = zip(
            self.printed.exact.exprs, self.printed.loose.exprs, computed.exprs, strict=True
        )
        return [Entry(place, *each) for place, each in enumerate(values)]

    def _best(self, comparer: Comparer) -> Comparison:
        """The best outcome over all the orders that the sets could be listed in."""
        entries = self._entries(self.computed)
        if self.sets and (rows := self._as_set(entries)) is not None:
            as_set = comparer.in_any_order(rows)
            if (
                as_set.outcome == Outcome.REFUTED
                and self.printed.sets
                and not self.printed.is_whole_set
            ):
                raise UndecidedError("the value may depend on the order in which a set is listed")
            return as_set
        count = prod(factorial(each.nrows) for each in self.sets.values())
        # A set that stands on both sides has one order there, so it is not moved on one alone.
        movable = 1 < count <= MOST_ORDERS and self.sets.keys().isdisjoint(self.printed.sets)
        found, listings = [], []
        for computed in self._listings() if movable else [self.computed]:
            self.listed.append(computed)
            listings.append(self._entries(computed))
            found.append(comparer.in_order(listings[-1]))
            if found[-1].outcome == Outcome.CONFIRMED:
                break
        best = max(found, key=lambda c: WORST_FIRST.index(c.outcome))
        if best.outcome != Outcome.REFUTED:
            return best
        if count > MOST_ORDERS or self.printed.sets:
            raise UndecidedError("the value may depend on the order in which a set is listed")
        if len(found) == 1 or not (self.printed.exact.symbols or _has_symbols(listings)):
            return best
        for point in comparer.points:
            if all(
                any(separation.gap(e.true, e.loose, comparer.box, [point]) for e in listing)
                for listing in listings
            ):
                return Comparison(Outcome.REFUTED, point=point)
        return Comparison(Outcome.UNDECIDED)

    def _as_set(self, entries: list[Entry]) -> list[list[Entry]] | None:
        """The entries in rows, if the value is a set, or a function of each of its members."""
        if len(self.sets) != 1 or (count := next(iter(self.sets.values())).nrows) == 1:
            return None
        whole, width = self.computed, len(entries) // count
        layouts = []
        if whole.nrows == count:
            layouts.append([list(range(i * width, (i + 1) * width)) for i in range(count)])
        if whole.ncols == count:
            layouts.append([list(range(j, len(entries), count)) for j in range(count)])
        # A swap and a rotation show the layout, but prove nothing of the other orders.
        is_plain = is_entrywise(self.text, self.language)
        if not is_plain and factorial(count) > MOST_ORDERS:
            return None
        orders = _generators(count) if is_plain else [*permutations(range(count))]
        orders = orders if layouts else []
        moved = [self._listed(dict.fromkeys(self.sets, order)).entries for order in orders]
        for layout in layouts:
            if all(
                [[after[k] for k in row] for row in layout]
                == [[whole.entries[k] for k in layout[i]] for i in order]
                for order, after in zip(orders, moved, strict=True)
            ):
                return [[entries[k] for k in row] for row in layout]
        return None

    def _pairs_sets(self) -> bool:
        """Whether it is made from several sets, and their orders do more than move its entries."""
        sizes = {source: rows.nrows for source, rows in self.sets.items() if rows.nrows > 1}
        return len(sizes) > 1 and any(
            Counter(self._listed({source: order}).entries) != Counter(self.computed.entries)
            for source, count in sizes.items()
            for order in _generators(count)
        )

    def _listed(self, orders: dict[Source, tuple[int, ...]]) -> Matrix:
        language = self.language.unread()
        language.orders = orders
        return language.matrix(self.text)

    def _listings(self) -> Iterator[Matrix]:
        seen = set()
        for orders in product(*(permutations(range(each.nrows)) for each in self.sets.values())):
            matrix = self._listed(dict(zip(self.sets, orders, strict=True)))
            if matrix.entries not in seen:
                seen.add(matrix.entries)
                yield matrix

    def _remarks(self, found: Comparison, box: Box) -> list[Step]:
        remarks, width = [], self.printed.exact.ncols
        wrong = sorted(entry.place for group in found.wrong for entry in group)
        if 0 < len(wrong) < len(self.computed.entries):
            places = [f"({k // width + 1}, {k % width + 1})" for k in wrong[:_MOST_LISTED]]
            more = ["…"] if len(wrong) > _MOST_LISTED else []
            remarks.append(step("They differ at {p}", p=", ".join(places + more)))
        remarks += self._witness(found, box)
        for k, group in enumerate(found.wrong):
            pairs = [entry.pair for entry in group]
            own = used(box, [entry.loose for entry in group])
            slip = slips(own, partial(fitting.fit, pairs)) if k < _MOST_LISTED else []
            self.wrong.append(([entry.place for entry in group], bool(slip)))
            remarks += slip
        return list({remark.text(): remark for remark in remarks}.values())

    def _witness(self, found: Comparison, box: Box) -> list[Step]:
        if found.point is None:
            return [step("No choice of numbers that round to its decimals makes it exact")]
        own = self.computed.symbols | self.printed.exact.symbols
        at = {s: x for s, x in found.point.values.items() if s in own}
        if not at:
            return []
        if (gap := found.gap) is None:
            return [step("They differ for {p}", p=assignment(at))]
        entry, width = found.wrong[0][0], self.printed.exact.ncols
        part = "real" if not gap.true.real.overlaps(gap.allowed.real) else "imag"
        true, allowed = getattr(gap.true, part), getattr(gap.allowed, part)
        what = "the value"
        if len(self.computed.entries) > 1:
            what = f"entry ({entry.place // width + 1}, {entry.place % width + 1})"
        if not (gap.true.imag.is_zero() and gap.allowed.imag.is_zero()):
            what = f"the {'real' if part == 'real' else 'imaginary'} part of {what}"
        digits, bound = _nearest_bound(true, allowed)
        with precision(4 * digits + 64):
            if used(box, [entry.loose]):
                how, edge = "at least " if allowed > true else "at most ", arb(bound)
            else:
                how, edge = "", allowed
            values = {"x": Rounded.of(true, digits), "y": Rounded.of(edge, digits)}
        sentence = "At {p}, {what} is {x}, and the printed one is " + how + "{y}"
        return [step(sentence, p=assignment(at), what=what, **values)]


def _has_symbols(listings: list[list[Entry]]) -> bool:
    return any(entry.true.free_symbols for listing in listings for entry in listing)


def _generators(count: int) -> list[tuple[int, ...]]:
    """A swap and a rotation generate all orders."""
    return [(1, 0, *range(2, count)), (*range(1, count), 0)]


def _nearest_bound(true: arb, allowed: arb) -> tuple[int, fmpq]:
    """Enough digits to show two balls apart, and the near end of `allowed`, rounded outwards."""
    side = 1 if allowed < true else -1
    near, far = max(side * x for x in ends(allowed)), min(side * x for x in ends(true))
    digits, power = 6, leading_digits(max(abs(near), abs(far)), 1, truncate=True)[1]
    while far - near < 3 * fmpq(10) ** (power + 1 - digits) and digits < _MOST_DIGITS:
        digits += 1
    if near == 0:
        return digits, near
    unit = fmpq(10) ** (leading_digits(abs(near), 1, truncate=True)[1] + 1 - digits)
    return digits, side * (near / unit).ceil() * unit
