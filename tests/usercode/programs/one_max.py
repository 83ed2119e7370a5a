"""One-max search in many conventions. Until the last price each public one sells what `_sold` does."""

import math


def _day(prices, m, M):
    return next((day for day, price in enumerate(prices) if price >= math.sqrt(m * M)), None)


def _sold(prices, m, M):
    return [float(day == _day(prices, m, M)) for day in range(len(prices))]


def price_taken(data, M, m):
    day = _day(data, m, M)
    return data[-1 if day is None else day]


def price_or_nothing(prices, m, M):
    day = _day(prices, m, M)
    return None if day is None else prices[day]


def day_of_sale(prices, L, U):
    day = _day(prices, L, U)
    return -1 if day is None else day


def day_and_price(quotes, p_low, p_high):
    day = _day(quotes, p_low, p_high)
    day = len(quotes) - 1 if day is None else day
    return day + 1, quotes[day]


def should_sell(price, L, U):
    return price * price >= L * U


class Reservation:
    def __init__(self, L, U):
        self.reserve, self.sold_at = math.sqrt(L * U), None

    def observe(self, price):
        if self.sold_at is None and price >= self.reserve:
            self.sold_at = price
            return "SELL"
        return "HOLD"
