"""Frequency predictions: bounds on the total weight that will arrive at each unit value."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple, TypeAlias

from okpverify.model.errors import InputError
from okpverify.model.items import Instance
from okpverify.model.notation import exact, spelled

MAX_CLASSES = 20_000
_FACTOR_GRID = 10**6


class Frequency(NamedTuple):
    value: Fraction
    lower: Fraction
    upper: Fraction


Frequencies: TypeAlias = tuple[Frequency, ...]
"""A frequency prediction: one class for each value, in rising order."""


def make_frequency(row: Any, where: str) -> Frequency:
    if isinstance(row, str | Mapping) or not hasattr(row, "__len__") or len(row) != 3:
        raise InputError(f"{where}: expected three numbers (value, lower, upper)")
    value, lower, upper = (
        exact(cell, f"{where}: {name}") for cell, name in zip(row, Frequency._fields, strict=True)
    )
    if value <= 0:
        raise InputError(f"{where}: value {spelled(value)} must be positive")
    if not 0 <= lower <= upper:
        raise InputError(f"{where}: needs 0 <= lower <= upper, not {spelled(lower)} and {spelled(upper)}")
    return Frequency(value, lower, upper)


def make_frequencies(rows: Any) -> Frequencies:
    """Checks and sorts rows of (value, lower, upper), whose entries are numbers or strings."""
    if isinstance(rows, str | Mapping) or not isinstance(rows, Iterable):
        raise InputError("frequencies must be rows of (value, lower, upper)")
    listed = list(rows)
    if not 0 < len(listed) <= MAX_CLASSES:
        raise InputError(f"frequencies need from 1 to {MAX_CLASSES} distinct values, not {len(listed)}")
    classes = sorted(make_frequency(row, f"frequency {position}") for position, row in enumerate(listed, 1))
    for first, second in pairwise(classes):
        if first.value == second.value:
            raise InputError(f"the frequencies give the value {spelled(first.value)} twice")
    return tuple(classes)


def weight_by_value(items: Instance) -> dict[Fraction, Fraction]:
    """Returns the total weight at each value, leaving out the items that are worth nothing."""
    totals: dict[Fraction, Fraction] = defaultdict(Fraction)
    for value, weight in items:
        if value and weight:
            totals[value] += weight
    return dict(totals)


def is_consistent(frequencies: Frequencies, items: Instance) -> bool:
    """Tells whether the input has only the predicted values, each with a total weight within its bounds."""
    totals = weight_by_value(items)
    return all(lower <= totals.pop(value, 0) <= upper for value, lower, upper in frequencies) and not totals


def blurred(totals: Mapping[Fraction, Fraction], error: Fraction, rng: Random) -> Frequencies:
    """Draws the paper's inexact bounds [s/b, a s] around each total s, with a and b in [1, 1 + error]."""

    def factor() -> Fraction:
        return 1 + error * Fraction(rng.randrange(_FACTOR_GRID + 1), _FACTOR_GRID)

    # 1/b goes on the grid too, or sums of lower bounds would grow without end.
    return make_frequencies(
        (value, total * math.ceil(_FACTOR_GRID / factor()) / _FACTOR_GRID, total * factor())
        for value, total in sorted(totals.items())
    )


def point_prediction(frequencies: Frequencies) -> Fraction:
    """Returns the critical value of an input in which each class has the middle of its bounds."""
    middles = [(value, (lower + upper) / 2) for value, lower, upper in _possible(frequencies)]
    return _filling_value(middles) or middles[0][0]


def interval_prediction(frequencies: Frequencies) -> tuple[Fraction, Fraction]:
    """Returns the narrowest interval that holds the critical value of every consistent input."""
    classes = _possible(frequencies)
    highest = _filling_value([(value, upper) for value, _, upper in classes]) or classes[0].value
    if lowest := _filling_value([(value, lower) for value, lower, _ in classes]):
        return lowest, highest
    # Everything may fit, and then the critical value is the least value that arrives at all.
    latest_start = next((value for value, lower, _ in classes if lower), classes[-1].value)
    return classes[0].value, max(highest, latest_start)


def _possible(frequencies: Frequencies) -> list[Frequency]:
    return [frequency for frequency in frequencies if frequency.upper] or list(frequencies)


def _filling_value(weights: list[tuple[Fraction, Fraction]]) -> Fraction | None:
    """Returns the largest value at or above which the weight is at least 1."""
    room = Fraction(1)
    for value, weight in reversed(weights):
        if (room := room - weight) <= 0:
            return value
    return None
