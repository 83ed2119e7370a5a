"""One-way buying: buy as prices arrive, at the least cost. With whole units it is one-min or k-min search."""

from dataclasses import dataclass
from fractions import Fraction

from okpverify.model.items import Instance
from okpverify.problems.problem import Sense, Words
from okpverify.problems.trade import Trade


@dataclass(frozen=True)
class Buying(Trade):
    sense = Sense.MINIMISE

    @property
    def words(self) -> Words:
        where = "in the last steps" if self.least_length > 1 else "at the last price"
        return Words(
            name="buying",
            result="cost",
            item="price",
            place="step",
            taken="bought",
            predicted="lowest price",
            takes="buys {amount} at {item}",
            overfills="buys more than it needs",
            overfill="buys {fill} where it needs {capacity}",
            verb="buy",
            forced=f"The missing {{rest}} is bought {where}, which the cost includes.",
        )

    def worst_result(self, items: Instance) -> Fraction:
        return Fraction(self.units * (max(price for price, _ in items) + 2 * self.switching_cost))
