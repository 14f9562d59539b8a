"""The variables of a statement at one size: their symbols, and their values at a point."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from exactfrac.auditing.language import Language
from exactfrac.errors import InputError, located, quoted
from exactfrac.notation.evaluation import Value, as_count, as_matrix, matrix_of, size
from exactfrac.notation.names import canonical

Values = dict[sp.Symbol, sp.Expr]


def internal(name: str) -> sp.Symbol:
    """A symbol that is none of the user's, since no name in a file can hold this character."""
    return sp.Symbol(f"{name}§", real=True)


def is_internal(symbol: sp.Symbol) -> bool:
    return "§" in symbol.name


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
            raise InputError(f"sizes: {name} is a parameter of the system; rename one of them")
        for index, (name, text) in enumerate(shapes.items()):
            with located(f"variables: {name}"):
                shape = _shape(text, language.bound(sizes))
                if canonical(name) in {*named, *sizes}:
                    raise InputError("the name is in use already; choose another")
            if shape:
                language.matrices.add(canonical(name))
            rows, columns = shape or (1, 1)
            grid = [
                [internal(f"unknown{index}r{i}c{j}") for j in range(columns)] for i in range(rows)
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
                raise InputError(f"no value is given for {name}; add one")
            with located(name):
                wanted, value = (
                    as_matrix(variable),
                    language.matrix(given[name], flat_as_column=True),
                )
                if value.shape != wanted.shape or value.symbols or value.sympy.has(sp.I):
                    raise InputError(f"a {size(wanted)} matrix of real numbers is needed")
            point |= zip(wanted.exprs, value.exprs, strict=True)
        return point
