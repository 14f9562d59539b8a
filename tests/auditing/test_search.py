"""The search for counterexamples, and what is said when it finds none."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import exactfrac as ef
from exactfrac.auditing import predicates, proving, statements
from exactfrac.auditing.points import approach_edge
from exactfrac.auditing.truth import opposite
from tests.auditing.test_statements import toml
from tests.support import compile_latex

SYSTEMS = "".join(
    f'[systems.with_{x}]\nkind = "continuous"\nA = "[-2 {x}; 1 -3]"\nparameters = ["{x}"]\n'
    for x in "sztk"
)
SCALAR = {"a": "real"}
INVERSE = {
    "variables": {"A": "4 x 4"},
    "given": ["A >= 0", "det(eye(4) - A) > 0", "diagonal(eye(4) - A) > 0"],
    "then": "inv(eye(4) - A) >= 0",
}
SYMMETRIC_PART = {
    "variables": {"A": "2 x 2"},
    "given": "A >= 0",
    "then": "schur(A)",
    "iff": "schur((A + A')/2)",
}


def written(*claims):
    tables = ("\n".join(f"{key} = {toml(x)}" for key, x in claim.items()) for claim in claims)
    return "".join(f"[[claims]]\n{table}\n" for table in tables)


@pytest.fixture
def judge(tmp_path):
    def result(**claim):
        systems = SYSTEMS if "system" in claim else ""
        (tmp_path / "paper.toml").write_text(systems + written(claim), "utf-8")
        return ef.audit(tmp_path / "paper.toml").results[0]

    return result


@pytest.fixture
def no_formulas(monkeypatch):
    monkeypatch.setattr(statements, "attempts", lambda sizes, _: [proving.Attempt() for _ in sizes])


def radius(M):
    return max(abs(np.linalg.eigvals(np.array(M, float))))


@pytest.mark.parametrize("x", "sztk")
def test_a_parameter_may_have_the_name_of_an_internal_variable(judge, x):
    system = f"with_{x}"
    assert judge(system=system, then="hurwitz(A)").computed[x] >= 6
    assert judge(system=system, then="hurwitz(A)", iff=f"{x} < 6").outcome == "confirmed"
    assert judge(system=system, then="schur(A/4)", iff=f"-10 < {x} < 2").outcome == "confirmed"
    polynomial = f"hurwitz(x1^2 + {x}*x1 + 1, x1)"
    assert judge(system=system, then=polynomial, iff=f"{x} > 0").outcome == "confirmed"


def test_the_directions_of_an_equivalence_are_tried_apart(judge):
    A = judge(**SYMMETRIC_PART).computed["A"]
    assert radius(A) < 1 <= radius((A + A.T) / 2)


@pytest.mark.parametrize("bound", ["4.2", "4.6", "4.606"])
def test_points_near_a_claimed_edge(judge, no_formulas, bound):
    then = "schur([0.1 0.2; 0 0.1]*expm([0.5 1; 0 0.5], T))"
    T = judge(variables={"T": "real"}, then=then, iff=f"T < {bound}", cases=10).computed["T"]
    assert bool(T - 2 * sp.log(10) < 0) != bool(sp.Rational(bound) > T)


def test_a_cubic_with_a_fractional_order(judge, no_formulas):
    found = judge(
        variables={"b": "3 x 1", "alpha": "real"},
        define={"S": {"kind": "caputo", "order": "alpha", "A": "[0 1 0; 0 0 1; -b']"}},
        given=["b >= 0", "entry(b, 1) > 0", "0 < alpha < 1"],
        then="stable(S)",
    ).computed
    roots = np.roots([1, *map(float, found["b"][::-1])])
    assert min(abs(np.angle(roots))) <= float(found["alpha"]) * np.pi / 2 + 1e-12


def test_a_large_matrix_with_blocks(judge):
    M = sp.eye(4) - judge(**INVERSE).computed["A"]
    assert M.det() > 0
    assert min(M.diagonal()) > 0 > min(M.inv())


@pytest.mark.parametrize("claim", [INVERSE, SYMMETRIC_PART])
def test_structured_samples_need_no_formulas(judge, no_formulas, claim):
    assert judge(**claim).outcome == "refuted"


def test_floats_find_a_small_region_in_many_unknowns(judge):
    found = judge(variables={"x": "13 x 1"}, then="(x - 7.3*ones(13, 1))'*x + 170 > 0").computed
    assert sum(x * (x - sp.Rational("7.3")) for x in found["x"]) <= -170


def test_bisection_lands_on_a_simple_edge():
    x, y = sp.symbols("x y")
    seen = []
    approach_edge(
        {x: sp.S(-3), y: sp.S(1)},
        {x: sp.S(100), y: sp.S(2)},
        lambda p: seen.append(p[x]) or bool(p[x] < sp.Rational(21, 5)),
    )
    assert sp.Rational(21, 5) in seen


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ({"then": "1/a^2 > 0"}, "undecided"),
        ({"then": "not sqrt(a) < 0"}, "undecided"),
        ({"then": "not 1/a == 0"}, "undecided"),
        ({"then": "1/a > 0"}, "refuted"),
        ({"then": "a == 0 or 1/a^2 > 0"}, "confirmed"),
        ({"then": "1/a^2 > 0 or a == 0"}, "confirmed"),
        ({"then": "1/a^2 > 0 and a != 0"}, "refuted"),
        ({"given": "not 1/a > 0", "then": "a < 0"}, "confirmed"),
        ({"then": "1/a > 0", "iff": "a > 0"}, "confirmed"),
        ({"then": "1/a > 0", "iff": "a >= 0"}, "undecided"),
        ({"then": "1/a^2 > 0", "counterexample": {"a": 0}}, "undecided"),
        ({"variables": {}, "then": "not inv([1 1; 1 1]) > 0"}, "undecided"),
        ({"variables": {}, "then": "everywhere(true, 1/x1^2 > 0)"}, "undecided"),
        ({"variables": {}, "then": "not everywhere(true, 1/x1^2 > 0)"}, "undecided"),
        ({"variables": {}, "then": "everywhere(true, 1/x1 > 0)"}, "refuted"),
    ],
)
def test_undefined_is_neither_true_nor_false(judge, claim, outcome):
    result = judge(**{"variables": SCALAR, "cases": 5} | claim)
    assert (result.outcome, result.error) == (outcome, None)
    assert ("undefined" in result.reason) == (outcome == "undecided")


@pytest.mark.parametrize(
    "claim",
    [
        {"given": "a > 0", "then": "hurwitz(a)"},
        {"given": "hurwitz(a)", "then": "a >= 0"},
        {"given": "a < 0", "then": "hurwitz(a)"},
        {"given": ["a < 0", "hurwitz(a)"], "then": "a == 7"},
        {"then": "hurwitz(a)", "iff": "a >= 0"},
    ],
)
def test_a_faulty_criterion_is_caught_by_the_route_for_numbers(judge, monkeypatch, claim):
    criterion = predicates.finding_on
    monkeypatch.setattr(predicates, "finding_on", lambda *given: opposite(criterion(*given)))
    result = judge(variables=SCALAR, **claim)
    assert result.outcome == "undecided"
    assert "disagree" in result.reason
    assert result.computed["a"].is_Rational


def test_what_is_only_sampled_says_so_everywhere(run, tmp_path):
    claim = {"variables": SCALAR, "given": "a > 1", "then": "everywhere(x1 > 1, a*x1 > 1)"}
    Path("p.toml").write_text(written(claim | {"expect": "tested", "cases": 5}))
    audit = run("audit", "p.toml", "--latex", "p.tex")
    (result,) = json.loads(run("audit", "p.toml", "--json").out)["results"]
    assert (audit.code, result["outcome"]) == (0, "tested")
    assert "1 tested (1 only sampled)" in audit.out
    for text in (audit.out, Path("p.tex").read_text(), result["reason"]):
        assert "The statement is not proved" in text
        assert "may still be false" in text


def test_what_the_paper_does_not_claim_is_not_counted(run):
    aside = {"then": "1 > 2", "expect": "refuted", "in_paper": False}
    Path("p.toml").write_text(written({"then": "1 < 2"}, aside))
    out = run("audit", "p.toml", "p.toml").out
    assert "refuted (not claimed by the paper)" in out
    assert "2 claims: 2 confirmed; 2 more that the paper does not make; all as expected." in out
    results = json.loads(run("audit", "p.toml", "--json").out)["results"]
    assert [r["in_paper"] for r in results] == [True, False]


def test_in_paper_is_true_or_false(judge):
    assert "true or false" in judge(then="1 < 2", in_paper="no").error


@pytest.mark.parametrize(
    "claim",
    [
        {"then": "[-1 -3; -3 -1] < 0"},
        {"then": "0 <= [2 -1; -1 2]"},
        {"variables": {"A": "2 x 2"}, "given": "A + A' < 0", "then": "hurwitz(A)"},
    ],
)
def test_a_symmetric_matrix_against_zero_gives_a_notice(judge, claim):
    with pytest.warns(ef.InputWarning, match="entry by entry"):
        assert len(judge(**claim).notices) == 1


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ({"then": "[-1 -3; -3 -1] < zeros(2)"}, "confirmed"),
        ({"then": "[-3 -1; -1 -3] < 0"}, "confirmed"),
        ({"then": "negdef([-1 -3; -3 -1])"}, "refuted"),
        ({"variables": SCALAR, "then": "posdef([1 a; a 4])", "iff": "a^2 < 4"}, "confirmed"),
        ({"variables": {"A": "2 x 2"}, "given": "negdef(A)", "then": "hurwitz(A)"}, "confirmed"),
        (
            {
                "variables": {"A": "2 x 2"},
                "given": "A >= 0",
                "then": "det(A) >= 0",
                "counterexample": {"A": "[0 1; 1 0]"},
            },
            "refuted",
        ),
    ],
)
def test_plain_comparisons_give_none(judge, claim, outcome):
    result = judge(**claim)
    assert (result.outcome, result.notices) == (outcome, ())


@pytest.mark.parametrize("options", [[], ["--timeout", "60"], ["--jobs", "2"]])
def test_notices_reach_every_output(run, tmp_path, options):
    Path("p.toml").write_text(written({"then": "1 < 2"}, {"then": "[-1 -3; -3 -1] < 0"}))
    audit = run("audit", "p.toml", "--json", "--latex", "p.tex", *options)
    report = json.loads(audit.out)
    assert [len(r["notices"]) for r in report["results"]] == [0, 1]
    assert report["notices"][0].startswith("p.toml: Claim 2: ")
    assert audit.err.count("entry by entry") == 1
    assert "entry by entry" in Path("p.tex").read_text()
    if not options:
        assert compile_latex(Path("p.tex").read_text(), tmp_path) == []
