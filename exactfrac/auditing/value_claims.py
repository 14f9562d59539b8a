"""Claims that an expression has a printed value."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import acb

from exactfrac.algebra.balls import precision
from exactfrac.algebra.constants import enclose
from exactfrac.algebra.determinants import characteristic
from exactfrac.algebra.enclosed import Enclosed
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import Scalar, coefficients, complex_parts, scalar, symbols_of
from exactfrac.algebra.tidying import tidy
from exactfrac.auditing import values
from exactfrac.auditing.language import Language
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.values import Printed
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import TRUE, all_of, from_boolean, negation
from exactfrac.errors import InputError, located
from exactfrac.notation.display import Polynomial, Rounded, Table
from exactfrac.notation.evaluation import as_expr, as_matrix, as_square, size
from exactfrac.notation.syntax import Node, parse_matrix
from exactfrac.results.sentences import assignment
from exactfrac.results.steps import Step, step

_LEADS = {
    Outcome.CONFIRMED: "The printed value is exact:",
    Outcome.ROUNDED: "That is right to the digits printed. The exact value is",
    Outcome.REFUTED: "The right value is",
    Outcome.UNDECIDED: "It was neither proved nor refuted that this equals the computed value",
}


def _as_text(value: object) -> str:
    """TOML's own numbers and arrays, with their digits as they were typed."""
    return f"[{', '.join(map(_as_text, value))}]" if isinstance(value, list) else str(value)


def _printed(text: str, language: Language) -> tuple[Matrix, list[Printed]]:
    matrix = language.matrix(text)
    loose, numerals = language.with_loose_decimals(text)
    # A decimal that several entries share is a common factor, and is taken as exact.
    uses = Counter(symbol for x in loose.exprs for symbol in x.free_symbols)
    shared = {symbol: numeral.value for symbol, numeral in numerals.items() if uses[symbol] > 1}
    return matrix, [
        Printed(a, b.xreplace(shared), numerals)
        for a, b in zip(matrix.exprs, loose.exprs, strict=True)
    ]


def shown(matrix: Matrix) -> object:
    """A value in the form that a paper would print it."""
    if not matrix.symbols and any(x.has(sp.CRootOf, Enclosed) for x in matrix.exprs):
        return decimals(matrix, 10)
    if matrix.shape != (1, 1):
        return matrix
    (entry,), (expr,) = matrix.entries, matrix.exprs
    for variable in sorted(matrix.symbols, key=str):
        if variable.name in ("s", "z") and expr.is_polynomial(variable):
            return Polynomial(coefficients(entry, variable), variable.name)
    return expr if expr.has(sp.I, sp.Function) else entry


def decimals(matrix: Matrix, digits: int) -> object:
    with precision(4 * digits + 128):
        balls = [Rounded.of(acb(*map(enclose, complex_parts(x))), digits) for x in matrix.entries]
    rows = [balls[i * matrix.ncols : (i + 1) * matrix.ncols] for i in range(matrix.nrows)]
    return balls[0] if len(balls) == 1 else Table(rows, brackets=True)


def _exact_value(matrix: Matrix) -> sp.Basic:
    exact = [
        x if x.has(sp.I, sp.Function) else tidy(entry)
        for x, entry in zip(matrix.exprs, matrix.entries, strict=True)
    ]
    if len(exact) > 1:
        return sp.ImmutableMatrix(*matrix.shape, exact)
    return sp.expand(exact[0]) if isinstance(shown(matrix), Polynomial) else exact[0]


def _polynomial(node: Node, language: Language) -> list[Scalar] | None:
    """The monic polynomial whose roots are asked for, if they are; they compare in any order."""
    if node.kind != "call" or node.text not in ("eig", "roots"):
        return None
    first, *rest = map(language.value, node.children)
    p = (
        coefficients(scalar(as_expr(first)), as_expr(rest[0]))
        if rest
        else characteristic(as_square(first))
    )
    return [c / p[-1] for c in p]


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    if "printed" not in claim:
        raise InputError("a claim with 'value' needs 'printed', the value that the paper gives")
    _ = language.system  # A bad system spoils the claim, even one that does not mention it.
    with located("value"):
        node = parse_matrix(_as_text(claim["value"]), language.functions)
        computed = as_matrix(language.value(node))
        operand = _polynomial(node, language)
        defined = list(language.needs)
    with located("printed"):
        printed, entries = _printed(_as_text(claim["printed"]), language)
    free = {s for x in (*language.needs, *computed.exprs, *printed.exprs) for s in x.free_symbols}
    domain = language.domain(free).given(*map(from_boolean, defined))
    if domain.search(TRUE, 5.0) is False:
        raise InputError("value: it is undefined for every assumed value of the parameters")
    outcome, remarks = _compare(computed, printed, entries, operand, domain, language)
    summary = [step(_LEADS[outcome], "{x}", x=shown(computed))]
    if outcome != Outcome.CONFIRMED:
        summary.insert(0, step("The printed value is", "{x}", x=shown(printed)))
        if outcome == Outcome.REFUTED and re.search(
            r"\.\d*0\b", typed := _as_text(claim["printed"])
        ):
            remarks.append(step("Its final zeros count as digits: {text}", text=typed))
        if not (
            computed.symbols or computed.is_rational or isinstance(shown(computed), Table | Rounded)
        ):
            summary.append(step("To ten digits that is", "{x}", x=decimals(computed, 10)))
    return Judgement(
        outcome,
        _exact_value(computed),
        tuple(s.styled(language.style) for s in (*summary, *remarks)),
        (step("It is computed as {text}", text=_as_text(claim["value"])),),
    )


def _compare(
    computed: Matrix,
    printed: Matrix,
    entries: list[Printed],
    operand: list[Scalar] | None,
    domain: Domain,
    language: Language,
) -> tuple[Outcome, list[Step]]:
    """`operand` is the polynomial whose roots were asked for, if they were."""
    vectors = min(computed.shape) == min(printed.shape) == 1 and len(entries) == len(computed.exprs)
    if computed.shape != printed.shape and not vectors:
        return Outcome.REFUTED, [
            step("The sizes differ: {a} against {b}", a=size(printed), b=size(computed))
        ]
    # A printed denominator may vanish here and there, but a printed root or logarithm must exist.
    exists = all_of(from_boolean(need) for need in language.needs if need.rel_op != "!=")
    if (found := domain.search(negation(exists), 5.0)) is None:
        return Outcome.UNDECIDED, []
    if not isinstance(found, bool):
        return Outcome.REFUTED, [
            step("The printed value is undefined at {p}", p=assignment(found.values))
        ]
    domain = domain.given(*map(from_boolean, language.needs))
    if domain.search(TRUE, 5.0) is False:
        return Outcome.REFUTED, [step("The printed value is undefined")]
    if operand is not None and symbols_of(operand):
        return values.compare_as_roots(operand, entries, domain), []
    if operand is not None:
        return values.compare_as_sets(computed.exprs, entries, domain), []
    outcomes = [
        values.compare_entry(a, b, domain) for a, b in zip(computed.exprs, entries, strict=True)
    ]
    wrong = [divmod(k, printed.ncols) for k, each in enumerate(outcomes) if each == Outcome.REFUTED]
    places = ", ".join(f"({i + 1}, {j + 1})" for i, j in wrong[:12]) + ", …" * (len(wrong) > 12)
    return values.worst(outcomes), [step("They differ at {p}", p=places)] * (
        0 < len(wrong) < len(entries)
    )
