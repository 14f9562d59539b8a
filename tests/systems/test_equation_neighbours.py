"""Commands, indices and prose that stand next to a formula and are no factors of it."""

import pytest

import exactfrac as ef


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"-\sqrt2x", "-sqrt(2)*x"),
        (r"-\sqrt 2 x", "-sqrt(2)*x"),
        (r"-\sqrt a x", "-sqrt(a)*x"),
        (r"-\sqrt a_1 x", "-sqrt(a1)*x"),
        (r"-\sin2x", "-sin(2*x)"),
        (r"-x\ln2", "-x*log(2)"),
        ("x (a - b) + x (1 - x)", "x*(a - b) + x*(1 - x)"),
    ],
)
def test_plain_forms_are_read_as_they_are_set(typed, meant):
    assert ef.system(equations=f"x' = {typed}") == ef.system(equations=f"x' = {meant}")


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("x' = -x + x[0]", "not as a function"),
        ("x' = -x (A1)", "not as a function"),
        ("x(k+1) = x(k)/2 + x (n)", "not as a function"),
        ("x(k+1) = x(k)/2 + x[n-1]", "not as a function"),
        ("x(k+1) = x(k)/2 + x(j-1)", "not as a function"),
        ("x' = -a^{(1)} x", "read as a power"),
        ("x' = -x + x^T x", "not as a transpose"),
        (r"D^\alpha x = -x + I^\alpha x", "fractional integral"),
        (r"D^\alpha x = -x + J^{1-\alpha} x", "fractional integral"),
        (r"\dot x = -x \text{ otherwise}", "the word otherwise"),
        ("x' = -x + 1 (prey)", "not as a label"),
        (r"\dot x = -x - \\ - 1", "read as a plus"),
        (r"\dot x = -2.10^{-3} x", "read as a decimal"),
        (r"\dot{\mathbf{x}} = A \mathbf{x}", "the scalar x"),
        (r"\dot x = -x; \dot y = -y + \frac{d}{dt} x y - y \dot x", "on x alone"),
        (r"\dot x = -x + x_{\tau_1}", "read as a constant"),
    ],
)
def test_a_doubtful_reading_is_named(text, reading):
    with pytest.warns(ef.InputWarning) as caught:
        ef.system(equations=text)
    assert any(reading in str(each.message) for each in caught)


def test_a_transpose_is_no_power():
    with pytest.raises(ef.InputError, match="transpose"):
        ef.system(equations=r"\dot x = -x + x^\top x")


@pytest.mark.parametrize("right", [r"\log10 x", r"\log2(x + 1)"])
def test_the_base_of_a_logarithm_is_no_argument(right):
    with pytest.raises(ef.InputError, match="its base"):
        ef.system(equations=f"x' = -{right}")
