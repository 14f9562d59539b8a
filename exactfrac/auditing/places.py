"""Where a claimed property is meant to hold: at an equilibrium, in a region, or for a memory."""

from collections.abc import Mapping

import sympy as sp

from exactfrac.auditing.language import Language
from exactfrac.auditing.library import as_text
from exactfrac.errors import InputError, located
from exactfrac.notation.evaluation import as_count
from exactfrac.notation.names import canonical
from exactfrac.systems.answers.states import state_indices
from exactfrac.systems.given import specification
from exactfrac.systems.system import System


def point_text(written: object, system: System) -> str:
    """A table by state name is listed in the order of the states."""
    if not isinstance(written, dict):
        return as_text(written)
    indices = state_indices(specification(system), list(written))
    given = dict(zip(indices, written.values(), strict=True))
    if missing := [name for i, name in enumerate(system.states) if i not in given]:
        raise InputError(f"there is no value for {', '.join(missing)}")
    return as_text([given[i] for i in range(system.nstates)])


def read_options(
    options: Mapping[str, object], system: System, language: Language
) -> dict[str, object]:
    """With points and regions read in the claim's names. A named memory becomes one of those."""
    read = dict(options)
    for key in options.keys() & {"at", "to"}:
        with located(key):
            point = language.matrix(point_text(options[key], system))
            read[key] = language.start(point, system.nstates)
    if "condition" in options:
        with located("condition"):
            read["condition"] = language.conditions(options["condition"])
    if isinstance(poles := options.get("poles"), str | list) and language.mentions(as_text(poles)):
        raise InputError("poles: it takes no definition; write the values there")
    if isinstance(memory := options.get("memory"), str) and language.mentions(memory):
        with located("memory"):
            read["memory"] = as_count(language.read(memory), 10**12)
    elif isinstance(memory, str):
        h = specification(system).truncated(options["memory"]).free_memory
        if isinstance(h, sp.Symbol):
            language.bindings[canonical(h.name)] = language.names[canonical(h.name)] = h
            language.counters.add(h)
    if language.sets:
        raise InputError("equilibria and eigenvalues have no order, so write the point itself")
    return read
