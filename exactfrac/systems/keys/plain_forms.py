"""The forms in an equation that have one reading. Whatever else is read gets a notice.

Arithmetic takes all that stands side by side for a product: a function and its argument too, or a
label, a unit, or a word of prose. So it is the plain products that are listed here, and not the
many doubtful ones.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import dropwhile, takewhile

from exactfrac.errors import InputError, quoted
from exactfrac.notation.equation_outline import Factor, Item, shown
from exactfrac.notation.names import GREEK, stem_and_subscript
from exactfrac.notices import notice
from exactfrac.systems.keys.words import is_word

FUNCTION_LIKE = ("f", "g", "h", "F", "G", "H", "phi", "psi", "Phi", "Psi")
_CALLED = (*FUNCTION_LIKE, *"sigma Theta O o P Q S U V W".split())
"""Letters that name a function as often as a rate, where a variable follows in brackets."""
_NO_FUNCTION = (
    "is read as a product, and not as a function or a label; write '*' if that is meant, or else "
    "the function's formula"
)
_BRACES = (
    "the braces in {} are read as brackets, though LaTeX does not print them; write round ones"
)
_EXPONENTS = (*"abhkmnpq", *GREEK)
"""Any other name above a variable may be a label, as in x^d and x^ref."""
_PREFIX = r"^\W*(?:D|C|ABC)|\{(?:d|\\partial) ?(?:\^(?:\w|\\[a-z]+|\{[^{}]*\}))?\}|^d(?:\^\w)?/"
"""An operator that stands before its state, so that only custom says where its operand ends."""
_UNITS = {*"AFHJKNVWdghkms", "Omega"}
_NO_LABEL = "and not as a label; write '*' beside a factor, or else leave it out"


@dataclass(frozen=True)
class Forms:
    """What is known of the names in a model's equations."""

    states: Collection[str]
    varying: Collection[str]
    """The states, the inputs and the abbreviations."""
    declared: Collection[str]
    """The parameters that the user has listed, or restricted under `assume`."""
    in_dynamics: Collection[str]
    timed: Collection[str]
    time: str
    has_d: bool
    """Whether the letter D is an operator somewhere."""
    is_latex: bool
    has_stars: bool

    def review(self, side: Sequence[Item], *, is_value: bool) -> None:
        """A side `is_value` if it may be a number with its unit."""
        doubts = [self._label(side), self._unit(side) if is_value else None]
        factors = [x for f in _factors(side) for x in f.walk()]
        for row in (side, *(f.inner for f in factors if f.kind != "applied")):
            doubts += [self._braces(row, i) for i in range(len(row))]
        for row in (side, *(row for f in factors for row in (f.inner, f.exponent))):
            doubts += [self._at(row, i) for i in range(len(row))]
        for doubt in dict.fromkeys(filter(None, doubts)):
            notice(doubt)

    def _is_free(self, factor: Factor) -> bool:
        """Whether it is a name that nothing shows to be a number."""
        known = factor.name in self.varying or factor.name in self.declared
        return factor.kind == "name" and not known and factor.name != self.time

    def _varies(self, names: Collection[str]) -> bool:
        return any(
            name in self.varying or (name == self.time and name not in self.declared)
            for name in names
        )

    def _label(self, side: Sequence[Item]) -> str | None:
        """What begins or ends a side, and has no variable in it, may only number it."""
        if len(side) < 2:
            return None
        if re.match(
            r"(?:c|H|C_0|C F|A B(?: C)?|[RG] L) ?D[_^]|(?:a|t_?0) D_", shown(side)
        ) and self._is_free(_factors(side)[0]):
            return (
                "what stands before D is read as a factor; write c*D for that, or ^C D for a mark"
            )
        for end, beside in ((side[0], side[1]), (side[-1], side[-2])):
            if isinstance(end, str) or end.exponent or beside in ("*", "/"):
                continue
            is_beside = isinstance(beside, Factor)
            if (
                isinstance(beside, Factor)
                and end is side[-1]
                and not self._is_factor(beside, end, is_last=True)
            ):
                continue  # `_pair` has it.
            if end.kind == "number":
                is_label = is_beside and end is side[0] and end.text.endswith(".")
            elif end.kind == "(" and end.is_sum:
                is_label = is_beside and bool(re.fullmatch(r"\([\d.A-Z]+-\d+[a-z]?\)", end.text))
            else:
                is_idle = end.kind == "(" and not any(isinstance(x, str) for x in end.inner)
                is_label = is_idle and not self._varies(end.inner_names) and "frac" not in end.text
            if is_label:
                return f"{quoted(end.text)} is read as part of the formula, {_NO_LABEL}"
        return None

    def _unit(self, side: Sequence[Item]) -> str | None:
        if len(side) == 1 and isinstance(side[0], Factor) and side[0].kind == "(" and side[0].inner:
            return self._unit(side[0].inner)
        first, *rest = side[1:] if side[0] in ("+", "-") else side
        names = [f.name for factor in _factors(side) for f in factor.walk() if f.name]
        if {"+", "-"} & {*rest} and all(f.kind == "number" for f in _factors(side)):
            return f"{shown(side)} is read as a difference or a sum; give a range with '<'"
        if (
            len(side) > 1
            and isinstance(side[-2], Factor)
            and re.search(r"\b[dhs]\s*\^\W*-\s*1\W*$", shown(side))
        ):
            return f"{shown(side[-1:])} is read as a parameter, and not as a unit; leave a unit out"
        if isinstance(first, str) or first.kind != "number" or {"+", "-"} & {*rest}:
            return None
        if rest and isinstance(rest[0], Factor) and names and {*names} <= _UNITS:
            return (
                f"{quoted(shown(rest))} is read as a factor, and not as a unit; write '*', or none"
            )
        if self._varies(names):
            return None
        for before, factor in zip([first, *rest], rest, strict=False):
            if isinstance(factor, str) or before == "*" or (before == "/" and first.text == "1"):
                continue
            free = (f for f in factor.walk() if self._is_free(f) and not factor.is_sum)
            if factor.kind != "applied" and any(
                f.name not in (*self.in_dynamics, "pi") for f in free
            ):
                return (
                    f"{factor.text} in {quoted(shown(side))} is read as a parameter, and not as a "
                    "unit; leave a unit out, or list it under 'parameters'"
                )
        return None

    def _braces(self, row: Sequence[Item], i: int) -> str | None:
        """LaTeX prints none, so those around a sign are plain only if they hold whole terms."""
        item, before, after = row[i], ("+", *row)[i], (*row, "+")[i + 1]
        if isinstance(item, str):
            return None
        if (
            self.is_latex
            and item.kind == "applied"
            and re.match(r"(?!sqrt)[a-z]+ ?\{(?!\()", item.text)
        ):
            goes_on = item.exponent or getattr(after, "kind", "") in ("name", "number", "(", "{")
            return _BRACES.format(quoted(item.text)) if goes_on else None
        if item.kind != "{" or ({"+", "-"}.isdisjoint(item.inner) and not item.exponent):
            return None
        joining = ("+", "-") if self.is_latex else ("+", "-", "*", "/")
        is_idle = not self.is_latex or (before == "+" and not item.exponent)
        if before in joining and after in joining and is_idle:
            return None
        return _BRACES.format(quoted(item.text))

    def _at(self, row: Sequence[Item], i: int) -> str | None:
        item, before, after = row[i], row[i - 1] if i else None, row[i + 1 :]
        following = after[0] if after and isinstance(after[0], Factor) else None
        if isinstance(item, str):
            return self._sign(row, i)
        if (
            item.kind == "applied"
            and re.match("a(?:sin|cos|tan)", item.text)
            and not self.has_stars
        ):
            return f"{item.text[:4]} is read as the inverse function; write arc… for that, or a*…"
        if item.kind == "bare":
            return self._bare(item, after)
        is_beside = following is not None or isinstance(before, Factor)
        if is_beside and self._is_free(item) and is_word(item.name):
            return (
                f"the word {item.name} is read as a factor, and not as a function or a remark; "
                "write '*' beside it, or list it under 'parameters'"
            )
        doubt = self._power(item, following)
        return self._pair(item, following, after) if following and not doubt else doubt

    def _sign(self, row: Sequence[Item], i: int) -> str | None:
        """A program may write a*-2. After a name, a star may be that of an equilibrium x*."""
        before, after = row[max(i - 1, 0) : i], row[i + 1 : i + 2]
        if row[i] == "-" and before == ("-",):
            return "two minus signs in a row are read as a plus; write one sign"
        is_signed_number = any(f.kind == "number" and not f.spaced for f in _factors(after))
        if row[i] in ("+", "-") and before == ("*",) and not is_signed_number:
            return "a star before a sign is read as a product; write x^* for a name, or brackets"
        if row[i] == "/" and re.match(r"[\d.]+ ?\* ?10 ?\^", shown(row[i + 1 :])):
            return "only the number before the power of 10 is read as the divisor; add brackets"
        if (
            row[i] == "/"
            and _is_differential(_last_term(row[:i]))
            and _is_differential(row[i + 1 :])
        ):
            raise InputError(
                f"{quoted(shown(row))} has a derivative of an expression, or by another variable; "
                "write it out in derivatives of the states by t, or put '*' after a rate d"
            )
        return None

    def _bare(self, function: Factor, after: Sequence[Item]) -> str | None:
        """One name is a plain argument, and so are those of sin 2x and sin ωt."""
        taken = _factors([*takewhile(lambda x: getattr(x, "kind", "bare") != "bare", after)])
        kinds, last = [f.kind for f in taken], taken[-1].name if taken else ""
        is_wave = function.text.startswith(("sin", "cos", "tan")) and all(
            k in ("name", "number") for k in kinds
        )
        is_plain = len(taken) == 1 or (
            is_wave
            and (kinds == ["number", "name"] or last == self.time)
            and not self._varies([f.name for f in taken[:-1]])
        )
        goes_on = after[len(taken) : len(taken) + 1] == ("*",) and not self._varies([last])
        if is_plain and not (goes_on and is_wave):
            return None
        own = [*takewhile(lambda f: f.kind in ("name", "number") or f is taken[0], taken)]
        whole = "the whole product " if len(own) > 1 else ""
        return (
            f"{function.text} is read as acting on {whole}{quoted(shown(own))}; put its argument "
            "in brackets"
        )

    def _power(self, base: Factor, following: Factor | None) -> str | None:
        if not base.exponent:
            return None
        raised, top = shown(base.exponent), base.exponent[-1]
        assert isinstance(top, Factor)
        if re.fullmatch(r"\{\([^()]*\)\}|\{?1\}?", raised) or (
            base.name in self.varying and re.fullmatch(r"\(\d\)", raised)
        ):
            return (
                f"^{raised} is read as a power; write a subscript for an index, "
                f"x^{{(4)}}({self.time}) for a derivative, or x^(1/2) for a root"
            )
        is_broken = not re.fullmatch(r"\{?\d\}?", raised)
        is_rate = self._is_free(base) or (base.name in self.states and "." in raised)
        if base.name in ("D", "D_t") and is_rate and (self.has_d or is_broken):
            return (
                f"{base.text} is read as a power of a parameter; put an operator straight before "
                "its state, or list D under 'parameters'"
            )
        if base.name in ("q", "z") and self._is_free(base) and self.time != "t" and "-" in raised:
            return f"{base.text} is read as a factor, and not as a shift in time; write x(k-1)"
        if base.kind == "applied" and re.match("ln|log|exp", base.text) and not self.has_stars:
            return f"in {quoted(base.text)} the function's value is raised; add brackets to say so"
        if base.name == "E" and self._is_free(base) and self._varies({f.name for f in top.walk()}):
            return "E is read as a parameter; write exp(…), or list E under 'parameters'"
        if (
            top.name == "T"
            and self._is_free(top)
            and (following or self._varies({f.name for f in base.walk()}))
        ):
            return "^T is read as a power, and not as a transpose; list T under 'parameters'"
        usual = stem_and_subscript(top.name)[0] in _EXPONENTS
        is_doubtful = (
            (base.name in self.varying and not usual) or is_word(top.name) or top.name == "o"
        )
        is_label = base.name in GREEK and self._is_free(base) and top.name in self.states
        if is_label or (is_doubtful and self._is_free(top)):
            return (
                f"{base.text} is read as a power, and not as a name or a derivative; write a label "
                "as a subscript, or list the constant under 'parameters'"
            )
        is_signed = len(base.exponent) > 1 and top.kind in ("name", "number")
        is_signed |= (
            base.name == "e" and raised[0] not in "({" and not getattr(following, "spaced", 1)
        )
        if following and is_signed and not base.kind == top.kind == "number":
            return f"only {raised} is read as the exponent; put it in brackets"
        return None

    def _pair(self, left: Factor, right: Factor, after: Sequence[Item]) -> str | None:
        if right.kind == "(" and not self._is_factor(left, right, is_last=len(after) == 1):
            return f"{quoted(shown([left, right]))} {_NO_FUNCTION}"
        if left.text == "0" and right.term and right.term.operator:
            raise InputError(
                f"the 0 before {right.text} may be its start; write _0D, or leave it out"
            )
        if (
            left.kind == "applied"
            and re.match("sin|cos", left.text)
            and right.name == self.time not in self.declared
            and not self._varies(left.inner_names)
        ):
            return (
                f"{self.time} is read as a factor beside {quoted(left.text)}, and not as part of "
                "its argument; put all of that in brackets, or write '*'"
            )
        term = left.term
        is_operand = right.name in self.varying or self._varies(right.inner_names)
        is_prefixed = term and term.operator and re.search(_PREFIX, left.text)
        if term and is_prefixed and (term.shift is None or is_operand):
            return (
                f"the operator in {term.written} is read as acting on {term.name} alone; write "
                "'*' after it if that is meant"
            )
        if self._is_free(left) and (other := self._as_operator(left, right, is_operand)):
            return (
                f"{left.text} before {right.text} is read as a factor, and not as {other}; write "
                f"'*' after it, or list {left.name} under 'parameters'"
            )
        return None

    def _as_operator(self, left: Factor, right: Factor, is_operand: bool) -> str | None:
        """What else a letter may be, where it stands before a variable."""
        raised = shown(left.exponent).strip("{}()")
        if left.name == "Delta" and (right.term or is_operand) and not raised:
            if right.term and right.term.operator == "+":
                return f"the difference, for which write Δ^1 {right.text}"
            return "an increment or a Laplacian"
        if left.name == "delta" and right.term and right.term.operator and not raised:
            return "a variation"
        if re.fullmatch("Sigma_[a-z]|Pi_[ijk]", left.name):
            return "a sum or a product over an index"
        if not is_operand:
            return None
        if left.name == "D_t" or (left.name == "D" and self.has_d and right.term):
            return "the derivative D^1"
        if re.fullmatch("[IJ](?:0|_[at]0?)?", left.name) and raised not in ("", "2"):
            return "a fractional integral"
        if left.name == "s" and "." in raised:
            return "a derivative"
        return None

    def _is_factor(self, left: Factor, bracket: Factor, *, is_last: bool) -> bool:
        """Whether a bracket that follows `left` can only be multiplied by it."""
        names, is_sum = bracket.inner_names, bracket.is_sum
        if not names:
            return bool(bracket.exponent) or (not is_last and (is_sum or not left.term))
        if not (term := left.term) or term.shift is not None:
            return True
        if left.name in self.states or left.name in self.timed:
            if self.time in names and self.time not in self.declared:
                return False
            step = re.fullmatch(
                r"\(\s*([ijkmns]|t_\{?\w\}?)\s*[-+]\s*(?:\d+|\\?tau|τ|h)\s*\)", bracket.text
            )
            is_instant = left.name in self.timed or (step and step[1] not in self.declared)
            return self._varies(names) or (is_sum and not is_instant)
        if not self._is_free(left):
            return is_sum or left.name in self.declared or left.name == self.time
        stem = stem_and_subscript(left.name)[0]
        if not is_sum:
            return bool(bracket.exponent) and "/" in _signs(bracket) and stem not in _CALLED
        if (
            self.time != "t"
            and stem in "uvw"
            and re.fullmatch(r"\([kn] ?[-+] ?\d+\)", bracket.text)
        ):
            return False  # A signal, at a step that is counted by another letter.
        if not self._varies(names):
            # MATLAB and Python write the gamma function so.
            return left.name != "Gamma" and (term.written != "gamma" or bracket.spaced)
        if re.fullmatch("g_(?:[A-Z][a-z]*|l|leak|syn)", left.name) and _signs(bracket) == {"-"}:
            return len(bracket.inner) == 3  # A conductance, in g_L(V - E_L).
        if stem == "theta" and re.fullmatch(r"\([^-+]+-[^-+]+\)", bracket.text):
            return bracket.text[1] == "1"  # Heaviside's step, unless it is a share.
        if stem == "sigma":  # A rate in Lorenz's σ(y - x), and in σ(N - S - I).
            terms = _factors(bracket.inner)
            is_bare = all(f.name in self.varying and not f.exponent for f in terms[1:])
            is_flat = len(terms) <= len(bracket.inner) - len(terms) + 1
            return (
                is_bare and is_flat and (terms[0].name in self.varying or bracket.inner[1] == "-")
            )
        is_share = re.match(r"\(\s*1\s*-", bracket.text) and stem not in ("f", "g", "H", "Theta")
        return bool(is_share) or not (stem in _CALLED or left.name.startswith("E_alpha"))


def _factors(items: Sequence[Item]) -> list[Factor]:
    return [item for item in items if isinstance(item, Factor)]


def _last_term(items: Sequence[Item]) -> list[Item]:
    """The factors that stand side by side at the end, without a number before them."""
    factors = _factors([*takewhile(lambda x: isinstance(x, Factor), reversed(items))])
    return [*dropwhile(lambda f: f.name != "d" and f.kind != "{", reversed(factors))]


def _is_differential(items: Sequence[Item]) -> bool:
    """Whether they begin as d x, d(x - y) or dt does."""
    if not items or isinstance(first := items[0], str):
        return False
    if first.kind in ("{", "("):
        return _is_differential(first.inner)
    is_followed = any(isinstance(x, Factor) for x in items[1:2])
    return (first.name == "d" and is_followed) or bool(re.fullmatch(r"d(?:[a-z]|tau)", first.name))


def _signs(factor: Factor) -> set[str]:
    return {x for each in factor.walk() for x in each.inner if isinstance(x, str)}
