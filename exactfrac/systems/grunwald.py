"""The kind ``grunwald``."""

from flint import fmpq

from exactfrac import limits
from exactfrac.algebra.matrices import Matrix
from exactfrac.algebra.resolvent import Curve
from exactfrac.conditions.domains import Domain
from exactfrac.conditions.formulas import TRUE
from exactfrac.conditions.presentation import assumed
from exactfrac.criteria import boundaries, convergence, grunwald, metzler, root_location, truncation
from exactfrac.criteria.positivity import SignPattern
from exactfrac.deadline import within
from exactfrac.errors import InputError
from exactfrac.notation.reading import whole_number
from exactfrac.results.findings import Finding
from exactfrac.results.verdicts import Verdict
from exactfrac.special.grunwald import augmented
from exactfrac.systems.assumptions import OrderRange
from exactfrac.systems.discrete import Discrete
from exactfrac.systems.discrete_time import DiscreteTime
from exactfrac.systems.feedback import Feedback
from exactfrac.systems.specification import Specification
from exactfrac.systems.state_space import MATRIX_KEYS


class Grunwald(DiscreteTime, Feedback):
    """Δ^α x(k+1) = A x(k) + B u(k), with the Grünwald–Letnikov difference and 0 < α ≤ 1.

    >>> Grunwald("0.1", order="1/2").max_memory()
    30
    """

    kind = "grunwald"
    methods = (*metzler.TESTS, *root_location.METHODS)
    _KEYS = ("order", "memory", *MATRIX_KEYS)
    _ORDERS = OrderRange(1)
    _EQUATION = "Δ^α x(k+1) = Ax(k)"

    def _state_pattern(self) -> SignPattern:
        return grunwald.state_pattern(self._matrix("A"), self._orders)

    def _boundary(self, memory: int | None, reach: fmpq) -> Curve:
        return boundaries.grunwald(self._orders, memory)

    def _stability(self, method: str | None, domain: Domain) -> Finding:
        A = self._matrix("A")
        return convergence.with_remark(
            grunwald.stability(A, self._orders, method, domain), A, self._orders, domain
        )

    def _truncated_stability(self, memory: int, method: str | None, domain: Domain) -> Finding:
        return truncation.practical_stability(
            self._matrix("A"), self._orders, memory, method, domain
        )

    def _convergence(self, domain: Domain) -> Finding:
        return convergence.convergence(self._matrix("A"), self._orders, domain)

    def practical_stability(
        self, memory: int | None, *, method: str | None = None, timeout: float | None = None
    ) -> Verdict:
        h = self._memory(memory)
        if h is None:
            return self.stability(method=method, timeout=timeout)
        test = self._method(method, (*self.methods, "memoryless", "jury", "routh"))
        return self._ask_of_members(
            "practical_stability",
            lambda s, domain: s._truncated_stability(h, test, domain),
            timeout,
            h,
        )

    def max_memory(self, *, timeout: float | None = None) -> int | float | None:
        lower, A = (
            self._numeric(f"A_{side}" if self._is_family else "A") for side in ("lower", "upper")
        )
        if grunwald.state_pattern(lower, self._orders).formula() != TRUE:
            raise InputError(
                "max_memory needs a positive system, and A + αI has a negative entry; "
                "ask practical_stability for each memory of interest"
            )
        return within(timeout, lambda: truncation.max_memory(A, self._orders))

    def truncated(self, memory: int) -> Discrete:
        """The system with `memory` delays, as an ordinary one in the state (x(k), …, x(k − h))."""
        n, m, p = self.nstates, self.ninputs, self.noutputs
        h = whole_number(memory, "memory", limits.DENSE_STATES // n - 1)
        matrices = {"A": augmented(self._matrix("A"), self._orders, h)}
        if m:
            matrices["B"] = Matrix.blocks([[self._matrix("B")], [Matrix.zeros(n * h, m)]])
        if p:
            matrices["C"] = Matrix.blocks([[self._matrix("C"), Matrix.zeros(p, n * h)]])
        if "D" in self._spec.matrices:
            matrices["D"] = self._matrix("D")
        stated = (assumed(self._domain),) if self.parameters else ()
        return Discrete._from(
            Specification(matrices, (), stated, self._spec.style, bound=self._spec.bound)
        )
