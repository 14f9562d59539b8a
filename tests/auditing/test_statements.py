import json

import pytest
import sympy as sp

import exactfrac as ef
from exactfrac.algebra.numbers.expressions import evaluated
from exactfrac.conditions.formulas import TRUE, substituted
from exactfrac.conditions.vectors import has_decreasing_vector
from exactfrac.notation.reading import Reader

SYSTEMS = """
[systems.pair]
kind = "continuous"
A = "[-1 a; 1 -2]"
assume = ["a > 0"]

[systems.pinned]
kind = "continuous"
A = "a"
B = 1
u = "1"
x0 = 0
assume = ["a*(a - 1)^2 >= 0", "a*(a + 3) <= 0"]

[systems.wave]
kind = "caputo"
order = "3/2"
A = -1
x0 = 1
derivatives = 0

[define]
S = { kind = "grunwald", order = "alpha", A = "A" }
"""


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value)


@pytest.fixture
def judge(tmp_path):
    def result(**claim):
        lines = [SYSTEMS, "[[claims]]", *(f"{key} = {toml(value)}" for key, value in claim.items())]
        (tmp_path / "paper.toml").write_text("\n".join(lines))
        return ef.audit(tmp_path / "paper.toml").results[0]

    return result


def test_a_proof_for_some_sizes_is_never_a_proof_for_all(judge):
    claim = {
        "variables": {"A": "n x n"},
        "then": "hurwitz(A)",
        "iff": "coefficients(charpoly(A, s), s) > 0",
    }
    small = judge(**claim, sizes=[1, 2])
    assert (small.outcome, small.scope) == ("tested", "proved for n ≤ 2")
    large = judge(**claim, sizes=[1, 2, 3])
    A = large.computed["A"]
    assert large.outcome == "refuted"
    assert min(A.charpoly().all_coeffs()) > 0
    assert not ef.Continuous(A).stability()


def test_a_large_size_is_sampled_and_can_be_refuted(judge):
    claim = {"variables": {"A": "4 x 4"}, "given": "A >= 0"}
    assert judge(**claim, then="trace(A^2) >= 0").scope == "not proved, only sampled"
    assert judge(**claim, then="det(A) >= 0").computed["A"].det() < 0


@pytest.mark.parametrize(
    ("given", "then", "outcome"),
    [
        ("a > 0", "a^2 > 0", "confirmed"),
        ("a >= 0", "a^2 > 0", "refuted"),
        ("a > 0", "a^2 != 2", "refuted"),
        ("true", "(1000a - 1)^2 > 10^(-30)", "refuted"),
        ("true", "[a 1] != [a 2]", "confirmed"),
        ("a != 0", "schur(a + 0*z, z)", "confirmed"),
        ("a <= 0 or sqrt(a) > 1", "a >= 0", "refuted"),
        ("a == 0 or 1/a > 0", "a != 0", "refuted"),
        ("true", "a*(1/a) == 1", "undecided"),
        ("a >= 0", "coefficients(a*z + 1, z) > 0 and a > 0 or a == 0", "confirmed"),
        ("coefficients(a*z + 1, z) > 0", "a > 0", "tested"),
        ("a == 0", ["everywhere(x1 >= 0, sqrt(x1) >= 0)", "everywhere(true, x1 >= 0)"], "refuted"),
        ("everywhere(x1 > 0, 1/x1 > 0)", "somewhere(true, x1 == 0)", "confirmed"),
        ("a > 1", "everywhere(x1 > 1, a*x1 > 1)", "tested"),
        ("a > 0", "everywhere(x1 > 1, a*x1 > 1)", "refuted"),
    ],
)
def test_scalar_statements(judge, given, then, outcome):
    assert judge(variables={"a": "real"}, given=given, then=then).outcome == outcome


def test_nothing_is_proved_outside_a_systems_range(judge):
    claim = {"variables": {"A": "real", "alpha": "real"}, "then": "positive(S)"}
    assert judge(**claim, given=["0 < alpha <= 1", "A > 0"]).outcome == "confirmed"
    assert judge(**claim, given=["0 < alpha <= 2", "A > 0"]).outcome == "tested"


def test_a_systems_parameters_are_variables_under_its_assumptions(judge):
    assert judge(system="pair", then="stable(pair)", iff="a^2 < 4").outcome == "confirmed"
    assert judge(system="pair", then="stable(pair)", iff="a <= 2").computed == {"a": 2}


def test_a_counterexample_from_the_file_is_checked(judge):
    claim = {
        "sizes": [1],
        "variables": {"A": "n x n", "alpha": "real"},
        "given": ["0 < alpha < 1", "positive(S)", "schur(A)"],
        "then": "stable(S)",
    }
    good = judge(**claim, counterexample={"n": 1, "A": "1/10", "alpha": 0.5})
    assert (good.outcome, good.computed["A"]) == ("refuted", sp.Rational(1, 10))
    for A, why in (("2", "a hypothesis fails"), ("-1/4", "the statement holds")):
        bad = judge(**claim, counterexample={"n": 1, "A": A, "alpha": 0.5})
        assert why in bad.reason
        assert bad.computed["A"] != sp.Rational(A)


def test_a_false_correction_is_a_surprise(judge):
    claim = {"variables": {"a": "real"}, "then": "a^2 > 0", "expect": "refuted"}
    assert judge(**claim, corrected={"given": "a > 0"}).as_expected
    assert not judge(**claim, corrected={"given": "a < 1"}).as_expected


@pytest.mark.parametrize(
    ("printed", "outcome"), [("-0.149363895024", "rounded"), ("-0.149363895025", "refuted")]
)
def test_a_value_at_a_time(judge, printed, outcome):
    assert judge(system="wave", value="state(2)", printed=printed).outcome == outcome


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ({"given": ["a > 1", "a < 0"], "then": "a == 7"}, "can never hold"),
        ({"then": "everywhere(x1 < 0, somewhere(true, x2^2 == x1))"}, "inside another"),
        ({"then": "rank([a; i*a]) == 0"}, "real matrix"),
        ({"then": "schur(z - 2 + 5s, s)"}, "one variable"),
        ({"then": "roots(3, z) > 0"}, "a constant"),
        ({"then": "a^2 >= 0", "counterexample": {"a": "i"}}, "real numbers"),
        ({"then": "a > 0", "system": "pair", "sizes": {"a": [1]}}, "parameter of the system"),
        ({"then": "aa > 0"}, "did you mean 'a'"),
        ({"then": "a*t > 0"}, "t is not among the variables"),
        ({"then": "stable(a + 1)"}, "name of a system"),
        ({"then": "hurwitz(s + a)"}, "hurwitz(p, s)"),
        ({"then": "[a a] > [1; 2]"}, "cannot be compared"),
        ({"then": "stable(pair) + 1 > 0"}, "is a condition"),
        ({"then": "b > 0", "define": {"b": "c", "c": "b"}}, "in terms of itself"),
    ],
)
def test_bad_statements_name_their_cause(judge, claim, cause):
    assert cause in judge(variables={"a": "real"}, **claim).error


@pytest.mark.parametrize("text", ["[a b; c d]", "[a -1 b; 1 c -1; d 0 -1]"])
def test_elimination_agrees_with_linear_programming(text, rng):
    M = Reader().matrix(text)
    formula, seen = has_decreasing_vector(M), set()
    for _ in range(40):
        point = {s: sp.Integer(rng.randint(-2, 2)) for s in sorted(M.symbols, key=str)}
        seen.add(truth := substituted(formula, point))
        assert truth == has_decreasing_vector(M.map(lambda x, point=point: evaluated(x, point)))
    assert TRUE in seen
    assert len(seen) == 2


def test_a_closed_form_is_not_used_where_it_degenerates(judge):
    ramp = {"S": {"kind": "continuous", "A": "a", "B": 1, "u": "1", "x0": 0}}
    claim = {"system": "S", "define": ramp, "variables": {"a": "real"}, "given": "a == 0"}
    assert judge(**claim, then="state(1) == 7").outcome == "refuted"


def test_constants_need_no_system(judge):
    assert judge(value="expm(-1, t)", printed="e^(-t)").outcome == "confirmed"
    assert judge(value="eig([0 1; -1 0])", printed="[i; -i]").outcome == "confirmed"


def test_a_rank_is_known_only_within_the_systems_range(judge):
    claim = {"system": "S", "define": {"A": "0"}, "variables": {"alpha": "real"}}
    assert judge(**claim, then="rank(alpha) == 1").computed == {"alpha": 0}


def test_a_symbolic_power_of_zero_is_not_taken_as_undefined(judge):
    assert judge(variables={"a": "real"}, given="a > 0", then="not 0^a == 0").outcome == "refuted"
    assert judge(then="somewhere(x1 > 0, 0^x1 == 0)").outcome == "undecided"


def test_a_value_is_not_confirmed_where_its_closed_form_has_a_pole(judge):
    result = judge(system="pinned", value="state(1)", printed=7)
    assert result.outcome == "undecided"
    assert "undefined" in result.error
