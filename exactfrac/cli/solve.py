"""``exactfrac solve``."""

from pathlib import Path
from typing import Annotated

import sympy as sp
from cyclopts import Parameter

from exactfrac import limits
from exactfrac.cli.keys import NO_KEYS, Keys
from exactfrac.cli.output import PLAIN, ExitCode, Output, Timeout
from exactfrac.deadline import within
from exactfrac.errors import InputError
from exactfrac.notation.reading import whole_number
from exactfrac.report.files import write_whole
from exactfrac.report.trajectories import Samples


def solve(
    file: Annotated[Path | None, Parameter(help="A system file.")] = None,
    /,
    *,
    keys: Keys = NO_KEYS,
    steps: Annotated[int | None, Parameter(help="The last step to show; 10 by default.")] = None,
    digits: Annotated[int, Parameter(help="Digits of numbers that are not exact.")] = 15,
    csv: Annotated[Path | None, Parameter(help="Write the table to this CSV file.")] = None,
    timeout: Timeout = None,
    output: Output = PLAIN,
) -> int:
    """Compute a trajectory.

    Example: `exactfrac solve --kind grunwald --order 0.5 -A 0.1 --x0 1 --steps 5`
    """
    system = keys.system(file)
    spec = system._spec
    if spec.x0 is None:
        raise InputError("the initial state is missing; give --x0, or x0 in the file")
    solution = system.solve(spec.x0, spec.u, memory=spec.memory)
    if steps is None:
        sampled = spec.u is not None and spec.u.sampled
        steps = len(spec.u.rows) - ("D" in spec.matrices) if spec.u and sampled else 10
    times = [sp.Integer(k) for k in range(whole_number(steps, "--steps", limits.HORIZON) + 1)]

    def rows() -> list[list[object]]:
        return [
            [t, *solution(t, digits), *(solution.output(t, digits) if system.noutputs else ())]
            for t in times
        ]

    samples = Samples(system, solution, within(timeout, rows), digits)
    output.emit(
        samples.as_json,
        samples.as_latex,
        lambda terminal: terminal.table(samples.header, samples.as_text()),
    )
    if csv is not None:
        write_whole(csv, samples.as_csv())
    return ExitCode.ANSWERED
