"""ZCL, the threshold algorithm that uses no prediction (Lemma A.3)."""

from typing import NamedTuple

from okpverify.model.numbers import Number, log, maximum, minimum


def zcl_ratio(L: Number, U: Number) -> Number:
    """Returns ZCL's competitive ratio, which the paper calls alpha."""
    return 1 + log(U / L)


def fill_at(value: Number, L: Number, ratio: Number) -> Number:
    """Returns the greatest fill at which the threshold is at most `value`."""
    return minimum(1, (1 + log(value / L)) / ratio)


class FractionalZCL(NamedTuple):
    L: Number
    ratio: Number

    def start(self, zero: Number) -> Number:
        return zero

    def step(self, state: Number, value: Number, weight: Number) -> tuple[Number, Number]:
        if value < self.L:
            return 0 * weight, state
        target = fill_at(value, self.L, self.ratio)
        return minimum(weight, maximum(0, target - state)), maximum(state, minimum(state + weight, target))


class IntegralZCL(NamedTuple):
    L: Number
    ratio: Number

    def start(self, zero: Number) -> Number:
        return zero

    def step(self, state: Number, value: Number, weight: Number) -> tuple[Number, Number]:
        if (
            weight > 0
            and value >= self.L
            and state + weight <= 1
            and state <= fill_at(value, self.L, self.ratio)
        ):
            return weight, state + weight
        return 0 * weight, state


def fractional_zcl(L: Number, U: Number) -> FractionalZCL:
    return FractionalZCL(L, zcl_ratio(L, U))


def integral_zcl(L: Number, U: Number) -> IntegralZCL:
    return IntegralZCL(L, zcl_ratio(L, U))
