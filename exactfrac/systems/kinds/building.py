"""Building a system from the name of its kind."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from exactfrac.errors import InputError, unknown
from exactfrac.systems.keys.equations import kind_of_equations
from exactfrac.systems.keys.spelling import KEYS, normalised_keys
from exactfrac.systems.keys.transfers import is_foreign
from exactfrac.systems.kinds.atangana_baleanu import AtanganaBaleanu
from exactfrac.systems.kinds.caputo import Caputo
from exactfrac.systems.kinds.caputo_fabrizio import CaputoFabrizio
from exactfrac.systems.kinds.continuous import Continuous
from exactfrac.systems.kinds.discrete import Discrete
from exactfrac.systems.kinds.grunwald import Grunwald
from exactfrac.systems.kinds.nabla import Nabla
from exactfrac.systems.kinds.polynomial import Polynomial
from exactfrac.systems.kinds.transfer import Transfer
from exactfrac.systems.system import System

KINDS: dict[str, type[System]] = {
    cls.kind: cls
    for cls in (
        Discrete,
        Continuous,
        Grunwald,
        Nabla,
        Caputo,
        CaputoFabrizio,
        AtanganaBaleanu,
        Polynomial,
        Transfer,
    )
}
_SPELLINGS = {
    "grunwaldletnikov": "grunwald",
    "gruenwaldletnikov": "grunwald",
    "gruenwald": "grunwald",
    "tf": "transfer",
    "transferfunction": "transfer",
    "cf": "caputofabrizio",
    "gl": "grunwald",
    "discretetime": "discrete",
    "continuoustime": "continuous",
}


def system(kind: object = None, **keys: Any) -> System:
    """A system of the given kind.

    Args:
        kind: Its name, such as "caputo", or a `StateSpace` or `TransferFunction` of
            python-control, SciPy or SymPy. It follows from the key `equations` or `G`.
        keys: Those of a system file, which are the arguments of the kind's class.

    >>> import exactfrac as ef
    >>> print(ef.system("grunwald", order=0.6, A="[-0.4 0.2; 0.3 -0.5]").stability().status)
    holds
    """
    if all(hasattr(kind, name) for name in ("A", "B", "C", "D", "dt")):
        return _from_state_space(kind, keys)
    if hasattr(kind, "feedforward_matrix"):
        return _from_sympy(kind, keys)
    if is_foreign(kind):
        return Transfer(kind, **keys)
    named = [kind, *(keys.pop(key) for key in list(keys) if key.lower() == "kind")]
    given = [name for name in named if name is not None]
    if len(given) > 1:
        raise InputError(f"the key 'kind' is given twice; it is one of: {', '.join(KINDS)}")
    return kind_named(given[0] if given else implied_kind(keys))(**keys)


def implied_kind(keys: Mapping[str, object]) -> str | None:
    """The kind of a system that names none."""
    if any(key.lower() == "netlist" and keys[key] is not None for key in keys):
        return "caputo"
    if any(key.lower() in ("equation", "equations") for key in keys):
        return kind_of_equations(normalised_keys(keys, KEYS))
    if keys.get("G") is not None:
        return "transfer"
    if any(keys[key] is not None for key in keys.keys() & {"p", "p_lower"}):
        return "polynomial"
    raise InputError(f"the key 'kind' is missing; it is one of: {', '.join(KINDS)}")


def _from_state_space(model: Any, keys: dict[str, Any]) -> System:
    if model.dt is None and hasattr(model, "isctime"):
        raise InputError("the model's time base is unspecified; set dt to 0 or to a sampling time")
    return KINDS["discrete" if model.dt else "continuous"](
        **{key: getattr(model, key) for key in "ABCD"} | keys
    )


def _from_sympy(model: Any, keys: dict[str, Any]) -> System:
    names = {"A": "state", "B": "input", "C": "output", "D": "feedforward"}
    matrices = {key: getattr(model, f"{name}_matrix") for key, name in names.items()}
    return KINDS["discrete" if hasattr(model, "sampling_time") else "continuous"](**matrices | keys)


def kind_named(name: object) -> type[System]:
    letters = re.sub("[^a-z]", "", unicodedata.normalize("NFKD", str(name)).lower())
    by_letters = {kind.replace("-", ""): cls for kind, cls in KINDS.items()}
    if (cls := by_letters.get(_SPELLINGS.get(letters, letters))) is None:
        raise unknown("kind", name, KINDS)
    return cls
