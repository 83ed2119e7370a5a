"""A problem that is not shipped: each unit costs a toll, and at most half of an item is for sale."""

from dataclasses import dataclass
from fractions import Fraction

from okpverify.model.items import Item
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.problem import Limits, Problem, Words

TOLL = 1


@dataclass(frozen=True)
class Toll(Problem):
    words = Words("the knapsack with a toll")

    def step_limits(self, account, item):
        return Limits(0, item[1] / 2)

    def gain(self, account, item, amount):
        return (item[0] - TOLL) * amount

    def optimum(self, items):
        halves = [Item(value, weight / 2) for value, weight in items if value > TOLL]
        best = fractional_optimum(halves)
        return best._replace(
            profit=best.profit - TOLL * min(Fraction(1), sum(weight for _, weight in halves))
        )
