"""One-min search in many conventions. Each public one buys when `_traded` does."""

import math
from dataclasses import dataclass


def _traded(prices, L, U):
    day = next((day for day, price in enumerate(prices) if price <= math.sqrt(L * U)), None)
    return [float(at == day) for at in range(len(prices))]


def price_paid(costs, m, M):
    for cost in costs:
        if cost <= math.sqrt(m * M):
            return cost
    return costs[-1]


def cheapest_day(tariffs, low, high):
    ceiling = (low * high) ** 0.5
    for hour, tariff in enumerate(tariffs):
        if tariff <= ceiling:
            return hour, tariff
    return len(tariffs) - 1, tariffs[-1]


def orders_and_bill(prices, L, U):
    orders, bill = [], 0
    for t, p in enumerate(prices):
        if not orders and (p * p <= L * U or t + 1 == len(prices)):
            orders.append([p])
            bill += p
    return orders, bill


def should_buy(price, p_min, p_max):
    return price <= math.sqrt(p_min * p_max)


class TicketWatcher:
    def __init__(self, lowest, highest, days):
        self.target, self.days_left, self.has_ticket = math.sqrt(lowest * highest), days, False

    def on_quote(self, quote):
        self.days_left -= 1
        if self.has_ticket or (quote > self.target and self.days_left):
            return "WAIT"
        self.has_ticket = True
        return "BUY"


@dataclass
class _Purchase:
    day: int
    cost: float


def as_a_record(prices, L, U):
    day = 0
    while day < len(prices) - 1 and prices[day] > math.sqrt(L * U):
        day += 1
    return _Purchase(day, prices[day])
