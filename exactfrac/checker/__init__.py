"""A stand-alone checker for exactfrac's certificates.

It uses the standard library only, and trusts nothing in a certificate: it rebuilds the matrix under
test from the system, checks the hypotheses of the theorem, and verifies the witness in rational
arithmetic. Copy this folder anywhere and run ``python -S -m checker CERTIFICATE.json``.
"""

from . import attraction, families, feedback, polynomials, positive, reduction, roots, sector
from .reading import (
    LARGEST_DEGREE,
    LONGEST_MEMORY,
    Claim,
    RejectedError,
    rational,
    read_claim,
    require,
)
from .sector import LARGEST_DENOMINATOR

__all__ = [
    "FORMAT",
    "LARGEST_DEGREE",
    "LARGEST_DENOMINATOR",
    "LONGEST_MEMORY",
    "NotACertificateError",
    "objection",
    "sector_status",
]

FORMAT = 1

_RULES = {
    "entries": positive.entries,
    "entry": positive.entry,
    "vector": positive.vector,
    "dual": positive.dual,
    "growth": positive.growth,
    "characteristic": roots.characteristic,
    "discs": sector.discs,
    "majorant": families.majorant,
}
_POLYNOMIAL_RULES = {"routh": polynomials.routh, "kharitonov": polynomials.kharitonov}


class NotACertificateError(ValueError):
    """The value is not a certificate in a format that this checker knows."""


def objection(certificate: object) -> str | None:
    """None if the certificate proves its claim, and otherwise the reason why it does not."""
    if not isinstance(certificate, dict):
        raise NotACertificateError("this is not a certificate: a JSON object is expected")
    for key in ("format", "system", "property", "status", "witness"):
        if key not in certificate:
            raise NotACertificateError(f"this is not a certificate: the key '{key}' is missing")
    if type(certificate["format"]) is not int or certificate["format"] != FORMAT:
        raise NotACertificateError(
            f"the certificate's format is unknown; this checker reads format {FORMAT}"
        )
    try:
        if certificate["property"] == "attraction":
            attraction.check(certificate)
        elif certificate["property"] == "state_feedback":
            feedback.check(certificate)
        else:
            _check(read_claim(certificate), certificate["witness"])
    except RejectedError as rejection:
        return str(rejection)
    return None


def sector_status(factors: object, order: str) -> bool | None:
    """What the factors of a ``discs`` witness show, so that a prover can keep its numbers short."""
    try:
        return sector.status(factors, rational(order))
    except RejectedError:
        return None


def _check(claim: Claim, witness: object) -> None:
    if isinstance(witness, dict) and witness.get("type") == "member":
        claim, witness = families.member(claim, witness), witness.get("witness")
    rules = _POLYNOMIAL_RULES if claim.kind == "polynomial" else _RULES
    if not isinstance(witness, dict) or not isinstance(witness.get("type"), str):
        raise RejectedError("the witness has no type")
    require(witness["type"] in rules, "the type of the witness is unknown for this kind")
    claim = reduction.ordinary(claim, witness["type"])
    if claim.property == "positive_and_stable" and claim.holds:
        positive.require_positive(claim)
    rules[witness["type"]](claim, witness)
