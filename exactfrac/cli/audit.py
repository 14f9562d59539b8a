"""``exactfrac audit``."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from exactfrac.auditing import papers
from exactfrac.auditing.outcomes import Report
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


def audit(
    *paths: Annotated[Path, Parameter(help="Claims files, or folders of them.")],
    working: Working = False,
    certificates: Certificates = None,
    timeout: Timeout = None,
    output: Output = PLAIN,
) -> int:
    """Recompute each claim that a paper makes.

    Example: `exactfrac audit proofs --latex audit.tex`
    """
    if not paths:
        raise InputError("give a claims file or a folder of them")
    report, codes = Report([]), []
    for path in (file for given in paths for file in papers.claims_files(given)):
        try:
            report.papers.extend(papers.audit(path, timeout=timeout).papers)
        except InputError as error:
            complain(error)
            codes.append(ExitCode.BAD_INPUT)
    if report.papers:
        output.emit(
            lambda: audits.as_json(report),
            lambda: audits.as_latex(report),
            lambda terminal: audits.show(report, terminal, working),
        )
    claims = [(paper, result) for paper in report.papers for result in paper.results]
    if certificates is not None:
        named = ((f"{Path(p.path).stem} {r.ref}", v) for p, r in claims for v in r.verdicts)
        write_certificates(certificates, named)
    for paper, result in claims:
        if result.error:
            complain(f"{paper.path}: {result.ref}: {result.error}")
            codes.append(ExitCode.BAD_INPUT)
    return gravest([*codes, ExitCode.ANSWERED if report.as_expected else ExitCode.REFUTED])
