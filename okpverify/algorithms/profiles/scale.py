"""The least c for which a profile can be kept, between a hard input and a rule. Floats propose both."""

import math
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from okpverify.algorithms.profiles.adversary import costliest_chain, estimated_cost
from okpverify.algorithms.profiles.chain import Chain, forbids
from okpverify.algorithms.profiles.mesh import shortened
from okpverify.algorithms.profiles.profile import Profile
from okpverify.algorithms.profiles.staircase import MOST_STEPS, Staircase
from okpverify.model.boxes import Boxes
from okpverify.model.errors import InputError
from okpverify.model.notation import spelled

LEAST_C, MOST_C = Fraction(1, 10**30), Fraction(10**30)
GAP = Fraction(1, 1000)
"""The upper end exceeds the lower one by at most this part of it."""
_MOST_ROUNDS, _SETTLED, _MOST_LISTED = 150, 2e-6, 20_000
_BELOW = (1.5e-4, 5e-4, 5e-3, 0.05, 0.5)
_ABOVE = (8.4e-4, 3e-3, 0.02, 0.2)
"""The ends are tried this far from the estimate. The first of each will do, unless c matters little."""


class Ban(NamedTuple):
    """A chain that forbids each c from the ban before, or from LEAST_C, up to `reach`."""

    reach: Fraction
    chain: Chain


class Kept(NamedTuple):
    c: Fraction
    steps: Staircase


class Estimate(NamedTuple):
    c: float
    chain: Chain
    """It is the costliest chain at that c."""
    bans: list[Ban]


def _short(number: float | Fraction, digits: int = 7) -> Fraction:
    return Fraction(Context(digits, ROUND_FLOOR).create_decimal_from_float(float(number)))


def holds(bans: list[Ban], profile: Profile) -> bool:
    """Tells whether each ban is shown to be right."""
    starts = [LEAST_C, *(ban.reach for ban in bans)]
    return all(
        start <= reach and forbids(chain, profile, Boxes.around(float(start), float(reach)))
        for start, (reach, chain) in zip(starts, bans, strict=False)
    )


@lru_cache(maxsize=64)
def estimate(profile: Profile) -> Estimate:
    """Raises c past all that the costliest chain forbids, and repeats that until it settles.

    No value is passed over, so the profile need not rise with c.
    """
    if not profile.has_scale:
        profile.validate(Fraction(1))
    c, bans = float(LEAST_C), list[Ban]()
    for _ in range(_MOST_ROUNDS):
        chain = costliest_chain(profile, c)
        reach = _reach(chain, profile, c)
        if reach >= MOST_C:
            raise _never_kept(profile)
        if reach < c * (1 + _SETTLED):
            break
        bans.append(Ban(_short(reach, 9), chain.joined()))
        c = float(bans[-1].reach)
    if not bans:
        profile.validate(LEAST_C)
        raise InputError(
            f"the profile can be kept even at c = {float(LEAST_C):g}, so no positive c is the least"
        )
    try:
        profile.validate(_short(c * (1 + _ABOVE[0])))
    except InputError:
        _refuse_if_never_valid(profile)
        raise
    return Estimate(reach, chain, bans)


def _reach(chain: Chain, profile: Profile, c: float) -> float:
    """Returns how far above c the chain still forbids the profile, with a fifth of its margin to spare."""

    def cost(step: float) -> float:
        return estimated_cost(chain, profile, Boxes.around(c, c * math.exp(step)))

    needed = 1 + (cost(0) - 1) / 5
    low, high = _SETTLED / 4, 150.0
    if needed <= 1 + 1e-8 or cost(low) < needed:
        return c
    while high > low + min(0.04 * low, 0.1):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if cost(middle) >= needed else (low, middle)
    return c * math.exp(low)


def _refuse_if_never_valid(profile: Profile) -> None:
    """Raises the profile's fault at c = 1, if it is undefined or not positive at every c that is tried."""
    faults = []
    for c in (1, 10, 1000, Fraction(1, 10), 10**9):
        try:
            profile.validate(Fraction(c))
        except InputError as fault:
            faults.append(fault)
        else:
            return
    raise faults[0]


def _never_kept(profile: Profile) -> InputError:
    _refuse_if_never_valid(profile)
    L, U = map(float, profile.span)
    best = 1 + math.log(U) - math.log(L)
    if profile.cap is not None and profile.cap < best:
        cause = f"robustness {spelled(profile.cap)} is unreachable; the least is 1 + ln(U/L) = {best:.6f}"
    else:
        cause = f"at each c up to {float(MOST_C):g}, some rising input needs more than the whole knapsack"
    return InputError(f"the profile cannot be kept for any c: {cause}")


def forbidden(profile: Profile) -> list[Ban]:
    """Returns certified bans, of which the last reaches nearly to the least c."""
    c, chain, bans = estimate(profile)
    tried = [_short(c * (1 - distance)) for distance in _BELOW]
    if not profile.has_scale and tried[0] < 1 < c:
        tried.insert(0, Fraction(1))
    for lower in tried:
        if holds(alone := [Ban(lower, chain.joined())], profile):
            return alone
        earlier = [ban for ban in bans if ban.reach < lower]
        if holds(in_turn := [*earlier, Ban(lower, bans[len(earlier)].chain)], profile):
            return in_turn
    return []


def finite_input(profile: Profile) -> Chain | None:
    """Returns a short chain with no ramp that forbids c = 1, if the costliest one has enough to spare."""
    chain = estimate(profile).chain.joined()
    for halvings in range(-10, 17):
        values = chain.narrowed(0.5**halvings).values
        if len(values) > _MOST_LISTED:
            break
        values = np.unique(shortened(values, profile))
        if forbids(listed := Chain(values, np.zeros(len(values) - 1, bool)), profile, Boxes.of(1)):
            return listed
    return None


@lru_cache(maxsize=64)
def kept(profile: Profile) -> Kept | None:
    """Returns a c just above the least one with its certified steps, or None if none was found."""
    c, chain, _ = estimate(profile)
    # With few digits here and in the budget, machines that round differently still build the same steps.
    tried = [_short(c * (1 + distance), 5) for distance in _ABOVE]
    if not profile.has_scale and c < 1 < tried[0]:
        tried.insert(0, Fraction(1))
    for upper in tried:
        profile.validate(upper)
        steps = _fitting(profile, upper, estimated_cost(chain, profile, Boxes.of(upper)))
        if steps and steps.covers(profile, upper):
            return Kept(upper, steps)
    return None


def _fitting(profile: Profile, c: Fraction, cost: float) -> Staircase | None:
    """Returns steps over the profile whose load is at most 1, if a few ever finer meshes find any."""
    room = budget = 1 - cost
    for _ in range(3):
        if budget < 1e-6:
            break
        steps = Staircase.over(profile, c, float(_short(budget, 2)))
        if (load := steps.load()) is not None and load <= 1:
            return steps
        if load is None or len(steps.shares) > MOST_STEPS / 1.2:
            break
        budget *= np.clip(0.8 * room / (float(load) - cost), 0.2, 0.8)
    return None
