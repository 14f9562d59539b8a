"""Claims about models: equilibria, R₀, Jacobians and critical orders."""

import pytest
import sympy as sp

import exactfrac as ef

SYSTEMS = """
[systems.seir]
equations = [
  "D^alpha S = Lambda - beta*S*I - mu*S",
  "D^alpha E = beta*S*I - (omega + mu)*E",
  "D^alpha I = omega*E - (tau + mu)*I",
  "D^alpha R = tau*I - mu*R",
]
assume = "Lambda, beta, mu, omega, tau > 0"
infected = ["E", "I"]

[systems.si]
equations = ["S' = a - b*S*I - S", "I' = b*S*I - 2*I"]
assume = "a, b > 0"
infected = "I"

[systems.loose]
equations = ["x' = a - x - x^3"]

[systems.pools]
equations = ["A' = -A", "B' = A - B"]

[systems.chen]
equations = ["D^q x = 35*(y - x)", "D^q y = 28*y - 7*x - x*z", "D^q z = x*y - 3*z"]

[systems.spiral]
kind = "caputo"
order = "q"
A = "[1 -3; 1 1]"

[systems.memory]
kind = "grunwald"
order = 0.5
A = 0.1

[define]
scroll = "[sqrt(63), sqrt(63), 21]"
endemic = "[2/b, a/2 - 1/b]"
"""


def judged(tmp_path, system, claim):
    path = tmp_path / "paper.toml"
    named = f'system = "{system}"\n' if system else ""
    path.write_text(f"{SYSTEMS}\n[[claims]]\n{named}{claim}\n", "utf-8")
    return ef.audit(path).results[0]


def test_a_wrong_reproduction_number_of_seir_is_refuted(tmp_path):
    found = judged(tmp_path, "seir", 'value = "R₀"\nprinted = "β*Λ*ω/(μ^2*(ω + τ + μ))"')
    L, b, m, w, t = sp.symbols("Lambda beta mu omega tau", real=True)
    assert found.outcome == "refuted"
    assert sp.cancel(found.computed - L * b * w / (m * (m + w) * (m + t))) == 0
    assert any("next-generation matrix" in step.text() for step in found.steps)


@pytest.mark.parametrize(
    ("system", "value", "printed", "outcome"),
    [
        ("si", "R_0", "a*b/2", "confirmed"),
        ("si", "reproduction_number(I)", "a*b", "refuted"),
        ("si", "reproduction_number([I])", "a*b/2", "confirmed"),
        ("si", "equilibria", "[2/b, a/2 - 1/b; a, 0]", "confirmed"),
        ("si", "equilibria", "[a, 0; 2/b, (R0 - 1)/b]", "confirmed"),
        ("si", "equilibria", "[a, 0; 2/b, abs(R0 - 1)/b]", "confirmed"),
        ("si", "equilibria", "[a, 0; 2/b, a/2 + 1/b]", "refuted"),
        ("si", "equilibria", "[a, 0; 2/b, a/2 - 1/b; -a, 0]", "undecided"),
        ("si", "jacobian([S, I])", "[-b*I - 1, -b*S; b*I, b*S - 2]", "confirmed"),
        ("si", "jacobian(a, 0)", "[-1, -a*b; 0, a*b - 2]", "confirmed"),
        ("si", "det(jacobian(endemic))", "a*b - 1", "refuted"),
        ("si", "diff([a - b*S*I - S; b*S*I - 2*I], [S, I])", "jacobian(S, I)", "confirmed"),
        ("si", "diff(R0, b)*b/R0", "1", "confirmed"),
        ("si", "diff(S - a*log(S), S)", "1 + a/S", "refuted"),
        ("si", "diff(abs(S), S)", "1", "undecided"),
        ("seir", "diff(E*I, E)", "I", "confirmed"),
        ("chen", "real_equilibria", "[0 0 0; 7.937 7.937 21; -7.937 -7.937 21]", "rounded"),
    ],
)
def test_values(tmp_path, system, value, printed, outcome):
    found = judged(tmp_path, system, f'value = "{value}"\nprinted = "{printed}"')
    assert (found.error, found.outcome) == (None, outcome)


@pytest.mark.parametrize(
    ("system", "name", "key", "claimed", "outcome"),
    [
        ("si", "stability", 'at = ["a", 0]', '"R0 < 1"', "confirmed"),
        ("si", "stability", 'at = {I = 0, S = "a"}', '"R0 <= 1"', "refuted"),
        ("si", "stability", 'at = "endemic"', '"R0 > 1"', "confirmed"),
        ("si", "stability", 'at = "endemic"', '"R0 > 2"', "refuted"),
        ("si", "convergence", 'to = "endemic"', "true", "confirmed"),
        ("si", "invariant", 'condition = "S + I <= a"', "true", "confirmed"),
        ("si", "invariant", 'condition = "S + I <= a/2"', "true", "refuted"),
        ("chen", "critical_order", 'at = "scroll"', "0.8244", "rounded"),
        ("chen", "critical_order", 'at = "scroll"', "0.8243", "refuted"),
        ("chen", "critical_order", "", "0", "confirmed"),
        ("chen", "stability", 'at = "scroll"', '"q < 0.8244"', "rounded"),
        ("spiral", "critical_order", "", '"2/3"', "confirmed"),
        ("memory", "practical_stability", 'memory = "h"', '"h <= 30"', "confirmed"),
        ("memory", "practical_stability", 'memory = "h"', '"h < 31"', "confirmed"),
        ("memory", "practical_stability", 'memory = "h"', '"h < 30"', "refuted"),
    ],
)
def test_properties(tmp_path, system, name, key, claimed, outcome):
    found = judged(tmp_path, system, f'property = "{name}"\n{key}\nclaimed = {claimed}')
    assert (found.error, found.outcome, found.notices) == (None, outcome, ())


@pytest.mark.parametrize(
    ("system", "claim", "message"),
    [
        ("si", 'property = "stability"\nclaimed = "R0 < 1"', "origin is no equilibrium"),
        ("si", 'property = "convergence"\nclaimed = false', "with 'to'"),
        ("loose", 'property = "stability"\nclaimed = true', "origin is no equilibrium"),
        ("si", 'property = "stability"\nat = [1, 1]\nclaimed = true', "point is no equilibrium"),
        ("si", 'property = "stability"\nat = {S = 1}\nclaimed = true', "no value for I"),
        ("si", 'property = "invariant"\nclaimed = true', "needs the key 'condition'"),
        ("si", 'value = "[S I]"\nprinted = "[a - b*x1*x2, b*x1*x2]"', "unknown name 'x1'"),
        ("si", 'value = "diff(S, 2)"\nprinted = 0', "takes a variable"),
        ("pools", 'value = "det(A)"\nprinted = 1', "both a state"),
        ("chen", 'value = "R0"\nprinted = 1', "key 'infected'"),
        (
            None,
            'variables = {a = "real", b = "real"}\ngiven = "a > 0 and b > 0"\nthen = "stable(si)"',
            "origin is no",
        ),
    ],
)
def test_errors_are_no_refutations(tmp_path, system, claim, message):
    found = judged(tmp_path, system, claim)
    assert found.outcome == "undecided"
    assert message in found.error


@pytest.mark.parametrize(
    "keys",
    [
        """equations = ["y' = c*y - y^2"]""",
        """equations = ["D^q y = c*y - y^2"], order = 0.5""",
        'kind = "continuous", states = "y", f = "c*y - y^2"',
        'kind = "continuous", states = "y", inputs = "w", f = "c*y - y^2 + w"',
    ],
)
@pytest.mark.parametrize(("given", "outcome"), [("r < 1", "confirmed"), ("r < 2", "refuted")])
def test_a_defined_system_with_names(tmp_path, keys, given, outcome):
    claim = f'variables = {{r = "real"}}\ngiven = "{given}"\nthen = "stable(M)"\n'
    found = judged(tmp_path, None, f'{claim}define = {{c = "r - 1", M = {{{keys}}}}}')
    assert (found.error, found.outcome) == (None, outcome)
