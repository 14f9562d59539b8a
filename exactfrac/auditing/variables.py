"""The variables of a statement at one size: their symbols, and points to try."""

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from exactfrac.auditing.language import Language
from exactfrac.errors import InputError, located, quoted
from exactfrac.notation.evaluation import Value, as_count, as_matrix, matrix_of, size
from exactfrac.notation.names import canonical

Values = dict[sp.Symbol, sp.Expr]

SMALL = [
    sp.Rational(text)
    for text in "0 1 -1 1/2 -1/2 2 -2 3 -3 1/4 -1/4 3/4 -3/4 4 -4 5 1/10 -1/10 6 7 8 10".split()
]
"""The numbers that a counterexample should prefer, simplest first."""

_TINY = [sp.Rational(k, 20) for k in range(6)]
_LARGE = [sp.Rational(k, 4) for k in range(1, 13)]
_PATTERNS = {
    "any": (SMALL, SMALL),
    "fraction": ([sp.Rational(k, 10) for k in range(1, 10)],) * 2,
    "tiny": (_TINY, _TINY),
    "large": (_LARGE, _LARGE),
    "negative": ([-x for x in _LARGE],) * 2,
    "contracting": ([-2 * x for x in _TINY], _TINY),
    "metzler": ([-x for x in _LARGE], [*_TINY, *_LARGE[:4]]),
}
"""Choices for the diagonal and for the rest, so that hypotheses on signs are met often."""


def _shape(text: object, language: Language) -> tuple[int, int] | None:
    if str(text).strip().lower() == "real":
        return None
    sides = re.split(r"×|(?<=[\w)])\s*x\s*(?=[\w(])", str(text))
    if len(sides) != 2:
        raise InputError(f"{quoted(text)} is neither 'real' nor a shape such as 'n x n'")
    rows, columns = (as_count(language.read(side), 50) for side in sides)
    if not rows * columns:
        raise InputError("a matrix needs at least one entry")
    return rows, columns


@dataclass(frozen=True)
class Variables:
    """`sizes` are whole numbers such as n; `named` holds a symbol or a matrix
    of them for the rest.
    """

    sizes: Mapping[str, sp.Integer]
    named: Mapping[str, Value]

    @staticmethod
    def declared(
        shapes: Mapping[str, object], sizes: Mapping[str, sp.Integer], language: Language
    ) -> "Variables":
        named: dict[str, Value] = {canonical(p.name): p for p in language.parameters}
        for name in named.keys() & sizes.keys():
            raise InputError(f"sizes: {name} is a parameter of the system")
        for index, (name, text) in enumerate(shapes.items()):
            with located(f"variables: {name}"):
                shape = _shape(text, language.bound(sizes))
                if canonical(name) in {*named, *sizes}:
                    raise InputError("the name is in use already")
            rows, columns = shape or (1, 1)
            grid = [
                [sp.Symbol(f"unknown{index}r{i}c{j}", real=True) for j in range(columns)]
                for i in range(rows)
            ]
            named[canonical(name)] = matrix_of(grid) if rows * columns > 1 else grid[0][0]
        return Variables(sizes, named)

    @cached_property
    def symbols(self) -> list[sp.Symbol]:
        return [s for value in self.named.values() for s in as_matrix(value).exprs]

    def at(self, point: Values | None = None) -> dict[str, Value]:
        """What each name stands for, at a point or in general."""
        if point is None:
            return {**self.sizes, **self.named}
        return {**self.sizes} | {
            name: point[v]
            if isinstance(v, sp.Expr)
            else matrix_of(v.sympy.xreplace(point).tolist())
            for name, v in self.named.items()
        }

    def point(self, given: Mapping[str, object], language: Language) -> Values:
        """The point that a file's table of values describes."""
        point: Values = {}
        for name, variable in self.named.items():
            if name not in given:
                raise InputError(f"no value is given for {name}")
            with located(name):
                wanted, value = (
                    as_matrix(variable),
                    language.matrix(given[name], flat_as_column=True),
                )
                if value.shape != wanted.shape or value.symbols or value.sympy.has(sp.I):
                    raise InputError(f"a {size(wanted)} matrix of real numbers is needed")
            point |= zip(wanted.exprs, value.exprs, strict=True)
        return point

    def draws(self, accepted: Sequence[object]) -> Iterator[Values]:
        """Seeded points. When `accepted` grows, the signs and sizes of the last one are reused."""
        generator, fruitful = random.Random(0), list[list[str]]()
        yield from (dict.fromkeys(self.symbols, value) for value in SMALL[:3])
        while True:
            reuse = fruitful and generator.random() < 0.7
            patterns = (
                generator.choice(fruitful)
                if reuse
                else generator.choices(list(_PATTERNS), k=len(self.named))
            )
            count, point = len(accepted), {}
            for pattern, matrix in zip(patterns, map(as_matrix, self.named.values()), strict=True):
                for k, symbol in enumerate(matrix.exprs):
                    point[symbol] = generator.choice(
                        _PATTERNS[pattern][k // matrix.ncols != k % matrix.ncols]
                    )
            yield point
            fruitful += [patterns] * (len(accepted) > count)
