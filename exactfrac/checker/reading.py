"""Reading a certificate's claim. Anything malformed, unknown or too large is rejected."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

LARGEST_DEGREE = 60
"""Size of a matrix whose characteristic polynomial the checker recomputes."""
LONGEST_MEMORY = 10**7
LONGEST_NUMBER = 250_000

Rows = list[dict[int, Fraction]]
"""A matrix, as the nonzero entries of each row by column."""

_KINDS = ("discrete", "continuous", "grunwald")
_PROPERTIES = (
    "positivity",
    "stability",
    "practical_stability",
    "positive_and_stable",
    "convergence",
)


class RejectedError(Exception):
    """The certificate does not prove its claim."""


def require(fact: bool, otherwise: str) -> None:
    if not fact:
        raise RejectedError(otherwise)


@dataclass(frozen=True)
class Claim:
    """`memory` is None unless the claim is about the truncated system."""

    kind: str
    orders: list[Fraction]
    matrices: dict[str, Rows]
    memory: int | None
    property: str
    holds: bool


def rational(text: object) -> Fraction:
    """A number written as "p" or "p/q"."""
    if not isinstance(text, str) or len(text) > LONGEST_NUMBER:
        raise RejectedError("a number is not a string of an allowed length")
    require(
        bool(re.fullmatch("-?[0-9]+(/0*[1-9][0-9]*)?", text)), "a number is not of the form p/q"
    )
    # int() refuses long strings, and Decimal reads integers exactly.
    top, *bottom = (int(part if len(part) < 600 else Decimal(part)) for part in text.split("/"))
    return Fraction(top, *bottom)


def rationals(values: object, length: int, name: str) -> list[Fraction]:
    if not isinstance(values, list) or len(values) != length:
        raise RejectedError(f"{name} is not a list of {length} numbers")
    return [rational(value) for value in values]


def whole(value: object, least: int, most: int, name: str) -> int:
    if type(value) is not int or not least <= value <= most:
        raise RejectedError(f"{name} is not an integer from {least} to {most}")
    return value


def matrix(value: object, name: str) -> tuple[Rows, int]:
    """A matrix and its number of columns."""
    if not (isinstance(value, list) and value and isinstance(value[0], list)):
        raise RejectedError(f"{name} is not a list of rows")
    rows = [rationals(row, len(value[0]), f"a row of {name}") for row in value]
    return [{j: x for j, x in enumerate(row) if x} for row in rows], len(value[0])


def _matrices(system: dict[str, object]) -> dict[str, Rows]:
    require("A" in system, "the system has no A")
    read = {key: matrix(system[key], key) for key in "ABCD" if key in system}
    sizes: dict[str, int] = {}
    for key, (rows, width) in read.items():
        names = {"A": "nn", "B": "nm", "C": "pn", "D": "pm"}[key]
        for name, size in zip(names, (len(rows), width), strict=True):
            require(sizes.setdefault(name, size) == size, f"the size of {key} does not fit")
    return {key: rows for key, (rows, _) in read.items()}


def read_claim(certificate: dict[str, object]) -> Claim:
    system, name, status = certificate["system"], certificate["property"], certificate["status"]
    if not isinstance(system, dict) or system.get("kind") not in _KINDS:
        raise RejectedError("the kind of the system is unknown")
    require(name in _PROPERTIES, "the property is unknown")
    require(status in ("holds", "fails"), "the status is neither 'holds' nor 'fails'")
    kind = system["kind"]
    keys = {"kind", *"ABCD", *(("order", "memory") if kind == "grunwald" else ())}
    require(system.keys() <= keys, "the system has a key that its kind does not take")
    matrices = _matrices(system)
    n, orders, memory = len(matrices["A"]), [], None
    if kind == "grunwald":
        order = system.get("order")
        orders = (
            rationals(order, n, "the order") if isinstance(order, list) else [rational(order)] * n
        )
        require(all(0 < order <= 1 for order in orders), "an order is outside (0, 1]")
    if name == "practical_stability" or (name == "positive_and_stable" and "memory" in system):
        memory = whole(system.get("memory"), 0, LONGEST_MEMORY, "the memory")
    return Claim(kind, orders, matrices, memory, str(name), status == "holds")
