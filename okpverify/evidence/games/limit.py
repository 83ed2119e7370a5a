"""The best ratio over all inputs in a setting, to which the value of its hard family tends."""

from contextlib import suppress
from fractions import Fraction

from okpverify.algorithms.advised import SellingFrontier
from okpverify.algorithms.frontier import best_consistency
from okpverify.algorithms.threshold import fare_ratio, trade_ratio
from okpverify.algorithms.zcl import zcl_ratio
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.numbers import Number
from okpverify.problems.problem import Sense
from okpverify.problems.setting import Setting, Span


def game_limit(setting: Setting, robustness: Fraction | None) -> Number:
    """Returns None where no formula is known here."""
    predicted = None if setting.untrusted and robustness is None else setting.predicted
    is_plain = predicted is None and robustness is None
    if setting.values:
        return fare_ratio(setting.values) if is_plain and not setting.problem.has_deadline else None
    if setting.problem.has_deadline:
        if setting.range is None:
            raise InputError(
                "a trader may always be left with the worst price, so its game needs --range L U"
            )
        return (
            _best_trade(setting, setting.range) if is_plain else _frontier(setting, setting.range, robustness)
        )
    if setting.range is None:
        if predicted is None or robustness is not None:
            raise InputError("with unbounded values only a trusted prediction bounds the ratio; give --range")
        return 1 + zcl_ratio(*predicted)
    return zcl_ratio(*setting.range) if is_plain else best_consistency(setting.range, predicted, robustness)


def has_known_frontier(setting: Setting) -> bool:
    """Tells whether this trade is selling with no rate limit, at any price in the range."""
    return (
        setting.problem.sense is Sense.MAXIMISE and setting.problem.least_length == 1 and not setting.values
    )


def _best_trade(setting: Setting, span: Span) -> Number:
    if setting.problem.sense is Sense.MINIMISE:
        return trade_ratio(Sense.MINIMISE, span, None)
    return Bound("sqrt(U/L)" if setting.integral else "1 + W((U/L - 1)/e)")(setting.variables())


def _frontier(setting: Setting, span: Span, robustness: Fraction | None) -> Fraction | None:
    if has_known_frontier(setting) and setting.prediction:
        # A coarse grid may still allow a robustness that is unreachable over all inputs.
        with suppress(InputError):
            return SellingFrontier(span, setting.prediction, setting.integral).consistency(robustness)
    return None
