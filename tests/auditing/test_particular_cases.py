"""A general formula is used only where it holds: not at a zero base, a resonance or a lost rank."""

import pytest

import exactfrac as ef
from exactfrac.auditing.listings import with_both_signs

CHAIN = {"kind": "continuous", "A": "[a 1; 0 -1]", "B": "[0; 1]", "C": "[1 0]", "x0": "[1 1]"}
HALF = {"kind": "caputo", "order": "1/2", "A": "[0 1; 1 0]", "B": "[0; 1]", "C": "[1 0]"}
RATE = {"kind": "caputo", "order": "alpha", "A": "[c - 1]", "assume": "c >= 0"}
SPRING = {"kind": "continuous", "A": "[0 1; -k -2]"}
TURN = {"kind": "caputo", "order": "alpha", "A": "[0 1; -1 0]"}
MEETING = {"equations": "x' = x*(1 - x)*(a - x)", "assume": "a^2 == a"}
GRUNWALD = {"kind": "grunwald", "order": "1/2", "A": "0.2"}
PINNED = {"kind": "continuous", "A": "[a]", "assume": "a >= 0, a <= 0"}
RELAPSE = {
    "equations": ["S' = 1 - 6S*I - S", "E' = 6S*I - 2E + I", "I' = E - 2I"],
    "infected": "E, I",
}


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        (CHAIN, "subs(transfer(s), s, j)", "1/((j - a)*(j + 1))", "confirmed"),
        (CHAIN, "subs(rank(A), a, 0)", "1", "confirmed"),
        (CHAIN, "subs(state(t), a, -1)", "[(1 + t)*exp(-t); exp(-t)]", "confirmed"),
        (CHAIN, "subs(subs(state(t), t, 2z), a, -1)", "[1 + 2z; 1]*exp(-2z)", "confirmed"),
        ("", "subs(coefficients(a*z^2 + z + 1, z), a, 0)", "[1 1]", "confirmed"),
        ("", "subs(eig([0 1; a 0]), a, -1)", "[j -j]", "confirmed"),
        ("", "subs(subs(diff(a*s^2, s), s, 1), a, s)", "2s", "confirmed"),
        ("", "subs(diff(a*b^2, b), a, b)", "2b^2", "confirmed"),
        ("", "a^2", "subs(a^b, b, 2)", "confirmed"),
        (RATE, "subs(t^alpha, t, 0)", "0", "confirmed"),
        (PINNED, "diff(rho(A), a)", "1", "undecided"),
        ("", "roots(s^2 + s + pi, s)", "[-0.5 + 1.70j; -0.5 - 1.70j]", "rounded"),
        ("", "roots(s^2 + s + pi, s)", "[-0.5 + 1.71j; -0.5 - 1.71j]", "refuted"),
        (HALF, "transfer(s)", "1/((s^0.5 - 1)*(s^0.5 + 1))", "confirmed"),
        (HALF, "spectrum(0)", "[-1 1]", "confirmed"),
        ("", "1/s", "s^(alpha - 1)/s^alpha", "confirmed"),
        ({"G": "1/(z - 1/2)"}, "frequency_response(0)", "2", "confirmed"),
        ({"G": "1/(z - 1/2)"}, "frequency_response(1)", "0.0568 - 1.1857j", "rounded"),
        ("", "sum(diag([1 2; 3 4]))", "5", "undecided"),
        ("", "sum([1 2; 3 4])", "[4 6]", "undecided"),
        ("", "sqrt(s)", "sqrt(-s)", "refuted"),
        ("", "sqrt(-s)", "sqrt(s)", "undecided"),
        ("", "(s - 1)^0.7", "(1 - s)^0.7", "undecided"),
        ("", "sqrt(a - 1)", "sqrt(1 - a)", "refuted"),
        ("", "log(a*b)", "log(a) + log(b)", "undecided"),
        ("", "eig([0 1; a 0])", "[abs(a)/sqrt(a); -sqrt(a)]", "refuted"),
        ("", "im(expm([-1], j*w))", "-sin(w)", "confirmed"),
        ("", "im(subs(expm([-1], t), t, j))", "0", "refuted"),
        ({"G": "1/(s + 1)"}, "1 - exp(-t)", "output(t)", "confirmed"),
        ({"kind": "grunwald", "order": "q", "A": "0"}, "subs(tail(1), q, 0)", "0", "undecided"),
        ({"kind": "grunwald", "order": "q", "A": "0"}, "subs(tail(1), q, 1)", "0", "confirmed"),
        ("", "1200/(s + 0.5)", "1e3/(s + 0.5)", "rounded"),
        ("", "1/3", "0.333 333", "undecided"),
        ("", "roots(s^2 + s + 1, s)", "[-0.5 +0.866i; -0.5 -0.866i]", "undecided"),
        ({"equations": "x' = 1 + x^2"}, "equilibria", "0", "undecided"),
        ("", "roots((s + 1)*(s^2 + s + 1), s)", "-1, -0.5 ± 0.87j", "rounded"),
        ("", "exp(-2t)", "e^-2t", "undecided"),
        ("", "det(A)", "0", "undecided"),
        ("", "[3/2; 5/2]", "[1,5; 2,5]", "undecided"),
        ({"equations": "x' = -x"}, "subs(diff(x^2, t), x, 1)", "-2", "undecided"),
        ("", "eig([0 1; -2 -2])", "-1 +- j", "undecided"),
        ("", "eig([0 1; -2 -2])", "-1 ± j1.0", "confirmed"),
        ("", "entry([1 2 3], 2)", "2", "confirmed"),
        ({"equations": "x' = u(t) - x", "u": "2"}, "equilibria", "2", "undecided"),
        ("", "eig([1 0; 0 3])", "eig([1 0; 0 2]) + [0; 1]", "undecided"),
        ("", "eig([1 0; 0 3])", "eig([1 0; 0 2])", "refuted"),
        ("", "|[1 2; 3 4]|", "-2", "undecided"),
        ("", "2/3", "0.666...", "rounded"),
        ("", "2/3", "0.665...", "refuted"),
        ("", "subs(diff(1/(s + j), s), s, j)", "1/4", "undecided"),
        ("", "exp(-2t)", "-e**−2t", "undecided"),
        ("", "2/3", "$0.666 ...$", "rounded"),
        ("", "0.333...", "1/3", "undecided"),
        ("", "|s*eye(1) + [1]|", "s + 1", "undecided"),
        ("", "1400*eye(2)", "1e3*eye(2)", "refuted"),
        ("", "[1040 2080]", "1.0E+03*[1.0000 2.0000]", "refuted"),
        ("", "1040*(s + 0.5)", "1.0e+03*(s + 0.5)", "rounded"),
        ("", "diag(2, 3, 1, 1)*eig(diag(1, 0, 0, 0))", "[1 0 0 0]", "refuted"),
        ("", "diag(2, 3, 1, 1)*eig(diag(1, 0, 0, 0))", "[2 0 0 0]", "confirmed"),
        (MEETING, "real_equilibria", "[0; 1]", "undecided"),
        (HALF | {"x0": "[1 0]"}, "state(0)", "[1 0]", "confirmed"),
        ("", "roots(s^2 + 2s + 4, s)", "-1 ± √3i", "confirmed"),
        ("", "roots(s^2 + 2s + 5, s)", "-1 ± j2", "confirmed"),
        ("", "roots(s^2 + 2s + 4, s)", "-1 ± 3^0.5i", "undecided"),
        ("", "1/(1 + j)", "1/2 - 1/2j", "undecided"),
        ("", "|[3; 4]|", "5", "undecided"),
        ("", "|eig([3 0; 0 -4])|", "[3 5]", "refuted"),
        ("", "max([1 2], 0)", "[1 2]", "undecided"),
        ({"kind": "continuous", "f": "x1*(1 - x1) + 2u1"}, "f", "x1 - x1^2 + 2u1", "confirmed"),
        ({"kind": "continuous", "f": "-x1"}, "diff(f, x1)", "-1", "confirmed"),
        ({"equations": "x' = x - x^2"}, "f", "x - x^2", "undecided"),
        (GRUNWALD | {"E": "2"}, "rho(augmented(1))", "0.764", "rounded"),
        (GRUNWALD | {"memory": 1}, "spectrum(0)", "[0.764 -0.164]", "undecided"),
        ("", "0.59t + 1", "0.5t + 1...", "undecided"),
        ({"p": "s^1.5 + s^0.5 + 1"}, "n", "0", "undecided"),
        ({"p": "s^2 + a"}, "n", "2", "confirmed"),
        ({"G": "1/(s + 1)"}, "subs(G, z, 1)", "1/2", "undecided"),
        ({"G": "1/(s + 1)"}, "subs(G, s, z)", "1/z", "refuted"),
        ("", "[2a, -b]", "[2 a, -b]", "undecided"),
        (GRUNWALD | {"order": [0.5, 0.5], "A": "eye(2)"}, "sum(order)", "1", "confirmed"),
        (GRUNWALD | {"A": "eye(2)"}, "order", "1/2", "confirmed"),
        ("", "-1000j", "j10^3", "undecided"),
        ("", "1", "0.999...", "rounded"),
        ({"kind": "continuous", "A": -1, "x0": "c"}, "state(t)", "c*exp(-t)", "confirmed"),
        ({"G": "1/(s + 1)"}, "frequency_response(omega)", "1/(1 + j*omega)", "confirmed"),
        ({"kind": "continuous", "f": "a*x1", "Ad": 1, "delay": 0}, "f", "a*x1", "undecided"),
        ("", "-81/10", "(-2)^3.0", "undecided"),
        ({"kind": "discrete", "A": "a", "B": "b"}, "gain([a + b])", "1", "confirmed"),
        (RELAPSE, "R0", "2", "confirmed"),
        (RELAPSE, "R0", "7/4", "undecided"),
        (RELAPSE, "R0", "3", "refuted"),
        ({"equations": "x' = -x + x(t - 1)^2"}, "f", "0", "undecided"),
    ],
)
def test_values(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


def test_a_decimal_of_a_definition_stays_exact_under_subs(judge):
    found = judge(define__F="0.5a", value="subs(F, a, 2) + F", printed="1 + F + a/100")
    assert found.outcome == "refuted"


def test_a_comparison_for_real_s_says_so(judge):
    assert "for real s only" in judge(value="re(s)", printed="s").reason


@pytest.mark.parametrize(
    ("given", "then", "outcome"),
    [
        (["b > 0", "a >= 0", "a^b < 1"], "a > 0", "refuted"),
        (["b == 2", "a^b == 4"], "a > 0", "refuted"),
        (["b == 3", "a^b < 0"], "a < 0", "tested"),
        (["diff(sqrt(a^4 + b^4), a) == 0"], "b != 0", "refuted"),
        (["|[a 1; 1 b]| != 0"], "rank([a 1; 1 b]) == 2", "undecided"),
        (["b > 0"], "subs(diff(a*b^2, b), a, 2) == 3b", "refuted"),
        (["a > 0"], "a^b > 0", "confirmed"),
        (["a > 0", "b > 0"], "hurwitz(s^0.5 + a, s)", "confirmed"),
        (["a > 0"], "somewhere(b > 0, a*b > 1)", "undecided"),
    ],
)
def test_statements_in_two_variables(judge, given, then, outcome):
    found = judge(variables__a="real", variables__b="real", given=given, then=then, cases=10)
    assert found.outcome == outcome


@pytest.mark.parametrize(
    ("then", "outcome"),
    [
        ("somewhere(x1 < 0 and x2 == 2, x1^x2 > 0)", "undecided"),
        ("everywhere(s > 0 or abs(s) < 1, s^2 >= 0)", "undecided"),
        ("eig([0 1; -1 0]) == [-j; j]", "confirmed"),
        ("everywhere(true, s + 1 + 2j != 0)", "undecided"),
        ("somewhere(true, s == j)", "undecided"),
        ("everywhere(x1 < 0, eig([0 1; x1 0]) < 1)", "undecided"),
        ("subs(diff(sqrt(x1), x1), x1, 4) == 1/4", "confirmed"),
        ("somewhere(true, diff(sqrt(x1^4 + x1^6), x1) == 0)", "undecided"),
        ("[2; 1] == eig(diag(1, 2)) == [1; 2]", "undecided"),
        ("eig(diag(1, 2)) == [2 1]", "confirmed"),
        ("eig([0 1; -1 0]) == [j; j]", "refuted"),
    ],
)
def test_statements_without_variables(judge, then, outcome):
    assert judge(then=then).outcome == outcome


@pytest.mark.parametrize(
    ("keys", "claimed", "outcome"),
    [
        (RATE, "c^alpha < 1", "confirmed"),
        ({"kind": "continuous", "A": "[1 - pi]", "parameters": "pi"}, "pi > 1", "confirmed"),
        ({"kind": "continuous", "A": "[1 - Pi]", "parameters": "Pi"}, "Pi > 1", "confirmed"),
        ({"kind": "continuous", "A": "[1/3 - a^2]"}, "a^2.0 > 0.33", "undecided"),
        (SPRING, "entry(eig(A), 1)*entry(eig(A), 2) > 0", "undecided"),
        (SPRING, "re(eig(A)) < 0", "confirmed"),
        ({"kind": "continuous", "A": "[a]"}, "not 1/a > 0", "refuted"),
        ({"kind": "continuous", "A": "[a - 1]"}, "not sqrt(a) >= 1", "confirmed"),
        ({"kind": "discrete", "A": "1", "Ad": "-0.3", "delay": "d"}, "d < 4.0", "rounded"),
        ({"p": "a*s^2 + s + 1"}, "coefficients(p, s) > 0", "undecided"),
        ({"kind": "discrete", "A": "a", "B": "m", "assume": "m == 2"}, "a^m < 1", "undecided"),
        ({"kind": "caputo", "order": "q", "A": "c"}, "c < 0 and (-c)^(1/q) > 0", "confirmed"),
        (SPRING, "0 > re(eig(A))", "confirmed"),
        ({"kind": "continuous", "A": "-a^2"}, "1/a > 0 or 1/a <= 0", "confirmed"),
        ({"kind": "continuous", "A": "a - 2"}, "a^0.5 < 1.414 or a < 0", "undecided"),
        (RATE, "minors(-A) > 0", "confirmed"),
        (CHAIN, "diagonal(A) < 0", "confirmed"),
        (CHAIN, "diagonal(A) <= 0", "refuted"),
        (RATE, "0 < c^alpha < 1", "refuted"),
        ({"kind": "continuous", "A": "[a 1; -1 -1]"}, "max(re(eig(A))) < 0", "confirmed"),
    ],
)
def test_conditions(judge, keys, claimed, outcome):
    assert judge(keys, property="stability", claimed=claimed).outcome == outcome


def test_a_decimal_that_the_verdict_used_is_exact_in_the_claim(judge):
    region = {"property": "invariant", "define__c": "0.5", "condition": "x <= c"}
    found = judge({"equations": "x' = a - x"}, **region, claimed="0 <= a <= c + 1/25")
    assert found.outcome == "refuted"


def test_unequal_on_a_list_that_is_named_or_wrapped_has_a_notice(judge):
    found = judge(define__L="eig([0 0; 0 1])", then="re(L) != 0")
    assert "not all are equal" in found.notices[0]


@pytest.mark.parametrize(
    ("equations", "claimed", "is_critical"),
    [
        ("x' = -x^3", True, True),
        ("x(k+1) = x(k) - x(k)^3", True, True),
        ("x' = a*x - x^3", "a <= 0", True),
        ("x' = x - x^3", True, False),
    ],
)
def test_a_critical_linearisation_is_not_held_against_the_model(
    judge, equations, claimed, is_critical
):
    found = judge({"equations": equations}, property="stability", claimed=claimed)
    assert found.outcome == "refuted"
    assert ("linearisation only" in found.reason) == is_critical


@pytest.mark.parametrize(
    ("keys", "name", "true", "false"),
    [
        ({"kind": "continuous", "A": -1, "f": "x1^2"}, "x1", "diff(f, x1) > 0", "diff(f, x1) <= 0"),
        ({"G": "1/(s + 1)"}, "s", "G < 1", "diff(G, s) >= 0"),
        (RATE | {"order": "1/2"}, "b", "diff(A, c) == 1", "diff(b*A, c) > 1"),
        ("", "Pi", "Pi^2 > 0", "Pi > 3"),
    ],
)
def test_a_variable_has_one_meaning(judge, keys, name, true, false):
    claim = {f"variables__{name}": "real", "given": f"{name} > 0", "cases": 5}
    assert judge(keys, **claim, then=true).outcome == "confirmed"
    assert judge(keys, **claim, then=false).outcome == "refuted"


def test_a_gradient_by_a_vector_of_the_statement(judge):
    claim = {"variables__x": "2 x 1", "cases": 5}
    assert judge(**claim, then="diff(x'*x, x) == 2x'").outcome == "confirmed"
    assert judge(**claim, then="diff(x'*x, x) >= 0").outcome == "refuted"


def test_a_list_that_has_shrunk_is_not_spread_over_another(judge):
    found = judge(variables__a="real", then="coefficients(a*z + 1, z)' == [1 a]", cases=5)
    assert found.outcome == "tested"


@pytest.mark.parametrize(
    "keys",
    [
        {"G": "P*C"},
        {"G": "L", "controller": "1"},
        {"p": "1 + L = 0"},
        {"p": "1 + (K - 1)/(s*(s + 2))"},
    ],
)
def test_no_mode_cancels_under_define(judge, keys):
    blocks = {"P": "K/(s - 1)", "C": "(s - 1)/(s + 1)", "L": "P*C"}
    defined = {f"define__{k}": v for k, v in blocks.items()}
    defined |= {f"define__M__{k}": v for k, v in keys.items()}
    found = judge(**defined, variables__K="real", given="K >= 1", then="stable(M)")
    assert found.outcome == "refuted"


@pytest.mark.parametrize(
    ("given", "outcome"),
    [
        ("0 < alpha < 2", "refuted"),
        ("alpha == 1", "refuted"),
        ("0 < alpha < 1 or 1 < alpha < 2", "refuted"),
        ("|order - 1| < 1 ∧ schur(A/2)", "refuted"),
        ("alpha > 1/2", "confirmed"),
    ],
)
def test_a_hypothesis_replaces_the_default_range_of_the_order(judge, given, outcome):
    found = judge(TURN, given=given, then="stable(S)")
    assert found.outcome == outcome
    assert ("α < 1" in found.reason) == (outcome == "confirmed")


def test_a_claimed_bound_past_the_default_range_has_a_notice(judge):
    assert "below 1 only" in judge(TURN, property="stability", claimed="alpha < 1.9").notices[0]


def test_a_condition_is_not_judged_at_a_negative_time(judge):
    varying = {"kind": "continuous", "A": "[-1 a; 0 -1-t]"}
    assert (
        judge(varying, property="positivity", claimed="entry(A, 1, 2) >= 0").outcome == "confirmed"
    )


@pytest.mark.parametrize("printed", ["±1.0", "[3 ±1]", "[±1 a]", "(±1, a)", "±1 ± j"])
def test_a_plus_or_minus_with_another_reading_is_refused(printed):
    with pytest.raises(ef.InputError, match="write any others out"):
        with_both_signs(printed)


def test_a_bound_in_one_alternative_is_not_assumed(judge):
    found = judge(RATE, given="c > 1 \\lor c < 1 and alpha < 1/2", then="alpha < 1/2")
    assert found.outcome == "refuted"


def test_the_value_shown_is_that_of_the_order_that_fits(judge):
    assert list(judge(value="eig([1 0; 0 2]) + [0; 1]", printed="[1; 3]").computed) == [1, 3]


@pytest.mark.parametrize("A", ["[1/2 1; 0 1/2]", "[0 1; -1/2 1]", "[0 1; 1 1]", "[-1/2 1; 0 1]"])
def test_a_transition_matrix_in_the_step_is_the_power(judge, A):
    found = judge({"kind": "discrete", "A": A}, value="transition(k)", printed="0")
    (k,) = found.computed.free_symbols
    for step in range(4):
        gap = found.computed.subs(k, step) - ef.Discrete(A).A ** step
        assert gap.evalf(30).norm() < 1e-25


@pytest.mark.parametrize(
    ("printed", "outcome"),
    [("[2k*(1/2)^k; (1/2)^k]", "confirmed"), ("[k*(1/2)^k; (1/2)^k]", "refuted")],
)
def test_a_state_in_the_step(judge, printed, outcome):
    keys = {"kind": "discrete", "A": "[1/2 1; 0 1/2]", "x0": "[0 1]"}
    assert judge(keys, value="state(k)", printed=printed).outcome == outcome


def test_a_definition_is_not_captured_or_passed_over(judge):
    assert "does not range" in judge(define__t="1", then="everywhere(t >= 0, t > 0)").notices[0]
    keys = {"kind": "grunwald", "order": "1/2", "A": "0.2"}
    found = judge(keys, property="practical_stability", memory="h", define__h=3, claimed=True)
    assert found.outcome == "confirmed"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "[define]\nx1 = 0\nQ = {kind = 'continuous', A = -1, f = 'x_1^2'}\n"
            "[[claims]]\nthen = 'convergent(Q)'",
            "x1 is a state here",
        ),
        (
            "[define]\nmu = '1/(70*365)'\n[systems.S]\nkind = 'continuous'\nA = '-mu'\n"
            "[[claims]]\nsystem = 'S'\nproperty = 'stability'\nclaimed = true",
            "another reading",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::exactfrac.InputWarning")
def test_a_definition_of_the_file_that_has_a_second_role(tmp_path, text, words):
    (tmp_path / "paper.toml").write_text(text)
    (found,) = ef.audit(tmp_path / "paper.toml").results
    assert found.outcome == "undecided"
    assert words in found.reason


def test_an_option_that_is_not_used_has_a_notice(judge):
    found = judge(CHAIN, property="state_feedback", poles="[1, 2]", stable=True, claimed=True)
    assert "stable is not used" in found.notices[0]


def test_lyapunovs_theorem_is_not_refuted_entry_by_entry(judge):
    shapes = {"variables__A": "2 x 2", "variables__P": "2 x 2"}
    given = ["P == P'", "P > 0", "A'*P + P*A < 0"]
    point = {"counterexample__A": "[0 0; -1 -1]", "counterexample__P": "[1 1; 1 1]"}
    found = judge(**shapes, **point, given=given, then="hurwitz(A)")
    assert found.outcome == "undecided"
    assert "posdef" in found.notices[0]


def test_a_counterexample_keeps_the_default_range_of_the_order(tmp_path):
    system = "[systems.S]\nkind = 'caputo'\norder = 'q'\nA = -1\n"
    claim = "[[claims]]\nsystem = 'S'\nthen = 'positive(S)'\ncounterexample = { q = 1.5 }"
    (tmp_path / "paper.toml").write_text(system + claim)
    assert "not below 1" in ef.audit(tmp_path / "paper.toml").results[0].error


@pytest.mark.parametrize(
    "claim", [{"property": "convergence", "claimed": True}, {"then": "stable(S)"}]
)
def test_a_memory_that_is_not_used_keeps_a_claim_from_being_refuted(judge, claim):
    assert judge(GRUNWALD, **claim).outcome == "refuted"
    assert judge(GRUNWALD | {"memory": 1}, **claim).outcome == "undecided"


def test_samples_keep_the_default_range_of_the_order(judge):
    keys = {"kind": "caputo", "order": "q", "A": -1}
    assert judge(keys, then="Gamma(q) > 1", cases=20).outcome == "tested"


@pytest.mark.parametrize(
    ("keys", "claim", "outcome"),
    [
        ({"E": "[1 0; 0 a]", "A": "[1/2 0; 0 1]"}, {"then": "transition(0) == eye(2)"}, "refuted"),
        ({"A": "a", "B": "b"}, {"given": "b == 0", "then": "gain([a + b]) == 1"}, "undecided"),
    ],
)
def test_a_general_formula_proves_nothing_where_its_divisor_vanishes(judge, keys, claim, outcome):
    assert judge({"kind": "discrete", **keys}, **claim, cases=5).outcome == outcome


def test_a_loop_under_define_may_mean_its_plant(judge):
    loop = {"define__L__kind": "transfer", "define__L__G": "1/s", "define__L__Controller": "2"}
    found = judge(**loop, System="L", value="G", printed="1/s")
    assert found.outcome == "confirmed"


def test_a_claim_has_a_time_limit_of_its_own(judge):
    found = judge(value="eig(diag(1, 2))", printed="[1 2]", timeout=1e-6)
    assert found.outcome == "undecided"
    assert judge(value="eig(diag(1, 2))", printed="[1 2]", timeout=60).outcome == "confirmed"


def test_diag_of_one_matrix_gets_a_notice():
    with pytest.warns(ef.InputWarning, match="diag of one matrix"):
        ef.Continuous("diag([1 2; 3 4])")
