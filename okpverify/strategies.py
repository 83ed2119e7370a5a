"""Hypothesis strategies for your own property tests. Every instance is valid by construction.

An instance is a list of (unit value, weight) pairs of floats, chosen so that float code sees the same
critical value as exact arithmetic does. The keywords are those of `okpverify.search`.
"""

from collections.abc import Sequence
from typing import Any

from hypothesis import strategies as st

from okpverify.adversaries import search, strategies
from okpverify.problems.setting import Setting

__all__ = ["instances", "predicted_instances"]


def instances(
    *,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    integral: bool = False,
    max_weight: Any = None,
    trading: bool = False,
) -> st.SearchStrategy[list[tuple[float, float]]]:
    """Returns a strategy for non-empty lists of (unit value, weight) pairs.

    Values lie in `range`, a pair (L, U), and no weight exceeds `max_weight`. The `prediction` or `interval`
    is correct on every instance, unless it is `untrusted`. `integral` and `trading` choose the problem.
    """
    setting = Setting.of(range, prediction, interval, untrusted, integral, max_weight, trading=trading)
    return strategies.instances(search.Space(setting))


def predicted_instances(
    *, range: Sequence[Any] | None = None, integral: bool = False, max_weight: Any = None
) -> st.SearchStrategy[tuple[float, list[tuple[float, float]]]]:
    """Returns a strategy for pairs of a prediction and an instance whose critical value it is.

    It takes `range`, `integral` and `max_weight` as `instances` does.
    """
    space = search.Space(Setting.of(range, integral=integral, max_weight=max_weight))

    def correct_for(value: float) -> st.SearchStrategy[tuple[float, list[tuple[float, float]]]]:
        told = search.Space(space.setting.with_prediction(space.exact_value(value)))
        return st.tuples(st.just(value), strategies.instances(told))

    return strategies.values(space).flatmap(correct_for)
