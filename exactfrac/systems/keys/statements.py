"""The key `equations`, sorted into equations, initial values and conditions; and its kind."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

import sympy as sp

from exactfrac import limits
from exactfrac.errors import InputError, located, quoted
from exactfrac.notation import equation_sympy
from exactfrac.notation.equation_fonts import operator_words, styled_words, unstyled
from exactfrac.notation.equation_lines import RELATION, Statement, statements
from exactfrac.notation.equation_terms import (
    GREEK_LETTER,
    OPERATORS,
    Scanner,
    Term,
    has_stars,
    step_variable,
)
from exactfrac.notation.evaluation import Evaluator
from exactfrac.notation.names import canonical
from exactfrac.notices import notice
from exactfrac.systems.keys.ranges import (
    as_bounds,
    is_range_of_time,
    refuse_sets,
    review_range,
    with_shared_bounds,
)

Side = tuple[str | Term, ...]


@dataclass(frozen=True)
class Equation:
    place: str
    text: str
    left: Side
    right: Side

    @property
    def terms(self) -> list[Term]:
        return [piece for piece in (*self.left, *self.right) if isinstance(piece, Term)]

    @property
    def acted_on(self) -> list[Term]:
        return [term for term in self.terms if term.operator]

    @property
    def subject(self) -> str | None:
        """The name, if it is all of the left side."""
        first, *others = [piece for piece in self.left if piece != " "]
        is_name = isinstance(first, Term) and not first.operator and not others
        return first.name if isinstance(first, Term) and is_name else None

    @property
    def defined(self) -> str | None:
        """F = m x'' is a law of motion, and defines no F."""
        return None if self.acted_on else self.subject

    @property
    def used(self) -> list[Term]:
        return self.terms[bool(self.defined) :]

    @property
    def is_algebraic(self) -> bool:
        sides = ([piece for piece in side if piece != " "] for side in (self.left, self.right))
        return not self.acted_on and not self.defined and any(side == ["0"] for side in sides)


@dataclass
class Written:
    """What the key says, before any name has a meaning."""

    scanner: Scanner
    is_latex: bool
    """Then letters in a row are a product, and a subscript is one character."""
    whole_names: set[str]
    styled: set[str]
    """The whole names that only a font makes so."""
    has_stars: bool
    """Whether products are written with `*`, as in a program."""
    equations: list[Equation] = field(default_factory=list)
    starts: list[Statement] = field(default_factory=list)
    conditions: list[Statement] = field(default_factory=list)


_START = re.compile(r"[^=<>()]+\(\s*(?:0|t_?\{?0\}?)\s*\+?\)\s*|[^=<>]+\[\s*0\s*\]\s*")


def written(value: object, declared: Collection[str] = ()) -> Written:
    found, whole = _statements(value)
    stars = has_stars(s.text for s in found)
    latex = not (whole or stars) and bool(
        re.search(r"\\|_\{[\w,]+ ?\+", "".join(map(str, _items(value))))
    )
    whole |= (styled := styled_words("\n".join(s.text for s in found)))
    operators = operator_words(" ".join(s.text for s in found))
    refuse_sets(found)
    found = _with_caputo_marks([s._replace(text=unstyled(s.text)) for s in found], declared)
    found = _without_constants(found)
    step = step_variable(s.text.partition("=")[0] for s in found)
    time, subscripted = step or ("t", False)
    functions = Evaluator().functions.keys() - {"diag", "eye", "ones", "zeros", "transpose"}
    result = Written(Scanner(time, subscripted, latex, functions), latex, whole, styled, stars)
    sides: list[tuple[Statement, list[str | Term], str]] = []
    times = []
    stepped = re.findall(rf"(\w)_\{{{time} ?\+", " ".join(s.text for s in found))
    for statement in found:
        if statement.text[0] in stepped:  # x₀ = 1 is the start of xₖ.
            text = re.sub(r"^(\w)_(?:0|\{0\})(?=\s*=)", r"\1(0)", statement.text)
            if (
                text != statement.text
                and sum(bool(re.search(rf"{text[0]}_\{{?0", s.text)) for s in found) > 1
            ):
                result.starts.append(statement._replace(text=text))  # It is a constant as well.
            else:
                statement = statement._replace(text=text)
        left, *rest = RELATION.split(statement.text)
        signs = RELATION.findall(statement.text)
        if time not in declared and is_range_of_time(statement.text, time):
            times.append(statement.text)
            continue
        heads = left.split(",") + ([] if "=" in signs else rest[:1])
        if rest and any(map(_START.fullmatch, (head.strip() for head in heads))):
            result.starts.append(statement)
        elif rest and not {"=", "=="} & set(signs):
            with located(statement.place):
                bounds = as_bounds(statement.text)
            result.conditions += [statement._replace(text=bounds)] if bounds else []
        elif len(rest) == 1 and left.strip() and rest[0].strip():
            with located(statement.place):
                sides.append((statement, result.scanner.scan(left), rest[0]))
        else:
            mend = "put each equation on its own line, with one '=' between two sides"
            raise InputError(f"{statement.place}: {quoted(statement.text)} is no equation; {mend}")
    named = {canonical(t.name) for _, left, _ in sides for t in left if isinstance(t, Term)}
    plain = {*named, *declared}
    for statement, pieces, right in sides:
        with located(statement.place):
            scanned = result.scanner.scan(right, plain)
            _review_right(pieces, scanned)
            equation = Equation(*statement, tuple(pieces), tuple(scanned))
            result.equations.append(_with_steps(equation) if step else equation)
    for text in times:  # It may belong to any equation that defines an input.
        used = {term.name for e in result.equations for term in e.used}
        review_range(text, time, is_dynamic=all(e.defined not in used for e in result.equations))
    orders = {canonical(term.order) for e in result.equations for term in e.acted_on}
    result.conditions = with_shared_bounds(result.conditions, orders)
    _review_operators(result.equations, declared)
    _review_operator_words(operators, result.equations, declared)
    return result


def _without_constants(found: list[Statement]) -> list[Statement]:
    """Every parameter is constant, so a = const > 0 says a > 0, and a = const says nothing."""
    word = re.compile(r"=[\s{]*const(?:ant)?\b[\s}.]*(?=$|[<>!\\])")
    kept = []
    for place, text in found:
        is_name = re.fullmatch(
            rf"\s*(?:{GREEK_LETTER}|\w)+(?:\{{\w+\}})?\s*", text.partition("=")[0]
        )
        said = word.sub("", text) if is_name else text
        if said == text or RELATION.search(said):
            kept.append(Statement(place, said))
    return kept


def _with_caputo_marks(found: list[Statement], declared: Collection[str]) -> list[Statement]:
    """The C of C D^α is a capacitance, or Caputo's mark as a PDF gives it."""
    letter, whole = r"(?<![A-Za-z^_{\\])C0?", "\n".join(s.text for s in found)
    before_d = re.compile(rf"{letter}\s*(?=D[_^])")
    if not (count := len(before_d.findall(whole))):
        return found
    is_mark = (
        "C" not in declared
        and count == len(re.findall(rf"(?m)(?:^|[-+=])\s*{before_d.pattern}", whole))
        and count == len(re.findall(r"D(?:_\S+?)?\^", whole))
        and count == len(re.findall(rf"{letter}(?:(?![\w])|(?=D))", whole))
    )
    if is_mark:
        notice(
            "the C before D is read as the mark of Caputo's derivative; write ^C D for that, or "
            "C*D for a factor"
        )
    return [s._replace(text=before_d.sub("{}^C " if is_mark else r"\g<0> ", s.text)) for s in found]


def _review_operators(equations: list[Equation], declared: Collection[str]) -> None:
    """Two spellings of a derivative in one equation may be by two variables, or one a rate."""
    for equation in equations:
        left, right = (
            [x.written for x in side if isinstance(x, Term) and x.operator]
            for side in (equation.left, equation.right)
        )
        primed, dotted = (any(re.search(p, x) for x in left + right) for p in ("'", "dot|partial"))
        is_second = any("'" in x for x in right) and left and all("'" not in x for x in left)
        if (primed and dotted) or is_second:
            notice("a prime beside another derivative is read as one by time too; use one spelling")
        rates = {*declared, *(canonical(t.name) for e in equations for t in e.terms)}
        if any(canonical(x.partition("^")[0]) in rates for x in left[1:] if x[0] == "D"):
            notice("on a left side, a power of D is read as a derivative; put '*' after a rate")


def _review_operator_words(
    words: list[str], equations: list[Equation], declared: Collection[str]
) -> None:
    """The markup says that these are functions, and the known ones have left no term."""
    names = {canonical(term.name) for equation in equations for term in equation.terms}
    for word in words:
        if word in names and word not in declared:
            notice(
                f"{word} is set like an operator, but is read as a factor, and not as a function; "
                "write the function's formula, or list it under 'parameters'"
            )


def _review_right(left: list[str | Term], right: list[str | Term]) -> None:
    """On the right of an operator, D^α x may be a rate D to the power α, times x."""
    if any(isinstance(piece, Term) and piece.operator for piece in left):
        for term in right:
            if (
                isinstance(term, Term)
                and term.operator
                and re.match(r"D(?:\^|_(?!\{?t))", term.written)
            ):
                notice(
                    f"{term.written} on the right side is read as a derivative; if D is a rate, "
                    "list it under 'parameters'"
                )


def _items(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _statements(value: object) -> tuple[list[Statement], set[str]]:
    items = _items(value)
    found: list[Statement] = []
    whole: set[str] = set()
    length = 0
    for i, item in enumerate(items):
        label = f"equation {i + 1}" if len(items) > 1 else ""
        with located(label or "line 1"):
            if isinstance(item, sp.Eq):
                whole |= equation_sympy.names_in(item)
                item = equation_sympy.as_text(item)
            if not isinstance(item, str):
                raise InputError(f"{quoted(item)} is no equation; give text or a SymPy Eq")
        if (length := length + len(item)) > limits.EQUATIONS_TEXT:
            raise InputError(f"the text is above the limit of {limits.EQUATIONS_TEXT:,} characters")
        found += statements(item, label)
    if len(found) > limits.EQUATIONS:
        raise InputError(f"there are more equations than the limit of {limits.EQUATIONS}")
    return found, whole


def _with_steps(equation: Equation) -> Equation:
    """A name at a later step is under the shift operator."""

    def marked(piece: str | Term) -> str | Term:
        if isinstance(piece, Term) and not piece.operator and (piece.shift or 0) > 0:
            return piece._replace(operator="+", order=str(piece.shift), shift=0)
        return piece

    return replace(
        equation, left=tuple(map(marked, equation.left)), right=tuple(map(marked, equation.right))
    )


def kind_of(equations: list[Equation], stated: str | None = None) -> str:
    """The kind that the operators have, or `stated` if they allow it."""
    leading = list(_leading(equations))
    if not leading:
        place = f"{equations[0].place}: {quoted(equations[0].text)}" if equations else "the text"
        raise InputError(f"{place} has no operator; {operator_advice(equations)}")
    first, head = next((x for x in leading if x[1].operator != "D"), leading[0])
    kind = stated or OPERATORS[head.operator][0]
    for equation, term in leading:
        # In one equation a whole derivative may stand beside a Caputo one.
        odd = [t for t in equation.acted_on if kind not in OPERATORS[t.operator]]
        if not stated and kind == "caputo" and term.operator == "'":
            odd = [term]
        if not odd:
            continue
        own = OPERATORS[odd[0].operator][0]
        said = f"{equation.place}: {quoted(odd[0].written)} is of the kind '{own}'"
        if stated and stated not in OPERATORS[head.operator]:
            raise InputError(
                f"{said}, and not '{stated}'; change the operator, or leave out the kind"
            )
        whole = {own, kind} == {"continuous", "caputo"}
        raise InputError(
            f"{said}, but {quoted(head.written)} in {first.place} is of the kind '{kind}'; "
            + (
                "for mixed orders write D^1, or give the kind 'caputo'"
                if whole
                else "use one kind of operator"
            )
        )
    return kind


def operator_advice(equations: list[Equation]) -> str:
    """How to mend equations that have no operator."""
    if any(re.search(r"[\w}][(\[{]\s*[kntijm]\s*[-−]", equation.text) for equation in equations):
        return (
            "write a recurrence for the next step, so that x(k) = a*x(k-1) + b*x(k-2) becomes "
            "x(k+1) = a*x(k) + b*x(k-1)"
        )
    return "write one as in x' = …, D^alpha x = … or x(k+1) = …"


def _leading(equations: list[Equation]) -> Iterator[tuple[Equation, Term]]:
    for equation in equations:
        if terms := equation.acted_on:
            yield equation, next((term for term in terms if term.operator != "'"), terms[0])
