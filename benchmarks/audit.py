"""The audit of the five papers, as a whole process."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, within

PROOFS = Path(__file__).parent.parent / "proofs"


def rows(quick: bool) -> Iterator[Row]:
    path = PROOFS / "nonlinear.toml" if quick else PROOFS
    command = [sys.executable, "-m", "exactfrac", "audit", str(path)]
    yield within(
        f"`exactfrac audit {path.name}`, whole process",
        lambda: subprocess.run(command, capture_output=True).returncode,
        lambda code: code == 0,
        30,
    )
