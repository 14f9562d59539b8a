"""Decimal numerals, read and written exactly."""

from dataclasses import dataclass

from flint import fmpq, fmpz

from exactfrac import limits
from exactfrac.errors import InputError, quoted

_TEN = fmpq(10)
_DERIVED_DIGITS = 7


def read_decimal(text: str) -> tuple[fmpq, int | None]:
    """The value that a numeral spells, and its decimal places; None for a plain integer.

    >>> read_decimal("0.0980"), read_decimal("-2.5e3"), read_decimal("12")
    ((49/500, 4), (-2500, -2), (12, None))
    """
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+").partition(".")
    if (
        len(mantissa) > limits.DIGITS
        or len(exponent) > 9
        or abs(int(exponent or 0)) > limits.DIGITS
    ):
        raise InputError(f"{quoted(text)} has more digits than the limit of {limits.DIGITS:,}")
    places = len(fraction) - int(exponent or 0)
    return fmpz(whole + fraction) * _TEN**-places, places if fraction or exponent else None


def leading_digits(value: fmpq, count: int, *, truncate: bool = False) -> tuple[str, int]:
    """`count` significant digits of a positive number, and the power of ten of the first."""
    power = (value.p.bit_length() - value.q.bit_length()) * 30103 // 100000
    while value < _TEN**power:
        power -= 1
    while value >= _TEN ** (power + 1):
        power += 1
    scaled = value * _TEN ** (count - 1 - power)
    digits = str((scaled if truncate else scaled + fmpq(1, 2)).floor())
    return digits[:count], power + len(digits) - count


def exact_digits(value: fmpq, most: int) -> tuple[str, int] | None:
    """As `leading_digits`, if at most `most` digits spell the number exactly."""
    digits, power = leading_digits(value, most, truncate=True)
    if fmpz(digits) * _TEN ** (power + 1 - most) != value:
        return None
    return digits.rstrip("0"), power


def positional(digits: str, power: int) -> tuple[str, int]:
    """A mantissa and a power of ten, which is 0 unless the number is very large or small."""
    if not -7 < power < 16:
        return positional(digits, 0)[0], power
    if power < 0:
        return "0." + "0" * (-power - 1) + digits, 0
    whole, fraction = digits[: power + 1].ljust(power + 1, "0"), digits[power + 1 :]
    return (f"{whole}.{fraction}" if fraction else whole), 0


@dataclass(frozen=True)
class Style:
    """Which numbers the user typed as decimals and which as fractions, in absolute value."""

    decimals: frozenset[fmpq] = frozenset()
    fractions: frozenset[fmpq] = frozenset()
    all_decimal: bool = False

    def merged(self, other: "Style") -> "Style":
        decimals, fractions = self.decimals | other.decimals, self.fractions | other.fractions
        return Style(decimals, fractions, self.all_decimal or other.all_decimal)

    def as_decimal(self, value: fmpq) -> tuple[str, int] | None:
        """The digits of a positive number, if this user would write it as a decimal."""
        if value in self.decimals:
            return exact_digits(value, 100)
        if value.q == 1 or value in self.fractions or not (self.decimals or self.all_decimal):
            return None
        return exact_digits(value, 17 if self.all_decimal else _DERIVED_DIGITS)
