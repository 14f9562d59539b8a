import exactfrac as ef
from exactfrac.notation.escaping import latex_text, terminal_text
from tests.support import article, compile_latex


def test_every_kind_of_fragment_compiles_with_amsmath_alone(tmp_path):
    systems = [
        ef.Grunwald("[-0.4 0.2; 0.3 -0.5]", "[1; 0]", "[1 1]", "1", order=0.6),
        ef.Grunwald("[0 1; -1 0]", order="1/2"),
        ef.Grunwald("[0 1; 0 0]", order=["alpha", "beta"]),
        ef.Grunwald("[lambda_1]", order="alpha"),
        ef.Grunwald(0, order="1/2"),
        ef.Continuous("[-1/(R2*C) 1/C; a/L (b-R1)/L]", assume="R1, R2, L, C > 0"),
        ef.Discrete("[k_max 1 0; 0 0 1; -1/3 k_max 0]"),
    ]
    fragments = []
    for system in systems:
        fragments += [
            system.latex(),
            system.positive_and_stable().latex(),
            system.convergence().latex(),
        ]
        fragments += [system.stability(method=method).latex() for method in system.methods]
    fragments += [
        systems[0].practical_stability(h, method=m).latex()
        for h in (5, 500)
        for m in (None, "pivots")
    ]
    fragments += [
        systems[0].solve([1, 2], "k").latex(),
        latex_text("Białystok ą é α² 中 `a' \\ ^ ~ [x] $ #"),
    ]
    compile_latex(article(*fragments), tmp_path)
    assert not any("`" in fragment for fragment in fragments)


def test_control_characters_do_not_reach_the_terminal():
    assert terminal_text("a\x1b[31m\nb\u202e") == r"a\x1b[31m b\u202e"
