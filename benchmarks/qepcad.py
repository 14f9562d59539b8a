"""Running QEPCAD B on textbook inequalities, and reading its answer back."""

import re
import shutil
import subprocess
from collections.abc import Sequence

import sympy as sp
from sympy.parsing.sympy_parser import (
    convert_xor,
    implicit_multiplication,
    parse_expr,
    standard_transformations,
)

from benchmarks.harness import Timing, timed

INSTALLED = shutil.which("qepcad") is not None
_ANSWER = re.compile(r"An equivalent quantifier-free formula:(.*?)=====", re.DOTALL)
_RELATION = re.compile(r"([\w^ +-]+) (<=|>=|/=|<|>|=) 0")
_RULES = (*standard_transformations, implicit_multiplication, convert_xor)


def _conjunction(relations: Sequence[sp.Rel]) -> str:
    """Denominators are dropped, so they must be positive."""
    tops = (sp.expand(sp.together(r.gts - r.lts).as_numer_denom()[0]) for r in relations)
    parts = (
        f"{top} {'>=' if '=' in r.rel_op else '>'} 0"
        for top, r in zip(tops, relations, strict=True)
    )
    return "[" + " /\\ ".join(parts).replace("**", "^").replace("*", " ") + "]"


def script(
    relations: Sequence[sp.Basic],
    free: Sequence[sp.Symbol],
    assumed: Sequence[sp.Rel] = (),
    k: sp.Symbol | None = None,
) -> str:
    """Simplify a conjunction, or with `k` require it for every k in [0, 1]."""
    formula = _conjunction([r for r in relations if r != sp.true])
    if k is not None:
        formula = f"(A {k})[[{k} >= 0 /\\ {k} <= 1] ==> {formula}]"
    names = ",".join(map(str, [*free, k] if k else free))
    commands = f"assume {_conjunction(assumed)}\n" if assumed else ""
    return f"[]\n({names})\n{len(free)}\n{formula}.\n{commands}finish\n"


def _run(text: str, cells: int, limit: float) -> str | None:
    command = ["qepcad", f"+N{cells}", "-noecho"]
    run = subprocess.run(command, input=text, capture_output=True, text=True, timeout=limit)
    found = _ANSWER.search(run.stdout)
    return found and " ".join(found[1].split())


def solve(text: str, limit: float) -> Timing:
    """The whole process, with the least heap that serves. The value is None if it gives up."""
    try:
        for cells in (10**6, 10**7, 10**8):
            if (run := timed(lambda cells=cells: _run(text, cells, limit))).value is not None:
                return run
    except subprocess.TimeoutExpired:
        return Timing(limit, None)
    return run


def condition(answer: str, symbols: Sequence[sp.Symbol]) -> sp.Basic:
    names: dict[str, object] = {s.name: s for s in symbols} | {"TRUE": sp.true, "FALSE": sp.false}

    def named(match: re.Match[str]) -> str:
        operator = {"=": "==", "/=": "!="}.get(match[2], match[2])
        left = parse_expr(match[1].strip(), dict(names), _RULES)
        names[name := f"relation{len(names)}"] = sp.Rel(left, 0, operator, evaluate=False)
        return name

    text = _RELATION.sub(named, answer).replace("/\\", "&").replace("\\/", "|")
    return parse_expr(text.replace("[", "(").replace("]", ")"), names)
