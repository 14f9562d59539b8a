"""System files."""

from pathlib import Path

from exactfrac.errors import located
from exactfrac.loading.documents import read_document
from exactfrac.loading.text import FilePath, read_text
from exactfrac.systems.kinds import system
from exactfrac.systems.specification import KEYS, normalised_keys
from exactfrac.systems.system import System

NETLIST_SUFFIXES = (".cir", ".net", ".sp", ".spice", ".ckt")


def from_keys(keys: dict[str, object]) -> System:
    """The system that a table of a file describes."""
    given = normalised_keys(keys, ("kind", *KEYS))
    kind = given.pop("kind", None)
    return system(None if kind is None else str(kind), **given)


def load(path: FilePath, **overrides: object) -> System:
    """Read a system from a TOML, JSON or netlist file. Keyword arguments replace the file's keys."""
    with located(str(path)):
        known = ("kind", *KEYS)
        is_netlist = Path(path).suffix.lower() in NETLIST_SUFFIXES
        keys = {"netlist": read_text(path)} if is_netlist else read_document(path)
        return from_keys(normalised_keys(keys, known) | normalised_keys(overrides, known))
