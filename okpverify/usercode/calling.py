"""Calling a user's code as it was read, on numbers of any type."""

from collections.abc import Callable, Sequence
from typing import Any


class UnreadableError(Exception):
    """The code returned something that is not in the shape that it was read to return."""


class Run:
    def __init__(self, player: Any, totals: bool) -> None:
        from okpverify.usercode.playing import offer_of

        self.player, self._offer, self._totals = player, offer_of(player), totals

    def offer(self, value: Any, weight: Any) -> Any:
        return _amount(self._offer(value * weight if self._totals else value, weight), weight)


class Caller:
    def __init__(self, bound: Callable[..., Any], takes_lists: bool, totals: bool) -> None:
        self._bound, self._takes_lists, self._totals = bound, takes_lists, totals

    def __call__(self, **more: Any) -> Any:
        return self._bound(**more)

    def start(self) -> Run:
        return Run(self._bound(), self._totals)

    def amounts(self, values: Sequence[Any], weights: Sequence[Any]) -> list[Any]:
        if not self._takes_lists:
            return list(map(self.start().offer, values, weights))
        shown = [v * w for v, w in zip(values, weights, strict=True)] if self._totals else list(values)
        answers = list(self._bound(values=shown, weights=list(weights)))
        if len(answers) != len(weights):
            raise UnreadableError(f"it returned {len(answers)} amounts for {len(weights)} items")
        return list(map(_amount, answers, weights))


def _amount(answer: Any, weight: Any) -> Any:
    return weight * bool(answer) if type(answer).__name__ in ("bool", "bool_") else answer
