import pytest
import sympy as sp

import exactfrac as ef
from exactfrac.notation.printers import LatexPrinter, TextPrinter
from exactfrac.notation.reading import Reader


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice(
            ["a", "b2", "alpha", "k_max", "3", "0.25", "(2/7)", "1e-9", "pi", "sqrt(2)"]
        )
    x, y = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    forms = [
        "({x} + {y})",
        "({x} - 2*{y})",
        "(-{x})",
        "{x}*{y}",
        "{x}/(1 + ({y})^2)",
        "({x})^2",
        "exp({y}/9)",
        "abs({x})",
        "2^(a/3)",
    ]
    return rng.choice(forms).format(x=x, y=y)


@pytest.mark.parametrize("printer", [TextPrinter, LatexPrinter])
def test_what_is_printed_reads_back_as_the_same_value(printer, rng):
    for _ in range(150):
        reader = Reader()
        expr = reader.expression(random_expression(rng, 3))
        text = printer(reader.style, whole=True).expr(expr)
        if printer is LatexPrinter and "e^" in text:
            text = text.replace("e^", "exp(1)^")
        point = {symbol: sp.Rational(rng.randint(1, 9), 7) for symbol in expr.free_symbols}
        again = Reader().expression(text)
        assert abs((again - expr).subs(point).evalf(60)) < 1e-40, text


def test_latex_keeps_the_decimals_and_fractions_that_were_typed():
    latex = ef.Grunwald("[-0.4, 1/8; 0.2a, -(R1+R3)/L1]", order="3/5").latex()
    assert (
        r"\begin{bmatrix} -0.4 & \frac{1}{8} \\[3pt] 0.2 a & -\frac{R_{1} + R_{3}}{L_{1}}" in latex
    )
    assert r"\frac{3}{5}" in latex


def test_a_symbols_name_is_never_read_as_latex():
    assert r"\input" not in ef.Continuous([[sp.Symbol(r"\input{x}%")]]).stability().latex()


def test_printed_names_do_not_collide_with_parameters():
    verdict = ef.Continuous("[a^3-a-1 0; 0 -a0]", assume="a0 > 0").stability()
    assert "a < a1, where a1 = 1.324717… is a root of a^3 - a - 1" in verdict.reason
    assert r"e < \exp(1)" in ef.Continuous("[e-exp(1)]").stability().latex()


def test_accents_and_indices_in_text():
    from exactfrac.notation.escaping import latex_text

    assert latex_text("B̂ aₖ 10⁵") == r"\^{B} a\textsubscript{k} 10\textsuperscript{5}"
