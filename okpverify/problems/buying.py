"""One-way buying: buy as prices arrive, at the least cost. With whole units it is one-min or k-min search."""

from dataclasses import dataclass

from okpverify.problems.problem import Sense, Words
from okpverify.problems.trade import Trade


@dataclass(frozen=True)
class Buying(Trade):
    sense = Sense.MINIMISE

    @property
    def words(self) -> Words:
        where = "in the last steps" if self.least_length > 1 else "at the last price"
        forced = f"The missing {{rest}} is bought {where}, which the cost includes."
        return Words("buying", "cost", "price", "buy", "buys {fill} where it needs {capacity}", forced)
