"""The best rules for selling, buying and fare classes, model-written as a user would write them.

`off` scales the ratio that a rule aims for, so that any value but 1 spoils it.
"""

import math
from itertools import pairwise


def root(excess, low, high):
    """Finds by bisection where a function that falls between these ends crosses 0."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    return high


def selling_ratio(theta, k=None):
    return root(lambda c: (theta - 1) / (c - 1) - ((1 + c / k) ** k if k else math.exp(c)), 1, 30)


def buying_ratio(theta, k=None):
    def growth(c):
        return (1 + 1 / (k * c)) ** k if k else math.exp(1 / c)

    return root(lambda c: (1 - 1 / theta) / (1 - 1 / c) - growth(c), 1, theta)


class Seller:
    def __init__(self, L, U, k=1, off=1):
        self.L, self.c, self.k, self.sold = L, off * selling_ratio(U / L), k, 0.0

    def offer(self, value, weight):
        if value <= self.c * self.L:
            return 0.0
        share = min(1.0, math.log((value / self.L - 1) / (self.c - 1)) / self.c)
        amount = min(weight, max(0.0, self.k * share - self.sold))
        self.sold += amount
        return amount


class Buyer:
    def __init__(self, L, U, k=1, off=1):
        self.U, self.c, self.k, self.bought = U, off * buying_ratio(U / L), k, 0.0

    def offer(self, value, weight):
        if value >= self.U / self.c:
            return 0.0
        share = min(1.0, self.c * math.log((self.U - value) / (self.U - self.U / self.c)))
        amount = min(weight, max(0.0, self.k * share - self.bought))
        self.bought += amount
        return amount


class KMax:
    """Only the price of unit number `only` is off, if that is given."""

    def __init__(self, L, U, k, off=1, only=0):
        c = selling_ratio(U / L, k) * (1 if only else off)
        self.prices = [L * (1 + (c - 1) * (1 + c / k) ** i) for i in range(k)]
        if only:
            self.prices[only - 1] *= off

    def offer(self, value, weight):
        if self.prices and value >= self.prices[0]:
            del self.prices[0]
            return 1
        return 0


class KMin:
    def __init__(self, L, U, k, off=1, only=0):
        c = buying_ratio(U / L, k) * (1 if only else off)
        self.prices = [U * (1 - (1 - 1 / c) * (1 + 1 / (k * c)) ** i) for i in range(k)]
        if only:
            self.prices[only - 1] /= off

    def offer(self, value, weight):
        amount = min(int(weight), sum(value <= price for price in self.prices))
        del self.prices[:amount]
        return amount


class Fares:
    FARES = (1, 2, 4)

    def __init__(self, off=1):
        steps = [1, *(1 - low / high for low, high in pairwise(self.FARES))]
        self.limits = {fare: sum(steps[:j]) / sum(steps) / off for j, fare in enumerate(self.FARES, 1)}
        self.fill = 0.0

    def offer(self, value, weight):
        amount = max(0.0, min(weight, min(1.0, self.limits[value]) - self.fill))
        self.fill += amount
        return amount


class AtOnce:
    """Trades on the first days, as fast as it may."""

    def __init__(self, k=1):
        self.left = k

    def offer(self, value, weight):
        amount = min(weight, self.left)
        self.left -= amount
        return amount


class FirstDay:
    def __init__(self):
        self.day = 0

    def offer(self, value, weight):
        self.day += 1
        return weight if self.day == 1 else 0.0


class Insatiable:
    def offer(self, value, weight):
        return weight


class WaitsForThePrediction:
    """Buys at the predicted price or below."""

    def __init__(self, prediction, k=1):
        self.prediction, self.left = prediction, k

    def offer(self, value, weight):
        amount = min(weight, self.left) if value <= self.prediction else 0
        self.left -= amount
        return amount


class RandomBuyer:
    """Buys all at a random price, so that its mean cost is that of `Buyer`."""

    def __init__(self, L, U, rng):
        c = buying_ratio(U / L)
        self.price, self.is_done = U - (U - U / c) * math.exp(rng.random() / c), False

    def offer(self, value, weight):
        if self.is_done or value > self.price:
            return 0
        self.is_done = True
        return weight


def buys_on_the_cheapest_days(values, weights, k):
    days = sorted(range(len(values)), key=values.__getitem__)[:k]
    return [1 if day in days else 0 for day in range(len(values))]
