"""Pursuit as the catalogue builds it when it is given a profile. Only then is numpy loaded."""

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from okpverify.algorithms import needs
from okpverify.algorithms.profiles.rule import ProfileRule, Steps, make_steps
from okpverify.model.errors import InputError
from okpverify.model.notation import exact, spelled
from okpverify.model.numbers import Number
from okpverify.problems.setting import Setting, Span

if TYPE_CHECKING:
    from okpverify.algorithms.profiles.profile import Profile


class _Plan(NamedTuple):
    edges: list[float]
    shares: list[float]


def _text(setting: Setting) -> str:
    given = setting.params["profile"]
    if not isinstance(given, Fraction | str):
        raise InputError("a profile must be an expression, not a symbol")
    return given if isinstance(given, str) else spelled(given)


def needs_prediction(setting: Setting) -> bool:
    from okpverify.algorithms.profiles.profile import names_the_prediction

    return names_the_prediction(_text(setting))


def _profile(setting: Setting) -> "Profile":
    from okpverify.algorithms.profiles.profile import Profile

    if needs.switch(setting, "eager"):
        raise InputError("pursuit has no eager mode for a profile")
    cap = needs.robustness(setting)
    if not all(
        type(one) is Fraction
        for one in (*(setting.range or ()), *(setting.predicted or ()), cap or Fraction(1))
    ):
        raise InputError("pursuit with a profile needs numbers for its range, prediction and robustness")
    # Pursuit only buys, so what it earns in the knapsack it also earns as a seller.
    return Profile.of(_text(setting), Setting(setting.range, setting.prediction, setting.interval, True), cap)


@lru_cache(maxsize=64)
def _plan(profile: "Profile") -> _Plan:
    from okpverify.algorithms.profiles.scale import estimate, kept

    if not profile.has_scale and (least := estimate(profile).c) > 1:
        raise InputError(f"no algorithm keeps this profile; it would have to be {least:.4f} times as high")
    if (found := kept(profile)) is None or (not profile.has_scale and found.c > 1):
        raise InputError("pursuit cannot confirm that it can keep this profile; raise it a little")
    return _Plan(found.steps.edges[1:-1].tolist(), found.steps.shares.tolist())


@lru_cache(maxsize=16)
def _steps(profile: "Profile", number: Callable[[Fraction], Number]) -> Steps:
    return make_steps(*([number(Fraction(repr(one))) for one in part] for part in _plan(profile)))


def build(setting: Setting, number: Callable[[Fraction], Number]) -> ProfileRule:
    profile = _profile(setting)
    return ProfileRule(number(profile.span[0]), _steps(profile, number))


def worst_ratio(setting: Setting, among: Span | None) -> str:
    """Returns the highest ratio that the steps promise for these critical values, or for all, rounded up."""
    edges, shares = _plan(_profile(setting))
    first, last = (bisect_right(edges, end, key=exact) for end in among or needs.value_range(setting))
    return spelled(Fraction(math.ceil(10**9 / exact(min(shares[first : last + 1]))), 10**9))
