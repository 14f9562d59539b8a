"""One finding of an audit's document, as labelled paragraphs."""

import re
from collections.abc import Iterator, Sequence

from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.auditing.instances import listed
from exactfrac.auditing.library import Library
from exactfrac.auditing.outcomes import Outcome, Result
from exactfrac.auditing.records import Counterexample, Difference, Reading, Source
from exactfrac.auditing.shown_values import shown
from exactfrac.notation.display import Table, show
from exactfrac.notation.escaping import latex_text
from exactfrac.notation.layout import displayed
from exactfrac.notation.printers import LatexPrinter
from exactfrac.report.claim_wording import Wording, capital
from exactfrac.report.condition_wording import Conditions, series
from exactfrac.report.prose import prose
from exactfrac.report.typesetting import MOST_ROWS, NamingPrinter, name_latex, rows_of
from exactfrac.results.steps import Step

Line = tuple[str, str]
"""A label and its paragraph."""

_SIDE_BY_SIDE = 700
"""Characters of LaTeX in two values, beyond which they go one below the other."""
_SHOWN_ALREADY = ("They differ at {p}", "It is claimed")
_CAVEATS = (
    "They were compared only",
    "The claim is judged where",
    "The file's counterexample",
    "Here the polynomial is taken",
)
"""The openings of the steps that qualify an outcome, and so go wherever it is stated."""


def standing(result: Result) -> str:
    """How far a claim is known, in a few words."""
    if result.error:
        return "not judged"
    if result.outcome == Outcome.TESTED:
        scope = prose(result.scope)
        return scope if result.only_sampled else f"{scope}; other sizes are left open"
    if result.outcome == Outcome.CONFIRMED:
        return "exact" if "value" in result._claim else "proved"
    return "right to the digits printed" if result.outcome == Outcome.ROUNDED else result.outcome


def _new(steps: Sequence[Step]) -> list[Step]:
    return [step for step in steps if not step.sentence.template.startswith(_SHOWN_ALREADY)]


def caveats(result: Result, wording: Wording) -> str:
    text = wording.steps([s for s in result.summary if s.sentence.template.startswith(_CAVEATS)])
    return text.replace("They were compared only where", "Compared for")


def _notation(result: Result, text: str, wording: Wording) -> str:
    """The steps of the verdicts' working that define a matrix which `text` names."""
    letters = " ".join(re.findall(r"\$(.*?)\$", text))
    steps = [
        step
        for verdict in result.verdicts
        for step in verdict.steps
        if (defined := re.match(r"Let `(\w+) =", step.sentence.template))
        and defined[1].replace("_", "") in re.sub("[_{}]", "", letters)
    ]
    return re.sub(r"\bLet (?=\$)", "In this test, ", wording.steps(steps))


def _reasons(reading: Reading, wording: Wording) -> Iterator[str]:
    for remark in reading.remarks:
        if not isinstance(remark.sentence.values.get("text"), Source):
            # A verdict first says what the denial of the condition has said.
            sentence = re.sub(
                r"^The (system|family|polynomial) [^:]*: ",
                "",
                wording.step(remark).removesuffix("."),
            )
            yield sentence[0].lower() + sentence[1:]


def _why(result: Result, found: Counterexample, wording: Wording) -> str:
    """What holds at the point, what fails and for what reason, and the values that show both."""
    true = ["the hypotheses hold"] if wording.claim.get("given") else []
    false, values = [], list[str]()
    for key in ("then", "iff"):
        for text in listed(wording.claim.get(key, [])):
            reading, should_hold = found.readings.get(str(text)), key != found.failing
            if reading is None or reading.holds is not should_hold:
                continue
            node = wording.condition(text)
            clause = wording.conditions.said(node, holds=should_hold)
            values += filter(None, map(wording.side, reading.remarks))
            if should_hold:
                true.append(clause)
                continue
            reasons = "; ".join(_reasons(reading, wording))
            if node.text in ("hurwitz", "schur") and len(node.children) == 1:
                reasons = reasons.replace("root", "eigenvalue")
            elif node.text in Conditions.ON_SYSTEMS and "A" not in found.values:
                reasons = re.sub(r"^\$A\$", "its matrix", reasons)
            false.append(f"{clause}: {reasons}" if reasons else clause)
    denial = "; and ".join(false) or "the conclusion fails"
    sentence = capital(f"{series(true)}, but {denial}." if true else f"{denial}.")
    sentence = f"{sentence} {_notation(result, denial, wording)}".strip()
    return f"{sentence} Here {series(list(dict.fromkeys(values)))}." if values else sentence


def _counterexample(result: Result, found: Counterexample, wording: Wording) -> Iterator[Line]:
    printer = NamingPrinter(wording.names)
    values = [
        f"${name_latex(name, wording.names)} = {show(value, printer)}$"
        for name, value in found.values.items()
    ]
    if values:
        yield "Counterexample", ", ".join(filter(None, (*values, printer.definitions("$")))) + "."
    yield "Why", _why(result, found, wording)


def _grid(entries: Sequence[str], width: int, marked: frozenset[int]) -> str:
    cells = [rf"\differs{{{x}}}" if k in marked else x for k, x in enumerate(entries)]
    return LatexPrinter().grid([cells[k : k + width] for k in range(0, len(cells), width)])


def _marked(matrix: Matrix, places: frozenset[int], printer: NamingPrinter) -> str:
    value = shown(matrix)
    if len(matrix.entries) == 1 or not places or r"\begin" not in show(value, printer):
        return show(value, printer)
    if isinstance(value, Table):
        entries = [entry for row in value.rows for entry in row]
    else:
        entries = list(matrix.exprs if matrix.is_written else matrix.entries)
    return _grid([show(entry, printer) for entry in entries], matrix.ncols, places)


def _as_printed(found: Difference, wording: Wording, printer: NamingPrinter) -> str:
    """With its own digits, where it is written out entry by entry."""
    tree = wording.tree(wording.claim.get("printed", wording.claim.get("claimed")))
    entries = [entry for row in rows_of(tree) or () for entry in row]
    if len(found.printed.entries) == 1:
        return wording.math.latex(tree)
    if len(entries) != len(found.printed.entries) or max(found.printed.shape) > MOST_ROWS:
        return _marked(found.printed, found.places, printer)
    return _grid([wording.math.latex(x) for x in entries], found.printed.ncols, found.places)


def _entry_by_entry(found: Difference, printer: NamingPrinter) -> str:
    """For a matrix that is too large to show."""
    width, places = found.printed.ncols, sorted(found.places)
    sentences = [
        f"Entry $({k // width + 1}, {k % width + 1})$ is ${show(found.right.exprs[k], printer)}$, "
        f"and is printed as ${show(found.printed.exprs[k], printer)}$."
        for k in places[:MOST_ROWS]
    ]
    more = [f"In all, {len(places)} entries differ."] if places[MOST_ROWS:] else []
    return " ".join(sentences + more)


def _difference(result: Result, found: Difference, wording: Wording) -> Iterator[Line]:
    printer = NamingPrinter(wording.names, result.summary[0].style)
    was = _as_printed(found, wording, printer)
    right = _marked(found.right, found.places if found.is_ordered else frozenset(), printer)
    parts = [rf"\text{{printed: }} {{{was}}}", rf"\text{{right: }} {{{right}}}"]
    if max(found.printed.shape) > MOST_ROWS and found.places and found.is_ordered:
        yield "Values", _entry_by_entry(found, printer)
    elif len(was + right) <= _SIDE_BY_SIDE:
        yield "Values", rf"\leavevmode\rlap{{$\fitted{{{parts[0]} \qquad {parts[1]}}}$}}"
    else:
        yield "Printed", displayed([was], "document")
        yield "Right", displayed([right], "document")
    where = printer.definitions("$")
    # Where entries are marked, a point that parts them adds nothing.
    remarks = [s for s in _new(found.remarks) if not (found.places and _is_at_a_point(s, was))]
    if text := " ".join(filter(None, (where and f"{capital(where)}.", wording.steps(remarks)))):
        yield "Remark", text


def _is_at_a_point(step: Step, printed: str) -> bool:
    return r"\differs" in printed and step.sentence.template.startswith("At {p}")


def _correction(result: Result, before: Wording, library: Library) -> str:
    wording = Wording(result._claim, library)
    changed = {
        key
        for key in {*result._claim, *before.claim}
        if result._claim.get(key) != before.claim.get(key)
    }
    formal = wording.statement()
    if formal == before.statement():
        formal = ""
    elif "then" in result._claim and not changed & {"given", "variables"}:
        same = "Under the same hypotheses, " if result._claim.get("given") else ""
        formal = capital(f"{same}{wording.conclusion()}.")
    elif "variables" not in changed:
        formal = re.sub(r"^Let .*?\$\. ", "", formal)
    sentences = [
        prose(result.statement),
        formal + wording.where(without=before.definitions()),
        rf"\emph{{This is {standing(result)}.}}",
        caveats(result, wording),
    ]
    return " ".join(filter(None, sentences))


def lines(result: Result, library: Library) -> list[Line]:
    """Everything but the file's systems, which the document describes once."""
    said = [("Claim", prose(result.statement))] if result.statement else []
    if result.error:
        return [*said, ("Error", latex_text(result.error) + ".")]
    wording, found = Wording(result._claim, library), result._refutation
    if isinstance(found, Difference) and "value" in result._claim:
        value = wording.conditions.value(wording.tree(result._claim["value"]))
        said.append(("Computed as", f"{capital(value)}.{wording.where()}"))
    else:
        said.append(("As checked", wording.statement() + wording.where()))
    if isinstance(found, Counterexample):
        said += [*_counterexample(result, found, wording), ("Remark", caveats(result, wording))]
    elif isinstance(found, Difference):
        said += _difference(result, found, wording)
    else:
        text, is_refuted = wording.steps(_new(result.summary)), result.outcome == Outcome.REFUTED
        if is_refuted and ": " not in text and "At " not in text:  # It has no reason of its own.
            text += " " + wording.steps(result.steps)
        elif is_refuted:
            text += " " + _notation(result, text, wording)
        said.append(("Why" if is_refuted else "Result", text))
    if result.corrected:
        said.append(("Correction", _correction(result.corrected, wording, library)))
    return said
