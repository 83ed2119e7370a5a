"""Rules whose ratio `certify` proves for inputs of any length. Each docstring ends with its flags:

okpverify certify examples/certified.py:SquareRoot --range 1 100
"""

import bisect
import math


class SquareRoot:
    """Fills up to a level that rises with the root of the value. Nobody has worked out its ratio.

    --range 1 100
    """

    def __init__(self, L, U):
        self.L, self.U, self.room = L, U, 1.0

    def offer(self, value, weight):
        level = 0.3 + 0.7 * math.sqrt((value - self.L) / (self.U - self.L))
        amount = max(0.0, min(weight, level - (1 - self.room)))
        self.room -= amount
        return amount


class Tiers:
    """Three price tiers, each with its quota.

    --range 1 100 --bound "100/7.6"
    """

    PRICES, QUOTAS = [4, 20], [0.4, 0.7, 1.0]

    def __init__(self):
        self.bought = []

    def offer(self, value, weight):
        quota = self.QUOTAS[bisect.bisect_right(self.PRICES, value)]
        self.bought.append(min(weight, max(0.0, quota - sum(self.bought))))
        return self.bought[-1]


class Cubic:
    """Whole items, against a price that rises with the cube of the fill.

    --range 1 100 --small-items
    """

    def __init__(self, L, U):
        self.L, self.U, self.used = L, U, 0.0

    def offer(self, value, weight):
        price = self.L + (self.U - self.L) * max(0.0, (self.used - 0.25) / 0.75) ** 3
        if value < price or self.used + weight > 1:
            return False
        self.used += weight
        return True


def textbook(values, weights, L, U):
    """ZCL as it is usually printed, as one loop over the items.

    --range 1 100 --small-items --bound "1 + ln(U/L)"
    """
    used, taken = 0.0, []
    for value, weight in zip(values, weights, strict=True):
        accept = value >= (U * math.e / L) ** used * (L / math.e) and used + weight <= 1
        used += weight * accept
        taken.append(accept)
    return taken


class Fair:
    """Whole items. One price holds until the knapsack is half full, and then it rises exponentially.

    --range 1 100 --integral --max-weight 0.001
    """

    def __init__(self, L, U):
        self.L, self.U, self.used, self.price = L, U, 0.0, L

    def offer(self, value, weight):
        if value < self.price or self.used + weight > 1:
            return False
        self.used += weight
        self.price = self.L * (self.U / self.L) ** max(0.0, 2 * self.used - 1)
        return True


def one_way(L, U):
    """One-way trading: sells until the reservation price reaches the price. Its state is in a closure.

    --range 1 100 --trading --bound "1 + W((U/L - 1)/e)"
    """
    low, high, sold = 1.0, U / L + 1, 0.0
    for _ in range(100):
        c = (low + high) / 2
        low, high = (c, high) if (c - 1) * math.exp(c) < U / L - 1 else (low, c)

    def sell(price):
        nonlocal sold
        if price <= c * L:
            return 0.0
        amount = max(0.0, min(1.0, math.log((price - L) / (c * L - L)) / c) - sold)
        sold += amount
        return amount

    return sell


def one_max(prices, L, U):
    """One-max search: takes the first price of at least sqrt(LU), or else the last.

    --range 1 100 --trading --integral --bound "sqrt(U/L)"
    """
    sales = [0.0] * len(prices)
    for day, price in enumerate(prices):
        if price >= math.sqrt(L * U) or day == len(prices) - 1:
            sales[day] = 1.0
            break
    return sales
