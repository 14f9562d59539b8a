"""A claim is judged as a referee means it: over its own range, and with sets in any order."""

import json
import warnings

import pytest
import sympy as sp

import exactfrac as ef
from exactfrac.auditing.elementary import inverted
from exactfrac.conditions.formulas import from_boolean
from exactfrac.conditions.points import Point

RANGE = 'kind = "continuous"\nA = "[a]"\nfor_all = "a < 0"'
HALF = 'kind = "discrete"\nA = "[1/2]"'


def system(A, kind="continuous", **keys):
    return "\n".join(f"{k} = {json.dumps(v)}" for k, v in {"kind": kind, "A": A, **keys}.items())


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        ("", "sin(t)", "2sin(t/2)*cos(t/2)", "confirmed"),
        ("", "sin(t) + cos(t)", "sqrt(2)*sin(t + pi/4)", "confirmed"),
        ("", "cosh(2t)", "1 + 2sinh(t)^2", "confirmed"),
        ("", "tan(a + b)", "(tan(a) + tan(b))/(1 - tan(a)*tan(b))", "confirmed"),
        ("", "cos(2t)", "2cos(t)^2 + 1", "refuted"),
        ("", "0.00523", "5e-3", "rounded"),
        ("", "0.00563", "5e-3", "refuted"),
        ("", "exp(-0.0012t)", "exp(-1e-3*t)", "rounded"),
        ("", "[0.0012 0.0024]", "1e-3*[1 2]", "refuted"),
        ("", "roots(z^2 - 2z + 1, z)", "1", "undecided"),
        ("", "roots(z^2 - 2z + 1, z)", "2", "refuted"),
        (RANGE, "A", "-abs(a)", "confirmed"),
        (RANGE, "A", "abs(a)", "refuted"),
        (HALF, "sin(pi*k)", "0", "undecided"),
        (HALF, "abs(k)", "k", "undecided"),
        (HALF, "cos(pi*k)", "1", "refuted"),
        (system("[-abs(t)]"), "A", "-t", "confirmed"),
        (system("[a]", assume="a = 0"), "coefficients(a*z^2 + z + 1, z)", "[1 1]", "undecided"),
        (system("[a]"), "coefficients(a*z^2 + z + 1, z)", "[1 1]", "refuted"),
    ],
)
def test_values(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


@pytest.mark.parametrize(
    ("A", "claimed", "outcome"),
    [
        ("exp(T/2)/10", "T < 4.605", "rounded"),
        ("exp(T/2)/10", "T < 4.606", "refuted"),
        ("exp(T/2)/10", "T < 2log(10)", "confirmed"),
        ("exp(T/2)/10", "T <= 2log(10)", "refuted"),
        ("3exp(-T)", "T > 1.0986", "rounded"),
        ("3*(1/2)^T", "T > 1.585", "rounded"),
        ("log(T)", "0.368 < T < 2.718", "rounded"),
        ("T", "abs(T) < entry(eig([1 0; 0 2]), 1)", "confirmed"),
        ("T", "abs(T) < entry(eig([1 0; 0 2]), 2)", "confirmed"),
    ],
)
def test_thresholds(judge, A, claimed, outcome):
    assert judge(system(A, "discrete"), property="stability", claimed=claimed).outcome == outcome


def test_inverting_keeps_the_truth_of_a_condition():
    x = sp.Symbol("x", real=True)
    e = sp.exp(x)
    for side in (e - 3, 2 - e**2, e**2 - 3 * e + 1, e + 1, 3**-x - 2, x * (1 - sp.log(x))):
        formula = from_boolean(sp.Gt(side, 0, evaluate=False))
        for value in (
            sp.Rational(k, 7) for k in range(-20, 21, 3) if k > 0 or not side.has(sp.log)
        ):
            assert Point({x: value}).proves(inverted(formula)) == bool(side.subs(x, value) > 0)


@pytest.mark.parametrize(
    ("then", "outcome"),
    [
        ("eig([0 0; 0 1]) == [0; 1]", "confirmed"),
        ("eig([0 0; 0 1]) == [1; 0]", "confirmed"),
        ("eig([0 0; 0 1]) != [0; 1]", "refuted"),
        ("eig([0 0; 0 1]) == [1; 1]", "refuted"),
        ("entry(eig([0 0; 0 1]), 1) == 0", "undecided"),
        ("entry(eig([0 0; 0 1]), 1) == 1", "undecided"),
        ("entry(eig([0 0; 0 1]), 1) < 2", "confirmed"),
        ("0 < eig(diag(1, 2, 3, 4, 5, 6)) < 7", "confirmed"),
        ("sum(eig(diag(1, 2, 3, 4, 5, 6))) == 21", "confirmed"),
    ],
)
def test_a_statement_does_not_rest_on_the_order_of_a_set(judge, then, outcome):
    assert judge(then=then).outcome == outcome


def test_for_all_in_a_statement(judge):
    assert judge(RANGE, then="hurwitz(A)").outcome == "confirmed"
    wide = system("[a]", for_all="-1 < a < 1")
    # A stable member does not make the whole range stable.
    found = judge(wide, then="not stable(S)", counterexample__a="-1/2")
    assert found.outcome == "confirmed"


@pytest.mark.parametrize(
    ("keys", "claim", "outcome", "words"),
    [
        (
            system("[K]"),
            {"property": "stability", "claimed": "k < 0"},
            "refuted",
            "k is not a free",
        ),
        (
            system("[-0.6]", "grunwald", order="0.7"),
            {"property": "max_memory", "claimed": "inf", "memory": 2},
            "confirmed",
            "takes no memory",
        ),
        (
            "",
            {"value": "R1", "printed": 2, "define__R1": 1, "define__R_1": 2},
            "confirmed",
            "twice",
        ),
        ("", {"value": "[1 i]'", "printed": "[1; i]"}, "confirmed", "not conjugated"),
        ("", {"value": "charpoly([s], s)", "printed": "0"}, "confirmed", "one symbol"),
    ],
)
def test_doubtful_claims_are_judged_with_a_notice(judge, keys, claim, outcome, words):
    found = judge(keys, **claim)
    assert found.outcome == outcome
    assert [words in sentence for sentence in found.notices] == [True]


def test_a_declared_variable_in_charpoly_gets_no_notice(judge):
    found = judge(variables__a="real", then="charpoly([a], a) == 0")
    assert (found.outcome, found.notices) == ("confirmed", ())


ONE_TWO, TWO_ONE = "eig([1 0; 0 2])", "eig([2 0; 0 1])"
CUBIC = system("[-1]", f=["x1^3"])


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        ("", f"{ONE_TWO} - {TWO_ONE}", "[1 -1]", "undecided"),
        ("", f"{ONE_TWO} - {TWO_ONE}", "[0 0]", "undecided"),
        ("", f"{ONE_TWO} - {TWO_ONE}", "[1 1]", "refuted"),
        ("", f"{ONE_TWO} - {ONE_TWO}", "[1 -1]", "refuted"),
        ("", f"[{ONE_TWO}; {TWO_ONE}]", "[1 2 2 1]", "confirmed"),
        ("", "eig([3 0; 0 3])", f"{ONE_TWO} + {TWO_ONE}", "undecided"),
        ("", f"entry({ONE_TWO}, 1)", f"entry({ONE_TWO}, 2)", "undecided"),
        ("", "subs(abs(s^2 + 1), s, 2j)", "3", "confirmed"),
        ("", "subs(abs(s^2 + 1), s, 2j)", "-3", "refuted"),
        ("", "subs(abs(s)^2 + s, s, 2j)", "4 + 2j", "confirmed"),
        ("", "[0.00123 0.00246]", "1.0e-03 * [1.2000 2.4000]", "refuted"),
        ("", "[0.00123 0.00246]", "1.0e-03 * [1.2300 2.4600]", "confirmed"),
        ("", "0.00104t", "1.0e-03*t", "rounded"),
        ("", "0.0012exp(-0.5t)", "1e-3*exp(-0.5t)", "rounded"),
        ("", "[1 2; 3 4] - [1 2; 3 4]", "0", "confirmed"),
        ("", "[0 0; 0 1]", "0", "refuted"),
        (system("[a]", assume="a > 0"), "subs(rank(A), a, 0)", "1", "refuted"),
        (system("[a]", assume="a > 0"), "subs(rank(A), a, 2)", "1", "confirmed"),
        ('kind = "polynomial"\np = "2s^0.5 + 4"', "p", "2s^(1/2) + 4", "confirmed"),
        (CUBIC, "equilibria", "[0; 1; -1]", "undecided"),
        (CUBIC, "equilibria", "[0; 1; 2]", "refuted"),
        (HALF, "(-1/2)^k", "(-0.5)^k", "confirmed"),
        (HALF, "(-1/2)^(k + 1)", "-(-1/2)^k/2", "confirmed"),
        (HALF, "(-1/3)^k", "(-0.333)^k", "rounded"),
        (HALF, "(-1/2)^k", "(1/2)^k", "refuted"),
        (HALF, "subs((-1/2)^k, k, 3)", "-1/8", "confirmed"),
    ],
)
def test_values_that_hide_a_condition(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


@pytest.mark.parametrize(
    ("value", "printed", "limited"),
    [
        ("(a^3)^(1/3)", "abs(a)", True),
        ("abs(a)", "a*(a + abs(a))/(a + abs(a))", True),
        ("sqrt(a^2)", "abs(a)", False),
    ],
)
def test_a_value_says_where_it_was_compared(judge, value, printed, limited):
    found = judge(value=value, printed=printed)
    assert found.outcome == "confirmed"
    assert ("compared only where" in found.reason) == limited


def test_the_decimals_of_a_condition(judge):
    for claimed, outcome in (("A == -0.333", "rounded"), ("A == -0.334", "refuted")):
        assert judge(system("[-1/3]"), property="stability", claimed=claimed).outcome == outcome
    for second, outcome in (("0.72", "refuted"), ("0.71", "rounded")):
        keys = system(f"[a-0.71 0; 0 b-{second}]")
        found = judge(keys, property="stability", claimed="a < c and b < c", define__c="0.7")
        assert found.outcome == outcome


def test_statements_with_a_hidden_order_or_a_step(judge):
    assert judge(then=f"eig([3 0; 0 3]) == {ONE_TWO} + {TWO_ONE}").outcome == "undecided"
    assert judge(then=f"eig([2 0; 0 4]) == 2*{TWO_ONE}").outcome == "confirmed"
    first = {"define__G__kind": "continuous", "define__G__A": "entry(eig([-1 0; 0 2]), 1)"}
    assert judge(then="stable(G)", **first).outcome == "undecided"
    assert judge(HALF, then="everywhere(k >= 0, k^2 >= k)").outcome == "undecided"


def polynomial(p):
    return f'kind = "polynomial"\np = "{p}"'


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        (polynomial("s+1-s^(-1)"), "p", "s+1-s^(-1)", "confirmed"),
        (polynomial("s+1-s^(-1)"), "p", "s^2+s-1", "confirmed"),
        (polynomial("s+1-s^(-1)"), "p", "s+1+s^(-1)", "refuted"),
        (polynomial("s+1-s^(-1)"), "roots(p, s)", "[1 2]", "refuted"),
        (polynomial("1-z^(-1)/3"), "p", "1-0.333z^(-1)", "rounded"),
        (polynomial("1+K/(s*(s+1)) = 0"), "p", "1+K/(s^2+s)", "confirmed"),
        (system("[-1]"), "charpoly(A, z)", "s + 1", "undecided"),
        (system("[-1]"), "charpoly(A, z)", "z + 2", "refuted"),
        (system("[a b; 0 1]"), "trace(A)", "b + 1", "refuted"),
        ("", "inv([2 0; 0 2])", "0.5*I", "undecided"),
        ("", "eye(2)", "I_2", "undecided"),
        ("", "3/2", "1.5 V", "undecided"),
        ("", "a - a", "a", "refuted"),
        (HALF, "(1/2)^k", "(1/2)^i", "undecided"),
        ("", "entry(eig(diag(1, a)), 1)", "max(1, a)", "undecided"),
        ("", "entry(eig(diag(1, a)), 1)", "a^2 + 2", "refuted"),
        ("", "roots(abs(z)^2 + 1, z)", "[i -i]", "undecided"),
        ("", "subs(abs(s^2 + 1), s, j*s)", "abs(1 - s^2)", "undecided"),
        ("", "subs(subs(abs(s^2 + 1), s, z), z, 2j)", "3", "confirmed"),
        ("", "subs(re(1/(s + 1)), s, j)", "1/2", "confirmed"),
        ("", "subs(im(s^2 + s), s, j*w)", "w", "confirmed"),
        ("", "subs(im(1/(s + 1)), s, j)", "0", "refuted"),
        ("", "subs(rank(s*eye(2) - [0 1; -1 0]), s, j)", "1", "confirmed"),
    ],
)
def test_a_value_is_refuted_only_in_every_reading(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


def test_the_identity_is_asked_for_by_name(tmp_path):
    (tmp_path / "paper.toml").write_text('[[claims]]\nvalue = "inv(eye(2))"\nprinted = "I"')
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ef.InputWarning)
        (found,) = ef.audit(tmp_path / "paper.toml").results
    assert found.outcome == "undecided"
    assert "write eye(n)" in found.error


@pytest.mark.parametrize("p", ["abs(s)^2 + s + 1", "max(s^2, 0) + s + 1", "sqrt(s^4) + s + 1"])
def test_a_polynomial_is_one_for_complex_values_too(judge, p):
    assert judge(then=f"hurwitz({p}, s)").outcome == "undecided"
    defined = {"define__G__kind": "polynomial", "define__G__p": p}
    assert judge(then="stable(G)", **defined).outcome == "undecided"
    assert judge(then="hurwitz(s^2 + abs(-1)*s + 1, s)").outcome == "confirmed"


@pytest.mark.parametrize(
    ("keys", "claim"),
    [
        (system("[a]"), {"property": "stability", "claimed": True, "define__a": -2}),
        (system("[a]"), {"value": "A", "printed": -2, "define__a": -2}),
        (system("[a]"), {"then": "stable(S)", "define__a": -2}),
        ("", {"variables__a": "real", "then": "a > 0", "define__a": 2}),
        ("", {"variables__A": "2 x 2", "given": "minors(A) != 0", "then": "det(A) != 0"}),
    ],
)
def test_a_second_reading_gives_a_notice_and_no_refutation(judge, keys, claim):
    found = judge(keys, **claim)
    assert (found.outcome, len(found.notices)) == ("undecided", 1)


def test_a_matrix_of_one_entry_has_a_transpose(judge):
    assert judge(value="b^T*b", printed=4, define__b="[2]").outcome == "confirmed"
    for more in ({}, {"variables__T": "1 x 1"}):
        assert judge(variables__A="1 x 1", then="A^T == A", **more).outcome == "confirmed"
    scalars = {"variables__a": "real", "variables__T": "real"}
    assert judge(given="a > 0", then="a^T == a", **scalars).outcome == "refuted"


def test_lists_that_change_with_the_parameters(judge):
    found = judge(system("[a 0; 0 b]"), property="stability", claimed="entry(eig(A), 1) < 0")
    assert found.outcome == "undecided"
    found = judge(variables__a="real", then="coefficients(a*z + 1, z) == [1; a]")
    assert found.outcome == "tested"
    assert judge(polynomial("s+1-1/s"), then="subs(p, s, 2) == 5/2").outcome == "confirmed"


PENCIL = "[1 0 0; 0 1 0; 0 0 0], [0 1 0; -2 -3 0; 0 0 1]"
CUBIC = 'kind = "transfer"\nG = "4/(s+1)^3"'
RESONANT = 'kind = "transfer"\nG = "1/(s^2 + 0.2s + 2)"'
SI = """equations = ["S' = 1 - S - b*S*x", "x' = b*S*x - (g + 1)*x"]
infected = "x"
assume = "b, g > 0"
"""
HOSTS = """equations = ["S' = 1 - S", "x' = 2S*y - x", "y' = 2S*x - y"]\ninfected = ["x", "y"]"""


@pytest.mark.parametrize(
    ("keys", "value", "other", "wrong"),
    [
        ("", "perron([1 2; 2 1])", "[1 1]", "[1 2]"),
        ("", "perronleft([0 2; 1 1])", "[0.4472 0.8944]", "[0.4572 0.8944]"),
        ("", f"slow({PENCIL})", "[-1 0; 0 -2]", "[-1 0; 0 -3]"),
        (CUBIC, "gain_margin", "6.02", "6.12"),
        ('kind = "transfer"\nG = "exp(-s)/(s + 1)"', "phase_crossover", "7.98", "7.88"),
        ('kind = "transfer"\nG = "exp(-s)/(s + 1)"', "gain_margin", "8.04", "2.36"),
        (CUBIC, "phase_margin", "0.474", "0.484"),
        (RESONANT, "gain_crossover", "1.01", "1.3"),
        (SI, "R0", "(b + 1)/(g + 2)", "b/g"),
        (HOSTS, "R0", "4", "3"),
        ("", "3/2", "1 1/2", "[1 1/2]"),
    ],
)
def test_a_value_that_is_right_for_another_choice_is_not_refuted(judge, keys, value, other, wrong):
    assert judge(keys, value=value, printed=other).outcome == "undecided"
    assert judge(keys, value=value, printed=wrong).outcome == "refuted"


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        ("", "pencilP([1 0; 0 0], eye(2))", "[2 0; 0 1]", "undecided"),
        ("", f"det(slow({PENCIL}))", "3", "refuted"),
        ("", "det(s*I - [2])", "s - 2", "undecided"),
        ("", "diff(b*S*I, [S I])", "[b b]", "refuted"),
        ("", "subs(1/(s + 1), s, j*w)", "1/(1 + j*w)", "confirmed"),
        ("", "subs(1/(s + 1), s, j*w)", "(1 + j*w)/(1 + w^2)", "refuted"),
        ("", "abs(subs(1/(s + 1), s, j*w))", "1/sqrt(1 + w^2)", "confirmed"),
        ("", "subs(1/(s + j), s, j)", "-j/2", "confirmed"),
        (system("[-1]", B="[1]", C="[1]", x0="[1]"), "output(t)*abs(t)", "t*exp(-t)", "confirmed"),
        ('kind = "transfer"\nG = "1/(s + 1)"', "output(t)", "1 - exp(-t)", "confirmed"),
        ("""equations = ["x' = -x^3"]""", "diff(x^2, t)", "-2x^4", "undecided"),
    ],
)
def test_values_of_pencils_outputs_and_frequency_responses(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


@pytest.mark.parametrize(
    ("value", "printed", "outcome"),
    [
        ("perron([1 0; 0.03 0])", "[1 0.0]", "undecided"),
        ("perron([1 0; 0.06 0])", "[1 0.0]", "refuted"),
        ("entry(perron([1 1; 1 1]), 1)/entry(perron([1 0; 2 0]), 1)", "1", "undecided"),
        ("entry(perron([1 0; 2 0]), 2)/entry(perron([1 0; 2 0]), 1)", "1", "refuted"),
        ("slow(eye(2), [1 0; 0 2]) - slow(2eye(2), [2 0; 0 4])", "[-1 0; 0 1]", "undecided"),
        ("slow(eye(2), [1 0; 0 2]) - slow(eye(2), [1 0; 0 2])", "[-1 0; 0 1]", "refuted"),
    ],
)
def test_each_vector_and_pencil_has_a_scale_or_basis_of_its_own(judge, value, printed, outcome):
    assert judge(value=value, printed=printed).outcome == outcome


def test_a_statement_is_not_refuted_by_the_scale_of_a_perron_vector(judge):
    assert judge(then="perron([1 2; 2 1]) == [1; 1]").outcome == "undecided"


ONE_DELAY = system("[-2]", Ad="[1]", delay="tau")
THREE_DELAYS = system("[-2]", Ad=["[a]", "[1]", "[2]"], delay=[1, 2, 3])


@pytest.mark.parametrize(
    ("keys", "claim", "outcome"),
    [
        (ONE_DELAY, {"then": "A == -2", "counterexample__tau": 0}, "confirmed"),
        (ONE_DELAY, {"then": "tau > 0 or A == -1"}, "refuted"),
        (THREE_DELAYS, {"then": "Ad1 == a", "counterexample__a": 0}, "confirmed"),
        (THREE_DELAYS, {"given": "Ad1 >= 0", "then": "Ad1 > 0"}, "refuted"),
    ],
)
def test_delayed_terms_keep_their_names_at_each_point(judge, keys, claim, outcome):
    assert judge(keys, **claim).outcome == outcome


@pytest.mark.parametrize(
    ("first", "delay", "outcomes"),
    [
        ("[1]", [3, 1, 2], ["confirmed", "refuted"]),
        ("[0]", [1, 2, 3], ["undecided"] * 2),
        ("[1]", [0, 1, 2], ["undecided"] * 2),
        ("[1]", [1, 1, 2], ["undecided"] * 2),
    ],
)
def test_a_dropped_term_does_not_renumber_the_others(judge, first, delay, outcomes):
    keys = {"kind": "discrete", "A": "[0]", "Ad": [first, "[2]", "[3]"], "delay": delay}
    defined = {f"define__T__{key}": value for key, value in keys.items()}
    for printed, outcome in zip("23", outcomes, strict=True):
        claim = {"value": "Ad2", "printed": printed}
        assert judge(system(**keys), **claim).outcome == outcome
        # The fixture's own argument is named like the key, which TOML may also spell in quotes.
        assert judge(**{'"system"': "T"}, **defined, **claim).outcome == outcome


LOGISTIC = """equations = ["x' = x*(a - x)"]\n"""
MEETING = """equations = ["x' = (x - 1)*(a - x)"]\nassume = "a > 0"\n"""
NO_OTHER = {"property": "stability", "claimed": "max(equilibria) <= 0"}


@pytest.mark.parametrize(
    ("keys", "claim", "outcome"),
    [
        (LOGISTIC, {"given": "max(equilibria) < 1", "then": "a >= 0"}, "refuted"),
        (LOGISTIC, {"given": "a > 0", "then": "max(equilibria) == a"}, "confirmed"),
        (MEETING, {"then": "sum(equilibria) == 1 + a"}, "refuted"),
        (LOGISTIC + 'assume = "a != 0"', NO_OTHER, "undecided"),
        (LOGISTIC + 'assume = "a > 0"', NO_OTHER, "confirmed"),
    ],
)
def test_equilibria_that_vanish_or_meet(judge, keys, claim, outcome):
    assert judge(keys, **claim).outcome == outcome


GAIN = system("[-a]", B="[1]", C="[1]", assume="a > 0")


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        (GAIN, "subs(induced_gain(1), a, -1)", "-1", "undecided"),
        (GAIN, "subs(induced_gain(1), a, 2)", "1/2", "confirmed"),
        (SI, "subs(R0, b, -1)", "-1/(g + 1)", "undecided"),
        (SI, "subs(R0, b, 1)", "1/(g + 1)", "confirmed"),
        (LOGISTIC + 'assume = "a < 0"', "subs(max(equilibria), a, 1)", "1", "undecided"),
        ("", "subs(eig([0 1; a 0]), a, b)", "[sqrt(abs(b)), -sqrt(abs(b))]", "refuted"),
        ("", "subs(eig([0 1; a 0]), a, 4)", "[2 -2]", "confirmed"),
    ],
)
def test_subs_keeps_what_a_formula_rests_on(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


@pytest.mark.parametrize(
    ("keys", "value", "printed", "outcome"),
    [
        (MEETING, "subs(sum(equilibria), a, 1)", "1", "confirmed"),
        (MEETING, "subs(sum(equilibria), a, 1)", "2", "refuted"),
        (MEETING, "subs(subs(sum(equilibria), a, a + 1/2), a, 1/2)", "2", "refuted"),
        (MEETING, "subs(sum(equilibria), a, 2)", "3", "confirmed"),
        ("", "[0 0]", "0.0", "confirmed"),
        ("", "[0.001 0; 0.002 0]", "0.00", "rounded"),
        ("", "[0.001 0.02]", "0.00", "refuted"),
    ],
)
def test_equilibria_that_meet_under_subs_and_decimal_zeros(judge, keys, value, printed, outcome):
    assert judge(keys, value=value, printed=printed).outcome == outcome


NEGATIVE = system("[a]", assume="a < 0")
ROOTS = "diag(eig([0 1; a 0]))"


@pytest.mark.parametrize(
    ("keys", "claim"),
    [
        ("", {"value": "abscissa(diag(eig([0 1; -a^2-1 0])))", "printed": "0"}),
        ("", {"value": "abscissa([entry(eig([0 1; a 0]), 1)^3])", "printed": "a*sqrt(a)"}),
        (NEGATIVE, {"property": "stability", "claimed": f"abscissa({ROOTS}) <= 0"}),
        (NEGATIVE, {"property": "stability", "claimed": f"rho({ROOTS}) > 0"}),
    ],
)
def test_roots_that_may_be_complex_enter_no_formula_for_real_matrices(judge, keys, claim):
    found = judge(keys, **claim)
    assert found.outcome == "undecided"
    assert "may be complex" in found.reason


def test_roots_that_are_proved_real_do(judge):
    keys = system("[a]", assume="a > 0")
    assert judge(keys, value=f"rho({ROOTS})", printed="sqrt(a)").outcome == "confirmed"


@pytest.mark.parametrize(
    ("value", "printed", "outcome"),
    [
        ("subs(diff(exp(-s), s), s, j*w)", "-exp(-j*w)", "confirmed"),
        ("subs(diff(exp(-s), s), s, j*w)", "0", "refuted"),
        ("subs(F + diff(F, s), s, j)", "2exp(j)", "confirmed"),
        ("subs(diff(sqrt(s), s), s, 2j)", "(1 - j)/4", "confirmed"),
        ("subs(diff(exp(s) + w, w), s, j*w)", "1", "confirmed"),
        ("subs(subs(exp(s), w, 1), s, j*w)", "exp(j*w)", "confirmed"),
    ],
)
def test_a_complex_value_is_put_in_after_a_derivative(judge, value, printed, outcome):
    assert judge(value=value, printed=printed, define__F="exp(s)").outcome == outcome


@pytest.mark.parametrize(
    ("then", "outcome"),
    [
        ("everywhere(re(s) >= 0, s^2 - s + 1 != 0)", "undecided"),
        ("everywhere(re(s) >= 0, s^2 - 1 != 0)", "refuted"),
        ("everywhere(s >= 0, s^2 - s + 1 != 0)", "confirmed"),
        ("somewhere(abs(z) >= 1, z^2 + 4 == 0)", "undecided"),
        ("somewhere(im(s) > 0, s^2 + 1 == 0)", "undecided"),
        ("rank([s*eye(2) - [0 1; -1 0], [0; 0]]) == 2", "undecided"),
        ("rank([s*eye(2) - [0 1; -1 0], [0; 1]]) == 2", "confirmed"),
        ("rank([s*eye(2) - [1 0; 0 2], [1; 1]]) == 2", "confirmed"),
    ],
)
def test_the_real_axis_proves_nothing_about_the_plane(judge, then, outcome):
    assert judge(then=then).outcome == outcome


def test_a_jacobian_exists_only_where_the_model_does(judge):
    keys, claim = """equations = ["x' = log(x)"]""", {"variables__a": "real"}
    assert judge(keys, then="a == 0 or a*jacobian([a]) == 1", **claim).outcome == "tested"
    assert judge(keys, given="a > 0", then="jacobian([a]) > 0", **claim).outcome == "confirmed"


@pytest.mark.parametrize(
    ("printed", "outcome"),
    [("1/(s + 1)", "confirmed"), ("2/(s + 3)", "confirmed"), ("1/(s + 3)", "refuted")],
)
def test_a_plant_in_a_loop_may_be_meant_as_typed(judge, printed, outcome):
    keys = 'G = "1/(s + 1)"\ncontroller = "2"'
    assert judge(keys, value="G", printed=printed).outcome == outcome


def test_a_transition_matrix_may_be_that_of_the_truncated_system(judge):
    keys = system("[0]", "grunwald", order="1/2", x0="[1]", memory=0)
    for printed, outcome in (("3/8", "confirmed"), ("1/4", "undecided"), ("1/2", "refuted")):
        assert judge(keys, value="transition(2)", printed=printed).outcome == outcome
    assert judge(keys, then="state(2) == transition(2)").outcome == "undecided"


def test_a_transition_matrix_may_be_that_of_any_value_of_a_named_memory(judge):
    keys = system("[0]", "grunwald", order="1/2", x0="[1]", memory="h")
    for printed, outcome in (("3/8", "confirmed"), ("1/4", "undecided"), ("1/2", "refuted")):
        assert judge(keys, value="transition(2)", printed=printed).outcome == outcome
