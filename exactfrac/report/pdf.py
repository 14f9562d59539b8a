"""A PDF from a LaTeX document, by the pdflatex that is installed."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from exactfrac.errors import InputError
from exactfrac.report.files import write_whole


def write_pdf(path: Path, document: Callable[[Path], str]) -> None:
    """`document` is told where its .tex file will be, so that it can put pictures beside it."""
    if (program := shutil.which("pdflatex")) is None:
        raise InputError("a PDF needs pdflatex; install TeX, or use --latex and compile elsewhere")
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "report.tex"
        write_whole(source, document(source))
        command = [
            program,
            "-no-shell-escape",
            "-interaction=nonstopmode",
            "-halt-on-error",
            source.name,
        ]
        for _ in range(2):  # The second run aligns the columns of long tables.
            run = subprocess.run(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
            )
            if run.returncode:
                cause = next(
                    (line for line in run.stdout.splitlines() if line.startswith("!")),
                    "it gave no cause",
                )
                raise InputError(f"pdflatex failed: {cause}")
        write_whole(path, source.with_suffix(".pdf").read_bytes())
