"""Numbers as cells of a table."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import mpmath
import sympy as sp
from flint import fmpq

from exactfrac.notation.printers import LatexPrinter, Printer, TextPrinter


def cell(value: Any, printer: Printer, digits: int) -> str:
    """An exact value as it is, and a real mpmath number to `digits` digits."""
    if isinstance(value, sp.Expr):
        return printer.expr(value)
    mantissa, _, power = str(mpmath.nstr(value, digits)).partition("e")
    if isinstance(printer, LatexPrinter) or power:
        return printer.scientific(mantissa.removesuffix(".0"), int(power or 0))
    return mantissa.removesuffix(".0")


def _spreadsheet_cell(value: Any, digits: int) -> str:
    """A decimal, since a spreadsheet reads 1/2 as a date; anything else is marked as text."""
    printer = TextPrinter(whole=True)
    if isinstance(value, sp.Rational) and not value.is_Integer:
        return printer.digits(fmpq(value.p, value.q), digits)
    text = cell(value, printer, digits)
    is_number = re.fullmatch(r"-?[0-9.]+(e-?[0-9]+)?", text)
    return text if is_number else _as_text(text)


def _as_text(text: str) -> str:
    return "'" + text if text.startswith(tuple("=+-@\t\r")) else text


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int) -> str:
    """CSV with no cell that a spreadsheet would run as a formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [
            [_as_text(name) for name in header],
            *([_spreadsheet_cell(x, digits) for x in row] for row in rows),
        ]
    )
    return buffer.getvalue()
