"""SENTINEL's online rule, a reconstruction of Im, Kumar, Montazer Qaem and Purohit (NeurIPS 2021)."""

from bisect import bisect_right
from typing import NamedTuple

from okpverify.model.numbers import Number


class Remainders(NamedTuple):
    """The classes that have budget left, by rising value."""

    values: list[Number]
    budgets: list[Number]


class Budgeted(NamedTuple):
    """An item draws on the budget of its own class, then on cheaper ones, nearest first."""

    values: list[Number]
    budgets: list[Number]

    def start(self, zero: Number) -> Remainders:
        return Remainders(list(self.values), list(self.budgets))

    def step(self, state: Remainders, value: Number, weight: Number) -> tuple[Number, Remainders]:
        amount = 0 * weight
        index = bisect_right(state.values, value) - 1
        while index >= 0:
            left = state.budgets[index] - (weight - amount)
            if left > 0:
                state.budgets[index] = left
                return weight, state
            state.values.pop(index)
            drawn = state.budgets.pop(index)
            if left == 0:
                return weight, state
            amount, index = amount + drawn, index - 1
        return amount, state


class WholeItems(NamedTuple):
    """The same rule with budgets counted in slots of weight `unit`. An item fills one slot."""

    unit: Number
    slots: Budgeted

    def start(self, zero: Number) -> Remainders:
        return self.slots.start(zero)

    def step(self, state: Remainders, value: Number, weight: Number) -> tuple[Number, Remainders]:
        if weight <= 0 or weight > self.unit:
            return 0 * weight, state
        taken, state = self.slots.step(state, value, 1 + 0 * weight)
        return taken * weight, state
