"""Playing an instance with its exact ties broken, to see whether a fault needs them."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import Literal, TypeAlias

from okpverify.algorithms.protocol import Played

from ..candidates.candidate import valid_lengths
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


def untied_instances(
    table: Table, values: Sequence[float], weights: Sequence[float]
) -> Iterator[tuple[list[float], list[float]]]:
    """Yields valid instances in which each number that is free has moved by a hair of its own.

    That breaks ties of every kind: among the items, with the capacity, and with the code's own constants.
    """
    space, problem = table.space, table.setting.problem
    spans = [(space.low, space.high), *([(space.lower, space.upper)] if space.promised else [])]
    heaviest = float(table.setting.max_weight or math.inf)
    hairs = [NUDGE * (1 + (at + 1) / len(values)) / 2 for at in range(len(values))]
    # Heavier whole items may no longer fit, which would change the optimum by more than a hair.
    loads = (0,) if problem.weight is not None else (-1,) if problem.packs_whole_items else (-1, 1)
    for load, side in product(loads, (1, -1)):
        moved = [_moved(value, side * hair, spans) for value, hair in zip(values, hairs, strict=True)]
        moved = list(values) if space.listed else moved
        reweighed = (
            list(weights)
            if not load
            else [
                space.divisible(value, _moved(weight, load * hair / 1.1, [(0, heaviest)]))
                for value, weight, hair in zip(moved, weights, hairs, strict=True)
            ]
        )
        if valid_lengths(space, moved, reweighed)[-1:] == [len(values)]:
            yield moved, reweighed


def _moved(number: float, share: float, spans: Sequence[tuple[float, float]]) -> float:
    """Moves a number by this share, or else the other way, so that it stays in each span that holds it."""
    holding = [(low, high) for low, high in spans if low <= number <= high]
    tries = number * (1 + share), number * (1 - share)
    return next((one for one in tries if all(low <= one <= high for low, high in holding)), number)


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
