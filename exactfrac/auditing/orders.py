"""A symbolic order is below 1 unless another bound is stated, which a claim may do too."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from exactfrac.algebra.numbers.constants import sign
from exactfrac.algebra.numbers.scalars import Scalar, symbols_of, to_expr
from exactfrac.auditing import statements
from exactfrac.auditing.instances import Instance, listed
from exactfrac.auditing.language import Language
from exactfrac.auditing.library import Library, table
from exactfrac.auditing.logic import Logic
from exactfrac.auditing.truth import UNKNOWN, Truth
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import all_of, compare, from_boolean, positive
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.evaluation import as_expr
from exactfrac.notation.names import canonical
from exactfrac.notation.syntax import Node, parse
from exactfrac.notices import held, notice
from exactfrac.results.findings import Finding
from exactfrac.systems.given import order_range, specification
from exactfrac.systems.system import System


class _Bounds(Logic):
    """Reads the comparisons alone: that a system is stable states no range for its order."""

    def _predicate(self, name: str, arguments: object) -> Finding:
        return UNKNOWN

    def _quantified(self, node: Node) -> Truth:
        return Truth(UNKNOWN, UNKNOWN)


def _bounded(instance: Instance) -> list[bool]:
    """For each order, whether the hypotheses put a ceiling on it."""
    language, free = instance.language.bound(instance.variables.at()), instance.variables.symbols
    assert language.system
    with held():
        given = _Bounds(language, free).assume(listed(instance.claim["given"])).necessary
    orders = specification(language.system).operator.orders
    return [Domain(free, given).excludes(positive(order - 10**6)) for order in orders]


def with_given_orders(claim: Mapping[str, Any], language: Language, library: Library) -> Library:
    """With the whole range of its kind for each order that the hypotheses bound."""
    if "given" not in claim or not language.parameters or (system := language.system) is None:
        return library
    orders: list[Scalar] = specification(system).operator.orders
    allowed = order_range(type(system))
    if not symbols_of(orders) or allowed is None or not allowed.top:
        return library
    below, bounds = "<=" if allowed.closed else "<", []
    with suppress(InputError):  # It is reported when the statement is judged.
        is_bounded = _bounded(statements.first_instance(claim, language))
        free = (to_expr(x) for x, wide in zip(orders, is_bounded, strict=True) if wide)
        bounds = [sp.Rel(x, allowed.top, below) for x in free if x.free_symbols]
    if not bounds:
        return library
    keys = table(library.tables[name := str(claim["system"])], name)
    key = next((key for key in keys if key.strip().lower() == "assume"), "assume")
    wider = keys | {key: [*listed(keys.get(key, [])), *bounds]}
    return replace(library, tables={**library.tables, name: wider})


def review_bounds(claim: Mapping[str, Any], system: System, language: Language) -> None:
    """A bound past 1 says nothing where the order is below 1 by default."""
    spec = specification(system)
    own = {"order", *(canonical(x.name) for x in symbols_of(spec.operator.orders))}
    below = all_of(compare(order - 1, "<") for order in spec.operator.orders)
    stated = Domain(spec.parameters, all_of(map(from_boolean, spec.stated)))
    for key in claim.keys() & {"claimed", "given", "then", "iff"}:
        nodes: list[Node] = []
        with suppress(InputError), held():
            trees = (parse(str(text), Logic(language).functions) for text in listed(claim[key]))
            nodes += (node for tree in trees for node in tree.walk() if node.kind == "compare")
        if any(_passes_one(node, own, language) for node in nodes) and (
            spec.domain.implies(below) and not stated.implies(below)
        ):
            notice(
                f"{key}: it was judged for orders below 1 only; state the range of the order under "
                "the system's 'assume'."
            )


def _passes_one(comparison: Node, orders: set[str], language: Language) -> bool:
    numbers = (x for x in comparison.children if all(n.kind != "name" for n in x.walk()))
    if not any(side.kind == "name" and side.text in orders for side in comparison.children):
        return False
    least = 0 if "=" in comparison.text else 1
    with suppress(InputError, UndecidedError), held():
        return any(sign(as_expr(language.unread().value(x)) - 1) >= least for x in numbers)
    return False
