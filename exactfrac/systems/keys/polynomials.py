"""Reading the keys `p`, `p_lower` and `p_upper` into coefficients over one list of exponents."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from exactfrac import limits
from exactfrac.algebra.linear.matrices import Matrix
from exactfrac.algebra.numbers.scalars import coefficients, scalar
from exactfrac.algebra.numbers.tidying import tidy
from exactfrac.errors import InputError, located, quoted
from exactfrac.notation.display import show
from exactfrac.notation.doubts import as_product, declaring
from exactfrac.notation.evaluation import as_matrix, checked_scalar, matrix_of
from exactfrac.notation.names import canonical
from exactfrac.notation.printers import TextPrinter
from exactfrac.notation.quotients import Quotients
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import Node, parse, parse_matrix
from exactfrac.notation.tokens import normalised
from exactfrac.notices import held, notice
from exactfrac.systems.keys.delays import check_count
from exactfrac.systems.models.lags import refuse_advance

_Place = tuple[sp.Expr, sp.Expr]
"""An exponent and a delay."""
_Terms = dict[_Place, sp.Expr]
_CONSTANT = sp.S.Zero, sp.S.Zero
_REGIONS = {"s": "Hurwitz", "z": "Schur"}
_LABEL = re.compile(
    r"\s*(?:\\?(\w+)(?:_\{\w+\})?\(\s*(\\?[^\W\d]\w*)\s*\)|[pP](?:_lower|_upper)?)\s*:?=(?!=)"
)


class _Written(NamedTuple):
    """A key's value before its variable is known. A list holds coefficients, highest first."""

    body: Node | sp.Expr | list[sp.Expr]
    text: str = ""
    is_equation: bool = False
    variable: str | None = None
    """That of a label such as `p(x) =`."""

    @property
    def names(self) -> set[str]:
        if isinstance(self.body, Node):
            return {node.text for node in self.body.walk() if node.kind == "name"}
        exprs = self.body if isinstance(self.body, list) else [self.body]
        return {canonical(symbol.name) for expr in exprs for symbol in expr.free_symbols}


def read_polynomials(
    keys: Mapping[str, object], reader: Reader, variable: object = None
) -> tuple[dict[str, Matrix], tuple[sp.Expr, ...], tuple[sp.Expr, ...], str]:
    """A row of coefficients for each key, their exponents and delays as written, and s or z."""
    written = {}
    for key, value in keys.items():
        with located(key):
            written[key] = _written(value, reader)
    with located(", ".join(keys)):
        name, region = _variable(list(written.values()), reader, variable)
    x = reader.symbols.setdefault(name, sp.Symbol(name, real=True))
    written = _with_products(written, reader, x)
    terms = {}
    for key, each in written.items():
        with located(key), reader.reviewing(each.text):
            terms[key] = _terms(each, reader, x, is_bound=key != "p")
    reader.needs = {need: None for need in reader.needs if x not in need.free_symbols}
    places = tuple(dict.fromkeys([_CONSTANT, *(k for found in terms.values() for k in found)]))
    rows = {key: matrix_of([[terms[key].get(k, sp.S.Zero) for k in places]]) for key in terms}
    powers, delays = zip(*places, strict=True)
    if not any(delay != 0 for delay in delays):
        return rows, powers, (), region
    with located(", ".join(keys)):
        if region == "z" or list(keys) != ["p"]:
            raise InputError("a delay needs one polynomial in s; in z it is a negative power")
        check_count(len(set(delays)) - 1)
        for delay in delays:
            refuse_advance(delay)
    return rows, powers, delays, region


def _written(value: object, reader: Reader) -> _Written:
    lone = value
    while isinstance(lone, list | tuple) and len(lone) == 1:
        lone = lone[0]
    if isinstance(lone, str):
        return _from_text(lone, reader)
    if isinstance(value, sp.Poly):
        named = canonical(str(value.gen)) if value.is_univariate else None
        return _Written(reader.expression(value.as_expr()), variable=named)
    if isinstance(value, sp.Eq):
        left, right = map(reader.expression, value.args)
        return _Written(sp.Add(left, -right, evaluate=False), is_equation=True)
    return _from_vector(reader.matrix(value))


def _from_vector(matrix: Matrix) -> _Written:
    if min(matrix.shape) != 1:
        raise InputError("give a polynomial, or one row of coefficients with the highest first")
    return _Written(matrix.exprs[0] if matrix.shape == (1, 1) else list(matrix.exprs))


def _from_text(text: str, reader: Reader) -> _Written:
    text = normalised(text, reader.symbols).strip().rstrip(".")
    named = None
    if (label := _LABEL.match(text)) and (label[1] or "").lower() not in reader.functions:
        text, named = text[label.end() :], label[2] and canonical(label[2])
    # Spaces separate coefficients only where there is nothing but numbers.
    reading = parse_matrix if re.fullmatch(r"[-\d.\s]+", text) else parse
    node = reading(text, [*reader.functions, "Eq"], reader.symbols)
    lone = node
    while lone.kind in ("matrix", "list", "row") and len(lone.children) == 1:
        lone = lone.children[0]
    if lone.kind in ("matrix", "list", "row"):
        with reader.reviewing(text):
            return _from_vector(as_matrix(reader.value(node)))._replace(variable=named)
    node = lone
    is_equation = (node.kind, node.text) in (("compare", "=="), ("call", "Eq"))
    if is_equation and len(node.children) == 2:
        node = Node("sum", (node.children[0], Node("negate", node.children[1:])))
    if any(n.kind == "compare" or (n.kind, n.text) == ("call", "Eq") for n in node.walk()):
        raise InputError("give a polynomial or one equation; conditions go under 'assume'")
    return _Written(node, text, is_equation, named)


def _variable(written: list[_Written], reader: Reader, given: object) -> tuple[str, str]:
    """The name of the variable as it is written, and the one of s and z that it stands for."""
    stated = None if given is None else canonical(str(given).strip())
    names = {n for each in written for n in each.names} - reader.names.keys()
    labels = {each.variable for each in written if each.variable}
    if stated not in (None, *_REGIONS):
        if stated not in names:
            raise InputError(f"the variable {quoted(given)} does not occur in it")
        labels.add(stated)
    usual = names & _REGIONS.keys()
    if clash := sorted(usual & reader.declared):
        raise InputError(f"{clash[0]} is kept for the variable; give the parameter another name")
    if len(usual | labels) > 1 or len((usual | labels | {stated}) & _REGIONS.keys()) > 1:
        raise InputError(
            "use exactly one of the variables s (Hurwitz) and z (Schur), and neither as a parameter"
        )
    vectors = [each for each in written if isinstance(each.body, list)]
    if any(each.names & (usual | labels) for each in vectors):
        raise InputError("a coefficient cannot hold the variable; write the polynomial as a sum")
    if usual or labels:
        (name,) = usual | labels
    elif vectors:
        name = stated or "s"
        if not stated:
            notice(
                "The coefficients are read as those of a polynomial in s, highest first, to be "
                "tested for Hurwitz stability; set 'variable' to s or z to say which is meant."
            )
    else:
        name = _obvious(names - reader.declared, stated)
    if name in _REGIONS:
        suspect = _has_power(written, "lambda") and not _has_power(written, name)
        if suspect and not stated and "lambda" not in reader.declared:
            notice(
                f"lambda is read as a parameter of a polynomial in {name}; "
                f"{declaring('lambda')}, or if it is the variable, rename {name}."
            )
        return name, name
    if stated not in _REGIONS:
        notice(
            f"{name} is read as the variable s, to be tested for Hurwitz stability; set "
            "'variable' to s or z (Schur) to say which is meant."
        )
    return name, stated if stated in _REGIONS else "s"


def _obvious(names: set[str], stated: str | None) -> str:
    """The variable of a polynomial that has no s or z standing alone."""
    if "lambda" in names:
        return "lambda"
    hidden = [x for x in _REGIONS if stated in (None, x) and any(as_product(n, x) for n in names)]
    if len(hidden) == 1:
        return hidden[0]
    if len(names) == 1 or "x" in names:
        name = "x" if "x" in names else min(names)
        if stated and name != "x":
            notice(f"{name} is read as the variable {stated}; write {stated} in its place.")
        return name
    if stated and not names:
        return stated
    raise InputError(
        "use exactly one of the variables s (Hurwitz) and z (Schur), or name another with the key "
        "'variable'"
    )


def _has_power(written: list[_Written], name: str) -> bool:
    return any(
        node.kind == "power" and node.children[0] == Node("name", text=name)
        for each in written
        if isinstance(each.body, Node)
        for node in each.body.walk()
    )


def _with_products(
    written: dict[str, _Written], reader: Reader, x: sp.Symbol
) -> dict[str, _Written]:
    """A name such as Ks is the product K·s if that gives a power of s which is missing."""
    variable = canonical(x.name)
    names = {n for each in written.values() if isinstance(each.body, Node) for n in each.names}
    products = {
        name: factors
        for name in sorted(names - reader.symbols.keys() - reader.names.keys())
        if (factors := as_product(name, variable))
    }
    if len(products) > limits.PRODUCT_NAMES:
        raise InputError(
            f"more than {limits.PRODUCT_NAMES} names such as {min(products)} may be products with "
            f"{variable}; write '*', or list them under 'parameters'"
        )
    present = _powers(written, reader, x) if products else set()
    result = written
    for name, factors in products.items():
        product = "*".join(factors)
        if _powers(_split(written, name, factors, variable), reader, x) - present:
            result = _split(result, name, factors, variable)
            notice(f"{name} is read as the product {product}; write '*', or {declaring(name)}.")
        else:
            notice(
                f"{name} is read as one parameter; write {product} for the product, or "
                f"{declaring(name)}."
            )
    return result


def _powers(written: Mapping[str, _Written], reader: Reader, x: sp.Symbol) -> set[_Place]:
    """The exponents of a trial reading, which leaves no trace in the reader."""
    trial, found = Reader(reader.symbols), {_CONSTANT}
    for name in reader.declared:
        trial.declare(name)
    for each in written.values():
        with held(), suppress(InputError):  # Reported for the reading that is chosen.
            found.update(_terms(each, trial, x, is_bound=False))
    return found


def _split(
    written: Mapping[str, _Written], name: str, factors: tuple[str, str], variable: str
) -> dict[str, _Written]:
    """With the name as a product, except where it already multiplies the variable."""
    whole, x = Node("name", text=name), Node("name", text=variable)
    first, last = (Node("name", text=factor) for factor in factors)

    def base(node: Node) -> Node:
        return base(node.children[0]) if node.kind in ("power", "negate") else node

    def split(node: Node) -> Node:
        if node == whole:
            return Node("product", (first, last))
        if node.kind == "power" and node.children[0] == whole:
            return Node("product", (first, Node("power", (last, node.children[1]))))
        if node.kind == "product" and {whole, x} <= set(map(base, node.children)):
            return node
        return node._replace(children=tuple(map(split, node.children)))

    return {
        key: each._replace(body=split(each.body)) if isinstance(each.body, Node) else each
        for key, each in written.items()
    }


def _terms(written: _Written, reader: Reader, x: sp.Symbol, *, is_bound: bool) -> _Terms:
    if isinstance(written.body, list):
        return {(sp.Integer(k), sp.S.Zero): c for k, c in enumerate(written.body[::-1]) if c != 0}
    expr = _numerator(written.body, reader, x, written.is_equation, is_bound)
    if expr.is_polynomial(x):
        return {
            (sp.Integer(k), sp.S.Zero): tidy(c)
            for k, c in enumerate(coefficients(scalar(expr), x))
            if c != 0
        }
    terms: _Terms = {}
    for term in sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(expr))):
        coefficient, powers = term.as_independent(x, as_Add=False)
        exponent = delay = sp.S.Zero
        for power in sp.Mul.make_args(powers) if powers != 1 else ():
            base, e = power.as_base_exp()
            if base is sp.E and not (slope := e.diff(x)).has(x) and e.is_polynomial(x):
                delay, coefficient = delay - slope, coefficient * sp.exp(e.xreplace({x: sp.S.Zero}))
            elif base == x and not e.has(x):
                exponent += e
            else:
                raise InputError(
                    f"it must be a sum of multiples of powers of {x}, with any delay written as "
                    f"exp(-tau*{x})"
                )
        terms[exponent, delay] = terms.get((exponent, delay), sp.S.Zero) + coefficient
    return terms


def _is_inverse(node: Node) -> bool:
    return node.kind == "power" and any(n.kind == "negate" for n in node.children[1].walk())


def uncancelled(value: object, reader: Reader) -> sp.Expr | None:
    """The numerator of an equation or a quotient in s or z, in the reader's names; else None."""
    written = _from_text(value, reader) if isinstance(value, str) else None
    if written is None or not isinstance(written.body, Node):
        return None
    divisors = (n for n in written.body.walk() if n.kind == "reciprocal" or _is_inverse(n))
    within = [written.body] if written.is_equation else divisors
    names = {node.text for part in within for node in part.walk() if node.kind == "name"}
    symbols = (sp.Symbol(name, real=True) for name in "sz" if name in names)
    if len(meant := [x for x in symbols if reader.name(x.name) == x]) != 1:
        return None
    with held():  # The notice would show a statement's variables under their inner names.
        return _numerator(written.body, reader, meant[0], written.is_equation, is_bound=False)


def _numerator(
    body: Node | sp.Expr, reader: Reader, x: sp.Symbol, is_equation: bool, is_bound: bool
) -> sp.Expr:
    quotients = Quotients(reader, x)
    quotient = quotients.of_tree(body) if isinstance(body, Node) else quotients.of_expr(body)
    top, bottom = quotient
    checked_scalar(top)
    if not bottom:
        return top
    if bottom.keys() == {x} and (is_bound or x.name == "z"):
        # As negative powers, so that both bounds of a family are multiplied out alike.
        return top / x ** bottom[x]
    if is_bound:
        raise InputError("the bounds of a family are coefficients, so they take no denominator")
    if not (is_equation or (body.kind == "sum" if isinstance(body, Node) else body.is_Add)):
        raise InputError(
            "this is a quotient; give its denominator, or a characteristic equation such as "
            "1 + K/(s(s + 2)) = 0"
        )
    if quotients.merged or quotients.may_cancel(quotient):
        notice(
            "The equation is multiplied by its least common denominator and no factor is "
            f"cancelled, which gives {show(top, TextPrinter())}; give the polynomial itself if "
            "another is meant."
        )
    return top
