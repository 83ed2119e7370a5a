"""The predictions that the studies hand out, as arrays of lower and upper ends."""

from typing import NamedTuple, Protocol

import numpy as np

from okpverify.experiments.instances import Floats

DRAWS = 4


class Forecast(Protocol):
    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        """Returns each prediction's ends. All forecasts get the same DRAWS rows of uniform `draws`."""


class Near(NamedTuple):
    """A point off by a uniform share of the critical value, up to `error`."""

    error: float = 0.0

    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        point = (critical * (1 + self.error * (2 * draws[0] - 1))).clip(L, U)
        return point, point


class Astray(NamedTuple):
    """A uniform point between the critical value and one end of the range."""

    too_high: bool

    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        point = critical + draws[0] * ((U if self.too_high else L) - critical)
        return point, point


class Scaled(NamedTuple):
    """The critical value times a factor."""

    factor: float

    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        point = (critical * self.factor).clip(L, U)
        return point, point


class Given(NamedTuple):
    point: float

    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        point = np.full_like(critical, self.point).clip(L, U)
        return point, point


class Window(NamedTuple):
    """An interval of `width` times the range, at most half, drawn uniformly from the right or wrong ones."""

    width: float
    right: float = 1.0
    """The probability that it holds the critical value."""

    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        width = self.width * (U - L)
        first, last = np.maximum(L, critical - width), np.minimum(critical, U - width)
        around = first + draws[0] * (last - first)
        elsewhere = L + draws[0] * (U - width - L - (last - first))
        elsewhere += np.where(elsewhere >= first, last - first, 0)
        lower = np.where(draws[1] < self.right, around, elsewhere)
        return lower, np.minimum(lower + width, U)


class ScriptedWindow(NamedTuple):
    """The interval of the authors' scripts: of random width if right, and any on one side if wrong."""

    width: float
    right: float = 1.0

    def ends(self, critical: Floats, L: float, U: float, draws: Floats) -> tuple[Floats, Floats]:
        lower = np.maximum(L, critical - 2 * self.width * draws[0] * critical)
        upper = np.minimum(U, critical + 2 * self.width * draws[2] * (U - critical))
        astray = critical + draws[[0, 2]] * (np.where(draws[3] < 0.5, L, U) - critical)
        right = draws[1] < self.right
        return np.where(right, lower, astray.min(axis=0)), np.where(right, upper, astray.max(axis=0))


EXACT = Near()
