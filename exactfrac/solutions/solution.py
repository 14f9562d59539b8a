"""What every solution offers."""

from abc import ABC, abstractmethod
from typing import Any

import sympy as sp

from exactfrac.results.steps import Step, Target


class Solution(ABC):
    """A trajectory. ``solution(t)`` is the state at time t, and ``solution.output(t)`` is y."""

    discrete: bool

    @abstractmethod
    def __call__(self, t: object, digits: int = 30) -> list[Any]: ...

    @abstractmethod
    def output(self, t: object, digits: int = 30) -> list[Any]: ...

    @property
    def formula(self) -> sp.ImmutableMatrix | None:
        """The state as a column of expressions in t, where a closed form is known."""
        return None

    @property
    @abstractmethod
    def steps(self) -> tuple[Step, ...]:
        """What the solution is, and how it is known."""

    def latex(self) -> str:
        """A fragment for a paper."""
        return self._latex("fragment")

    def _latex(self, target: Target) -> str:
        return "\n".join(step.latex(target) for step in self.steps)

    def _repr_latex_(self) -> str:
        return self._latex("notebook")

    def __str__(self) -> str:
        return "\n".join(map(str, self.steps))

    def __repr__(self) -> str:
        return f"<Solution: {' '.join(step.text(' ') for step in self.steps)}>"
