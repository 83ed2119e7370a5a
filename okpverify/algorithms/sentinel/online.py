"""SENTINEL as an object with `offer(value, weight)`."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from okpverify.algorithms.catalogue import build_rule
from okpverify.algorithms.online import Online
from okpverify.algorithms.sentinel.plan import plan
from okpverify.model.frequency import interval_prediction, make_frequencies, point_prediction
from okpverify.problems.setting import Setting


class Sentinel(Online):
    """For rows of (unit value, least total weight, greatest total weight). A reconstruction.

    With `item_weight` it takes whole items, which must not be heavier than that.
    """

    def __init__(self, frequencies: Iterable[Sequence[Any]], *, item_weight: Any = None) -> None:
        self._frequencies = make_frequencies(frequencies)
        setting = Setting.of(
            frequencies=self._frequencies, integral=item_weight is not None, max_weight=item_weight
        )
        super().__init__(lambda number: build_rule("sentinel", setting, number), item_weight)

    @property
    def ratio(self) -> Fraction:
        """The fractional rule's competitive ratio on inputs that keep to the bounds."""
        return 1 / plan(self._frequencies).share

    @property
    def prediction(self) -> Fraction:
        """The critical value if every class brought the middle of its bounds."""
        return point_prediction(self._frequencies)

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        """Bounds on the critical value of every input that keeps to the frequencies."""
        return interval_prediction(self._frequencies)
