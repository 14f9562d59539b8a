"""Zeros of a quasi-polynomial Σ cₖ s^eₖ, by the argument principle in ball arithmetic.

With ζ = log s the sum is entire, and both regions of interest are strips |Im ζ| ≤ φ(Re ζ): the
right half-plane, and the disc |s − 1| ≤ 1. The upper edge is cut into arcs on which a Taylor model
keeps the sum, divided by its largest term, within a right angle of its central value. The cost
depends on the number of terms, and not on the denominators of the exponents.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb, fmpq

from exactfrac.algebra.balls import doubling, midpoint, precision
from exactfrac.algebra.constants import enclose
from exactfrac.algebra.scalars import Scalar
from exactfrac.deadline import checkpoint

Term = tuple[Scalar, Scalar]
"""An exponent and its coefficient."""

_TAYLOR_ORDER = 6


@dataclass(frozen=True)
class _Edge:
    """The upper edge ζ(x) of a region, for rational x. The disc's edge ends at x = 0, s = 2."""

    disc: bool

    def at(self, x: fmpq) -> acb:
        if not self.disc:
            return acb(arb(x), arb.pi() / 2)
        return acb(arb(x) + arb.const_log2(), arb(x).exp().acos() if x else arb(0))


class _Sum:
    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms = [(enclose(e), enclose(c)) for e, c in terms]

    def scaled(self, zeta: acb, by: int) -> list[acb]:
        """The terms at ζ, each divided by exp(e ζ) for the exponent e of term `by`."""
        shift = self.terms[by][0]
        return [c * ((e - shift) * zeta).exp() for e, c in self.terms]

    def value(self, zeta: acb, by: int) -> acb:
        return sum(self.scaled(zeta, by), acb(0))

    def largest(self, x: arb) -> int:
        sizes = [(abs(c).log() + e * x).mid() for e, c in self.terms]
        return max(range(len(sizes)), key=sizes.__getitem__)

    def dominates(self, by: int, zeta: acb) -> bool:
        sizes = [abs(term) for term in self.scaled(zeta, by)]
        return bool(sizes.pop(by) > 2 * sum(sizes, arb(0)))

    def turn(self, start: acb, stop: acb) -> arb | None:
        """The change of argument along any path within the disc on the diameter start–stop."""
        centre, radius = (start + stop) / 2, abs(stop - start) / 2
        by = self.largest(centre.real)
        shift = self.terms[by][0]
        terms = self.scaled(centre, by)
        rates = [(e - shift) * radius for e, _ in self.terms]
        value, drift = sum(terms, acb(0)), arb(0)
        for order in range(1, _TAYLOR_ORDER + 1):
            terms = [term * rate / order for term, rate in zip(terms, rates, strict=True)]
            pairs = zip(terms, rates, strict=True)
            if drift + sum((abs(t) * abs(r).exp() for t, r in pairs), arb(0)) < abs(value):
                ratios = self.value(stop, by) / value, self.value(start, by) / value
                return ratios[0].arg() - ratios[1].arg() + shift * (stop - start).imag
            drift += abs(sum(terms, acb(0)))
            if not drift < abs(value):
                break
        return None


def _count(terms: Sequence[Term], edge: _Edge, bits: int) -> int | None:
    f, last = _Sum(terms), len(terms) - 1

    def far(by: int, x: fmpq) -> fmpq | None:
        for _ in range(bits):
            if f.dominates(by, edge.at(x)):
                return x
            x *= 2
        return None

    def across(by: int, x: fmpq) -> arb:
        """The change of argument from the real axis up to the edge, where one term dominates."""
        exponent, coefficient = f.terms[by]
        return (f.value(edge.at(x), by) / coefficient).arg() + exponent * edge.at(x).imag

    left, right = far(0, fmpq(-1)), fmpq(0) if edge.disc else far(last, fmpq(1))
    if left is None or right is None:
        return None
    angle = (arb(0) if edge.disc else across(last, right)) - across(0, left)
    arcs = [(left, right)]
    while arcs:
        checkpoint()
        low, high = arcs.pop()
        # φ is monotone, so the arc stays in the rectangle that its ends span.
        if (turn := f.turn(edge.at(high), edge.at(low))) is not None:
            angle += turn
        elif (high - low) * 2 ** (bits // 2) < 1:
            return None
        else:
            arcs += [(low, (low + high) / 2), ((low + high) / 2, high)]
    zeros = angle / arb.pi()
    return int((midpoint(zeros) + fmpq(1, 2)).floor()) if zeros.rad() < 0.25 else None


def count_zeros(terms: Sequence[Term], *, disc: bool, bits: int = 256) -> int | None:
    """The number of zeros s ≠ 0 with Re s ≥ 0, or with |s − 1| ≤ 1 if `disc`.

    The terms are constants, with increasing exponents and nonzero coefficients. A count also proves
    that no zero is on the edge; None means that one is on it, or too near for `bits` of precision.
    """
    for working in doubling(64, bits):
        with precision(working):
            if (zeros := _count(terms, _Edge(disc), working)) is not None:
                return zeros
    return None
