"""Fonts and idle braces in equations, which are dropped where that merges no two names."""

import re

from exactfrac.errors import InputError
from exactfrac.notation.equation_lines import BRACED
from exactfrac.notation.equation_terms import END, GREEK_LETTER, WORD, bare
from exactfrac.notation.names import ACCENTS, canonical
from exactfrac.notices import notice

_FONTS = r"math(?:rm|it|bf|sf|cal|scr|bb|frak)|text(?:rm|it|bf|sc)?|boldsymbol|bm|operatorname|mbox"


def styled_words(text: str) -> set[str]:
    r"""Words such as `\text{rate}` are names, and no products of letters."""
    below = rf"(_(?:{BRACED}|\w))?"
    _review_fonts(text)
    bared = re.sub(r"\s+(?=_)|(?<=_)\s+", "", re.sub("[{}]", " ", text))
    greek = {*re.findall(rf"(?<![A-Za-z])((?:var)?(?:epsilon|theta|phi|rho)){END}{below}", bared)}
    if twins := sorted((n, index) for n, index in greek if (f"var{n}", index) in greek):
        name = "".join(twins[0])
        raise InputError(f"\\{name} and \\var{name} would be one name; use one, or rename one")
    spellings: dict[str, str] = {}
    for pair in re.findall(rf"(?:{GREEK_LETTER}|\w)_\{{\s*\w[\w\s,]+\}}", text):
        spelt = "".join(pair.split())
        other = spellings.setdefault(canonical(spelt), spelt)
        if other.partition("_")[2] != spelt.partition("_")[2]:
            raise InputError(f"{other} and {spelt} would be one name; rename one")
    found = re.findall(rf"\\(?:{_FONTS})\s*\{{\s*({WORD})\s*\}}{below}", text)
    return {canonical(word + subscript) for word, subscript in found if word[1:]}


def _review_fonts(text: str) -> None:
    """One letter in two fonts is two things, but for the d, D and e of calculus."""
    if unit := re.search(
        r"\d\s*\\(?:mathrm|text|rm|mbox)\s*\{?\s*([A-Za-z])\s*\}?\s*$", text, re.M
    ):
        notice(f"the upright {unit[1]} is read as a factor, and not as a unit; leave a unit out")
    if digit := re.search(r"\\(?:mathb[bf]|mathds|boldsymbol|bm)\s*\{?\s*1(?![\d.])", text):
        raise InputError(
            f"{digit[0]}… may be an indicator or a vector; write step(…), or a plain 1"
        )
    script, letter = rf"[_^]\s*(?:{BRACED}|\\[A-Za-z]+|\w)", rf"{GREEK_LETTER}|[A-Za-z]"
    styled = rf"\\({_FONTS}|cal){END}\s*(?:\{{\s*({letter})\s*\}}|({letter}))"
    name = rf"(?:{styled}|({GREEK_LETTER})|\\[A-Za-z]+|([A-Za-z]))\}}*\s*({script})?"
    fonts: dict[str, set[str]] = {}
    for match in re.finditer(rf"\\(?:{_FONTS})\s*\{{[^{{}}\\]{{2,}}\}}|{script}|{name}", text):
        own, below = next(filter(None, match.groups()[1:5]), ""), match[6] or ""
        if own not in ("", "d", "e") and not (own == "D" and below):
            spelt = canonical(own + below if below.startswith("_") else own)
            fonts.setdefault(spelt, set()).add((match[1] or "").removeprefix("math"))
    for spelt, found in fonts.items():
        if len(found := found - {"it", "operatorname"}) > 1 and found - {"", "rm", "text"}:
            raise InputError(f"{spelt} is set in two fonts; use one, or give two names")
        if len(found) > 1:
            notice(f"{spelt} is read as one name, upright or not; use one font, or two names")


def operator_words(text: str) -> list[str]:
    r"""Names under `\operatorname`, but for scripts and derivatives, or as in `\mathcal{L}(`."""
    words: list[str] = re.findall(
        r"\\math(?:cal|bb|scr|frak)\s*\{?([A-CE-Z])\}?\s*(?:\(|\[|\\\{)", text
    )
    for match in re.finditer(rf"\\operatorname{END}\s*({BRACED}|{GREEK_LETTER}|[A-Za-z])", text):
        word, before, after = bare(match[1]), text[: match.start()], text[match.end() :]
        is_script = re.search(r"[_^][\s{]*$", before) and re.match(r"\s*\}", after)
        is_letter = re.fullmatch("d[A-Za-z]?|D|e", word) and not re.match(r"[\s{]*[(\[]", after)
        if word and not is_script and not is_letter:
            below = re.match(rf"_(?:{BRACED}|\w)", after)
            words.append(canonical(word + (below[0] if below else "")))
    return list(dict.fromkeys(words))


def unstyled(text: str) -> str:
    """Without fonts, and without the idle braces that converters put around names."""
    text = re.sub(rf"\\cal{END}", " ", text)
    text = re.sub(rf"\\prescript\s*({BRACED})\s*({BRACED})\s*({BRACED})", r"{}^\1_\2\3", text)
    text = text.replace(r"\{", "(").replace(r"\}", ")")
    text = re.sub(r"\s*([_^])\s*", r"\1", text)
    text = re.sub(r"(?<![A-Za-z])([kK])_\{\s*([-+])\s*(\d*)\s*\}", _signed_rate, text)
    text = re.sub(rf"\\(?:{_FONTS}){END}\s*([A-Za-z])", r"{\1}", text)
    font = rf"(\\[A-Za-z]+\s*|[_^])?\\(?:{_FONTS})\s*\{{\s*({WORD}|{GREEK_LETTER})\s*\}}"
    text = re.sub(font, _without_braces, text)
    text = re.sub(rf"\\(?:{_FONTS}){END}\s*(?=\{{)", "", text)
    text = re.sub(rf"\{{\s*({BRACED})\s*\}}", r"\1", text)
    # MathType braces each power, operator and accent, and all that brackets hold.
    accented = rf"\\(?:d+ot|{'|'.join(ACCENTS)}){END}\s*(?:{BRACED}|{GREEK_LETTER}|[A-Za-z])"
    text = re.sub(rf"\{{\s*({accented})\s*\}}(?=_)", r"\1", text)
    text = re.sub(rf"\(\s*({BRACED})\s*\)", lambda match: f"({bare(match[1])})", text)
    text = re.sub(r"(?<=\{)\{(d\^\w)\}|(?<=d)\{(t\^\w)\}", r"\1\2", text)
    text = re.sub(r"(?<=\{)\s*\{dt\}(?=\^)", "dt", text)
    text = re.sub(
        rf"(?<=[A-Za-z]\}})\{{(D(?:[_^](?:{BRACED}|\\[A-Za-z]+|\w)){{1,2}})\s*\}}", r"\1 ", text
    )
    text = re.sub(rf"\{{\s*({BRACED})\s*\}}", r"\1", text)
    # Bars that plainly pair up, since in x|x| the parser would take the first for 'or'.
    if "=" in text and re.fullmatch(r"[^|]*(?:\|[^|]*[\w)}']\s*\|[^|]*)+", text):
        between = (x.strip() for x in text.split("|")[2:-1:2])
        if any(re.fullmatch(r"(?!\\cdot)[\w(\\].*(?<=[\w)}'])(?<!\\cdot)", x) for x in between):
            notice("bars are paired in turn, and not one pair inside another; write abs(…)")
        text = re.sub(r"\|([^|]*)\|", r" abs(\1)", text)
    # An argument with no braces is one character, so that \frac a2 holds no name a2.
    argument = rf"\s*({BRACED}|{GREEK_LETTER}|[A-Za-z\d])"
    text = re.sub(rf"(\\[dtc]?frac){END}{argument}{argument}", _with_braces, text)
    letter = rf"(?:{GREEK_LETTER}|[A-Za-z])(?:_(?:{BRACED}|\w))?(?![\w^']|\s*[(\[])"
    text = re.sub(rf"(\\sqrt(?:\[\d+\])?){END}\s*(\d(?![\d.])|{letter})", r"\1{\2}", text)
    # Braces after a command or a script are an argument.
    name = rf"(?:{GREEK_LETTER}|[A-Za-z])(?:_(?:\w|\{{\w+\}}))?"
    idle = re.compile(rf"(\\[A-Za-z]+\s*|[_^])?\{{\s*({name})\s*\}}")
    for _ in range(2):
        text = idle.sub(_without_braces, text)
    return text


def _signed_rate(match: re.Match[str]) -> str:
    """Kinetics has k₋₁ for a reverse rate, and a name holds no sign."""
    index = {"-": "m", "+": "p"}[match[2]] + match[3]
    notice(f"{match[0]} is named {match[1]}_{index}; use that name in the other keys")
    return f"{match[1]}_{{{index}}}"


def _with_braces(match: re.Match[str]) -> str:
    if (match[2] + match[3]).isdigit():
        return match[0]
    return match[1] + "".join(x if x[0] == "{" else f"{{{x}}}" for x in match.groups()[1:])


def _without_braces(match: re.Match[str]) -> str:
    before = match[1] or ""
    if before in ("_", "^") or (before.startswith("\\") and not re.match(GREEK_LETTER, before)):
        return f"{before}{{{match[2]}}}"
    follows = re.match(r"[_^(']", match.string[match.end() :])
    return f"{before} {match[2]}{'' if follows else ' '}"
