"""Selling 10 units, at most 2.5 a day, in many conventions. Each public one sells what `_traded` does."""

import math

import numpy as np


def _level(price, L, U):
    return math.log(price / L) / math.log(U / L)


def _traded(prices, L, U):
    return _sales(prices, L, U, 10, 2.5)


def _sales(prices, L, U, stock, most):
    sales = []
    for t, price in enumerate(prices):
        due = stock - most * (len(prices) - t - 1)
        sales.append(min(most, max(0.0, max(due, stock * _level(price, L, U)) - sum(sales))))
    return sales


def in_units(prices, inventory, rate, L, U):
    sales = _sales(prices, L, U, inventory, rate)
    return {"sales": sales, "revenue": float(np.dot(sales, prices))}


def in_shares(prices, L, U, max_rate):
    return _sales(prices, L, U, 1.0, max_rate)


def untraceable_revenue(rates, K, R, m, M):
    return np.dot(_sales(rates, m, M, K, R), rates)


class Reservoir:
    def __init__(self, volume, max_per_step, price_range):
        self.volume, self.most, (self.L, self.U), self.level = volume, max_per_step, price_range, volume

    def observe(self, price):
        kept = self.volume * (1 - _level(price, self.L, self.U))
        self.level -= min(self.most, max(0.0, self.level - kept))


def own_convention(values, weights, L, U, capacity):
    return _sales(values, L, U, capacity, weights[0])
