"""The kind ``discrete``."""

from flint import fmpq

from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.resolvent import Curve
from exactfrac.conditions.domains import Domain
from exactfrac.criteria import boundaries, metzler, ordinary, root_location
from exactfrac.criteria.positivity import SignPattern
from exactfrac.results.findings import Finding
from exactfrac.results.sentences import math
from exactfrac.systems.discrete_time import DiscreteTime
from exactfrac.systems.feedback import Feedback
from exactfrac.systems.state_space import MATRIX_KEYS


class Discrete(DiscreteTime, Feedback):
    """x(k+1) = A x(k) + B u(k), y(k) = C x(k) + D u(k).

    >>> Discrete("[0.5 0.2; 0.1 0.6]").stability().status
    <Status.HOLDS: 'holds'>
    """

    kind = "discrete"
    methods = (*metzler.TESTS, *root_location.METHODS, "jury", "routh")
    _KEYS = MATRIX_KEYS
    _EQUATION = "x(k+1) = Ax(k)"

    def _state_pattern(self) -> SignPattern:
        return SignPattern(math("A"), self._matrix("A"))

    def _under_test(self, A: Matrix) -> Matrix:
        return A.shifted(fmpq(-1))

    def _boundary(self, memory: int | None, reach: fmpq) -> Curve:
        return boundaries.unit_circle(self.nstates)

    def _stability(self, method: str | None, domain: Domain) -> Finding:
        return ordinary.stability(self._matrix("A"), math("A"), root_location.DISC, method, domain)
