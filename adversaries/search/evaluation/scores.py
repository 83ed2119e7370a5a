"""The score of a run in floats, for any problem. It only proposes; witnesses are judged again exactly."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

from ..candidates.space import Space
from .float_runs import SLACK, Floats, result_of

VIOLATING = 1 + 1.01 * SLACK
"""A score above this breaks the bound by more than rounding."""


class Scorer(ABC):
    """Follows a run. A score is its ratio divided by the bound, or the ratio itself if there is no bound."""

    def __init__(self, space: Space, limit: Callable[[float], float], precision: float = 0.0) -> None:
        """`limit` gives the bound for a critical weight."""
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

    def feed(self, values: Floats, weights: Floats, amounts: Floats) -> None:
        added = zip(self._columns, (values, weights, amounts), strict=True)
        self._columns = values, weights, amounts = tuple([*old, *new] for old, new in added)
        setting, problem = self._space.setting, self._space.setting.problem
        best = problem.optimum(self._space.exact_items(values, weights))
        result = result_of(problem, values, weights, amounts)
        self.numerator, self.denominator = problem.sense.ratio_of(result, float(best.profit))
        self.length, self.critical = len(values), float(best.critical_value or 0)
        self.bound = self._limit(float(best.critical_weight))
        counts = setting.untrusted or setting.predicts(best.critical_value)
        self.peak, self.peak_length, self.peak_critical = (
            self.score if counts else 0.0,
            self.length,
            self.critical,
        )
        self.violating_length = self.length if self.peak > VIOLATING + self._drift * (self.length + 1) else 0
