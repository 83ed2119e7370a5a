"""A witness holds an instance, what an algorithm did with it, and how that compares with a bound."""

from typing import NotRequired, TypedDict

from okpverify.model.notation import Figure
from okpverify.problems.problem import Problem
from okpverify.problems.rules import Violation
from okpverify.problems.setting import SavedSetting


class Result(TypedDict, total=False):
    """A record of a run holds one of these, as its problem has it."""

    profit: Figure
    cost: Figure


def put_result(record: Result, problem: Problem, result: Figure) -> None:
    if problem.words.result == "cost":
        record["cost"] = result
    else:
        record["profit"] = result


def result_in(record: Result) -> Figure:
    return record["cost"] if "cost" in record else record["profit"]


class SavedFault(TypedDict):
    item: int
    """The item to blame is counted from 1. This is 0 if no single item is to blame."""
    answered: int
    """The code gave an amount for this many items."""
    message: str


class SavedMean(TypedDict):
    runs: int
    deviation: float
    """This is the standard deviation of the result, as a share on the `Scale` of evidence/means.py."""
    confidence: float
    ratio_interval: list[Figure]
    result: NotRequired[float]
    """The mean profit or cost is saved where it need not be that of the mean amounts."""


class SavedSplit(TypedDict):
    weight: float
    """The items were split until no piece was heavier than this."""
    ratio: Figure
    bound: Figure


class WitnessRecord(Result):
    algorithm: str
    setting: SavedSetting
    bound: str | None
    items: list[list[str]]
    """Each item is its unit value and then its weight."""
    amounts: list[str | float]
    """A user's amounts are exact. A built-in algorithm's are rounded, since `replay` plays it again."""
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
