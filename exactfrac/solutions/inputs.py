"""Inputs u: an expression in time for each channel, or in discrete time rows of samples."""

from dataclasses import dataclass

import sympy as sp

from exactfrac.algebra.expressions import substitute
from exactfrac.errors import InputError, located
from exactfrac.notation.evaluation import size
from exactfrac.notation.names import K, T
from exactfrac.notation.reading import Reader


@dataclass(frozen=True)
class Input:
    """One row of expressions in time, or with `sampled` a row of values for each step."""

    rows: tuple[tuple[sp.Expr, ...], ...]
    sampled: bool = False

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(s for row in self.rows for x in row for s in x.free_symbols) - {K, T}

    def at_step(self, k: int) -> tuple[sp.Expr, ...]:
        if not self.sampled:
            with located(f"u at k = {k}"):
                return tuple(substitute(x, {K: sp.Integer(k)}) for x in self.rows[0])
        if k >= len(self.rows):
            raise InputError(
                f"u: the sample u({k}) is needed, but the samples end at u({len(self.rows) - 1})"
            )
        return self.rows[k]

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> "Input":
        values = {symbol: value for symbol, value in values.items() if symbol not in (K, T)}
        return Input(
            tuple(tuple(substitute(x, values) for x in row) for row in self.rows), self.sampled
        )


def read_input(value: object, channels: int, reader: Reader, *, discrete: bool) -> Input:
    """The input that `value` describes; None is the zero input."""
    if isinstance(value, Input):
        return value
    if value is None:
        return Input(((sp.S.Zero,) * channels,))
    time, other = (K, T) if discrete else (T, K)
    with located("u"):
        if not channels:
            raise InputError("the system has no inputs; give it a matrix B")
        timed = Reader({**reader.symbols, time.name: time})
        timed.integers = {K} if discrete else set()
        matrix = timed.matrix(value)
        mentioned = {symbol.name for x in matrix.exprs for symbol in x.free_symbols}
        if other.name in mentioned - reader.symbols.keys():
            raise InputError(f"time is called {time} in this system, not {other}")
        if "e" not in reader.symbols and any(_has_power_of_e(x) for x in matrix.exprs):
            raise InputError("e is an ordinary parameter; write the exponential as exp(…)")
        exprs, width = matrix.exprs, matrix.ncols
        if len(exprs) == channels and min(matrix.shape) == 1:
            return Input((exprs,))
        if channels == 1 and min(matrix.shape) == 1:
            width = 1
        if not discrete or width != channels or time.name in mentioned or not exprs:
            also = ", or rows of samples of that length" * discrete
            raise InputError(
                f"expected {channels} (one expression in {time} for each input){also}; got "
                f"{size(matrix)}"
            )
        return Input(tuple(exprs[i : i + width] for i in range(0, len(exprs), width)), sampled=True)


def _has_power_of_e(expr: sp.Expr) -> bool:
    return any(
        p.base.is_Symbol and p.base.name == "e" and p.exp.free_symbols for p in expr.atoms(sp.Pow)
    )
