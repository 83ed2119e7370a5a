"""The axis of a threshold, on which a better value is a higher one. A buyer's prices are mirrored onto it."""

from typing import Any

from okpverify.problems.problem import Sense
from okpverify.problems.setting import Setting


def mirrored(setting: Setting, price: Any) -> Any:
    """Swaps the ends of a buyer's range. It is its own inverse, and leaves any other value as it is."""
    if setting.problem.sense is Sense.MAXIMISE or not setting.range:
        return price
    return sum(setting.range) - price


def oriented(setting: Setting, span: tuple[Any, Any]) -> tuple[Any, Any]:
    """Returns the lower and the upper end of a span on the axis."""
    worst, best = setting.problem.sense.worst_first(*span)
    return mirrored(setting, worst), mirrored(setting, best)
