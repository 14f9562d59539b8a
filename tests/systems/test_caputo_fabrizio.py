import mpmath
import numpy as np
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import article, compile_latex, floats, fraction, random_matrix, unimodular

R = sp.Rational
t = sp.Symbol("t", real=True)
PAPER = ef.CaputoFabrizio(
    "[-0.2 1.8 0.5 0; 0.4 0.4 0 0; 0.2 -1.8 -0.5 0.5; -0.4 0.6 0 0]",
    "[-1 -3.6; 0 -0.8; -1 2.6; 0 -0.2]",
    E="[-0.4 0 -0.5 0; -0.2 0 0 0; 0.4 1 0.5 0; 0.2 0 0 0]",
    order=0.5,
)
SHIFT = "[0 1 0; 0 0 1; 0 0 0]"


def test_the_papers_example():
    form = PAPER.weierstrass()
    assert (form.index, len(form.Q.values()), min(form.Q)) == (2, 4, 0)
    assert PAPER.positivity()
    for method in (None, "coefficients", "minors", "pivots", "triangular", "vector"):
        verdict = PAPER.stability(method=method)
        assert verdict.status == "holds"
        assert ef.recheck(verdict.certificate)
    solution = PAPER.solve([1, 1, 2, 2], ["1", "1 + sin t"])
    x = solution.formula
    assert x[0] == 1 + sp.exp(-t / 2) / 5 - sp.cos(t) / 5 + 3 * sp.sin(t) / 5
    assert x[1] == 1 + sp.sin(t)
    assert x[3] == 6 - 2 * sp.exp(-t) + 2 * sp.cos(t) + 4 * sp.sin(t)
    assert list(solution.jump) == [0, 0, R(4, 3), 4]
    assert [float(v) for v in solution(0)] == [1, 1, 10 / 3, 6]
    assert solution.consistent_starts == sp.Eq(sp.Symbol("x2", real=True), 1) & sp.Eq(
        sp.Symbol("x4", real=True), 6
    )
    assert PAPER.is_solution(x, [1, 1, 2, 2], ["1", "1 + sin t"])
    assert not PAPER.is_solution(x, [1, 1, 3, 2], ["1", "1 + sin t"])


def test_the_matrices_of_the_explicit_solution():
    system = ef.CaputoFabrizio(
        "diag([-1 1; 0 -2], eye(2))",
        "[1 1; 0 2; -2 -1; 0 -1]",
        E="diag(eye(2), [0 1; 0 0])",
        order=0.5,
    )
    found = system.solution_matrices()
    assert found.A1_hat == sp.Matrix([[-2, 1], [0, -3]]) / 6
    assert found.B1_hat == sp.Matrix([[2, 3], [0, 3]]) / 6
    assert (found.N_hat.tolist(), found.N_tilde.tolist(), found.B2_tilde.tolist()) == (
        [[-1, -2], [0, -1]],
        [[0, -2], [0, 0]],
        [[2, 3], [0, 1]],
    )


def test_an_unstable_matrix_can_be_stable():
    system = ef.CaputoFabrizio(4, order="alpha")
    assert system.subs(alpha=0.5).stability()
    assert ef.recheck(system.subs(alpha=0.5).positivity().certificate)
    assert not system.subs(alpha=0.5).positivity()
    assert system.stability().condition == (sp.Symbol("alpha", real=True) < R(3, 4))
    with pytest.raises(ef.InputError, match="outside the assumption"):
        system.stability().at(alpha="3/4")
    with pytest.raises(ef.InputError, match="ill-posed"):
        system.subs(alpha=0.75)


def leaves_the_orthant(system, verdict):
    shows = verdict.trajectory
    solution = system.solve(shows["x0"], shows["u"])
    return min(solution(shows["t"]) + (solution.output(shows["t"]) if system.noutputs else [])) < 0


def test_index_three_is_not_positive():
    system = ef.CaputoFabrizio("eye(3)", "[0; 0; -1]", E=SHIFT, order=0.5)
    assert leaves_the_orthant(system, system.positivity())
    assert (
        sp.expand(system.solve([0, 0, 0], "1 - exp(-t)").formula[0] - 2 * t * (2 - t) * sp.exp(-t))
        == 0
    )


@pytest.mark.parametrize(("floor", "positive"), [("0.5414", True), ("0.5413", False)])
def test_a_step_response_that_nearly_touches_zero(floor, positive):
    # x₁ = floor + 4(1 − t)e^(−t) is least at t = 2, and 4/e² = 0.54134….
    system = ef.CaputoFabrizio("eye(3)", f"[-{floor}; 0; -1]", E=SHIFT, order=0.5)
    assert bool(system.positivity()) == positive


def test_positivity_agrees_with_trajectories(rng):
    seen = {True: 0, False: 0}
    for _ in range(40):
        N = sp.Matrix(2, 2, [0, rng.randint(0, 1), 0, 0])
        A1 = random_matrix(rng, 2, -0.2, 1, 5) - 2 * sp.eye(2)
        mixing = sp.eye(4) + sp.Matrix(4, 4, lambda i, j: rng.choice([0] * 5 + [-1]) * bool(i > j))
        P, B = unimodular(rng, 4), sp.Matrix([rng.randint(0, 3) * side for side in (1, 1, -1, -1)])
        system = ef.CaputoFabrizio(
            P * sp.diag(A1, sp.eye(2)) * mixing,
            P * B,
            E=P * sp.diag(sp.eye(2), N) * mixing,
            order=fraction(rng, 0.1, 0.9),
        )
        verdict = system.positivity()
        seen[bool(verdict)] += 1
        if not verdict:
            assert leaves_the_orthant(system, verdict)
            continue
        start = mixing.inv() * sp.Matrix([rng.randint(0, 2), rng.randint(0, 2), -B[2], -B[3]])
        solution = system.solve(start, "1 + t + 3*step(t - 1)")
        assert all(min(solution(time, 6)) >= 0 for time in (0.1, 1, 1.5, 3, 8))
    assert min(seen.values()) >= 8


def test_outputs_need_not_have_nonnegative_matrices():
    system = ef.CaputoFabrizio(-1, 1, 1, "d", order="1/2")
    assert system.positivity().condition == (sp.Symbol("d", real=True) >= R(-1, 3))
    assert ef.recheck(system.subs(d="-1/3").positive_and_stable().certificate)


def test_symbolic_descriptor_positivity_agrees_with_subs(rng):
    system = ef.CaputoFabrizio(
        "diag(a, eye(2))", "[1; b; -1]", E="diag(1, [0 1; 0 0])", order="alpha"
    )
    verdict = system.positive_and_stable()
    for _ in range(15):
        point = {
            "a": fraction(rng, -1, 1, 2),
            "b": fraction(rng, -1, 1, 2),
            "alpha": fraction(rng, 0.1, 0.9),
        }
        assert verdict.at(point) == bool(system.subs(point).positive_and_stable())


def test_stability_is_the_outside_of_a_disc(rng):
    for _ in range(40):
        A, alpha = random_matrix(rng, rng.randint(1, 3), -2, 3, 7), fraction(rng, 0.1, 0.9, 11)
        radius = 0.5 / (1 - float(alpha))
        margin = min(abs(np.linalg.eigvals(floats(A)) - radius)) - radius
        if abs(margin) > 1e-9:
            verdict = ef.CaputoFabrizio(A, order=alpha).stability()
            assert bool(verdict) == (margin > 0)
            assert ef.recheck(verdict.certificate)
    assert not ef.CaputoFabrizio("[1 1; -1 1]", order=0.5).stability()


def test_families_need_both_bounds():
    verdict = ef.CaputoFabrizio(
        A_lower="[-3 0; 0 -3]", A_upper="[-1 0.5; 0.5 -1]", order=0.5
    ).positive_and_stable()
    assert verdict.status == "holds"
    assert ef.recheck(verdict.certificate)
    straddling = ef.CaputoFabrizio(A_lower=-1, A_upper=4, order=0.5).stability()
    assert straddling.status == "fails"
    assert 0 <= straddling.member[0] <= 2


@pytest.mark.parametrize(
    "u", ["t^2 + 1", "exp(-t/3)*t", "sin(2t + 1)", "exp(-t)*step(t - 1) + 2", "cos(t)^2"]
)
def test_solutions_satisfy_the_integral(u, rng):
    for system in (
        ef.CaputoFabrizio(-1, 1, order=0.5),
        ef.CaputoFabrizio("[0 1; -4 -1]", "[0; 1]", order="1/3"),
        PAPER,
    ):
        x0, inputs = [rng.randint(-2, 2) for _ in range(system.nstates)], [u] * system.ninputs
        assert system.is_solution(system.solve(x0, inputs).formula, x0, inputs)


def test_a_solution_agrees_with_quadrature_of_the_derivative():
    solution = ef.CaputoFabrizio(-2, 1, order="1/3").solve(3, "sin(t)")
    slope = sp.lambdify(t, sp.diff(solution.formula[0], t), "mpmath")
    with mpmath.workdps(30):
        integral = (
            mpmath.quad(lambda s: mpmath.exp((s - 2) / 2) * slope(s), [0, 2])
            + (solution(0)[0] - 3) / mpmath.e
        )
        assert abs(1.5 * integral + 2 * solution(2)[0] - mpmath.sin(2)) < 1e-25


def test_everything_compiles(tmp_path):
    symbolic = ef.CaputoFabrizio(
        "[-a 0; 0 1]", "[1; -1]", E="[1 0; 0 0]", order="alpha", assume="a > 0"
    )
    cubic = ef.Continuous("[-3 1 2; 1 -1 1; 1 0 -5]").solve([1, 0, 0])
    fragments = [cubic.latex()]
    for system in (PAPER, symbolic):
        results = [
            system,
            system.weierstrass(),
            system.solution_matrices(),
            system.positivity(),
            system.stability(method="triangular"),
        ]
        fragments += [
            result.latex()
            for result in (*results, system.solve([1] * system.nstates, [1] * system.ninputs))
        ]
    compile_latex(article(*fragments), tmp_path)


def test_substitution_treats_coinciding_rates_as_their_own_case():
    a, alpha = sp.symbols("a alpha", real=True)
    decaying = ef.CaputoFabrizio(-1, order="alpha")
    assert decaying.is_solution("exp(-t)", 1).status == "fails"
    assert decaying.is_solution("2/3*exp(-t/3)", 1).condition == sp.Eq(alpha, R(1, 2))
    assert ef.CaputoFabrizio("a", order=0.5).is_solution("exp(a*t)", 1).condition == sp.Eq(a, 0)
    assert ef.Continuous("a").is_solution("1/(a - 1)", "1/(a - 1)").condition == sp.Eq(a, 0)
    assert (
        ef.CaputoFabrizio(0, 1, order="alpha")
        .is_solution("exp(-t)", 1, "-2t*exp(-t)")
        .at(alpha=0.5)
    )


def test_a_constraint_with_a_parameter():
    assert ef.CaputoFabrizio(
        "[-1 0; 1 -R]", "[1; 0]", E="[1 0; 0 0]", order=0.5, assume="R > 0"
    ).positivity()
