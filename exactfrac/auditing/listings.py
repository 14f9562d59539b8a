"""Conditions that read a set, such as eigenvalues, and may depend on the order of its list."""

import re
from collections.abc import Callable
from itertools import permutations, product
from math import factorial, prod
from typing import TypeVar

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.scalars import complex_parts
from exactfrac.auditing.scope import Scope
from exactfrac.conditions.formulas import TRUE, all_of, compare
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.syntax import Node, parse_matrix
from exactfrac.notices import held

Read = TypeVar("Read")

SPECTRA = ("eig", "roots", "spectrum")
_SETS = (*SPECTRA, "equilibria", "real_equilibria")
MOST_ORDERS = 120
"""Those of five values. The text is read again for each."""


def in_every_order(scope: Scope, read: Callable[[], Read]) -> list[Read]:
    """What `read` gives for each order of the sets that the scope has read."""
    sets = {k: m for k, m in scope.sets.items() if len(set(map(tuple, m.sympy.tolist()))) > 1}
    if prod(factorial(rows.nrows) for rows in sets.values()) > MOST_ORDERS:
        raise UndecidedError("the condition may depend on the order in which a set is listed")
    found = []
    try:
        for orders in product(*(permutations(range(rows.nrows)) for rows in sets.values())):
            scope.orders = dict(zip(sets, orders, strict=True))
            scope.afresh()
            found.append(read())
    finally:
        scope.orders = {}
    return found


def is_listing(node: Node) -> bool:
    """Whether it is a whole set that is made from no other."""
    named = [inner.text in _SETS for inner in node.walk()]
    return node.text in _SETS and sum(named) == 1


def is_entrywise(text: str, scope: Scope) -> bool:
    """Whether it is a set, or plainly the same function of each of its members."""

    def is_so(node: Node) -> bool:
        if node.kind == "name" and (written := scope.definition(node.text)) is not None:
            return is_entrywise(written, scope)
        if node.kind == "call" and node.text not in ("abs", "re", "im", "arg", "transpose"):
            return is_listing(node) or (node.text == "subs" and is_so(node.children[0]))
        moving = [child for child in node.children if not _is_number(child)]
        is_arithmetic = node.kind in ("call", "negate", "product")
        return is_listing(node) or (is_arithmetic and len(moving) == 1 and is_so(moving[0]))

    with held():
        return is_so(parse_matrix(text, scope.functions, scope.symbols))


def is_pooled(node: Node) -> bool:
    """Whether a call's one argument is a set, or the same function of each of its members."""
    inner = node.children[0] if len(node.children) == 1 else None
    if inner is not None and inner.kind == "call" and inner.text in ("abs", "re", "im", "arg"):
        return is_pooled(inner)
    return inner is not None and is_listing(inner)


def extreme_of(node: Node) -> Node | None:
    """`max(abs(eig(M)))` as `rho(M)`, and with `re` as `abscissa(M)`, which need no roots."""
    names: list[str] = []
    while node.kind == "call" and len(node.children) == 1 and len(names) < 3:
        names.append(node.text)
        (node,) = node.children
    name = {"max abs eig": "rho", "max re eig": "abscissa"}.get(" ".join(names))
    return Node("call", (node,), name) if name else None


def bounding_extreme(node: Node) -> Node:
    """`re(eig(M)) < 0` as a bound on the largest real part, and the like."""
    if node.kind == "compare" and node.text in (">", ">=") and _is_number(node.children[0]):
        turned = Node("compare", node.children[::-1], node.text.replace(">", "<"))
        return found if (found := bounding_extreme(turned)) != turned else node
    if node.kind == "compare" and node.text in ("<", "<=") and _is_number(node.children[1]):
        largest = Node("call", node.children[:1], "max")
        if extreme_of(largest):
            return node._replace(children=(largest, node.children[1]))
    return node


def ignores_order(node: Node) -> bool:
    """Whether it only bounds every member of one set by numbers, as `0 < eig(A) < 1` does."""
    sides = [side for side in node.children if not _is_number(side)]
    return node.kind == "compare" and len(sides) == 1 and is_listing(sides[0])


def _is_number(node: Node) -> bool:
    return all(inner.kind not in ("name", "call", "matrix", "list") for inner in node.walk())


def with_both_signs(text: str) -> str:
    """A list of roots such as `[-1, -0.5 ± 0.87j]`, with each such member written twice."""
    plain = re.sub(r"\\pm(?![A-Za-z])|\+/-", "±", text).strip()
    if "±" not in plain:
        return text
    plain = re.sub(r"^\[(.*)\]$", r"\1", plain)
    members = [member.strip() for member in re.split("[,;]", plain)]
    for member in members:
        is_apart = re.search(r"[\w)] +(?![ij]\b)(?:[-+±]\S|[\w.(])", member)
        is_whole = member.count("(") == member.count(")") and member.count("±") < 2
        # A real decimal would be rounded one way for each sign.
        is_real = (
            "±" in member and "." in member and not re.search(r"±.*(?<![A-Za-z])[ij]\b", member)
        )
        if is_apart or is_real or not is_whole:
            raise InputError(
                "printed: ± is read in roots such as -0.5 ± 0.87j, with commas between them; "
                "write any others out"
            )
    signs = (m.replace("±", sign) for m in members for sign in ("+-" if "±" in m else "+"))
    return "[" + "; ".join(f"({member})" for member in signs) + "]"


def same_rows(left: Matrix, right: Matrix) -> bool | None:
    """Whether matrices of numbers differ in the order of rows at most. None for others."""
    if left.shape != right.shape or left.symbols or right.symbols:
        return None
    unmatched, columns = list(range(right.nrows)), range(left.ncols)
    for i in range(left.nrows):
        for k in unmatched:
            gaps = (x for j in columns for x in complex_parts(left[i, j] - right[k, j]))
            if all_of(compare(x, "==") for x in gaps) == TRUE:
                unmatched.remove(k)
                break
        else:
            return False
    return True
