import pickle

import mpmath
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import random_matrix, with_eigenvalues

t = sp.Symbol("t", real=True)


def assert_matches_the_matrix_exponential(A, time=2):
    system = ef.Continuous(A)
    solution = system.solve([1] + [0] * (system.nstates - 1))
    with mpmath.workdps(80):
        expected = mpmath.expm(mpmath.matrix(system.A.evalf(80).tolist()) * time)[:, 0]
        assert mpmath.norm(
            mpmath.matrix(solution(time, digits=50)) - expected
        ) < 1e-50 * mpmath.norm(expected)
        if solution.formula is not None:
            assert not solution.formula.has(sp.I)
            assert (
                mpmath.norm(
                    mpmath.matrix(solution.formula.subs(t, time).evalf(40).tolist()) - expected
                )
                < 1e-35
            )
    assert solution(0) == [1] + [0] * (system.nstates - 1)
    return solution


def test_a_matrix_on_which_the_jordan_form_hangs():
    assert assert_matches_the_matrix_exponential("[-3 1 2; 1 -1 0; 1 0 -2]").formula is not None


def test_random_repeated_and_complex_eigenvalues(rng):
    for A in (
        random_matrix(rng, 5),
        with_eigenvalues(rng, [(-1, 2), (-1, 2), 0]),
        "[0 1 0 0; -1 0 1 0; 0 0 0 1; 0 0 -1 0]",
    ):
        solution = assert_matches_the_matrix_exponential(A)
        assert pickle.loads(pickle.dumps(solution.formula)) == solution.formula


def test_irrational_entries_without_a_formula_still_have_values():
    assert assert_matches_the_matrix_exponential("[0 1 0; 0 0 1; -pi -1 -sqrt(2)]").formula is None


def test_resonance():
    system = ef.Continuous("[0 1; -1 0]", "[0; 1]")
    x = system.solve([0, 0], "sin t").formula
    assert x == sp.Matrix([sp.sin(t) / 2 - t * sp.cos(t) / 2, t * sp.sin(t) / 2])
    assert system.is_solution(x, [0, 0], "sin t")
    assert not system.is_solution(x, [1, 0], "sin t")
    assert not system.is_solution(2 * x, [0, 0], "sin t")


def test_exact_zeros_and_long_horizons():
    assert ef.Continuous(0, 1).solve(1, -1)(1) == [0]
    with mpmath.workdps(40):
        assert abs(ef.Continuous(-1).solve(1)(10**9)[0] / mpmath.exp(-(10**9)) - 1) < 1e-30


def test_a_descriptor_system_differentiates_its_input():
    solution = ef.Continuous("eye(2)", "[0; -1]", E="[0 1; 0 0]").solve([0, 0], "sin t")
    assert list(solution.formula) == [sp.cos(t), sp.sin(t)]
    assert list(solution.jump) == [1, 0]
    assert solution.consistent_starts.subs(
        dict(zip(sp.symbols("x1 x2", real=True), [1, 0], strict=True))
    )


def test_assumptions_shape_the_formula():
    circuit = ef.Continuous("[0 1/C; -1/L 0]", assume="L, C > 0").solve([1, 0])
    assert circuit.formula[0].func is sp.cos
    with pytest.raises(ef.InputError, match="subs"):
        ef.Continuous("a", 1, assume="a = 0").solve(0, 1)


def test_a_repeated_irrational_rate():
    system = ef.Continuous("-sqrt(2)", 1)
    assert system.solve(0, "t*exp(-sqrt(2)*t)").formula[0] == t**2 * sp.exp(-sp.sqrt(2) * t) / 2


def test_a_formula_with_algebraic_roots_passes_substitution():
    system = ef.Continuous("[-3 1 2; 1 -1 0; 1 0 -2]")
    assert system.is_solution(system.solve([1, 0, 0]).formula, [1, 0, 0])
