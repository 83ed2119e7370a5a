"""PP-b, which takes half of what the optimum could (Theorem 3.2)."""

from typing import NamedTuple

from okpverify.algorithms.rule import fit
from okpverify.model.numbers import Number


class PointState(NamedTuple):
    filled: Number
    critical: Number
    """The weight seen at the predicted value, capped at 1."""


class PPbRule(NamedTuple):
    prediction: Number

    def start(self, zero: Number) -> PointState:
        return PointState(zero, zero)

    def step(self, state: PointState, value: Number, weight: Number) -> tuple[Number, PointState]:
        if value < self.prediction:
            return 0 * weight, state
        counted, critical = weight, state.critical
        if value == self.prediction:
            counted, critical = fit(weight, critical)
        amount, filled = fit(counted / 2, state.filled)
        return amount, PointState(filled, critical)
