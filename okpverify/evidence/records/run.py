"""The record of `run`. Profits, weights and amounts are in the units of the item file."""

from typing import Literal, NotRequired, TypeAlias

from okpverify.evidence.records.witness import Result
from okpverify.model.notation import Figure
from okpverify.model.reading import About
from okpverify.problems.rules import Violation
from okpverify.problems.setting import SavedSetting

Tested: TypeAlias = Literal["tested", "refuted", "unknown"]
Arithmetic: TypeAlias = Literal["exact", "float", "compiled"]


class RunRecord(About, Result):
    algorithm: str
    setting: SavedSetting
    count: int
    """The file holds this many items."""
    capacity: Figure
    arithmetic: Arithmetic
    optimum: Figure
    optimum_at_most: Figure
    """It exceeds `optimum` only if the exact optimum for whole items is out of reach."""
    ratio: Figure
    used: Figure
    critical_value: Figure | None
    critical_weight: Figure
    prediction_correct: bool
    bound_expression: str | None
    bound: Figure | None
    bound_applies: bool
    """It is false if there is no bound, or the bound rests on a prediction that was wrong."""
    verdict: Tested
    violation: Violation | None
    message: str
    notes: list[str]
    amounts: NotRequired[list[float]]
    """They are given only with --steps."""
    forced: NotRequired[list[float]]
    """With --steps and a deadline, this much more was traded at each step than the algorithm chose."""


class ComparedRun(RunRecord):
    """One row of `compare`."""

    file: str
