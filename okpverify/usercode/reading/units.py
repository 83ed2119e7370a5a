"""The problem in the code's own units, in which the capacity may be another number."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import sub
from typing import Any

from okpverify.problems.setting import Setting
from okpverify.usercode.reading.reports import Tally
from okpverify.usercode.reading.shapes import UnreadableError


class Units:
    def __init__(
        self, setting: Setting, capacity: Fraction, number: Callable[[Fraction], Any] = float
    ) -> None:
        """`capacity` is what the code calls the whole, and `number` converts all that it is told."""
        self._setting, self.problem = setting, setting.problem
        self.scale: Fraction = capacity / self.problem.capacity
        self.is_scaled = self.scale != 1
        self.capacity, self._exact_capacity, self._number = number(capacity), capacity, number
        self._whole = None if self.problem.capacity == 1 else number(Fraction(self.problem.capacity))
        self.fee = -self.problem.sense.sign * float(setting.switching_cost or 0)
        """What each unit of change in the amount adds to the result."""

    def own(self, amount: Any) -> Any:
        """Converts one of the problem's weights or amounts to the code's units."""
        if not self.is_scaled:
            return amount
        return amount * self.capacity / self._whole if self._whole else amount * self.capacity

    def judged(self, amount: Any) -> Any:
        """Converts one of the code's amounts to the problem's units."""
        if not self.is_scaled:
            return amount
        return amount * self._whole / self.capacity if self._whole else amount / self.capacity

    def numbers(self) -> dict[str, Any]:
        """The numbers of the problem that a call may pass, under the names that its text has for them."""
        setting, number = self._setting, self._number
        rate, fares = self.scale * (self.problem.weight or 0), tuple(map(number, setting.values or ()))
        return {
            "capacity": self.capacity,
            "units": int(self._exact_capacity),
            "rate": int(rate) if rate.denominator == 1 else number(rate),
            "switching_cost": number(setting.switching_cost or Fraction(0)),
            "fares": fares,
            "falling_fares": fares[::-1],
        }

    def tally(self, values: Sequence[Any], amounts: Sequence[Any]) -> Tally:
        """Adds up a whole run."""
        tally = Tally.of(self.capacity, values, amounts)
        if self.problem.has_deadline and (self.fee or type(values[0]) is float):
            tally = tally._replace(moved=sum(map(abs, map(sub, amounts, [0, *amounts]))), fee=self.fee)
        if self.fee or self.problem.least_length > 1:
            return tally._replace(closed=self.result(values, amounts))
        return tally

    def result(self, values: Sequence[Any], amounts: Sequence[Any]) -> Any:
        """What the judge makes of a whole trade, with the forced steps and the switching costs."""
        problem = self.problem.in_floats
        items = [(value, problem.weight) for value in values]
        return self.own(problem.result(items, map(self.judged, amounts), 0.0))

    def result_at(self, ratio: Any, values: Sequence[Any], weights: Sequence[Any]) -> float:
        """The result that has this competitive ratio. A knapsack's optimum may split an item."""
        if not all(type(number) is float for number in (*values, *weights)):
            raise UnreadableError("it returns only its ratio, which can be taken apart in floats alone")
        # The exact optimum would be too slow, since this is asked for many prefixes of each run.
        sign, room, optimum = self.problem.sense.sign, self.capacity, 0.0
        for value, weight in sorted(zip(values, weights, strict=True), reverse=sign > 0):
            optimum, room = optimum + value * min(weight, room), room - min(weight, room)
        return optimum / float(ratio) ** sign if ratio else 0.0
