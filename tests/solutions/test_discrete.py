import mpmath
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import fraction, random_matrix, simulate_grunwald

R = sp.Rational


def test_solutions_satisfy_the_defining_difference(rng):
    for _ in range(4):
        A, B = random_matrix(rng, 2), random_matrix(rng, 2)
        orders = [R(fraction(rng, 0.1, 1)) for _ in range(2)]
        solution = ef.Grunwald(A, B, order=orders).solve([1, "1/3"], ["k^2", "step(k - 2)"])
        x = [sp.Matrix(solution(k)) for k in range(70)]
        for k in (0, 1, 2, 17, 33, 68):
            difference = [
                sum((-1) ** j * sp.binomial(orders[i], j) * x[k + 1 - j][i] for j in range(k + 2))
                for i in range(2)
            ]
            assert sp.Matrix(difference) == A * x[k] + B * sp.Matrix([k * k, int(k >= 2)])


@pytest.mark.parametrize("memory", [0, 1, 2, 5, 20])
def test_truncated_memory_is_the_augmented_system(memory, rng):
    system = ef.Grunwald(random_matrix(rng, 2), "[1; 2]", "[1 1]", "3", order=[0.3, 0.8])
    augmented = system.truncated(memory)
    short = system.solve([1, 2], "k", memory=memory)
    long = augmented.solve([1, 2] + [0] * (2 * memory), "k")
    for k in (0, 3, 7, 70):
        assert short(k) == long(k)[:2]
        assert short.output(k) == long.output(k)
    assert system.transition(9, memory) == augmented.transition(9)[:2, :2]


def test_transition_matrices_give_the_solution_formula():
    system = ef.Grunwald("[-0.4 0.2; 0.3 -0.5]", "[1; 0]", order=0.6)
    samples = [[1], [0], [R(1, 2)], [2]]
    forced = sum(
        (system.transition(3 - i) * system.B * samples[i][0] for i in range(4)), sp.zeros(2, 1)
    )
    assert (
        sp.Matrix(system.solve([1, 2], samples)(4))
        == system.transition(4) * sp.Matrix([1, 2]) + forced
    )
    with pytest.raises(ef.InputError, match=r"u\(4\) is needed"):
        system.solve([1, 2], samples)(5)


def test_symbols_stay_symbols():
    a, alpha = sp.symbols("a alpha", real=True)
    (x2,) = ef.Grunwald("a", order="alpha").solve(1)(2)
    assert sp.expand(x2 - (a + alpha) ** 2 - alpha * (1 - alpha) / 2) == 0


def test_long_horizons_and_irrational_inputs_come_as_enclosed_numbers():
    (x,) = ef.Grunwald(0, order="0.123456789").solve(1)(600, digits=40)
    (y,) = ef.Discrete("1/2", 1).solve(0, "sin(k)")(3, digits=40)
    with mpmath.workdps(60):
        assert abs(x / mpmath.binomial(599 + mpmath.mpf("0.123456789"), 600) - 1) < 1e-40
        assert abs(y - mpmath.sin(1) / 2 - mpmath.sin(2)) < 1e-40
    assert ef.Discrete("[sqrt(2) -1; 1 -sqrt(2)]").solve([1, 0])(2) == [1, 0]


def test_exact_values_match_simulation_far_out():
    system = ef.Grunwald("[-0.4 0.2; 0.3 -0.5]", order=0.6)
    exact = system.solve([1, 0])(500)
    assert all(x.is_Rational for x in exact)
    assert [float(x) for x in exact] == pytest.approx(
        simulate_grunwald(system.A, 0.6, 500)[500][:, 0]
    )


@pytest.mark.parametrize(
    ("x0", "u", "message"),
    [
        ([1], None, "x0: expected 2 values"),
        ([1, 2], "t", "time is called k"),
        ([1, 2], "e^(-k)", "exp"),
    ],
)
def test_bad_starts_and_inputs(x0, u, message):
    with pytest.raises(ef.InputError, match=message):
        ef.Discrete("[1 0; 0 1]", "[1; 0]").solve(x0, u)


def test_an_alternating_input():
    assert ef.Discrete("1/2", 1).solve(0, "(-1)^k")(2) == [R(-1, 2)]
