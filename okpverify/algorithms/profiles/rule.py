"""Pursuit for a step profile. It differs from plain pursuit only in the profit that it aims to hold."""

from bisect import bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from okpverify.algorithms.pursuit import Segment, merge
from okpverify.algorithms.rule import fit
from okpverify.model.numbers import Number, maximum, minimum


class Steps(NamedTuple):
    """A share of the optimum for each critical value."""

    edges: list[Number]
    """Each step but the first starts at one of these, which rise."""
    tree: list[Number]
    """Its second half holds the steps' shares. Before that, entry i is the greater of 2i and 2i + 1."""

    def greatest(self, low: Number, high: Number) -> Number:
        """Returns the greatest share from the value `low` to `high`, in logarithmic time."""
        first = len(self.edges) + 1 + bisect_right(self.edges, low)
        last = len(self.edges) + 1 + bisect_right(self.edges, high)
        share = self.tree[first]
        while first <= last:
            share = maximum(share, maximum(self.tree[first], self.tree[last]))
            first, last = (first + 1) // 2, (last - 1) // 2
        return share


def make_steps(edges: Sequence[Number], shares: Sequence[Number]) -> Steps:
    tree = [*shares, *shares]
    for node in range(len(shares) - 1, 0, -1):
        tree[node] = maximum(tree[2 * node], tree[2 * node + 1])
    return Steps(list(edges), tree)


class Holdings(NamedTuple):
    segments: list[Segment]
    """The optimum so far as a heap of total weight 1, with the lowest value first."""
    filled: Number


class Purchase(NamedTuple):
    """What the current item has displaced so far, and the amount of it that this calls for."""

    merged: Segment
    cost: Number


class ProfileRule(NamedTuple):
    L: Number
    steps: Steps

    def start(self, zero: Number) -> Holdings:
        return Holdings([Segment(zero, zero + 1, zero)], zero)

    def step(self, state: Holdings, value: Number, weight: Number) -> tuple[Number, Holdings]:
        if value < self.L:
            return 0 * weight, state
        segments, purchase = state.segments, Purchase(Segment(value, 0 * weight, 0 * weight), 0 * weight)
        while segments and segments[0].value < value and purchase.merged.weight < weight:
            purchase = self.extended(segments, purchase, weight)
        if purchase.merged.weight <= 0:
            return 0 * weight, state
        heappush(segments, purchase.merged)
        amount, filled = fit(minimum(purchase.cost, weight), state.filled)
        return amount, Holdings(segments, filled)

    def extended(self, segments: list[Segment], purchase: Purchase, weight: Number) -> Purchase:
        """Displaces a piece of the lowest segment, and buys what any later critical value may ask of it."""
        lowest, value = segments[0], purchase.merged.value
        piece = weight - purchase.merged.weight
        if piece < lowest.weight:
            segments[0] = Segment(lowest.value, lowest.weight - piece, lowest.held)
        else:
            piece = heappop(segments).weight
        held = maximum(lowest.held, value * self.steps.greatest(maximum(lowest.value, self.L), value))
        cost = purchase.cost + piece * (held - lowest.held) / value
        return Purchase(merge(purchase.merged, Segment(value, piece, held)), cost)
