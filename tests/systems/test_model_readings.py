"""Models are read as they were written, and verdicts say only what was proved."""

import time

import pytest
import sympy as sp

import exactfrac as ef
from exactfrac import deadline
from exactfrac.cli import main
from exactfrac.conditions.formulas import FALSE, TRUE
from exactfrac.results.findings import incomplete
from exactfrac.results.sentences import Sentence

SIR = ["S' = 1 - b*S*I - S", "I' = b*S*I - I"]


def test_a_decided_finding_has_no_reason_for_a_gap():
    why = Sentence("nothing was found")
    assert incomplete(why).because is why
    assert incomplete(why, necessary=FALSE).because is None
    assert incomplete(why, sufficient=TRUE).because is None


def test_chens_system_fails_to_converge_by_its_other_equilibria():
    chen = ["D^a x = 35*(y - x)", "D^a y = -7*x - x*z + 28*y", "D^a z = x*y - 3*z"]
    verdict = ef.system(equations=chen).convergence()
    assert verdict.status == "fails"
    assert "an equilibrium other than the origin" in str(verdict)
    assert "Lyapunov" not in str(verdict)


def test_waiting_does_not_use_up_the_time_for_optional_work(monkeypatch):
    now = time.monotonic()
    with deadline.sparingly(50, 1 / 4), deadline.sparingly(50, 1 / 2):
        monkeypatch.setattr(time, "monotonic", lambda: now + 1000)
        assert 0 < deadline.remaining() <= 25
    with deadline.briefly(40), deadline.sparingly(50, 1 / 4):
        assert deadline.remaining() == pytest.approx(10)


@pytest.mark.parametrize(("rate", "sign"), [("a", "a > 0"), ("(-a)", "a < 0")])
def test_a_known_sign_leaves_no_modulus_in_the_reproduction_number(rate, sign):
    ross = [f"I' = {rate}*b*(1 - I)*V - I", f"V' = {rate}*(1 - V)*I - V"]
    number = ef.system(equations=ross, assume=[sign, "b > 0"]).reproduction_number(["I", "V"])
    assert not number.has(sp.Abs)
    values = {"a": 3 if rate == "a" else -3, "b": 4}
    assert number.subs({s: values[s.name] for s in number.free_symbols}) == 6


@pytest.mark.parametrize(
    ("equation", "region", "status"),
    [
        ("x(k+1) = 1/x(k)", "x <= 0", "undecided"),
        ("x(k+1) = sqrt(x(k) - 1)", "x <= 2", "undecided"),
        ("x(k+1) = 1/x(k)", "x > 0", "holds"),
        ("x(k+1) = 1/x(k)", "x <= 1", "fails"),
        ("x' = 1/x", "x <= 0", "undecided"),
        ("x' = 1/x", "x >= 1", "holds"),
    ],
)
def test_an_undefined_point_does_not_stay_in_a_region(equation, region, status):
    assert ef.system(equations=equation).invariant(region).status == status


def test_positivity_of_a_partial_map_says_so():
    assert "wherever it is defined" in str(ef.system(equations="x(k+1) = 1/x(k)").positivity())
    assert "wherever it is defined" not in str(ef.system(equations="x(k+1) = x(k)^2").positivity())


def test_a_varying_rate_is_not_set_to_zero_in_silence():
    with pytest.warns(ef.InputWarning, match="a is applied to time"):
        ef.system(equations="x' = -x + a(t)*x")
    ef.system(equations="x' = -x + a(t)*x", inputs="a")
    ef.system(equations="x' = -x^2 + F(t) + u(t)*x")


@pytest.mark.parametrize(
    "text",
    [
        "x' = (a - k_inf)*x\na \\in (0, k_inf)",
        "x' = a*x\na \\in (-\\infty, 0)",
        "x' = -a*x\na ∈ (0, ∞)",
    ],
)
def test_only_an_infinite_end_of_an_interval_is_left_out(text):
    assert ef.system(equations=text).stability().status == "holds"


def test_a_condition_beside_the_equations_knows_their_constants():
    with pytest.raises(ef.InputError, match="contradict"):
        ef.system(equations=["x' = a*x", "a = -1", "a > 0"])
    assert ef.system(equations=["x' = -a*x", "a = b - 1", "a > 0"]).stability().status == "holds"


@pytest.mark.parametrize("text", ["x' = -a*x\nx(0) = a > 0", "x' = -x\nx(0) = a = 0"])
def test_a_bound_on_a_start_that_matters_is_not_dropped_in_silence(text):
    with pytest.warns(ef.InputWarning, match="is not used"):
        ef.system(equations=text)


@pytest.mark.parametrize("factor", [sp.EulerGamma, sp.GoldenRatio, sp.Catalan, sp.Symbol("x")])
def test_a_sympy_factor_is_not_taken_for_something_else(factor):
    t = sp.Symbol("t")
    x = sp.Function("x")(t)
    with pytest.raises(ef.InputError, match=r"not supported|both a symbol and a function"):
        ef.system(equations=[sp.Eq(x.diff(t), -factor * x)])


def test_the_section_does_not_call_a_shared_point_distinct(tmp_path):
    """At b = 1 the endemic point exists, and is the free one."""
    file, equations = tmp_path / "section.tex", (f"--equations={e}" for e in SIR)
    main(["check", *equations, "--assume", "b > 0", "--latex", str(file)])
    text = " ".join(file.read_text(encoding="utf-8").split())
    assert "It exists if and only if" in text
    assert "At $E_{1}$, take for" in text


@pytest.mark.parametrize(
    ("region", "message"),
    [("SI <= 1 and S <= 1", r"write S\*I"), ("S <= N", "N is defined"), ("S <= y", "y is defined")],
)
def test_a_region_takes_no_product_or_abbreviation_for_a_new_parameter(region, message):
    model = ef.system(equations=["S' = 1 - S*I/N - S", "I' = S*I/N - I", "N = S + I", "y = I"])
    with pytest.raises(ef.InputError, match=message):
        model.invariant(region)


@pytest.mark.parametrize(
    ("equation", "region"), [("x' = -x", "x <= exp(-2*t)"), ("x(k+1) = x(k)/2", "x <= 4^(-k)")]
)
def test_a_region_that_moves_is_not_judged_as_a_fixed_one(equation, region):
    with pytest.raises(ef.InputError, match="must be fixed"):
        ef.system(equations=equation).invariant(region)
    assert ef.system(equations=equation, parameters="t, k").invariant(region).status == "holds"
