"""Easy instances, on which the code shows how it should be read."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from typing import NamedTuple

from okpverify.model.notation import exact
from okpverify.problems.setting import Setting

COARSE = 1 / 32
"""The weight of an item, unless the code has been promised less."""
_FINEST = 1 / 1024
SPLIT = 4
PLACES = (0.55, 0.9, 0.3, 1.0, 0.1, 0.7, 0.0, 0.45, 0.8, 0.2, 0.6)
_SIZES = (1.0, 0.75, 0.5, 0.875, 0.625)
_PREFIX = 7


class Probe(NamedTuple):
    values: list[float]
    weights: list[float]
    """They are shares of the capacity."""


def probe_setting(setting: Setting, needs: set[str], span: tuple[float, float] | None, fine: bool) -> Setting:
    """Adds a stand-in for all that the code needs and the setting lacks. `span` is the code's own range."""
    if setting.range is None:
        told = setting.predicted
        low, high = (
            map(exact, span) if span else (told[0] / 8, told[1] * 8) if told else (Fraction(1), Fraction(64))
        )
        # A sale must earn more than it costs to switch.
        lift = max(low, 4 * (setting.switching_cost or Fraction(0))) / low
        setting = replace(setting, range=(lift * low, lift * high), untrusted=True)
    assert setting.range
    if not setting.predicted and needs & {"prediction", "lower", "upper"}:
        ends = (between(float(setting.range[0]), float(setting.range[1]), share) for share in (0.3, 0.6))
        lower, upper = (setting.nearest(exact(end)) for end in ends)
        setting = (
            setting.with_prediction(upper)
            if "prediction" in needs
            else replace(setting, interval=(lower, upper))
        )
    if setting.problem.weight is not None:
        return replace(setting, max_weight=Fraction(setting.problem.weight))
    limit = (
        float(setting.max_weight or (1 / 256 if setting.small_items else 1))
        if fine or "max_weight" in needs
        else 1
    )
    return replace(
        setting, max_weight=Fraction(max(_FINEST, min(COARSE, 2.0 ** math.floor(math.log2(limit)))))
    )


def on_the_list(probe: Probe, setting: Setting) -> Probe:
    """Moves each value to the nearest listed one, since code may look its values up in a table."""
    if not setting.values:
        return probe
    nearest = {value: float(setting.nearest(Fraction(value))) for value in set(probe.values)}
    return probe._replace(values=[nearest[value] for value in probe.values])


def between(start: float, end: float, share: float) -> float:
    """A number of few digits that lies this share of the way from start to end, on a logarithmic scale."""
    if not 0 < share < 1:
        return end if share > 0 else start
    return sorted((start, float(f"{start ** (1 - share) * end**share:.6g}"), end))[1]


def item_probes(setting: Setting) -> dict[str, Probe]:
    """The probes for items that have weights. A prediction is right on each of them."""
    assert setting.range and setting.max_weight
    low, high = map(float, setting.range)
    top = min(max(float(setting.predicted[1]), low), high) if setting.predicted else high
    weight, floor = float(setting.max_weight), top if setting.predicted else low
    flood = round(1.25 / weight)
    mixed = [floor if setting.predicted else between(low, high, 0.5)]
    mixed += [between(floor, high, place) for place in PLACES[: _PREFIX + 2]]
    mixed += [between(low, top, place) for place, _ in zip(cycle(PLACES), range(flood // 2))]
    mixed += [top] * round(1.2 * flood)
    sizes = [weight * size for size, _ in zip(cycle(_SIZES), mixed)]
    stairs = [value for value in (low, between(low, top, 0.5), top) for _ in range(flood)]
    if high > top:
        stairs += [high] * (flood // 3)
    return {
        "mixed": Probe(mixed, sizes),
        "prefix": Probe(mixed[:_PREFIX], sizes[:_PREFIX]),
        "stairs": Probe(stairs, [weight] * len(stairs)),
        "split": Probe(
            [value for value in stairs for _ in range(SPLIT)], [weight / SPLIT] * len(stairs) * SPLIT
        ),
    }
