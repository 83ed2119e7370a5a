"""The hard family for a setting: a rising ramp, a jump that keeps the prediction correct, and a tail."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from okpverify.algorithms.frontier import Targets, within_range, worst_prediction
from okpverify.algorithms.threshold import pace_of
from okpverify.evidence.games.limit import game_limit, has_known_frontier
from okpverify.evidence.games.numbers import as_decimal
from okpverify.evidence.games.tree import MAX_NODES, check_problem
from okpverify.model.errors import InputError
from okpverify.model.items import Item
from okpverify.model.notation import MAX_EXPONENT
from okpverify.problems.setting import Setting, Span

MAX_STEPS = MAX_NODES - 10
DEFAULT_SHORTFALL = 0.0018
"""How far below its limit the default grid aims to leave the value, relatively."""
TRADING_SHORTFALL = 0.0009
SLIVER = Fraction(1, 10**6)
"""The room that the jump leaves, so that the critical value stays at the top of the ramp."""
UNBOUNDED_JUMP = 10**6
"""Stands in for an endless jump, as a multiple of the prediction."""
_CHOSEN = Context(6, ROUND_CEILING)
_WORKING = Context(50)


class _Outline(NamedTuple):
    ramps: list[Span]
    """The ramps that are played one after another, before any jump."""
    branches: list[tuple[Fraction, Span | None]]
    """Each jump's value, with the tail that follows it."""


def hard_setting(setting: Setting, robustness: Fraction | None) -> Setting:
    """Adds the worst point prediction to a setting that has none, if a robustness is asked for."""
    check_problem(setting)
    if robustness is None or setting.predicted or setting.range is None:
        return setting
    if setting.problem.has_deadline and has_known_frontier(setting):
        return setting.with_prediction(setting.range[1])
    if setting.problem.has_deadline or setting.values:
        raise InputError(
            "the worst prediction is not known for this problem, "
            "so --robustness needs --prediction V or --interval LOWER UPPER"
        )
    L, U = setting.range
    worst = worst_prediction(L, U, 1 / game_limit(setting, robustness), 1 / robustness)
    return setting.with_prediction(L if worst == L else min(U, _short(worst)))


def hard_family(
    setting: Setting, robustness: Fraction | None = None, steps: int | None = None
) -> list[list[Item]]:
    """Returns the sequences for `hard_setting(setting, robustness)`, with about `steps` ramp steps in all."""
    if setting.range is None and setting.predicted is None:
        raise InputError("give a game file, or a setting: --range L U, --prediction V or --interval")
    if setting.max_weight is not None and setting.max_weight < 1 and not setting.problem.has_deadline:
        raise InputError("the hard family has items of weight 1; --max-weight needs a game file")
    if steps is not None and not 1 <= steps <= MAX_STEPS:
        raise InputError(f"--steps must lie between 1 and the limit of {MAX_STEPS:,}")
    if steps is not None and setting.values:
        raise InputError("with --values the hard family has one step for each value, so leave out --steps")
    setting = hard_setting(setting, robustness)
    if setting.untrusted and robustness is None:
        setting = replace(setting, prediction=None, interval=None)
    limit = game_limit(setting, robustness)
    if setting.problem.has_deadline and setting.range:
        return [_rises_and_falls(setting, setting.range, robustness, steps)]
    if setting.values:
        return _rising_fares(setting, setting.values, robustness)
    outline = _outline(setting, robustness, limit)
    length = sum(map(_log_width, [*outline.ramps, *(tail for _, tail in outline.branches if tail)]))
    steps = steps or _default_steps(setting, robustness, float(limit), outline, length)

    def climb(span: Span) -> list[Item]:
        return ramp(span, round(steps * _log_width(span) / length) if length else 1)

    trunk = list(dict.fromkeys(item for span in outline.ramps for item in climb(span)))
    branches = [[Item(jump, 1 - SLIVER), *(climb(tail) if tail else [])] for jump, tail in outline.branches]
    return [trunk + branch for branch in branches] or [trunk]


def _rises_and_falls(
    setting: Setting, span: Span, robustness: Fraction | None, steps: int | None
) -> list[Item]:
    """Returns ever better prices, each followed by the worst. Any of those falls may end the input.

    Each price lasts for as many steps as it takes to trade every unit.
    """
    problem, repeats = setting.problem, setting.problem.least_length
    if (most := MAX_NODES // (2 * repeats) - 5) < 1:
        raise InputError(f"the hard family needs a rate of at least 1/{MAX_NODES // 12:,} of the units")
    if steps and steps > most:
        raise InputError(f"--steps must lie between 1 and the limit of {most:,} for this trading game")
    worst, best = problem.sense.worst_first(*span)
    if setting.predicted:
        ends = [worst, *within_range(span, setting.predicted), *([best] if robustness else [])]
    elif setting.integral or setting.values:
        ends = [worst, best]
    else:
        # The best trader does nothing until the price is better than the worst by its ratio.
        idle = _short(pace_of(problem.sense, Fraction(0.99 * float(game_limit(setting, None)))) * worst)
        ends = [min(max(idle, span[0]), span[1]), best]
    ends.sort()
    if setting.values:
        prices = [price for price in setting.values if ends[0] <= price <= ends[-1]]
    else:
        length = _log_width((ends[0], ends[-1])) or 1
        shortfall = TRADING_SHORTFALL if repeats == 1 else DEFAULT_SHORTFALL
        steps = steps or min(most, math.ceil(length / (2 * shortfall)))
        ramps = (ramp(part, round(steps * _log_width(part) / length)) for part in pairwise(ends))
        prices = [item.value for items in ramps for item in items]
    rises = sorted(set(prices), reverse=worst > best)
    offers = [
        Item(price, Fraction(problem.weight or 1)) for rise in rises for price in dict.fromkeys((rise, worst))
    ]
    return [item for item in offers for _ in range(repeats)]


def _rising_fares(
    setting: Setting, fares: Sequence[Fraction], robustness: Fraction | None
) -> list[list[Item]]:
    """Returns the fares up to the prediction, then a jump to a higher one, and then those above that."""
    lower, upper = setting.predicted or (fares[0], fares[-1])
    trunk = [Item(fare, Fraction(1)) for fare in fares if fare <= upper and (robustness or fare >= lower)]
    higher = [Item(fare, Fraction(1)) for fare in fares if fare > upper]
    jumps = range(len(higher)) if robustness else range(len(higher))[-1:]
    return [[*trunk, Item(higher[at].value, 1 - SLIVER), *higher[at + 1 :]] for at in jumps] or [trunk]


def ramp(span: Span, steps: int) -> list[Item]:
    """Returns items of weight 1 whose values are short decimals that rise geometrically over the span."""
    low, high = span
    rise = _log_width(span) / max(1, steps)
    values = [low]
    if rise:
        # Rounding moves a value by at most a twentieth of a step.
        context = Context(prec=max(2, 2 + math.ceil(-math.log10(rise))))
        # Decimal's exp is correctly rounded, so the grid is the same on every machine.
        factor = _WORKING.exp(_WORKING.divide(_WORKING.ln(as_decimal(high / low, _WORKING)), max(1, steps)))
        unrounded = as_decimal(low, _WORKING)
        for _ in range(1, steps):
            unrounded = _WORKING.multiply(unrounded, factor)
            if values[-1] < (value := Fraction(context.plus(unrounded))) < high:
                values.append(value)
    return [Item(value, Fraction(1)) for value in (*values, *([high] if high > low else []))]


def _outline(setting: Setting, robustness: Fraction | None, consistency: Fraction) -> _Outline:
    if setting.predicted is None:
        return _Outline([setting.range] if setting.range else [], [])
    if setting.range is None:
        if (jump := setting.predicted[1] * UNBOUNDED_JUMP) > 10**MAX_EXPONENT:
            raise InputError(f"the prediction leaves no room below 1e{MAX_EXPONENT} for a jump; give --range")
        return _Outline([setting.predicted], [(jump, None)])
    (L, U), (lower, upper) = setting.range, within_range(setting.range, setting.predicted)
    if robustness is None:
        return _Outline([(lower, upper)], [(U, None)] if upper < U else [])
    branches: list[tuple[Fraction, Span | None]] = [(U, None)] if upper < U else []
    if (jump := _short(upper * robustness / consistency)) < U:
        # The profit that the jump forces is enough for robustness until the values pass this.
        covered = _short(jump * robustness / consistency)
        branches.append((jump, (covered, U) if covered < U else None))
    return _Outline([(L, lower), (lower, upper)], branches)


def _default_steps(
    setting: Setting, robustness: Fraction | None, limit: float, outline: _Outline, length: float
) -> int:
    """Picks enough steps for the default shortfall. Steps of the factor exp(d) waive d/2 of a ramp's cost."""
    if robustness is None or setting.range is None:
        spare, cost = DEFAULT_SHORTFALL, length / limit
    else:
        predicted = outline.ramps[-1]
        L, U, lower, upper = map(float, (*setting.range, *predicted))
        shares = 1 / (limit * (1 - DEFAULT_SHORTFALL)), float(1 / robustness)
        spare = Targets(L, U, lower, upper, *shares).load() - 1
        cost = _log_width(predicted) * (shares[0] - shares[1]) + length * shares[1]
    if not length or not spare > 0:
        return 1
    return max(1, math.ceil(min(MAX_STEPS, length * cost / (2 * spare))))


def _log_width(span: Span) -> float:
    low, high = span
    return math.log1p((high - low) / low) if high < 2 * low else math.log(high) - math.log(low)


def _short(number: Fraction) -> Fraction:
    return Fraction(as_decimal(number, _CHOSEN))
