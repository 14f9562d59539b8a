"""The kind ``continuous``."""

from exactfrac.conditions.domains import Domain
from exactfrac.criteria import metzler, ordinary, root_location
from exactfrac.criteria.positivity import SignPattern
from exactfrac.results.findings import Finding
from exactfrac.results.sentences import math
from exactfrac.systems.system import System


class Continuous(System):
    """x' = A x + B u, y = C x + D u."""

    kind = "continuous"
    methods = (*metzler.TESTS, "eigenvalues", "determinant")
    _KEYS = ("A", "B", "C", "D", "assume", "x0", "u")
    _DISCRETE = False
    _EQUATION = "x'(t) = Ax(t)"

    def _state_pattern(self) -> SignPattern:
        return SignPattern(math("A"), self._matrix("A"), metzler=True)

    def _stability(self, method: str | None, domain: Domain) -> Finding:
        return ordinary.stability(
            self._matrix("A"), math("A"), root_location.HALF_PLANE, method, domain
        )
