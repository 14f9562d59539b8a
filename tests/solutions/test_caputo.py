import itertools
import pickle
from pathlib import Path

import mpmath
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import compile_latex, random_matrix

R = sp.Rational
t = sp.Symbol("t", real=True)


def close(values, references, digits):
    with mpmath.workdps(digits + 20):
        return all(
            abs(a - b) <= abs(b) * mpmath.mpf(10) ** -digits
            for a, b in zip(values, references, strict=True)
        )


def by_series(A, tenths, x0, time, terms, dps):
    """x(t) = Σ cₘ t^(m/10)/Γ(m/10 + 1), for orders in tenths up to 1."""
    with mpmath.workdps(dps):
        n, A = len(x0), [[mpmath.mpf(x.p) / x.q for x in row] for row in A.tolist()]
        c = [[mpmath.mpf(x) for x in x0]]
        scales = [
            mpmath.mpf(time) ** (mpmath.mpf(m) / 10) * mpmath.rgamma(mpmath.mpf(m) / 10 + 1)
            for m in range(10)
        ]
        for m in range(1, terms):
            c.append([mpmath.fdot(A[i], c[m - p]) if m >= p else 0 for i, p in enumerate(tenths)])
            if m >= 10:
                scales.append(scales[m - 10] * time * 10 / m)
        return [mpmath.fdot((row[i] for row in c), scales) for i in range(n)]


def test_three_orders_at_a_long_horizon_agree_with_the_series():
    system = ef.Caputo("[-1 0.5 0; 0.2 -1 0.4; 0.3 -0.6 -0.5]", order=[0.5, 0.7, 0.9])
    reference = by_series(system.A, [5, 7, 9], [1, 0, 2], 100, 9000, 200)
    assert close(system.solve([1, 0, 2])(100, digits=30), reference, 30)


def test_random_systems_agree_with_the_series(rng):
    for _ in range(6):
        A, tenths = random_matrix(rng, 2), [rng.randint(5, 10) for _ in range(2)]
        solution = ef.Caputo(A, order=[R(p, 10) for p in tenths]).solve([1, -2])
        assert close(solution(5, digits=20), by_series(A, tenths, [1, -2], 5, 1500, 80), 20)


def test_an_order_above_one():
    system = ef.Caputo(-1, order="3/2")
    assert mpmath.nstr(system.solve(1)(2)[0], 12) == "-0.149363895024"
    with mpmath.workdps(40):
        assert close(system.solve(0, derivatives=[3])(4), [12 * ef.mittag_leffler(-8, 1.5, 2)], 30)
        assert close(
            ef.Caputo(-1, order=2).solve(1, derivatives=1)(10**6),
            [mpmath.cos(10**6) + mpmath.sin(10**6)],
            30,
        )
    with pytest.raises(ef.InputError, match="only if its order is above 1"):
        ef.Caputo(-1, order=1).solve(1, derivatives=[1])


@pytest.mark.parametrize(
    "u", ["1 + t^2", "exp(-t/2)", "t*sin(3t + 1)", "cos(t)*step(t - 2) + step(1 - t)", "2^t"]
)
def test_inputs_agree_with_the_convolution_integral(u):
    solution = ef.Caputo(-1, 2, order="1/2").solve(0, u)
    signal = sp.lambdify(
        t, solution._problem.u.rows[0][0], [{"Heaviside": lambda x, _=1: x >= 0}, "mpmath"]
    )
    with mpmath.workdps(25):
        # With τ = r², the kernel τ^(−1/2) E_{1/2,1/2}(−√τ) dτ is smooth.
        kernel = lambda r: 4 * (1 / mpmath.sqrt(mpmath.pi) - r * mpmath.exp(r * r) * mpmath.erfc(r))  # noqa: E731
        reference = mpmath.quad(
            lambda r: kernel(r) * signal(3 - r * r), mpmath.matrix([0, 1, 2, 3]).apply(mpmath.sqrt)
        )
    assert close(solution(3), [reference], 20)


@pytest.mark.parametrize(
    "A",
    [
        "[0 1; -1 -1]",
        "[0 1; -1 -2]",
        "[0 1; 0 0]",
        "[0 1 0; 0 0 1; -3 -1 -1]",
        "[0 1; -1 -sqrt(2)]",
    ],
)
def test_the_closed_form_gives_the_same_values(A):
    n = ef.Caputo(A, order=1).nstates
    solution = ef.Caputo(A, [1] * n, order=1.3).solve(
        [1] * n, "t + step(t - 1)", derivatives=[2] * n
    )
    values = [mpmath.mp.make_mpf(x.subs(t, 3).evalf(30)._mpf_) for x in solution.formula]
    assert close(values, pickle.loads(pickle.dumps(solution))(3), 25)


def test_the_closed_form_keeps_symbols():
    solution = ef.Caputo("a", order="alpha").solve(1)
    assert r"E_{\alpha}(a t^{\alpha})" in solution.latex()
    assert ef.Caputo(-1, 1, order=0.5).solve(1, "sin(t)").formula is None
    with pytest.raises(ef.InputError, match="values need numbers"):
        solution(1)


def test_components_that_are_exactly_zero():
    solution = ef.Caputo("[-1 1 0; 1 -1 0; 0 0 -1]", C="[1 -1 0]", order=[0.5, 0.5, 0.7]).solve(
        [1, 1, 0]
    )
    assert solution(3)[2] == solution.output(3)[0] == 0
    assert solution(0) == [1, 1, 0]


def test_the_transition_matrices_are_the_sums_of_their_series():
    system = ef.Caputo("[-1 1/2; 1/3 -1/4]", order=["4/5", "3/2"])
    assert system.series_matrix(1, 0) == sp.Matrix([[-1, R(1, 2)], [0, 0]])
    T = {k: system.series_matrix(*k) for k in itertools.product(range(12), range(7))}
    for index, shift in enumerate([1, R(4, 5), R(3, 2)]):
        powers = {k: k[0] * R(4, 5) + k[1] * R(3, 2) + shift for k in T}
        series = sum(
            (T[k] * (R(1, 10) ** (p - 1) / sp.gamma(p)).evalf(25) for k, p in powers.items()),
            sp.zeros(2),
        )
        assert close(system.transition(0.1, index), [mpmath.mpf(x) for x in series], 13)


def test_the_command_writes_a_table_a_document_and_a_plot(run, tmp_path):
    options = ["--kind", "caputo", "--order", "0.5", "-A", "[0 1; -1 -1]", "--x0", "1,0"]
    result = run(
        "solve", *options, "--at", "1", "--csv", "x.csv", "--latex", "x.tex", "--plot", "x.png"
    )
    assert "-0.376995894736685" in result.out
    assert Path("x.csv").read_text().split()[1] == "1,0.593238799137824,-0.376995894736685"
    assert Path("x.png").read_bytes().startswith(b"\x89PNG")
    assert compile_latex(Path("x.tex").read_text(), tmp_path) == []


def test_exact_zeros_and_components_of_very_different_size():
    assert ef.Caputo(0, 1, order=1).solve(0, "1 - 2*step(t - 1) + step(t - 2)")(3) == [0]
    assert ef.Caputo(-1, order=2).solve(1).formula[0].subs(t, sp.pi / 2).evalf() == 0
    with mpmath.workdps(40):
        small = ef.Caputo("[10 0; 0 -1]", order=0.5).solve([1, 1])(30)[1]
        assert close([small], [mpmath.exp(30) * mpmath.erfc(mpmath.sqrt(30))], 30)


def test_the_formula_before_a_delayed_step():
    solution = ef.Caputo("[0 1; -1 0]", "[0; 1]", order=0.7).solve([0, 1], "step(t - 1)")
    assert close(
        [mpmath.mpf(x) for x in solution.formula.subs(t, R(1, 2)).evalf()], solution(0.5), 13
    )
    assert close(sp.lambdify(t, solution.formula, "mpmath")(2), solution(2), 12)
