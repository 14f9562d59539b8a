"""An audit in the terminal: a line for each finding, and a count of the rest."""

from exactfrac.auditing.outcomes import Outcome, Paper, Report, Result
from exactfrac.auditing.records import Counterexample, Difference
from exactfrac.auditing.shown_values import shown
from exactfrac.notation.display import show as printed
from exactfrac.notation.printers import TextPrinter
from exactfrac.report.audit_findings import Group, counts, grouped, label, own_group, tally
from exactfrac.report.terminal import Terminal
from exactfrac.report.typesetting import MOST_ROWS

_COLUMNS = {
    Group.FALSE: "false",
    Group.WRONG: "wrong value",
    Group.SLIP: "slip",
    Group.UNREAD: "error",
    Group.UNDECIDED: "undecided",
    Group.CONFIRMED: "confirmed",
    Group.SOME_SIZES: "some sizes",
    Group.SAMPLED: "only sampled",
}
_LONGEST = 110
"""Characters in a finding's ground. A longer one is left to the working, and never cut."""


def _difference(found: Difference, printer: TextPrinter) -> str:
    count, width = len(found.right.entries), found.printed.ncols
    if found.is_ordered and len(found.places) == 1 < count:
        (k,) = found.places
        was, right = (printed(m.exprs[k], printer) for m in (found.printed, found.right))
        return f"entry ({k // width + 1}, {k % width + 1}) is {right}, not {was}"
    if max(found.printed.shape + found.right.shape) > MOST_ROWS:
        return "see --working"
    was, right = (printed(shown(m), printer) for m in (found.printed, found.right))
    return f"it is {right}, not {was}"


def _ground(result: Result) -> str:
    found, printer = result._refutation, TextPrinter(result.summary[-1].style)
    text = result.summary[0 if "then" in result._claim else -1].text(" ")
    if isinstance(found, Difference):
        text = _difference(found, printer)
    elif isinstance(found, Counterexample):
        values = (f"{printer.symbol(k)} = {printed(x, printer)}" for k, x in found.values.items())
        failing = (text for text, reading in found.readings.items() if reading.holds is False)
        text = f"false at {', '.join(values)}" if found.values else f"'{next(failing, '')}' fails"
    elif result.outcome == Outcome.REFUTED:
        text = result.computed.reason if result.verdicts[:1] == (result.computed,) else text
    text = text[0].lower() + text[1:].removesuffix(".")
    return "see --working" if len(text) > _LONGEST or printer.definitions() else text


def _correction(result: Result) -> str:
    if result.outcome in (Outcome.CONFIRMED, Outcome.TESTED):
        return f"the correction is {result.scope or 'confirmed'}"
    return f"the correction is {label(result)}"


def _remark(result: Result) -> str:
    group = own_group(result)
    remarks = [] if result.in_paper else ["not claimed by the paper"]
    if result.outcome != result.expected and not result.error:
        remarks.append(f"expected {result.expected}")
    parts = []
    if group == Group.SLIP:
        parts.append("a slip of the last digit")
    if group in (Group.FALSE, Group.WRONG, Group.SLIP, Group.UNDECIDED):
        parts.append(_ground(result))
    if group == Group.SOME_SIZES:
        parts.append(result.scope)
    if result.corrected:
        parts.append(_correction(result.corrected))
    text = "".join(f" ({remark})" for remark in remarks) + "".join(f"; {part}" for part in parts)
    if group == Group.SAMPLED:
        return f"{text}. The statement is not proved, and may still be false."
    return text


def _grounds(result: Result, terminal: Terminal) -> None:
    if result.statement:
        terminal.line(f"    {result.statement}", "italic")
    terminal.steps(result.summary, indent=4)
    terminal.steps(result.steps, indent=6)


def _is_finding(result: Result) -> bool:
    return not result.as_expected or own_group(result) not in (Group.CONFIRMED, Group.SOME_SIZES)


def _rest(results: list[Result]) -> str:
    own = [result.outcome for result in results if result.in_paper]
    parts = {
        "confirmed": own.count(Outcome.CONFIRMED),
        "right to the digits printed": own.count(Outcome.ROUNDED),
        "proved for some sizes only": own.count(Outcome.TESTED),
        "not claimed by the paper": len(results) - len(own),
    }
    return ", ".join(f"{count} {words}" for words, count in parts.items() if count)


def _paper(paper: Paper, terminal: Terminal, working: bool) -> None:
    terminal.line(paper.title, "bold underline")
    ordered = [result for results in grouped(paper.results).values() for result in results]
    listed = [result for result in ordered if working or _is_finding(result)]
    for result in listed:
        status = "only sampled" if result.only_sampled else label(result)
        terminal.status(f"  {result.ref}", status, _remark(result))
        if working:
            _grounds(result, terminal)
            if result.corrected:
                terminal.status("    corrected", label(result.corrected))
                _grounds(result.corrected, terminal)
    if len(listed) < len(ordered):
        rest = _rest([result for result in ordered if not _is_finding(result)])
        terminal.line(f"  {'The rest' if listed else 'No findings'}: {rest}.")
    terminal.line()


def show(report: Report, terminal: Terminal, working: bool) -> None:
    if len(report.papers) > 1:
        groups, rows = counts(report)
        terminal.table(
            [*(_COLUMNS[group] for group in groups), "paper"],
            [[*map(str, row), paper.title] for row, paper in zip(rows, report.papers, strict=True)],
        )
        terminal.line()
    for paper in report.papers:
        _paper(paper, terminal, working)
    terminal.line(tally(report.results), "bold")
