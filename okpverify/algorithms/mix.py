"""MIX, which blends a trusting algorithm with a robust one (Theorem 4.1)."""

from typing import Any, NamedTuple

from okpverify.algorithms.rule import Rule
from okpverify.model.numbers import Number, minimum


class MIXState(NamedTuple):
    trusting: Any
    robust: Any


class MIXRule(NamedTuple):
    trust: Number
    """The share that goes to the trusting algorithm. The paper calls it lambda."""
    trusting: Rule
    robust: Rule

    def start(self, zero: Number) -> MIXState:
        return MIXState(self.trusting.start(zero), self.robust.start(zero))

    def step(self, state: MIXState, value: Number, weight: Number) -> tuple[Number, MIXState]:
        bold, trusting = self.trusting.step(state.trusting, value, weight)
        careful, robust = self.robust.step(state.robust, value, weight)
        # Rounding can lift a blend of two whole items just above the weight.
        return minimum(weight, self.trust * bold + (1 - self.trust) * careful), MIXState(trusting, robust)
