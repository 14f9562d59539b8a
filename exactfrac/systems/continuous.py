"""The kind ``continuous``."""

from flint import fmpq

from exactfrac.algebra.resolvent import Curve
from exactfrac.conditions.domains import Domain
from exactfrac.criteria import boundaries, metzler, ordinary, root_location
from exactfrac.criteria.positivity import SignPattern
from exactfrac.results.findings import Finding
from exactfrac.results.sentences import math
from exactfrac.systems.state_space import MATRIX_KEYS, StateSpace


class Continuous(StateSpace):
    """x' = A x + B u, y = C x + D u."""

    kind = "continuous"
    methods = (*metzler.TESTS, "eigenvalues", "determinant", "routh")
    _KEYS = MATRIX_KEYS
    _DISCRETE = False
    _EQUATION = "x'(t) = Ax(t)"

    def _state_pattern(self) -> SignPattern:
        return SignPattern(math("A"), self._matrix("A"), metzler=True)

    def _boundary(self, memory: int | None, reach: fmpq) -> Curve:
        return boundaries.imaginary_axis([fmpq(1)] * self.nstates, reach)

    def _stability(self, method: str | None, domain: Domain) -> Finding:
        return ordinary.stability(
            self._matrix("A"), math("A"), root_location.HALF_PLANE, method, domain
        )
