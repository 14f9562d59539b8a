"""Pasted equations, freed of their layout and cut into statements that know their line."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from exactfrac import limits
from exactfrac.errors import InputError, quoted
from exactfrac.notation.tokens import plain_characters, refuse_ambiguous
from exactfrac.notices import notice


class Statement(NamedTuple):
    place: str
    text: str


RELATION = re.compile(r"[<>!:=]?=|[<>]|\\(?:[lg]eq?(?:slant)?|neq?|in|[lg]t)(?![A-Za-z])|∈")
BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_END = r"(?![A-Za-z])"
_BREAK, _PAUSE = "\x1e", "\x1f"
"""The end of a row, and a gap inside one that may part two statements."""

_SIZE = r"\\(?:left|right|[bB]igg?[lr]?)"
_WORDS = (
    "(?i:(?:with |and )?(?:the )?initial (?:condition|value)s?|for (?:all|each)|subject to"
    "|such that|with|where|for|here|when|let)|if"
)
_LAYOUT = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"(?ms)^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$", " "),
        (r"(?m)(?<!\\)%.*|(?<=\\\\)%.*|(?<!\S)#.*|^[ \t]*```.*", " "),
        (r"\\\\\*?(?:\s*\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?|\\(?:cr|newline)\b", _BREAK),
        (rf"\\(?:label|tag\*?|vspace\*?|[hv]?phantom|color|textcolor)\s*{BRACED}", " "),
        (
            rf"\\begin\{{(?:array|alignat\*?|alignedat|IEEEeqnarray\*?)\}}(?:\[\w\])?\s*{BRACED}",
            " ",
        ),
        (
            r"\\(?:begin|end)\{(?:equation|(?:fl)?align|aligned|[dr]?cases|array|eqnarray|split"
            r"|gather|gathered|multline|subequations|displaymath|alignat|alignedat|matrix"
            r"|IEEEeqnarray|dmath)\*?\}(?:\[[tbc]\])?|\\[][]",
            _BREAK,
        ),
        (rf"\\(?:text\w*|mbox|mathrm|hbox)\s*\{{[\s,~]*(?:{_WORDS}|and)[\s:~]*\}}", _PAUSE),
        (rf"(?<![^\s,;{_BREAK}])(?:{_WORDS}):?(?=\s)", _PAUSE),
        (r"\\not\s*=|(?<=\s)~=|(?<=\w)~=(?!~)", "!="),
        (rf"\\(?:q?quad|forall){_END}|\\hspace\*?\s*\{{\s*(?:[1-9][\d.]*\s*[ce]m)\s*\}}", _PAUSE),
        (rf"\\hspace\*?\s*{BRACED}", " "),
        (r"(?<=\b[A-Za-z]) +(?=_\{?\w\}?D[_^])", " {}"),
        (rf"{_SIZE}\s*\.|\\(?:nonumber|notag|displaystyle|textstyle|hfill|limits){_END}", " "),
        (rf"{_SIZE}{_END}\s*|\\[()]", ""),
        (r"(?:\\[,;:! ]|~)(?=\s*[_^])|(?<=\S) +(?=_\{?\w\}?\^\{?(?:[A-Z]+|c)\}?\s*D)", " {}"),
        (r"&&|(?<=[\w)}'])\s*&(?=\s*(?:[\w(]|\\(?![lg]eq?|neq?|in\b)))", _PAUSE),
        (r"(?<![{^*])\*\*", "^"),
        (r"(?<![\w})])~\s*(?=\([^()]*[<>=])", " not "),
        (r"((?:[^\W\d]|\))\d*|\s)\.(?=[*/^])", r"\1"),
        (r"(?m)(?<=[-+*/]) *\.\.\. *$|\.\.\. *(?=\n\s*[-+*/])", " "),
        (r"\\[,;:! ]|\\(?=\n)|[&~]|\\(?:rm|it|bf|thinspace|enspace)(?![A-Za-z])", " "),
        (r"\{\}(?=\s*[-+=])", " "),
        (r"\\lbrace\b", r"\{"),
        (r"\\rbrace\b", r"\}"),
        (r"\\(?:equiv|coloneqq|triangleq)\b|:=|≡", "="),
    ]
]
_OPERATOR = r"[-+*/=^]|\\(?:times|cdot)"
_LISTED = r"(?:\\(?:bar|hat|tilde) )?[^-+*/\d\s(),<>=](?:[^-+/\s(),<>=]|\([0t]\)| +(?=[_^{}]))*"
NAMES = re.compile(rf"\s*{_LISTED}(?:\s*,\s*{_LISTED})*\s*")


def statements(text: str, label: str = "") -> list[Statement]:
    r"""The equations, initial values and conditions of a text. `label` stands for every place.

    >>> [s.text for s in statements(r"\begin{cases} x' &= y \\ &+ 1, \\ y' = 0. \end{cases}")]
    ["x' = y + 1", "y' = 0"]
    """
    text = _with_paired_bars(_typed(text))
    is_set = bool(re.search(r"\\\\|\\begin|\\\[", text))
    _refuse_tables(text, is_set)
    _review_prose(text)
    for pattern, replacement in _LAYOUT:
        text = _replaced(pattern, replacement, text)
    if not re.search(r"\b(?:l?or|vee|not)\b|\|\|", text):  # Else the precedence would change.
        text = re.sub(r"(?<![^\s,])(?:and|\\land|\\wedge)(?=\s)", _PAUSE, text)
    found: list[Statement] = []
    columns = 0
    for line, gap, piece in _pieces(text, is_set):
        if found and _continues(found[-1].text, gap, piece):
            if gap == _BREAK and columns > 1:
                notice(
                    f"{quoted(piece)} is read as going on from the last equation of the row above; "
                    "give each equation a row of its own"
                )
            glue = ", " if gap == "," else " "
            found[-1] = found[-1]._replace(text=found[-1].text + glue + piece)
        else:
            found.append(Statement(label or f"line {line}", piece))
            columns = (0 if gap == _BREAK else columns) + ("=" in piece)
            if re.search(r"=\s*(?:\[[^][,]*\]|\\\{[^{}]*\\\})[ .]*$", piece):
                notice(
                    f"the brackets in {quoted(piece)} are read as round ones, and not as a vector "
                    "or a whole part; write round ones, or each entry as an equation"
                )
            if piece.startswith("- "):
                notice(
                    f"the dash before {quoted(piece[2:])} is read as a minus sign; leave it out if "
                    "it marks a list, or else write no space after it"
                )
        if len(found[-1].text) > limits.EQUATION_LENGTH:
            raise InputError(
                f"{found[-1].place}: it is above the limit of {limits.EQUATION_LENGTH:,} characters"
            )
    for place, said in found:
        if "..." in said and not re.match(r"[kntijm] ?(?:=.*,|\\in|∈)", said):
            raise InputError(f"{place}: '...' leaves something out; write all of it")
    return [s._replace(text=s.text.rstrip(" .:")) for s in found]


def _typed(text: str) -> str:
    """Without typographic characters, and without what a string literal makes of backslashes."""
    text = re.sub(r"\t(?=imes|au(?![a-z])|heta|frac|ext|ilde|ag\b)", r"\\t", text)
    text = re.sub(r"\r(?=ight|ho(?![a-z]))", r"\\r", text)
    if re.search(r"[-+*(=] ?\nu[ _^]", text):
        notice("a line that starts with u goes on the one before; for \\nu, use a raw string")
    text = text.replace("ᵀ", "^T ")
    text = re.sub(r"\n(?=abla|onumber|otag)", r"\\n", re.sub(r"\r\n?", "\n", text))
    if 0 < len(re.findall("[*∗]", text)) == len(re.findall(r"[^\W_][*∗] +\w", text)):
        notice("a star that touches only the name before it is read as a product; write x^* or a*x")
    if chain := re.search(r"\.\^ *[\w.]{1,20}\^", text):
        raise InputError(f"the powers in {quoted(chain[0])} group in two ways; add brackets")
    marked = r"(?<=[A-Za-z])_(?:0|\{0\}|\{t_0\})\^\{?(?:C|CF|ABC)\}?\s*D"
    if start := re.search(marked, text):
        notice(
            f"the subscript in {quoted(start[0])} is read as part of the name before it; write "
            "{} before the start of an operator, or '*' after a factor"
        )
    text = text.replace("³√", r"\sqrt[3]")
    for number in re.findall(r"\d?[·⋅∙×]\s*[\d−–-]+", text):
        refuse_ambiguous(number)
    text = re.sub(
        r"(?<=[A-Za-zα-ω])[²³⁴](?![⁰¹²³⁴-⁹⁻⁺⁾˙·])",
        lambda m: f"^{{{unicodedata.normalize('NFKC', m[0])}}}",
        text,
    )
    text = re.sub("[×·⋅∙]", r"\\cdot ", text)  # They are no stars of a program.
    text = re.sub(r"(?:\\partial|∂) ?_(?:t|\{t\})", r"\\frac{\\partial}{\\partial t} ", text)
    exponent = r"(?:\\cdot|\\times)\s*10 ?[-−–]\d|\d\.\d+(?: [eE]|\s*\\mathrm\{[eE]\})[-−]\d"
    exponent += r"|\b1 [eE][-−]\d"
    if lost := re.search(exponent, text):
        raise InputError(f"{quoted(lost[0])} is ambiguous; write an exponent as in 2.5e-3")
    upright = r"\\(?:mathrm|text|operatorname)\s*\{\s*e\s*\}|\{\s*\\(?:rm|mathrm)\s+e\s*\}"
    text = re.sub(rf"(?:\{{(?:{upright})\}}|{upright})\s*\^\s*({BRACED}|\w)", r"\\exp(\1)", text)
    if re.search(rf"(?<![_^{{])(?:{upright})", text):
        notice("an upright e with no exponent is read as a parameter; write exp(1) for the number")
    text = re.sub(r"\$\$", r"\\]", text).replace("∆", "Δ")
    text = text.replace("&&", " and ") if "||" in text else text
    letters = {*text}
    variants = {c for c in letters if "SYMBOL" in unicodedata.name(c, "") and c.isalpha()}
    variants |= {"ℓ"} & letters
    usual = {*unicodedata.normalize("NFKC", "".join(letters - variants - {"l"}))}
    usual |= {*re.findall(r"(?<![A-Za-z\\])l(?![a-z]{2}|n)", text)}
    if twins := sorted(c for c in variants if unicodedata.normalize("NFKC", c) in usual):
        raise InputError(f"{twins[0]} and its other form would be one name; use one, or rename one")
    text = re.sub(r"[\u2102-\u2134\U0001d400-\U0001d7cb]", _in_font, text)
    text = unicodedata.normalize("NFD", plain_characters(text))
    for mark, command in zip("̇̈̃̂̄", ("dot", "ddot", "tilde", "hat", "bar"), strict=True):
        text = re.sub(rf"(\w){mark}(\d*)", rf"\\{command}{{\1\2}}", text)
    return unicodedata.normalize("NFC", text)


def _with_paired_bars(text: str) -> str:
    """Markup says which bar opens, as bare bars cannot, so it is read before the layout goes."""
    bar = rf"(?:\||\\[lr]?vert{_END})"
    opening = re.compile(rf"\\(?:left|[Bb]igg?l)\s*{bar}|\\lvert{_END}")
    closing = re.compile(rf"\\(?:right|[Bb]igg?r)\s*{bar}|\\rvert{_END}")
    if len(opening.findall(text)) != len(closing.findall(text)):
        return text
    return closing.sub(")", opening.sub(" abs(", text))


def _refuse_tables(text: str, is_set: bool) -> None:
    """Rows and cells are layout around whole equations only."""
    within = r"(?:(?<!\\)[(\[|]|[-+=*]|\\cdot)[\s&]*+(?:\\left\s*)?(?:\\\{|\{|\\lbrace)?\s*"
    row = r"\[[^][]*?(?:[\w)] +[-+][\w(.]|[\w)] *\n)[^][]*\]"
    if re.search(
        rf"\\begin\{{[bpBvV]matrix|{within}\\begin\{{(?:array|matrix|[dr]?cases)", text
    ) or (not is_set and re.search(rf"(?<![\w\\]){row}\s*\*", text)):
        raise InputError(
            "matrices and cases inside a formula are not read; write each row out as an equation, "
            "or give the key 'A'"
        )


def _in_font(letter: re.Match[str]) -> str:
    """A letter of another font as LaTeX writes it, since it may differ from the plain one."""
    name = unicodedata.name(letter[0], "")
    fonts = {"SCRIPT CAPITAL": "mathcal", "BOLD": "mathbf", "BLACK": "mathfrak", "FRAK": "mathfrak"}
    font = next((font for word, font in fonts.items() if word in name), "")
    return rf"\{font}{{{letter[0]}}}" if font else letter[0]


def _review_prose(text: str) -> None:
    """Signs that mean one thing in a formula, and another in running text."""
    # A percentage, or a remainder. A comment has words, and in LaTeX it may be empty.
    wordless, operand = (r"(?=.*\S)", "") if "\\" in text else ("", r"| *[\d(]")
    tail = rf"{wordless}(?: *(?:per|of)\b{operand}|(?!.*[A-Za-z]{{2}}))"
    sign = rf"(?<![\w^{{.])[\d.]+(?=%)|(?<![\w.)])[\w.)]+(?= *%{tail})"
    if percent := re.search(rf"(?m)^[^%#\n]*?({sign})", text):
        notice(
            f"the % after {percent[1]} starts a comment, so the rest of its line is left out; "
            "write 5/100 for a percentage, or put a comment on a line of its own"
        )
    if "\\" not in text and re.search(r"\w~(?!=)", text):
        notice("~ after a name is read as a space; write x_tilde for a name")
    if scaled := re.search(r"(?<![\w.])(\d+)\.10\^", text):
        notice(
            f"{scaled[1]}.10 is read as a decimal, and as the base of the power; write "
            f"{scaled[1]}*10^… for a power of ten, or the decimal in brackets"
        )
    if bold := re.search(
        r"\\(?:mathbf|boldsymbol|bm|bf)(?![A-Za-z])[\s{]*([a-ce-zA-CE-Z]|\\[a-z]+)(?![A-Za-z])",
        text,
    ):
        notice(
            f"the bold {bold[1]} is read as the scalar {bold[1]}; write a vector row by row, and a "
            "scalar in a plain font"
        )


def _replaced(pattern: re.Pattern[str], replacement: str, text: str) -> str:
    """Line breaks stay, so that lines keep their numbers."""
    return pattern.sub(
        lambda match: (
            (match[1] if replacement == r"\1" else replacement) + "\n" * match[0].count("\n")
        ),
        text,
    )


def _pieces(text: str, is_set: bool) -> Iterator[tuple[int, str, str]]:
    """Each piece with its line and the gap before it. In typeset text a line break is a space."""
    line, start, depth, gap, piece = 1, 0, 0, _BREAK, ""
    for token in re.findall(r"(?s)\\[{}]|.", text + _BREAK):
        ends = token == _BREAK or (token == "\n" and not is_set)
        if ends or (token in (",", ";", _PAUSE) and depth <= 0):
            if cleaned := _unwrapped(" ".join(piece.split())):
                yield start, gap, cleaned
                gap = _BREAK if ends else token
            elif ends:
                gap = _BREAK
            start, depth, piece = 0, 0, ""
        else:
            # A brace before the first statement of a row is the one that gathers a system.
            if start or token not in ("{", r"\{"):
                depth += (token in ("(", "[", "{", r"\{")) - (token in (")", "]", "}", r"\}"))
            start = start or (0 if token.isspace() else line)
            piece += token
        line += token == "\n"


def _unwrapped(piece: str) -> str:
    """Without the braces around a system or a cell, and without the number of an equation."""
    piece = re.sub(r"^and ", "", piece)
    number = r"\(\d[\d.]*[a-z]?\)"
    piece = re.sub(rf"(?<=[,.]) {number}$|(?:^|\\[lc]?dots|\.\.+) ?{number}$", "", piece)
    if re.search(rf"(?<!sin|cos|tan|exp|log|qrt| ln|\\ln|dot|mes)(?<=[\w)}}]) {number}$", piece):
        piece, _, label = piece.rpartition(" ")
        notice(f"{label} is read as the number of its equation; for a factor, write '*' before it")
    while len(piece) <= limits.EQUATION_LENGTH:
        excess = piece.count("{") - piece.count("}")
        if excess > 0 and (match := re.match(r"\\?\{(?!\s*\})", piece)):
            piece = piece[match.end() :].strip()
        elif excess < 0 and (match := re.search(r"\\?\}[ .]*$", piece)):
            piece = piece[: match.start()].strip()
        elif re.fullmatch(BRACED + "[ .]*", piece) and RELATION.search(piece):
            piece = piece.rstrip(" .")[1:-1].strip(" ,")
        else:
            return piece if piece.strip(" .{}\\") or "..." in piece else ""
    return piece


def _continues(before: str, gap: str, piece: str) -> bool:
    if gap == ",":  # As in `a, b > 0` and `k = 0, 1, 2`.
        if RELATION.search(before):
            return bool(re.fullmatch(r"[\d. ]+|\\[lc]?dots\W*", piece))
        return bool(NAMES.fullmatch(before))
    if gap == ";":
        return False
    if re.search(rf"(?<!\^)(?:{_OPERATOR})$", before) or piece.startswith("="):
        return True
    if RELATION.findall(before) not in ([], ["="]):  # A condition is not broken over lines.
        return False
    is_open = before.count("(") > before.count(")")
    return not RELATION.search(piece) and (is_open or bool(re.match(_OPERATOR, piece)))
