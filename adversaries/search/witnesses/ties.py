"""Playing an instance with its exact ties broken, to see whether a fault needs them."""

import math
from collections.abc import Collection, Sequence
from typing import Literal, TypeAlias

from okpverify.algorithms.protocol import Played

from ..candidates.space import BESIDE, NUDGE
from ..hunt import Table

Tie: TypeAlias = Literal["near", "L", "U", "prediction", "fit"]
TIES: dict[Tie, str] = {
    "near": "a value within a hair of L, U or the prediction, and not equal to it",
    "L": "a value of exactly L",
    "U": "a value of exactly U",
    "prediction": "a value exactly at the prediction",
    "fit": "items that fit exactly",
}


def play_nudged(
    table: Table, values: Sequence[float], weights: Sequence[float], ties: Collection[Tie], seed: int
) -> Played:
    """Plays with these ties broken. The amounts are for the items as given, so the optimum stays the same."""
    moves = moved_values(table, values, ties)
    shown = [moves.get(value, value) for value in values]
    factor = 1 - NUDGE if "fit" in ties and table.setting.problem.weight is None else 1
    lighter = [table.space.divisible(value, w * factor) for value, w in zip(shown, weights, strict=True)]
    amounts, fault = table.play(shown, lighter, seed)
    return Played(
        [w if x == less else x for x, less, w in zip(amounts, lighter, weights, strict=False)], fault
    )


def moved_values(table: Table, values: Sequence[float], ties: Collection[Tie]) -> dict[float, float]:
    """Moves tied values into the range and interval. A point gets better, as code may refuse worse ones."""
    setting, moves = table.setting, dict[float, float]()
    low, high = map(float, setting.range or (0.0, math.inf))
    lower, upper = map(float, setting.predicted or (0, 0))
    if setting.values:
        return moves  # No value beside a listed one is allowed.
    ends: list[tuple[Tie, float, int]] = [("prediction", upper, -1), ("prediction", lower, 1)]
    ends = ends[:: setting.problem.sense.sign]
    ends += [("L", low, 1), ("U", high, -1)]
    for tie, end, side in ends:
        if tie in ties and low <= (moved := end * (1 + side * NUDGE)) <= high:
            moves[end] = moved
        for value in set(values) if "near" in ties else ():
            if 0 < abs(value - end) < NUDGE * end / 2 < BESIDE * value:
                moves[value] = end * (1 + (BESIDE if value > end else -BESIDE))
    return moves
