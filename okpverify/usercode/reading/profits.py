"""The decisions of code that returns only a total, such as its profit."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

_multiply, _divide, _add = float.__mul__, float.__truediv__, float.__add__
_NUMPY_PRIORITY = -1.0
"""This is above numpy's numbers, which then leave products and sums to us, and below its arrays."""
_SALES_NOISE = 1e-3
"""A share at a price just above the lowest is a quotient of two tiny differences."""


class Term(float):
    """An item's value, or a multiple of it. Sums of terms remember their parts, so one call shows all."""

    __slots__ = ("item",)
    __array_priority__ = _NUMPY_PRIORITY
    item: int

    def __mul__(self, other: Any) -> Any:
        if (product := _multiply(self, other)) is NotImplemented:
            return float(self) * other
        term = Term(product)
        term.item = other.item if type(other) is Term and other.item > self.item else self.item
        return term

    def __truediv__(self, other: Any) -> Any:
        if (quotient := _divide(self, other)) is NotImplemented:
            return quotient
        term = Term(quotient)
        term.item = self.item
        return term

    def __add__(self, other: Any) -> Any:
        return _summed(self, other)

    def __round__(self, digits: Any = None) -> Any:
        return _rounded(self, digits)

    __rmul__, __radd__ = __mul__, __add__


class Sum(float):
    __slots__ = ("parts",)
    __array_priority__ = _NUMPY_PRIORITY
    parts: tuple[Any, Any]

    def __add__(self, other: Any) -> Any:
        return _summed(self, other)

    def __round__(self, digits: Any = None) -> Any:
        return _rounded(self, digits)

    __radd__ = __add__


def _rounded(traced: Any, digits: Any) -> Any:
    """A profit that is rounded for show still has its exact parts."""
    if digits is None:
        return float.__round__(traced)
    total = Sum(float.__round__(traced, digits))
    total.parts = traced, 0
    return total


def _summed(traced: Any, other: Any) -> Any:
    if (plain := _add(traced, other)) is NotImplemented or type(other) not in (Term, Sum):
        return plain if plain is NotImplemented or other else traced
    total = Sum(plain)
    total.parts = traced, other
    return total


def as_terms(numbers: Sequence[float]) -> list[Term]:
    terms = list(map(Term, numbers))
    for item, term in enumerate(terms):
        term.item = item
    return terms


def traced_gains(total: Any, count: int) -> list[float] | None:
    """What each item added, or None if the sum went through something that keeps no trace."""
    gains, waiting = [0.0] * count, [total]
    for _ in range(16 * count + 16):
        if not waiting:
            return gains
        if type(part := waiting.pop()) is Sum:
            waiting += part.parts
        elif type(part) is Term:
            gains[part.item] = _add(gains[part.item], part)
        elif part is not None and part != 0:
            break
    return None


def prefix_gains(total_of: Callable[[int], Any], most: Sequence[Any], total: Any) -> list[Any]:
    """The differences between prefixes. In floats, a stretch that adds nothing or all is not looked into."""
    count = len(most)
    if not all(type(gain) is float for gain in most):
        totals = [0.0, *map(total_of, range(1, count)), total]
        return [after - before for before, after in pairwise(totals)][:count]
    gains, waiting = [0.0] * count, [(0, 0.0, count, total)]
    while waiting:
        start, before, end, after = waiting.pop()
        if after == before:
            continue
        if math.isclose(after - before, sum(most[start:end]), rel_tol=1e-12, abs_tol=1e-14 * abs(after)):
            gains[start:end] = most[start:end]
        elif end - start == 1:
            gains[start] = after - before
        else:
            between = total_of(middle := (start + end) // 2)
            waiting += [(start, before, middle, between), (middle, between, end, after)]
    return gains


def sales(
    revenue_of: Callable[[list[Any]], Any], prices: Sequence[Any], low: Any, high: Any, stock: Any
) -> list[Any]:
    """The share of `stock` sold at each price, from revenues that include the forced sale.

    What follows a price is replaced by `low`, where nothing is lost by waiting; the length stays as it is.
    A sale at `low` itself shows against a last price of `high`. The last share makes up the true revenue.
    """
    count, shares = len(prices), list[Any]()

    def revenue(kept: int, last: Any) -> Any:
        return revenue_of([*prices[:kept], *[low] * (count - kept - 1), last])

    before = revenue(0, low)
    for at, price in enumerate(prices[:-1]):
        after = revenue(at + 1, low) if price > low else before
        is_noise = type(price) is float and abs(after - before) <= 1e-13 * abs(after)
        shares.append(0.0 if after is before or is_noise else (after - before) / (price - low))
        before = after
    if count > 1 and high > low and prices[0] == low:
        shares[0] = stock - (revenue(1, high) - revenue(1, low)) / (high - low)
    sold = sum(share * price for share, price in zip(shares, prices, strict=False))
    rest = revenue_of(list(prices)) - sold
    # A revenue that is clearly less than its earlier sales made shows as a negative last sale.
    noise = (_SALES_NOISE if type(prices[-1]) is float else 1e-9) * sold
    return [*shares, rest / prices[-1] if rest > 0 or rest < -noise else 0.0]
