import json
from pathlib import Path

import pytest

from exactfrac.auditing.language import Language
from exactfrac.auditing.latex_names import safe_symbol
from exactfrac.auditing.library import Library
from exactfrac.auditing.logic import Logic
from exactfrac.errors import InputError
from exactfrac.notation.syntax import Node, parse
from exactfrac.report.condition_wording import Conditions
from exactfrac.report.prose import prose
from exactfrac.report.typesetting import Typesetter
from tests.support import ROOT, compile_latex

FUNCTIONS = Logic(Language(Library({}, {}, Path()), None, {})).functions
CONDITIONS = Conditions(Typesetter({}), lambda name: "the system")
PREAMBLE = r"\documentclass{article}\usepackage{amsmath,amssymb}\newcommand\narrowed[1]{#1}"

MIXED = """
latex = { M = '\\mathcal M^*' }
define = { M = "[1 2; 3 4]" }

[[claims]]
ref = "Aside"
in_paper = false
then = "1 > 2"

[[claims]]
ref = "Sampled"
variables = { a = "real" }
given = "a > 1"
then = "everywhere(x1 > 1, a*x1 > 1)"
cases = 2

[[claims]]
ref = "Right"
value = "det(M)"
printed = -2

[[claims]]
ref = "Slip"
value = "[2/3 1]"
printed = "[0.668 1]"

[[claims]]
ref = "Slip and error"
value = "[2/3 1]"
printed = "[0.668 7]"

[[claims]]
ref = "Wrong"
value = "M^2"
printed = [[7, 10.00], [51, 22]]

[[claims]]
ref = "Theorem"
variables = { a = "real" }
latex = { a = '\\xi_0' }
then = "a^2 > a"
counterexample = { a = 5 }
"""


def compiles(parts, folder):
    body = "\n\n".join(parts)
    compile_latex(f"{PREAMBLE}\\begin{{document}}\n{body}\n\\end{{document}}", folder)
    return (folder / "document.pdf").exists()


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("inv(eye(n) - (1 - alpha)*A)", r"(I - (1 - \alpha) A)^{-1}"),
        ("expm(Ahat, t)", r"e^{\hat{A} t}"),
        ("expm(A + B, 2)", r"e^{(A + B) \cdot 2}"),
        ("a - (b + c)", "a - (b + c)"),
        ("a - -b", "a - (-b)"),
        ("a*-b", "a (-b)"),
        ("(-a)^2 + -a^2", "(-a)^{2} - a^{2}"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("(a*b)^2", "(a b)^{2}"),
        ("2*3", r"2 \cdot 3"),
        ("2*(1/3)", r"2 \cdot \frac{1}{3}"),
        ("a/b*c", r"\frac{a}{b} c"),
        ("x^(a/b*c)", "x^{(a/b) c}"),
        ("x^(a/(b*c))", "x^{a/(b c)}"),
        ("inv(A)'", r"(A^{-1})^{\mathsf{T}}"),
        ("entry(A1, 1, 2)", "(A_{1})_{1,2}"),
        ("charpoly(A - B, s + 1)", r"\det((s + 1) I - (A - B))"),
        ("0.6500 + 2.5e-3", r"0.6500 + 2.5 \cdot 10^{-3}"),
    ],
)
def test_a_formula_keeps_its_meaning_and_its_digits(text, latex):
    assert Typesetter({}).latex(parse(text, FUNCTIONS)) == latex


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("metzler(A)", "$A$ is Metzler"),
        ("positive(S)", "the system is positive"),
        ("not hurwitz(Ahat)", r"$\hat{A}$ is not Hurwitz"),
        ("not A >= 0", r"$A \ge 0$ fails"),
        ("not minors(A) > 0", "the leading principal minors of $A$ are not all positive"),
        ("not (a > 0 or schur(A))", "$a > 0$ fails and $A$ is not Schur"),
        ("a > 0 and (b > 0 or c > 0)", "$a > 0$ and ($b > 0$ or $c > 0$)"),
    ],
)
def test_a_condition_is_a_clause(text, words):
    assert CONDITIONS.said(parse(text, FUNCTIONS)) == words


def test_a_new_function_is_an_operator_name():
    call = Node("call", (Node("name", text="A"),), "matrix_measure")
    assert Typesetter({}).latex(call) == r"\operatorname{matrix\,measure}(A)"


def test_every_function_compiles_with_any_arguments(tmp_path):
    argument = parse("inv(x_star)", FUNCTIONS)
    calls = [Node("call", (argument,) * k, name) for name in FUNCTIONS for k in range(1, 6)]
    powers = [Node("power", (call, call)) for call in calls]
    assert compiles(map(CONDITIONS.said, calls + powers), tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        *(r"\input{x}", r"\def", r"\text{a}", "^^5cinput", "a%", "a$b", "a#", "a&b", "\\", "a\\\\"),
        *("{a", "a}", "a_", "a_1_2", "a^1'", r"\hat", "a+b", "", "{}", "é", "x" * 81, 3),
    ],
)
def test_unsafe_or_broken_latex_is_refused(text):
    with pytest.raises(InputError):
        safe_symbol(text)


def test_whatever_latex_is_admitted_compiles(rng, tmp_path):
    pieces = [
        *"AAx1_^{}'α*,",
        r"\hat ",
        r"\vec ",
        r"\mathcal ",
        r"\boldsymbol ",
        r"\max ",
        r"\ell ",
    ]
    admitted = set()
    for _ in range(20000):
        try:
            admitted.add(safe_symbol("".join(rng.choices(pieces, k=rng.randint(1, 7)))))
        except InputError:
            continue
    assert len(admitted) > 500
    tree = parse("a^2 + entry(a, 1) + a'", FUNCTIONS)
    assert compiles((f"${Typesetter({'a': x}).latex(tree)}$" for x in sorted(admitted)), tmp_path)


def test_a_bold_font_between_two_accents_is_refused():
    with pytest.raises(InputError, match="inside both"):
        safe_symbol(r"\hat{\boldsymbol{\vec{x}}}")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("A matrix A is a root of (38c).", "A matrix $A$ is a root of (38c)."),
        ("So (I − A)⁻¹ ≥ 0, if x₁ is.", r"So $(I - A)^{-1} \ge 0$, if $x_{1}$ is."),
        (r"$\input{x}$ 5%", r"\$\textbackslash{}input\{x\}\$ 5\%"),
        ("Grünwald's e.g. and/or", r"Gr\"{u}nwald's e.g. and/or"),
    ],
)
def test_formulas_in_a_sentence(text, latex):
    assert prose(text) == latex


def test_any_sentence_compiles(rng, tmp_path):
    pieces = [*"Aax1  _^()'₁²⁻α≥−,.$%{}\\&#~\u0302√|", "det", " = "]
    texts = ("".join(rng.choices(pieces, k=rng.randint(1, 9))) for _ in range(3000))
    assert compiles(map(prose, texts), tmp_path)


def test_the_order_of_the_findings(run, tmp_path):
    Path("p.toml").write_text(MIXED, "utf-8")
    audit = run("audit", "p.toml", "--latex", "p.tex")
    refs = [line.split(":")[0].strip() for line in audit.out.splitlines()[1:8]]
    assert refs == ["Theorem", "Slip and error", "Wrong", "Slip", "Sampled", "Aside", "The rest"]
    assert "entry (2, 1) is 15, not 51" in audit.out
    assert "Sampled: only sampled" in audit.out
    text = Path("p.tex").read_text()
    sections = dict(part.split("}", 1) for part in text.split(r"\subsection*{")[1:])
    assert list(sections) == [
        "Summary",
        "False statements",
        "Wrong values",
        "Slips of a last digit",
        "Confirmed",
        "Only sampled, not proved",
        "Not claimed by the paper",
    ]
    assert "checks 6 claims" in sections["Summary"]
    assert r"\xi_{0}^{2} > \xi_{0}" in sections["False statements"]
    assert "counterexample is rejected" in sections["False statements"]
    assert r"7 & 10.00 \\ \differs{51} & 22" in sections["Wrong values"]
    assert r"7 & 10 \\ \differs{15} & 22" in sections["Wrong values"]
    assert r"(\mathcal{M}^{*})^{2}" in sections["Wrong values"]
    assert "Sampled" not in sections["Confirmed"]
    assert "Appendix" not in text
    assert compile_latex(text, tmp_path) == []


def test_values_too_large_for_a_line(run, tmp_path):
    claims = (f'[[claims]]\nvalue = "ones({n})/7"\nprinted = "eye({n})"\n' for n in (9, 20))
    Path("p.toml").write_text("".join(claims))
    assert run("audit", "p.toml", "--latex", "p.tex").code == 1
    assert "In all, 400 entries differ" in Path("p.tex").read_text()
    assert compile_latex(Path("p.tex").read_text(), tmp_path) == []


def test_the_released_claims_compile_with_their_working(run, tmp_path):
    audit = run("audit", ROOT / "tests/release/claims.toml", "--working", "--latex", "p.tex")
    assert "Appendix" in Path("p.tex").read_text()
    assert (audit.code, compile_latex(Path("p.tex").read_text(), tmp_path)) == (0, [])


@pytest.mark.parametrize(
    ("keys", "mend"),
    [
        ("", "add one"),
        ('then = "1 < 2"\nvalue = 1', "split it"),
        ('then = "1 < 2"\nprinted = 1', "move it to a claim with 'value'"),
        ('then = "1 < 2"\nexpcet = "tested"', "did you mean 'expect'"),
        ('then = "1 < 2"\ndefine = 3', "write its entries as"),
        ("then = 'a > 0'\nlatex = { a = '\\input{x}' }", "use letters"),
    ],
)
def test_an_error_names_the_file_the_claim_and_the_mend(run, keys, mend):
    good = '[[claims]]\nref = "Lemma"\nthen = "1 < 2"\n'
    Path("p.toml").write_text(f'{good}[[claims]]\nref = "Lemma"\n{keys}')
    audit = run("audit", "p.toml", "--latex", "p.tex", "--working")
    assert audit.code == 2
    assert "p.toml: Lemma (claim 2): " in audit.err
    assert mend in audit.err
    assert r"\input{" not in Path("p.tex").read_text()


def test_latex_for_an_unknown_name_gives_a_notice(run):
    Path("p.toml").write_text("latex = { Q = 'q' }\n[[claims]]\nthen = '1 < 2'")
    (notice,) = json.loads(run("audit", "p.toml", "--json").out)["notices"]
    assert "'Q'" in notice


def test_init_writes_a_file_that_audits_cleanly_and_overwrites_nothing(run):
    assert run("init").code == 0
    audit = run("audit", "claims.toml")
    assert (audit.code, audit.err) == (0, "")
    Path("claims.toml").write_text("mine")
    Path("link.toml").symlink_to("absent.toml")
    for name in ("claims.toml", "link.toml", "paper.json", "no/folder.toml"):
        again = run("init", name)
        assert (again.code, name in again.err) == (2, True)
    assert Path("claims.toml").read_text() == "mine"
    assert not Path("absent.toml").exists()
