"""Claims that an expression has a printed value."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import acb

from exactfrac.algebra.balls import precision
from exactfrac.algebra.constants import enclose
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.scalars import coefficients
from exactfrac.algebra.tidying import tidy
from exactfrac.auditing.language import Language
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.values import Printed, compare_as_sets, compare_in_order, parts, worst
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import from_boolean
from exactfrac.errors import InputError, located
from exactfrac.notation.display import Polynomial, Rounded, Table
from exactfrac.notation.evaluation import as_expr, as_matrix, size
from exactfrac.notation.numerals import Style
from exactfrac.notation.syntax import parse_matrix
from exactfrac.results.steps import step


def _printed(value: object, language: Language) -> tuple[Matrix, list[Printed]]:
    """The printed matrix, with the places of each entry's own numerals where it is a literal."""
    language.places = {}
    matrix = language.matrix(value)
    everywhere = language.places
    entries = [Printed(expr, everywhere) for expr in matrix.exprs]
    if isinstance(value, str) and re.search(r"[\[\\]", value):
        node = parse_matrix(value, language.functions)
        leaves = [leaf for row in node.children for leaf in row.children]
        if node.kind == "matrix" and len(leaves) == len(entries):
            for k, leaf in enumerate(leaves):
                language.places = {}
                entries[k] = Printed(as_expr(language.value(leaf)), language.places)
    language.places = everywhere
    return matrix, entries


def shown(matrix: Matrix) -> object:
    """A value in the form that a paper would print it."""
    if any(x.has(sp.CRootOf) and not x.free_symbols for x in matrix.exprs):
        return decimals(matrix, 10)
    if matrix.shape != (1, 1):
        return matrix
    entry = matrix.entries[0]
    for variable in sorted(matrix.symbols, key=str):
        if variable.name in ("s", "z") and matrix.exprs[0].is_polynomial(variable):
            return Polynomial(coefficients(entry, variable), variable.name)
    return matrix.exprs[0] if matrix.exprs[0].has(sp.I) else entry


def decimals(matrix: Matrix, digits: int) -> object:
    with precision(4 * digits + 128):
        values = [Rounded.of(acb(*map(enclose, parts(x))), digits) for x in matrix.exprs]
    rows = [values[i * matrix.ncols : (i + 1) * matrix.ncols] for i in range(matrix.nrows)]
    return values[0] if len(values) == 1 else Table(rows, brackets=True)


def judge(claim: Mapping[str, Any], language: Language) -> Judgement:
    if "printed" not in claim:
        raise InputError("a claim with 'value' needs 'printed', the value that the paper gives")
    with located("value"):
        computed = as_matrix(language.read(claim["value"]))
    with located("printed"):
        printed, entries = _printed(claim["printed"], language)
    domain = _domain(language, computed, printed)
    wrong: list[tuple[int, int]] = []
    vectors = min(computed.shape) == min(printed.shape) == 1 and len(entries) == len(computed.exprs)
    if computed.shape != printed.shape and not vectors:
        outcome = Outcome.REFUTED
    elif re.fullmatch(r"\s*eig\s*\(.*\)\s*", str(claim["value"]), re.DOTALL):
        outcome = compare_as_sets(computed, entries, domain)
    else:
        outcomes = compare_in_order(computed, entries, domain)
        outcome = worst(outcomes)
        wrong = [
            divmod(k, printed.ncols) for k, each in enumerate(outcomes) if each == Outcome.REFUTED
        ]
    sentence = {
        Outcome.CONFIRMED: "The printed value is exact:",
        Outcome.ROUNDED: "This is right to the digits printed; the exact value is",
        Outcome.REFUTED: "The right value is",
        Outcome.UNDECIDED: "It was neither proved nor refuted that this equals the computed value",
    }[outcome]
    style = language.style.merged(language.system._spec.style if language.system else Style())
    summary = [step(sentence, "{x}", x=shown(computed))]
    if outcome != Outcome.CONFIRMED:
        summary.insert(0, step("The printed value is", "{x}", x=shown(printed)))
    if not computed.symbols and not computed.is_rational and outcome != Outcome.CONFIRMED:
        summary.append(step("To ten digits that is", "{x}", x=decimals(computed, 10)))
    if computed.shape != printed.shape and not vectors:
        summary.append(step("The sizes differ: {a} against {b}", a=size(printed), b=size(computed)))
    elif 0 < len(wrong) < len(entries):
        places = ", ".join(f"({i + 1}, {j + 1})" for i, j in wrong[:12])
        summary.append(step("They differ at {places}", places=places + ", …" * (len(wrong) > 12)))
    exact = [
        x if x.has(sp.I) else tidy(entry)
        for x, entry in zip(computed.exprs, computed.entries, strict=True)
    ]
    value = sp.expand(exact[0]) if isinstance(shown(computed), Polynomial) else exact[0]
    return Judgement(
        outcome,
        value if len(exact) == 1 else sp.ImmutableMatrix(*computed.shape, exact),
        tuple(s.styled(style) for s in summary),
    )


def _domain(language: Language, *matrices: Matrix) -> Domain:
    """The system's assumptions, and what keeps both values defined."""
    base = language.system._domain if language.system else Domain()
    needs = list(language.needs)
    free = {s for x in (*needs, *(x for m in matrices for x in m.exprs)) for s in x.free_symbols}
    domain = Domain(sorted({*base.parameters, *free}, key=str), base.formula)
    return domain.given(*map(from_boolean, needs))
