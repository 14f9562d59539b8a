"""``exactfrac recheck``."""

import json as json_module
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from exactfrac.cli.output import ExitCode, complain, gravest
from exactfrac.errors import InputError, located
from exactfrac.loading.documents import read_document
from exactfrac.report.terminal import Terminal
from exactfrac.results.certificates import objection


def recheck(
    *files: Annotated[Path, Parameter(help="Certificates, or folders of them.")],
    json: Annotated[bool, Parameter(help="Print the result as JSON and nothing else.")] = False,
) -> int:
    """Check certificates with the stand-alone checker.

    Example: `exactfrac recheck certificates/tanks.stability.json`
    """
    if not files:
        raise InputError("give a certificate file")
    results, codes, terminal = [], [], Terminal()
    for path in (p for given in files for p in (sorted(given.glob("*.json")) or [given])):
        try:
            with located(str(path)):
                certificate = read_document(path)
                reason = objection(certificate)
        except InputError as error:
            complain(error)
            codes.append(ExitCode.BAD_INPUT)
            continue
        results.append({"file": str(path), "valid": reason is None, "reason": reason})
        codes.append(ExitCode.ANSWERED if reason is None else ExitCode.REFUTED)
        if not json:
            remark = reason or f"{certificate['property']} {certificate['status']}"
            terminal.status(str(path), "invalid" if reason else "valid", f" ({remark})")
    if json:
        print(json_module.dumps({"results": results}, indent=2))
    return gravest(codes)
