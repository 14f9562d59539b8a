import pickle
import time

import pytest
import sympy as sp

import exactfrac as ef
from exactfrac.deadline import within

a, alpha = sp.symbols("a alpha", real=True)


def test_attributes_and_immutability():
    system = ef.Grunwald("[a 0; 1 -1]", [1, 0], "[1 1]", order="alpha")
    assert (system.nstates, system.ninputs, system.noutputs) == (2, 1, 1)
    assert (system.E, system.D, system.parameters) == (sp.eye(2), sp.zeros(1), (a, alpha))
    with pytest.raises(AttributeError):
        system.A = sp.eye(2)
    assert pickle.loads(pickle.dumps(system)) == system


def test_subs_matches_by_name_and_keeps_the_assumptions():
    system = ef.Grunwald("[a/b]", order="α", assume="a > 0")
    assert system.subs(a=0.1, b=1, alpha="1/2") == ef.Grunwald("1/10", order=0.5)
    assert (
        sp.Matrix([2 * sp.Symbol("c", real=True) / sp.Symbol("b", real=True)])
        == system.subs({sp.Symbol("a"): "2c", "α": 1}).A
    )
    for values, message in (
        ({"a": -1}, "a > 0"),
        ({"b": 0}, "b ≠ 0"),
        ({"alpha": 2}, "out of range"),
        ({"alfa": 1}, "did you mean"),
    ):
        with pytest.raises(ef.InputError, match=message):
            system.subs(values)


@pytest.mark.parametrize(
    ("assume", "inside", "outside"),
    [
        ([], "1/2", "1"),
        (["alpha <= 1"], "1", "0"),
        (["alpha > 1/2"], "3/4", "1"),
        (["alpha < 5"], "1", "2"),
    ],
)
def test_a_stated_bound_replaces_that_side_of_the_orders_range(assume, inside, outside):
    verdict = ef.Grunwald("a", order="alpha", assume=assume).positivity()
    assert verdict.at(a=0, alpha=inside)
    with pytest.raises(ef.InputError, match="outside the assumption"):
        verdict.at(a=0, alpha=outside)


@pytest.mark.parametrize("order", [0, -0.5, 1.5, [0.5, 2], [0.5, 0.5, 0.5]])
def test_bad_orders(order):
    with pytest.raises(ef.InputError, match="order"):
        ef.Grunwald("[0 0; 0 0]", order=order)


@pytest.mark.parametrize(
    ("system", "positive"),
    [
        (ef.Discrete("[0 1; 1 0]", "[0; 1]"), True),
        (ef.Discrete("[-0.1 1; 1 0]"), False),
        (ef.Continuous("[-9 1; 0 -9]"), True),
        (ef.Continuous("[1 -1; 0 1]"), False),
        (ef.Continuous(-1, 1, 1, -1), False),
        (ef.Grunwald("[-0.5 0; 0 -0.7]", order=[0.5, 0.7]), True),
        (ef.Grunwald("[-0.5 0; 0 -0.7]", order=[0.7, 0.5]), False),
        (ef.Grunwald(0, C=-1, order=0.5), False),
    ],
)
def test_positivity(system, positive):
    verdict = system.positivity()
    assert bool(verdict) == positive
    assert ef.recheck(verdict.certificate)


def test_only_decided_verdicts_have_a_truth_value():
    verdict = ef.Continuous("a").stability()
    with pytest.raises(ef.ExactfracError, match="conditional"):
        bool(verdict)
    with pytest.raises(ef.InputError, match="no value is given for a"):
        verdict.at()
    assert verdict.certificate is None


def test_questions_that_do_not_apply_say_so():
    with pytest.raises(ef.InputError, match="does not apply"):
        ef.Discrete(0).positive_and_stable(memory=2)
    with pytest.raises(ef.InputError, match="did you mean 'minors'"):
        ef.Discrete(0).stability(method="minor")


def test_a_verdict_is_the_same_with_a_timeout():
    for system in (ef.Grunwald(0.1, order=0.5), ef.Grunwald("[a 1/b; 1 -1]", order="alpha")):
        plain, bounded = system.positive_and_stable(1), system.positive_and_stable(1, timeout=60)
        assert (bounded.status, bounded.latex(), bounded.certificate) == (
            plain.status,
            plain.latex(),
            plain.certificate,
        )


def test_a_question_that_is_too_hard_ends_undecided():
    names = [[f"a{i}{j}" for j in range(9)] for i in range(9)]
    verdict = ef.Discrete(names).stability(timeout=0.3)
    assert verdict.status == "undecided"
    assert "time limit" in verdict.reason


def test_work_that_never_checks_the_clock_is_stopped():
    with pytest.raises(ef.UndecidedError):
        within(0.1, lambda: time.sleep(600))


def test_an_integer_symbol_takes_integer_values():
    n = sp.Symbol("n", integer=True)
    system = ef.Continuous([[(2 * n - 1) ** 2 - sp.Rational(1, 2)]])
    assert system.stability().status == "fails"
    with pytest.raises(ef.InputError, match="declared integer"):
        system.subs(n="1/2")


@pytest.mark.parametrize("angle", ["1", "a"])
def test_a_rotation_is_not_stable(angle):
    assert not ef.Discrete(f"[cos({angle}) -sin({angle}); sin({angle}) cos({angle})]").stability()
