"""What a quantifier, a derivative and a formula range over."""

import pytest

import exactfrac as ef

GROWING = {"kind": "continuous", "A": "[1 0; 0 1]"}
VECTOR = {"variables__x": "2 x 1", "cases": 5}
PLANE = {"variables__x": "real", "variables__y": "real", "cases": 5}


@pytest.mark.parametrize("keys", ['x0 = "c"', 'B = 1\nx0 = 0\nu = "c"'])
def test_a_quantifier_captures_no_constant_of_the_run(tmp_path, keys):
    (path := tmp_path / "paper.toml").write_text(
        f'[systems.S]\nkind = "continuous"\nA = -1\n{keys}\n'
        '[[claims]]\nsystem = "S"\nthen = "somewhere(t >= 0, state(t) < 0)"\n'
    )
    (found,) = ef.audit(path).results
    assert found.outcome == "undecided"
    assert "declare it under 'variables'" in found.error


@pytest.mark.parametrize(
    ("system", "claim"),
    [
        (GROWING, {"then": "diff(x'*x, t) <= 0", **VECTOR}),
        (GROWING, {"then": "diff(x'*x, t) == x'*(A' + A)*x", **VECTOR}),
        (GROWING, {"then": "diff(V, x)*A*x <= 0", "define__V": "x1^2 + x2^2", **VECTOR}),
        (GROWING | {"f": ["-x2^3", "-x1^3"]}, {"then": "metzler(diff(f + A*x, x))", **VECTOR}),
        ({"G": "1/(s + 1)"}, {"value": "diff(G, z)", "printed": "0"}),
        ("", {"given": "y == x^2", "then": "diff(y, x) == 0", **PLANE}),
        (
            {"kind": "discrete", "A": 2},
            {"then": "subs(x1^2, k, k + 1) <= x1^2", "variables__x1": "real", "cases": 5},
        ),
    ],
)
def test_what_may_move_with_the_variable_is_not_held_fixed(judge, system, claim):
    assert judge(system, **claim).outcome == "undecided"


@pytest.mark.parametrize(
    ("system", "claim"),
    [
        (GROWING, {"then": "diff(x'*x, x)*A*x >= 0", **VECTOR}),
        (GROWING, {"value": "diff(x1^2, x2)", "printed": "0"}),
        ({"kind": "continuous", "A": "-a", "B": "b"}, {"value": "diff(A, b)", "printed": "0"}),
        ("", {"then": "diff(x*y, x) == y", **PLANE}),
    ],
)
def test_plain_partial_derivatives(judge, system, claim):
    assert judge(system, **claim).outcome == "confirmed"


@pytest.mark.parametrize(
    ("value", "printed", "outcome"),
    [
        ("abs(frequency_response(omega))", "1/omega^3", "confirmed"),
        ("abs(frequency_response(omega))", "1/omega^2", "refuted"),
        ("arg(frequency_response(1))", "pi/2", "confirmed"),
        ("arg(frequency_response(1))", "-3*pi/2", "undecided"),
        ("arg(frequency_response(1))", "-pi/2", "refuted"),
    ],
)
def test_a_response_as_a_bode_plot_has_it(judge, value, printed, outcome):
    assert judge({"G": "1/s^3"}, value=value, printed=printed).outcome == outcome


@pytest.mark.parametrize(
    ("claimed", "outcome"),
    [("a^((sqrt(3) - 1)*(sqrt(3) + 1)) < 1", "confirmed"), ("Eq(a/a, 1) and a^2 < 1", "refuted")],
)
def test_where_a_condition_is_defined_does_not_depend_on_its_spelling(judge, claimed, outcome):
    found = judge({"kind": "discrete", "A": "a"}, property="stability", claimed=claimed)
    assert found.outcome == outcome


def test_a_formula_in_the_equilibria_says_that_they_are_distinct(judge):
    found = judge(
        {"equations": "x' = (x - 1)*(x - r)"}, value="sum(real_equilibria)", printed="1+r"
    )
    assert "where the equilibria are distinct" in found.reason


@pytest.mark.parametrize(("printed", "outcome"), [("-101.56", "undecided"), ("-100.0", "refuted")])
def test_a_delay_turns_the_phase_without_bound(judge, printed, outcome):
    found = judge({"G": "exp(-s)/(s + 1)"}, value="arg(frequency_response(100))", printed=printed)
    assert found.outcome == outcome


@pytest.mark.parametrize("value", ["poly([0 1; -2 -3], s)", "poly(eig([1 0; 0 2]), s)"])
def test_poly_takes_coefficients_only(tmp_path, value):
    (path := tmp_path / "paper.toml").write_text(f'[[claims]]\nvalue = "{value}"\nprinted = "s"\n')
    assert "list of coefficients" in ef.audit(path).results[0].error


@pytest.mark.parametrize(("printed", "outcome"), [("0.124...", "refuted"), ("0.12...", "rounded")])
def test_cut_digits_leave_out_the_next_decimal(judge, printed, outcome):
    assert judge(value="1/8", printed=printed).outcome == outcome
