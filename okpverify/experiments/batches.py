"""The optimum and the rules on whole batches, compiled if numba is installed."""

from typing import Any, NamedTuple

import numpy as np

from okpverify.algorithms.compiled import call_compiled
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.rule import Rule
from okpverify.experiments.instances import Batch, Floats, Optima
from okpverify.experiments.new_prediction import best_targets, with_prediction

FULL_WITHIN = 1e-10
"""A thousand weights of 0.001 fill the knapsack, though their sum in floats may fall just short."""


class Totals(NamedTuple):
    profit: Floats
    used: Floats
    overreach: Floats
    """The furthest that any amount lay outside [0, weight]."""


def optima(batch: Batch) -> Optima:
    found = np.empty((3, len(batch.values)))
    call_compiled(solve_rows, batch.values, batch.weights, found)
    return Optima(*found)


def totals(rule: Rule, batch: Batch, lower: Floats, upper: Floats) -> Totals:
    """Plays the rule on each row, with that row's prediction."""
    found = np.empty((3, len(batch.values)))
    call_compiled(play_rows, rule, batch.values, batch.weights, lower, upper, found)
    return Totals(*found)


def consistencies(targets: Targets, lower: Floats, upper: Floats) -> Floats:
    """Returns pursuit's consistency for each prediction."""
    found = np.empty(len(lower))
    call_compiled(_aim_rows, targets, lower, upper, found)
    return found


def _aim_rows(targets: Targets, lower: Floats, upper: Floats, found: Floats) -> None:
    for row in range(len(found)):
        found[row] = 1 / best_targets(targets, lower[row], upper[row]).consistent_share


def play_rows(
    template: Rule, values: Floats, weights: Floats, lower: Floats, upper: Floats, found: Floats
) -> None:
    for row in range(len(values)):
        rule = with_prediction(template, lower[row], upper[row])
        state = rule.start(0.0)
        profit = used = overreach = 0.0
        for column in range(values.shape[1]):
            value, weight = values[row, column], weights[row, column]
            amount, state = rule.step(state, value, weight)
            if amount != 0:
                profit, used = profit + value * amount, used + amount
                overreach = max(overreach, -amount, amount - weight)
        found[0, row], found[1, row], found[2, row] = profit, used, overreach


def solve_rows(values: Floats, weights: Floats, found: Floats) -> None:
    for row in range(len(values)):
        found[0, row], found[1, row], found[2, row] = select_optimum(values[row].copy(), weights[row].copy())


def select_optimum(values: Any, weights: Any) -> tuple[float, float, float]:
    """Finds the profit, critical value and critical weight in linear time. It overwrites its arguments.

    There must be an item, and all weights must be positive.
    """
    count, room, profit = len(values), 1.0, 0.0
    while True:
        pivot = values[count // 2]
        above = earned = tied = 0.0
        below = 0
        for index in range(count):
            value, weight = values[index], weights[index]
            share = weight if value > pivot else 0.0
            above, earned = above + share, earned + share * value
            tied, below = tied + (weight if value == pivot else 0.0), below + (value < pivot)
        overfull = above >= room - FULL_WITHIN
        if not overfull:
            profit += earned + pivot * min(tied, room - above)
            room -= above + tied
            if room <= FULL_WITHIN or not below:
                return profit, pivot, tied
        kept = 0
        for index in range(count):
            value = values[index]
            values[kept], weights[kept] = value, weights[index]
            kept += value > pivot if overfull else value < pivot
        count = kept
