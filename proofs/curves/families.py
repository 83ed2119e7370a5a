"""The hard inputs of the lower bounds, for symbolic parameters.

A family is a fixed sequence of rising values, and the input may stop anywhere. Each stage says what share of
the optimum an algorithm must hold there: sigma where the prediction is correct, and otherwise rho.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias


class Parameters(NamedTuple):
    L: Any
    U: Any
    lower: Any
    upper: Any
    sigma: Any
    rho: Any
    V: Any
    """The value of the jump."""
    gap: Any
    """By how much the jump's item fails to fill the knapsack."""
    omega: Any


class Stage(NamedTuple):
    value: Any
    weight: Any
    consistent: bool
    ramp: bool = False
    """Whether the value is reached by n items of weight 1 that rise geometrically from the stage before."""


Family: TypeAlias = Callable[[Parameters], list[Stage]]


def _ramp(low: Any, high: Any, *, consistent: bool) -> list[Stage]:
    return [Stage(low, 1, consistent), Stage(high, 1, consistent, ramp=True)]


def ramp(given: Parameters) -> list[Stage]:
    return _ramp(given.L, given.U, consistent=False)


def critical_item_and_jump(given: Parameters) -> list[Stage]:
    return [Stage(given.lower, given.omega, True), Stage(given.V, 1 - given.gap, True)]


def ramp_and_jump(given: Parameters) -> list[Stage]:
    return [*_ramp(given.lower, given.upper, consistent=True), Stage(given.V, 1 - given.gap, True)]


def two_ramps_and_jump(given: Parameters) -> list[Stage]:
    return [*_ramp(given.L, given.lower, consistent=False), *ramp_and_jump(given)]


def two_ramps_jump_and_tail(given: Parameters) -> list[Stage]:
    """Adds a last ramp, for a jump so low that robustness later asks for more profit than consistency did."""
    return [*two_ramps_and_jump(given), *_ramp(given.sigma * given.V / given.rho, given.U, consistent=False)]


def extra_capacity(profit_before: Any, profit: Any, value: Any) -> Any:
    """Returns the capacity that it costs to lift the profit held, when the best value on offer is `value`."""
    return (profit - profit_before) / value
