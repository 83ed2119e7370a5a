"""One-way trading: sell as prices arrive. With whole units it is one-max or k-max search."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from okpverify.model.errors import InputError
from okpverify.model.notation import spelled
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import ColumnOptimum, Words
from okpverify.problems.trade import Trade

if TYPE_CHECKING:
    from okpverify.model.columns import ItemColumns


@dataclass(frozen=True)
class Selling(Trade):
    @property
    def words(self) -> Words:
        where = "in the last steps" if self.least_length > 1 else "at the last price"
        return Words(
            name="trading",
            item="price",
            place="step",
            taken="sold",
            predicted="highest price",
            takes="sells {amount} at {item}",
            overfills="sells more than it has",
            overfill="sells {fill} of a stock of {capacity}",
            verb="sell",
            forced=f"The remaining {{rest}} is sold {where}, which the profit includes.",
        )

    @property
    def is_packing(self) -> bool:
        return self.units == 1 and not self.is_paced

    def check(self, span: tuple[Fraction, Fraction] | None) -> None:
        super().check(span)
        if span and self.switching_cost and 2 * self.switching_cost >= span[0]:
            raise InputError(
                f"selling needs twice the switching cost {spelled(self.switching_cost)} to be below "
                f"L = {spelled(span[0])}, or a sale could earn nothing"
            )

    def optimum_of_columns(self, columns: ItemColumns, exactly: bool) -> ColumnOptimum:
        if self.is_packing:
            return Knapsack().optimum_of_columns(columns, exactly)
        return super().optimum_of_columns(columns, exactly)
