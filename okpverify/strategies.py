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
    buying: bool = False,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
) -> st.SearchStrategy[list[tuple[float, float]]]:
    """Returns a strategy for non-empty lists of (unit value, weight) pairs.

    Values lie in `range`, a pair (L, U), and no weight exceeds `max_weight`. The `prediction` or `interval`
    is correct on every instance, unless it is `untrusted`. The other keywords choose the problem.
    In a trade each pair is a price and the most that one step may trade, and there are enough of them.
    """
    told = range, prediction, interval, untrusted, integral, max_weight
    terms = {"units": units, "rate": rate, "switching_cost": switching_cost, "values": values}
    return strategies.instances(search.space_of(Setting.of(*told, trading=trading, buying=buying, **terms)))


def predicted_instances(
    *, range: Sequence[Any] | None = None, integral: bool = False, max_weight: Any = None
) -> st.SearchStrategy[tuple[float, list[tuple[float, float]]]]:
    """Returns a strategy for pairs of a prediction and an instance whose critical value it is.

    It takes `range`, `integral` and `max_weight` as `instances` does.
    """
    space = search.space_of(Setting.of(range, integral=integral, max_weight=max_weight))

    def correct_for(value: float) -> st.SearchStrategy[tuple[float, list[tuple[float, float]]]]:
        told = search.space_of(space.setting.with_prediction(space.exact_value(value)))
        return st.tuples(st.just(value), strategies.instances(told))

    return strategies.values(space).flatmap(correct_for)
