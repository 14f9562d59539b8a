"""The functions of a claims file that ask the claim's system for a value."""

from collections.abc import Callable
from math import inf
from typing import TypeVar
from uuid import uuid4

import sympy as sp
from flint import arb, fmpq

from exactfrac.algebra.linear.determinants import determinant
from exactfrac.algebra.linear.gauss import inverse
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.balls import to_mpmath
from exactfrac.algebra.numbers.constants import sign
from exactfrac.algebra.numbers.enclosed import Enclosed
from exactfrac.algebra.numbers.expressions import substitute
from exactfrac.algebra.numbers.scalars import Scalar, scalar
from exactfrac.algebra.numbers.tidying import tidy
from exactfrac.auditing import other_margins
from exactfrac.auditing.choices import chosen
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import Value, as_count, as_expr, as_matrix, matrix_of
from exactfrac.notation.names import T
from exactfrac.solutions.solution import Solution
from exactfrac.special.grunwald import tail, weights
from exactfrac.special.mittag_leffler_symbol import MittagLeffler
from exactfrac.systems.answers.frequencies import algebraic_margins
from exactfrac.systems.answers.trajectories import transition
from exactfrac.systems.given import specification
from exactfrac.systems.kinds.caputo import Caputo
from exactfrac.systems.kinds.grunwald import Grunwald
from exactfrac.systems.kinds.transfer import Transfer, as_transfer, open_loop
from exactfrac.systems.models.state_space import StateSpace
from exactfrac.systems.models.transfer import TransferFunction
from exactfrac.systems.system import System

Kind = TypeVar("Kind")

DIGITS = 60


class _Computed(Enclosed):
    """A number proved to `DIGITS` digits. Its tag keeps it apart from any that merely agrees."""

    def ball(self) -> arb:
        centre = arb(fmpq(*self.data[:2]))
        return arb(centre + centre * arb(0, 1) / 10 ** (DIGITS - 2))


def constant(value: object) -> sp.Expr:
    """An exact value as it is, and an mpmath number as an enclosure."""
    if not hasattr(value, "man_exp"):
        return sp.sympify(value, strict=True)
    exact = sp.Rational(sp.Float(value, 2 * DIGITS))
    return _Computed(exact.p, exact.q, uuid4().hex) if exact else sp.S.Zero


def _of_kind(system: System, kind: type[Kind], noun: str) -> Kind:
    if not isinstance(system, kind):
        raise InputError(f"this function needs {noun}")
    return system


def _order(system: System) -> Scalar:
    if not isinstance(system.order, sp.Expr):
        raise InputError("this function needs a system with a single order")
    return scalar(system.order)


def _state(system: System, time: Value) -> Matrix:
    t = as_expr(time)
    if specification(system).defaults.x0 is None:
        raise InputError("state() needs a system with the key 'x0'")
    if any(parameter.name == T.name for parameter in system.parameters):
        raise InputError("state() needs t for the time; give the parameter t another name")
    solution = system.solve()
    if t == 0 and isinstance(system, Caputo) and "E" not in specification(system).model.given():
        return matrix_of([[x] for x in specification(system).defaults.x0 or ()])
    return _at_time(solution, t, solution.formula, solution)


def _output(system: System, time: Value) -> Matrix:
    solution = system.solve()
    return _at_time(solution, as_expr(time), solution.output_formula, solution.output)


def _at_time(
    solution: Solution,
    t: sp.Expr,
    formula: sp.ImmutableMatrix | None,
    values: Callable[[sp.Expr, int], list[sp.Expr]],
) -> Matrix:
    if t.has(sp.I):
        raise InputError("a time must be real")
    if solution.numerical:
        raise UndecidedError("this trajectory is known only numerically")
    if (
        formula is not None
        and (t == T or not formula.has(sp.DiracDelta))
        and not formula.has(MittagLeffler)
        and (t.free_symbols or sign(t) >= 0)
    ):
        return matrix_of([[substitute(x, {T: t})] for x in formula])
    if t.free_symbols:
        raise UndecidedError("no closed form of the trajectory is known; ask for it at a time")
    if solution.parameters:
        raise UndecidedError("no closed form of the trajectory is known; it needs numbers")
    return matrix_of([[constant(x)] for x in values(t, DIGITS)])


def _gain(system: System, target: Value) -> Matrix:
    verdict = system.state_feedback(target=as_matrix(target).sympy)
    if verdict.status != "holds" or verdict.gain is None or verdict.free_gain:
        raise UndecidedError("there is not exactly one gain for this target")
    return matrix_of(verdict.gain.tolist())


def _induced_gain(system: System, p: Value) -> sp.Expr:
    if isinstance(gain := system.induced_gain(as_expr(p)), sp.Piecewise):
        raise UndecidedError("the system is positive and stable only for some parameter values")
    return gain


def _transition(system: System, k: Value) -> Matrix:
    if not specification(system).operator.discrete:
        raise InputError("this function needs a discrete-time system")
    spec = specification(system)

    def keeping(memory: int | None) -> Matrix:
        return matrix_of(transition(spec.truncated(memory), as_count(k), None).tolist())

    if (own := spec.defaults.memory) is None:
        return keeping(None)
    # A named memory may have any value, and from k − 1 on it drops nothing.
    memories = [own] if isinstance(own, int) else range(as_count(k) - 1)
    words = "the transition matrix of the truncated system"
    return chosen("memory", keeping(None), lambda: [(words, keeping(h)) for h in memories])


def _augmented(system: System, h: Value) -> Matrix:
    truncated = _of_kind(system, Grunwald, "a system of the kind 'grunwald'").truncated(as_count(h))
    matrices = specification(truncated).model.matrices
    if "E" not in matrices:
        return matrices["A"]
    if matrices["E"].symbols or (inverted := inverse(matrices["E"])) is None:
        raise UndecidedError("augmented() needs an invertible E of numbers")
    return inverted @ matrices["A"]


def divisors(system: System, function: str) -> list[sp.Expr]:
    """Where one vanishes, the function's general formula is not its value."""
    model = specification(system).model
    found: list[Scalar] = []
    if function == "gain":
        B = model.matrices["B"]
        found.append(determinant(B.transpose() @ B))
    elif (
        function in ("state", "output", "transition") and isinstance(model, StateSpace) and model.E
    ):
        found += model.decomposition.divisors() if model.A.symbols | model.E.symbols else ()
    return [x for x in map(tidy, found) if x.free_symbols]


def _series(system: System, *powers: Value) -> Matrix:
    caputo = _of_kind(system, Caputo, "a system of the kind 'caputo'")
    return matrix_of(caputo.series_matrix(*map(as_count, powers)).tolist())


def transfer_function(system: System) -> Value:
    G = as_transfer(system).G
    return matrix_of(G.tolist()) if G.is_Matrix else G


def _transfer(system: System, x: Value) -> Matrix:
    G = as_matrix(transfer_function(system)).sympy
    variable = sp.Symbol("z" if specification(system).operator.discrete else "s", real=True)
    if not as_expr(x).is_Symbol:
        raise InputError(f"give a variable; for a value, write subs(transfer({variable}), …)")
    return matrix_of(G.xreplace({variable: as_expr(x)}).tolist())


MARGINS = {
    "gain_margin": "gain",
    "phase_margin": "phase",
    "gain_crossover": "gain_crossover",
    "phase_crossover": "phase_crossover",
}


def margin(system: Transfer, name: str) -> sp.Expr:
    value = getattr((L := open_loop(system)).margins(DIGITS), name)
    if value is None or value == inf:
        raise UndecidedError("there is no such crossover at a finite frequency")
    model = specification(L).model
    assert isinstance(model, TransferFunction)
    usual = algebraic_margins(model, DIGITS).get(name) or constant(value)

    def others() -> list[tuple[str, sp.Expr]]:
        balls = other_margins.at_each_crossover(model, name)
        found = other_margins.in_other_units(usual, name)
        for ball in balls if len(balls) > 1 else ():
            x = constant(to_mpmath(ball, DIGITS))
            units = other_margins.in_other_units(x, name)
            found += [("another crossover", y) for y in (x, *(y for _, y in units))]
        return found

    return chosen(name, usual, others)


def channel(system: System) -> tuple[sp.Expr, sp.Symbol, sp.Expr]:
    """The one transfer function, its variable, and the sampling period, which is 1 for s."""
    transfer = as_transfer(system)
    if (system.ninputs, system.noutputs) != (1, 1):
        raise InputError("frequency_response() needs one input and one output")
    model = specification(transfer).model
    assert isinstance(model, TransferFunction)
    period = model.period[0] if model.period and model.variable == "z" else sp.S.One
    return transfer.G, sp.Symbol(model.variable, real=True), period


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "weight": lambda system, j: tidy(weights(_order(system), as_count(j) + 1)[-1]),
    "tail": lambda system, h: tidy(tail(_order(system), as_count(h))),
    "augmented": _augmented,
    "transition": _transition,
    "series": _series,
    "state": _state,
    "gain": _gain,
    "output": _output,
    "transfer": _transfer,
    "induced_gain": _induced_gain,
}
"""Each takes the system, and then the arguments that the claim gives."""
