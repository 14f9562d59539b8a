"""System files."""

from exactfrac.errors import located
from exactfrac.loading.documents import read_document
from exactfrac.loading.text import FilePath
from exactfrac.systems.kinds import system
from exactfrac.systems.specification import KEYS, normalised_keys
from exactfrac.systems.system import System


def from_keys(keys: dict[str, object]) -> System:
    """The system that a table of a file describes."""
    given = normalised_keys(keys, ("kind", *KEYS))
    kind = given.pop("kind", None)
    return system(None if kind is None else str(kind), **given)


def load(path: FilePath, **overrides: object) -> System:
    """Read a system from a TOML or JSON file. Keyword arguments replace the file's keys."""
    with located(str(path)):
        known = ("kind", *KEYS)
        return from_keys(
            normalised_keys(read_document(path), known) | normalised_keys(overrides, known)
        )
