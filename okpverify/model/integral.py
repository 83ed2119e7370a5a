"""The exact offline optimum when items cannot be split."""

from bisect import bisect_right
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, chain, zip_longest
from math import floor, gcd, inf, lcm
from typing import NamedTuple

from okpverify.model.errors import InputError
from okpverify.model.items import Instance

MAX_PARTIAL_PACKINGS = 5_000_000
_EASY_WORK = 50_000
"""Past this many partial packings, the bound from the number of items is worth computing."""


class TooHardError(InputError):
    """Raised when the integral optimum, an NP-hard problem, is not found within the work limit."""


class Piece(NamedTuple):
    """One item, or several like ones, scaled to integers."""

    profit: int
    weight: int


def integral_optimum(items: Instance, work_limit: int = MAX_PARTIAL_PACKINGS) -> Fraction:
    low, high = integral_bounds(items, work_limit)
    if low < high:
        raise TooHardError("the exact integral optimum is out of reach; round the weights to fewer digits")
    return low


def integral_bounds(items: Instance, work_limit: int = MAX_PARTIAL_PACKINGS) -> tuple[Fraction, Fraction]:
    """Returns a lower and an upper bound on the optimum. They differ only if the work limit was reached."""
    counts = Counter((value, weight) for value, weight in items if 0 < weight <= 1 and value > 0)
    if not counts:
        return Fraction(0), Fraction(0)
    kinds = [(v * w, w, min(count, 1 // w)) for (v, w), count in sorted(counts.items(), reverse=True)]
    profit_unit = common_divisor([profit for profit, _, _ in kinds])
    weight_unit = common_divisor([weight for _, weight, _ in kinds])
    stock = [(Piece(profit // profit_unit, weight // weight_unit), count) for profit, weight, count in kinds]
    low, high = _best_packing(stock, 1 // weight_unit, work_limit)
    return low * profit_unit, high * profit_unit


def common_divisor(numbers: list[Fraction]) -> Fraction:
    return Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers)))


def _binary_split(count: int) -> list[int]:
    """Returns bundle sizes whose subsets make every number of copies up to `count`."""
    sizes = [1 << power for power in range((count + 1).bit_length() - 1)]
    return [size for size in (*sizes, count - sum(sizes)) if size]


def _best_packing(stock: list[tuple[Piece, int]], capacity: int, work_limit: int) -> tuple[int, int]:
    """Bounds the optimum, by changing the greedy packing outward from the first piece that does not fit."""
    pieces = [Piece(p * copies, w * copies) for (p, w), count in stock for copies in _binary_split(count)]
    split = bisect_right(list(accumulate(piece.weight for piece in pieces)), capacity)
    best, load = (sum(piece[part] for piece in pieces[:split]) for part in (0, 1))
    if split == len(pieces):
        return best, best
    ceiling = best + (capacity - load) * pieces[split].profit // pieces[split].weight
    counted = cache(lambda: _CountBound([piece for piece, count in stock for _ in range(count)], capacity))
    # A packing is (weight, -profit), so that plain sorting puts the better of two equally heavy ones first.
    packings, work = [(load, -best)], 0
    next_in, next_out = split, split - 1
    for index in chain.from_iterable(zip_longest(range(split, len(pieces)), reversed(range(split)))):
        if index is None:
            continue
        profit, weight = pieces[index]
        if index >= split:
            next_in += 1
        else:
            profit, weight, next_out = -profit, -weight, next_out - 1
        packings = _undominated(packings + [(w + weight, loss - profit) for w, loss in packings])
        if within := bisect_right(packings, (capacity, inf)):
            best = max(best, -packings[within - 1][1])
        gain = pieces[next_in] if next_in < len(pieces) else Piece(0, 1)
        packings = _promising(packings[:within], gain, capacity, best) + (
            _promising(packings[within:], pieces[next_out], capacity, best) if next_out >= 0 else []
        )
        if (work := work + len(packings)) > _EASY_WORK:
            ceiling = min(ceiling, counted().ceiling(best))
            best = max(best, _best_with_one_more(packings, pieces, next_in, next_out, capacity))
        if not packings or best >= ceiling:
            break
        if work > work_limit:
            return best, ceiling
    return best, best


def _undominated(packings: list[tuple[int, int]]) -> list[tuple[int, int]]:
    kept, least = [], inf
    for packing in sorted(packings):
        if packing[1] < least:
            kept.append(packing)
            least = packing[1]
    return kept


def _promising(
    packings: list[tuple[int, int]], rate: Piece, capacity: int, best: int
) -> list[tuple[int, int]]:
    """Keeps the packings that would beat `best` if filled or emptied to the capacity at `rate`'s value."""
    profit, weight = rate
    limit = capacity * profit - (best + 1) * weight
    return [packing for packing in packings if packing[0] * profit + packing[1] * weight <= limit]


def _best_with_one_more(
    packings: list[tuple[int, int]], pieces: list[Piece], next_in: int, next_out: int, capacity: int
) -> int:
    """Returns the best profit from adding or removing one piece that is yet to be reconsidered."""
    if len(packings) < len(pieces) // 4:
        return 0  # It would cost far more than the step itself.
    moves = pieces[next_in:] + [Piece(-profit, -weight) for profit, weight in pieces[: next_out + 1]]
    fits = ((profit, bisect_right(packings, (capacity - weight, inf))) for profit, weight in moves)
    return max((profit - packings[within - 1][1] for profit, within in fits if within), default=0)


class _CountBound:
    """An upper bound from how many items a better packing can hold. It is tight if profit tracks weight.

    Whatever the fee, a packing of k items earns at most k fees plus the fractional optimum of the items
    after each has paid it.
    """

    def __init__(self, pieces: list[Piece], capacity: int) -> None:
        self._pieces, self._capacity = pieces, capacity
        self._most = bisect_right(list(accumulate(sorted(piece.weight for piece in pieces))), capacity)
        self._richest = list(accumulate(sorted((piece.profit for piece in pieces), reverse=True)))
        self._least_ceiling = cache(self._minimised)

    def ceiling(self, best: int) -> int:
        fewest = bisect_right(self._richest, best) + 1
        return best if fewest > self._most else max(best, self._least_ceiling(fewest))

    def _minimised(self, fewest: int) -> int:
        """Finds the least such bound by bisecting on the fee, in which the bound is convex."""
        low, high = -max(piece.weight for piece in self._pieces) - self._richest[0], self._richest[0]
        for _ in range(64):
            if high - low <= 1:
                break
            fee = (low + high) // 2
            too_many = self._relaxed(fee)[1] > (self._most if fee >= 0 else fewest)
            low, high = (fee, high) if too_many else (low, fee)
        return min(
            floor(self._relaxed(fee)[0] + fee * (self._most if fee >= 0 else fewest)) for fee in (low, high)
        )

    def _relaxed(self, fee: int) -> tuple[Fraction, Fraction]:
        """Returns the fractional optimum once each item has paid the fee, and how many items it holds."""
        paying = [(profit - fee, weight) for profit, weight in self._pieces if profit > fee]
        # Two unequal ratios differ by more than 1/capacity^2, so this integer key orders them exactly.
        shift = 2 * self._capacity.bit_length()
        paying.sort(key=lambda piece: (piece[0] << shift) // piece[1], reverse=True)
        earned, room = 0, self._capacity
        for count, (profit, weight) in enumerate(paying):
            if weight > room:
                return earned + Fraction(profit * room, weight), count + Fraction(room, weight)
            earned, room = earned + profit, room - weight
        return Fraction(earned), Fraction(len(paying))
