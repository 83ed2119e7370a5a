"""A witness holds an instance, what an algorithm did with it, and how that compares with a bound."""

from typing import NotRequired, TypedDict

from okpverify.model.notation import Figure
from okpverify.problems.rules import Violation
from okpverify.problems.setting import SavedSetting


class SavedFault(TypedDict):
    item: int
    """The item to blame is counted from 1. This is 0 if no single item is to blame."""
    answered: int
    """The code gave an amount for this many items."""
    message: str


class SavedMean(TypedDict):
    runs: int
    deviation: float
    """This is the standard deviation of the profit, as a share of the optimum."""
    confidence: float
    ratio_interval: list[Figure]


class SavedSplit(TypedDict):
    weight: float
    """The items were split until no piece was heavier than this."""
    ratio: Figure
    bound: Figure


class WitnessRecord(TypedDict):
    algorithm: str
    setting: SavedSetting
    bound: str | None
    items: list[list[str]]
    """Each item is its unit value and then its weight."""
    amounts: list[str | float]
    """A user's amounts are exact. A built-in algorithm's are rounded, since `replay` plays it again."""
    profit: Figure
    optimum: Figure
    ratio: Figure | None
    """It is null if the run broke off."""
    used: Figure
    critical_value: Figure | None
    critical_weight: Figure
    prediction_correct: bool
    bound_value: Figure | None
    violation: Violation | None
    fault: NotRequired[SavedFault]
    """It is there if the amounts alone do not show the violation."""
    mean: NotRequired[SavedMean]
    """It is there if the amounts are the means of a randomized algorithm's runs."""
    seed: NotRequired[int]
    """It repeats the one run of a randomized algorithm that went wrong."""
    precision: NotRequired[float]
    """The run was judged within this spacing of the code's own number type, such as float32."""
    splits: NotRequired[list[SavedSplit]]
    """Under --small-items, these runs on ever lighter pieces decide the violation."""
