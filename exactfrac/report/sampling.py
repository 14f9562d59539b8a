"""Conditions on a grid of floats. This is for pictures only, and decides nothing."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

Grid = Any

_FUNCTIONS: dict[object, Any] = {
    sp.Add: np.add,
    sp.Mul: np.multiply,
    sp.Pow: np.power,
    sp.Max: np.maximum,
    sp.Min: np.minimum,
    sp.Heaviside: np.heaviside,
    sp.And: np.logical_and,
    sp.Or: np.logical_or,
    sp.Not: np.logical_not,
    sp.Lt: np.less,
    sp.Le: np.less_equal,
    sp.Gt: np.greater,
    sp.Ge: np.greater_equal,
    sp.Eq: np.equal,
    sp.Ne: np.not_equal,
    sp.Abs: np.abs,
    sp.acos: np.arccos,
    sp.asin: np.arcsin,
    sp.atan: np.arctan,
    sp.cot: lambda x: 1 / np.tan(x),
    **{
        getattr(sp, name): getattr(np, name)
        for name in "exp log sin cos tan sinh cosh tanh".split()
    },
}


def sample(expr: sp.Basic, values: Mapping[sp.Symbol, Grid]) -> Grid:
    """An expression or a condition at every point of the grid."""
    with np.errstate(all="ignore"):
        return np.broadcast_to(_value(expr, values), np.shape(next(iter(values.values()))))


def _value(expr: sp.Basic, values: Mapping[sp.Symbol, Grid]) -> Grid:
    if expr in values:
        return values[expr]
    if expr in (sp.true, sp.false):
        return bool(expr)
    if isinstance(expr, sp.Expr) and not expr.free_symbols:
        return float(expr)
    parts = [_value(argument, values) for argument in expr.args]
    return (
        _FUNCTIONS[expr.func](parts[0]) if len(parts) == 1 else reduce(_FUNCTIONS[expr.func], parts)
    )
