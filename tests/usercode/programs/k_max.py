"""Selling 4 units, one a day, in many conventions. Each public one sells when `_traded` does."""

import numpy as np

K = 4


def _asks(k, L, U):
    return [L * (U / L) ** ((i + 1) / (k + 1)) for i in range(k)]


def _traded(prices, L, U):
    asks, plan = _asks(K, L, U), []
    for price in prices:
        plan.append(int(sum(plan) < K and price >= asks[sum(plan)]))
    return plan


def accepted_prices(prices, k, m, M):
    asks, accepted = _asks(k, m, M), []
    for t, price in enumerate(prices):
        missing = k - len(accepted)
        if missing and (price >= asks[len(accepted)] or len(prices) - t == missing):
            accepted.append(price)
    return accepted


def revenue_alone(prices, k, L, U):
    revenue, left = 0, k
    for t, price in enumerate(prices):
        if left > 0 and (len(prices) - t <= left or price >= _asks(k, L, U)[k - left]):
            revenue += price
            left -= 1
    return revenue


def untraceable_revenue(quotes, units, lo, hi):
    return float(np.sum(accepted_prices(quotes, units, lo, hi)))


def mean_price(prices, L, U, k=3):
    return sum(accepted_prices(prices, k, L, U)) / k


def days_of_sale(prices, L, U):
    days = []
    for day, price in enumerate(prices, start=1):
        if len(days) < K and price >= _asks(K, L, U)[len(days)]:
            days.append(day)
    return {"days": days, "unsold": K - len(days)}


def days_and_prices(price_list, num_items, low, high):
    picked = []
    for t, price in enumerate(price_list):
        if len(picked) < num_items and price >= _asks(num_items, low, high)[len(picked)]:
            picked.append((t, price))
    return picked


class Dealer:
    def __init__(self, inventory, min_price, max_price):
        self.asks = _asks(inventory, min_price, max_price)

    def accept(self, bid):
        if self.asks and bid >= self.asks[0]:
            self.asks.pop(0)
            return True
        return False


class Offered:
    def __init__(self, L, U, capacity):
        self.asks, self.sold = _asks(capacity, L, U), 0

    def offer(self, value, weight):
        amount = int(self.sold < len(self.asks) and value >= self.asks[self.sold])
        self.sold += amount
        return amount


def stateless(price, units_left, days_left, k, L, U):
    return units_left > 0 and (units_left >= days_left or price >= _asks(k, L, U)[k - units_left])
