from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy as sp

import exactfrac as ef

R = sp.Rational
CLEAN = sp.Matrix([[R(-2, 5), R(1, 5)], [R(3, 10), R(-1, 2)]])
FLOATS = [[-0.4, 0.2], [0.3, -0.5]]


def entry(text):
    return ef.Discrete([[text]]).A[0]


def real(names):
    return sp.symbols(names, real=True)


@pytest.mark.parametrize(
    "written",
    [
        "[-0.4 0.2; 0.3 -0.5]",
        "[[-0.4, 0.2], [0.3, -0.5]]",
        "[-2/5, 1/5; 3/10, -1/2]",
        r"\begin{bmatrix} -0.4 & \frac{1}{5} \\ 0.3 & -\frac12 \end{bmatrix}",
        FLOATS,
        [["-0.4", Fraction(1, 5)], [Decimal("0.3"), flint.fmpq(-1, 2)]],
        np.array(FLOATS),
        np.array(FLOATS, dtype=np.float32),
        scipy.sparse.csr_array(FLOATS),
        scipy.sparse.coo_matrix(FLOATS),
        sp.Matrix(FLOATS),
        CLEAN,
        mpmath.matrix(FLOATS),
        flint.fmpq_mat([[-4, 2], [3, -5]]) / 10,
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_decimal_means_what_it_spells_in_every_container(written):
    assert ef.Continuous(written).A == CLEAN


def test_expressions():
    a, b, ab, R1, R3, L1, alpha = real("a b ab R1 R3 L1 alpha")
    assert sp.expand(entry("-(R1+R3)/L1") + (R1 + R3) / L1) == 0
    assert entry("2a") == 2 * a
    assert entry("-b^2") == -(b**2)
    assert entry("2^3^2") == 512
    assert entry("2^-1") == R(1, 2)
    assert entry("6*sqrt(2)") == 6 * sp.sqrt(2)
    assert entry("ab") == ab
    assert entry("a(b + 1)") == a * (b + 1)
    assert entry("α + alpha") == 2 * alpha
    assert entry("2pi") == 2 * sp.pi


@pytest.mark.parametrize("name", ["C", "E", "I", "N", "S", "beta", "gamma", "lambda", "e"])
def test_names_that_sympy_reserves_are_ordinary_parameters(name):
    assert entry(name) == sp.Symbol(name, real=True)


@pytest.mark.parametrize(
    "text",
    ["__import__('pathlib').Path('ran').touch()", "open('ran','w')", "(1).__class__", "lambda: 1"],
)
def test_text_is_never_run(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ef.InputError):
        entry(text)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"A": "[1 2; 3]"}, "A: row 2 has 1 entry but row 1 has 2"),
        ({"A": [[1, 2], [3]]}, "A: row 2 has 1 entry"),
        ({"A": "[1 2 3; 4 5 6]"}, "2×3, but it must be square"),
        ({"A": "[]"}, "not empty"),
        ({"A": "[1 2; 3 4"}, "']' is missing"),
        ({"A": "[1 0; 0 1/0]"}, r"entry \(2, 2\): division by zero"),
        ({"A": "1/((a+1)^2 - a^2 - 2a - 1)"}, "division by zero"),
        ({"A": "sqrt(-1)"}, "complex"),
        ({"A": "1/2a"}, "ambiguous"),
        ({"A": r"2\frac{1}{2}"}, "ambiguous"),
        ({"A": "sqr(2)"}, "did you mean 'sqrt'"),
        ({"A": [[True]]}, "not a number"),
        ({"A": "1", "B": "[1; 2]"}, "B: .* needs 1 row"),
        ({"A": "1", "C": "[1 2]"}, "C: .* needs 1 column"),
        ({"A": "1", "B": "1", "C": "1", "D": "[1 2]"}, "D: the matrix is 1×2"),
        ({}, "'A' is missing"),
    ],
)
def test_bad_input_names_its_cause(keys, message):
    with pytest.raises(ef.InputError, match=message):
        ef.system("discrete", **keys)


def test_the_users_symbols_come_back_and_their_assumptions_count():
    p, q = sp.Symbol("p", positive=True), sp.Symbol("q")
    assert ef.Continuous([[-p]]).stability().status == "holds"
    system = ef.Continuous([[q - p]], assume="q > 0")
    assert system.parameters == (p, q)
    assert system.stability().condition.free_symbols == {p, q}
    with pytest.raises(ef.InputError, match="outside the assumption p > 0"):
        system.stability().at(p=-1, q=1)
    with pytest.raises(ef.InputError, match="two different"):
        ef.Continuous([[p, sp.Symbol("p")], [0, 1]])
