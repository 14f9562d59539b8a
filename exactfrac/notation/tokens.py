"""Text to tokens. Plain, MATLAB, Mathematica, LaTeX and PDF spellings all
become the same tokens.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from exactfrac import limits
from exactfrac.errors import InputError, quoted
from exactfrac.notation.names import ACCENTS, GREEK, canonical
from exactfrac.notices import notice

SHORT = 500
"""The reading of text up to this length is kept: an audit reads a condition at every point."""


class Token(NamedTuple):
    kind: str
    """``number``, ``imaginary``, ``name``, ``end``, or the operator itself."""
    text: str
    spaced: bool
    """Whether white space comes before it, which separates entries inside square brackets."""


_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("×·⋅∗∙", "*"),
        **dict.fromkeys("÷⁄∕", "/"),
        **dict.fromkeys("≤⩽≦", "<="),
        **dict.fromkeys("≥⩾≧", ">="),
        **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad$", ""),
        **dict.fromkeys("’′ᵀ", "'"),
        "≠": "!=",
        "∞": "inf",
        "∧": " and ",
        "∨": " or ",
        "\u2062": "*",
        # What a string literal makes of \alpha, \begin, \frac, \varphi and \end.
        "\a": r"\a",
        "\b": r"\b",
        "\f": r"\f",
        "\v": r"\v",
        "\x1b": r"\e",
    }
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_SCRIPTS = [chr(k) for k in (*range(0xAA, 0x2E5), *range(0x1D2C, 0x1DC0), *range(0x2070, 0x209D))]
_RAISED, _LOWERED = (
    "".join(
        c for c in (*_SCRIPTS, "ⱼ") if c != "ᵀ" and unicodedata.decomposition(c).startswith(tag)
    )
    for tag in ("<super>", "<sub>")
)

_GAMMAS = {
    False: (
        re.compile(r"(?:(?<![A-Za-z])[Gg]amma|Γ)\("),
        "write a product with '*'; the gamma function is not read",
    ),
    True: (
        re.compile(r"(?<![A-Za-z])gamma\("),
        "write a product with '*', or the function as Gamma",
    ),
}
"""What is refused, by whether the reader has the gamma function."""
_AMBIGUOUS = [
    (re.compile(pattern), mend)
    for pattern, mend in [
        (r"\d[·⋅∙]\d", "write a decimal point, or '*' for a product"),
        (r"×\s*10(?:[-−–]\d|[1-9]\b)", "if an exponent was lost, write it as in 1.2e-3"),
        (r"\.\d{0,40}[dD][-+]\d\d\b", "write an exponent with 'e', or a product with '*'"),
        (r"\.\d{0,40}\(\d+\)", "write a repeating decimal as a fraction, or a product with '*'"),
        (r"\A\s*[-+\d.,]+\s+%\s*\Z", "write a percentage as a fraction of 1"),
        (r"\A\s*(?:n/a|N/A)\s*\Z", "give the missing value, or write a quotient as (n)/a"),
        (r"(?m)^[ \t]*\(\d+,\d+\)[ \t]+[-\d]", "for a sparse matrix give a .mat or .mtx file"),
    ]
]
"""What pasted text may mean in two ways, and the mend."""

_COLUMNS = re.compile(r"(?m)^[ \t]*Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?[ \t]*$")
_SIZED_BRACKETS = re.compile(r"\\(?:left|[bB]igg?l?)\s*\[([^][,;&]*?)\\(?:right|[bB]igg?r?)\s*\]")


def _side_by_side(match: re.Match[str]) -> str:
    """The blocks in which MATLAB and Octave print a wide matrix, joined again."""
    before, *parts = _COLUMNS.split(match[0])
    if before.strip():
        return match[0]
    blocks: list[list[list[str]]] = []
    width = 0
    for first, last, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        rows = [line.split() for line in body.split("\n") if line.strip()]
        count = int(last or first) - width
        if int(first) != width + 1 or {len(row) for row in rows} != {count}:
            raise InputError(f"the block from column {first} does not fit its heading or its place")
        if blocks and len(rows) != len(blocks[0]):
            raise InputError(f"the block from column {first} has another number of rows")
        blocks.append(rows)
        width += count
    return "\n".join(" ".join(map(" ".join, rows)) for rows in zip(*blocks, strict=True))


def _with_round_brackets(match: re.Match[str]) -> str:
    r"""`\left[ … \right]` groups terms, unless it holds the entries of a matrix."""

    def rounded(found: re.Match[str]) -> str:
        around = found.string[: found.start()] + found.string[found.end() :]
        is_row = re.fullmatch(r"\s*(?:\w+\s*=)?\s*(?:'|\^\{?T\}?)?\s*", around) and not re.search(
            r"\S\s+[-+]\s", found[1]
        )
        if is_row or re.search(r"\\(?:begin|q?quad| )", found[1]):
            return found[0]
        return f"({found[1]})"

    text = match[0]
    for _ in range(limits.NESTING):
        text, before = _SIZED_BRACKETS.sub(rounded, text), text
        if text == before:
            break
    return text


_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"\t(?=imes|au\b|heta|frac|ext)", r"\\t"),
        (r"\r(?=ight|ho\b)", r"\\r"),
        (r"\r\n?", "\n"),
        (r"(?s)\A\s*```\w*\n(.*)\n```\s*\Z", r"\1"),
        (r"(?ms)^[ \t]*Columns? 1\b.*", _side_by_side),
        (r"^\s*Out\[\d+\](?://MatrixForm)?\s*=|(?<=[\d.])`|\\phantom\{[^{}]*\}", ""),
        (r"Subscript\[(\w+),\s*(\w+)\]", r"\1_{\2}"),
        (r"(?:np|numpy)\.(?:float|int)\d+\(([^()]*)\)", r"\1"),
        (r"(?<==) *\d+\*\d+ *\n(?=[-+\d.\s]+$)", "\n"),
        (r"(?<=\])\.'", "'"),
        (r"\\(?:top|intercal)\b", "T"),
        (r"//\s*MatrixForm\s*$", ""),
        (r"(?s)^\s*MatrixForm\[(.*)\]\s*$", r"\1"),
        # MATLAB prints a common factor on a line of its own.
        (r"(?s)(1\.0e[-+]\d+) \*[ \t]*\n([-+\d.\s]+)$", r"\1*[\2]"),
        (r"(?m)(?:^|(?<=[\s;\]]))%.*", ""),
        (r"(?<=[\s,\d])\.\.\.[ \t]*\n", " "),
        (r"(?<=\d)\{,\}(?=\d)", "."),
        (r"(?<=[\d.])\*\^", "e"),
        (r"\\\\(?:\[[\d.]+(?:pt|mm|ex|em)\])?|\\cr\b", ";"),
        (r"\\\[([A-Z])([a-z]+)\]", lambda m: "\\" + m[1].lower() + m[2] + " "),
        (r"(?s)\A.*\\(?:left|[bB]igg?l?)\s*\[.*", _with_round_brackets),
        (r"\\(?:left|right|[bB]igg?[lr]?)\\([{}])", r"\1"),
        (r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\.?|\\[\[\]()]", ""),
        (r"\\(?:[,;:!]|q?quad\b|allowbreak\b|hline\b|displaystyle\b)", " "),
        (r"\\(?:mathrm|mathit|mathbf|operatorname|text)\{([\w\s]*)\}", r"\1"),
        (r"\\[dt]?frac\s*(\d)\s*(\d)", r"\\frac{\1}{\2}"),
        (r"\\begin\{[bpB]?(?:small)?matrix(?:\}|\*\}(?:\[[lcr]\])?)", "⟦"),
        (r"\\begin\{array\}\{[lcr|\s]*\}", "⟦"),
        (r"\\end\{(?:[bpB]?(?:small)?matrix\*?|array)\}", "⟧"),
        (r"[\[(]\s*⟦([^⟦⟧]*)⟧\s*[\])]", r"⟦\1⟧"),
        (r"\b(?:np|numpy|sp|sympy)\.(?=[A-Za-z])|,\s*dtype\s*=\s*\w+", ""),
    ]
]

_COMMANDS = {
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["frac", "dfrac", "tfrac"], "frac"),
    **dict.fromkeys(["le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["ne", "neq"], "!="),
    **dict.fromkeys(["land", "wedge"], "and"),
    **dict.fromkeys(["lor", "vee"], "or"),
    **dict.fromkeys(["lvert", "rvert", "vert"], "|"),
    "lt": "<",
    "gt": ">",
    "div": "/",
    "sqrt": "√",
}
_SYNONYMS = {"**": "^", "=": "==", "~=": "!=", "<>": "!=", "&&": "and", "||": "or", "~": "not"}
_LATEX_FUNCTIONS = "exp log ln sin cos tan sinh cosh tanh arctan arccos arcsin min max det infty"

_LETTER = r"[^\W\d_\u0370-\u03ff]"
_SUBSCRIPT = r"(?:_(?:\{[\w\\, ]+\}|[0-9]+|\\?[^\W_]+))"
_STAR = r"(?:\^(?:\*|\\ast\b|\\star\b|\{\s*(?:\*|\\ast|\\star)\s*\}))"
_STARRED = re.compile(rf"{_STAR}({_SUBSCRIPT})?")
_ACCENTED = re.compile(
    rf"\\(?:{'|'.join(ACCENTS)})(?![A-Za-z])\s*"
    rf"(?:\{{\s*\\?[^\W_]+{_SUBSCRIPT}?\s*\}}|\\[A-Za-z]+|[^\W\d_]){_SUBSCRIPT}?"
)
WORD_SUBSCRIPTS = ("max", "min", "ref", "in", "out", "eff", "crit")
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]+)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)(?P<imaginary>[ij](?!\w))?
    | (?P<command>\\[A-Za-z]+)(?P<below>{_SUBSCRIPT})?
    | (?P<name>(?:[\u0370-\u03ff][0-9]*|{_LETTER}(?:{_LETTER}|[0-9])*){_SUBSCRIPT}?(?:_[a-z]+)*)
    | (?P<operator>\*\*|[<>=!~]=|<>|&&|\|\||[-+*/^()\[\]{{}}⟦⟧,;&|<>=~'√\n\\])""",
    re.VERBOSE,
)


def _from_drawing(text: str) -> str:
    """A matrix with a bracket on each line. SymPy leaves a blank line between its rows."""
    lines = re.sub(r"[][⎡⎢⎣⎤⎥⎦]", " ", text).splitlines()
    if "," not in text and any(
        above.strip() and re.search(r"[^\W\deE]|─", below) for above, below in pairwise(lines)
    ):
        raise InputError("a drawn matrix with powers or fractions is ambiguous; paste str(matrix)")
    return "[" + "\n".join(lines) + "]"


def _with_short_subscripts(text: str, parameters: Collection[str]) -> str:
    r"""In LaTeX a subscript without braces is one character: `\omega_ns` is ωₙ·s."""

    def shortened(match: re.Match[str]) -> str:
        stem, letters = match[1], match[2]
        if letters in WORD_SUBSCRIPTS or canonical(match[0]) in parameters:
            return match[0]
        short = f"{stem}_{{{letters[0]}}}{letters[1:]}"
        notice(
            f"{match[0]} is read as the product {short}, as LaTeX sets it; write "
            f"{stem}_{{{letters}}} for one name."
        )
        return short

    return re.sub(r"(\\[A-Za-z]+)_([A-Za-z]{2,})", shortened, text)


def _with_pi(text: str) -> str:
    """`Pi` is π in Mathematica and Maple, and elsewhere it may be the name of a rate."""
    plain, count = re.subn(r"(?<![\\\w])Pi\b", "pi", text)
    if count and not re.search(r"\{\s*\{|[a-z]\[|:=", text):
        notice("Pi is read as the number π; write pi for that, or list Pi under 'parameters'.")
    return plain


def _exponent(run: re.Match[str]) -> str:
    if set(run[0]) <= set(_SUPERSCRIPTS):
        return f"^({run[0]})"
    return f"^{{{run[0].replace('ᵅ', 'α')}}}"


def plain_characters(text: str) -> str:
    """Text without typographic signs, raised or lowered characters, and vulgar fractions."""
    text = re.sub(f"[{_RAISED}]+", _exponent, text)
    text = re.sub(f"[{_LOWERED}]+", r"_{\g<0>}", text)
    text = re.sub(r"(?<![\w.])([0-9]+)([¼-¾⅐-⅞])", r"(\1+\2)", text)
    text = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", text)
    return unicodedata.normalize("NFKC", text.translate(_CHARACTERS)).translate(_CHARACTERS)


def normalised(text: str, parameters: Collection[str] = (), functions: Collection[str] = ()) -> str:
    """Replace typographic and LaTeX spellings by plain ones. `parameters` stay as they are."""
    respell = _respelled if len(text) <= SHORT else _respelled.__wrapped__
    if "{,}" in text and (grouped := re.search(r"(?<![\d.])[1-9]\d{0,2}\{,\}\d{3}(?!\d)", text)):
        notice(f"the comma in {grouped[0]} is read as a decimal point; write thousands without it")
    if "A" in text and (inverse := re.search(r"\bA(sin|cos|tan) ?\(", text)):
        notice(f"A{inverse[1]} is read as arc{inverse[1]}; write that, or A*{inverse[1]}.")
    text = _with_short_subscripts(respell(text, "Gamma" in functions), parameters)
    return text if "Pi" in parameters else _with_pi(text)


def refuse_ambiguous(text: str, *more: tuple[re.Pattern[str], str]) -> None:
    """For text as it was pasted, since plain characters no longer show the doubt."""
    for pattern, mend in (*_AMBIGUOUS, *more):
        if found := pattern.search(text):
            raise InputError(f"{quoted(found[0])} in {quoted(text)} is ambiguous; {mend}")


@lru_cache(maxsize=256)
def _respelled(text: str, has_gamma: bool) -> str:
    """The steps that give no notice, and so need not be taken twice."""
    refuse_ambiguous(text, _GAMMAS[has_gamma])
    if "⎡" in text or re.fullmatch(r"(?:\[[^][\n]*\]\r?\n)+\[[^][\n]*\]", text.strip()):
        text = _from_drawing(text)
    text = _ACCENTED.sub(lambda match: f"{{{canonical(match[0])}}}", plain_characters(text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)  # type: ignore[call-overload]
    return text


def tokenize(text: str) -> list[Token]:
    """The tokens of `normalised` text, closed by an ``end`` token."""
    tokens, position, spaced = [], 0, False
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            if text.startswith("...", position):
                raise InputError("'...' stands for entries that were left out; give all of them")
            raise InputError(f"unexpected character {quoted(text[position])} in {quoted(text)}")
        position = match.end()
        if not match["space"]:
            kind, word = _classified(match)
            if kind == "name" and (star := _STARRED.match(text, position)):
                word, position = canonical(word + (star[1] or "")) + "_star", star.end()
            tokens.append(Token(kind, word, spaced))
        spaced = match[0].isspace()
    return [*tokens, Token("end", "", True)]


def _classified(match: re.Match[str]) -> tuple[str, str]:
    if match["number"]:
        return "imaginary" if match["imaginary"] else "number", match["number"]
    if match["operator"]:
        return _SYNONYMS.get(match[0], match[0]), match[0]
    if match["name"]:
        return match[0] if match[0] in ("and", "or", "not") else "name", canonical(match[0])
    command = match["command"][1:]
    if command in _COMMANDS and not match["below"]:
        return _COMMANDS[command], match[0]
    if canonical(command) in GREEK or command in _LATEX_FUNCTIONS.split():
        return "name", canonical(match[0])
    raise InputError(f"the LaTeX command {quoted(match['command'])} is not supported")
