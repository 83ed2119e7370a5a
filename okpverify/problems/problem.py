"""What every problem says: which amounts are legal, what they earn, and what the best plan would have earned.

The methods that take amounts run on fractions, floats, arrays of floats and symbolic terms. So they use
arithmetic, `larger` and `smaller`, and never `if` on a number.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from enum import Enum
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self, TypeAlias

from okpverify.model.errors import InputError
from okpverify.model.items import Instance
from okpverify.model.numbers import Number, maximum, minimum
from okpverify.model.optimum import Optimum

if TYPE_CHECKING:
    from okpverify.model.columns import ItemColumns

Offer: TypeAlias = tuple[Number, Number]
"""An item's unit value and its weight, in any number type."""
NOISE = 1e-12
"""A forced trade of less than this share of the capacity is rounding, and is not shown."""


class Sense(Enum):
    """Whether the result of a run is a profit or a cost."""

    MAXIMISE = "maximise"
    MINIMISE = "minimise"

    def ratio_of(self, result: Number, optimum: Number) -> tuple[Number, Number]:
        """Returns the numerator and the denominator of the competitive ratio."""
        return (optimum, result) if self is Sense.MAXIMISE else (result, optimum)

    def worst_first(self, low: Number, high: Number) -> tuple[Number, Number]:
        """Orders the ends of a span of values, with the one that suits an algorithm least in front."""
        return (low, high) if self is Sense.MAXIMISE else (high, low)

    @property
    def sign(self) -> int:
        """The factor that makes a better value or result the greater number."""
        return 1 if self is Sense.MAXIMISE else -1


class Account(NamedTuple):
    """Where a run stands between two items."""

    fill: Number
    """The sum of the amounts so far."""
    result: Number
    """The profit or the cost so far."""
    previous: Number
    """The latest amount."""
    left: Number
    """How many items are still to come."""


class Limits(NamedTuple):
    """The amounts that may be taken of one item."""

    least: Number
    most: Number
    between: Literal["any", "none", "whole"] = "any"
    """Which amounts between those two are legal as well: all of them, none, or the whole numbers."""

    def in_words(self, least: str, most: str) -> str:
        """Says what an amount must be, given the words for the two ends."""
        if self.between == "none":
            return f"{least} or {most}"
        return f"{'a whole number ' if self.between == 'whole' else ''}between {least} and {most}"


class Words(NamedTuple):
    """What messages call the parts of a problem."""

    name: str
    result: str = "profit"
    """What a run adds up. It is also the key under which records hold that figure."""
    item: str = "item"
    place: str = "item"
    """What the items are counted in, as in "item 3"."""
    taken: str = "taken"
    predicted: str = "critical value"
    takes: str = "takes {amount} of {item}"
    overfills: str = "overfills the knapsack"
    overfill: str = "fills {fill} of a knapsack of capacity {capacity}"
    verb: str = "take"
    forced: str = ""
    """A sentence on what is done with the `{rest}` that a run leaves undone at a deadline."""

    def taking(self, amount: str, position: int) -> str:
        return self.takes.format(amount=amount, item=f"{self.place} {position}")


class ColumnOptimum(NamedTuple):
    """The optimum of an item file, which may be too long to find exactly."""

    relaxed: Optimum
    """The optimum where items may be split. It defines the critical value."""
    at_least: Fraction
    at_most: Fraction


@dataclass(frozen=True)
class Problem(ABC):
    """The rules of the game. Each field is filled from the field of `Setting` that has its name."""

    integral: bool = False

    sense: ClassVar[Sense] = Sense.MAXIMISE
    has_deadline: ClassVar[bool] = False
    """Whether the last item forces a trade. An algorithm may then know the length of its input."""
    predicts_best_value: ClassVar[bool] = False
    """Whether a prediction is of the best value on offer, and not of the least that the optimum takes."""

    @property
    @abstractmethod
    def words(self) -> Words: ...

    @property
    def is_packing(self) -> bool:
        """Whether an amount may be anything up to the weight and earns just its value, within the capacity 1.

        The searchers have faster ways with such a problem.
        """
        return False

    @property
    def least_length(self) -> int:
        """The fewest items that an input may have, if it has any."""
        return 1

    @property
    def capacity(self) -> Number:
        """The most that the amounts may add up to."""
        return 1

    @property
    def weight(self) -> Number | None:
        """The weight that every item has, or None if each brings its own."""
        return None

    @property
    def packs_whole_items(self) -> bool:
        """Whether the optimum is an integral knapsack, in which the weights decide what fits."""
        return self.integral and self.weight is None

    def check(self, span: tuple[Fraction, Fraction] | None) -> None:  # noqa: B027
        """Raises InputError if the fields make no sense, with values in this span."""

    def step_limits(self, account: Account, item: Offer) -> Limits:
        """Returns what may be taken of this item. The judge checks the capacity separately."""
        return Limits(0, item[1], "none" if self.integral else "any")

    def traded(self, account: Account, amount: Number) -> Number:
        """Returns the amount that counts, where a deadline can force more than the algorithm chose."""
        return amount

    def gain(self, account: Account, item: Offer, amount: Number) -> Number:
        """Returns what this amount adds to the result."""
        return item[0] * amount

    def closing(self, account: Account, last: Offer) -> Number:
        """Returns what the end of the input adds to the result."""
        return 0

    @abstractmethod
    def optimum(self, items: Instance) -> Optimum:
        """Returns the exact best result of a plan that knows all items, and the value to predict."""

    def predicted_value(self, items: Instance) -> Fraction | None:
        """Returns the value that a correct prediction gives for these items."""
        return self.relaxed.optimum(items).critical_value

    def worst_result(self, items: Instance) -> Fraction:
        """Returns a result that no legal run on these items does worse than."""
        return Fraction(0)

    def quick_optimum(self, items: Instance) -> Optimum:
        """Works like `optimum`, but may raise TooHardError sooner where that would take very long."""
        return self.optimum(items)

    def optimum_of_columns(self, columns: ItemColumns, exactly: bool) -> ColumnOptimum:
        """Returns the optimum of an item file. Unless `exactly`, it may have the error of a float sum."""
        best = self.optimum(columns.items())
        return ColumnOptimum(best, best.profit, best.profit)

    def plans(self, weights: Sequence[Number]) -> Iterator[list[Number]]:
        """Yields lists of amounts, one of which is optimal whatever the values are. Some may be illegal.

        Only `prove` needs them, so a problem may go without.
        """
        raise self.uncovered("prove")

    @property
    def columns(self) -> dict[str, str]:
        """The headings of a table of steps, by what each column holds."""
        words = self.words
        if self.has_deadline:
            shown = {"value": words.item, "taken": words.taken, "forced": "forced", "filled": "so far"}
        else:
            shown = {"value": "value", "weight": "weight", "taken": words.taken, "filled": "filled"}
        return {"item": words.place, **shown, "result": words.result}

    def uncovered(self, command: str) -> InputError:
        return InputError(f"{command} does not cover {self.words.name}; `run` and `search` do")

    def opening(self, length: Number, zero: Number) -> Account:
        """Returns the account before the first of this many items, in the number type of `zero`."""
        return Account(zero, zero, zero, length)

    def after(self, account: Account, item: Offer, amount: Number) -> Account:
        result = account.result + self.gain(account, item, amount)
        return Account(account.fill + amount, result, amount, account.left - 1)

    def result(self, items: Sequence[Offer], amounts: Iterable[Number], zero: Number) -> Number:
        """Returns the profit or the cost of a whole run."""
        account = self.opening(len(items), zero)
        for item, amount in zip(items, amounts, strict=True):
            account = self.after(account, item, amount)
        return account.result + self.closing(account, items[-1]) if items else zero

    def quick_result(self, values: Sequence[float], weights: Sequence[float], amounts: list[float]) -> float:
        """Works like `result` for a legal run in floats. A search calls it so often that shortcuts pay."""
        return float(self.result(list(zip(values, weights, strict=True)), amounts, 0.0))

    @cached_property
    def relaxed(self) -> Self:
        """The same problem, where items may be split."""
        return replace(self, integral=False)

    @cached_property
    def in_floats(self) -> Self:
        """The same problem with its exact numbers rounded, for use on floats and arrays."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        rounded: dict[str, Any] = {name: float(x) for name, x in given.items() if isinstance(x, Fraction)}
        return replace(self, **rounded)


def chosen(condition: Any, if_true: Number, if_false: Number) -> Number:
    """Chooses one of two concrete numbers, entry by entry if the condition is an array."""
    if isinstance(condition, bool):
        return if_true if condition else if_false
    import numpy as np

    return np.where(condition, if_true, if_false)


def larger(a: Number, b: Number) -> Number:
    return chosen(a > b, a, b) if _is_array(a) or _is_array(b) else maximum(a, b)


def smaller(a: Number, b: Number) -> Number:
    return chosen(a < b, a, b) if _is_array(a) or _is_array(b) else minimum(a, b)


def _is_array(number: Number) -> bool:
    return bool(getattr(number, "ndim", 0))
