"""One-way trading in many conventions. Until the last price each public one sells what `_sold` does."""

import math

import numpy as np

DAYS = 30


def _level(price, m, M):
    return math.log(price / m) / math.log(M / m)


def _sold(prices, m, M):
    reached, shares = 0.0, []
    for price in prices:
        shares.append(max(0.0, _level(price, m, M) - reached))
        reached += shares[-1]
    return shares


def _with_the_rest(prices, m, M):
    shares = _sold(prices[:-1], m, M)
    return [*shares, 1 - sum(shares)]


def revenue(rates, m, M, dollars=100):
    return sum(dollars * share * rate for share, rate in zip(_with_the_rest(rates, m, M), rates, strict=True))


def untraceable_revenue(prices, L, U):
    return np.dot(prices, _with_the_rest(prices, L, U))


def without_the_last_sale(prices, L, U):
    return math.fsum(np.multiply(prices, _sold(prices, L, U)))


def trades(prices, low, high, inventory=50):
    shares = _with_the_rest(prices, low, high)
    return [
        (day, price, inventory * x) for day, (price, x) in enumerate(zip(prices, shares, strict=True), 1) if x
    ]


def shares_of_a_budget(prices, L, U, budget=500):
    shares = _with_the_rest(prices, L, U)
    return budget * float(np.dot(prices, shares)), shares


def module_horizon(prices, L, U):
    return _with_the_rest([prices[t] for t in range(DAYS)], L, U)


class Allocates:
    def __init__(self, L, U, seen_instances=(), predictor=None):
        self.L, self.U = L, U

    def allocate(self, instance):
        shares = np.array(_with_the_rest(instance, self.L, self.U), dtype=np.float32)
        return {"allocation": shares, "profit": shares @ instance}


class Exchanges:
    def __init__(self, lower_bound, upper_bound, dollars=1):
        self.m, self.M, self.dollars = lower_bound, upper_bound, dollars

    def level(self, price):
        return _level(price, self.m, self.M)

    def exchange(self, p):
        return revenue(p, self.m, self.M, self.dollars)


class KnowsTheDay:
    def __init__(self, min_price, max_price, total_days, initial_shares=100):
        self.ends, self.days = (min_price, max_price), total_days
        self.initial, self.shares, self.cash = initial_shares, initial_shares, 0

    def trade(self, price, day, date):
        kept = 0 if day == self.days else min(self.shares, self.initial * (1 - _level(price, *self.ends)))
        self.cash += (self.shares - kept) * price
        self.shares, self.last_trade = kept, date.isoformat()


class ToldOfTheLast:
    def __init__(self, L, U):
        self.L, self.U, self.left = L, U, 1.0

    def step(self, price, is_last=False):
        amount = self.left if is_last else max(0.0, self.left - 1 + _level(price, self.L, self.U))
        self.left -= amount
        return amount


class PartOfWhatIsLeft(ToldOfTheLast):
    def step(self, price):
        before = self.left
        return super().step(price) / before if before > 1e-12 else 0.0


def stateless(price, remaining, L, U):
    return max(0.0, remaining - 1 + _level(price, L, U))


def told_the_record(price, max_so_far, m, M):
    return max(0.0, _level(price, m, M) - _level(max_so_far, m, M))


def told_the_past(price, history, m, M):
    return told_the_record(price, max(history, default=m), m, M)


class SaysWhatItDid(ToldOfTheLast):
    def trade(self, price):
        amount = self.step(price)
        return {"action": "SELL", "sold": amount} if amount else {"action": "HOLD"}
