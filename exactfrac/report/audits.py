"""An audit's report, in each output format."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from exactfrac.auditing.outcomes import Outcome, Paper, Report, Result
from exactfrac.notation.escaping import latex_text
from exactfrac.report import latex
from exactfrac.report.checks import value_json
from exactfrac.report.terminal import Terminal


def _label(result: Result) -> str:
    return "error" if result.error else result.outcome.value


def _remark(result: Result) -> str:
    return "" if result.as_expected or result.error else f" (expected {result.expected})"


def tally(results: Sequence[Result]) -> str:
    counts = Counter(map(_label, results))
    listed = ", ".join(f"{counts[word]} {word}" for word in (*Outcome, "error") if counts[word])
    surprises = sum(not result.as_expected for result in results)
    return f"{len(results)} claims: {listed}; " + (
        f"{surprises} not as expected." if surprises else "all as expected."
    )


def as_json(report: Report) -> dict[str, Any]:
    results = [
        {
            "file": paper.path,
            "paper": paper.title,
            "ref": result.ref,
            "statement": result.statement,
            "outcome": result.outcome.value,
            "expected": result.expected.value,
            "reason": result.reason,
            "computed": value_json(result.computed),
            "steps": [step.text(" ") for step in result.steps],
            "error": result.error,
        }
        for paper in report.papers
        for result in paper.results
    ]
    return {"results": results, "as_expected": report.as_expected}


def show(report: Report, terminal: Terminal, working: bool) -> None:
    for paper in report.papers:
        terminal.line(paper.title, "bold underline")
        for result in paper.results:
            terminal.status(result.ref, _label(result), _remark(result))
            if working or not result.as_expected or result.outcome != Outcome.CONFIRMED:
                if result.statement:
                    terminal.line(f"  {result.statement}", "italic")
                terminal.steps(result.summary)
            terminal.steps(result.steps if working else (), indent=4)
        terminal.line()
    terminal.line(tally(report.results), "bold")


def _paper_latex(paper: Paper) -> list[str]:
    rows = (
        [latex_text(text) for text in (r.ref, r.statement, _label(r) + _remark(r))]
        for r in paper.results
    )
    columns = "".join(
        rf">{{\raggedright\arraybackslash}}p{{{width}\linewidth}}" for width in (0.24, 0.55, 0.12)
    )
    parts = [
        latex.heading("section", paper.title),
        latex_text(paper.source),
        latex_text(tally(paper.results)),
        latex.table(columns, ["Place", "Claim", "Outcome"], rows),
    ]
    for name, description in paper.systems.items():
        parts += [latex.heading("subsubsection", f"System {name}"), latex.paragraph([description])]
    for result in paper.results:
        parts.append(
            latex.heading("subsubsection", f"{result.ref}: {_label(result)}{_remark(result)}")
        )
        if result.statement:
            parts.append(rf"\emph{{{latex_text(result.statement)}}}")
        parts += [latex.paragraph(result.summary), latex.paragraph(result.steps)]
    return [part for part in parts if part]


def as_latex(report: Report) -> str:
    return latex.document(
        "Audit", [part for paper in report.papers for part in _paper_latex(paper)]
    )
