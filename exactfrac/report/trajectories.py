"""A solution's values at chosen times, in each output format."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import mpmath
import sympy as sp
from flint import fmpq

from exactfrac.algebra.scalars import scalar
from exactfrac.notation.display import Rounded, show
from exactfrac.notation.numerals import Style
from exactfrac.notation.printers import LatexPrinter, Printer, TextPrinter
from exactfrac.report import latex
from exactfrac.solutions.solution import Solution
from exactfrac.systems.system import System


def cell(value: Any, printer: Printer, digits: int) -> str:
    """An exact value as it is, and an mpmath number to `digits` digits."""
    if isinstance(value, sp.Expr):
        return printer.expr(value)
    if isinstance(printer, LatexPrinter):
        real, imag = (
            fmpq(*map(int, mpmath.libmp.to_rational(x._mpf_))) for x in (value.real, value.imag)
        )
        return show(Rounded(real, imag, digits), printer)
    return str(mpmath.nstr(value, digits)).strip("()")


def spreadsheet_safe(text: str) -> str:
    """A CSV cell that no spreadsheet runs as a formula: only numbers may start with a sign."""
    numeral = text.lstrip("-").replace(".", "", 1).replace("e-", "", 1).replace("e+", "", 1)
    return text if numeral.isdigit() or text[:1] not in "=+-@\t\r" else "'" + text


@dataclass(frozen=True)
class Samples:
    """Each row holds a time, then the states, then the outputs."""

    system: System
    solution: Solution
    rows: Sequence[Sequence[Any]]
    digits: int

    @property
    def header(self) -> list[str]:
        states = (f"x{i + 1}" for i in range(self.system.nstates))
        outputs = (f"y{i + 1}" for i in range(self.system.noutputs))
        return ["k" if self.solution.discrete else "t", *states, *outputs]

    def cells(self, printer: Printer) -> list[list[str]]:
        return [[cell(value, printer, self.digits) for value in row] for row in self.rows]

    def as_text(self) -> list[list[str]]:
        return self.cells(TextPrinter(self.system._spec.style, whole=True))

    def as_json(self) -> dict[str, Any]:
        n = self.system.nstates
        rows = self.cells(TextPrinter(whole=True))
        return {
            "results": [
                {self.header[0]: row[0], "x": row[1 : n + 1], "y": row[n + 1 :]} for row in rows
            ]
        }

    def as_csv(self) -> str:
        """Decimals throughout, since a spreadsheet reads 1/2 as a date."""
        printer = TextPrinter(Style(), whole=True)

        def text(value: Any) -> str:
            if isinstance(value, sp.Expr) and isinstance(number := scalar(value), fmpq):
                return str(number) if number.q == 1 else printer.digits(number, self.digits)
            return spreadsheet_safe(cell(value, printer, self.digits))

        buffer = io.StringIO()
        csv.writer(buffer).writerows([self.header, *([text(x) for x in row] for row in self.rows)])
        return buffer.getvalue()

    def as_latex(self) -> str:
        printer = LatexPrinter(self.system._spec.style)
        header, cells = [printer.symbol(name) for name in self.header], self.cells(printer)
        parts = [self.system._latex("document"), self.solution._latex("document")]
        widest = max(len(text) for row in cells for text in row)
        count = max(1, min(8, 70 // (widest + 3)))
        for start in range(1, len(header), count):
            head, *rows = (
                [f"${row[0]}$", *(rf"$\fitted{{{x}}}$" for x in row[start : start + count])]
                for row in [header, *cells]
            )
            width = 0.85 / (len(head) - 1) - 0.03
            columns = "r" + rf">{{\raggedleft\arraybackslash}}p{{{width:.2f}\linewidth}}" * (
                len(head) - 1
            )
            parts.append(
                "{\\renewcommand{\\arraystretch}{2.2}\n" + latex.table(columns, head, rows) + "}"
            )
        return latex.document("Trajectory", parts)
