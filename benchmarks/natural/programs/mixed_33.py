# Exercise 2.1: sell at the first price in the upper half of the range.
# Part (b) shows that the ratio is (m + M) / (2m).
from dataclasses import dataclass

import numpy as np


@dataclass
class Market:
    m: float
    M: float


@dataclass
class Sale:
    day: int
    price: float


def midpoint_rule(prices, market):
    prices = np.asarray(prices, dtype=float)
    mid = (market.m + market.M) // 2
    days_left = len(prices)
    for day, p in enumerate(prices):
        days_left -= 1
        if p >= mid or days_left == 0:
            return Sale(day, float(p))
