"""How `threshold` and `advised` are built from a setting, and what they guarantee in it."""

from collections.abc import Callable
from fractions import Fraction

from okpverify.algorithms import needs
from okpverify.algorithms.advised import SellingFrontier, one_max_rule, one_way_rule
from okpverify.algorithms.rule import Rule
from okpverify.algorithms.threshold import fare_ratio, fare_rule, trade_ratio, trade_rule
from okpverify.model.errors import InputError
from okpverify.model.notation import spelled
from okpverify.model.numbers import Number
from okpverify.problems.selling import Selling
from okpverify.problems.setting import Setting
from okpverify.problems.trade import Trade

MAX_WHOLE_UNITS = 10_000
"""Whole units are traded one by one, and each lengthens the exact price that is asked for the next."""


def has_own_threshold(setting: Setting) -> bool:
    """Whether the best rule without a prediction is one other than ZCL."""
    return isinstance(setting.problem, Trade) or setting.values is not None


def threshold(setting: Setting, number: Callable[[Fraction], Number]) -> Rule:
    problem = setting.problem
    if not isinstance(problem, Trade):
        return fare_rule(setting.values or (), problem.integral, number)
    _check_units(problem)
    return trade_rule(problem, needs.value_range(setting), number)


def threshold_bound(setting: Setting) -> str | None:
    problem = setting.problem
    if isinstance(problem, Trade):
        whole_units = int(problem.units) if problem.integral else None
        ratio = trade_ratio(problem.sense, needs.value_range(setting), whole_units)
        return None if problem.switching_cost else spelled(ratio)
    ratio = fare_ratio(setting.values or ())
    if not problem.integral or setting.small_items:
        return spelled(ratio)
    # A fare is turned away at most one item short of its limit.
    is_small = setting.max_weight and ratio * setting.max_weight < 1
    return f"({spelled(ratio)})/(1 - ({spelled(ratio)})*max_weight)" if is_small else None


def advised(setting: Setting, number: Callable[[Fraction], Number]) -> Rule:
    problem, consistency, robustness = _aims(setting)
    span, prediction = needs.value_range(setting), needs.point(setting)
    # The consistency was found for the prediction U, which the theorem says is the worst.
    if not SellingFrontier(span, prediction, problem.integral).allows(consistency, robustness):
        raise InputError("advised cannot confirm that it can reach its targets in this setting")
    _check_units(problem)
    units, L, U, told = map(number, (problem.units, *span, prediction))
    if problem.integral:
        return one_max_rule(units, L, U, told, number(robustness))
    return one_way_rule(units, L, U, told, number(consistency), number(robustness))


def advised_consistency(setting: Setting) -> str | None:
    """Under a rate limit the optimum sells at other prices too, of which the prediction says little."""
    problem, consistency, _ = _aims(setting)
    return advised_robustness(setting) if problem.is_paced else spelled(consistency)


def advised_robustness(setting: Setting) -> str | None:
    if _aims(setting)[0].switching_cost:
        return None
    return "U/L" if needs.robustness(setting) is None else "robustness"


def _aims(setting: Setting) -> tuple[Selling, Fraction, Fraction]:
    if not isinstance(problem := setting.problem, Selling):
        instead = "threshold" if isinstance(problem, Trade) else "pursuit, or add --trading"
        raise InputError(f"advised is a rule for selling; for {problem.words.name} use {instead}")
    span, robustness = needs.value_range(setting), needs.robustness(setting)
    frontier = SellingFrontier(span, span[1], problem.integral)
    return problem, frontier.consistency(robustness), frontier.binding(robustness)


def _check_units(problem: Trade) -> None:
    if problem.integral and problem.units > MAX_WHOLE_UNITS:
        raise InputError(
            f"the built-in rules trade at most {MAX_WHOLE_UNITS:,} whole units; leave out --integral"
        )
