"""Where a linearisation fails only just, and so says nothing against the model itself."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from flint import fmpq

from exactfrac.algebra.numbers.expressions import substitute
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notices import held
from exactfrac.systems import questions
from exactfrac.systems.analysis import is_model
from exactfrac.systems.answers.equilibria import linearised_at
from exactfrac.systems.given import specification
from exactfrac.systems.models.composite import single
from exactfrac.systems.system import System

_NUDGE = fmpq(1, 10**6)
_STABLE = (fmpq(-1, 2), fmpq(0))
"""For each operator, one of these multiples of the identity is a stable matrix."""


def looks_critical(system: System, at: object, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether a small change makes the linearisation stable. It only adds a remark."""
    if not is_model(system):
        return False
    point = [substitute(x, values) for x in at] if isinstance(at, list) else [0] * system.nstates
    own = {x: values[x] for x in system.parameters if x in values}
    with suppress(InputError, UndecidedError), held():
        linear = linearised_at(specification(system.subs(own) if own else system), point)[0]
        model = single(linear.model)
        for c in () if linear.parameters else _STABLE:
            nudged = replace(model, A=(model.A * (1 - _NUDGE)).shifted(_NUDGE * c))
            if questions.finding(replace(linear, model=nudged), "stability").is_true:
                return True
    return False
