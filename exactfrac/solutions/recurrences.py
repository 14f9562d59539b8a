"""Recurrences with the memory Σⱼ cⱼ x(k − j), on rationals, symbols or balls.

The sum over the past is built by doubling blocks of fast polynomial products, so K steps cost
about K log² K multiplications and not K².
"""

from collections.abc import Callable, Sequence
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly

from exactfrac.deadline import checkpoint

Number = Any
"""A `Scalar` or an `arb`; one recurrence uses one of the two throughout."""


def _convolution(a: Sequence[Number], b: Sequence[Number], start: int, stop: int) -> list[Number]:
    """Coefficients start, …, stop − 1 of the product of two polynomials."""
    if min(len(a), len(b)) >= 16:
        for number, polynomial in ((fmpq, fmpq_poly), (arb, arb_poly)):
            if all(isinstance(x, number) for x in (*a, *b)):
                product = polynomial(list(a)) * polynomial(list(b))
                return [product[k] for k in range(start, stop)]
    return [
        sum(a[i] * b[k - i] for i in range(max(0, k - len(b) + 1), min(len(a), k + 1)))
        for k in range(start, stop)
    ]


class Past:
    """Σⱼ cⱼ x(k − j) over j = 1, …, memory, for one sequence x that arrives term by term."""

    def __init__(self, order: Number, memory: int | None) -> None:
        self._order, self._memory = order, memory
        self._weights = [order]
        self._values: list[Number] = []
        self._sums: dict[int, Number] = {}

    def push(self, value: Number) -> Number:
        """Take x(k), and return Σⱼ cⱼ x(k − j)."""
        self._values.append(value)
        count = len(self._values)
        block = count & -count
        reach = 2 * block - 1 if self._memory is None else min(2 * block - 1, self._memory)
        for j in range(len(self._weights), reach + 1):
            self._weights.append(self._weights[-1] * (j - self._order) / (j + 1))
        width = min(block, reach)
        parts = _convolution(
            self._values[count - width :], self._weights[1 : reach + 1], width - 1, 2 * width - 1
        )
        for k, part in enumerate(parts if width else [], start=count):
            self._sums[k] = self._sums.get(k, 0) + part
        return self._sums.pop(count - 1, 0)


class Recurrence:
    """States computed so far, which `extend` continues.

    `update` gives x(k + 1) from k, x(k), and the sums Σⱼ cⱼ x(k − j) if there are `orders`.
    """

    def __init__(
        self,
        orders: Sequence[Number],
        memory: int | None,
        start: Sequence[Number],
        update: Callable[[int, list[Number], list[Number]], list[Number]],
    ) -> None:
        self._pasts = [Past(order, memory) for order in orders]
        self._update = update
        self._sums: list[Number] | None = None
        self.states = [list(start)]

    def extend(self) -> None:
        checkpoint()
        x = self.states[-1]
        if self._sums is None:  # They are kept if the update fails, as on a missing sample.
            self._sums = [past.push(value) for past, value in zip(self._pasts, x, strict=False)]
        self.states.append(self._update(len(self.states) - 1, x, self._sums))
        self._sums = None
