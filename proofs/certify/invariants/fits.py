"""A measured threshold as pieces that lie just below it, and the ratio that they give.

Flat, linear and exponential stretches are found exactly. Any other is cut into lines, to a tolerance.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from ...kernel.terms import term
from ..arithmetic import fine_exp, significant
from ..plan import Piece
from ..step import UnprovedError
from .thresholds import Threshold

EXACT = 1e-10
MAX_PIECES = 3000
_MARGIN = 3e-9
"""How far an exact piece lies below the threshold."""
_STRIDE_MARGIN = 1e-5
_LATER = 1e-11
"""Each piece starts this much late, so that it does not matter on which side of a jump a tie falls."""
_STEP = 1 + 1e-13
_PROBES = (0.04, 0.27, 0.5, 0.73, 0.96)


class Stretch(NamedTuple):
    """It runs from (fill, price) to (end, last). The price less `base` is exponential, or else linear."""

    fill: float
    end: float
    price: float
    last: float
    base: float | None = None
    error: float = 0.0
    """How far it may lie above the threshold, relatively."""

    def at(self, fill: float) -> float:
        share = (fill - self.fill) / (self.end - self.fill)
        if self.base is None:
            return self.price + (self.last - self.price) * share
        return (
            self.base
            + (self.price - self.base) * ((self.last - self.base) / (self.price - self.base)) ** share
        )

    def area(self, fill: float) -> float:
        width, price = fill - self.fill, self.at(fill)
        if self.base is None or price == self.price:
            return width * (self.price + price) / 2
        return width * (
            self.base + (price - self.price) / math.log1p((price - self.price) / (self.price - self.base))
        )

    def lowered(self) -> "Stretch":
        keep = 1 - max(_MARGIN, self.error)
        return self._replace(
            price=self.price * keep, last=self.last * keep, base=self.base and self.base * keep
        )

    def raised(self, stride: float, following: "Stretch | None") -> "Stretch":
        """Raises it until its mean over a stride is its old price at that stride's end, or a little less."""
        width, keep = self.end - self.fill, 1 - _STRIDE_MARGIN
        base, rise = self.base or 0.0, self.last - self.price
        if self.base is None:
            low = high = stride * rise / width / 2
        else:
            growth = math.log((self.last - base) / (self.price - base)) * stride / width
            low, high = (
                (price - base) * (growth / -math.expm1(-growth) - 1) for price in (self.price, self.last)
            )
        share = min(1, width / stride)
        if following and high:
            gap, slope = (
                max(0, following.price - self.last),
                (following.last - following.price) / (following.end - following.fill),
            )
            share = min(share, (gap + stride * slope / 2) / high)
        if self.base is None or share < 1:
            low = high = share * low
            base += low
        new_base = None if self.base is None else base * keep
        return self._replace(price=(self.price + low) * keep, last=(self.last + high) * keep, base=new_base)


class Fit:
    def __init__(self, threshold: Threshold, tolerance: float, stride: float = 0.0) -> None:
        """With a `stride`, each piece is raised by what it rises over half of that."""
        self.threshold, self.tolerance = threshold, tolerance
        self.measured = list(self._flats() if threshold.listed else self._stretches())
        # A trader that never trades of its own accord still has a ratio.
        self.measured = self.measured or [Stretch(0.0, 1e-13, threshold.high, threshold.high)]
        self.is_exact = not any(stretch.error > _MARGIN for stretch in self.measured)
        self.stretches = [stretch.lowered() for stretch in self.measured]
        if stride:
            self.stretches = [
                own.raised(stride, x) for own, x in zip_longest(self.stretches, self.stretches[1:])
            ]
        for at in reversed(range(len(self.stretches) - 1)):
            own, ceiling = self.stretches[at], self.stretches[at + 1].price * (1 - 1e-11)
            if own.last > ceiling:
                is_curved = own.base is not None and ceiling > own.price * 1.0001
                self.stretches[at] = own._replace(
                    price=min(own.price, ceiling), last=ceiling, base=own.base if is_curved else None
                )
        self._starts, self._paid = [stretch.fill for stretch in self.stretches], [0.0]
        for stretch in self.stretches:
            self._paid.append(self._paid[-1] + stretch.area(stretch.end))

    def price(self, fill: float) -> float:
        stretch = self.stretches[max(0, bisect_right(self._starts, fill - 2 * _LATER) - 1)]
        return stretch.at(min(fill, stretch.end))

    def integral(self, fill: float) -> float:
        at = max(0, bisect_right(self._starts, fill) - 1)
        return self._paid[at] + self.stretches[at].area(min(max(fill, 0), self.stretches[at].end))

    def worst(self, floor: float, ratio_at: Callable[[float], float]) -> tuple[float, float]:
        """Returns the greatest ratio from the floor up, and the value at which it is met."""
        high = self.threshold.high
        corners = {
            x * side
            for one in self.measured
            for x in (one.price, one.last)
            for side in (_STEP**-3, 1, _STEP**3)
        }
        grid = {floor * (high / floor) ** (at / 150) for at in range(150)}
        places = sorted(
            x for x in self.threshold.listed or {*corners, *grid, floor, high} if floor <= x <= high
        )
        ratios = list(map(ratio_at, places))
        best = max(zip(ratios, places, strict=True))
        for at in () if self.threshold.listed else sorted(range(len(places)), key=ratios.__getitem__)[-3:]:
            left, right = places[max(0, at - 1)], places[min(at + 1, len(places) - 1)]
            for _ in range(24):
                first, second = ((ratio_at(x), x) for x in ((2 * left + right) / 3, (left + 2 * right) / 3))
                left, right = (first[1], right) if first < second else (left, second[1])
                best = max(best, first, second)
        return best

    def pieces(self, top: Fraction, units: Fraction) -> tuple[Piece, ...]:
        """Returns exact pieces over this many units. The last marks the end, and its slope is `top`."""
        pieces, start, paid = [], Fraction(0), Fraction(0)
        for stretch in self.stretches:
            end, price = significant(stretch.end + _LATER, 14), significant(stretch.price, 14, math.floor)
            width, last = end - start, max(price, significant(stretch.last, 14, math.floor))
            if stretch.base is None:
                base, size, rate = price, significant((last - price) / width / 2, 14, math.floor), None
                area = width * (base + size * width)
            else:
                base = significant(stretch.base, 14)
                rate = significant(math.log((last - base) / (price - base)) / width, 15, math.floor)
                size = significant((price - base) / rate, 15, math.floor)
                area = base * width + size * (fine_exp(rate * width) - 1)
            shape = (term(size / units), None) if rate is None else (term(size * units), term(rate / units))
            pieces.append(Piece(term(start * units), term(paid * units), term(base), *shape))
            start, paid = end, significant((paid + area) * (1 - Fraction(1, 10**12)), 14, math.floor)
        return (*pieces, Piece(term(start * units), term(paid * units), term(top), term(0), None))

    def _flats(self) -> Iterator[Stretch]:
        fill = 0.0
        for value in self.threshold.listed:
            if (reached := self.threshold.most(value)) > fill + 1e-13:
                yield Stretch(fill, reached, value, value)
                fill = reached

    def _stretches(self) -> Iterator[Stretch]:
        most, high = self.threshold.most, self.threshold.high
        value, fill = self.threshold.low, 0.0
        for _ in range(MAX_PIECES):
            if (reached := most(min(high, value * _STEP**2))) > fill + 1e-9 or (
                reached > fill and value >= high
            ):
                yield Stretch(fill, reached, value, value)
                fill = reached
            if value >= high or most(high) <= fill + 1e-13:
                return
            if most(min(high, value * (1 + 1e-7))) <= fill + 1e-13:
                value = self._reach(value, 1e-7, lambda x: most(x) <= fill + 1e-13, 1e-14)  # noqa: B023
                if most(min(high, value * _STEP**2)) > fill + 1e-9:
                    continue
            stretch = self._next(fill, value)
            if stretch.end > fill + 1e-13:
                yield stretch
                fill = stretch.end
            value = stretch.last if stretch.last > stretch.price else min(high, value * (1 + self.tolerance))
        raise UnprovedError(f"its threshold does not fit into {MAX_PIECES:,} pieces")

    def _next(self, fill: float, value: float) -> Stretch:
        high, tolerance = self.threshold.high, self.tolerance

        def is_exact(last: float) -> bool:
            return max(map(abs, self._through(fill, value, last, True)[1])) <= EXACT

        def is_close(last: float) -> bool:
            # Over a wider stretch, the solver would need many more facts about each logarithm in the code.
            is_short = last <= value * (1 + 3 * math.sqrt(tolerance))
            return is_short and max(map(abs, self._through(fill, value, last, False)[1])) <= tolerance

        if is_exact(min(high, value * 1.002)):
            return self._through(fill, value, self._reach(value, 0.002, is_exact, 1e-14), True)[0]
        if is_close(min(high, value * (1 + 4 * tolerance))):
            found, errors = self._through(
                fill, value, self._reach(value, 4 * tolerance, is_close, 0.05), False
            )
            return found._replace(error=1.2 * max(0, *errors) + tolerance / 2)
        # Too sharp a bend for any line, so its price stays at what it starts with.
        return Stretch(
            fill, self.threshold.most(min(high, value * (1 + tolerance))), value, value, error=tolerance / 2
        )

    def _reach(self, value: float, least: float, fits: Callable[[float], bool], resolution: float) -> float:
        """Returns the highest value that fits. A coarse resolution is relative to the distance covered."""
        high = self.threshold.high
        if fits(high):
            return high
        below, above = value * (1 + least), high
        while (doubled := value * (below / value) ** 4) < above:
            below, above = (doubled, above) if fits(doubled) else (below, doubled)
        while above - below > resolution * (below - value if resolution > 1e-6 else below):
            middle = (below + above) / 2
            below, above = (middle, above) if fits(middle) else (below, middle)
        return below

    def _through(
        self, fill: float, value: float, last: float, may_curve: bool
    ) -> tuple[Stretch, list[float]]:
        """Returns the best shape between these ends, and its excess over the threshold at a few places."""
        most, low = self.threshold.most, self.threshold.low
        end, seen = most(last), [(most(x), x) for x in (value * (last / value) ** share for share in _PROBES)]
        if end <= fill or not all(fill <= level <= end for level, _ in seen):
            return Stretch(fill, end, value, last), [math.inf]
        bases = [base for base in (0.0, low) if may_curve and value > base * 1.0001 and last > value * 1.0002]
        shapes = (Stretch(fill, end, value, last, base) for base in (None, *bases))
        judged = ((shape, [shape.at(level) / x - 1 for level, x in seen]) for shape in shapes)
        return min(judged, key=lambda pair: max(map(abs, pair[1])))
