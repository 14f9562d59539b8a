"""Equations give the system that their matrices give, or an error that names the line."""

import pickle
import random
from pathlib import Path

import pytest
import sympy as sp

import exactfrac as ef

SIR = ["D^alpha S = Lambda - beta*S*I - mu*S", "D^alpha I = beta*S*I - (gamma + mu)*I"]


def read(equations, **keys):
    return ef.system(equations=equations, **keys)


def noticed(equations, words, **keys):
    with pytest.warns(ef.InputWarning) as caught:
        system = read(equations, **keys)
    assert any(words in str(warning.message) for warning in caught)
    return system


@pytest.mark.parametrize(
    ("text", "kind", "order"),
    [
        ("x' = -2x", "continuous", None),
        ("dx/dt = -2 x(t)", "continuous", None),
        ("ẋ = −2x", "continuous", None),
        (r"\dot x = -2x", "continuous", None),
        (r"\frac{\mathrm{d}x(t)}{\mathrm{d}t} = -2x", "continuous", None),
        (r"\frac{d}{dt} x = -2x", "continuous", None),
        ("D^0.9 x = -2x", "caputo", 0.9),
        ("D^1.5 x = -2x", "caputo", 1.5),
        (r"D^\alpha x(t) = -2x(t)", "caputo", "alpha"),
        ("D^\alpha x = -2x", "caputo", "alpha"),
        (r"{}^{C}_{0}D_t^{\alpha} x = -2x", "caputo", "alpha"),
        (r"\frac{d^\alpha x}{dt^\alpha} = -2x", "caputo", "alpha"),
        (r"{}^{CF}D^\alpha x = -2x", "caputo-fabrizio", "alpha"),
        (r"{^{ABC}_0\mathcal{D}^{1/2}_t}[x(t)] = -2x", "atangana-baleanu", "1/2"),
        ("x(k+1) = -2x(k)", "discrete", None),
        ("x_{k+1} = -2x_k", "discrete", None),
        ("x[n+1] = -2x[n]", "discrete", None),
        ("Δ^α x(k+1) = -2x(k)", "grunwald", "alpha"),
        (r"\Delta^{0.5} x_{k+1} = -2x_k", "grunwald", 0.5),
        ("∇^α x(k) = -2x(k)", "nabla", "alpha"),
    ],
)
def test_the_operator_gives_the_kind_and_the_order(text, kind, order):
    assert read(text) == ef.system(kind, A=-2, order=order)


@pytest.mark.parametrize(
    ("text", "kind", "keys"),
    [
        ("m x'' + c x' + k x = u(t)", "continuous", {"A": "[0 1; -k/m -c/m]", "B": "[0; 1/m]"}),
        ("x(k+2) = x(k+1) + x(k); y(k) = x(k)", "discrete", {"A": "[0 1; 1 1]", "C": "[1 0]"}),
        ("x' + y' = -x; y' = -y", "continuous", {"A": "[-1 0; 0 -1]", "E": "[1 1; 0 1]"}),
        ("x' = z - x; 0 = x - 2z", "continuous", {"A": "[-1 1; 1 -2]", "E": "[1 0; 0 0]"}),
        ("D^0.5 x = y; D^1 y = -x", "caputo", {"A": "[0 1; -1 0]", "order": [0.5, 1]}),
        (
            "D^1.5 x + 2 D^0.5 x + 3x = 0",
            "caputo",
            {"A": "[0 1 0; 0 0 1; -3 -2 0]", "order": 0.5},
        ),
        ("x' = u2(t); y' = u1(t)", "continuous", {"A": "[0 0; 0 0]", "B": "[0 1; 1 0]"}),
        ("x' = r*x*(1 - x/K) + 1", "continuous", {"A": "r", "f": "1 - r*x1^2/K"}),
        ("x' = -x/N; N = 1 + x", "continuous", {"A": 0, "f": "-x1/(1 + x1)"}),
        ("∇^0.5 x(k) = x(k-1)^2 - x(k)", "nabla", {"A": -1, "f": "x1^2", "order": 0.5}),
        ("∇^0.5 x(k) = x(k-1)", "nabla", {"A": 0, "f": "x1", "order": 0.5}),
        ("x2' = x1^2; x1' = -x2", "continuous", {"A": "[0 0; -1 0]", "f": "[x2^2, 0]"}),
        ("e' = -e; E' = e - E; I' = E", "continuous", {"A": "[-1 0 0; 1 -1 0; 0 1 0]"}),
    ],
)
def test_equations_give_their_matrices(text, kind, keys):
    assert read(text) == ef.system(kind, **keys)


def test_a_multi_term_equation_keeps_its_characteristic_function():
    rng, s = random.Random(0), sp.Symbol("s", positive=True)
    for _ in range(6):
        orders = sorted(sp.Rational(k, 4) for k in rng.sample(range(1, 10), 3))
        terms = dict(zip(orders, (rng.randint(1, 5), rng.randint(1, 5), 1), strict=True))
        system = read(" + ".join(f"{c} D^({a}) x" for a, c in terms.items()) + " = -7x")
        found = system.quasi_polynomial()
        found = found.subs(found.free_symbols.pop(), s)
        assert found == 7 + sum(c * s**a for a, c in terms.items())


def test_symbolic_orders_are_ranked_by_their_assumptions():
    alpha = sp.Symbol("alpha", real=True)
    plate = noticed("x'' + D^alpha x + x = 0", "one after another", assume="1 < alpha < 2")
    assert plate.order == (1, alpha - 1, 2 - alpha)


def test_the_printed_equations_read_back_as_the_same_system():
    rng = random.Random(1)
    for _ in range(10):
        terms = ["S", "I", "S*I", "1", "S/(1 + I)", "I^2", "S*(1 - I)"]
        rights = [
            " + ".join(f"{rng.choice(['a', '-2', '(b + 1)'])}*{x}" for x in rng.sample(terms, 3))
            for _ in "SI"
        ]
        system = read([f"D^0.9 {x} = {right}" for x, right in zip("SI", rights, strict=True)])
        names = {name: sp.Symbol(name, real=True) for name in "SIab"}
        field = system.A * sp.Matrix([names["S"], names["I"]]) + system.f
        again = read(str(system).split("\n")[1:])
        other = again.A * sp.Matrix([names["S"], names["I"]]) + again.f
        for right, *found in zip(rights, field, other, strict=True):
            assert [sp.cancel(x - sp.sympify(right, names)) for x in found] == [0, 0]


@pytest.mark.parametrize(
    "text",
    [
        r"""\begin{equation}\label{eq:a} \left\{ \begin{array}{ll}
        ^{c}D^{\alpha }{S}\left( t\right) &{}=\Lambda -{\beta }{S}(t)I(t)  % births
           -\mu S(t), \\[2mm]
        {}_{0}^{C}\!D_{t}^{\alpha}I(t) &= \beta S\,I \nonumber \\
           &\quad - \left[\gamma + \mu\right] I, \quad t \geq 0.
        \end{array}\right. \tag{2.1} \end{equation}""",
        r"""$$ D^\alpha S = \Lambda - S(\beta I + \mu) + 0 \quad \dots (1) $$
        $$ D^\alpha I = (\beta S - \gamma - \mu) I, \qquad (2) $$""",
        r"""\begin{align*} {\frac{{d^\alpha S}}{{dt^\alpha}} = \Lambda - \mu S - \beta I \cdot S} \\
        {\frac{{d^\alpha I}}{{dt^\alpha}} = \beta \frac{S I}1 - \gamma I - \mu I} \end{align*}""",
        "\r\n".join(SIR) + "\r\n",
    ],
)
def test_layout_changes_nothing(text):
    assert read(text) == read(SIR)


def test_names():
    system = read(
        r"\dot{\tilde{x}}_1 = -\beta^\alpha S_hI^* \\"
        r"\dot S_h = -\text{rate}\,S^2_h e^{-\tilde x_1}",
        assume=r"I^* > 0, rate > 0",
    )
    assert system.states == ("x1_tilde", "S_h")
    assert {p.name for p in system.parameters} == {"alpha", "beta", "I_star", "rate"}
    assert str(system.f[1]) == "-S_h**2*rate*exp(-x1_tilde)"


def test_a_name_made_of_states_is_a_product_unless_it_is_declared():
    text = r"\dot S = -\beta SI^2 \\ \dot I = 0"
    assert noticed(text, "S*I") == read("S' = -beta*S*I^2; I' = 0")
    assert {p.name for p in read(text, parameters="SI").parameters} == {"beta", "SI"}
    assert noticed("x_{n+1} = 1 - ax^2_n", "a*x") == read("x(k+1) = 1 - a*x(k)^2")
    assert read("n' = -k_on*n").parameters[0].name == "k_on"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x' = -x + u", "constant parameter"),
        (r"\dot x = \pi - x", "the number π"),
        ("x' = -x  (2)", "number of its equation"),
        ("x' = -x; b = 2", "constant output"),
        ("x' = y; y' = -x; x(0) = 1", "not used"),
        (r"D^\alpha x = 1 - D^\alpha x", "if D is a rate"),
    ],
)
def test_doubtful_text_gets_a_notice(text, words):
    assert words in noticed(text, words).notices[0]


def test_initial_values_and_conditions_are_used():
    system = read(r"D^\alpha x = -x, \quad x(0) = 3 \geq 0, \quad \alpha \in (0, 2)")
    assert system == ef.Caputo(-1, order="alpha", assume="0 < alpha < 2")
    assert list(system.subs(alpha=1).solve()(0)) == [3]
    assert list(read("x_{k+1} = 2x_k; x_0 = 1").solve()(3)) == [8]


def test_the_keys_kind_order_and_states_settle_what_is_open():
    assert read("D^alpha x = -x", kind="cf", order=0.5) == ef.CaputoFabrizio(-1, order=0.5)
    assert ef.Caputo(equations="x' = y; D^0.5 y = x").order == (1, sp.Rational(1, 2))
    assert read("x' = y; y' = 0", states="y, x") == ef.Continuous("[0 0; 1 0]")
    assert read("x' = v", inputs="v") == ef.Continuous(0, 1)


def test_sympy_equations():
    t, k, x = sp.Symbol("t"), sp.Symbol("k"), sp.Function("x")
    ax = sp.Symbol("ax", positive=True)
    spring = sp.Eq(x(t).diff(t, 2), -ax * x(t) - 0.1 * x(t).diff(t))
    assert read([spring]) == ef.Continuous([[0, 1], [-ax, "-0.1"]])
    assert read(sp.Eq(x(k + 1), x(k) / 2)) == ef.Discrete("1/2")


@pytest.mark.parametrize(
    "keys",
    [
        {"equations": "S' = x2*S - u1*S*I; I' = -I"},
        {"kind": "continuous", "f": "[x2*S - u1*S*I, -I]", "states": "S I"},
        {"kind": "continuous", "A": "[x2 0; 0 -1]", "f": "[-u1*S*I, 0]", "states": ["S", "I"]},
    ],
)
def test_a_parameter_named_like_a_variable_of_f_stays_a_parameter(keys):
    system = ef.system(**keys, assume="u1 > 0, x2 < 0")
    assert (len(system.parameters), system.ninputs) == (2, 0)
    assert system.subs(x2=-2, u1=3) == ef.Continuous("[-2 0; 0 -1]", f="[-3*x1*x2, 0]")


def test_a_linear_model_prints_such_a_parameter_as_itself():
    assert "x' = y - x2*x" in str(read("x' = y - x2*x; y' = -y"))


def test_f_alone_with_named_states():
    named = ef.Caputo(f=[x.partition("=")[2] for x in SIR], states="S, I", order="alpha")
    assert named == read(SIR)
    assert {s.name for s in named.f.free_symbols} == {"S", "I", "Lambda", "beta"}
    assert ef.Continuous(f="-x1") == ef.Continuous(-1)


def test_a_system_keeps_printing_as_equations():
    system = pickle.loads(pickle.dumps(read(SIR).subs(alpha="1/2", mu=1)))
    assert "D^{1/2} S = Λ - β*I*S - S" in str(system)
    assert r"\beta I S" in system.latex()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = -x", "line 1: .* has no operator"),
        ("x' = y\nx + y = 1", "line 2: .* has no operator"),
        ("x' = 1\nx'' = 2", "line 2: x has an equation already, in line 1"),
        (["x' = 1", "x = 2"], "equation 2: x has an equation already"),
        ("x' = y\ny(k+1) = x", "line 2: .*one kind of operator"),
        ("x' = y\nD^0.5 y = x", r"write D\^1"),
        ("^{CF}D^a x = y\n^{C}D^a y = x", "line 2: .*one kind of operator"),
        ("x' = x(2t)", "not taken at the time"),
        ("x' = u'(t) - x", "u has no equation"),
        ("^{RL}D^a x = x", "'RL' is not supported"),
        ("D^{a(t)} x = x", "must be constant"),
        ("Δ^a x(k) = x(k)", "does not fit the kind"),
        ("∇^a x(k) = x(k)^2", "at the step before"),
        ("x' = sin(t)", "write an input"),
        ("x(k+1) = k*x(k)", "counts the steps"),
        ("x' = f(x)", "unknown function"),
        ("x*x' = 1", "constant factor"),
        ("x' = a; a = b; b = a", "through itself"),
        ("E' = -2E-3", "ambiguous"),
        ("x' = x; x(0) = x^0", "superscript 0"),
        (r"\dot{\mathcal{R}} = R", "two fonts"),
        (r"\frac{dI^h}{dt} = 1", "write it as a subscript"),
        ("x' = a - x; 0 = b - c*x", "list all the states"),
        ("x' = x" + " + x" * 2000, "above the limit"),
        ([f"x{i}' = 0" for i in range(201)], "than the limit"),
        (3, "is no equation"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_equations_are_refused(text, message):
    with pytest.raises(ef.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"equations": "x' = -x", "A": 1}, "no key 'A'"),
        ({"equations": "x' = -x", "kind": "discrete"}, "leave out the kind"),
        ({"equations": "D^0.5 x = -x", "order": 0.6}, "differs"),
        ({"equations": "x' = -x", "assume": "x > 0"}, "x is a state"),
        ({"kind": "discrete", "A": 1, "states": "a, b"}, "2 are named"),
        ({"kind": "continuous", "f": "[SI, I]", "states": "S, I"}, r"write S\*I"),
    ],
)
def test_keys_that_do_not_fit_are_refused(keys, message):
    with pytest.raises(ef.InputError, match=message):
        ef.system(**keys)


@pytest.mark.parametrize("text", ["x = -x", "x' = 1; x' = 2", "x' = y; y(k+1) = x"])
def test_the_command_refuses_in_one_line(run, text):
    result = run("check", "--equations", text)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)


def test_files_take_equations(run):
    Path("model.toml").write_text('equations = "\\frac{dx}{dt} = -\\beta x"\nassume = "beta > 0"\n')
    assert run("check", "model.toml", "--require", "stability").code == 0
    Path("claims.toml").write_text(
        '[systems.tank]\nequations = ["h\' = -h + v"]\ninputs = "v"\n\n'
        '[[claims]]\nsystem = "tank"\nproperty = "stability"\nclaimed = true\n'
    )
    result = run("audit", "claims.toml")
    assert result.code == 0, result.err
