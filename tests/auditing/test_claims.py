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
