"""SENTINEL's online rule, a reconstruction of Im, Kumar, Montazer Qaem and Purohit (NeurIPS 2021)."""

from bisect import bisect_right
from typing import NamedTuple

from okpverify.model.numbers import Number, minimum


class Remainders(NamedTuple):
    budgets: list[Number]
    links: list[int]
    """For each class, counted from 1: itself if it has budget left, or else a cheaper class or 0."""


def nearest_funded(links: list[int], rank: int) -> int:
    """Finds the nearest class at or below `rank` with budget left, and shortens the links on the way."""
    while links[rank] != rank:
        links[rank] = links[links[rank]]
        rank = links[rank]
    return rank


class Budgeted(NamedTuple):
    """The rule in which an item draws on its own class's budget, and then on cheaper ones, nearest first."""

    values: list[Number]
    planned: Remainders

    def start(self, zero: Number) -> Remainders:
        return Remainders(self.planned.budgets.copy(), self.planned.links.copy())

    def step(self, state: Remainders, value: Number, weight: Number) -> tuple[Number, Remainders]:
        amount = 0 * weight
        rank = nearest_funded(state.links, bisect_right(self.values, value))
        while rank > 0 and amount < weight:
            budget = state.budgets[rank - 1]
            if budget > weight - amount:
                state.budgets[rank - 1], amount = budget - (weight - amount), weight
            else:
                state.links[rank], amount = rank - 1, minimum(weight, amount + budget)
                rank = nearest_funded(state.links, rank)
        return amount, state


class WholeItems(NamedTuple):
    """The rule for whole items. Budgets are counted in slots of weight `unit`, and an item fills one."""

    unit: Number
    slots: Budgeted

    def start(self, zero: Number) -> Remainders:
        return self.slots.start(zero)

    def step(self, state: Remainders, value: Number, weight: Number) -> tuple[Number, Remainders]:
        if weight <= 0 or weight > self.unit:
            return 0 * weight, state
        taken, state = self.slots.step(state, value, 1 + 0 * weight)
        return taken * weight, state
