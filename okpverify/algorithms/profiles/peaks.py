"""Finding where a profile may turn. Elsewhere its greatest share between two values is at one of the two."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from okpverify.algorithms.profiles.mesh import cells, split
from okpverify.algorithms.profiles.profile import Profile
from okpverify.algorithms.profiles.staircase import MARGIN, Staircase
from okpverify.model.bound import Functions
from okpverify.model.boxes import Boxes

_ZERO, _ONE = Boxes.of(0), Boxes.of(1)


@dataclass(frozen=True)
class Sloped:
    """Encloses a function of the critical value, and its slope against that value's logarithm."""

    value: Boxes
    slope: Boxes = _ZERO

    def __neg__(self) -> Sloped:
        return Sloped(-self.value, -self.slope)

    def __add__(self, other: Sloped) -> Sloped:
        return Sloped(self.value + other.value, self.slope + other.slope)

    def __sub__(self, other: Sloped) -> Sloped:
        return self + -other

    def __mul__(self, other: Sloped) -> Sloped:
        return Sloped(self.value * other.value, self.slope * other.value + self.value * other.slope)

    def __truediv__(self, other: Sloped) -> Sloped:
        quotient = self.value / other.value
        return Sloped(quotient, (self.slope - quotient * other.slope) / other.value)

    def maximum(self, other: Sloped) -> Sloped:
        """Where the two may meet, the slope may be that of either."""
        wins = [self.value.low > other.value.high, other.value.low > self.value.high]
        lows, highs = [self.slope.low, other.slope.low], [self.slope.high, other.slope.high]
        low = np.where(wins[0], lows[0], np.where(wins[1], lows[1], np.minimum(*lows)))
        high = np.where(wins[0], highs[0], np.where(wins[1], highs[1], np.maximum(*highs)))
        return Sloped(self.value.maximum(other.value), Boxes(low, high))


def _chained(
    function: Callable[[Boxes], Boxes], rate: Callable[[Boxes, Boxes], Boxes]
) -> Callable[..., Sloped]:
    """Applies the chain rule. `rate` gives the function's derivative from its argument and its result."""

    def applied(inner: Sloped) -> Sloped:
        result = function(inner.value)
        return Sloped(result, inner.slope * rate(inner.value, result))

    return applied


_SLOPED: Functions = {
    "ln": _chained(Boxes.log, lambda x, _: _ONE / x),
    "exp": _chained(Boxes.exp, lambda _, y: y),
    "sqrt": _chained(Boxes.sqrt, lambda _, y: _ONE / (y + y)),
    "W": _chained(Boxes.lambert_w, lambda x, y: _ONE / (x + y.exp())),
    "min": lambda a, b: -(-a).maximum(-b),
    "max": Sloped.maximum,
}


class Peak(NamedTuple):
    start: float
    end: float
    share: float
    """It is no less than the profile's share anywhere between the two, and no more than the steps'."""


def peaks(profile: Profile, c: Fraction, steps: Staircase) -> list[Peak]:
    """Returns stretches between which the profile only rises, only falls, or is constant."""
    parts = np.maximum(1, np.ceil(np.diff(np.log(steps.edges)) / 0.01)).astype(int)
    edges, allowed = split(steps.edges, parts), np.repeat(steps.shares, parts)
    boxes, middles = cells(edges), Boxes.around(np.sqrt(edges[:-1]) * np.sqrt(edges[1:]))
    ratio = profile.ratio(Sloped(boxes, boxes), Sloped(Boxes.of(c)), lambda x: Sloped(Boxes.of(x)), _SLOPED)
    is_plain = (ratio.slope.low > 0) | (ratio.slope.high < 0) | ratio.slope.is_zero()
    # The mean value theorem is the tighter bound where the terms of a profile cancel.
    reach = np.maximum((boxes / middles - _ONE).high, (middles / boxes - _ONE).high)
    near_middle = profile.ratios(middles, Boxes.of(c)) + ratio.slope * Boxes(-reach, reach)
    needed = (1 + MARGIN / 2) / np.maximum(ratio.value.low, near_middle.low)
    found: list[Peak] = []
    least = 0.0
    for cell in np.flatnonzero(~np.broadcast_to(is_plain, len(allowed))):
        peak = Peak(float(edges[cell]), float(edges[cell + 1]), float(allowed[cell]))
        least = max(least, needed[cell])
        if found and found[-1].end == peak.start and least <= (share := min(found[-1].share, peak.share)):
            found[-1] = Peak(found[-1].start, peak.end, share)
        else:
            found.append(peak)
            least = needed[cell]
    return found
