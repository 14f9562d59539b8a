"""Functions, marks and ranges that arithmetic would take for something else."""

import pytest

import exactfrac as ef


@pytest.mark.parametrize(
    ("right", "reading"),
    [
        (r"f \left( x \right)", "not as a function"),
        (r"f[x(t-\tau)]", "not as a function"),
        (r"g_1{\left(x \right)}", "not as a function"),
        ("f^2(x)", "not as a function"),
        (r"\Gamma (\alpha + 1) x", "not as a function"),
        (r"\operatorname{sat} (x)", "not as a function"),
        (r"\operatorname{sgn} x", "not as a function"),
        (r"h(x(t-\tau))", "read as a product"),
        (r"(a + \Delta a) x", "not as an increment"),
        (r"d \Delta x", "Laplacian"),
        ("x_{yy}", "read as a constant"),
    ],
)
def test_a_function_that_is_read_as_a_factor_is_named(right, reading):
    with pytest.warns(ef.InputWarning, match=reading):
        ef.system(equations=f"x' = -x + {right}")


def test_a_scaled_time_that_is_read_as_a_factor_is_named():
    with pytest.warns(ef.InputWarning) as caught:
        ef.system(equations="x' = -x + x[t/2]")
    assert any("not as a function" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\dot S = -\mu^\alpha_h S", "base or to the exponent"),
        ("x_1' = -x^n_1", "base or to the exponent"),
        ("x' = (x-1)^+ - y; y' = -y", "stands as a superscript"),
        ("x' = -a^- x", "stands as a superscript"),
        (r"\dot x = -\sinh^{-1}(t+1) x", "inverse or a reciprocal"),
        (r"\dot x = -x, t \in [0,T] \; \dot y = y", "no equation"),
        ("x' = -x, t ∈ [0,∞[, y' = y", "no equation"),
        (r"\dot x = -x, \quad t \in [0,T] \\ + 2x", "line 1"),
    ],
)
def test_nothing_is_swallowed(text, cause):
    with pytest.raises(ef.InputError, match=cause):
        ef.system(equations=text)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"-x, t \in J = [0, T]", "-x"),
        (r"-x, t \in (0, +\infty)", "-x"),
        (r"-x, t \in \mathbb{R}^+", "-x"),
        (r"-x, t \in \mathbb{R}_{\ge 0}", "-x"),
        (r"-x, t \in \mathbb R_+ \cup \{0\}", "-x"),
        ("-x, t ∈ ℝ₊", "-x"),
        ("-a x, t ∈ [0,T] and a > 0", "-a*x, a > 0"),
        ("h (1 - x)", "h*(1 - x)"),
        ("-x + u_d^2(t)", "-x + u_d(t)^2"),
        (r"-\mu_h^\alpha x", "-mu_h^alpha*x"),
        ("-x^-2", "-1/x^2"),
    ],
)
def test_plain_forms_are_read_without_a_notice(typed, meant):
    assert ef.system(equations=f"x' = {typed}") == ef.system(equations=f"x' = {meant}")


def test_a_listed_parameter_is_a_factor():
    typed = ef.system(equations=r"\dot x = f [x] - \Delta x", parameters="f, Delta")
    assert typed == ef.system(equations="x' = (f - Delta)*x")
