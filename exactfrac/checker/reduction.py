"""Rewriting a claim that involves an inverse as a claim about an ordinary system."""

from dataclasses import replace
from fractions import Fraction

from .reading import Claim, RejectedError, Rows, require

_LARGEST_INVERSE = 150


def combined(*terms: tuple[Fraction | int, Rows]) -> Rows:
    result: Rows = [{} for _ in terms[0][1]]
    for factor, rows in terms:
        for target, row in zip(result, rows, strict=True):
            for j, x in row.items():
                target[j] = target.get(j, 0) + factor * x
    return [{j: x for j, x in row.items() if x} for row in result]


def times(left: Rows, right: Rows) -> Rows:
    return [combined((0, [{}]), *((x, [right[k]]) for k, x in row.items()))[0] for row in left]


def _identity(n: int) -> Rows:
    return [{i: Fraction(1)} for i in range(n)]


def _inverse(matrix: Rows) -> Rows:
    n = len(matrix)
    require(n <= _LARGEST_INVERSE, "the matrix is too large to invert")
    rows = [row | {n + i: Fraction(1)} for i, row in enumerate(matrix)]
    for j in range(n):
        if (i := next((i for i in range(j, n) if j in rows[i]), None)) is None:
            raise RejectedError("a matrix that must be inverted is singular")
        rows[i], rows[j] = rows[j], {k: x / rows[i][j] for k, x in rows[i].items()}
        rows = [
            row if k == j or j not in row else combined((1, [row]), (-row[j], [rows[j]]))[0]
            for k, row in enumerate(rows)
        ]
    return [{k - n: x for k, x in row.items() if k >= n} for row in rows]


def inverse_of_complement(A: list[list[Fraction]]) -> list[list[Fraction]]:
    """(I − A)⁻¹, for a matrix with all its entries."""
    inverse = _inverse(combined((1, _identity(len(A))), (-1, [dict(enumerate(row)) for row in A])))
    return [[row.get(j, Fraction(0)) for j in range(len(A))] for row in inverse]


def ordinary(claim: Claim, rule: str) -> Claim:
    """The claim without E, or as the discrete system that a Caputo–Fabrizio or
    nabla one averages.
    """
    given, is_family = dict(claim.matrices), claim.upper != claim.matrices.get("A")
    if "E" not in given and claim.kind not in ("caputo-fabrizio", "nabla"):
        return claim
    require(not (is_family and "E" in given), "a family cannot have E")
    n = len(claim.upper)
    E = given.pop("E", _identity(n))
    if claim.kind in ("continuous", "caputo"):
        inverse = _inverse(E)
        given |= {key: times(inverse, given[key]) for key in "AB" if key in given}
        return replace(claim, matrices=given, upper=given["A"])
    alpha = claim.orders[0]
    weight = 1 - alpha if claim.kind == "caputo-fabrizio" else Fraction(1)
    M, highest = (_inverse(combined((1, E), (-weight, A))) for A in (given["A"], claim.upper))
    if is_family:  # Then every member's inverse lies between these two (Kuttler's theorem).
        require(
            all(x > 0 for row in (*M, *highest) for x in row.values()),
            "an inverse at a bound has a negative entry",
        )
    G, upper = times(M, E), times(highest, E)
    if claim.kind == "caputo-fabrizio" and claim.property in ("stability", "convergence"):
        slope = [combined((alpha / weight, m), (-alpha / weight, _identity(n))) for m in (G, upper)]
        return replace(
            claim, kind="continuous", orders=[], matrices={"A": slope[0]}, upper=slope[1]
        )
    _inverse(E)  # With a singular E not every start is consistent, and signs prove too little.
    require(rule != "characteristic", "this witness does not decide this claim")
    require(
        rule not in ("dual", "growth") or claim.property != "convergence",
        "this witness does not decide this claim",
    )
    given["A"] = G
    if "B" in given:
        given["B"] = combined((weight, times(M, given["B"])))
    if claim.kind == "caputo-fabrizio" and "C" in given:
        through = [(1, times(given["C"], given["B"]))] if "B" in given else []
        given["D"] = combined((1, given.get("D", [{} for _ in given["C"]])), *through)
        given["C"] = times(given["C"], G)
    return replace(claim, kind="discrete", orders=[], matrices=given, upper=upper)
