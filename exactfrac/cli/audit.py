"""``exactfrac audit``."""

from functools import partial
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from exactfrac.auditing import papers
from exactfrac.auditing.outcomes import Report
from exactfrac.cli.jobs import Jobs, workers
from exactfrac.cli.output import (
    PLAIN,
    Certificates,
    ExitCode,
    Output,
    Timeout,
    Working,
    complain,
    gravest,
    write_certificates,
)
from exactfrac.errors import InputError
from exactfrac.report import audits
from exactfrac.report.pdf import write_pdf
from exactfrac.report.terminal import with_progress


def audit(
    *paths: Annotated[Path, Parameter(help="Claims files, or folders of them.")],
    working: Working = False,
    certificates: Certificates = None,
    timeout: Timeout = None,
    jobs: Jobs = 1,
    pdf: Annotated[
        Path | None, Parameter(help="Write the report as a PDF; needs pdflatex.")
    ] = None,
    output: Output = PLAIN,
) -> int:
    """Recompute each claim that a paper makes.

    Example: `exactfrac audit proofs --latex audit.tex`
    """
    if not paths:
        raise InputError("give a claims file or a folder of them")
    report, codes = Report([]), []
    with workers(jobs) as executor:
        for path in [file for given in paths for file in papers.claims_files(given)]:
            try:
                report.papers.append(papers.audit_paper(path, timeout, executor, with_progress))
            except InputError as error:
                complain(error)
                codes.append(ExitCode.BAD_INPUT)
    if report.papers:
        output.emit(
            lambda: audits.as_json(report),
            lambda: audits.as_latex(report, output.latex or Path()),
            lambda terminal: audits.show(report, terminal, working),
        )
    claims = [(paper, result) for paper in report.papers for result in paper.results]
    if certificates is not None:
        named = (
            (f"{Path(p.path).stem} {r.ref}", v)
            for p, r in claims
            for each in (r, r.corrected)
            if each
            for v in each.verdicts
        )
        write_certificates(certificates, named)
    if pdf is not None and report.papers:
        write_pdf(pdf, partial(audits.as_latex, report))
    for paper, result in claims:
        if result.error:
            complain(f"{paper.path}: {result.ref}: {result.error}")
            codes.append(ExitCode.BAD_INPUT)
    return gravest([*codes, ExitCode.ANSWERED if report.as_expected else ExitCode.REFUTED])
