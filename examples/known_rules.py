"""The known rules for buying, k-search and fares, model-written in several ways. Each ends with its flags:

okpverify certify examples/known_rules.py:LambertBuyer --range 1 100 --buying --bound 7.398788
"""

import math
from itertools import pairwise

from scipy.optimize import brentq
from scipy.special import lambertw


class LambertBuyer:
    """One-way buying, with its ratio from Lambert's W.

    --range 1 100 --buying --bound 7.398788
    """

    def __init__(self, L, U):
        self.U, self.bought = U, 0.0
        self.c = 1 / (lambertw((L / U - 1) / math.e).real + 1)

    def offer(self, price):
        if price >= self.U / self.c:
            return 0.0
        target = self.c * math.log((self.U - price) / (self.U - self.U / self.c))
        amount = max(0.0, min(target, 1.0) - self.bought)
        self.bought += amount
        return amount


def buy_by_the_last_day(prices, L, U):
    """One-way buying as one loop, which buys the rest on the last day itself.

    --range 1 100 --buying --bound 7.398788
    """
    c = brentq(lambda c: (1 - L / U) / (1 - 1 / c) - math.exp(1 / c), 1.0001, U / L)
    bought, plan = 0.0, []
    for day, price in enumerate(prices):
        amount = 0.0
        if day == len(prices) - 1:
            amount = 1 - bought
        elif price < U - (U - U / c) * math.exp(bought / c):
            amount = min(1.0, c * math.log((U - price) / (U - U / c))) - bought
        bought += amount
        plan.append(amount)
    return plan


class RecordBuyer:
    """One-way buying that remembers only the lowest price so far.

    --range 2 50 --buying --units 2.5 --bound 1/(1+W((L/U-1)/e))
    """

    def __init__(self, L, U, k):
        low, high = 1.0, U / L
        for _ in range(100):
            c = (low + high) / 2
            low, high = (c, high) if (1 - L / U) / (1 - 1 / c) > math.exp(1 / c) else (low, c)
        self.U, self.scale, self.best = U, k * high, U / high

    def offer(self, price):
        if price >= self.best:
            return 0.0
        amount = self.scale * math.log((self.U - price) / (self.U - self.best))
        self.best = price
        return amount


class GeometricBuyer:
    """A buyer whose price falls geometrically. It is not the best rule, and its ratio is found.

    --range 1 3 --buying
    """

    def __init__(self, L, U):
        self.L, self.U, self.bought = L, U, 0.0

    def offer(self, price):
        amount = max(0.0, math.log(self.U / price) / math.log(self.U / self.L) - self.bought)
        self.bought += amount
        return amount


def one_min(prices, L, U):
    """One-min search: buys at the first price of at most sqrt(LU), or else at the last.

    --range 1 100 --buying --integral --bound sqrt(U/L)
    """
    plan = [0] * len(prices)
    for day, price in enumerate(prices):
        if price <= math.sqrt(L * U) or day == len(prices) - 1:
            plan[day] = 1
            break
    return plan


class StockSeller:
    """One-way trading of a stock of several units.

    --range 1 100 --trading --units 40 --bound 1+W((U/L-1)/e)
    """

    def __init__(self, L, U, stock):
        self.L, self.stock, self.left = L, stock, stock
        self.c = 1 + lambertw((U / L - 1) / math.e).real

    def offer(self, price):
        if price <= self.c * self.L:
            return 0.0
        share = min(1.0, math.log((price - self.L) / (self.c * self.L - self.L)) / self.c)
        amount = max(0.0, self.left - self.stock * (1 - share))
        self.left -= amount
        return amount


def _k_max_ratio(L, U, k):
    return brentq(lambda c: (U / L - 1) / (c - 1) - (1 + c / k) ** k, 1.0001, U / L)


def _k_min_ratio(L, U, k):
    return brentq(lambda c: (1 - L / U) / (1 - 1 / c) - (1 + 1 / (k * c)) ** k, 1.0001, U / L)


class TableSeller:
    """k-max search, with a table of prices.

    --range 1 100 --trading --integral --units 4 --rate 1 --bound 4.949954
    """

    def __init__(self, L, U, k):
        c = _k_max_ratio(L, U, k)
        self.prices, self.sold = [L * (1 + (c - 1) * (1 + c / k) ** i) for i in range(k)], 0

    def offer(self, price):
        if self.sold < len(self.prices) and price >= self.prices[self.sold]:
            self.sold += 1
            return 1
        return 0


def closed_form_seller(prices, L, U, k):
    """k-max search that computes each price from the count, and sees to the deadline itself.

    --range 1 100 --trading --integral --units 10 --rate 1 --bound 4.127018
    """
    c, sold, plan = _k_max_ratio(L, U, k), 0, []
    for day, price in enumerate(prices):
        is_due = len(prices) - day <= k - sold
        if sold < k and (is_due or price >= L * (1 + (c - 1) * (1 + c / k) ** sold)):
            sold += 1
            plan.append(1)
        else:
            plan.append(0)
    return plan


def product_seller(prices, L, U, k):
    """k-max search with a running product.

    --range 1 100 --trading --integral --units 4 --rate 1 --bound 4.949954
    """
    c = _k_max_ratio(L, U, k)
    margin, stock, plan = (c - 1) * L, k, [0] * len(prices)
    for day, price in enumerate(prices):
        if len(prices) - day == stock:
            plan[day], stock = 1, stock - 1
        elif price >= L + margin:
            plan[day], stock = 1, stock - 1
            margin *= 1 + c / k
        if stock == 0:
            break
    return plan


class StoredPriceBuyer:
    """k-min search with fixed prices. At one unit a step its ratio is 14.83, and not 8.15.

    --range 1 100 --buying --integral --units 4 --rate 1 --bound 14.9
    """

    def __init__(self, L, U, k):
        self.c = _k_min_ratio(L, U, k)
        self.U, self.k, self.bought, self.price = U, k, 0, U / self.c

    def offer(self, price):
        if self.bought >= self.k or price > self.price:
            return 0
        self.bought += 1
        self.price = self.U * (1 - (1 - 1 / self.c) * (1 + 1 / (self.k * self.c)) ** self.bought)
        return 1


class BatchBuyer:
    """k-min search with the same prices and no rate limit, where its ratio is 8.15.

    --range 1 100 --buying --integral --units 4 --bound 8.150048
    """

    def __init__(self, L, U, k):
        self.c = _k_min_ratio(L, U, k)
        self.U, self.k, self.bought = U, k, 0

    def reserve(self):
        return self.U * (1 - (1 - 1 / self.c) * (1 + 1 / (self.k * self.c)) ** self.bought)

    def offer(self, price):
        before = self.bought
        while self.bought < self.k and price <= self.reserve():
            self.bought += 1
        return self.bought - before


class BookingLimits:
    """Nested booking limits for three fares.

    --values 1,2,4 --bound 2
    """

    def __init__(self):
        self.limits, self.booked = {1: 0.5, 2: 0.75, 4: 1.0}, 0.0

    def offer(self, value, weight):
        amount = max(0.0, min(weight, self.limits[value] - self.booked))
        self.booked += amount
        return amount


def seats(values, weights):
    """Nested booking limits for four fares and small parties.

    --values 100,150,400,1000 --small-items --bound 4-2/3-3/8-2/5
    """
    fares = [100, 150, 400, 1000]
    steps = [1] + [1 - low / high for low, high in pairwise(fares)]
    limits = [sum(steps[: j + 1]) / sum(steps) for j in range(len(fares))]
    used, taken = 0.0, []
    for value, weight in zip(values, weights, strict=True):
        taken.append(used + weight <= limits[fares.index(value)])
        if taken[-1]:
            used += weight
    return taken


class ThreatSeller:
    """k-max search that sets each price from the revenue so far.

    --range 1 100 --trading --integral --units 4 --rate 1 --bound 4.949954
    """

    def __init__(self, L, U, k):
        self.c, self.L, self.k, self.sold, self.revenue = _k_max_ratio(L, U, k), L, k, 0, 0.0

    def offer(self, price):
        secured = self.revenue + (self.k - self.sold) * self.L
        if self.sold == self.k or self.k * price < self.c * secured:
            return 0
        self.sold, self.revenue = self.sold + 1, self.revenue + price
        return 1
