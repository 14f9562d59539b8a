"""A system's `memory` and `u` belong to a run, and most questions have no use for them."""

from exactfrac.notices import Doubt, notice
from exactfrac.systems.given import specification
from exactfrac.systems.system import System

_WITH_MEMORY = {
    *("practical_stability", "positive_and_stable", "state", "output", "transition"),
    # These are the same for every memory, or name their own.
    *("positivity", "weight", "tail", "augmented", "gain", "jacobian"),
}
_WITHOUT_INPUT = {"equilibria", "real_equilibria", "convergence", "invariant", "attracted"}
_LINEARISING = {"stability", "jacobian", "spectrum", "critical_order", "reproduction_number"}


def review(system: System, question: str) -> None:
    spec = specification(system)
    if spec.defaults.memory is not None and question not in _WITH_MEMORY:
        notice(Doubt(f"{question} keeps all delays, and takes no account of the key 'memory'."))
    is_nonlinear = "f" in spec.model.given()
    is_free = question in _WITHOUT_INPUT or (question in _LINEARISING and is_nonlinear)
    if is_free and (u := spec.defaults.u) is not None and any(x != 0 for x in u.rows[0]):
        notice(Doubt(f"{question} takes the input u as 0; write a constant one into f."))
