import numpy as np
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import floats, metzler_with_abscissa, random_matrix, with_eigenvalues

R = sp.Rational
TINY = R(1, 10**40)
NECESSARY = {"diagonal", "adjugate", "memoryless"}


def kinds(M):
    return [ef.Continuous(M), ef.Discrete(M + sp.eye(M.rows)), ef.Grunwald(M, order="0.9")]


@pytest.mark.parametrize("abscissa", [R(-1, 10), -TINY, 0, TINY, R(1, 10)], ids=str)
@pytest.mark.parametrize("density", [0.25, 1], ids=["reducible", "irreducible"])
def test_every_method_finds_the_planted_abscissa(abscissa, density, rng):
    for n in (1, 2, 3, 5):
        for system in kinds(metzler_with_abscissa(rng, n, abscissa, density)):
            assert system.positivity()
            for method in (None, *system.methods):
                verdict = system.stability(method=method)
                if method in NECESSARY and verdict.status == "undecided":
                    continue
                assert bool(verdict) == (abscissa < 0), (system, method)
                assert verdict.steps
                assert verdict.evidence == "certificate"
                assert ef.recheck(verdict.certificate)


@pytest.mark.parametrize("abscissa", [R(-1, 100), -TINY, 0, TINY, R(1, 100)], ids=str)
def test_large_matrices_fall_back_when_the_float_guess_fails(abscissa, rng):
    M = sp.diag(metzler_with_abscissa(rng, 12, R(-1, 5)), metzler_with_abscissa(rng, 20, abscissa))
    M[0, 20] = 1
    verdict = ef.Continuous(M).stability()
    assert bool(verdict) == (abscissa < 0)
    assert ef.recheck(verdict.certificate)


def test_metzler_tests_refuse_a_matrix_off_the_cone():
    # The leading minors of −A are positive, and yet A is unstable.
    system = ef.Continuous("[-1 -3 0; 0 -1 -3; -3 0 -1]")
    assert system.stability().status == "fails"
    for method in ("vector", "minors", "coefficients", "pivots", "diagonal", "adjugate"):
        assert system.stability(method=method).status == "undecided"


def test_with_parameters_a_metzler_test_answers_only_on_the_cone():
    verdict = ef.Continuous("[-1 a 0; 0 -1 a; a 0 -1]").stability(method="minors")
    assert verdict.status == "undecided"
    assert verdict.at(a="1/2")
    with pytest.raises(ef.UndecidedError):
        verdict.at(a=-3)


@pytest.mark.parametrize("method", ["vector", "minors", "coefficients", "pivots", "eigenvalues"])
def test_methods_give_one_condition(method):
    verdict = ef.Continuous("[-1 a 0; 0 -1 a; a 0 -1]", assume="a >= 0").stability(method=method)
    assert verdict.condition == (sp.Symbol("a", real=True) < 1)


def test_necessary_tests_refute_and_never_prove():
    for method in ("diagonal", "adjugate"):
        assert ef.Discrete("[0.3 1; 2 1.3]").stability(method=method).status in (
            "fails",
            "undecided",
        )
        assert ef.Discrete("[0.1 0.1; 0.1 0.1]").stability(method=method).status == "undecided"
    assert ef.Discrete("[0.3 1; 2 1.3]").stability(method="diagonal").status == "fails"
    assert ef.Discrete("[0.3 0; 0 1.3]").stability(method="adjugate").status == "fails"


def test_general_matrices_agree_with_floating_eigenvalues(rng):
    for _ in range(60):
        A = random_matrix(rng, rng.randint(1, 5), -1, 0.5)
        values = np.linalg.eigvals(floats(A))
        for system, margin in (
            (ef.Continuous(A), max(values.real)),
            (ef.Discrete(A), max(abs(values)) - 1),
        ):
            for method in (None, "eigenvalues"):
                verdict = system.stability(method=method)
                assert abs(margin) < 1e-6 or bool(verdict) == (margin < 0)
                assert ef.recheck(verdict.certificate)


@pytest.mark.parametrize("shift", [-TINY, 0, TINY], ids=str)
def test_planted_complex_pairs_at_the_boundary(shift, rng):
    A = with_eigenvalues(rng, [(shift, 2), (shift, 2), -1])
    Z = with_eigenvalues(rng, [(R(3, 5) + shift, R(4, 5)), R(-1, 2)])
    for system in (ef.Continuous(A), ef.Discrete(Z)):
        for verdict in (
            system.stability(),
            system.stability(method="eigenvalues"),
            system.convergence(),
        ):
            assert bool(verdict) == (shift < 0)
            assert ef.recheck(verdict.certificate)


def test_irrational_entries_are_decided_exactly():
    assert not ef.Continuous("[-sqrt(2) 1; 2 -sqrt(2)]").stability()
    assert ef.Continuous("[-sqrt(2) 1; 1.99999999999999999999 -sqrt(2)]").stability()
    assert not ef.Discrete("[cos(pi/7) -sin(pi/7); sin(pi/7) cos(pi/7)]").stability()
    assert ef.Discrete("[0 -1; pi/4 0]").stability()
