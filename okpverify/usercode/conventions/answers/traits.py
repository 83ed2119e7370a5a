"""What the amounts that a reading finds on the probes say about the code's conduct."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate

from okpverify.problems.setting import Setting
from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.answers.probes import SPLIT, Probe
from okpverify.usercode.conventions.answers.traders import REVERSED, WRONG_WAY, trading_traits

PENALTIES = {
    "takes nothing": 2 * weights.NO_ALGORITHM,
    "takes next to nothing": weights.NO_ALGORITHM,
    "takes far too much": weights.NO_ALGORITHM,
    "takes too much": weights.OVERFILLS,
    "takes what it cannot": weights.ILLEGAL_AMOUNT,
    "depends on how items are cut": weights.DEPENDS_ON_CUTS,
    "fails": weights.FAILS,
    "looks ahead": weights.LOOKS_AHEAD,
    WRONG_WAY: weights.NO_ALGORITHM,
    REVERSED: weights.NEARLY_PLAIN - weights.PREFERS_BETTER,
    "fills up": -weights.FILLS_UP,
    "prefers better values": -weights.PREFERS_BETTER,
    "trades the rest at the end": -weights.MEETS_THE_DEADLINE,
}
WRONG = {"fails", "looks ahead", "takes too much", "takes far too much", "takes what it cannot"}


def traits(
    probes: Mapping[str, Probe], taken: Mapping[str, Sequence[float]], setting: Setting, is_random: bool
) -> set[str]:
    """Gives keys of PENALTIES. Amounts are shares of the capacity, and end where the code failed."""
    finished = [name for name, probe in probes.items() if len(taken[name]) == len(probe.values)]
    found = {"fails"} if any(len(taken[name]) < len(probes[name].values) for name in probes) else set()
    fill = max(map(sum, taken.values()))
    if not any(map(any, taken.values())):
        return found | {"takes nothing"}
    if fill < (0.1 if "stairs" in finished else 0.1 * probes["mixed"].weights[0]):
        found.add("takes next to nothing")
    if fill > 1 + 1e-4:
        found.add("takes far too much" if fill > 1.5 else "takes too much")
    if 0.93 < fill < 1.07:
        found.add("fills up")
    units = float(setting.problem.capacity)
    for name, probe in probes.items():
        for amount, weight in zip(taken[name], probe.weights, strict=False):
            grain = weight if setting.problem.weight is None else 1 / units
            slack = 1e-3 * min(weight, grain) + 1e-6
            if not -slack <= amount <= weight + slack or (
                setting.integral and slack < amount % grain < grain - slack
            ):
                found.add("takes what it cannot")
                break
    if setting.problem.weight is not None:
        found |= trading_traits(taken, finished, probes["flat"].weights[0])
        return found - {WRONG_WAY} | {REVERSED} if WRONG_WAY in found and not found & WRONG else found
    if not is_random and any(
        abs(a - b) > 1e-6 for a, b in zip(taken["prefix"], taken["mixed"], strict=False)
    ):
        found.add("looks ahead")
    coarse, fine = list(accumulate(taken["stairs"])), list(accumulate(taken["split"]))[SPLIT - 1 :: SPLIT]
    gap = max((abs(a - b) for a, b in zip(coarse, fine, strict=False)), default=0)
    if gap > min(0.04 + 2 * probes["stairs"].weights[0], 0.5 * fill):
        return found if is_random else found | {"depends on how items are cut"}
    responds = all(_responds(probes[name], taken[name]) for name in ("stairs", "split"))
    return found | {"prefers better values"} if responds else found


def _responds(probe: Probe, amounts: Sequence[float]) -> bool:
    """Whether it takes something at a higher value after it has refused a lower one."""
    refused = math.inf
    for value, weight, amount in zip(*probe, amounts, strict=False):
        if amount > 1e-3 * weight and value > refused:
            return True
        if abs(amount) < 1e-9:
            refused = min(refused, value)
    return False
