"""The sides of equations as exact expressions, with a stand-in symbol for each variable."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import sympy as sp

from exactfrac import limits
from exactfrac.errors import InputError, located, quoted, unknown
from exactfrac.notation.equation_outline import outline
from exactfrac.notation.equation_terms import Term
from exactfrac.notation.evaluation import as_expr, checked_scalar
from exactfrac.notation.names import GREEK, canonical, stem_and_subscript
from exactfrac.notation.reading import Reader
from exactfrac.notation.syntax import Node, parse_rewritten
from exactfrac.notation.tokens import WORD_SUBSCRIPTS
from exactfrac.notices import notice
from exactfrac.systems.keys.delays import check_count, check_delay
from exactfrac.systems.keys.equation_marks import review_exponents, review_marks
from exactfrac.systems.keys.plain_forms import FUNCTION_LIKE, Forms
from exactfrac.systems.keys.roles import Roles
from exactfrac.systems.keys.statements import Equation, Written
from exactfrac.systems.keys.words import undotted

_MARK = "ǂ"
"""A letter that no formula has. With a number it stands for a term while a side is parsed."""
_NO_CONSTANTS = {"x": "a state or the independent variable"}
_NO_CONSTANTS |= {"dt": "part of a derivative"}
_NO_CONSTANTS |= dict.fromkeys("ij", "an index or the imaginary unit")
_WITH_DELAYS = ("continuous", "caputo", "discrete", "grunwald")


class Variable(NamedTuple):
    """A state or an input under an operator of this order. A step back has the order −1."""

    name: str
    order: sp.Expr


class Values:
    def __init__(
        self, kind: str, text: Written, roles: Roles, reader: Reader, assumed: Collection[str]
    ) -> None:
        """`assumed` are the names that the keys, and not the equations, put conditions on."""
        self._kind, self._text, self._roles, self._reader = kind, text, roles, reader
        self.symbols: dict[Variable, sp.Dummy] = {}
        self.delayed: dict[tuple[Variable, sp.Expr], sp.Dummy] = {}
        """The stand-in for each variable that is taken so much earlier."""
        self._abbreviated: dict[str, sp.Expr] = {}
        self._open: list[str] = []
        self._moving = {*roles.states, *roles.inputs}
        self._named = {*self._moving, *roles.abbreviations}
        terms = [term for equation in roles.states.values() for term in equation.terms]
        self.forms = Forms(
            roles.states,
            self._named,
            {*reader.declared, *assumed},
            {term.name for term in terms},
            {*roles.inputs, *(term.name for term in terms if term.shift is not None)},
            text.scanner.time,
            any(term.operator and re.search(r"D[_^]", term.written) for term in terms),
            text.is_latex,
            text.has_stars,
        )
        self._known = {*self._named, *self.forms.declared}
        self._orders = {canonical(term.order) for term in terms}
        for name in roles.abbreviations:
            self.abbreviation(name)

    def symbol(self, name: str, order: sp.Expr = sp.S.Zero) -> sp.Dummy:
        return self.symbols.setdefault(Variable(name, order), sp.Dummy(name, real=True))

    def residual(self, equation: Equation) -> sp.Expr:
        """The right side less the left."""
        with located(equation.place):
            left = self.side(equation.left, equation.text)
            return self.side(equation.right, equation.text) - left

    def abbreviation(self, name: str) -> sp.Expr:
        if name not in self._abbreviated:
            if name in self._open or len(self._open) > limits.NESTING:
                raise InputError(f"{name} is defined through itself, or through too many others")
            equation = self._roles.abbreviations[name]
            self._open.append(name)
            with located(equation.place):
                self._abbreviated[name] = self.side(equation.right, equation.text, is_value=True)
            self._open.pop()
        return self._abbreviated[name]

    def of_text(self, text: str, *, is_value: bool = False) -> sp.Expr:
        """An order, a delay or an initial value."""
        pieces = self._text.scanner.scan(text)
        is_timed = any(isinstance(p, Term) and (p.shift is not None or p.operator) for p in pieces)
        if is_timed or (
            value := self.side(self._roles.words.split(pieces), text, is_value=is_value)
        ).has(sp.Dummy):
            raise InputError(f"{quoted(text)} must be constant")
        return value

    def side(self, pieces: Sequence[str | Term], source: str, *, is_value: bool = False) -> sp.Expr:
        """It `is_value` if it may be a number with its unit."""
        review_marks(pieces, source, self._moving, self._text.scanner.time)
        review_exponents(pieces, source, self._moving, self._text.is_latex)
        parts, terms = [], []
        for i, piece in enumerate(pieces):
            if isinstance(piece, Term):
                terms.append(piece)
                parts.append(f" {_MARK}{len(terms) - 1} ")
                continue
            letter = re.fullmatch(r"[\d.]+([eE])[-+]?\d+", piece)
            touched = any(isinstance(following, Term) for following in pieces[i + 1 : i + 2])
            if letter and letter[1] in self._named and (touched or letter[1] == "E"):
                raise InputError(f"{piece} is ambiguous beside the state {letter[1]}; write '*'")
            if letter and (alike := self._like_exponent(piece[letter.start(1) :])):
                notice(
                    f"{piece} is read as one number, though {alike} is a name here; write '*' for "
                    "a product, or a power of 10"
                )
            parts.append(piece)
        try:
            tree = parse_rewritten("".join(parts), source, self._reader.functions)
        except InputError as error:
            shown = re.sub(rf" ?{_MARK}(\d+) ?", lambda m: terms[int(m[1])].written, str(error))
            raise InputError(re.sub(rf" ?{_MARK}", "", shown)) from None
        if tree.kind == "list":
            raise InputError(f"{quoted(source)} has a comma; write one value, with a decimal point")
        outer = dict(self._reader.names)
        try:
            value = as_expr(self._reader.value(self._resolved(tree, terms)))
        finally:
            self._reader.names = outer
        checked_scalar(value)
        self.forms.review(outline(pieces), is_value=is_value)
        return value

    def _like_exponent(self, exponent: str) -> str | None:
        """The name that the end of a number may be, as e is in 2e+1, and e1 in 2e1."""
        form = exponent[0] + ("" if exponent[1] in "+-" else r"\d+")
        names = sorted({*self._named, *self.forms.in_dynamics})
        return next((name for name in names if re.fullmatch(form, name)), None)

    def _resolved(self, node: Node, terms: list[Term]) -> Node:
        if node.kind == "power" and node.children[1] == Node("number", text="0"):
            raise InputError("a superscript 0 would be read as a power; write it as a subscript")
        if node.kind == "power" and self._is_exponential(node, terms):
            return Node("call", (self._resolved(node.children[1], terms),), "exp")
        if node.kind != "name" or not node.text.startswith(_MARK):
            return node._replace(children=tuple(self._resolved(c, terms) for c in node.children))
        term = terms[int(node.text[1:])]
        self._review_bracket(term)
        if term.written == "Pi" and "Pi" not in (*self._known, *self._text.whole_names):
            notice(
                "Pi is read as a parameter; write pi for the number, or list Pi under 'parameters'"
            )
        lost = not self._text.has_stars and re.fullmatch(r"([A-Za-z])[2-9]", term.written)
        if lost and lost[1] in self._roles.states and term.name not in self._known:
            notice(
                f"{term.written} is read as a parameter, and not as a power of {lost[1]}; write "
                "'^' for that, or list it under 'parameters'"
            )
        if term.name not in self._named:
            self._review_parameter(term.name)
            return Node("name", text=term.name)
        value = self._value(term)
        self._reader.names[node.text] = value
        return node

    def _is_exponential(self, power: Node, terms: list[Term]) -> bool:
        base, exponent = power.children
        if not base.text.startswith(_MARK) or terms[int(base.text[1:])].name != "e":
            return False
        is_name = "e" in {*self._named, *self._reader.declared, *self._text.whole_names}
        uses = (
            not re.match(r"\s*\^", "".join(x for x in side[i + 1 : i + 3] if isinstance(x, str)))
            for equation in self._text.equations
            for side in (equation.left, equation.right)
            for i, piece in enumerate(side)
            if isinstance(piece, Term) and piece.name == "e"
        )
        if is_name or any(uses):
            if exponent.kind != "number" and is_name and "e" not in self._text.whole_names:
                notice("e is a name here, so its power is no exponential; write exp(…) for that")
            return False
        if exponent.kind == "number":
            notice(
                f"e^{exponent.text} is read as a power of a parameter e; write "
                f"exp({exponent.text}), or list e under 'parameters'"
            )
        elif exponent.kind == "name" and terms[int(exponent.text[1:])].name in self._orders:
            notice("e to the order is read as exp(…); if e is a rate, list it under 'parameters'")
        return exponent.kind != "number"

    def _value(self, term: Term) -> sp.Expr:
        is_state = term.name in self._roles.states
        is_late = bool(term.delay) or (term.shift or 0) < 0
        if is_late and self._kind in _WITH_DELAYS and not (term.operator and self._is_discrete):
            return self._delayed(term)
        if term.operator and not term.delay:
            self._check_step(term)
            return self.symbol(term.name, self._order(term))
        if self._kind == "nabla" and term.shift == -1 and is_state:
            return self.symbol(term.name, -sp.S.One)
        if term.delay or term.shift:
            raise InputError(
                f"{quoted(term.written)} is taken at another time; a state can be delayed, as in "
                f"x(t - tau) or x(k - 2), in the kinds {', '.join(_WITH_DELAYS)}"
            )
        if term.name in self._moving:
            if term.shift is None and self._text.scanner.subscripted:
                notice(
                    f"{term.name} with no step is read as its present value; give a steady state "
                    f"a name of its own, such as {term.name}^*"
                )
            return self.symbol(term.name)
        return self.abbreviation(term.name)

    @property
    def _is_discrete(self) -> bool:
        return self._kind in ("discrete", "grunwald", "nabla")

    def _order(self, term: Term) -> sp.Expr:
        if (order := self.of_text(term.order)).is_positive is False:
            raise InputError(f"the order in {quoted(term.written)} must be positive")
        index = stem_and_subscript(canonical(term.order))[1]
        is_own = (
            index.isdigit() or index in term.name or canonical(term.order) in self.forms.declared
        )
        if f"^{term.order}" in term.written and not is_own:
            notice(
                f"the subscript in {term.written} is read as part of the order's name; put the "
                "order in braces, or a subscript of the operator before the '^'"
            )
        stated = {*self.forms.declared, *self._roles.words.whole}
        names = {canonical(s.name) for s in order.free_symbols}
        if order.is_Add and names and stated.isdisjoint(names):
            notice(
                f"the order {order} as a whole is taken to lie in its usual range; give the range "
                "of its names under 'assume'"
            )
        return order

    def _delayed(self, term: Term) -> sp.Expr:
        if term.name not in self._roles.states:
            raise InputError(
                f"{quoted(term.written)} is delayed, and only a state can be; write an "
                "abbreviation out, and put the delay of an input into its formula"
            )
        with located(quoted(term.written)):
            delay = -self.of_text(term.delay or str(term.shift))
            check_delay(delay, self._reader, discrete=self._is_discrete)
        variable = Variable(term.name, self._order(term) if term.operator else sp.S.Zero)
        present = self.symbol(*variable)
        if delay == 0:
            return present
        check_count(len({delay, *(d for _, d in self.delayed)}))
        return self.delayed.setdefault((variable, delay), sp.Dummy(term.name, real=True))

    def _check_step(self, term: Term) -> None:
        if (term.shift or 0) == (self._kind == "grunwald"):
            return
        if self._kind in ("grunwald", "nabla"):
            raise InputError(
                f"{quoted(term.written)} does not fit the kind '{self._kind}'; write Δ^α x(k+1) "
                "for 'grunwald', or ∇^α x(k) for 'nabla'"
            )
        raise InputError(f"{quoted(term.written)} must be taken at the present time")

    def _review_bracket(self, term: Term) -> None:
        """A name that touches a bracket and can only be a function is refused."""
        if (inner := term.bracket) is None:
            return
        name, shown = term.name, quoted(f"{term.written}({inner})")
        stem = stem_and_subscript(name)[0]
        names = {canonical(x.name) for x in self._text.scanner.scan(inner) if isinstance(x, Term)}
        is_sum = bool(re.search(r"[^\s(][-+]|\S\s+[-+]", inner))
        if name in self._moving:
            times = {"t", self._text.scanner.time} - self._reader.declared
            if names & times or re.fullmatch(r"\s*(?:\d+|[kn]\s*(?:[-+]\s*\d+)?)\s*", inner):
                raise InputError(
                    f"{shown} is not taken at the time {self._text.scanner.time}; write "
                    f"{name}({self._text.scanner.time}), or '*' for a product"
                )
        elif inner.strip() == "t":
            raise InputError(
                f"{shown} is not taken at the step; write {name}({self._text.scanner.time})"
            )
        elif len(stem) > 2 and stem not in GREEK and stem.islower():
            problem = unknown("function", name, self._reader.functions)
            raise InputError(f"{problem} (a product needs '*')")
        elif name == "Gamma" or (not is_sum and (stem in FUNCTION_LIKE or "," in inner)):
            raise InputError(
                f"{shown} is an unknown function; write its formula, or '*' for a product"
            )

    def _review_parameter(self, name: str) -> None:
        if name in self._reader.declared:
            return
        if name in self._text.whole_names and name == "pi":
            self._reader.declare(name)
        elif name == "pi":
            notice("pi is read as the number π; if it is a rate, list pi under 'parameters'")
        elif name == self._text.scanner.time and self._is_discrete:
            raise InputError(
                f"{name} counts the steps, and no coefficient can depend on it; for a constant, "
                "list it under 'parameters'"
            )
        elif stem_and_subscript(name)[0] == "A" and [*self._roles.states] in (
            ["x"],
            ["y"],
            ["z"],
            ["X"],
        ):
            if name not in self.forms.declared:
                notice(
                    f"{name} is read as a number, and not as a matrix; list it under 'parameters'"
                )
        elif name == "D" and self.forms.has_d and any(x.isdigit() for x in self._orders - {"1"}):
            notice(
                "D is read as a constant, and not as the derivative D^1; list it under 'parameters'"
            )
        elif not name.isascii() and name not in self._text.whole_names:
            notice(f"{name} is read as a parameter, and not as a Latin letter that looks like it")
        elif self._is_program_name(name):
            notice(
                f"{name} is read as a constant parameter; write x' for a derivative and x(t - tau) "
                f"for an earlier value, or list {name} under 'parameters'"
            )
        elif self._is_at_other_step(name):
            why = f", since the steps are counted by {self._text.scanner.time}"
            notice(
                f"{name} is read as a constant parameter{why if self._is_discrete else ''}; "
                "list it under 'parameters' to say so"
            )
        elif name in _NO_CONSTANTS and name not in (*self._text.whole_names, *self.forms.declared):
            notice(
                f"{name} is read as a real constant, and not as {_NO_CONSTANTS[name]}; list it "
                "under 'parameters' to say so"
            )
        elif name == "u" and name not in self._text.whole_names:
            notice(
                "u is read as a constant parameter; list it under 'inputs' or under 'parameters'"
            )

    def _is_program_name(self, name: str) -> bool:
        """As x_dot, dxdt and x_prev are beside the state x."""
        states = "|".join(self._roles.states)
        marks = r"d*dot|p?prime|dash|d\d|next|new|prev(?:ious)?|old|past|lag|del(?:ay(?:ed)?)?"
        form = rf"(?:{states})_?(?:{marks})\w*|d\d?_?(?:{states})_?dt\d?|d*dot_?(?:{states})"
        is_whole = name in self._text.whole_names or name in self.forms.declared
        return not is_whole and bool(
            re.fullmatch(form, name) or undotted(name) in self._roles.states
        )

    def _is_at_other_step(self, name: str) -> bool:
        """As x_{2k} and x_n are beside x_{k+1}, and x_t, x_τ x_j and u_{xx} beside x' and u'."""
        state, _, index = re.sub(r"(?<=_tau)_?\d+$", "", name).rpartition("_")
        times = r"\d*[knt]" if self._is_discrete else "tt?|tau|x{1,4}|[xy]y|zz|rr"
        stems = {stem_and_subscript(x)[0] for x in self._roles.states}
        equations = self._text.equations
        if state in self._moving and any(
            "partial" in t.written for e in equations for t in e.terms
        ):
            return True
        indexed = "|".join(x.replace("_", "") for x in self._moving if stem_and_subscript(x)[1])
        if (
            indexed
            and "_" in name
            and re.fullmatch(rf"(?:{indexed})(?:tau\d*|t)", name.replace("_", ""))
        ):
            return True
        is_member = state in stems and index in ("i", "j", *(("bar",) if state == "z" else ()))
        step = self._text.scanner.time
        timed = rf"(?:\d*|\w_?){step}|{step}_?(?:\d+|[ijh])|[knt]" if self._is_discrete else "t"
        is_index = state and re.fullmatch(timed, index) and index not in WORD_SUBSCRIPTS
        is_timed = bool(is_index) and (self._is_discrete or state.islower())
        return is_member or is_timed or (state in self._moving and bool(re.fullmatch(times, index)))
