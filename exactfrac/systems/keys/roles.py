"""What each name in the equations is: a state, an input, an output or an abbreviation."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import product

from exactfrac.errors import InputError, located, quoted
from exactfrac.notation.equation_lines import RELATION
from exactfrac.notation.equation_terms import Term
from exactfrac.notation.names import canonical, stem_and_subscript
from exactfrac.notices import notice
from exactfrac.systems.keys.statements import Equation, Written, operator_advice
from exactfrac.systems.keys.words import Words, operated, undotted


@dataclass(frozen=True)
class Roles:
    """In these equations every term has one name, in its canonical spelling."""

    states: dict[str, Equation]
    inputs: tuple[str, ...]
    outputs: dict[str, Equation]
    abbreviations: dict[str, Equation]
    listed_inputs: Collection[str]
    words: Words


def roles(
    text: Written,
    states: Sequence[str],
    inputs: Sequence[str],
    declared: Collection[str],
    assumed: Collection[str],
) -> Roles:
    """`states`, `inputs` and `declared` are the user's lists; `assumed` are named in conditions."""
    whole = {*declared, *assumed, *text.whole_names}
    moved = {*states, *operated(text, {*states, *whole})}
    settled = {*moved, *inputs}
    settled |= {canonical(e.subject) for e in text.equations if e.subject}
    variables = settled | {
        name
        for equation in text.equations
        for term in equation.terms
        if term.shift is not None and len(stem_and_subscript(name := canonical(term.name))[0]) == 1
    }
    words = Words(moved, variables, settled, whole, text)
    equations = []
    for e in text.equations:
        with located(e.place):
            equations.append(replace(e, left=words.split(e.left), right=words.split(e.right)))
    owners = _owners(equations, inputs)
    definitions = _definitions(equations, owners)
    if (time := text.scanner.time) in definitions and time not in declared:
        raise InputError(f"{definitions[time].place}: {time} is the time, and takes no value")
    taken = {*owners, *definitions, *inputs, *declared, *assumed, text.scanner.time}
    owners |= _algebraic(equations, [s for s in states if s not in owners], owners, taken)
    owners = dict(sorted(owners.items(), key=lambda pair: equations.index(pair[1])))
    if states and set(states) != owners.keys():
        raise InputError(f"they are for {', '.join(owners)}, and 'states' must list just those")
    for name in [*owners, *definitions]:
        if name in inputs or name in declared:
            key = "inputs" if name in inputs else "parameters"
            raise InputError(f"{name} has an equation, so it cannot be listed under '{key}'")
    terms = [term for equation in equations for term in equation.terms]
    timed = dict.fromkeys(term.name for term in terms if term.shift is not None)
    unlisted = [name for name in timed if name not in {*owners, *definitions, *inputs}]
    if constant := [name for name in unlisted if name in declared]:
        raise InputError(f"{constant[0]} is listed under 'parameters', but is applied to time")
    if all(re.fullmatch(r"u\d+", name) for name in unlisted):
        unlisted.sort(key=lambda name: int(name[1:]))
    used = {term.name for e in equations for term in e.used}
    for start in text.starts:
        with located(start.place):
            used |= {
                canonical(x.name)
                for x in text.scanner.scan(RELATION.split(start.text)[1])
                if isinstance(x, Term)
            }
    for part in (part for term in terms for part in (term.order, term.delay) if part):
        used |= {canonical(x.name) for x in text.scanner.scan(part) if isinstance(x, Term)}
    used |= {
        name
        for name, e in definitions.items()
        if name in assumed and {*owners, *inputs, *unlisted}.isdisjoint(t.name for t in e.terms)
    }
    outputs = {name: e for name, e in definitions.items() if name not in used}
    _review_outputs(outputs, {t.name for t in terms} - {*settled, *owners, *whole})
    return Roles(
        {name: owners[name] for name in states or owners},
        (*inputs, *unlisted),
        outputs,
        {name: e for name, e in definitions.items() if name in used},
        inputs,
        words,
    )


def _review_outputs(outputs: Collection[str], constants: Collection[str]) -> None:
    """Programs name the derivative of y as ydot or dydt, which would leave y a constant."""
    for name, constant in product(outputs, sorted(constants)):
        spelt = rf"[dD]\d?_?{constant}(?:_?dt)?|{constant}[^\W\d]\w*"
        if re.fullmatch(spelt, name) or undotted(name) == constant:
            notice(
                f"{name} is read as an output, and {constant} as no state; write {constant}' for "
                f"a derivative, or list {constant} under 'parameters' or 'inputs'"
            )


def _owners(equations: list[Equation], inputs: Sequence[str]) -> dict[str, Equation]:
    """Each equation with an operator belongs to the first state in it that has none yet."""
    owners: dict[str, Equation] = {}
    for equation in sorted(equations, key=lambda e: len({t.name for t in e.acted_on})):
        names = [term.name for term in equation.acted_on]
        if free := [name for name in names if name not in owners and name not in inputs]:
            owners[free[0]] = equation
        elif names and names[0] in owners:
            raise _second(equation, names[0], owners[names[0]])
    for equation in equations:
        if term := next((t for t in equation.acted_on if t.name not in owners), None):
            raise InputError(
                f"{equation.place}: {quoted(term.written)} is under an operator, but {term.name} "
                "has no equation; give it one, or write '*' if it is a product"
            )
    return owners


def _second(equation: Equation, name: str, first: Equation) -> InputError:
    mend = "keep one of the two"
    if equation.acted_on and (output := equation.subject):
        mend += f", or for an output {output} write the derivative out in the states"
    return InputError(f"{equation.place}: {name} has an equation already, in {first.place}; {mend}")


def _definitions(equations: list[Equation], owners: dict[str, Equation]) -> dict[str, Equation]:
    found: dict[str, Equation] = {}
    for equation in equations:
        name = equation.defined
        if equation.acted_on or equation.is_algebraic:
            continue
        if name and (first := owners.get(name) or found.get(name)):
            raise _second(equation, name, first)
        with located(equation.place):
            if equation.terms and equation.terms[0].bracket is not None:
                raise InputError(
                    f"{quoted(equation.text)} defines a function; write its formula where it is "
                    "used, or give it a name with no brackets"
                )
            if name and (equation.terms[0].shift or equation.terms[0].delay):
                raise InputError(
                    f"{quoted(equation.terms[0].written)} is defined at another time; shift both "
                    "sides, as in u(t) = x(t - tau)"
                )
            if not name or any(term.name == name for term in equation.used):
                raise InputError(
                    f"{quoted(equation.text)} has no operator; {operator_advice([equation])}, "
                    "or 0 = … for an algebraic equation"
                )
        found[name] = equation
    return found


def _algebraic(
    equations: list[Equation], listed: list[str], owners: Collection[str], taken: Collection[str]
) -> dict[str, Equation]:
    """The states that are under no operator: one for each algebraic equation."""
    rows = [equation for equation in equations if equation.is_algebraic]
    if not rows:
        return {}
    terms = [t for e in equations for t in e.terms if t.name not in taken]
    rivals = {term.name for term in terms if stem_and_subscript(term.name)[0] == "u"}
    terms = [term for term in terms if term.name not in rivals]
    stems = {*"xyzvw", *(stem_and_subscript(name)[0] for name in owners)}
    every, timed = {t.name for t in terms}, {t.name for t in terms if t.shift is not None}
    alike = {x for x in every if (parts := stem_and_subscript(x))[0] in stems and parts[1] != "0"}
    is_all_timed = all(t.shift is not None for e in equations for t in e.terms if t.name in owners)
    inside = {term.name for row in rows for term in row.terms}
    for names in (
        [{*listed}] if listed else (timed & inside, alike & inside, timed, alike, every, rivals)
    ):
        if len(names) == len(rows):
            found = listed or sorted(names, key=lambda x: (len(x), x))
            is_only = names == every | rivals & inside and not inside.isdisjoint(owners)
            usual = {x for x in names if re.fullmatch(r"[xyz]\d*", x)}
            is_evident = names == usual == timed | alike or (
                names == timed | rivals & inside and is_all_timed
            )
            if not (listed or is_only or is_evident):
                notice(
                    f"{', '.join(found)} is read as the state of the algebraic equations; list all "
                    "the states under 'states' to say so"
                )
            return dict(zip(found, rows, strict=True))
    raise InputError(
        f"{rows[0].place}: each algebraic equation needs one state that is under no operator; "
        "list all the states under 'states'"
    )
