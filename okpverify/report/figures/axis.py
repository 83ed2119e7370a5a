"""An axis: the span that it shows, its ticks, and where a number falls on it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MARGIN = 0.05
MAX_TICKS = 8
_FAR = 50
"""How many lengths of the axis a point may lie outside it. Viewers misdraw lines that end much further."""


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    """The ends, as logarithms to base 10 if `is_log`."""
    is_log: bool = False

    @staticmethod
    def around(numbers: Iterable[float], is_log: bool, limits: Sequence[float] | None) -> "Axis":
        scaled = (_scaled(number, is_log) for number in limits or numbers)
        shown = [number for number in scaled if math.isfinite(number)] or [0.0]
        low, high = min(shown), max(shown)
        size = max(abs(low), abs(high))
        margin = MARGIN * ((size or 1) if high - low <= 1e-12 * size else 0 if limits else high - low)
        return Axis(low - margin, high + margin, is_log)

    def share(self, number: float) -> float:
        """Returns where a number falls, from 0 to 1 between the ends, or NaN if the axis cannot show it."""
        scaled = _scaled(number, self.is_log)
        if not math.isfinite(scaled):
            return math.nan
        return min(_FAR, max(-_FAR, (scaled - self.low) / (self.high - self.low)))

    def ticks(self) -> list[tuple[float, str]]:
        if not self.is_log:
            return _even_ticks(self.low, self.high)
        decades = self.high - self.low
        if decades < 0.5:
            return _even_ticks(10**self.low, 10**self.high)
        steps = (1, 1.5, 2, 3, 4, 5, 7) if decades < 1.08 else (1, 2, 5) if decades < 2.18 else (1,)
        powers = range(
            math.floor(self.low), min(308, math.ceil(self.high) + 1), math.ceil(decades / MAX_TICKS)
        )
        ticks = (step * 10.0**power for power in powers for step in steps)
        return [(tick, f"{tick:g}") for tick in ticks if -1e-9 <= self.share(tick) <= 1 + 1e-9]


def _scaled(number: float, is_log: bool) -> float:
    return number if not is_log else math.log10(number) if number > 0 else math.nan


def _even_ticks(low: float, high: float) -> list[tuple[float, str]]:
    least = (high - low) / MAX_TICKS
    power = math.floor(math.log10(least))
    factor = next(factor for factor in (1, 2, 5, 10) if factor * 10.0**power >= least * (1 - 1e-9))
    step, places = factor * 10.0**power, max(0, -power - (factor == 10))
    ticks = [
        count * step for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]
    size = max(abs(low), abs(high))
    style = f".{places}f" if 1e-4 < size < 1e6 else f".{math.floor(math.log10(size)) - power + 1}g"
    return [(tick, format(tick, style)) for tick in ticks]
