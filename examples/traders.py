"""One-way trading and one-max search, sound and faulty. Each docstring ends with the flags that check it:

okpverify search examples/traders.py:ThreatBased --trading --range 1 100 --bound "1 + W((U/L - 1)/e)"
"""

import math


def _best_ratio(L, U):
    """The c with (c - 1) exp(c) = U/L - 1, by Newton's method."""
    c = 1 + math.log(U / L)
    for _ in range(30):
        c -= (c - 1 - (U / L - 1) * math.exp(-c)) / c
    return c


class ThreatBased:
    """Sells just enough to keep its ratio if the price now falls to L for good.

    --trading --range 1 100 --bound "1 + W((U/L - 1)/e)"
    """

    def __init__(self, L, U):
        self.L, self.ratio, self.sold = L, _best_ratio(L, U), 0.0

    def target(self, price):
        if price <= self.ratio * self.L:
            return 0.0
        return math.log((price / self.L - 1) / (self.ratio - 1)) / self.ratio

    def offer(self, value, weight):
        amount = max(0.0, min(1.0, self.target(value)) - self.sold)
        self.sold += amount
        return amount


def reservation_price(values, weights, L, U):
    """One-max search: takes the first price of at least sqrt(LU), or else the last.

    --trading --integral --range 1 100 --bound "sqrt(U/L)"
    """
    day = next((day for day, price in enumerate(values) if price >= math.sqrt(L * U)), len(values) - 1)
    return [other == day for other in range(len(values))]


class MisplacedExponent(ThreatBased):
    """Asks L + (c - 1) L exp(c) z for the share z, where the exponent should be c z.

    ratio: --trading --range 1 100 --bound "1 + W((U/L - 1)/e)"
    """

    def target(self, price):
        return (price / self.L - 1) / ((self.ratio - 1) * math.exp(self.ratio))


class IgnoresTheFirstPrice(ThreatBased):
    """Sells only at a price above the best so far, and starts that at the first price.

    ratio: --trading --range 1 100 --bound "1 + W((U/L - 1)/e)"
    """

    best = None

    def offer(self, value, weight):
        is_record = self.best is not None and value > self.best
        self.best = value if self.best is None else max(self.best, value)
        return super().offer(value, weight) if is_record else 0


def midpoint_price(values, weights, L, U):
    """Waits for the arithmetic mean of L and U, where it should be the geometric one.

    ratio: --trading --integral --range 1 100 --bound "sqrt(U/L)"
    """
    return reservation_price(values, weights, (L + U) / 2, (L + U) / 2)


def sells_twice_on_the_last_day(values, weights, L, U):
    """Works out what is left for the last day before it has sold by its threshold on that day.

    capacity: --trading --range 1 100 --bound "1 + W((U/L - 1)/e)"
    """
    trader = ThreatBased(L, U)
    amounts = [trader.offer(price, 1) for price in values[:-1]]
    left = 1 - trader.sold
    return [*amounts, min(1, left + trader.offer(values[-1], 1))]


def waits_for_tomorrow(values, weights, L, U):
    """Holds on whenever the next price is higher, which it cannot know yet.

    not-online: --trading --range 1 100 --bound "1 + W((U/L - 1)/e)"
    """
    trader, tomorrows = ThreatBased(L, U), [*values[1:], L]
    return [
        0 if later > price else trader.offer(price, 1) for price, later in zip(values, tomorrows, strict=True)
    ]
