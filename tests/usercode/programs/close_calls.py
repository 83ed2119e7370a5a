"""Programs that could be read in two ways, so that one weight decides. test_weights.py says which."""

import math

import numpy as np

LOW, HIGH = 2, 50


def _level(rate, L, U):
    return min(1, (1 + math.log(rate / L)) / (1 + math.log(U / L))) if rate >= L else 0


def _up_to(levels, sizes):
    reached, amounts = 0.0, []
    for level, size in zip(levels, sizes, strict=True):
        amounts.append(max(0.0, min(size, level - reached)))
        reached += amounts[-1]
    return amounts


def threshold(rates, sizes, L=LOW, U=HIGH, scale=1):
    return _up_to([scale * _level(rate, L, U) for rate in rates], sizes)


def fixed_price(rates, sizes, room=1):
    return _up_to([room if rate >= 8 else 0 for rate in rates], sizes)


def proportional(rates, sizes):
    shares = [min(1, (rate / HIGH) ** 0.25) for rate in rates]
    return _up_to([1] * len(sizes), np.multiply(shares, sizes).tolist())


def hedged(rates, sizes, L=LOW, U=HIGH, lower=5, upper=20):
    return _up_to([0.2 * _level(rate, L, U) + 0.8 * _level(rate, lower, upper) for rate in rates], sizes)


def whole(rates, sizes):
    reached, amounts = 0.0, []
    for rate, size in zip(rates, sizes, strict=True):
        amounts.append(size if reached + size <= _level(rate, LOW, HIGH) else 0.0)
        reached += amounts[-1]
    return amounts


def interval_first(prices, sizes, lo, hi, p_min, p_max):
    return hedged(prices, sizes, p_min, p_max, lo, hi)


def interval_in_letters(prices, sizes, p_min, p_max, ell, u):
    return hedged(prices, sizes, p_min, p_max, ell, u)


def divides_its_profits(profits, sizes):
    return proportional([profit / size for profit, size in zip(profits, sizes, strict=True)], sizes)


def profits_per_unit(profits, sizes):
    return proportional(profits, sizes)


def divides_out_of_sight(values, sizes, L, U):
    return threshold(np.divide(values, sizes), sizes, L, U)


def has_a_handling_cost(prices, sizes, L, U, handling_cost=2):
    print("Costs:", handling_cost * len(prices))
    return threshold(prices, sizes, L, U)


def has_a_stretch(prices, sizes, L, U, theta=1):
    return threshold(prices, sizes, L, U * theta)


def has_a_rebate(prices, sizes, max_rebate=0):
    return threshold([price + max_rebate / 100 for price in prices], sizes)


def has_a_limit(prices, sizes, L, U, limit=0.5):
    return threshold(prices, sizes, L, U, limit)


def may_have_fees(prices, sizes, L, U, fees=()):
    return threshold(np.subtract(prices, fees or 0), sizes, L, U)


def may_have_a_fee(prices, sizes, L, U, fee=None):
    return threshold(np.subtract(prices, fee or 0), sizes, L, U)


def may_have_advice(prices, sizes, L, U, y=None):
    return threshold(prices, sizes, y or L, y or U)


def defaults_for_the_range(prices, sizes, L=1, U=60):
    return threshold(prices, sizes, L, U)


def low_and_high(prices, sizes, lo, hi):
    return threshold(prices, sizes, lo, hi)


def literal_capacity(prices, sizes):
    return fixed_price(prices, sizes, 250)


def beside_the_best_fixed_price(prices, sizes):
    return {"best_fixed": fixed_price(prices, sizes), "online": threshold(prices, sizes)}


def beside_a_baseline(prices, sizes):
    return {"baseline": fixed_price(prices, sizes), "amounts": threshold(prices, sizes)}


def beside_the_profit_of_a_baseline(prices, sizes):
    baseline = sum(price * x for price, x in zip(prices, fixed_price(prices, sizes), strict=True))
    return baseline, threshold(prices, sizes)


def beside_a_baseline_and_its_own_weight(prices, sizes):
    first, second = fixed_price(prices, sizes), threshold(prices, sizes)
    return first, second, sum(second)


def beside_whether_it_took_any(prices, sizes):
    second = threshold(prices, sizes, scale=0.5)
    return [x > 0 for x in second], second


def beside_the_relaxation(prices, sizes):
    return threshold(prices, sizes), whole(prices, sizes)


def beside_what_it_bid_for(prices, sizes):
    second = threshold(prices, sizes)
    return [size if x else 0.0 for x, size in zip(second, sizes, strict=True)], second


def beside_hindsight(prices, sizes):
    order = np.argsort(np.negative(prices), kind="stable")
    first = np.zeros(len(prices))
    first[order] = _up_to([1] * len(order), np.take(sizes, order))
    return first, threshold(prices, sizes)


def _day_after_a_sample(prices):
    return next((day for day in range(2, len(prices)) if prices[day] > max(prices[:2])), len(prices) - 1)


def after_a_sample(prices, sizes):
    return [float(day == _day_after_a_sample(prices)) for day in range(len(prices))]


def lists_its_one_sale(prices):
    return [(_day_after_a_sample(prices), 1.0)]


def winds_down(price, day, n, sold):
    if day >= n - 1:
        return 1 - sold if day == n else (1 - sold) / 2
    return max(0.0, math.log(price / LOW, HIGH / LOW) - sold)


def wound_down(prices, sizes):
    amounts = []
    for day, price in enumerate(prices, 1):
        amounts.append(winds_down(price, day, len(prices), sum(amounts)))
    return amounts


class _Stepper:
    def __init__(self, L, U):
        self.L, self.U, self.reached = L, U, 0.0

    def _amount(self, rate, size):
        amount = max(0.0, min(size, _level(rate, self.L, self.U) - self.reached))
        self.reached += amount
        return amount


class HasAnUpdate(_Stepper):
    def step(self, price, size):
        return self._amount(price, size)

    def update(self):
        self.U *= 1.001


class HasSeasons(_Stepper):
    def offer(self, value, weight):
        return self._amount(value, weight)

    def new_season(self):
        self.U *= 0.9


class KeepsALog(_Stepper):
    def __init__(self, L, U, n=200):
        super().__init__(L, U)
        self.pages = iter(range(n))

    def step(self, price, size):
        print("Page", next(self.pages))
        return self._amount(price, size)
