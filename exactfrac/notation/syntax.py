"""The grammar of expressions, matrices and conditions. Parsing builds a tree and runs nothing."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from exactfrac import limits
from exactfrac.errors import InputError, quoted, unknown
from exactfrac.notation.names import GREEK, stem_and_subscript
from exactfrac.notation.tokens import SHORT, Token, normalised, tokenize
from exactfrac.notices import Doubt, notice

RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
CONDITIONS = ("compare", "and", "or", "not")
_STARTS_FACTOR = ("name", "(", "{", "frac", "√", "⟦")
_WITHOUT_BRACKETS = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "ln", "log", "exp")
_WRAPPERS = ("Matrix", "ImmutableMatrix", "ImmutableDenseMatrix", "array", "matrix")


class Node(NamedTuple):
    """A node of the syntax tree.

    Leaves are ``number``, ``imaginary`` and ``name``. A ``matrix`` holds ``row`` nodes, a ``list``
    is a sequence of no fixed orientation, and the `text` of a ``compare`` lists its relations.
    """

    kind: str
    children: tuple[Node, ...] = ()
    text: str = ""

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()


class Bars(Node):
    """A call of abs that was written as |x|."""


class Unbracketed(Node):
    """An exponent or a divisor that may end elsewhere, as in e^-2t, x^1/2 and 1/2j."""


def _marked_short(factor: Node, open_powers: Collection[Node], *, divides: bool) -> Node:
    if factor.kind == "negate":
        return factor._replace(
            children=(_marked_short(factor.children[0], open_powers, divides=divides),)
        )
    if factor.kind != "power" or factor not in open_powers:
        return factor
    base, exponent = factor.children
    size = exponent.children[0] if exponent.kind == "negate" else exponent
    return Unbracketed(*factor) if (size.text == "1" if divides else base.text == "e") else factor


def parse(text: str, functions: Collection[str], parameters: Collection[str] = ()) -> Node:
    """The tree of an expression, a matrix or a condition that may call the given functions."""
    return _tree(text, normalised(text, parameters, functions).strip().rstrip(";,"), functions)


def _tree(source: str, text: str, functions: Collection[str]) -> Node:
    build = _kept_tree if len(source) <= SHORT else _kept_tree.__wrapped__
    return build(source, text, tuple(functions))


@lru_cache(maxsize=256)
def _kept_tree(source: str, text: str, functions: tuple[str, ...]) -> Node:
    return _Parser(source, text, dict.fromkeys(functions)).whole()


def parse_rewritten(text: str, source: str, functions: Collection[str]) -> Node:
    """As `parse`, for text that was made from `source`, which is what an error quotes."""
    return _Parser(source, normalised(text).strip(), functions).whole()


def unlabelled(text: str) -> str:
    """Normalised text without a label such as `A =`, `J(E_0) :=` or `x(0) =`."""
    label = r"^\s*(?:\w+(?:_\{\w+\})?|[A-Z]\w*\([\w{}^*, ]*\)|x\(0\)|u\([tk]\))\s*:?=(?!=)"
    return re.sub(label, "", text).strip().rstrip(";,.:").strip()


def parse_matrix(text: str, functions: Collection[str], parameters: Collection[str] = ()) -> Node:
    """As `parse`, for a matrix as it is pasted: with `A =` before it, or with no brackets."""
    body = unlabelled(plain := normalised(text, parameters, functions))
    if cut := re.search(r"(?<![\d.])([\d.]*\d) *\.{3}\W*$", plain):
        notice(Doubt(f"{cut[1]}... is read as exactly {cut[1]}; write a fraction, or no dots."))
    if not re.search(r"[\[⟦]|\{\s*\{", body) and re.search(r"[;\n&]|[\d.][ \t]+-?[\d.]", body):
        body = f"⟦{body}⟧" if "&" in body else f"[{body}]"
    node = _tree(text, _with_decimal_points(body), functions)
    bracketed = node.kind in CONDITIONS and re.fullmatch(r"\([^()]*\)", body)
    return Node("product", (node,)) if bracketed else node


def _with_decimal_points(body: str) -> str:
    """Read `[0,5 0,2; 1 0,3]` with decimal commas: its entries are separated by something else."""
    if not re.fullmatch(r"[\[⟦](?:[-+\d\s;&]|(?<=\d),(?=\d))*[\]⟧]", body):
        return body
    beside = r"\d,\d+(?:[ \t]+|\s*&\s*)[-+\d]|\d(?:[ \t]+|\s*&\s*)[-+]?\d+,\d"
    return (
        body.replace(",", ".")
        if re.search(beside, body) and not re.search(r",\d+,", body)
        else body
    )


class _Parser:
    """Recursive descent. `_bracket` is the innermost opening bracket, which
    gives spaces meaning.
    """

    def __init__(self, source: str, text: str, functions: Collection[str]) -> None:
        self._source, self._functions = source, functions
        self._tokens = tokenize(text)
        self._position = self._depth = 0
        self._bracket = ""
        self._open_powers: set[Node] = set()

    def whole(self) -> Node:
        if self._peek().kind == "end":
            raise InputError("the text is empty")
        node = self._items()
        self._expect("end")
        return node

    def _peek(self) -> Token:
        while self._bracket != "[" and self._tokens[self._position].kind == "\n":
            self._position += 1
        return self._tokens[self._position]

    def _accept(self, *kinds: str) -> Token | None:
        token = self._peek()
        if token.kind not in kinds:
            return None
        self._position += token.kind != "end"
        return token

    def _expect(self, kind: str) -> None:
        if not self._accept(kind):
            raise self._unexpected(kind)

    def _unexpected(self, wanted: str = "") -> InputError:
        token, shown = self._peek(), quoted(self._source)
        if token.kind == "end":
            missing = {"⟧": r"\end{…}", "": "a value"}.get(wanted, f"'{wanted}'")
            return InputError(f"{missing} is missing at the end of {shown}")
        hint = "; put an operator or a separator before it" if token.kind == "number" else ""
        return InputError(f"unexpected {quoted(token.text)} in {shown}{hint}")

    @contextmanager
    def _nested(self, bracket: str | None = None) -> Iterator[None]:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise InputError(f"the nesting is deeper than the limit of {limits.NESTING}")
        outer, self._bracket = self._bracket, self._bracket if bracket is None else bracket
        yield
        self._bracket, self._depth = outer, self._depth - 1

    def _joined(self, kind: str, part: Callable[[], Node], *separators: str) -> Node:
        parts = [part()]
        while self._accept(*separators):
            parts.append(part())
        return parts[0] if len(parts) == 1 else Node(kind, tuple(parts))

    def _items(self) -> Node:
        return self._joined("list", self._disjunction, ",")

    def _disjunction(self) -> Node:
        return self._joined(
            "or", lambda: self._joined("and", self._comparison, "and", "&"), "or", "|"
        )

    def _comparison(self) -> Node:
        if self._accept("not"):
            with self._nested():
                return Node("not", (self._comparison(),))
        sides, relations = [self._sum()], []
        while token := self._accept(*RELATIONS):
            relations.append(token.kind)
            sides.append(self._sum())
        return Node("compare", tuple(sides), " ".join(relations)) if relations else sides[0]

    def _starts_entry(self) -> bool:
        """MATLAB's rule: in `[1 -2]` the sign starts an entry, and in `[1 - 2]` it does not."""
        if self._bracket != "[" or not self._peek().spaced:
            return False
        return self._peek().kind not in ("+", "-") or not self._tokens[self._position + 1].spaced

    def _sum(self) -> Node:
        terms = [self._product()]
        while self._peek().kind in ("+", "-") and not self._starts_entry():
            minus = self._accept("-") or not self._accept("+")
            terms.append(Node("negate", (self._product(),)) if minus else self._product())
        return terms[0] if len(terms) == 1 else Node("sum", tuple(terms))

    def _product(self) -> Node:
        factors = [self._signed()]
        while True:
            if self._accept("*"):
                factors.append(self._signed())
            elif self._accept("/"):
                if self._peek().kind == "number":
                    factors[-1] = _marked_short(factors[-1], self._open_powers, divides=True)
                is_open = self._peek().kind == "imaginary"
                factors.append((Unbracketed if is_open else Node)("reciprocal", (self._signed(),)))
            elif self._peek().kind in _STARTS_FACTOR and not self._starts_entry():
                if factors[-1].kind == "reciprocal":
                    raise InputError(
                        f"a quotient such as 1/2a is ambiguous in {quoted(self._source)}; "
                        "write 1/(2a) or (1/2)*a"
                    )
                if factors[-1].kind == "matrix" and self._peek().kind != "⟦":
                    raise InputError(
                        f"text follows the matrix in {quoted(self._source)}; remove it, or write "
                        "'*' for a product"
                    )
                factors[-1] = _marked_short(factors[-1], self._open_powers, divides=False)
                mixed = self._peek().kind == "frac" and factors[-1].kind in ("number", "negate")
                factors.append(self._power())
                if mixed and not any(
                    n.kind in ("name", "power", "call") for f in factors[-2:] for n in f.walk()
                ):
                    raise InputError(
                        f"a mixed number is ambiguous in {quoted(self._source)}; write '+' or '*' "
                        "before the fraction"
                    )
            else:
                return factors[0] if len(factors) == 1 else Node("product", tuple(factors))

    def _signed(self) -> Node:
        if token := self._accept("-", "+"):
            with self._nested():
                return Node("negate", (self._signed(),)) if token.kind == "-" else self._signed()
        return self._power()

    def _power(self) -> Node:
        base = self._atom()
        if self._accept("'"):
            base = Node("call", (base,), "transpose")
        if not self._accept("^"):
            return base
        is_open = self._peek().kind not in ("(", "{")
        with self._nested():
            power = Node("power", (base, self._signed()))
        self._open_powers |= {power} if is_open else set()
        is_imaginary = any(node.kind == "imaginary" for node in power.children[1].walk())
        return Unbracketed(*power) if is_open and is_imaginary else power

    def _group(self, closing: str, content: Callable[[], Node] | None = None) -> Node:
        with self._nested("("):
            node = (content or self._items)()
            self._expect(closing)
        return node

    def _atom(self) -> Node:
        token = self._accept("number", "imaginary", "[", "|", *_STARTS_FACTOR)
        if token is None:
            raise self._unexpected()
        match token.kind:
            case "number" | "imaginary":
                return Node(token.kind, text=token.text)
            case "name":
                return self._named(token.text)
            case "(" | "{":
                return self._group(")" if token.kind == "(" else "}")
            case "|":
                return Bars("call", (self._group("|", self._sum),), "abs")
            case "frac":
                with self._nested("("):
                    return Node("product", (self._atom(), Node("reciprocal", (self._atom(),))))
            case "√":
                index = self._group("]") if self._accept("[") else Node("number", text="2")
                unit = self._accept("imaginary")  # The root in √3i ends before the i.
                with self._nested():
                    radicand = Node("number", text=unit.text) if unit else self._atom()
                root = Node("power", (radicand, Node("reciprocal", (index,))))
                return Node("product", (root, Node("imaginary", text="1"))) if unit else root
        return self._matrix(token.kind)

    def _named(self, name: str) -> Node:
        following = self._peek()
        if name in _WRAPPERS and self._accept("("):
            return self._group(")")
        capitalised = name.istitle() or (name.isupper() and len(name) > 2 and not following.spaced)
        if following.kind in ("(", "[") and capitalised and name not in self._functions:
            name = name.lower() if name.lower() in self._functions else name
        if name in self._functions:
            if opening := self._accept("(", "[", "{"):
                inner = self._group({"(": ")", "[": "]", "{": "}"}[opening.kind], self._arguments)
                return Node("call", inner.children, name)
            if name in _WITHOUT_BRACKETS and following.kind in ("name", "number", "frac"):
                return Node("call", (self._bare_argument(),), name)
        elif following.kind == "(" and not following.spaced:
            stem = stem_and_subscript(name)[0]
            if len(stem) > 1 and stem not in GREEK and not stem.isupper():
                raise InputError(
                    f"{unknown('function', name, self._functions)} (a product needs '*')"
                )
        return Node("name", text=name)

    def _arguments(self) -> Node:
        arguments = [self._disjunction()]
        while self._accept(","):
            arguments.append(self._disjunction())
        return Node("list", tuple(arguments))

    def _bare_argument(self) -> Node:
        """The argument in `sin 2t`."""
        with self._nested():
            factors = [self._power()]
            while self._peek().kind == "name" and (
                self._peek().text not in self._functions or self._peek().text in GREEK
            ):
                if self._starts_entry():
                    break
                factors.append(self._power())
        if self._peek().kind == "/":
            raise InputError(f"put the function's argument in brackets in {quoted(self._source)}")
        return Node("product", tuple(factors))

    def _matrix(self, opening: str) -> Node:
        closing, comma = ("]", ",") if opening == "[" else ("⟧", "&")
        # A lone backslash is what a string literal makes of LaTeX's row separator.
        breaks = (";", "\n") if opening == "[" else (";", "\\")
        rows: list[list[Node]] = [[]]
        with self._nested(opening):
            while not self._accept(closing):
                if self._peek().kind == "end":
                    raise self._unexpected(closing)
                if self._accept(*breaks):
                    rows.append([])
                    continue
                rows[-1].append(self._sum())
                follows = self._peek()
                apart = opening == "[" and (follows.spaced or follows.kind == "[")
                if not (self._accept(comma) or apart or follows.kind in (closing, "end", *breaks)):
                    raise self._unexpected()
        return _matrix_node([row for row in rows if row])


def _matrix_node(rows: list[list[Node]]) -> Node:
    entries = [entry for row in rows for entry in row]
    if entries and all(e.kind == "matrix" and len(e.children) == 1 for e in entries):
        return Node("matrix", tuple(entry.children[0] for entry in entries))
    return Node("matrix", tuple(Node("row", tuple(row)) for row in rows))
