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

    def __sub__(self, other: Any) -> Any:
        return _less(self, other)

    def __round__(self, digits: Any = None) -> Any:
        return _rounded(self, digits)

    __rmul__, __radd__ = __mul__, __add__


class Sum(float):
    __slots__ = ("parts",)
    __array_priority__ = _NUMPY_PRIORITY
    parts: tuple[Any, Any]

    def __add__(self, other: Any) -> Any:
        return _summed(self, other)

    def __sub__(self, other: Any) -> Any:
        return _less(self, other)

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
    if (plain := _add(traced, other)) is NotImplemented:
        return plain
    if not other and type(other) not in (Term, Sum):
        return traced
    total = Sum(plain)
    total.parts = traced, other
    return total


def _less(traced: Any, other: Any) -> Any:
    """Only a plain number is deducted, as a fee is. A difference of two prices leaves no trace."""
    is_plain = isinstance(other, int | float) and type(other) not in (Term, Sum)
    return _summed(traced, -other) if is_plain else float.__sub__(traced, other)


def as_terms(numbers: Sequence[float]) -> list[Term]:
    terms = list(map(Term, numbers))
    for item, term in enumerate(terms):
        term.item = item
    return terms


def traced_gains(total: Any, count: int, has_fees: bool = False) -> list[float] | None:
    """What each item added, or None if a part of the sum has no trace and cannot be a fee."""
    gains, waiting = [0.0] * count, [total]
    for _ in range(16 * count + 16):
        if not waiting:
            return gains
        if type(part := waiting.pop()) is Sum:
            waiting += part.parts
        elif type(part) is Term:
            gains[part.item] = _add(gains[part.item], part)
        elif not has_fees and part is not None and part != 0:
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


Revenue = Callable[[list[Any]], Any]


def sales(revenue_of: Revenue, prices: Sequence[Any], worst: Any, best: Any, stock: Any) -> list[Any]:
    """The amount of `stock` traded at each price, from totals that include the forced trade.

    What follows a price is replaced by `worst`, where nothing is lost by waiting; the length stays as it is.
    A trade at `worst` itself shows against a last price of `best`.
    """
    count, shares = len(prices), list[Any]()

    def revenue(kept: int, last: Any) -> Any:
        return revenue_of([*prices[:kept], *[worst] * (count - kept - 1), last])

    before = revenue(0, worst)
    for at, price in enumerate(prices[:-1]):
        after = revenue(at + 1, worst) if (price > worst if best >= worst else price < worst) else before
        is_noise = type(price) is float and abs(after - before) <= 1e-13 * abs(after)
        shares.append(0.0 if after is before or is_noise else (after - before) / (price - worst))
        before = after
    if count > 1 and best != worst and prices[0] == worst:
        shares[0] = stock - (revenue(1, best) - revenue(1, worst)) / (best - worst)
    return _made_up(revenue_of(list(prices)), prices, shares)


def paced_sales(revenue_of: Revenue, prices: Sequence[Any], worst: Any, best: Any, stock: Any) -> list[Any]:
    """Works like `sales` for code that may spread its last trades over several steps.

    If the price stays the same from some step on, what is left is traded at it, whenever that happens.
    """
    count, before, shares = len(prices), stock, list[Any]()
    for kept in range(1, count):
        low, high = (revenue_of([*prices[:kept], *[later] * (count - kept)]) for later in (worst, best))
        left = (high - low) / (best - worst) if best != worst else stock * (1 - kept / count)
        is_noise = type(left) is float and abs(before - left) <= 1e-12 * stock
        shares.append(0.0 if is_noise else before - left)
        before = before if is_noise else left
    return _made_up(revenue_of(list(prices)), prices, shares)


def _made_up(revenue: Any, prices: Sequence[Any], shares: list[Any]) -> list[Any]:
    """Adds the last amount, which makes up the true total."""
    sold = sum(share * price for share, price in zip(shares, prices, strict=False))
    rest = revenue - sold
    # A revenue that is clearly less than its earlier sales made shows as a negative last sale.
    noise = (_SALES_NOISE if type(prices[-1]) is float else 1e-9) * sold
    return [*shares, rest / prices[-1] if rest > 0 or rest < -noise else 0.0]
