"""A circuit's state equations, by modified nodal analysis.

Each capacitor stands in as a voltage source and each coil as a current source. The resistive
network that is left gives the capacitors' currents C·D^α u and the coils' voltages L·D^β i.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

import sympy as sp

from exactfrac.algebra.elimination import is_zero, solve
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import ZERO, Scalar, scalar
from exactfrac.algebra.tidying import tidy
from exactfrac.errors import InputError
from exactfrac.notation.netlists import GROUND, Element, read_netlist
from exactfrac.notation.reading import Reader

_MOST_ELEMENTS = 2000


def _names(elements: Iterable[Element]) -> str:
    return ", ".join(element.name for element in elements)


def _paths(start: str, elements: Sequence[Element]) -> dict[str, list[Element]]:
    """Each node that the elements connect to `start`, with the elements on one way there."""
    found: dict[str, list[Element]] = {start: []}
    frontier = [start]
    for node in frontier:
        for element in (e for e in elements if node in e.nodes):
            for other in set(element.nodes) - found.keys():
                found[other] = [*found[node], element]
                frontier.append(other)
    return found


def _check_topology(elements: Sequence[Element], reference: str) -> None:
    degrees = Counter(node for element in elements for node in element.nodes)
    for node in (node for node, degree in degrees.items() if degree == 1 and node != GROUND):
        raise InputError(
            f"node {node} is floating: only {_names(e for e in elements if node in e.nodes)} is "
            "connected to it"
        )
    if apart := [e for e in elements if e.nodes[0] not in _paths(reference, elements)]:
        raise InputError(
            f"{_names(apart)} are floating: no element connects them to node {reference}"
        )
    rigid = [element for element in elements if element.kind in "CV"]
    for k, element in enumerate(rigid):
        if (loop := _paths(element.nodes[0], rigid[:k]).get(element.nodes[1])) is not None:
            raise InputError(
                f"{_names([*loop, element])}: a loop of capacitors and voltage sources fixes one "
                "of its "
                "voltages; add a series resistor"
            )
    side = _paths(reference, [element for element in elements if element.kind in "RCV"])
    if cutset := [e for e in elements if (e.nodes[0] in side) != (e.nodes[1] in side)]:
        raise InputError(
            f"{_names(cutset)}: a cutset of coils and current sources fixes one of its currents; "
            "add a "
            "parallel resistor"
        )


def _slopes(
    elements: Sequence[Element], columns: Sequence[Element], reference: str
) -> list[list[Scalar]]:
    """For each capacitor and coil among the columns, its derivative in terms of all the columns."""
    nodes = list(dict.fromkeys(node for element in elements for node in element.nodes))
    unknowns: list[object] = [
        *(node for node in nodes if node != reference),
        *(e for e in elements if e.kind in "CV"),
    ]
    place = {unknown: k for k, unknown in enumerate(unknowns)}
    left: list[list[Scalar]] = [[ZERO] * len(place) for _ in place]
    right: list[list[Scalar]] = [[ZERO] * len(columns) for _ in place]

    def ends(element: Element) -> list[tuple[int, int]]:
        return [
            (place[node], side)
            for node, side in zip(element.nodes, (1, -1), strict=True)
            if node != reference
        ]

    for element in elements:
        for i, side in ends(element):
            if element.kind == "R":
                for j, other in ends(element):
                    left[i][j] += side * other / scalar(element.value)
            elif element.kind in "CV":
                left[i][place[element]] += side
                left[place[element]][i] += side
            else:
                right[i][columns.index(element)] -= side
        if element.kind in "CV":
            right[place[element]][columns.index(element)] += 1
    solved = (
        solve(Matrix.from_rows(left), Matrix.from_rows(right))
        if place
        else Matrix.zeros(0, len(columns))
    )
    if solved is None:
        raise InputError("its negative resistances leave the network without a unique solution")
    rows = []
    for element in (e for e in columns if e.kind in "CL"):
        terms = [(place[element], 1)] if element.kind == "C" else ends(element)
        rows.append(
            [
                sum((solved[i, j] * side for i, side in terms), ZERO) / scalar(element.value)
                for j in range(len(columns))
            ]
        )
    return rows


def circuit_keys(
    netlist: object, reader: Reader, restricted: Collection[sp.Symbol]
) -> tuple[dict[str, object], tuple[str, ...], tuple[str, ...]]:
    """The keys that a netlist stands for, and the names of its states and inputs.

    Each value is positive, and so is each symbol in one, unless the user has `restricted` it.
    """
    elements = read_netlist(netlist, reader)
    states = [element for kind in "CL" for element in elements if element.kind == kind]
    inputs = [element for element in elements if element.kind in "VI"]
    if not states or len(elements) > _MOST_ELEMENTS:
        raise InputError(
            f"a circuit needs a capacitor or a coil, and at most {_MOST_ELEMENTS:,} elements"
        )
    values = [element for element in elements if element.kind in "RCL"]
    if zero := [element for element in values if is_zero(scalar(element.value))]:
        raise InputError(f"{_names(zero)}: the value is 0")
    reference = (
        GROUND if any(GROUND in element.nodes for element in elements) else elements[0].nodes[1]
    )
    _check_topology(elements, reference)
    rows = [[tidy(x) for x in row] for row in _slopes(elements, [*states, *inputs], reference)]
    n, symbolic = (
        len(states),
        [e.value for e in values if e.value is not None and e.value.free_symbols],
    )
    keys: dict[str, object] = {
        "A": [row[:n] for row in rows],
        "order": [element.order for element in states],
        "assume": sp.And(
            *(
                sp.Gt(x, 0, evaluate=False)
                for value in symbolic
                for x in (*(value.free_symbols - set(restricted)), value)
            )
        ),
    }
    if inputs:
        keys["B"] = [row[n:] for row in rows]
    if inputs and all(element.value is not None for element in inputs):
        keys["u"] = [element.value for element in inputs]
    if any(element.initial is not None for element in states):
        keys["x0"] = [element.initial or 0 for element in states]
    return (
        keys,
        tuple(f"{'u' if e.kind == 'C' else 'i'}_{e.name}" for e in states),
        tuple(e.label for e in inputs),
    )
