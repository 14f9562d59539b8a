"""Expressions and conditions as an author would write them, in plain text or in LaTeX.

SymPy's printers write -α + 1 and turn 0.2a into a/5, and they trust symbol names as LaTeX.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, TypeAlias

import sympy as sp
from flint import arb, fmpq

from exactfrac.algebra.numbers.abbreviations import Named
from exactfrac.algebra.numbers.balls import ends, midpoint, precision
from exactfrac.algebra.numbers.constants import enclose
from exactfrac.algebra.numbers.enclosed import Enclosed
from exactfrac.algebra.numbers.quantities import Quantity
from exactfrac.notation.decimal_forms import Decimal
from exactfrac.notation.digits import Digits, rounded
from exactfrac.notation.escaping import latex_text, terminal_text
from exactfrac.notation.glossary import Glossary, edge_of
from exactfrac.notation.names import GREEK, canonical, stem_and_subscript
from exactfrac.notation.numerals import Style, leading_digits, positional

_LONGEST_NUMBER = 400
"""Bits in a fraction beyond which the working shows only its first digits."""


_Link: TypeAlias = sp.Basic | tuple[sp.Rel, sp.Rel]


def _negative(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _chains(relations: Sequence[sp.Basic]) -> list[_Link]:
    """Pair `l < x` with `x < u`, and put short conditions first."""
    rising = {
        r: r.reversed if r.rel_op[0] == ">" else r
        for r in relations
        if isinstance(r, sp.Rel) and r.rel_op[0] in "<>"
    }
    left = sorted(relations, key=lambda r: (sp.count_ops(r), str(sorted(map(str, r.free_symbols)))))
    found: list[_Link] = []
    while left:
        first = left.pop(0)
        pairs = [(a, b) for other in left for a, b in ((first, other), (other, first))]
        for a, b in pairs:
            linked = a in rising and b in rising and rising[a].rhs == rising[b].lhs
            if linked and rising[a].rhs.free_symbols:
                left.remove(b if a is first else a)
                found.append((rising[a], rising[b]))
                break
        else:
            found.append(first)
    return found


def _groups(links: Sequence[_Link]) -> list[list[_Link]]:
    """Together, the relations that compare a parameter with the same number in the same way."""
    groups: dict[object, list[_Link]] = {}
    for link in links:
        key: object = link
        if isinstance(link, sp.Rel) and link.lhs.is_Symbol and link.rhs.is_Rational:
            key = link.rel_op, link.rhs
        groups.setdefault(key, []).append(link)
    return list(groups.values())


class Printer(ABC):
    """The layout that both notations share. With `whole`, no number is ever abbreviated."""

    RELATIONS: ClassVar[dict[str, str]]
    DOTS: ClassVar[str]
    COMMA: ClassVar[str]
    ABOUT: ClassVar[str]
    PLUS_MINUS: ClassVar[str]

    def __init__(self, style: Style | None = None, *, whole: bool = False) -> None:
        self.style, self.whole = style or Style(), whole
        self._glossary = Glossary()

    @abstractmethod
    def words(self, text: str) -> str:
        """Plain words inside mathematics."""

    @abstractmethod
    def symbol(self, name: str) -> str: ...

    @abstractmethod
    def bracketed(self, inner: str) -> str: ...

    @abstractmethod
    def scientific(self, mantissa: str, power: int) -> str: ...

    @abstractmethod
    def quotient(self, above: list[str], below: list[str]) -> str:
        """A product over a product; `below` may be empty."""

    @abstractmethod
    def power(self, base: sp.Expr, exponent: sp.Expr) -> str: ...

    @abstractmethod
    def function(self, name: str, arguments: list[sp.Expr]) -> str: ...

    @abstractmethod
    def mittag_leffler(self, indices: list[sp.Expr], derivative: int) -> str: ...

    @abstractmethod
    def connective(self, word: str) -> str: ...

    @abstractmethod
    def grid(self, rows: list[list[str]], *, brackets: bool = True, ruled: bool = False) -> str: ...

    def digits(self, value: fmpq, places: int, *, cut: bool = False) -> str:
        """A number rounded to so many significant digits, or cut there and followed by dots."""
        if value == 0:
            return "0"
        digits, power = leading_digits(abs(value), places, truncate=cut)
        return self.numeral(Digits(value < 0, digits, power), cut=cut)

    def numeral(self, number: Digits, *, cut: bool = False) -> str:
        """Digits in their places. No zero is added to fill a place that they do not reach."""
        digits = number.digits if cut else number.digits.rstrip("0")
        if number.power >= len(number.digits) - cut:
            mantissa, power = positional(digits, 0)[0], number.power
        else:
            mantissa, power = positional(digits, number.power)
        sign = "-" if number.negative else ""
        return sign + self.scientific(mantissa + self.DOTS if cut else mantissa, power)

    def enclosure(self, ball: arb, places: int) -> str:
        """The digits that a ball proves, or its centre and radius if it proves none."""
        if ball.is_zero():
            return "0"
        if found := rounded(ball, places):
            return self.numeral(found)
        if not ball.is_finite():
            return self.words("(unknown)")
        low, high = ends(ball)
        centre = fmpq(0)
        if not low <= 0 <= high:
            digit, power = leading_digits(abs(low + high) / 2, 1)
            centre = (int(digit) if low > 0 else -int(digit)) * fmpq(10) ** power
        digit, power = leading_digits(max(high - centre, centre - low), 1, truncate=True)
        radius = (int(digit) + 1) * fmpq(10) ** power
        return self.bracketed(
            f"{self.digits(centre, 1)} {self.PLUS_MINUS} {self.digits(radius, 1)}"
        )

    def _decimal(self, size: fmpq) -> str | None:
        if size and (digits := self.style.as_decimal(size)):
            return self.scientific(*positional(*digits))
        if not self.whole and size.p.bit_length() + size.q.bit_length() > _LONGEST_NUMBER:
            return self.digits(size, 12, cut=True)
        return None

    def reserve(self, formula: sp.Basic) -> None:
        """Keep the names of its symbols from being given to anything else."""
        self._glossary.taken.update(canonical(symbol.name) for symbol in formula.free_symbols)

    def expr(self, expr: sp.Expr) -> str:
        self.reserve(expr)
        if not expr.is_Add:
            return self.sum([expr])
        terms = expr.as_ordered_terms()
        if not expr.free_symbols:
            terms.sort(key=lambda term: not term.is_Rational)
        if expr.has(Decimal):
            terms.sort(key=lambda term: (bool(term.free_symbols), term.has(sp.I)))
        elif len(terms) <= 3 and _negative(terms[0]):
            terms.sort(key=_negative)
        return self.sum(terms)

    def sum(self, terms: Sequence[sp.Expr]) -> str:
        return self.signed_sum([self.term(term) for term in terms])

    @staticmethod
    def signed_sum(terms: Sequence[tuple[bool, str]]) -> str:
        text = "".join((" - " if minus else " + ") + term for minus, term in terms)
        return "-" * terms[0][0] + text[3:] if terms else "0"

    def term(self, term: sp.Expr) -> tuple[bool, str]:
        """Whether a product is written with a minus sign, and the rest of it."""
        coefficient, rest = term.as_coeff_Mul(rational=True)
        if isinstance(rest, sp.CRootOf):
            return False, self.symbol(self._glossary.name(term))
        minus, size = bool(coefficient < 0), abs(fmpq(coefficient.p, coefficient.q))
        over: list[sp.Expr] = []
        under: list[sp.Expr] = []
        for factor in [] if rest == 1 else self._ordered(rest):
            side = over
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                side, factor = under, factor.base**-factor.exp
            if factor.is_Add and all(map(_negative, factor.args)):
                minus, factor = not minus, -factor
            side.append(factor)
        decimal = (
            None
            if size.q <= 12 and rest != 1 and not rest.free_symbols and rest != sp.I
            else self._decimal(size)
        )
        above = (
            [decimal or str(size.p)] if (decimal and size != 1) or size.p != 1 or not over else []
        )
        below = [] if decimal or size.q == 1 else [str(size.q)]
        above += self._factors(over, alone=not above and bool(below or under))
        below += self._factors(under, alone=not below)
        return minus, self.quotient(above, below)

    @staticmethod
    def _ordered(product: sp.Expr) -> list[sp.Expr]:
        def rank(factor: sp.Expr) -> tuple[object, ...]:
            base = factor.base if factor.is_Pow else factor
            kind = (
                0
                if not factor.free_symbols
                else 1
                if isinstance(base, sp.Symbol | Named)
                else 2
                if base.is_Add
                else 3
            )
            constant = abs(base.as_coeff_Add()[0]) if base.is_Add else 0
            return (
                factor is sp.I,
                not isinstance(factor, Decimal),
                kind,
                constant,
                sp.default_sort_key(base),
            )

        return sorted(sp.Mul.make_args(product), key=rank)

    def _factors(self, factors: list[sp.Expr], *, alone: bool) -> list[str]:
        return [self.factor(factor) for factor in factors]

    def factor(self, factor: sp.Expr) -> str:
        if factor.is_Symbol:
            return self.symbol(factor.name)
        if isinstance(factor, Decimal):
            return self.numeral(factor.digits)
        if factor is sp.pi or factor is sp.I:
            return self.symbol("pi" if factor is sp.pi else "i")
        if isinstance(factor, sp.CRootOf | Enclosed | Quantity):
            return self.symbol(self._glossary.name(factor))
        if type(factor).__name__ == "MittagLeffler":
            z, alpha, beta, m = factor.args
            return self.mittag_leffler(
                [alpha] if beta == 1 else [alpha, beta], int(m)
            ) + self.bracketed(self.expr(z))
        if factor.is_Pow:
            return self.power(factor.base, factor.exp)
        if factor is sp.E:
            return self.function("exp", [sp.S.One])
        if isinstance(factor, sp.Heaviside):
            return self.function("step", [factor.args[0]])
        if isinstance(factor, sp.DiracDelta):
            return self._impulse(*factor.args)
        if factor.is_Add or factor.is_Mul or factor.is_Rational:
            return self.bracketed(self.expr(factor))
        if isinstance(factor, sp.core.function.AppliedUndef):  # A state at an earlier time.
            return self.symbol(factor.name) + self.bracketed(self.expr(factor.args[0]))
        return self.function(type(factor).__name__.lower(), list(factor.args))

    def _impulse(self, argument: sp.Expr, derivative: int = 0) -> str:
        """δ, unless a parameter has that name."""
        free = "delta" not in self._glossary.taken
        head = self.symbol("delta") if free else self.words("dirac")
        return head + "'" * int(derivative) + self.bracketed(self.expr(argument))

    def operand(self, expr: sp.Expr) -> str:
        """An expression as the base of a power: bracketed unless it is one symbol or numeral."""
        text = self.expr(expr)
        simple = (
            expr.is_Symbol
            or isinstance(expr, Enclosed | Quantity)
            or expr is sp.pi
            or re.fullmatch(r"[\d.]+", text)
        )
        return text if simple else self.bracketed(text)

    def definitions(self, dollar: str = "", *, in_full: bool = False) -> str:
        """A clause that defines the constants which were given names so far."""
        return self._glossary.clause(self, dollar, in_full)

    def note_bounds(self, condition: sp.Basic) -> None:
        """Have `definitions` give the digits of the bounds that are irrational formulas."""
        for relation in sp.ordered(condition.atoms(sp.Rel)):
            for side in relation.args:
                if not (side.free_symbols or side.is_Rational or side.has(sp.CRootOf, Enclosed)):
                    self._glossary.note(-side if _negative(side) else side)

    def condition(self, condition: sp.Basic, *, inner: bool = False, grouped: bool = False) -> str:
        """With `grouped`, parameters that share a bound are listed in front of it."""
        self.reserve(condition)
        if condition in (sp.true, sp.false):
            return self.words(str(condition).lower())
        if isinstance(condition, sp.Not):
            return self.words("not ") + self.bracketed(self.condition(condition.args[0]))
        if isinstance(condition, sp.Rel):
            return self._relation([condition])
        if isinstance(condition, sp.Or):
            ordered = sorted(condition.args, key=_leftmost)
            word, parts = "or", [self.condition(part, inner=True) for part in ordered]
        else:
            links = _chains(condition.args)
            groups = _groups(links) if grouped else [[link] for link in links]
            word, parts = "and", [self._group(group) for group in groups]
        if word == "and" and not inner and len(parts) > 2:
            parts = [self.COMMA.join(parts[:-1]), parts[-1]]
        text = self.connective(word).join(parts)
        return f"({text})" if inner and len(parts) > 1 else text

    def _group(self, group: Sequence[_Link]) -> str:
        *others, last = group
        if isinstance(last, tuple):
            return self._relation(last)
        names = [self.expr(other.lhs) for other in others if isinstance(other, sp.Rel)]
        return self.COMMA.join([*names, self.condition(last, inner=True)])

    def _relation(self, links: Sequence[sp.Rel]) -> str:
        sides = [links[0].lhs, *(link.rhs for link in links)]
        self._glossary.subject = next(
            (canonical(side.name) for side in sides if side.is_Symbol), "r"
        )

        def shown(side: sp.Expr) -> str:
            # In a < sqrt(c), it is the whole bound that puts a root on the edge, and not c.
            if not side.free_symbols and edge_of(side) and any(x.is_Symbol for x in sides):
                return self.symbol(self._glossary.name(side))
            return self.expr(side)

        return shown(sides[0]) + "".join(
            f" {self.RELATIONS[link.rel_op]} {shown(link.rhs)}" for link in links
        )


def _leftmost(condition: sp.Basic) -> tuple[int, fmpq, int]:
    """A key that lists intervals from left to right."""
    bounds = [side for r in condition.atoms(sp.Rel) for side in r.args if not side.free_symbols]
    if len(condition.free_symbols) != 1 or not bounds:
        return 1, fmpq(0), sp.count_ops(condition)
    with precision(64):
        places = [midpoint(enclose(bound)) for bound in bounds]
    return 0, min(places) + max(places), int(getattr(condition, "rel_op", "") in (">", ">="))


class TextPrinter(Printer):
    """Plain text that the parser reads back."""

    RELATIONS: ClassVar = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
    DOTS = "…"
    COMMA = ", "
    ABOUT = "≈"
    PLUS_MINUS = "±"

    def words(self, text: str) -> str:
        return terminal_text(text)

    def symbol(self, name: str) -> str:
        stem = stem_and_subscript(name := canonical(name))[0]
        return terminal_text(GREEK[stem] + name[len(stem) :] if stem in GREEK else name)

    def bracketed(self, inner: str) -> str:
        return f"({inner})"

    def scientific(self, mantissa: str, power: int) -> str:
        return f"{mantissa}e{power}" if power else mantissa

    def quotient(self, above: list[str], below: list[str]) -> str:
        bottom = "*".join(below)
        return "*".join(above) + (f"/({bottom})" if len(below) > 1 else f"/{bottom}" * len(below))

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent is sp.S.Half:
            return f"sqrt({self.expr(base)})"
        return f"{self.operand(base)}^{self.operand(exponent)}"

    def function(self, name: str, arguments: list[sp.Expr]) -> str:
        return f"{self.words(name)}({', '.join(map(self.expr, arguments))})"

    def mittag_leffler(self, indices: list[sp.Expr], derivative: int) -> str:
        return f"E[{', '.join(map(self.expr, indices))}]" + "'" * derivative

    def connective(self, word: str) -> str:
        return f" {word} "

    def grid(self, rows: list[list[str]], *, brackets: bool = True, ruled: bool = False) -> str:
        if brackets:
            return "[" + "; ".join(", ".join(row) for row in rows) + "]"
        if ruled:
            rows = [[row[0], "|", *row[1:]] for row in rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


class LatexPrinter(Printer):
    """LaTeX that needs only amsmath."""

    RELATIONS: ClassVar = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
    DOTS = r"\ldots"
    COMMA = r",\allowbreak\; "
    ABOUT = r"\approx"
    PLUS_MINUS = r"\pm"
    _OPERATORS: ClassVar = [
        "exp",
        "sin",
        "cos",
        "tan",
        "cot",
        "sinh",
        "cosh",
        "tanh",
        "min",
        "max",
        "arcsin",
        "arccos",
        "arctan",
        "ln",
    ]

    def words(self, text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"

    def symbol(self, name: str) -> str:
        name, marks = canonical(name), list[str]()
        while marked := re.fullmatch(r"(.+)_(tilde|hat|bar|star)", name):
            name, marks = marked[1], [marked[2], *marks]
        stem, subscript = map(self._letters, stem_and_subscript(name))
        for accent in (mark for mark in marks if mark != "star"):
            stem = rf"\{accent}{{{stem}}}"
        whole = f"{stem}_{{{subscript}}}" if subscript else stem
        stars = "*" * marks.count("star")
        return f"{{{whole}^{{{stars}}}}}" if stars else whole  # The braces let a power follow.

    def _letters(self, part: str) -> str:
        if re.fullmatch(r"\d+(_\d+)+", part):
            return part.replace("_", ",")
        if part in GREEK:
            return "\\" + part
        if re.fullmatch(r"[A-Za-z]?[0-9]*", part):
            return part
        return rf"\mathit{{{part}}}" if re.fullmatch(r"[A-Za-z0-9]+", part) else self.words(part)

    def bracketed(self, inner: str) -> str:
        tall = r"\frac" in inner and len(inner) < 150  # \left and \right forbid line breaks.
        return rf"\left({inner}\right)" if tall else f"({inner})"

    def scientific(self, mantissa: str, power: int) -> str:
        if not power:
            return mantissa
        return f"10^{{{power}}}" if mantissa == "1" else rf"{mantissa} \cdot 10^{{{power}}}"

    def _factors(self, factors: list[sp.Expr], *, alone: bool) -> list[str]:
        if alone and len(factors) == 1 and factors[0].is_Add:
            return [self.expr(factors[0])]
        return super()._factors(factors, alone=alone)

    def quotient(self, above: list[str], below: list[str]) -> str:
        def joined(parts: list[str]) -> str:
            rest = ((r" \cdot " if part[0].isdigit() else " ") + part for part in parts[1:])
            return (parts[0] + "".join(rest)).replace(") (", ")(")

        if not below:
            return joined(above)
        if len(joined(above)) + len(joined(below)) > 300:  # A fraction cannot break across lines.
            return rf"({joined(above)})/\allowbreak({joined(below)})"
        return rf"\frac{{{joined(above)}}}{{{joined(below)}}}"

    def _exponent(self, exponent: sp.Expr) -> str:
        return re.sub(
            r"^(-?)\\frac\{([^{}+-]+)\}\{(\d+|\\?[A-Za-z]+)\}$", r"\1\2/\3", self.expr(exponent)
        )

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent is sp.S.Half:
            return rf"\sqrt{{{self.expr(base)}}}"
        return f"{self.operand(base)}^{{{self._exponent(exponent)}}}"

    def function(self, name: str, arguments: list[sp.Expr]) -> str:
        inner = ", ".join(map(self.expr, arguments))
        if name == "exp" and "e" not in self._glossary.taken:
            return "e" if inner == "1" else f"e^{{{self._exponent(arguments[0])}}}"
        if name == "abs":
            return rf"{{\lvert {inner} \rvert}}"
        name = {
            "re": "Re",
            "im": "Im",
            "gamma": "Γ",
            "log": "ln",
            "asin": "arcsin",
            "acos": "arccos",
            "atan": "arctan",
        }.get(name, name)
        head = "\\" + name if name in self._OPERATORS else rf"\operatorname{{{latex_text(name)}}}"
        return head + self.bracketed(inner)

    def mittag_leffler(self, indices: list[sp.Expr], derivative: int) -> str:
        return f"E_{{{','.join(map(self._exponent, indices))}}}" + f"^{{({derivative})}}" * bool(
            derivative
        )

    def connective(self, word: str) -> str:
        return rf" \allowbreak\quad\text{{{word}}}\quad "

    def grid(self, rows: list[list[str]], *, brackets: bool = True, ruled: bool = False) -> str:
        tall = any(r"\frac" in entry for row in rows for entry in row)
        body = (r" \\[3pt] " if tall else r" \\ ").join(" & ".join(row) for row in rows)
        width = len(rows[0]) if rows else 0
        if brackets and width <= 10:  # The most columns that amsmath allows by default.
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
        columns = "c|" + "c" * (width - 1) if ruled else ("c" if brackets else "l") * width
        array = rf"\begin{{array}}{{{columns}}} {body} \end{{array}}"
        return rf"\left[{array}\right]" if brackets else array
