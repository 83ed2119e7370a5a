"""The online knapsack of the paper: items with unit values and weights, and the capacity 1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import mul
from typing import TYPE_CHECKING

from okpverify.model.integral import MAX_PARTIAL_PACKINGS, integral_optimum
from okpverify.model.items import Instance
from okpverify.model.numbers import Number
from okpverify.model.optimum import Optimum, fractional_optimum
from okpverify.problems.problem import ColumnOptimum, Problem, Words

if TYPE_CHECKING:
    from okpverify.model.columns import ItemColumns

_QUICK_WORK_LIMIT = 300_000


@dataclass(frozen=True)
class Knapsack(Problem):
    words = Words("the knapsack")
    is_packing = True

    def optimum(self, items: Instance, work_limit: int = MAX_PARTIAL_PACKINGS) -> Optimum:
        """Returns the optimum. Even for whole items, the critical value is that of the fractional one."""
        relaxed = fractional_optimum(items)
        return relaxed._replace(profit=integral_optimum(items, work_limit)) if self.integral else relaxed

    def quick_optimum(self, items: Instance) -> Optimum:
        return self.optimum(items, _QUICK_WORK_LIMIT)

    def quick_result(self, values: Sequence[float], weights: Sequence[float], amounts: list[float]) -> float:
        return sum(map(mul, values, amounts), 0.0)

    def optimum_of_columns(self, columns: ItemColumns, exactly: bool) -> ColumnOptimum:
        from okpverify.model import column_optimum

        relaxed = column_optimum.fractional_optimum_of(columns, exactly)
        if not self.integral:
            return ColumnOptimum(relaxed, relaxed.profit, relaxed.profit)
        if exactly:
            return ColumnOptimum(relaxed, *column_optimum.rounded_integral_bounds(columns.items()))
        return ColumnOptimum(relaxed, *column_optimum.integral_bounds_of(columns))

    def plans(self, weights: Sequence[Number]) -> Iterator[list[Number]]:
        """Yields each plan that takes some items whole and splits at most one."""
        for taken in product((True, False), repeat=len(weights)):
            whole = [weight if is_taken else 0 for weight, is_taken in zip(weights, taken, strict=True)]
            if any(taken):
                yield whole
            for split in range(0 if self.integral else len(whole)):
                if not taken[split]:
                    yield [*whole[:split], 1 - sum(whole), *whole[split + 1 :]]
