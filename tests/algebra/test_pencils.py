import pytest
import sympy as sp

import exactfrac as ef
from tests.support import random_matrix, unimodular


def shift_blocks(sizes):
    return sp.diag(*(sp.Matrix(k, k, lambda i, j: int(j == i + 1)) for k in sizes))


def planted(rng, slow, sizes, Q=None):
    N, A1 = shift_blocks(sizes), random_matrix(rng, slow, -2, 2, 2)
    n = slow + N.rows
    P, Q = unimodular(rng, n), unimodular(rng, n) if Q is None else Q
    return P * sp.diag(sp.eye(slow), N) * Q, P * sp.diag(A1, sp.eye(N.rows)) * Q, A1, N


def assert_is_the_form(system, form):
    slow, fast = form.A1.rows, form.N.rows
    assert (
        (form.P * system.E * form.Q - sp.diag(sp.eye(slow), form.N))
        .applyfunc(sp.cancel)
        .is_zero_matrix
    )
    assert (
        (form.P * system.A * form.Q - sp.diag(form.A1, sp.eye(fast)))
        .applyfunc(sp.cancel)
        .is_zero_matrix
    )
    assert form.B1.col_join(form.B2) == form.P * system.B


def test_planted_pencils_are_recovered(rng):
    for _ in range(30):
        sizes = sorted((rng.randint(1, 5) for _ in range(rng.randint(0, 2))), reverse=True)
        slow = rng.randint(0 if sizes else 1, 12 - sum(sizes))
        E, A, A1, N = planted(rng, slow, sizes)
        system = ef.Continuous(A, [1] * A.rows, E=E)
        form = system.weierstrass()
        assert_is_the_form(system, form)
        assert (form.N, form.index) == (N, max(sizes, default=0))
        assert form.A1.charpoly() == A1.charpoly()
        assert len(system.spectrum()) == slow


def test_a_monomial_Q_is_found_where_there_is_one(rng):
    for _ in range(15):
        sizes = [rng.randint(1, 3) for _ in range(rng.randint(1, 3))]
        n = 2 + sum(sizes)
        Q = sp.eye(n)[rng.sample(range(n), n), :] * sp.diag(*(rng.randint(1, 5) for _ in range(n)))
        E, A, _, _ = planted(rng, 2, sizes, Q)
        found = ef.Continuous(A, E=E).weierstrass().Q
        assert min(found) == 0
        assert len(found.values()) == n


def test_symbolic_entries_state_what_must_not_vanish():
    system = ef.Continuous("[a 1; 1 b]", E="[1 0; 0 0]")
    form = system.weierstrass()
    assert_is_the_form(system, form)
    assert (form.index, form.assumptions) == (1, sp.Ne(sp.Symbol("b", real=True), 0))
    assert system.subs(b=0).weierstrass().index == 2
    verdict = system.stability()
    assert [verdict.at(a=a, b=b) for a, b in ((0, 1), (2, 1), (5, 0))] == [True, False, True]


@pytest.mark.parametrize("kind", ["continuous", "caputo", "caputo-fabrizio"])
def test_a_singular_pencil_is_an_input_error(kind):
    with pytest.raises(ef.InputError, match="pencil is singular"):
        ef.system(
            kind, A="[1 2; 2 4]", E="[1 0; 2 0]", **({} if kind == "continuous" else {"order": 0.5})
        )


def test_stability_with_E():
    pencil = {"A": "[1 1 0; -1 1 0; 0 0 1]", "E": "[1 0 0; 0 1 0; 0 1 0]"}
    assert not ef.Continuous(**pencil).stability()
    assert [bool(ef.Caputo(**pencil, order=a).stability()) for a in (0.49, 0.5)] == [True, False]
    assert ef.Caputo(**pencil, order=0.3).critical_order() == 0.5
    assert ef.Continuous("eye(2)", E="[0 1; 0 0]").stability()
    verdict = ef.Continuous("[1 -1; 0 2]", E="-eye(2)").positive_and_stable()
    assert verdict.status == "holds"
    assert ef.recheck(verdict.certificate)
