import math

import mpmath
import numpy as np
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import floats, fraction, metzler_with_abscissa, random_matrix

R = sp.Rational


def tail(order, memory):
    return 1 + sum((-1) ** j * sp.binomial(order, j) for j in range(1, memory + 2))


def test_the_papers_first_example():
    system = ef.Grunwald(0.1, order=0.5)
    assert system.practical_stability(2)
    assert system.max_memory() == 30
    assert not system.stability()
    assert sp.Matrix([[R(3, 5), R(1, 8), R(1, 16)], [1, 0, 0], [0, 1, 0]]) == system.truncated(2).A
    assert "2.4*s^2 + 1.675*s + 0.2125" in " ".join(
        map(str, system.practical_stability(2, method="coefficients").steps)
    )


def test_the_condition_for_a_scalar_system():
    a, alpha = sp.symbols("a alpha", real=True)
    verdict = ef.Grunwald("[a]", order="alpha").positive_and_stable(memory=2)
    assert verdict.condition == (a >= -alpha) & (a < (1 - alpha) * (2 - alpha) * (3 - alpha) / 6)
    assert r"-\alpha \le a < \frac{(1 - \alpha)(2 - \alpha)(3 - \alpha)}{6}" in verdict.latex()
    assert verdict.at(a="-1/2", alpha="1/2")
    assert not verdict.at(a="5/16", alpha="1/2")


@pytest.mark.parametrize("offset", [R(-1, 10**40), 0, R(1, 10**40)], ids=str)
@pytest.mark.parametrize("memory", [0, 1, 3, 150])
def test_every_method_at_the_edge_of_practical_stability(memory, offset, rng):
    order = R(3, 5)
    system = ef.Grunwald(metzler_with_abscissa(rng, 2, tail(order, memory) + offset), order=order)
    for method in (None, *system.methods, "memoryless") if memory < 10 else (None, "minors"):
        verdict = system.practical_stability(memory, method=method)
        if verdict.status != "undecided" or method not in ("diagonal", "adjugate", "memoryless"):
            assert bool(verdict) == (offset < 0), method
            assert ef.recheck(verdict.certificate)
    assert system.max_memory() == (memory if offset < 0 else memory - 1 if memory else None)


@pytest.mark.parametrize("low", [0, -0.6], ids=["positive", "general"])
def test_practical_stability_agrees_with_the_augmented_eigenvalues(low, rng):
    seen = set()
    for _ in range(40):
        n, memory = rng.randint(1, 3), rng.randint(0, 6)
        orders = [fraction(rng, 0.4, 1) for _ in range(rng.choice([1, n]))]
        system = ef.Grunwald(random_matrix(rng, n, low, 0.5) - sp.eye(n) * R(3, 10), order=orders)
        radius = max(abs(np.linalg.eigvals(floats(system.truncated(memory).A))))
        verdict = system.practical_stability(memory)
        assert abs(radius - 1) < 1e-7 or bool(verdict) == (radius < 1)
        assert ef.recheck(verdict.certificate)
        seen.add(bool(verdict))
    assert seen == {True, False}


def test_quick_necessary_tests_on_the_papers_second_example():
    system = ef.Grunwald("[-0.5 1; 2 0.5]", order=0.8)
    for method in ("diagonal", "memoryless"):
        assert system.practical_stability(1000, method=method).status == "fails"
    assert system.max_memory() is None


@pytest.mark.parametrize(
    ("A", "order", "expected"),
    [
        ("-0.1", 0.5, math.inf),
        ("0", 0.5, math.inf),
        ("0", 1, None),
        ("[0 0; 1 0]", [0.5, 1], None),
        ("[-1/2 1/2; 1 -1]", [0.5, 1], math.inf),
    ],
)
def test_max_memory_on_the_boundary(A, order, expected):
    assert ef.Grunwald(A, order=order).max_memory() == expected


@pytest.mark.parametrize(("a", "order"), [("0.0005", "0.5"), ("1e-9", "0.3")])
def test_a_very_long_max_memory_brackets_the_gamma_formula(a, order):
    h = ef.Grunwald(a, order=order).max_memory()
    with mpmath.workdps(120):
        alpha = mpmath.mpf(order)
        tails = [mpmath.gammaprod([m + 2 - alpha], [1 - alpha, m + 2]) for m in (h, h + 1)]
        assert tails[0] > mpmath.mpf(a) > tails[1]


def test_max_memory_refuses_what_it_is_not_defined_for():
    with pytest.raises(ef.InputError, match="positive system"):
        ef.Grunwald(-1, order=0.5).max_memory()
    with pytest.raises(ef.InputError, match="give values for a"):
        ef.Grunwald("a", order=0.5).max_memory()
