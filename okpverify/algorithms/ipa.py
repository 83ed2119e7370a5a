"""IPA, which runs an inner algorithm on the interval and keeps a share for values above it (Theorem 3.4)."""

from typing import Any, NamedTuple

from okpverify.algorithms.rule import Rule, fit
from okpverify.algorithms.zcl import fractional_zcl
from okpverify.model.numbers import Number


class IPAState(NamedTuple):
    filled: Number
    inner: Any


class IPARule(NamedTuple):
    lower: Number
    upper: Number
    inner: Rule
    inner_ratio: Number

    def start(self, zero: Number) -> IPAState:
        return IPAState(zero, self.inner.start(zero))

    def step(self, state: IPAState, value: Number, weight: Number) -> tuple[Number, IPAState]:
        if value < self.lower:
            return 0 * weight, state
        if value > self.upper:
            wanted, inner = weight / (self.inner_ratio + 1), state.inner
        else:
            taken, inner = self.inner.step(state.inner, value, weight)
            wanted = taken * (self.inner_ratio / (self.inner_ratio + 1))
        amount, filled = fit(wanted, state.filled)
        return amount, IPAState(filled, inner)


def ipa_over_zcl(lower: Number, upper: Number) -> IPARule:
    inner = fractional_zcl(lower, upper)
    return IPARule(lower, upper, inner, inner.ratio)
