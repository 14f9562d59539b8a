"""A definition that is a system, whose keys are expressions in a claim's names."""

import re
from collections.abc import Collection, Iterable, Mapping

import sympy as sp

from exactfrac import limits
from exactfrac.auditing.delayed_terms import delay_count
from exactfrac.auditing.library import as_text
from exactfrac.errors import InputError, located
from exactfrac.loading.systems import from_keys
from exactfrac.notation.evaluation import Value, as_expr, as_matrix
from exactfrac.notation.names import canonical
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import parse_matrix
from exactfrac.notices import held
from exactfrac.systems.given import order_range, specification
from exactfrac.systems.keys.naming import listed
from exactfrac.systems.keys.polynomials import uncancelled
from exactfrac.systems.keys.spelling import KEYS, normalised_keys
from exactfrac.systems.keys.transfers import read_transfer
from exactfrac.systems.kinds.building import implied_kind, kind_named
from exactfrac.systems.system import System

_AS_WRITTEN = ("kind", "parameters", "equations", "states", "inputs", "infected", "variable")
_UNCANCELLED = {"G", "controller", "p"}
_NAME = re.compile(r"(?<![^\W\d])(?<![\\_])\\?[^\W\d]\w*(?:\{\w+\})?")


def built(
    written: Mapping[str, object],
    reader: Reader,
    bindings: Mapping[str, Value],
    definitions: Mapping[str, object],
) -> tuple[System, int]:
    """The system, and how many delayed terms it had before any was dropped or merged."""
    keys = normalised_keys(written, ("kind", *KEYS))
    for key in keys.keys() & {"assume", "for_all", "netlist"}:
        raise InputError(f"a system under 'define' takes no key '{key}'; put it under [systems]")
    _refuse_captured(keys, {*bindings, *definitions}, definitions)
    named = [*listed(keys, "states"), *listed(keys, "inputs")]
    if clash := sorted(bindings.keys() & set(named)):
        raise InputError(f"{clash[0]} is a state or an input here; give the variable another name")
    blocks = {name: x for name, x in definitions.items() if name not in bindings}
    keys |= {key: _written_out(keys[key], blocks, reader) for key in keys.keys() & _UNCANCELLED}
    before = reader.names
    reader.names = before | {name: sp.Symbol(name, real=True) for name in named}
    try:
        free = _evaluate(keys, reader)
    finally:
        reader.names = before if named else reader.names
    variables = {s for value in bindings.values() for s in as_matrix(value).symbols}
    if names := sorted(symbol.name for symbol in free & variables):
        # A variable of the statement is a constant, even if it is named like the time.
        keys["parameters"] = [*names, *listed(keys, "parameters")]
    if "equations" in keys:
        return _from_equations(keys, reader, bindings, free)
    delays = keys.get("delay")
    return from_keys(keys), len(delays) if isinstance(delays, sp.MatrixBase) else 0


def _refuse_captured(
    keys: Mapping[str, object],
    taken: Collection[str],
    definitions: Mapping[str, object],
) -> None:
    """A key has variables of its own, which the claim's names must not replace."""
    own = {"f": r"[xu][1-9]\d*", "g": r"[xu][1-9]\d*", "u": "[kt]"}
    own |= dict.fromkeys(_UNCANCELLED, "[sz]")
    for key in keys.keys() & own.keys():
        pending, seen = [as_text(keys[key])], set[str]()
        while pending:
            names = {canonical(x) for x in _NAME.findall(pending.pop())} - seen
            seen |= names
            pending += [as_text(definitions[x]) for x in names if x in definitions]
        variables = {name for name in seen if re.fullmatch(own[key], name)}
        # Beside s, a z may be a coefficient.
        if (clash := sorted(variables & {*taken})) and (
            key not in _UNCANCELLED or variables <= {*taken}
        ):
            role = "the time" if key == "u" else "a state" if key in "fg" else "the variable"
            raise InputError(f"{key}: {clash[0]} is {role} here; give yours another name")


def _written_out(value: object, definitions: Mapping[str, object], reader: Reader) -> object:
    """With the text of each definition in s or z put in, since its value would have cancelled."""

    def varies(name: str, within: tuple[str, ...]) -> bool:
        if name not in definitions or name in within or isinstance(definitions[name], dict):
            return name in ("s", "z")
        with held():
            tree = parse_matrix(as_text(definitions[name]), reader.functions, reader.symbols)
        return any(n.kind == "name" and varies(n.text, (*within, name)) for n in tree.walk())

    def block(match: re.Match[str]) -> str:
        name = canonical(match[0])
        is_block = name in definitions and name not in ("s", "z") and varies(name, ())
        return f"({as_text(definitions[name])})" if is_block else match[0]

    if isinstance(value, list):
        return [_written_out(entry, definitions, reader) for entry in value]
    for _ in range(limits.NESTING // 3 if isinstance(value, str) else 0):
        before, value = value, _NAME.sub(block, str(value))
        if value == before:
            return value
        if len(value) > limits.EQUATIONS_TEXT:
            break
    if isinstance(value, str):
        raise InputError("its definitions are too long or too deeply nested to be written out")
    return value


def _from_equations(
    keys: dict[str, object], reader: Reader, bindings: Mapping[str, Value], free: set[sp.Symbol]
) -> tuple[System, int]:
    """The equations are read alone, and their parameters then take the claim's values."""
    with held():
        plain = from_keys(keys)
    if clash := sorted(bindings.keys() & {*plain.states, *plain.inputs}):
        raise InputError(f"{clash[0]} is a state or an input here; give the variable another name")
    if "order" not in keys:
        keys["assume"] = _order_bounds(type(plain), specification(plain).operator.order)
    system = from_keys(keys)
    with located("equations"):
        own = [p for p in system.parameters if p not in free]
        values = {p: as_expr(reader.name(canonical(p.name))) for p in own}
        return system.subs(values), delay_count(system)


def _order_bounds(kind: type[System], orders: Iterable[sp.Expr]) -> list[sp.Rel]:
    """The statement's hypotheses bound the order, in place of the default (0, 1)."""
    if (allowed := order_range(kind)) is None or not allowed.top:
        return []
    return [
        sp.Rel(x, allowed.top, "<=" if allowed.closed else "<") for x in orders if x.free_symbols
    ]


def _evaluate(keys: dict[str, object], reader: Reader) -> set[sp.Symbol]:
    """Replace the keys that are expressions by their values, and return the symbols in those."""
    kind = kind_named(keys["kind"] if "kind" in keys else implied_kind(keys))
    free: set[sp.Symbol] = set()
    for key in [key for key in keys if key not in _AS_WRITTEN]:
        with located(key):
            if key in ("G", "controller"):
                keys[key], symbols = _quotient(keys[key], reader)
                free |= symbols
                continue
            if key == "p" and (top := uncancelled(keys[key], reader)) is not None:
                keys[key] = top
            matrix = reader.matrix(keys[key], flat_as_column=True)
        free |= matrix.symbols
        single = matrix.shape == (1, 1) and key in ("p", "p_lower", "p_upper", "memory")
        keys[key] = (
            matrix.exprs[0]
            if single
            else list(matrix.exprs)
            if key in ("f", "g", "u", "order")
            else matrix.sympy
        )
        if key == "order" and (bounds := _order_bounds(kind, matrix.exprs)):
            keys["assume"] = bounds
    return free


def _quotient(written: object, reader: Reader) -> tuple[sp.Expr, set[sp.Symbol]]:
    """With the claim's names put in. It is read as a transfer function, so that nothing cancels."""
    model = read_transfer(written, reader)
    channel, x = model.only("a system under 'define'"), sp.Symbol(model.variable, real=True)
    below = sp.Pow(channel.bottom.expr(x), -1, evaluate=False)
    return sp.Mul(channel.top.expr(x), below, evaluate=False), set(model.symbols)
