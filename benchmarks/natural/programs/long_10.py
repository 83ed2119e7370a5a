"""Allocators for the learning-augmented experiments (interval advice)."""

from __future__ import annotations

import abc
import math
from typing import Iterable, Protocol, TypedDict


class Item(TypedDict):
    unit_value: float
    weight: float


class SupportsStep(Protocol):
    def step(self, item: Item) -> float: ...


class Allocator(abc.ABC):
    """Keeps the books for a knapsack of size one. Subclasses say what they want."""

    def __init__(self) -> None:
        self.used = 0.0
        self.profit = 0.0

    @abc.abstractmethod
    def _propose(self, item: Item) -> float:
        raise NotImplementedError

    def _after_step(self, item: Item, amount: float) -> None:
        """Hook for the tracing subclasses in the notebooks."""

    def step(self, item: Item) -> float:
        amount = max(0.0, min(self._propose(item), item["weight"], 1.0 - self.used))
        self.used += amount
        self.profit += amount * item["unit_value"]
        self._after_step(item, amount)
        return amount


class Threshold(Allocator):
    def __init__(self, lower: float, upper: float) -> None:
        super().__init__()
        self.lower = lower
        self.ratio = 1.0 + math.log(upper / lower)

    def _propose(self, item: Item) -> float:
        return (1.0 + math.log(item["unit_value"] / self.lower)) / self.ratio - self.used


class IntervalAdvice(Allocator):
    """The critical value is known to lie in [lower, upper]."""

    def __init__(self, lower: float, upper: float) -> None:
        super().__init__()
        self.lower, self.upper = lower, upper
        self.inner = Threshold(lower, upper)

    def _propose(self, item: Item) -> float:
        a = self.inner.ratio
        if item["unit_value"] < self.lower:
            return 0.0
        if item["unit_value"] > self.upper:
            return item["weight"] / (a + 1.0)
        return self.inner.step(item) * a / (a + 1.0)


def drive(policy: SupportsStep, items: Iterable[Item]) -> list[float]:
    return [policy.step(item) for item in items]
