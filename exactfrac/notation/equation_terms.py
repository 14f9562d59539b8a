"""The names in an equation, each with the operator that acts on it and the time it is taken at."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from exactfrac.errors import InputError, quoted
from exactfrac.notation.equation_lines import BRACED
from exactfrac.notation.names import ACCENTS, GREEK, GREEK_NAMES, canonical
from exactfrac.notation.tokens import WORD_SUBSCRIPTS
from exactfrac.notices import notice


class Term(NamedTuple):
    written: str
    name: str
    """As it is spelt, and perhaps several names in a row."""
    operator: str = ""
    """A key of `OPERATORS`."""
    order: str = ""
    shift: int | None = None
    """Steps after the present, if the name is applied to time."""
    delay: str = ""
    bracket: str | None = None
    """What the brackets that touch the name hold, if it is not the time."""


OPERATORS = {
    "'": ("continuous", "caputo"),
    "D": ("caputo", "caputo-fabrizio", "atangana-baleanu", "grunwald", "nabla"),
    "C": ("caputo",),
    "CF": ("caputo-fabrizio",),
    "ABC": ("atangana-baleanu",),
    "+": ("discrete",),
    "Δ": ("grunwald", "nabla"),
    "∇": ("nabla",),
}
"""The kinds that each operator may stand for. It has the first unless the user names another."""

END = r"(?![A-Za-z])"
GREEK_LETTER = rf"(?:\\(?:var)?(?:{'|'.join(GREEK)}|ell|upsilon|Upsilon){END}|[\u0370-\u03ff])"
_LATIN = r"[^\W\d_\u0370-\u03ff]"
WORD = rf"{_LATIN}(?:{_LATIN}|\d)*"
_STAR = r"\^\s*(?:\*|\\ast\b|\\star\b|\{\s*(?:\*|\\ast|\\star)\s*\})"
_ACCENT = rf"\\(?:{'|'.join(ACCENTS)}){END}\s*(?:{BRACED}|{GREEK_LETTER}|{_LATIN})"
_PRIMES = r"'+|\^\s*\{\s*(?:\\prime\s*|')+\}|\^\s*\\prime\b"
_EXPONENT = (
    rf"(?:{BRACED}|\((?:[^()]|\([^()]*\))*\)|\d*\.?\d+(?:/\d+)?"
    rf"|(?:{GREEK_LETTER}|%s)(?:(?!%s)(?:_?\d+|_\w|_{BRACED}))?)"
)
_MARKS = "ABC|CFC?|AB|RL|GL|C|H"
_LABELS = {"C": "C", "CF": "CF", "CFC": "CF", "ABC": "ABC", "AB": "ABC", "": "D", "*": "C"}


def has_stars(statements: Iterable[str]) -> bool:
    return "*" in re.sub(rf"{_STAR}|_\*", "", " ".join(statements))


def step_variable(left_sides: Iterable[str]) -> tuple[str, bool] | None:
    """The letter that counts the steps, if any does, and whether it is written as a subscript."""
    for left in left_sides:
        if re.search(r"'|\\d+ot|/\s*dt|\{\s*dt", left):  # Then n(n+1) is a product.
            continue
        is_difference = re.search(r"(?:[Δ∇]|\\Delta|\\nabla|Delta|nabla)(?:_\S+)?\^", left)
        ahead = r"\s*\+\s*\d+\s*" if not is_difference else r"\s*(?:\+\s*\d+\s*)?"
        if found := re.search(rf"[\w}}*]\s*[(\[]\s*([kntijm]){ahead}[)\]]", left):
            return found[1], False
        if found := re.search(rf"_[{{(](?:\w+,)?\s*([kntijm]){ahead}[}})]", left):
            return found[1], True
        if is_difference and (found := re.search(r"_([knt])\s*$", left)):
            return found[1], True
    return None


class Scanner:
    """Cuts one side of an equation into terms and the text between them."""

    def __init__(self, time: str, subscripted: bool, latex: bool, functions: Collection[str]):
        self.time, self.subscripted, self._functions = time, subscripted, functions
        below = rf"_(?:{BRACED}|{GREEK_LETTER}|" + (r"\d+|[^\W_])" if latex else r"[^\W_]+)")
        if latex:
            below = rf"(?:_(?:{'|'.join(WORD_SUBSCRIPTS)})(?![a-z])|{below})"
        self._below = below
        if subscripted:
            alone = "" if latex else "(?![a-z])"
            below = rf"(?!_(?:{time}{alone}|[{{(]\s*{time}\s*[-+}})])){below}"
            below = rf"(?!_\{{\w+,\s*{time}\b){below}"
        stem = rf"(?:{_ACCENT}|{GREEK_LETTER}\d*|{WORD})"
        name = rf"{stem}(?:{_STAR})?(?:{below}){'?' if latex else '*'}(?:{_STAR})?"
        # After a command the subscript is LaTeX's, whatever the rest of the text is.
        name = rf"(?:(?=\\){GREEK_LETTER}_[A-Za-z](?=[A-Z])|{name})"
        self._name = re.compile(name)
        # sin²x, where the argument is in brackets or ends plainly.
        ends = r"(?=\s*(?:[-+*)}]|\\?(?:cdot|sin|cos)|$))"
        argument = rf"\((?:[^()]|\([^()]*\))*\)|{name}(?:\({time}\))?{ends}"
        self._squared = re.compile(rf"(?<!\ba)(\\?(?:sin|cos|tan)h?)\^(\d|\{{\d\}})\s*({argument})")
        # In D^α_t the subscript is the operator's, and in D^α_1 it is the order's.
        order = _EXPONENT % (
            (rf"(?:{'|'.join(GREEK)}|[A-Za-z])", r"_(?!\{?[1-9])")
            if latex
            else (rf"(?:{'|'.join(GREEK)}|[A-Za-z]+)", rf"_\{{?(?:[t0*]|(?:{_MARKS}){END})")
        )
        script = rf"(?:{BRACED}|{GREEK_LETTER}|(?:{_MARKS}){END}|[\w*]\+?)"
        d, dt = r"(?:d|\\partial)\s*", rf"(?:d|\\partial)\s*(?:t|\{{t\}})(?:\^(?P<below>{order}))?"
        top = rf"{d}(?:\^(?P<order>{order}))?\s*(?P<operand>(?:[^{{}}]|{BRACED})*?)"
        self._quotients = [
            re.compile(rf"\\[dtc]?frac\s*\{{\s*(?:\{{\s*)??{top}\s*\}}\s*\{{\s*{dt}\s*\}}"),
            re.compile(rf"\\[dtc]?frac\s*{d}(?P<order>)(?P<operand>)\{{\s*{dt}\s*\}}"),
            re.compile(
                rf"d(?:\^(?P<order>{order})|(?P<count>\d))?\s*(?P<operand>(?:{name}(?:\(t\))?)?)"
                rf"\s*/\s*{dt}(?(count)(?P=count)?){END}"
            ),
        ]
        self._fractional = re.compile(
            r"(?P<open>\{\s*)??"
            rf"(?P<before>(?:(?:\{{\s*\}})?\s*[_^](?:{BRACED}|ABC|CF|RL|[\w*])\s*)*"
            rf"|\{{(?:\{{\s*\}})?(?:[_^]{script})+\}}\s*|(?:ABC|CF)[_ ]?|C_)"
            rf"(?P<sign>D|[Δ∇]|\\?Delta|\\?nabla)(?:_(?P<first>{script}))?"
            rf"\^(?P<order>{order})(?:_(?P<last>{script}))?\s*(?(open)\}}\s*)"
        )

    def scan(self, text: str, plain: Collection[str] = ()) -> list[str | Term]:
        """`plain` are names here, even if they look like an operator, as D and D_1 do."""
        pieces: list[str | Term] = []
        # x²(t) is x(t)², and x²ₙ is xₙ². The power of a number stays where it is.
        at = rf"\(\s*{self.time}\s*(?:[-+][^()]*)?\)"
        power = rf"\d+|[A-Za-z]|{GREEK_LETTER}|(?!\{{\s*(?:[('*]|\\prime|\\ast|\\star)){BRACED}"
        if inverse := re.search(r"(?:sin|cos|tan|cot)h?\^\{\s*-\s*1\s*\}", text):
            raise InputError(
                f"{inverse[0]} may be an inverse or a reciprocal; write atan(x) or 1/tan(x), say"
            )
        text = self._squared.sub(r"\1(\3)^\2", text)
        base = r"(?:(?<![DeΔ∇])|(?<=_[De]))"
        text = re.sub(rf"(\b\d+\^)|{base}(\^(?:{power}))({at})", r"\1\3\2", text)
        text = re.sub(rf"(?<![DdΔ∇])(\^(?:\d|\{{\d\}}))({self._below})", r"\2\1", text)
        position = 0
        while position < len(text):
            if position and text[position - 1] in ")}" and re.match(at, text[position:]):
                raise InputError(
                    f"the time in {quoted(text.strip())} follows no name; put it right after one"
                )
            if text[position] == "'":  # It would be a transpose, which leaves a number as it is.
                raise InputError(
                    f"a prime in {quoted(text.strip())} follows no name; put it right after one, "
                    "as in x'(t)"
                )
            piece, position = self._next(text, position, plain)
            pieces.append(piece)
        return pieces

    def _next(self, text: str, start: int, plain: Collection[str]) -> tuple[str | Term, int]:
        found = self._quotient(text, start) or self._prefixed(text, start, plain)
        if found := found or self._dotted(text, start):
            return found[0]._replace(written=text[start : found[1]].strip()), found[1]
        if root := re.compile(r"\\sqrt\s*\[\s*(?:(\d+)\s*\])?").match(text, start):
            if not root[1]:
                raise InputError("the index of a root must be a whole number; write x^(1/n)")
            return rf"\sqrt[{root[1]}]", root.end()
        word = re.compile(r"\\?([A-Za-z]+)(?=(\s*[(\[{])?)").match(text, start)
        is_name = word and text.startswith("_", word.end()) and word[1] not in ("log", "ln")
        if (
            word
            and not is_name
            and (word[1] in self._functions or (word[2] and word[1].lower() in self._functions))
        ):
            if word[1] in ("log", "ln") and text.startswith("_", word.end()):
                raise InputError("a logarithm takes no base; write log(x)/log(2) for the base 2")
            is_cut = text[word.end() : word.end() + 1].isdigit()  # ln2 is no name.
            if is_cut and word[1] == "log":
                raise InputError(
                    "a digit that touches \\log may be its base; write log(2), or log(x)/log(2)"
                )
            return f" {word[1]}{' ' if is_cut else ''}", word.end()
        if found := self._applied(text, start):
            return found
        other = re.compile(r"(?s)\\[A-Za-z]+|[\d.]+(?:[eE][-+]?\d+)?|.")
        match = other.match(text, start)
        assert match
        return {"[": "(", "]": ")"}.get(match[0], match[0]), match.end()

    def _applied(self, text: str, start: int) -> tuple[Term, int] | None:
        """A name with its primes and its time. Every delayed name is read here."""
        if not (match := self._name.match(text, start)):
            return None
        if re.search(r"\\d+ot", match[0]):
            raise InputError(
                f"{quoted(match[0])} has its dot inside; write it as in \\dot{{\\hat x}}"
            )
        term, end = Term("", match[0]), match.end()
        if primes := re.compile(_PRIMES).match(text, end):
            count = primes[0].count("'") + primes[0].count("prime")
            term, end = term._replace(operator="'", order=str(count)), primes.end()
            if below := re.compile(self._below).match(text, end):
                term, end = term._replace(name=term.name + below[0]), below.end()
        elif raised := re.compile(rf"\^\{{\((\d)\)\}}(?=\({self.time}\))").match(text, end):
            term, end = term._replace(operator="'", order=raised[1]), raised.end()
        term, end = self._timed(term, text, end)
        return term._replace(written=text[start:end].strip()), end

    def _timed(self, term: Term, text: str, end: int) -> tuple[Term, int]:
        time = rf"\s*{self.time}\s*(?P<offset>[-+](?:[^(){{}}\[\]]|{BRACED}|\([^()]*\))+)?"
        forms = [rf"\s*\({time}\)", rf"\s*\[{time}\]", rf"\s*\{{\s*[(\[]{time}[)\]]\s*\}}"]
        if self.subscripted:
            forms += [rf"_[{{(](?:(?P<index>\w+),)?{time}[}})]", rf"_{self.time}(?P<offset>)"]
        for form in forms:
            if not (match := re.compile(form).match(text, end)):
                continue
            # A space between two names or numbers parts them, as in x(t - n tau).
            offset = re.sub(r"(?<=[-+])\s+", "", (match["offset"] or "+0").strip())
            groups = match.groupdict()
            if groups.get("index"):
                term = term._replace(name=f"{term.name}_{{{groups['index']}}}")
            if re.fullmatch(r"[-+]\d{1,4}", offset):
                return term._replace(shift=int(offset)), match.end()
            return term._replace(shift=0, delay=offset), match.end()
        inner = re.compile(r"\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)").match(text, end)
        return term._replace(bracket=inner[1] if inner else None), end

    def _operand(self, text: str, start: int) -> tuple[Term, int] | None:
        """The name that an operator acts on, perhaps in brackets."""
        opening = re.compile(r"\s*([(\[{]?)\s*").match(text, start)
        assert opening
        found = self._applied(text, opening.end())
        if not found or not opening[1]:
            return found
        if not (closing := re.compile(r"\s*[)\]}]").match(text, found[1])):
            return None
        if found[0].shift is not None:
            return found[0], closing.end()
        if below := re.compile(self._below).match(text, closing.end()):
            named = found[0]._replace(name=found[0].name + below[0])
            return self._timed(named, text, below.end())
        return self._timed(found[0], text, closing.end())

    def _acting(
        self, operator: str, order: str, text: str, start: int, *, is_dot: bool = False
    ) -> tuple[Term, int]:
        """A dot stands on the name alone, while an operator before x² acts on the square."""
        found = self._operand(text, start)
        if not found or found[0].operator:
            raise InputError(
                f"the operator in {quoted(text.strip())} must act on the name of one state, as "
                "in D^alpha x"
            )
        if re.compile(r"\^(?!\{?[2-9]\}?(?![\w.]))" if is_dot else r"\^").match(text, found[1]):
            raise InputError(
                f"a superscript follows the state in {quoted(text.strip())}; if it is part of the "
                "name, write it as a subscript, and write the derivative of a power out"
            )
        return found[0]._replace(operator=operator, order=order), found[1]

    def _quotient(self, text: str, start: int) -> tuple[Term, int] | None:
        match = next(filter(None, (q.match(text, start) for q in self._quotients)), None)
        if not match:
            return None
        order = bare(match["order"] or match.groupdict().get("count") or "1")
        if canonical(order) != canonical(bare(match["below"] or order)) or (
            not order.isdigit() and not match["below"]
        ):
            raise InputError(f"the two orders in {quoted(match[0])} differ; write the same twice")
        if order in ("n", "m", "k"):
            notice(
                f"the order {order} is read as Caputo's, and not as whole; write D^{order} for it"
            )
        operator = "'" if order.isdigit() else "D"
        if not match["operand"]:
            return self._acting(operator, order, text, match.end())
        term, end = self._acting(operator, order, match["operand"], 0)
        if match["operand"][end:].strip():
            raise InputError(f"{quoted(match[0])} must be the derivative of one state")
        if term.shift is None:
            return self._timed(term, text, match.end())
        return term, match.end()

    def _prefixed(self, text: str, start: int, plain: Collection[str]) -> tuple[Term, int] | None:
        match = self._fractional.match(text, start)
        # A script that touches what comes before it belongs to that.
        is_script = text[start] in "_^" and not re.match(
            r"\^\{?(?:[A-Z]+|c)\}?\s*[_D]", text[start:]
        )
        if not match or (is_script and re.search(r"[\w})]$", text[:start])):
            return None
        sign = {"Delta": "Δ", "nabla": "∇"}.get(match["sign"].lstrip("\\"), match["sign"])
        is_factor = re.match(r"[-+*/)}]|$", text[match.end() :])
        name = canonical(sign + (f"_{match['first']}" if match["first"] else ""))
        if (name in plain or is_factor) and not match["before"].strip():
            return None
        above = re.findall(rf"\^(?:{BRACED}|ABC|CF|RL|[\w*])|^(?:ABC|CF|C)", match["before"])
        label = re.sub(r"[\s{}^]", "", "".join(above)).upper()
        label = _with_subscripts(label, sign, match)
        if label not in _LABELS if sign == "D" else label not in ("", "GL"):
            raise InputError(
                f"the operator marked {quoted(label)} is not supported; the marks are C, CF and ABC"
            )
        operator = _LABELS[label] if sign == "D" else sign
        if re.match(rf"(?:{_MARKS}){END}", order := bare(match["order"])):
            raise InputError(
                f"{quoted(match[0].strip())} has a mark for its order; write ^C D^alpha"
            )
        if order.startswith("-"):
            raise InputError(f"the order in {quoted(match[0].strip())} must be positive")
        term, end = self._acting(operator, order, text, match.end())
        touches = match["order"].isdigit() and match[0].endswith(match["order"])
        if touches and self._name.match(text[end:].lstrip()):
            raise InputError(f"put the order in {quoted(text.strip())} in braces, as in D^{{2a}} x")
        return term, end

    def _dotted(self, text: str, start: int) -> tuple[Term, int] | None:
        if not (match := re.compile(rf"\\(d{{1,4}})ot{END}").match(text, start)):
            return None
        return self._acting("'", str(len(match[1])), text, match.end(), is_dot=True)


def _with_subscripts(label: str, sign: str, match: re.Match[str]) -> str:
    """The operator's mark. A subscript is one, or the start and the time, or else it is refused."""
    before = re.findall(rf"_({BRACED}|[\w*])", re.sub(rf"\^{BRACED}", "", match["before"]))
    after = [script for script in (match["first"], match["last"]) if script]
    start = r"(?:\d+|a|[tkn]_?0)\^?\+?"
    for script in (*before, *after):
        plain = re.sub(r"[\s{}]", "", script).replace("\\ast", "*")
        if named := re.match(r"(?:ABC|CFC?|AB|RL|GL|C)(?![A-Z])[,;]?", plain.upper()):
            own, plain = named[0].strip(",;"), plain[named.end() :]
            label = own if label in ("", own) else f"{label} and {own}"
        elif plain.startswith("*"):
            label, plain = label or "*", plain[1:]
        if re.match(r"[1-9]", plain):
            notice(f"the start {plain} of {sign} is read as the time 0; shift the time to say so")
        time = "" if script in before else "[tkn]?"
        if not re.fullmatch(rf"(?:{start})?[,|]?{time}", plain):
            raise InputError(
                f"the subscript {quoted(bare(script))} of {sign} is not supported; it may give a "
                "finite start, the time, or one of the marks C, CF and ABC"
            )
    return label


def bare(script: str) -> str:
    return script[1:-1].strip() if script[0] in "{(" else script


def factors(spelt: str, known: Collection[str], *, letters: bool) -> list[str] | None:
    """The names that a word is the product of, if it ends in `known` names or is all `letters`.

    >>> factors("betaSI", {"S", "I"}, letters=False), factors("abx_1", {"x1"}, letters=True)
    (['beta', 'S', 'I'], ['a', 'b', 'x1'])
    """
    # Longer words are no products of a few short names, and the search is quadratic.
    if len(spelt) > 40 or not spelt[0].isalpha() or spelt[0] in GREEK_NAMES:
        return None
    tails: dict[int, list[str]] = {len(spelt): []}
    single = re.compile(rf"[A-Za-z]\d*(?:{_STAR})?(?:_(?:{BRACED}|{GREEK_LETTER}|\w))?(?:{_STAR})?")
    # A last subscript of several letters, as in k_on, is never cut.
    inside = {
        i
        for m in re.finditer(rf"_?{BRACED}|_?{GREEK_LETTER}|_[A-Za-z][^\W_]*$|_.", spelt)
        for i in range(m.start() + 1, m.end())
    }
    starts = [i for i, c in enumerate(spelt) if c.isalpha() and i not in inside]
    for i in reversed(starts):
        for j in sorted(tails, reverse=True):
            part = spelt[i:j]
            is_first = i == 0 and (
                single.fullmatch(part)
                or re.fullmatch(rf"(?:{'|'.join(GREEK)})(?:_?\d+|_\w)?", part)
            )
            if (i, j) != (0, len(spelt)) and (
                canonical(part) in known or is_first or (letters and single.fullmatch(part))
            ):
                tails[i] = [canonical(part), *tails[j]]
                break
    return tails.get(0)
