"""Circuits in SPICE's line form: `R1 1 2 4.7k`, `C1 2 0 C order=alpha`, `V1 1 0 e`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from exactfrac import limits
from exactfrac.algebra.scalars import to_expr
from exactfrac.errors import InputError, located, quoted, unknown
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import Reader

GROUND = "0"

_POWERS = {
    "t": 12,
    "g": 9,
    "meg": 6,
    "k": 3,
    "": 0,
    "m": -3,
    "u": -6,
    "µ": -6,
    "μ": -6,
    "n": -9,
    "p": -12,
    "f": -15,
}
_SCALED = re.compile(
    r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:e([-+]?[0-9]{1,6}))?(meg|[tgkmuµμnpf]|)([0-9]*)(?:ohms?|ω|[fhva]|farads?|henry)?"
)
_SUFFIXED = re.compile(
    r"(?<![\w.])([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,6})?(meg|[tgkmuµμnpf])(?:ohms?|[fh])?(?![\w(])",
    re.IGNORECASE,
)
_WORD = re.compile(r"(?:\{[^{}]*\}|\([^()]*\)|[^\s,])+")
_IGNORED = (
    "title op tran ac dc print plot probe option options temp save meas measure backanno".split()
)
_WAVEFORMS = ("ac", "sin", "sine", "pulse", "pwl", "sffm")


@dataclass(frozen=True)
class Element:
    """A two-terminal element. Its voltage and current count from the first node to the second.

    A source's `value` is its signal if one is given, and `label` is the name of its input.
    """

    name: str
    nodes: tuple[str, str]
    value: sp.Expr | None
    order: sp.Expr = sp.S.One
    initial: sp.Expr | None = None
    label: str = ""

    @property
    def kind(self) -> str:
        return self.name[0].upper()


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Numbered lines as words, with comments dropped and continuation lines joined."""
    found: list[tuple[int, str]] = []
    for number, raw in enumerate(text.splitlines(), start=1):
        line = re.split(r";|\s\$|//", raw, maxsplit=1)[0].strip().lstrip("\ufeff")
        if line.startswith("+") and found:
            found[-1] = found[-1][0], f"{found[-1][1]} {line[1:]}"
        elif line and line[0] not in "*#":
            found.append((number, line))
    for number, line in found:
        if len(line) > limits.NETLIST_LINE:
            raise InputError(
                f"line {number} is longer than the limit of {limits.NETLIST_LINE:,} characters"
            )
        words = _WORD.findall(re.sub(r"\s*=\s*", "=", line))
        if words and words[0].lower() == ".end":
            return
        if words:
            yield number, words


def _node(word: str) -> str:
    return GROUND if word.lower() in ("gnd", "ground") else word.lower()


def _is_title(first: list[str], others: list[list[str]]) -> bool:
    """SPICE's first line is a title, but people often leave it out. A mistyped
    element is no title.
    """
    nodes = {_node(word) for words in others for word in words[1:3]}
    wired = len(first) > 2 and {_node(word) for word in first[1:3]} <= nodes
    wired |= (
        len(first) > 3
        and first[0][0].upper() in "RCLVIX"
        and not nodes.isdisjoint(map(_node, first[1:-1][:3]))
    )
    return not (first[0].startswith(".") or wired or re.fullmatch(r"[A-Za-z]_?[0-9]+", first[0]))


def _value(word: str, reader: Reader, *, timed: bool = False) -> sp.Expr:
    """Suffixes count inside an expression too, except that in a signal `2t` is twice the time."""
    if match := _SCALED.fullmatch(word.lower()):
        mantissa, exponent, suffix, decimals = match.groups()
        if not decimals or (suffix and "." not in mantissa):
            mantissa += f".{decimals}" * bool(decimals)
            power = int(exponent or 0) + _POWERS[suffix]
            return to_expr(reader.number(f"{mantissa}e{power}" if power else mantissa))
    if re.fullmatch(r"[0-9.]+[^\W\d]\w*", word):
        raise InputError(f"{quoted(word)} has no SPICE suffix; write a product as in {{2*R}}")
    if re.search(r"(?<!\w)[VI]\(", word, re.IGNORECASE):
        raise InputError("a value cannot depend on a voltage or a current")

    def scaled(match: re.Match[str]) -> str:
        return match[0] if timed and match[3] == "t" else f"({_value(match[0], reader)})"

    return reader.expression(_SUFFIXED.sub(scaled, word.strip("'\"")))


def _source(name: str, nodes: tuple[str, str], words: list[str], reader: Reader) -> Element:
    words = [word.removeprefix("dc=").removeprefix("DC=") for word in words if word.lower() != "dc"]
    if (
        len(words) == 1
        and re.fullmatch(r"[^\W\d]\w*", words[0])
        and canonical(words[0]) not in (*reader.names, "t")
    ):
        return Element(name, nodes, None, label=canonical(words[0]))
    shaped = any(
        re.split(r"[(=]", word.lower())[0] in _WAVEFORMS and not re.search(r"\bt\b|\dt", word)
        for word in words
    )
    if len(words) > 1 and not shaped:
        raise InputError(f"unexpected {quoted(words[1])} after the value")
    for word in (word for word in words if "=" in word and not word.lower().startswith("ac=")):
        raise InputError(
            f"the option {quoted(word)} is not supported; add it as an element of its own"
        )
    signal = Reader(reader.symbols)
    signal.names = reader.names
    return Element(
        name,
        nodes,
        _value(words[0], signal, timed=True) if words and not shaped else None,
        label=name,
    )


def _element(words: list[str], reader: Reader) -> Element:
    name, kind = words[0], words[0][0].upper()
    if kind not in "RCLVI":
        raise InputError("only the elements R, C, L, V and I are supported")
    if len(words) < (3 if kind in "VI" else 4) or any(
        "=" in word for word in words[1 : 3 if kind in "VI" else 4]
    ):
        raise InputError("an element needs two nodes and a value, as in 'R1 1 2 4.7k'")
    nodes = _node(words[1]), _node(words[2])
    if kind in "VI":
        return _source(name, nodes, words[3:], reader)
    options: dict[str, sp.Expr] = {}
    for word in words[4:]:
        key, equals, text = word.partition("=")
        key = "order" if key.lower() in ("alpha", "α") else key.lower()
        if not equals or kind == "R":
            raise InputError(
                f"unexpected {quoted(word)} after the value; a decimal takes a point, and an "
                "expression takes braces"
            )
        if key not in ("order", "ic") or key in options:
            raise unknown("or repeated option", key, {"order", "ic"} - options.keys())
        options[key] = _value(text, reader)
    return Element(
        name, nodes, _value(words[3], reader), options.get("order", sp.S.One), options.get("ic")
    )


def read_netlist(netlist: object, reader: Reader) -> list[Element]:
    """The elements in line order, from text or from a list of lines."""
    if isinstance(netlist, list | tuple) and all(isinstance(line, str) for line in netlist):
        netlist = "\n".join(netlist)
    if not isinstance(netlist, str):
        raise InputError("give the circuit as text, with one element on each line")
    lines = list(_lines(netlist))
    commented = netlist.lstrip("\ufeff \t\r\n").startswith(("*", "#", ";"))
    if (
        len(lines) > 1
        and not commented
        and _is_title(lines[0][1], [words for _, words in lines[1:]])
    ):
        lines.pop(0)
    elements: dict[str, Element] = {}
    for number, words in sorted(lines, key=lambda line: line[1][0].lower() != ".param"):
        with located(f"line {number} ({quoted(words[0])})"):
            if words[0].lower() == ".param":
                for name, _, text in (word.partition("=") for word in words[1:]):
                    reader.names[canonical(name)] = _value(text, reader)
            elif words[0].startswith("."):
                if words[0][1:].lower() not in _IGNORED:
                    raise InputError("this command is not supported")
            elif words[0].lower() in elements:
                raise InputError("there is already an element of this name")
            else:
                elements[words[0].lower()] = _element(words, reader)
    defined = {name.lower() for name in reader.names}
    for name in (name for name in reader.symbols if name.lower() in defined):
        raise InputError(
            f"{quoted(name)} is used before its .param line, or in another letter case"
        )
    return list(elements.values())
