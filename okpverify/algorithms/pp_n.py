"""PP-n, which takes all it can at or above the prediction (Theorem A.4)."""

from typing import NamedTuple

from okpverify.algorithms.rule import fit
from okpverify.model.numbers import Number


class PPnRule(NamedTuple):
    prediction: Number
    strict: bool
    """Whether it refuses items at the predicted value itself."""

    def start(self, zero: Number) -> Number:
        return zero

    def step(self, state: Number, value: Number, weight: Number) -> tuple[Number, Number]:
        if value < self.prediction or (self.strict and value == self.prediction):
            return 0 * weight, state
        return fit(weight, state)
