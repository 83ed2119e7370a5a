"""Buying, k-search, switching costs and fares, sound and faulty. All are model-written.

Each docstring ends with the flags that check it:

okpverify search examples/trades.py:price_paid --buying --integral --range 1 100 --bound "sqrt(U/L)"
"""

import math


def _root(excess, low, high):
    """The number between low and high at which a falling function is 0."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    return high


def price_paid(prices, m, M):
    """One-min search. It returns the price that it pays.

    --buying --integral --range 1 100 --bound "sqrt(U/L)"
    """
    return next((price for price in prices if price <= math.sqrt(m * M)), prices[-1])


def total_cost(prices, L, U, demand=1.0):
    """One-way buying. It buys what is missing on the last day itself, and returns only its cost.

    --buying --units 30 --range 1 100 --bound 7.398788
    """
    c = _root(lambda c: (1 - L / U) / (1 - 1 / c) - math.exp(1 / c), 1 + 1e-9, U / L)
    missing, cost = demand, 0.0
    for price in prices[:-1]:
        if price < U / c:
            kept = demand * max(0.0, 1 - c * math.log((U - price) / (U - U / c)))
            cost += price * max(0.0, missing - kept)
            missing = min(missing, kept)
    return cost + missing * prices[-1]


def _asks(k, L, U):
    c = _root(lambda c: (U / L - 1) / (c - 1) - (1 + c / k) ** k, 1 + 1e-9, U / L)
    return [L * (1 + (c - 1) * (1 + c / k) ** i) for i in range(k)]


def prices_accepted(prices, k, L, U):
    """k-max search. It returns the prices at which it sells, among them those that the deadline forces.

    --trading --integral --units 4 --rate 1 --range 1 100 --bound 4.949955
    """
    asks, accepted = _asks(k, L, U), []
    for day, price in enumerate(prices):
        if len(accepted) < k and (price >= asks[len(accepted)] or len(prices) - day == k - len(accepted)):
            accepted.append(price)
    return accepted


class Procurement:
    """k-min search. It buys each unit whose reservation price has been reached.

    --buying --integral --units 4 --range 1 100 --bound 8.150048
    """

    def __init__(self, k, L, U):
        c = _root(lambda c: (1 - L / U) / (1 - 1 / c) - (1 + 1 / (k * c)) ** k, 1 + 1e-9, U / L)
        self.bids = [U * (1 - (1 - 1 / c) * (1 + 1 / (k * c)) ** i) for i in range(k)]

    def buy(self, price):
        before, self.bids = len(self.bids), [bid for bid in self.bids if bid < price]
        return before - len(self.bids)


def starts_at_once(prices, k, beta):
    """Runs a job in its first k hours, so it never pauses. It returns a 0/1 plan and its cost.

    --buying --integral --units 3 --rate 1 --switching-cost 1.5 --range 1 9 --bound 5
    """
    plan = [1 if hour < k else 0 for hour in range(len(prices))]
    return plan, sum(prices[:k]) + 2 * beta


class Cabin:
    """Nested booking limits for the fare classes, which are numbered from the cheapest.

    --values 100,200,400 --bound 2
    """

    def __init__(self, fares, seats=120):
        steps = [1 - lower / fare for lower, fare in zip([0, *fares], fares, strict=False)]
        self.limits = [seats * sum(steps[: j + 1]) / sum(steps) for j in range(len(fares))]
        self.booked = 0.0

    def book(self, fare_class, demand):
        granted = max(0.0, min(demand, self.limits[fare_class] - self.booked))
        self.booked += granted
        return granted


def pays_the_mean(prices, m, M):
    """Waits for the arithmetic mean of m and M, where it should be the geometric one.

    ratio: --buying --integral --range 1 100 --bound "sqrt(U/L)"
    """
    return price_paid(prices, (m + M) / 2, (m + M) / 2)


def skips_the_first_ask(prices, k, L, U):
    """Counts the units from 1 where the formula counts from 0, so each ask is one step too high.

    ratio: --trading --integral --units 4 --rate 1 --range 1 100 --bound 4.949955
    """
    asks, days = [*_asks(k, L, U)[1:], U], []
    for day, price in enumerate(prices):
        if len(days) < k and price >= asks[len(days)]:
            days.append(day)
    return days


def dumps_the_rest(prices, k, L, U):
    """Sells all that is left on the last day, although it may sell only one unit a day.

    decision: --trading --integral --units 4 --rate 1 --range 1 100 --bound 100
    """
    asks, sales = _asks(k, L, U), []
    for price in prices[:-1]:
        sales.append(1 if sum(sales) < k and price >= asks[sum(sales)] else 0)
    return [*sales, k - sum(sales)]


def pauses_for_nothing(prices, k):
    """Runs only in an hour that is no dearer than the one before, whatever a pause costs.

    ratio: --buying --integral --units 3 --rate 1 --switching-cost 6 --range 1 2 --bound 1.2
    """
    hours = [hour for hour, price in enumerate(prices) if price <= prices[max(0, hour - 1)]]
    return hours[:k]


class EqualCabin(Cabin):
    """Gives each class an equal part of the seats, which is too little for the cheapest.

    ratio: --values 100,200,400 --bound 2
    """

    def __init__(self, fares, seats=120):
        self.limits, self.booked = [seats * (j + 1) / len(fares) for j in range(len(fares))], 0.0
