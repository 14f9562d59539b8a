"""Names for the constants that have no formula, and the clause that defines them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, SupportsInt

import sympy as sp
from flint import arb

from exactfrac.algebra.balls import midpoint, precision
from exactfrac.algebra.constants import algebraic, enclose
from exactfrac.algebra.root_parts import RootPart
from exactfrac.notation.names import canonical, stem_and_subscript

if TYPE_CHECKING:
    from exactfrac.notation.printers import Printer

_LONGEST_POLYNOMIAL = 400


class Glossary:
    """`taken` holds the names in use, and `subject` is the parameter that a bound belongs to."""

    def __init__(self) -> None:
        self.taken: set[str] = set()
        self.subject = "r"
        self._bounds: dict[sp.Expr, str] = {}
        self._roots: dict[tuple[object, ...], tuple[RootPart, int]] = {}

    def name(self, constant: sp.Expr) -> str:
        """σₖ and ωₖ for a complex root, λₖ for a real one, and q₀, q₁, … for bounds on q."""
        if isinstance(constant, RootPart):
            used = {k for _, k in self._roots.values()}
            stems = ("sigma", "omega", "lambda")
            free = (
                k
                for k in count(1)
                if k not in used and self.taken.isdisjoint(f"{s}{k}" for s in stems)
            )
            k = self._roots.setdefault(constant.data[:2], (constant, next(free)))[1]
            return f"{stems[1 if constant.imaginary else 2 * constant.root.is_real]}{k}"
        if constant not in self._bounds:
            stem = stem_and_subscript(self.subject)[0]
            names = (canonical(f"{stem}_{'r' * (stem != self.subject)}{k}") for k in count())
            self._bounds[constant] = next(name for name in names if name not in self.taken)
            self.taken.add(self._bounds[constant])
        return self._bounds[constant]

    def clause(self, printer: Printer, dollar: str, in_full: bool) -> str:
        """`where …`, or nothing; `dollar` marks mathematics."""

        def digits(ball: arb) -> str:
            return printer.digits(midpoint(ball) * (not ball.contains(0)), 7, cut=True)

        def minimal(coefficients: Sequence[SupportsInt], variable: str) -> str:
            terms = [int(c) * sp.Symbol(variable) ** k for k, c in enumerate(coefficients) if c]
            if len(text := printer.sum(terms[::-1])) > _LONGEST_POLYNOMIAL and not in_full:
                return f"a polynomial of degree {len(coefficients) - 1}"
            return dollar + text + dollar

        groups: dict[str | None, list[str]] = {}
        with precision(256):
            for part, k in self._roots.values():
                z = part.root.ball()
                sigma, omega, real = (
                    printer.symbol(f"{stem}{k}") for stem in ("sigma", "omega", "lambda")
                )
                imaginary = f"{'+-'[z.imag < 0]} {digits(abs(z.imag))} i"
                pair = f"{sigma} + i {omega} = {digits(z.real)} {imaginary}"
                text = f"{real} = {digits(z.real)}" if part.root.is_real else pair
                groups.setdefault(minimal(part.data[0], "s"), []).append(text)
            for constant, name in self._bounds.items():
                number, variable = algebraic(constant), stem_and_subscript(name)[0]
                key = None if number is None else minimal(number.minimal.coeffs(), variable)
                groups.setdefault(key, []).append(
                    f"{printer.symbol(name)} = {digits(enclose(constant))}"
                )
        clauses = []
        for polynomial, texts in groups.items():
            one = len(texts) == 1
            role = f"{'is a root' if one else 'are roots'} of {polynomial}"
            crossing = f"{'puts' if one else 'put'} a characteristic root on the imaginary axis"
            clauses.append(
                f"{', '.join(dollar + t + dollar for t in texts)} "
                f"{role if polynomial else crossing}"
            )
        return "where " + " and ".join(clauses) if clauses else ""
