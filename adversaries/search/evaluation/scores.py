"""The score of a run in floats, for any problem. It only proposes; witnesses are judged again exactly."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Self, TypeAlias

from ..candidates.space import Space
from .float_runs import SLACK, Floats, result_of

VIOLATING = 1 + 1.01 * SLACK
"""A score above this breaks the bound by more than rounding."""
TIE = 1 + 1e-11
"""A longer prefix must score this many times the peak to take its place."""
Limit: TypeAlias = Callable[[float, float], float]
"""It gives the bound for a critical weight and a critical value."""


class Scorer(ABC):
    """Follows a run. A score is its ratio divided by the bound, or the ratio itself if there is no bound."""

    def __init__(self, space: Space, limit: Limit, precision: float = 0.0) -> None:
        self._space, self._limit, self._drift = space, limit, 2 * precision
        self.length, self.critical, self.bound = 0, 0.0, 1.0
        self.numerator = self.denominator = 0.0
        """The parts of the ratio: the optimum and the profit, or the cost and the optimum."""
        self.peak, self.peak_length, self.peak_critical = 0.0, 0, 0.0
        """The worst prefix that keeps the promise."""
        self.violating_length = 0
        """The length of the first prefix that breaks the bound, or 0."""

    @abstractmethod
    def feed(self, values: Floats, weights: Floats, amounts: Floats) -> None:
        """Adds these items to the run."""

    def feed_mean(self, values: Floats, weights: Floats, runs: Sequence[Floats]) -> list[float]:
        """Scores the mean of several whole runs, and returns their mean amounts."""
        amounts = [sum(column) / len(runs) for column in zip(*runs, strict=True)]
        self.feed(values, weights, amounts)
        return amounts

    def copy(self) -> Self:
        return copy.copy(self)

    @property
    def score(self) -> float:
        if self.denominator > 0:
            return self.numerator / self.bound / self.denominator
        return math.inf if self.numerator > 0 else 0.0


class WholeScorer(Scorer):
    """Asks the problem for its optimum, which takes too long to do for each prefix."""

    _columns: tuple[Floats, ...] = ((), (), ())
    _runs: Sequence[Floats] = ()

    def feed_mean(self, values: Floats, weights: Floats, runs: Sequence[Floats]) -> list[float]:
        self._runs = runs  # The mean result need not be that of the mean amounts.
        return super().feed_mean(values, weights, runs)

    def feed(self, values: Floats, weights: Floats, amounts: Floats) -> None:
        added = zip(self._columns, (values, weights, amounts), strict=True)
        self._columns = values, weights, amounts = tuple([*old, *new] for old, new in added)
        problem, runs, self.length = self._space.setting.problem, self._runs or [amounts], len(values)
        if self.length >= problem.least_length:
            optimum, self.critical, omega = self._optimum(values, weights)
            result = sum([result_of(problem, values, weights, run) for run in runs]) / len(runs)
            self.numerator, self.denominator = problem.sense.ratio_of(result, optimum)
            self.bound = self._limit(omega, self.critical)
        self.peak, self.peak_length, self.violating_length = 0.0, 0, 0
        self._find_peak(values, amounts)

    def _optimum(self, values: Floats, weights: Floats) -> tuple[float, float, float]:
        """Returns the best result, the critical value and the critical weight."""
        best = self._space.setting.problem.optimum(self._space.exact_items(values, weights))
        return float(best.profit), float(best.critical_value or 0), float(best.critical_weight)

    def _find_peak(self, values: Floats, amounts: Floats) -> None:
        if not self._space.promised or self._space.lower <= self.critical <= self._space.upper:
            self._reach(self.score, self.length, self.critical)

    def _reach(self, score: float, length: int, critical: float) -> None:
        self.peak, self.peak_length, self.peak_critical = score, length, critical
        if score > VIOLATING + self._drift * (length + 1) and not self.violating_length:
            self.violating_length = length
