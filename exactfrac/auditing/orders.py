"""A symbolic order is below 1 unless another bound is stated, which a claim may do too."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from exactfrac.algebra.numbers.scalars import symbols_of
from exactfrac.auditing.instances import listed
from exactfrac.auditing.library import Library, table
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import all_of, compare, from_boolean
from exactfrac.errors import InputError
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import Reader
from exactfrac.notices import held, notice
from exactfrac.systems.given import specification
from exactfrac.systems.system import System


def _bounds(conditions: object, system: System) -> Iterator[tuple[str, sp.Basic]]:
    """The parts of these conditions that are about the symbols of the orders alone."""
    own = {canonical(x.name): x for x in symbols_of(specification(system).operator.orders)}
    for text in map(str, listed(conditions) if own else ()):
        for part in re.split(r"\b(?:and|or)\b|&+", text):
            found = sp.true
            with suppress(InputError), held():
                (found,) = Reader(own).conditions(part)
            if found.free_symbols and found.free_symbols <= {*own.values()}:
                yield part, found


def with_given_orders(claim: Mapping[str, Any], library: Library) -> Library:
    """With the hypotheses on the order among the assumptions of the claim's system."""
    if (name := str(claim.get("system"))) not in library.tables or "given" not in claim:
        return library
    required = [
        text for text in listed(claim["given"]) if not re.search(r"\b(or|not)\b|\|", str(text))
    ]
    if not (bounds := [text for text, _ in _bounds(required, library.system(name))]):
        return library
    keys = table(library.tables[name], name)
    key = next((key for key in keys if key.strip().lower() == "assume"), "assume")
    wider = keys | {key: [*listed(keys.get(key, [])), *bounds]}
    return replace(library, tables={**library.tables, name: wider})


def review_bounds(claim: Mapping[str, Any], system: System) -> None:
    """A claimed bound past 1 says nothing where the order is below 1 by default."""
    spec = specification(system)
    below = all_of(compare(order - 1, "<") for order in spec.operator.orders)
    stated = Domain(spec.parameters, all_of(map(from_boolean, spec.stated)))
    for key in claim.keys() & {"claimed", "then", "iff"}:
        for text, found in _bounds(claim[key], system):
            is_past = any(x > 1 for x in found.atoms(sp.Rational))
            if is_past and spec.domain.implies(below) and not stated.implies(below):
                notice(
                    f"{key}: {text.strip()} was judged for orders below 1 only; state the range "
                    "of the order under the system's 'assume'."
                )
