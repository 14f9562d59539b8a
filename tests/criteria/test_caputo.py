import json

import mpmath
import numpy as np
import pytest
import sympy as sp

import exactfrac as ef
from tests.support import floats, fraction, metzler_with_abscissa, random_matrix, with_eigenvalues

R = sp.Rational
TINY = R(1, 10**40)


def margin(A, orders):
    """min |arg λ| − π/(2q) for the system rewritten with the single order 1/q."""
    q = int(sp.ilcm(*(R(a).q for a in orders), 1))
    sizes = [int(a * q) for a in orders]
    starts = np.cumsum([0, *sizes])
    M = np.eye(starts[-1], k=1)
    for i in range(len(orders)):
        M[starts[i + 1] - 1] = 0
        M[starts[i + 1] - 1, starts[:-1]] = floats(A)[i]
    return min(abs(np.angle(np.linalg.eigvals(M)))) - np.pi / (2 * q)


@pytest.mark.parametrize("several", [False, True])
def test_stability_agrees_with_the_commensurate_form(several, rng):
    seen = []
    for _ in range(50):
        n = rng.randint(1, 4)
        A = random_matrix(rng, n, -2, 2) - sp.eye(n)
        orders = (
            [fraction(rng, 0.1, 1.9) for _ in range(n)]
            if several
            else [fraction(rng, 0.1, 2.1)] * n
        )
        system = ef.Caputo(A, order=orders)
        verdict = system.stability()
        assert (
            verdict.status
            == system.stability(method="determinant").status
            == system.convergence().status
        )
        assert several or ef.recheck(verdict.certificate)
        if A.det() and abs(gap := margin(A, orders)) > 1e-6:
            assert bool(verdict) == (gap > 0), system
            seen.append(gap > 0)
    assert 8 < sum(seen) < len(seen) - 8


@pytest.mark.parametrize("shift", [-TINY, 0, TINY], ids=str)
def test_the_edge_of_the_sector(shift, rng):
    cases = [
        ("[1 1; -1 1]", R(1, 2)),
        (with_eigenvalues(rng, [(-2, 2), (-2, 2), -1]), R(3, 2)),
        ("[0 1; -1 1]", R(2, 3)),
        ("[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 1 -1 1]", R(2, 5)),
    ]
    for A, order in cases:
        assert bool(ef.Caputo(A, order=order + shift).stability()) == (shift < 0)
        assert ef.Caputo(A, order="alpha", assume="alpha < 2").stability().at(
            alpha=order + shift
        ) == (shift < 0)
        assert ef.Caputo(A, order=1).critical_order() == pytest.approx(float(order), abs=1e-15)
    assert bool(ef.Caputo("[0 1; -1 0]", order=[R(7, 10), R(13, 10) + shift]).stability()) == (
        shift < 0
    )


def test_disc_certificates_cannot_be_bent():
    certificate = ef.Caputo("[1 1; -1 1]", order=0.499).stability().certificate
    assert ef.recheck(certificate)
    text = json.dumps(certificate)
    for old, new in (
        ("499/1000", "1/2"),
        ("holds", "fails"),
        ('["1", "-1"]', '["1", "1"]'),
        ('"-1", "1"]]', '"-1", "2"]]'),
        ('"caputo"', '"grunwald"'),
    ):
        assert old in text
        assert not ef.recheck(json.loads(text.replace(old, new)))


@pytest.mark.parametrize("abscissa", [-TINY, 0], ids=str)
def test_a_positive_system_ignores_its_orders(abscissa, rng):
    system = ef.Caputo(metzler_with_abscissa(rng, 3, abscissa), order=[0.123, 0.9, 1])
    for method in (None, "minors", "determinant"):
        verdict = system.stability(method=method)
        assert bool(verdict) == (abscissa < 0)
        assert ef.recheck(verdict.certificate)


@pytest.mark.parametrize(
    ("p", "stable"),
    [
        ("s^1.14 - 1.26 s^0.57 + 1", False),
        ("s - 4*s^(1/2) + 5", False),
        ("0.8*s^2.2 + 0.5*s^0.9 + 1", True),
        ("s^0.5 + 1", True),
        ("s^1.5 + s^0.5", False),
        ("(s^2 + 1)(s^0.13 + 1)", False),
        ("(s^1.999 + 1)(s^1.873 + 2)", True),
        ("(s^2.001 + 1)(s^1.873 + 2)", False),
    ],
)
def test_fractional_polynomials(p, stable):
    assert bool(ef.Polynomial(p).stability()) == stable


@pytest.mark.parametrize(
    "system",
    [
        ef.Caputo("[a b; -1 -1/2]", order="alpha", assume="alpha < 2"),
        ef.Caputo("[a b; -1 1]", order="3/2"),
        ef.Caputo("[a b; -1 1]", order="1/2"),
        ef.Caputo("[a 1; -1 0]", order=0.7),
        ef.Caputo("[-a b; 1 -1]", order=["alpha", "beta"], assume="b >= 0"),
        ef.Caputo("[0 1 0; 0 0 1; -3 -1 -1]", order="alpha"),
        ef.Caputo("[0 1 0; 0 0 1; -a -1 -1]", order=0.9),
        ef.Caputo("[0 1 0; 0 0 1; -a -1 -1]", order=[0.9, 0.8, 0.7]),
        ef.Caputo("[a 1; -1 a]", order=[0.931, 0.877]),
        ef.Caputo("[-1 -2; a^2 1]", order=[0.8, 0.85]),
        ef.Caputo("[a 1 0; 0 -1 1; -1 0 a]", order=[0.731, 0.412, 0.9]),
        ef.Caputo("[a sqrt(2); -1 -1]", order=[0.7, 0.4]),
        ef.Polynomial("s^2 + (a - 1)*s^0.913 + 1"),
        ef.Polynomial("s^2.217 + a*s^0.903 + 1"),
        ef.Polynomial("a*s^1.5 + s^0.5 + 1"),
    ],
    ids=range(15),
)
def test_conditions_agree_with_subs(system, rng):
    verdict = system.stability()
    assert verdict.status == "conditional"
    for point in (
        verdict.example,
        verdict.counterexample,
        *(
            {
                p: fraction(rng, 0.05, 0.95, 20)
                if p.name in ("alpha", "beta")
                else fraction(rng, 0 if p.name == "b" else -2, 3, 4)
                for p in system.parameters
            }
            for _ in range(20)
        ),
    ):
        assert verdict.at(point) == bool(system.subs(point).stability()), point


def test_an_enclosed_end_is_where_stability_changes():
    system = ef.Caputo("[a 1; -1 0]", order=[0.93, 0.87])
    end = R(str(system.stability().condition.rhs.evalf(40)))
    assert system.subs(a=end - R(1, 10**30)).stability()
    assert not system.subs(a=end + R(1, 10**30)).stability()


def test_critical_order():
    with mpmath.workdps(60):
        assert (
            abs(
                ef.Caputo("[1 2; -1 1]", order=0.5).critical_order(digits=50)
                - 2 * mpmath.atan(mpmath.sqrt(2)) / mpmath.pi
            )
            < 1e-50
        )
    assert [ef.Caputo(a, order=0.5).critical_order() for a in (-1, 0, 1, "-sqrt(2)")] == [
        2,
        0,
        0,
        2,
    ]


def test_positivity_above_order_one():
    verdict = ef.Caputo(-1, order="3/2").positivity()
    assert verdict.status == "fails"
    assert "x1(2) ≈ -0.149363895024" in verdict.reason
    assert not ef.Caputo("-1e-9", order="1.0001").positivity()
    assert ef.recheck(ef.Caputo("[0 1; 1 -1]", order=[1.5, 0.5]).positivity().certificate)
    assert not ef.Caputo("[-1 1.1; 1 -1]", order=[1.9, 0.5]).positive_and_stable()
    symbolic = ef.Caputo("a", order="alpha", assume="alpha < 2").positivity()
    assert [symbolic.at(a=a, alpha=alpha) for a, alpha in ((-1, 1), (0, 1.5), (-1, 1.5))] == [
        True,
        True,
        False,
    ]


def test_a_metzler_certificate_does_not_stretch_to_higher_orders():
    certificate = ef.Caputo(-1, order=1).positive_and_stable().certificate
    assert not ef.recheck({**certificate, "system": {**certificate["system"], "order": "3"}})


def test_families():
    assert ef.recheck(
        ef.Caputo(A_lower="[-2 0; 0 -2]", A_upper="[-1 0.5; 1 -1]", order=[0.3, 0.8])
        .stability()
        .certificate
    )
    spiral = {"A_lower": "[0.1 1; -1.2 0.1]", "A_upper": "[0.3 1.2; -1 0.3]"}
    assert ef.Caputo(**spiral, order=0.7).stability()
    assert not ef.Caputo(**spiral, order=0.85).stability()
    assert not ef.Polynomial(
        p_lower="s^2.2 + 0.1s^0.9 + 1", p_upper="s^2.2 + s^0.9 + 1"
    ).stability()
    assert ef.Polynomial(p_lower="s^2.2 + 0.5s^0.9 + 1", p_upper="s^2.2 + s^0.9 + 1.1").stability()
