"""The claims functions on spectra, pencils and special functions: each right, and wrong."""

import pytest

import exactfrac as ef

HEAD = """
title = "Functions"
[define]
W = "[0 0.0043 0.1132 0; 0.9775 0.9111 0 0; 0 0.0736 0.9534 0; 0 0 0.0452 0.9804]"
N = "[1 0; 0 0]"
[systems.S]
kind = "continuous"
A = "[-2 1; 1 -3]"
B = "eye(2)"
C = "[1 0; 1 1]"
[systems.R]
kind = "discrete"
A = "[rho 0; 1 0]"
B = "[1; 0]"
assume = "rho >= 0"
"""


def outcomes(tmp_path, *claims):
    path = tmp_path / "claims.toml"
    tables = (f'[[claims]]\nref = "{k}"\n{claim}\n' for k, claim in enumerate(claims))
    path.write_text(HEAD + "".join(tables), "utf-8")
    return [result.outcome for result in ef.audit(path).results]


@pytest.mark.parametrize(
    ("value", "right", "wrong"),
    [
        ("rho(W)", "1.02544132553", "1.02544132563"),
        ("perron(W)", "[0.036972 0.316071 0.322910 0.324047]", "[0.04 0.32 0.32 0.33]"),
        ("perronleft([0 2; 1 1])", "[2/3 4/3]", "[1 1]"),
        ("rho([1 -2; 2 1])", "sqrt(5)", "1"),
        ("abscissa([1 -2; 2 1])", "1", "sqrt(5)"),
        ("abscissa([-3 0; 0 1])", "1", "3"),
        ("rho([pi -1; 0 -4])", "4", "pi"),
        ("drazin([2 0 0; 0 0 1; 0 0 0])", "diag(1/2, 0, 0)", "diag(2, 0, 0)"),
        ("drazin([2 1; 0 0])", "[1/2 1/4; 0 0]", "[1/2 0; 0 0]"),
        ("max(re(eig([1 -2; 2 1])))", "1", "2"),
        ("min(abs(arg(eig([1 -1; 1 1]))))", "pi/4", "pi/2"),
        ("im((1 + 2i)^2)", "4", "-3"),
        ("max(max([1 5 2]), 3) + min(abs([-4; 2]))", "7", "1"),
        ("Gamma(4/3)/Gamma(1/3) + Gamma(1/2)^2", "1/3 + pi", "3"),
        ("mlf(-1, 1/2, 1)", "0.427583576", "0.427583676"),
        ("mlf([0 1; 0 0], 1/2, 1)", "[1.000 1.128; 0 1.000]", "[1.000 2.000; 0 1.000]"),
        ("pencilP(N, [-1 1; 1 1])*N*pencilQ(N, [-1 1; 1 1])", "N", "eye(2)"),
        ("slow(N, [-1 1; 1 1]) + fast(N, [-1 1; 1 1]) + index(N, [-1 1; 1 1])", "-1", "0"),
        ("[induced_gain(1), induced_gain(inf)]", "[7/5 7/5]", "[7/5 1]"),
        ("induced_gain(2)", "1.170820393", "1.170820493"),
    ],
)
def test_a_value(tmp_path, value, right, wrong):
    claims = (f'system = "S"\nvalue = "{value}"\nprinted = "{x}"' for x in (right, wrong))
    found = outcomes(tmp_path, *claims)
    assert found[0] in ("confirmed", "rounded")
    assert found[1] == "refuted"


def test_properties_and_a_letter_of_the_users_own(tmp_path):
    assert outcomes(
        tmp_path,
        'system = "R"\nproperty = "reachability"\nclaimed = true',
        'system = "R"\nproperty = "reachability"\npositive = true\nclaimed = "rho == 0"',
        'system = "S"\nproperty = "observability"\nclaimed = false',
        'system = "R"\nvalue = "rho(1 - rho)^2"\nprinted = "rho*(1 - rho)^2"',
    ) == ["confirmed", "confirmed", "refuted", "confirmed"]


def test_graphs_and_spectral_radii_in_statements(tmp_path):
    square = 'sizes = [2]\nvariables = { M = "n x n" }\ngiven = "M >= 0"\n'
    found = outcomes(
        tmp_path,
        'then = "not irreducible(W) and irreducible([0 1; 1 0]) and not primitive([0 1; 1 0])"',
        'then = "primitive([0 1 0; 0 0 1; 1 1 0])"',
        square + 'then = "primitive(M)"\niff = "M^2 > 0"',
        square + 'then = "irreducible(M)"\niff = "primitive(M)"',
        square + 'then = "rho(M) < 1"\niff = "schur(M)"',
    )
    assert [x in ("confirmed", "tested") for x in found] == [True, True, True, False, True]
    assert found[3] == "refuted"


@pytest.mark.parametrize(
    ("value", "right"),
    [
        ("re(mlf(pi/2*1i, 1, 1))", "0"),
        ("im(mlf(pi*1i, 1, 1))", "0"),
        ("re(mlf((pi/2 + 10^(-40))*1i, 1, 1))", "-sin(10^(-40))"),
    ],
)
def test_a_part_that_cancels_has_no_digits_to_refute_with(tmp_path, value, right):
    claims = (f'value = "{value}"\nprinted = "{x}"' for x in (right, "10^(-30)"))
    found = outcomes(tmp_path, *claims)
    assert found[0] in ("confirmed", "undecided")
    assert found[1] == "refuted"


def test_gamma_is_not_shifted_onto_a_pole(tmp_path):
    given = 'variables = { a = "real" }\ngiven = "a > -1"\n'
    claim = given + 'then = "Gamma(a + 1) != 1"\ncounterexample = { a = 0 }'
    assert outcomes(tmp_path, claim) == ["refuted"]
