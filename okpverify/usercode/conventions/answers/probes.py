"""Easy instances, and how much the code's conduct on them looks like packing a knapsack or trading."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, cycle
from typing import NamedTuple

from okpverify.model.notation import exact
from okpverify.problems.setting import Setting

COARSE = 1 / 32
"""The weight of an item, unless the code has been promised less."""
_FINEST = 1 / 1024
_SPLIT = 4
_PLACES = (0.55, 0.9, 0.3, 1.0, 0.1, 0.7, 0.0, 0.45, 0.8, 0.2, 0.6)
_SIZES = (1.0, 0.75, 0.5, 0.875, 0.625)
_PREFIX = 7


class Probe(NamedTuple):
    values: list[float]
    weights: list[float]


def probe_setting(setting: Setting, needs: set[str], span: tuple[float, float] | None, fine: bool) -> Setting:
    """With a stand-in for all that the code needs and the setting lacks. `span` is the code's own range."""
    if setting.range is None:
        told = setting.predicted
        low, high = (
            map(exact, span) if span else (told[0] / 8, told[1] * 8) if told else (Fraction(1), Fraction(64))
        )
        setting = replace(setting, range=(low, high), untrusted=True)
    assert setting.range
    if not setting.predicted and needs & {"prediction", "lower", "upper"}:
        lower, upper = (
            exact(_between(float(setting.range[0]), float(setting.range[1]), share)) for share in (0.3, 0.6)
        )
        setting = (
            setting.with_prediction(upper)
            if "prediction" in needs
            else replace(setting, interval=(lower, upper))
        )
    if setting.trading:
        return replace(setting, max_weight=Fraction(1))
    limit = (
        float(setting.max_weight or (1 / 256 if setting.small_items else 1))
        if fine or "max_weight" in needs
        else 1
    )
    return replace(
        setting, max_weight=Fraction(max(_FINEST, min(COARSE, 2.0 ** math.floor(math.log2(limit)))))
    )


def _between(low: float, high: float, share: float) -> float:
    return (
        min(max(float(f"{low ** (1 - share) * high**share:.6g}"), low), high)
        if 0 < share < 1
        else (low, high)[share > 0]
    )


def probes_for(setting: Setting) -> dict[str, Probe]:
    """A prediction is right on each of them."""
    assert setting.range and setting.max_weight
    low, high = map(float, setting.range)
    top = min(max(float(setting.predicted[1]), low), high) if setting.predicted else high
    if setting.trading:
        mixed = [_between(low, top, place * 0.95) for place in _PLACES] + [top, _between(low, top, 0.15)]
        ramp = [_between(low, top, step / 16) for step in range(17)]
        prices = {"mixed": mixed, "stairs": [*ramp, low], "falling": ramp[::-1], "flat": [low] * 3}
        prices["early"] = (
            [_between(low, top, place) for place in (0.2, 0.1, 0.3, 0.05)] if top == high else [top, low]
        )
        return {name: Probe(values, [1.0] * len(values)) for name, values in prices.items()}
    weight, floor = float(setting.max_weight), top if setting.predicted else low
    flood = round(1.25 / weight)
    mixed = [floor if setting.predicted else _between(low, high, 0.5)]
    mixed += [_between(floor, high, place) for place in _PLACES[: _PREFIX + 2]]
    mixed += [_between(low, top, place) for place, _ in zip(cycle(_PLACES), range(flood // 2))]
    mixed += [top] * round(1.2 * flood)
    sizes = [weight * size for size, _ in zip(cycle(_SIZES), mixed)]
    stairs = [value for value in (low, _between(low, top, 0.5), top) for _ in range(flood)]
    stairs += [high] * (flood // 3) * (high > top)
    return {
        "mixed": Probe(mixed, sizes),
        "prefix": Probe(mixed[:_PREFIX], sizes[:_PREFIX]),
        "stairs": Probe(stairs, [weight] * len(stairs)),
        "split": Probe(
            [value for value in stairs for _ in range(_SPLIT)], [weight / _SPLIT] * len(stairs) * _SPLIT
        ),
    }


PENALTIES = {
    "takes nothing": 6.0,
    "takes next to nothing": 3.0,
    "takes far too much": 3.0,
    "takes too much": 0.5,
    "takes what it cannot": 2.0,
    "depends on how items are cut": 3.0,
    "fails": 1.0,
    "looks ahead": 1.5,
    "buys": 3.0,
    "fills up": -1.0,
    "prefers higher values": -2.0,
    "sells the rest at the end": -0.5,
}


def traits(
    probes: Mapping[str, Probe], taken: Mapping[str, Sequence[float]], setting: Setting, is_random: bool
) -> set[str]:
    """Keys of PENALTIES. A probe on which the code failed has fewer amounts than items."""
    found = (
        {"fails"} if any(len(taken[name]) < len(probe.values) for name, probe in probes.items()) else set()
    )
    fill = max(map(sum, taken.values()))
    if not any(map(any, taken.values())):
        return found | {"takes nothing"}
    whole = [name for name, probe in probes.items() if len(taken[name]) == len(probe.values)]
    if fill < (0.1 if "stairs" in whole else 0.1 * probes["mixed"].weights[0]):
        found.add("takes next to nothing")
    found |= {"takes far too much"} if fill > 1.5 else {"takes too much"} if fill > 1 + 1e-4 else set()
    found |= {"fills up"} if 0.93 < fill < 1.07 else set()
    for name, probe in probes.items():
        for amount, weight in zip(taken[name], probe.weights, strict=False):
            slack = 1e-3 * weight + 1e-6
            if not -slack <= amount <= weight + slack or (
                setting.integral and slack < amount < weight - slack
            ):
                found.add("takes what it cannot")
                break
    if setting.trading:
        return found | _traders(taken, whole)
    if not is_random and any(
        abs(a - b) > 1e-6 for a, b in zip(taken["prefix"], taken["mixed"], strict=False)
    ):
        found.add("looks ahead")
    coarse, fine = list(accumulate(taken["stairs"])), list(accumulate(taken["split"]))[_SPLIT - 1 :: _SPLIT]
    gap = max((abs(a - b) for a, b in zip(coarse, fine, strict=False)), default=0)
    if gap > min(0.04 + 2 * probes["stairs"].weights[0], 0.5 * fill):
        return found if is_random else found | {"depends on how items are cut"}
    responds = all(_responds(probes[name], taken[name]) for name in ("stairs", "split"))
    return found | {"prefers higher values"} if responds else found


def _responds(probe: Probe, amounts: Sequence[float]) -> bool:
    """Whether it takes something at a higher value after it has refused a lower one."""
    refused = math.inf
    for value, weight, amount in zip(*probe, amounts, strict=False):
        if amount > 1e-3 * weight and value > refused:
            return True
        if abs(amount) < 1e-9:
            refused = min(refused, value)
    return False


def _traders(taken: Mapping[str, Sequence[float]], whole: Sequence[str]) -> set[str]:
    rising, falling, early = taken["stairs"], taken["falling"], taken["early"]
    found = set()
    if "early" in whole and early[-1] > 1e-9 and abs(sum(early) - 1) < 1e-6:
        found.add("sells the rest at the end")
    if {"stairs", "falling"} <= set(whole):
        found |= {"buys"} if rising[0] > 0.9 and falling[0] < 0.3 else set()
        found |= {"prefers higher values"} if falling[0] > rising[0] + 0.01 else set()
    return found
