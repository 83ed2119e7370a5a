"""When a bound for small items is refuted: the excess must stay as a witness's items are split ever finer."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.notation import figure

FINE_ENOUGH = 2.0**-12
"""No verdict rests on heavier pieces than this."""
RESOLUTION = 2e-3
"""An excess below this, which two pieces would explain, is not followed further."""
STAYING_SHARE = 0.8
"""This share of the excess must stay at a quarter of the weight. One that goes as its root keeps half."""


class Split(NamedTuple):
    """A run on the witness with no piece heavier than `weight`, against the fractional optimum."""

    weight: float
    ratio: float
    bound: float

    @property
    def excess(self) -> float:
        return self.ratio / self.bound - 1


def piece_excess(split: Split, leverage: float) -> float:
    """Returns the excess that two lost pieces explain. `leverage` is the highest value over the optimum."""
    return (split.ratio - 1 / (1 / split.ratio + 2 * split.weight * leverage)) / split.bound


def stays(splits: Sequence[Split], leverage: float) -> bool:
    """Tells whether the last excess is most of the one before, and more than whole pieces account for.

    The first alone could be luck in where the pieces end, and the second a rule that loses many pieces.
    """
    if len(splits) < 2 or splits[-1].weight > FINE_ENOUGH:
        return False
    before, last = splits[-2:]
    if last.ratio == math.inf:
        return before.ratio == math.inf
    lasting = last.excess - max(0.0, before.excess - last.excess) / 3
    if last.excess < STAYING_SHARE * before.excess:
        return False
    # Two pieces explain nearly all of a huge ratio, and yet what they leave may be far above the bound.
    is_gross = lasting > 1 and 1 / (1 + lasting) + 2 * last.weight * leverage * last.bound < 1 / 4
    return is_gross or lasting > piece_excess(last, leverage)


def leverage_of(witness: WitnessRecord) -> float:
    return float(max(map(Fraction, {value for value, _ in witness["items"]}))) / float(witness["optimum"])


def limit_witness(witness: WitnessRecord, splits: Sequence[Split]) -> WitnessRecord:
    """Returns a feasible witness under --small-items, with the violation that its splits show."""
    sampled_enough = "mean" not in witness or witness["violation"]
    return witness | {
        "splits": [
            {"weight": float(weight), "ratio": figure(ratio), "bound": figure(bound)}
            for weight, ratio, bound in splits
        ],
        "violation": "ratio" if sampled_enough and stays(splits, leverage_of(witness)) else None,
    }


def is_undecided(splits: Sequence[Split]) -> bool:
    """Tells whether the runs grew too long before a clear excess was seen either to fall or to stay."""
    if not splits or splits[-1].excess <= RESOLUTION:
        return False
    return len(splits) < 2 or not splits[-1].excess < STAYING_SHARE * splits[-2].excess


def saved_splits(witness: WitnessRecord) -> list[Split]:
    return [
        Split(float(one["weight"]), float(one["ratio"]), float(one["bound"]))
        for one in witness.get("splits", [])
    ]
