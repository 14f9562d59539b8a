"""Rules for the claim that a gain K exists, or that none does."""

from dataclasses import replace
from fractions import Fraction

from . import positive
from .reading import Claim, RejectedError, Rows, matrix, rationals, read_claim, require, whole
from .reduction import combined, times


def _shaped(value: object, nrows: int, ncols: int, name: str) -> Rows:
    rows, width = matrix(value, name)
    require((len(rows), width) == (nrows, ncols), f"the size of {name} does not fit")
    return rows


def _contradiction(
    claim: Claim, witness: dict[str, object], stable: bool, nonnegative: bool
) -> None:
    """Farkas's lemma: a nonnegative combination of the conditions on (Z, d)
    that no d > 0 can meet.
    """
    A, B, C = claim.matrices["A"], claim.matrices["B"], claim.matrices.get("C", [])
    n, D = len(A), claim.matrices.get("D", [{} for _ in C])
    Y, decay = (
        _shaped(witness.get("signs"), n + len(C), n, "Y"),
        rationals(witness.get("decay"), n, "λ"),
    )
    require(
        min(decay) >= 0 and all(y > 0 for row in Y for y in row.values()),
        "a multiplier is negative",
    )
    require(stable or not any(decay), "stability is not asked for")
    strict = any(decay)
    for j in range(n):
        weights = [row.get(j, Fraction(0)) for row in Y]
        least = [positive.least(claim, "A" if i < n else "C", i, j) for i in range(len(Y))]
        require(
            all(bound is not None or not y for bound, y in zip(least, weights, strict=True)),
            "a free entry has a multiplier",
        )
        net = [y - decay[i] if i < n else y for i, y in enumerate(weights)]
        (of_z,) = times([dict(enumerate(net))], B + D)
        require(all(nonnegative and c < 0 for c in of_z.values()), "the gain does not cancel")
        of_d = sum(
            y * (row.get(j, 0) - (bound or 0))
            for y, row, bound in zip(weights, A + C, least, strict=True)
        )
        of_d -= sum(x * row.get(j, 0) for x, row in zip(decay, claim.upper, strict=True)) - decay[
            j
        ] * (claim.kind == "discrete")
        require(of_d <= 0, "the combination can be met")
        strict = strict or of_d < 0
    require(strict, "the combination can be met")


def _target(
    claim: Claim, witness: dict[str, object], target: Rows, K: Rows | None, nonnegative: bool
) -> None:
    A, B = claim.matrices["A"], claim.matrices["B"]
    require(claim.upper == A, "a family has no target")
    gap = combined((1, target), (-1, A))
    if K is not None:
        require(times(B, K) == gap, "A + BK is not the target")
        return
    require(witness.get("type") == "obstruction", "the witness does not fit the claim")
    y = [dict(enumerate(rationals(witness.get("vector"), len(A), "the vector")))]
    (of_B,), missed = (
        times(y, B),
        times(y, gap)[0].get(whole(witness.get("column"), 1, len(A), "the column") - 1, 0),
    )
    separates = nonnegative and missed < 0 and all(c > 0 for c in of_B.values())
    require(
        separates or (missed != 0 and not of_B), "the vector does not separate the target from B"
    )


def check(certificate: dict[str, object]) -> None:
    system, witness = certificate["system"], certificate["witness"]
    if not isinstance(system, dict) or not isinstance(witness, dict):
        raise RejectedError("the system or the witness is not an object")
    options = {"nonnegative", "target" if "target" in system else "stable"}
    plant = {key: value for key, value in system.items() if key not in options | {"memory"}}
    require(not any(isinstance(m, dict) for m in plant.values()), "a matrix is not a list of rows")
    claim = read_claim({**certificate, "system": plant, "property": "stability"})
    require(
        claim.kind in ("discrete", "continuous", "grunwald", "caputo"), "no rule serves this kind"
    )
    require(
        "B" in plant
        and "E" not in plant
        and "memory" not in system
        and ("C" in plant or "D" not in plant),
        "the keys of the system do not fit",
    )
    require(
        all(type(system.get(key)) is bool for key in options - {"target"}),
        "an option is neither true nor false",
    )
    n, m, nonnegative, K = len(claim.upper), len(system["B"][0]), system["nonnegative"], None
    if claim.holds:
        require(witness.get("type") == "gain", "the witness does not fit the claim")
        K = _shaped(witness.get("K"), m, n, "K")
        require(
            not nonnegative or all(k > 0 for row in K for k in row.values()),
            "the gain has a negative entry",
        )
    if "target" in system:
        _target(claim, witness, _shaped(system["target"], n, n, "the target"), K, nonnegative)
        return
    require(max(claim.orders, default=1) <= 1, "an order is above 1")
    if K is None:
        require(witness.get("type") == "farkas", "the witness does not fit the claim")
        _contradiction(claim, witness, system["stable"], nonnegative)
        return
    through, C = times(claim.matrices["B"], K), claim.matrices.get("C", [])
    closed = {
        "A": combined((1, claim.matrices["A"]), (1, through)),
        "C": combined((1, C), (1, times(claim.matrices.get("D", [{} for _ in C]), K))),
    }
    loop = replace(claim, matrices=closed, upper=combined((1, claim.upper), (1, through)))
    positive.require_positive(loop)
    if system["stable"]:
        positive.vector(loop, witness)
