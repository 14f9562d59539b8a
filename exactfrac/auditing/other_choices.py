"""Whether a refuted claim may be right for another scale, basis, split, unit or crossover."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import product
from math import prod
from typing import Any

import sympy as sp

from exactfrac.auditing import thresholds
from exactfrac.auditing.arithmetic import PHASE
from exactfrac.auditing.choices import Choices, choosing
from exactfrac.auditing.language import Language
from exactfrac.auditing.library import Library, as_text, by_name
from exactfrac.auditing.outcomes import Judgement, Outcome
from exactfrac.auditing.spectral_functions import BASIS, SCALE
from exactfrac.conditions.formulas import from_boolean
from exactfrac.errors import InputError, UndecidedError
from exactfrac.notation.syntax import parse

Claim = Mapping[str, Any]
Judge = Callable[[Claim, Language], Judgement]

_MOST_PICKS = 200
"""The claim is judged again for each. The four margins of a loop with one crossover need 8."""
_PRINTED = "printedvalue"


class Retrial:
    """Judges a refuted claim again, or a claim that is made from it."""

    def __init__(self, judge: Judge, claim: Claim, library: Library) -> None:
        self._judge, self._claim, self._library = judge, claim, library

    def excuse(self, found: Judgement, choices: Choices) -> str | None:
        """The choice for which the claim may be right, if there is one."""
        offered = dict(choices.offered)
        if not offered:
            return None
        head = self._head()
        if head in ("R0", "reproduction_number") and self._shares_threshold(found):
            return "another split into F and V, since the two values may pass 1 together"
        for name in (SCALE, BASIS, PHASE):
            if offered.pop(name, None) and self._varies(found, name):
                return None if self._differs_for_all(head, found) else name
        options = [[None, *enumerate(words for words, _ in each())] for each in offered.values()]
        if prod(map(len, options)) > _MOST_PICKS:
            return "other crossovers or units"
        for picks in product(*options):
            picked = {name: pick for name, pick in zip(offered, picks, strict=True) if pick}
            with choosing({name: index for name, (index, _) in picked.items()}):
                if picked and not self._refutes(self._claim):
                    return " and ".join(dict.fromkeys(words for _, words in picked.values()))
        return None

    def _language(self, more: Mapping[str, object] | None = None) -> Language:
        subject = str(self._claim["system"]) if "system" in self._claim else None
        return Language(self._library, subject, {**self._claim.get("define", {}), **(more or {})})

    def _refutes(self, claim: Claim, more: Mapping[str, object] | None = None) -> bool:
        with suppress(InputError, UndecidedError):
            return self._judge(claim, self._language(more)).outcome == Outcome.REFUTED
        return False

    def _head(self) -> str:
        """The function or name that the whole value is, through its definitions."""
        defined = by_name(self._library.definitions) | by_name(self._claim.get("define", {}))
        text = as_text(self._claim.get("value", "0"))
        with suppress(InputError):
            while (node := parse(text, self._language().functions)).kind == "name":
                if node.text not in defined:
                    break
                text = as_text(defined.pop(node.text))
            return node.text if node.kind in ("name", "call") else ""
        return ""

    def _varies(self, found: Judgement, name: str) -> bool:
        def said(judgement: Judgement) -> list[str]:
            return [each.text() for each in (*judgement.summary, *judgement.working)]

        with choosing({name: 0}), suppress(InputError, UndecidedError):
            return said(self._judge(self._claim, self._language())) != said(found)
        return True

    def _differs_for_all(self, head: str, found: Judgement) -> bool:
        """Whether something that no choice changes is refuted."""
        if head not in ("perron", "perronleft", "slow", "fast", "arg"):
            return False
        value, named = as_text(self._claim["value"]), {_PRINTED: self._claim["printed"]}

        def refutes(true: str, printed: str) -> bool:
            return self._refutes({"value": true, "printed": printed}, named)

        if head == "arg":
            return any(refutes(f"{f}({value})", f"{f}({_PRINTED})") for f in ("cos", "sin"))
        if head in ("slow", "fast"):
            form = "coefficients(charpoly({}, z), z)"
            has_z = any(x.name == "z" for x in found.computed.free_symbols)
            return not has_z and refutes(form.format(value), form.format(_PRINTED))
        sums_to_one = head == "perron" and not refutes("1", f"sum({_PRINTED})")
        if sums_to_one and refutes("1", f"max({_PRINTED})"):
            return True  # Its sum is 1 and its largest entry is not, so its scale is the usual one.
        return refutes(f"({value})/sum({value})", f"{_PRINTED}/sum({_PRINTED})")

    def _shares_threshold(self, found: Judgement) -> bool:
        """All that two splits have in common is the side of 1 that their R₀ lies on."""
        if not found.computed.free_symbols:
            return False
        language = self._language({_PRINTED: self._claim["printed"]})
        with suppress(InputError):
            true = sp.And(*language.conditions(f"({as_text(self._claim['value'])}) < 1"))
            data = set(language.defined)
            stated = sp.And(*language.conditions(f"{_PRINTED} < 1"))
            with language.loose_decimals(data) as box:
                loose = sp.And(*language.conditions(f"{_PRINTED} < 1"))
            domain = language.domain(true.free_symbols | stated.free_symbols)
            a, b, c = map(from_boolean, (true, stated, loose))
            return thresholds.compare(a, b, c, box, domain).outcome != Outcome.REFUTED
        return False
