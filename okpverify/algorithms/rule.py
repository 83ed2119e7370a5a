"""The shape of every built-in algorithm.

A rule is a NamedTuple of parameters with two methods. Exact replay, the proofs and the compiled simulator
all call these same methods, so they keep to the Python that numba compiles.
"""

from collections.abc import Iterable
from typing import Any, Protocol

from okpverify.model.numbers import Number, maximum, minimum


class Rule(Protocol):
    def start(self, zero: Number) -> Any:
        """Returns the state before any item, in the number type of `zero`."""

    def step(self, state: Any, value: Number, weight: Number) -> tuple[Number, Any]:
        """Returns the amount taken and the next state. Lists in the old state may be changed in place."""


def fit(wanted: Number, filled: Number) -> tuple[Number, Number]:
    """Returns as much of `wanted` as there is room for, and the fill after it."""
    # Not `filled + amount`: that would double an enclosure's width on every item once the knapsack is full.
    return minimum(wanted, 1 - filled), minimum(1, filled + wanted)


def top_up(filled: Number, target: Number, weight: Number) -> tuple[Number, Number]:
    """As much of an item as brings the fill up to the target, and the fill after it."""
    return minimum(weight, maximum(0, target - filled)), maximum(filled, minimum(filled + weight, target))


def play(rule: Rule, items: Iterable[tuple[Number, Number]], zero: Number) -> list[Number]:
    state, amounts = rule.start(zero), []
    for value, weight in items:
        amount, state = rule.step(state, value, weight)
        amounts.append(amount)
    return amounts
