"""Which readings are believable enough to judge the code by."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from okpverify.problems.problem import Sense
from okpverify.problems.setting import Setting
from okpverify.usercode.conventions.answers.observer import Bench, Observer
from okpverify.usercode.conventions.answers.results import name_cost
from okpverify.usercode.conventions.answers.traders import REVERSED, WRONG_WAY
from okpverify.usercode.conventions.answers.traits import WRONG
from okpverify.usercode.conventions.answers.trials import Candidate, Trial
from okpverify.usercode.conventions.calls.constants import LEAST_UNNAMED
from okpverify.usercode.conventions.weights import GUESS
from okpverify.usercode.guard import USER_ERRORS, Overdue
from okpverify.usercode.holdings import kept_state
from okpverify.usercode.reading.caller import Caller
from okpverify.usercode.reading.shapes import TAKE_NONE
from okpverify.usercode.reading.value import NEEDS, TOTALS, Reading

MARGIN = 1.0
"""A reading that scores within this of the best is as plausible."""
MAX_RIVALS = 2
_MAX_DOUBT, _MAX_DOUBT_OF_FLAGS = 5.0, 7.0
"""With this much against it a reading is dropped. A yes or a no is harder to misread than a number."""
SIGNS = {"fills up", "prefers better values", REVERSED}
_LOCAL_JUNK = {"takes far too much", "takes next to nothing", "takes what it cannot", "looks ahead"}
"""A function has many variables, and is not accused over one that was picked for it."""
_ORDINARY = ("amounts", "flags", "ones", "fractions", "stop", "profit", "revenue", "ratio")
"""Any numbers can be read as a running total or as gains, so those need a sign in their favour."""


def is_settled(candidate: Candidate) -> bool:
    return not candidate.traits & WRONG and (len(candidate.traits & SIGNS) > 1 or candidate.support == 2)


def is_convincing(candidate: Candidate) -> bool:
    """Whether the code acts so like an algorithm that it does not matter what the names say."""
    is_amiss = candidate.traits & {*WRONG, REVERSED, "depends on how items are cut"}
    return bool(candidate.traits & SIGNS and not is_amiss)


def _has_a_sign(candidate: Candidate) -> bool:
    is_junk = candidate.traits & {"takes what it cannot", "depends on how items are cut"}
    return candidate.support == 2 or bool(candidate.traits & SIGNS and not is_junk)


def is_plausible(candidate: Candidate, trial: Trial) -> bool:
    traits, reading = candidate.traits, candidate.reading
    if "takes nothing" in traits:
        return False
    returns = trial.bench.overrides.returns
    if reading.strict or (returns and (reading.result.path[0] != "local" or returns.startswith("local."))):
        return True
    if WRONG_WAY in traits or ("takes next to nothing" in traits and candidate.support < 2):
        return False
    if reading.result.shape not in _ORDINARY and not _has_a_sign(candidate):
        return False
    is_named = name_cost(reading.result, trial.bench.returned_names) < 0
    # Divided by the prices, any trader's amounts would seem to be a buyer's, and to fill up at the price 1.
    seems_to_buy = REVERSED in traits or candidate.setting.problem.sense is Sense.MINIMISE
    fills_up = "fills up" in traits and not seems_to_buy
    if reading.result.shape in ("gains", "earned") and not (is_named or fills_up or candidate.support):
        return False  # Any amounts that overfill would fit, once divided by the values.
    if reading.result.shape == "rest" and not (
        is_named
        or candidate.support
        or ("prefers better values" in traits and abs(sum(candidate.taken["stairs"]) - 1) < 1e-6)
    ):
        return False  # Likewise, as fractions of what is left.
    if reading.result.path[0] == "local" and (traits & _LOCAL_JUNK or not traits & SIGNS):
        return False
    if reading.result.path[0] == "local" and reading.result.shape in TOTALS and not is_named:
        return False
    if (
        traits & {"takes too much", "takes far too much"}
        and reading.stepwise
        and not _keeps_account(candidate, trial.bench)
    ):
        return False
    return candidate.doubt < (
        _MAX_DOUBT_OF_FLAGS if reading.result.shape in ("flags", "ones") else _MAX_DOUBT
    )


def _keeps_account(candidate: Candidate, bench: Bench) -> bool:
    """A test of one item that neither knows nor records what was taken is not the whole algorithm."""
    assert candidate.setting.range and candidate.setting.max_weight
    best = candidate.setting.problem.sense.worst_first(*candidate.setting.range)[1]
    with suppress(*USER_ERRORS), bench.guard.timed():
        run = bench.caller(candidate.reading, candidate.setting).start(
            length=len(candidate.trial.probe.values)
        )
        holdings = bench.target, run.player, run.held
        before = kept_state(holdings)
        run.offer(float(best), float(candidate.setting.max_weight))
        return candidate.reading.feeds_back or kept_state(holdings) != before
    return True


def is_confirmed(candidate: Candidate, bench: Bench) -> bool:
    """A doubtful capacity must only change the units, other numbers must matter, and items be packed."""
    for _, role, cost in candidate.proposal.filling.weak:
        if role == "n":
            confirmed = "trades the rest at the end" in candidate.traits
        elif role not in NEEDS and role != "capacity":
            confirmed = bool(candidate.traits & SIGNS) and "takes far too much" not in candidate.traits
        elif role == "capacity" and candidate.setting.units:
            confirmed = _follows_the_units(candidate, bench)
        elif role == "capacity":
            # A trader that only says when to sell does the same at any capacity, whatever the number is.
            is_relative = candidate.reading.result.shape in (*TAKE_NONE, "fractions", "rest")
            shows_units = candidate.setting.problem.weight is None or not is_relative
            confirmed = shows_units and is_scale_free(candidate, bench, candidate.reading.capacity * 64)
        else:
            responds = cost < GUESS or "prefers better values" in candidate.traits
            confirmed = responds and (role == "max_share" or _matters(candidate, bench, NEEDS[role][0]))
        if not confirmed:
            return False
    return True


def _follows_the_units(candidate: Candidate, bench: Bench) -> bool:
    """Whether it trades more once it is told that there are twice as many units."""
    reading, setting = candidate.reading, candidate.setting
    if reading.result.shape in ("flags", "stop", "present", "fractions", "rest") and not setting.rate:
        return False
    twice = replace(reading, capacity=2 * reading.capacity)
    trial = Observer(
        bench, candidate.proposal._replace(reading=twice), replace(setting, units=twice.capacity)
    )
    return sum(trial.amounts("stairs", twice)) > 0.6


def _moved(candidate: Candidate, bench: Bench, name: str) -> Observer:
    """Plays the probes again, with the code told another number than they keep to."""

    def caller(reading: Reading, setting: Setting) -> Caller:
        moved = bench.caller(reading, setting)
        moved.told[name] *= 0.4 if name in ("L", "lower") else 2.5
        return moved

    return Observer(bench._replace(caller=caller), candidate.proposal, candidate.setting)


def _matters(candidate: Candidate, bench: Bench, name: str) -> bool:
    trial = _moved(candidate, bench, name)
    return any(trial.amounts(name, candidate.reading) != taken for name, taken in candidate.taken.items())


def measured_capacity(candidate: Candidate, bench: Bench) -> Fraction | None:
    """Where the code stops, if that is a whole number that the range has no part in."""
    with suppress(Overdue):
        trials = Observer(bench, candidate.proposal, candidate.setting), _moved(candidate, bench, "L")
        most, again = (trial.most_taken(candidate.reading) for trial in trials)
        if LEAST_UNNAMED <= most < math.inf and abs(most - round(most)) + abs(most - again) < 0.01:
            return Fraction(round(most))
    return None


def is_scale_free(candidate: Candidate, bench: Bench, capacity: Fraction) -> bool:
    """Whether the code does the same when it is told another capacity. It may answer in shares of it."""
    result = candidate.reading.result
    relative = {"amounts": "shares", "used": "fill", "revenue": "price"}.get(result.shape, result.shape)
    trial = Observer(bench, candidate.proposal.costing(0, capacity=capacity), candidate.setting)
    for shape in dict.fromkeys((result.shape, relative)):
        reading = replace(candidate.reading, capacity=capacity, result=result._replace(shape=shape))
        if candidate.acts_as(candidate._replace(taken={n: trial.amounts(n, reading) for n in trial.probes})):
            return True
    return False


def _overrules(settled: Candidate, other: Candidate) -> bool:
    differ = settled.reading.roles ^ other.reading.roles
    is_same_call = settled.reading.capacity == other.reading.capacity and differ <= {"value", "total"}
    return settled.support == 2 and is_same_call and not other.acts_as(settled)


def best_and_rivals(found: Sequence[Candidate], fits_convention: bool, refused: float) -> list[Candidate]:
    """`refused` is the best score of an implausible reading. One that scores far worse fits by accident."""
    found = sorted(
        (c for c in found if c.reading.strict or c.score < refused + 1.5 * MARGIN), key=lambda c: c.score
    )
    own = next((candidate for candidate in found if candidate.reading.strict), None)
    if own or fits_convention:
        # Code that can be read by okpverify's own convention keeps that meaning, short of a reason.
        doubt = own.doubt if own else _MAX_DOUBT
        found = [
            c
            for c in found
            if c.reading.strict or _has_a_sign(c) or (c.reading.result.shape == "flags" and c.doubt < doubt)
        ]
    # The code's own accounts say what its values and its decisions mean.
    found = [c for c in found if c.support == 2 or not any(_overrules(other, c) for other in found)]
    distinct = found[:1]
    for candidate in found[1:]:
        # One that goes wrong on the probes already could not clear the code.
        could_clear = candidate.score < found[0].score + MARGIN and not candidate.traits & WRONG
        if could_clear and not any(map(candidate.acts_as, distinct)):
            distinct.append(candidate)
    return distinct[: 1 + MAX_RIVALS]
