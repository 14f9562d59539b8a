"""Generators and independent reference computations that the tests share."""

import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

ROOT = Path(__file__).parent.parent


def fraction(rng, low, high, denominator=10):
    return Fraction(rng.randint(round(low * denominator), round(high * denominator)), denominator)


def random_matrix(rng, n, low=-1, high=1, denominator=10):
    return sp.Matrix(n, n, lambda i, j: sp.Rational(fraction(rng, low, high, denominator)))


def metzler_with_abscissa(rng, n, abscissa, density=0.7):
    """A Metzler matrix with Mv = abscissa·v for a positive v, so μ(M) is exactly the abscissa."""
    v = [sp.Rational(rng.randint(2, 4)) for _ in range(n)]
    M = sp.zeros(n)
    for i in range(n):
        for j in range(n):
            if i != j and rng.random() < density:
                M[i, j] = sp.Rational(rng.randint(1, 4), 40 * n)
        M[i, i] = abscissa - sum(M[i, j] * v[j] for j in range(n)) / v[i]
    return M


def with_eigenvalues(rng, values):
    """A full matrix with these eigenvalues; a pair (x, y) stands for x ± iy."""
    blocks = [
        sp.Matrix([[v[0], v[1]], [-v[1], v[0]]]) if isinstance(v, tuple) else sp.Matrix([v])
        for v in values
    ]
    D = sp.diag(*blocks)
    P = unimodular(rng, D.rows)
    return P * D * P.inv()


def unimodular(rng, n):
    lower = sp.Matrix(n, n, lambda i, j: 1 if i == j else rng.randint(-1, 1) * bool(i > j))
    upper = sp.Matrix(n, n, lambda i, j: 1 if i == j else rng.randint(-1, 1) * bool(i < j))
    return lower * upper


def floats(matrix):
    return np.array(sp.Matrix(matrix).tolist(), dtype=float)


def simulate_grunwald(A, orders, steps, memory=None):
    """Φ₀, …, Φ_steps in doubles, straight from the definition of the difference."""
    A = floats(A)
    n = len(A)
    alpha = np.broadcast_to(np.array(orders, dtype=float), n)
    binomials = np.ones((steps + 2, n))
    for j in range(1, steps + 2):
        binomials[j] = binomials[j - 1] * (j - 1 - alpha) / j
    if memory is not None:
        binomials[memory + 2 :] = 0
    phi = np.zeros((steps + 1, n, n))
    phi[0] = np.eye(n)
    with np.errstate(all="ignore"):
        for k in range(steps):
            phi[k + 1] = A @ phi[k] - np.einsum("ji,jic->ic", binomials[1 : k + 2], phi[k::-1])
    return phi


def compile_latex(source, folder):
    """Compile a document, and return the widths in points by which lines overflow."""
    if shutil.which("pdflatex") is None:
        if os.environ.get("CI"):
            pytest.fail("pdflatex is missing")
        pytest.skip("pdflatex is not installed")
    (folder / "document.tex").write_text(source)
    run = subprocess.run(
        [
            "pdflatex",
            "-interaction=nonstopmode",
            "-halt-on-error",
            "-no-shell-escape",
            "document.tex",
        ],
        cwd=folder,
        capture_output=True,
        text=True,
        errors="replace",
    )
    assert run.returncode == 0, run.stdout[-1500:]
    return [float(width) for width in re.findall(r"Overfull \\hbox \(([\d.]+)pt", run.stdout)]


def article(*fragments):
    body = "\n\n".join(fragments)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    return f"{preamble}\n{body}\n\\end{{document}}"
