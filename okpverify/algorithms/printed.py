"""Forms that can overfill, kept only as the subjects of the `mix-uncapped` erratum."""

from typing import Any, NamedTuple

from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PointState
from okpverify.algorithms.rule import Rule, fit
from okpverify.model.numbers import Number


class Uncapped(NamedTuple):
    """PP-a exactly as the paper prints it."""

    inner: PPaRule

    def start(self, zero: Number) -> PointState:
        return self.inner.start(zero)

    def step(self, state: PointState, value: Number, weight: Number) -> tuple[Number, PointState]:
        amount, critical = self.inner.request(state, value, weight)
        return amount, PointState(state.filled + amount, critical)


class TotalCapped(NamedTuple):
    """A rule that cuts its inner rule's total off at 1, and changes nothing else."""

    inner: Rule

    def start(self, zero: Number) -> tuple[Number, Any]:
        return zero, self.inner.start(zero)

    def step(
        self, state: tuple[Number, Any], value: Number, weight: Number
    ) -> tuple[Number, tuple[Number, Any]]:
        wanted, inner = self.inner.step(state[1], value, weight)
        amount, filled = fit(wanted, state[0])
        return amount, (filled, inner)
