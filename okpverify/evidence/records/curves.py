"""The records of `bounds` and `frontier`, which are printed but not saved."""

from typing import TypedDict

from okpverify.model.notation import Figure
from okpverify.problems.setting import SavedSetting


class CurveRecord(TypedDict):
    name: str
    description: str
    formula: str
    latex: str
    value: float | None
    """It is null unless the setting fixes it."""


class FrontierRecord(TypedDict):
    consistency: Figure
    robustness: Figure
    setting: SavedSetting
    worst_prediction: Figure | None
    """It is null if the setting gives a prediction."""
