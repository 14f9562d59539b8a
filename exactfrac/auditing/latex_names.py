"""The LaTeX that a claims file gives for its names.

It is users' text, so it is parsed by a small grammar and written out anew. Whatever passes is one
decorated symbol, and compiles with amsmath and amssymb.
"""

import re

from exactfrac.auditing.library import as_text, table
from exactfrac.errors import InputError, located, quoted
from exactfrac.notation.names import GREEK, GREEK_NAMES, canonical, stem_and_subscript
from exactfrac.notices import notice

_LONGEST = 80
"""Characters in a name's LaTeX. This also bounds its nesting."""
_SYMBOLS = {
    *GREEK,
    *("varepsilon", "vartheta", "varphi", "varrho", "ell", "infty", "star", "ast", "prime"),
    *("top", "circ", "dagger", "min", "max"),
}
_ACCENTS = ("hat", "tilde", "bar", "check", "dot", "ddot", "vec")
_DECORATIONS = {
    *_ACCENTS,
    *("widehat", "widetilde", "overline", "underline"),
    *("mathrm", "mathit", "mathbf", "mathsf", "mathcal", "mathbb", "boldsymbol"),
}
_ALLOWED = r"use letters, digits, Greek letters, scripts, and accents or fonts such as \hat{A}"


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens: list[str] = re.findall(r"\\[A-Za-z]+|\\?\S|\\", text)[::-1]
        self._around: list[str] = []

    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def sequence(self, closing: str, *, in_script: bool) -> str:
        items = []
        while self._next() != closing:
            items.append(self._atom(in_script) + self._scripts())
        if not items:
            raise InputError("a symbol is missing")
        if closing:
            self._tokens.pop()
        return " ".join(items)

    def _scripts(self) -> str:
        scripts: dict[str, str] = {}
        while (mark := self._next()) in ("_", "^", "'"):
            self._tokens.pop()
            place = "_" if mark == "_" else "^"
            if place in scripts and not (mark == "'" and scripts[place].endswith(r"\prime")):
                raise InputError("a symbol has two subscripts or two superscripts; join them")
            more = r"\prime" if mark == "'" else self._argument(in_script=True)
            scripts[place] = scripts.get(place, "") + more
        return "".join(f"{place}{{{script}}}" for place, script in scripts.items())

    def _argument(self, *, in_script: bool) -> str:
        if self._next() != "{":
            return self._atom(in_script)
        self._tokens.pop()
        return self.sequence("}", in_script=in_script)

    def _decorated(self, command: str, in_script: bool) -> str:
        """amsmath cannot stack two accents that have a bold font between them."""
        self._around.append(command)
        shape = "".join("a" * (x in _ACCENTS) + "b" * (x == "boldsymbol") for x in self._around)
        if re.search("ab+a", shape):
            raise InputError(r"\boldsymbol stands between two accents; put it inside both")
        argument = self._argument(in_script=in_script)
        self._around.pop()
        return f"\\{command}{{{argument}}}"

    def _atom(self, in_script: bool) -> str:
        if not self._tokens:
            raise InputError("it ends too early; close its braces, and complete its scripts")
        token = self._tokens.pop()
        if token == "{":
            return "{" + self.sequence("}", in_script=in_script) + "}"
        if token in GREEK_NAMES:
            return "\\" + GREEK_NAMES[token]
        if token[0] == "\\" and token[1:] in _DECORATIONS:
            return self._decorated(token[1:], in_script)
        # Outside a script, a sign would change the formula that the name stands in.
        plain = "[A-Za-z0-9+*,()-]" if in_script else "[A-Za-z0-9]"
        if re.fullmatch(plain, token) or (token[0] == "\\" and token[1:] in _SYMBOLS):
            return token
        raise InputError(f"{quoted(token)} is not allowed here; {_ALLOWED}")


def safe_symbol(text: object) -> str:
    r"""The LaTeX of one name, if it is within the grammar.

    >>> print(safe_symbol(r"$\hat A_1$"))
    \hat{A}_{1}
    """
    if not isinstance(text, str):
        raise InputError(r"text is needed, such as '\hat{A}'")
    if len(text) > _LONGEST:
        raise InputError(f"it is longer than the limit of {_LONGEST} characters")
    bare = re.sub(r"^\$(.*)\$$", r"\1", text.strip())
    return _Parser(bare).sequence("", in_script=False)


def read_names(written: object) -> dict[str, str]:
    """The table under the key `latex`, by canonical name."""
    names = {}
    for name, text in table(written, "latex").items():
        with located(f"latex: {name}"):
            if canonical(name) in names:
                raise InputError("this name is given twice, in two spellings; remove one")
            names[canonical(name)] = safe_symbol(text)
    return names


def note_unused(written: object, *places: object) -> None:
    """Give a notice for each name under `latex` that is nowhere in these tables."""
    text = " ".join(map(as_text, places))
    for name in read_names(written):
        stem = stem_and_subscript(name.partition("_")[0])[0]
        if stem not in text and GREEK.get(stem, stem) not in text:
            notice(
                f"latex: no expression has the name {quoted(name)}, so its LaTeX was not used; "
                "mend its spelling, or remove it."
            )
