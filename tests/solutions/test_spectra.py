import itertools
import json
from pathlib import Path

import mpmath
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import compile_latex, with_eigenvalues

R = sp.Rational


def same_roots(found, expected, digits):
    expected = list(expected)
    with mpmath.workdps(digits + 10):
        for z in found:
            nearest = min(expected, key=lambda w: abs(w - z))
            assert abs(nearest - z) <= abs(z) * mpmath.mpf(10) ** -digits
            expected.remove(nearest)
    return not expected


@pytest.mark.parametrize("order", ["1/2", "1", [0.5, 0.5, 0.7, 0.7, 0.7, 1]], ids=str)
@pytest.mark.parametrize("memory", [0, 1, 6])
def test_repeated_complex_and_zero_eigenvalues(order, memory, rng):
    system = ef.Grunwald(
        with_eigenvalues(rng, [R(-1, 2), R(-1, 2), (R(-1, 5), R(1, 3)), 0, 0]), order=order
    )
    roots = system.spectrum(memory, digits=30)
    assert len(roots) == 6 * (memory + 1)
    assert all(float(abs(a)) >= float(abs(b)) - 1e-14 for a, b in itertools.pairwise(roots))
    assert same_roots(roots, system.truncated(memory).spectrum(digits=35), 30)
    if memory < 6:
        assert same_roots(roots, system.spectrum(memory, digits=35, method="mpmath"), 30)


def test_a_repeated_root_of_one_delay_polynomial():
    # z² − (λ + α)z − 1/8 has the double root i/√8 when λ + α = i/√2.
    roots = ef.Grunwald("[-1/2 1; -1/2 -1/2]", order="1/2").spectrum(1)
    with mpmath.workdps(40):
        assert same_roots(roots, [side * 1j / mpmath.sqrt(8) for side in (1, 1, -1, -1)], 30)


def test_a_long_memory_satisfies_vietas_formulas():
    roots = ef.Grunwald("[-0.4 0.2; -0.3 -0.5]", order=0.6).spectrum(150, digits=40)
    with mpmath.workdps(60):
        assert abs(mpmath.fsum(roots) - mpmath.mpf("0.3")) < 1e-37
        assert abs(mpmath.fprod(roots) / mpmath.binomial(mpmath.mpf("0.6"), 151) ** 2 - 1) < 1e-37


def test_eigenvalues_and_polynomial_roots():
    assert ef.Continuous("[0 1; -1 0]").spectrum() == [1j, -1j]
    assert ef.Polynomial("(z - 2)^2 z").spectrum() == [2, 2, 0]
    with mpmath.workdps(40):
        assert same_roots(
            ef.Caputo("[0 pi; pi 0]", order="alpha").spectrum(), [mpmath.pi, -mpmath.pi], 30
        )
    with pytest.raises(ef.InputError, match="give values for a"):
        ef.Discrete("a").spectrum()


def test_the_command(run, tmp_path):
    result = run(
        "spectrum",
        "--kind",
        "grunwald",
        "--order",
        "0.5",
        "-A",
        "0.1",
        "--memory",
        "30",
        "--json",
        "--plot",
        "r.svg",
        "--latex",
        "r.tex",
    )
    rows = json.loads(result.out)["results"]
    assert len(rows) == 31
    assert rows[0]["modulus"].startswith("0.999")
    assert "stability boundary" in Path("r.svg").read_text()
    assert compile_latex(Path("r.tex").read_text(), tmp_path) == []
