"""Many intervals at once, with floats for ends. They enclose a bound expression over whole stretches.

The four operations and the square root are rounded outward from IEEE's correct results. FLINT's balls supply
the other functions.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from flint import arb
from numpy.typing import NDArray

from okpverify.model.bound import MAX_EXP_ARGUMENT, Functions

Floats: TypeAlias = NDArray[np.float64]
_TINY = 5e-324
_LEAST_FOR_W = -0.367879


class Doubt(IntEnum):
    """Why an expression may have no value somewhere in a box. The ends enclose the values that it has."""

    NONE = 0
    ROOT = 1
    """The argument of a root or a logarithm reaches down to 0."""
    POLE = 2
    """A divisor may be 0, or another argument may be out of bounds."""
    UNDEFINED = 3
    """It has no value anywhere in the box."""


def _down(x: Any) -> Floats:
    return np.nextafter(x, -np.inf)


def _up(x: Any) -> Floats:
    return np.nextafter(x, np.inf)


@dataclass(frozen=True)
class Boxes:
    low: Floats
    high: Floats
    doubt: Any = Doubt.NONE

    @staticmethod
    def around(low: Any, high: Any = None) -> Boxes:
        """Encloses all numbers that round to floats from `low` to `high`, or to `low` alone."""
        return Boxes(_down(low), _up(low if high is None else high))

    @staticmethod
    def of(number: Fraction | int) -> Boxes:
        rounded: Any = np.float64(float(number))
        return Boxes(rounded, rounded) if float(number) == number else Boxes.around(rounded)

    def __getitem__(self, index: Any) -> Boxes:
        return Boxes(self.low[index], self.high[index])

    def _with(self, other: Boxes, low: Floats, high: Floats) -> Boxes:
        return Boxes(low, high, np.maximum(self.doubt, other.doubt))

    def __neg__(self) -> Boxes:
        return Boxes(-self.high, -self.low, self.doubt)

    @np.errstate(all="ignore")
    def __add__(self, other: Boxes) -> Boxes:
        low, high = self.low + other.low, self.high + other.high
        # A sum of floats is 0 only if it is exactly 0.
        return self._with(other, np.where(low == 0, 0.0, _down(low)), np.where(high == 0, 0.0, _up(high)))

    def __sub__(self, other: Boxes) -> Boxes:
        return self + -other

    @np.errstate(all="ignore")
    def __mul__(self, other: Boxes) -> Boxes:
        # The product of 0 and an infinite end is NaN, which `fmin` and `fmax` pass over.
        a, b, c, d = (x * y for x in (self.low, self.high) for y in (other.low, other.high))
        low, high = np.fmin(np.fmin(a, b), np.fmin(c, d)), np.fmax(np.fmax(a, b), np.fmax(c, d))
        is_zero = self.is_zero() | other.is_zero()
        return self._with(other, np.where(is_zero, 0.0, _down(low)), np.where(is_zero, 0.0, _up(high)))

    @np.errstate(all="ignore")
    def __truediv__(self, other: Boxes) -> Boxes:
        has_pole = (other.low <= 0) & (other.high >= 0)
        low = np.where(has_pole, -np.inf, _down(1 / other.high))
        high = np.where(has_pole, np.inf, _up(1 / other.low))
        return self * Boxes(low, high, other._doubted(has_pole, Doubt.POLE, other.is_zero()))

    def is_zero(self) -> Any:
        return (self.low == 0) & (self.high == 0)

    def minimum(self, other: Boxes) -> Boxes:
        return self._with(other, np.minimum(self.low, other.low), np.minimum(self.high, other.high))

    def maximum(self, other: Boxes) -> Boxes:
        return self._with(other, np.maximum(self.low, other.low), np.maximum(self.high, other.high))

    def _doubted(self, perhaps: Any, doubt: Doubt, surely: Any) -> Any:
        return np.maximum(self.doubt, np.where(surely, Doubt.UNDEFINED, np.where(perhaps, doubt, Doubt.NONE)))

    def sqrt(self) -> Boxes:
        low, high = np.sqrt(np.maximum(self.low, 0)), np.sqrt(np.maximum(self.high, 0))
        doubt = self._doubted(self.low < 0, Doubt.ROOT, self.high < 0)
        return Boxes(np.maximum(_down(low), 0), _up(high), doubt)

    @np.errstate(all="ignore")
    def log(self, rough: bool = False) -> Boxes:
        """Returns the logarithm. That of 0 is minus infinity, so that a power of 0 is 0."""
        ends = np.maximum(self.low, 0), np.maximum(self.high, _TINY)
        low, high = map(np.log, ends) if rough else _rising(arb.log, *ends)
        return Boxes(low, high, self._doubted(self.low <= 0, Doubt.ROOT, self.high < 0))

    def exp(self, rough: bool = False) -> Boxes:
        most = MAX_EXP_ARGUMENT
        ends = np.clip(self.low, -2 * most, most), np.clip(self.high, -most, most)
        low, high = map(np.exp, ends) if rough else _rising(arb.exp, *ends)
        doubt = self._doubted(self.high > most, Doubt.POLE, self.low > most)
        return Boxes(np.maximum(low, 0), np.where(self.high > most, np.inf, high), doubt)

    def lambert_w(self) -> Boxes:
        low, high = _rising(arb.lambertw, *(np.maximum(end, _LEAST_FOR_W) for end in (self.low, self.high)))
        is_near_branch = self.low < _LEAST_FOR_W
        doubt = self._doubted(is_near_branch, Doubt.POLE, self.high < _LEAST_FOR_W - 1e-6)
        return Boxes(np.where(is_near_branch, -1.0, low), high, doubt)


def _rising(function: Callable[[arb], arb], low: Floats, high: Floats) -> tuple[Floats, Floats]:
    def ends(points: Floats, side: Callable[[arb], arb], unbounded: float) -> Floats:
        balls = map(function, map(arb, np.ravel(points).tolist()))
        found = [float(side(ball)) if ball.is_finite() else unbounded for ball in balls]
        return np.reshape(found, np.shape(points))

    return _down(ends(low, arb.lower, -np.inf)), _up(ends(high, arb.upper, np.inf))


RIGOROUS: Functions = {
    "ln": Boxes.log,
    "exp": Boxes.exp,
    "sqrt": Boxes.sqrt,
    "W": Boxes.lambert_w,
    "min": Boxes.minimum,
    "max": Boxes.maximum,
}
ROUGH: Functions = {**RIGOROUS, "ln": partial(Boxes.log, rough=True), "exp": partial(Boxes.exp, rough=True)}
"""These are much faster, but leave the rounding of ln and exp out of account. They only serve to propose."""
