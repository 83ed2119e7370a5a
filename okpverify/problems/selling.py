"""One-way trading: sell one unit as prices arrive. With `integral`, it is one-max search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from okpverify.model.items import Instance
from okpverify.model.numbers import Number
from okpverify.model.optimum import Optimum, fractional_optimum
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Account, ColumnOptimum, Offer, Problem, Words, larger

if TYPE_CHECKING:
    from okpverify.model.columns import ItemColumns


@dataclass(frozen=True)
class Selling(Problem):
    words = Words(
        "trading",
        item="price",
        forced="The remaining {rest} is sold at the last price, which the profit includes.",
    )
    has_deadline = True
    is_packing = True

    @property
    def weight(self) -> Number:
        """Every price can absorb all that is for sale."""
        return 1

    def closing(self, account: Account, last: Offer) -> Number:
        """What is left is sold at the last price."""
        return last[0] * larger(0, 1 - account.fill)

    def optimum(self, items: Instance) -> Optimum:
        """The highest price, which is also the value that is predicted."""
        return fractional_optimum(items)

    def optimum_of_columns(self, columns: ItemColumns, exactly: bool) -> ColumnOptimum:
        return Knapsack().optimum_of_columns(columns, exactly)

    def plans(self, weights: Sequence[Number]) -> Iterator[list[Number]]:
        for day in range(len(weights)):
            yield [1 if other == day else 0 for other in range(len(weights))]
