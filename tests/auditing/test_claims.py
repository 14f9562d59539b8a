import pytest
import sympy as sp

import exactfrac as ef
from tests.support import ROOT

R = sp.Rational
SYSTEMS = """
[systems.tanks]
kind = "grunwald"
order = 0.6
A = "[-0.4 0.2; 0.3 -0.5]"

[systems.scalar]
kind = "grunwald"
order = "alpha"
A = "[a]"
"""


def audit(tmp_path, *claims):
    path = tmp_path / "paper.toml"
    path.write_text(SYSTEMS + "".join(f"\n[[claims]]\n{claim}\n" for claim in claims))
    return ef.audit(path).results


def test_the_2008_paper():
    report = ef.audit(ROOT / "proofs" / "practical-stability-2008.toml")
    results = {result.ref: result for result in report.results}
    z = sp.Symbol("z", real=True)
    assert report.as_expected
    assert results["Example 1, polynomial (32)"].outcome == "confirmed"
    assert results["Example 1, adjugate vector"].outcome == "refuted"
    assert list(results["Example 1, adjugate vector"].computed) == [R(5, 4), R(117, 80), R(67, 40)]
    assert results["Example 2, polynomial"].outcome == "refuted"
    assert results["Example 2, polynomial"].computed == z**2 + R(2, 5) * z - R(221, 100)


@pytest.mark.parametrize(
    ("value", "printed", "outcome"),
    [
        ("inv(eye(2) - A)", "[25/34 5/51; 5/34 35/51]", "confirmed"),
        ("inv(eye(2) - A)", "[0.7353 0.0980; 0.1471 0.6863]", "rounded"),
        ("inv(eye(2) - A)", "[0.7353 0.0981; 0.1471 0.6863]", "refuted"),
        ("inv(eye(2) - A)", "[0.7353 0.09800; 0.1471 0.6863]", "refuted"),
        ("[0.54 0.501]", "[0.5 0.50]", "rounded"),
        ("det(A)", "0", "refuted"),
        ("A", "[1 2 3]", "refuted"),
        ("rank(A) + trace(A^2)", "2.53", "confirmed"),
        ("transpose(A)*adj(A)'", "0.14*eye(2)", "confirmed"),
        ("eig(A)", "[-0.2 -0.7]", "confirmed"),
        ("eig(A)", "[-0.7 -0.7]", "refuted"),
        ("eig([0 1; -2 -2])", "[-1-i, -1+i]", "confirmed"),
        ("eig([0 1 0; 0 0 1; 2 0 0])", "[1.26, -0.63+1.09i, -0.63-1.09i]", "rounded"),
        ("charpoly(A/3, s)", "s^2 + 0.3s + 0.0156", "rounded"),
        ("sqrt(3 + 2sqrt(2))", "1 + sqrt(2)", "confirmed"),
    ],
)
def test_values(tmp_path, value, printed, outcome):
    (result,) = audit(tmp_path, f'system = "tanks"\nvalue = "{value}"\nprinted = "{printed}"')
    assert (result.outcome, result.error) == (outcome, None)


@pytest.mark.parametrize(
    ("claimed", "outcome"),
    [
        ('"a + alpha >= 0"', "confirmed"),
        ('"a > -alpha"', "refuted"),
        ("true", "refuted"),
        ("false", "refuted"),
    ],
)
def test_conditions(tmp_path, claimed, outcome):
    (result,) = audit(tmp_path, f'system = "scalar"\nproperty = "positivity"\nclaimed = {claimed}')
    assert result.outcome == outcome


def test_expect_is_compared_and_never_used(tmp_path):
    (result,) = audit(
        tmp_path, 'system = "tanks"\nproperty = "stability"\nclaimed = true\nexpect = "refuted"'
    )
    assert (result.outcome, result.as_expected) == ("confirmed", False)


def test_one_bad_claim_does_not_lose_the_others(tmp_path):
    results = audit(
        tmp_path,
        'system = "tank"\nvalue = "A"\nprinted = "1"',
        'system = "tanks"\nvalue = "Aa"\nprinted = "1"',
        'value = "1 + 1"\nprinted = 2',
    )
    assert "did you mean 'tanks'" in results[0].error
    assert "unknown name" in results[1].error
    assert results[2].outcome == "confirmed"


def judged(tmp_path, A, assume, claim):
    path = tmp_path / "paper.toml"
    system = f'[systems.s]\nkind = "discrete"\nA = "{A}"\nassume = {assume}\n'
    path.write_text(f'{system}[[claims]]\nsystem = "s"\n{claim}')
    (result,) = ef.audit(path).results
    assert result.error is None
    return result.outcome


@pytest.mark.parametrize(
    ("assume", "claimed"), [(["a > 0"], "sqrt(a - 1) < 0"), ([], "sqrt(a) < 1"), ([], "log(a) < 0")]
)
def test_a_claim_cannot_shrink_its_own_domain(tmp_path, assume, claimed):
    assert (
        judged(tmp_path, "[a]", assume, f'property = "stability"\nclaimed = "{claimed}"')
        == "refuted"
    )


@pytest.mark.parametrize(
    ("A", "assume", "value", "printed", "outcome"),
    [
        ("[a]", ["a > 0"], "A", "sqrt(-a - 1)", "refuted"),
        ("[a -b; b a]", [], "eig(A)", "[a+b*i, a-b*i]", "confirmed"),
        ("[a -b; b a]", [], "eig(A)", "[a+b, a-b]", "refuted"),
        ("[0 1; -a 0]", ["a > 0"], "eig(A)", "[sqrt(a)*i, -sqrt(a)*i]", "confirmed"),
        ("[a 1; 1 a]", ["a = 1"], "rank(A)", "1", "confirmed"),
        ("[a 1; 1 a]", ["a > 1"], "rank(A)", "2", "confirmed"),
        ("[a 1; 1 a]", [], "rank(A)", "2", "undecided"),
        ("1/3000", [], "A", "3.33*10^(-4)", "rounded"),
        ("[3 0; 0 7]", [], "inv(A)/1000", "1e-3*[0.3333 0; 0 0.1429]", "rounded"),
        ("[3 0; 0 7]", [], "inv(A)/2", "0.5*[0.3333 0; 0 0.15]", "refuted"),
        ("sqrt(2)/3", [], "A", "0.333*sqrt(2)", "rounded"),
        ("[1/3 0; 0 1/7]", [], "charpoly(A, z)", "(z - 0.333)(z - 0.143)", "rounded"),
        ("[1/3 0; 0 1/7]", [], "charpoly(A, z)", "(z - 0.333)(z - 0.142)", "refuted"),
        ("1/3", [], "inv(z - A)", "1/(z - 0.333)", "rounded"),
        ("1/3", [], "A*exp(-A*t)", "0.333exp(-0.333t)", "rounded"),
        ("1/3", [], "A*exp(-A*t)", "0.333exp(-0.334t)", "refuted"),
        ("0", [], "z^2 - 1.04z + 1", "z^2 - z + 1.0", "refuted"),
        ("0", [], "0.54z + 0.5", "z/2 + 0.5", "refuted"),
        ("[0 1; -1 0]", [], "abs(entry(eig(A), 1)) + 1/(1 + i)", "3/2 - i/2", "confirmed"),
        ("[0 1; -1 0]", [], "rank(i*eye(2) - A)", "1", "confirmed"),
        ("0", [], "exp(t + 1) + 4^k + 2^k", "exp(1)*exp(t) + 2^(2k) + 2*2^(k - 1)", "confirmed"),
    ],
)
def test_values_with_parameters_rounding_and_complex_numbers(
    tmp_path, A, assume, value, printed, outcome
):
    assert judged(tmp_path, A, assume, f'value = "{value}"\nprinted = "{printed}"') == outcome
