"""An instance of any size, as float arrays beside the exact text that they were rounded from.

The floats say where to look. Whatever they cannot tell apart is decided from the text.
"""

import decimal
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import chain, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from okpverify.model.items import Item
from okpverify.model.notation import exact, spelled
from okpverify.model.numbers import Number

Floats: TypeAlias = NDArray[np.float64]
Positions: TypeAlias = NDArray[np.intp]
"""Indices of items, in rising order."""
Keeping: TypeAlias = Callable[[Number], Number]
"""How a running sum is kept: exactly (`whole`), or as an interval once it grows too long (`tamed`)."""

BLUR = 1e-14
"""A relative margin far above the error of the floats here, which have been rounded only a few times."""
_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, traps=[decimal.Inexact, decimal.InvalidOperation])


@lru_cache(maxsize=2**16)
def parsed(cell: str) -> Fraction:
    """Reads a cell as `notation.exact` does, but much faster. The text must already be known to be valid."""
    return exact(cell) if "/" in cell else Fraction(decimal.Decimal(cell))


@lru_cache(maxsize=2**16)
def _unit_value(total: str, weight: str) -> Fraction:
    return parsed(total) / parsed(weight)


def _sum(cells: list[str], kept: Keeping) -> Number:
    try:
        with decimal.localcontext(_UNROUNDED):
            return Fraction(sum(map(decimal.Decimal, cells)))
    except decimal.InvalidOperation:
        return total((parsed(cell) * count for cell, count in Counter(cells).items()), kept)


def total(numbers: Iterable[Number], kept: Keeping) -> Number:
    return reduce(lambda so_far, number: kept(so_far + number), numbers, Fraction(0))


def whole(number: Number) -> Number:
    return number


class Column:
    """A column of numbers as text. It is joined in chunks, since a string apiece takes far more memory."""

    def __init__(self) -> None:
        self._chunks: list[str] = []
        self._starts = [0]

    def extend(self, cells: list[str]) -> None:
        self._chunks.append("\n".join(cells))
        self._starts.append(self._starts[-1] + len(cells))

    def batches(self, positions: Positions) -> Iterator[list[str]]:
        pieces = np.split(positions, np.searchsorted(positions, self._starts[1:]))
        for chunk, start, piece in zip(self._chunks, self._starts, pieces, strict=False):
            if len(piece):
                yield list(map(chunk.split("\n").__getitem__, (piece - start).tolist()))

    def reversed(self) -> "Column":
        column = Column()
        for chunk in self._chunks[::-1]:
            column.extend(chunk.split("\n")[::-1])
        return column

    def filled_with(self, cell: str) -> "Column":
        """Returns a column of the same chunks, with this text in each cell."""
        column = Column()
        for start, end in pairwise(self._starts):
            column.extend([cell] * (end - start))
        return column

    def cells(self, positions: Positions) -> Iterator[str]:
        return chain.from_iterable(self.batches(positions))


@dataclass(frozen=True)
class ItemColumns:
    values: Floats
    """The unit values."""
    weights: Floats
    """The weights, scaled to capacity 1 like all the exact weights that the methods return."""
    value_text: Column
    weight_text: Column
    totals: bool
    """Whether `value_text` holds total profits."""
    capacity: Fraction
    """The capacity, in the units of `weight_text`."""
    where: Callable[[int], str]
    """Gives the file and line of the item at an index."""

    def __len__(self) -> int:
        return len(self.values)

    def reversed(self) -> "ItemColumns":
        where, last = self.where, len(self) - 1
        return replace(
            self,
            values=self.values[::-1].copy(),
            weights=self.weights[::-1].copy(),
            value_text=self.value_text.reversed(),
            weight_text=self.weight_text.reversed(),
            where=lambda index: where(last - index),
        )

    def weighing(self, weight: Fraction) -> "ItemColumns":
        """Returns the same unit values, each with this weight. The values must not be totals."""
        text = self.weight_text.filled_with(spelled(weight * self.capacity))
        return replace(self, weights=np.full(len(self), float(weight)), weight_text=text)

    def exact_values(self, positions: Positions) -> Iterator[Fraction]:
        if self.totals:
            return map(_unit_value, self.value_text.cells(positions), self.weight_text.cells(positions))
        return map(parsed, self.value_text.cells(positions))

    def exact_weights(self, positions: Positions) -> Iterator[Fraction]:
        scaled = lru_cache(maxsize=2**16)(lambda cell: parsed(cell) / self.capacity)
        return map(scaled, self.weight_text.cells(positions))

    def items(self, positions: Positions | None = None) -> list[Item]:
        if positions is None:
            return self._all_items
        return list(map(Item, self.exact_values(positions), self.exact_weights(positions)))

    @cached_property
    def _all_items(self) -> list[Item]:
        return self.items(np.arange(len(self)))

    def total_weight(self, positions: Positions, kept: Keeping = whole) -> Number:
        return (
            total((_sum(cells, kept) for cells in self.weight_text.batches(positions)), kept) / self.capacity
        )

    def pooled(self, positions: Positions, kept: Keeping = whole) -> list[Item]:
        """Returns one item for each distinct value, with all the weight at that value."""
        pools: dict[Fraction, Fraction] = defaultdict(Fraction)
        for values, weights in zip(
            self.value_text.batches(positions), self.weight_text.batches(positions), strict=True
        ):
            alike: dict[tuple[str, str], list[str]] = defaultdict(list)
            for value, weight in zip(values, weights, strict=True):
                alike[value, weight if self.totals else "1"].append(weight)
            for key, cells in alike.items():
                pools[_unit_value(*key)] += _sum(cells, kept)
        return [Item(value, weight / self.capacity) for value, weight in pools.items()]

    def value_span(self) -> tuple[Fraction, Fraction] | None:
        """Returns the least positive value and the greatest, or None if no value is positive."""
        if not self.values.any():
            return None
        least = self.values.min(where=self.values > 0, initial=np.inf)
        lows, highs = _near(self.values, least), _near(self.values, self.values.max())
        return min(self._distinct_values(lows)), max(self._distinct_values(highs))

    def largest_weight(self) -> Fraction:
        batches = self.weight_text.batches(_near(self.weights, self.weights.max(initial=0)))
        return max((parsed(cell) for cells in batches for cell in set(cells)), default=0) / self.capacity

    def value_signs(self, pivot: Fraction) -> NDArray[np.int8]:
        """Returns -1, 0 or 1 for each item, as its value is below, at or above the pivot."""
        return _signs(self.values, pivot, self.exact_values)

    def weight_signs(self, pivot: Fraction) -> NDArray[np.int8]:
        return _signs(self.weights, pivot, self.exact_weights)

    def values_faithful_to(self, pivots: Iterable[Fraction]) -> Floats:
        """Returns the values as floats that compare with each pivot as the exact values do."""
        values = self.values.copy()
        for pivot in sorted(set(pivots)):
            signs, rounded = self.value_signs(pivot), float(pivot)
            values[signs == 0] = rounded
            values[(signs < 0) & (values >= rounded)] = np.nextafter(rounded, 0)
            values[(signs > 0) & (values <= rounded)] = np.nextafter(rounded, np.inf)
        return values

    def _distinct_values(self, positions: Positions) -> Iterator[Fraction]:
        if self.totals:
            return self.exact_values(positions)
        return (parsed(cell) for cells in self.value_text.batches(positions) for cell in set(cells))


def _near(numbers: Floats, pivot: float) -> Positions:
    return np.flatnonzero((numbers >= pivot * (1 - BLUR)) & (numbers <= pivot * (1 + BLUR)))


def _signs(
    numbers: Floats, pivot: Fraction, exactly: Callable[[Positions], Iterator[Fraction]]
) -> NDArray[np.int8]:
    signs = np.where(numbers > float(pivot), np.int8(1), np.int8(-1))
    close = _near(numbers, float(pivot))
    top, bottom = pivot.as_integer_ratio()
    gaps = (number.numerator * bottom - top * number.denominator for number in exactly(close))
    signs[close] = np.fromiter(((gap > 0) - (gap < 0) for gap in gaps), np.int8, len(close))
    return signs
