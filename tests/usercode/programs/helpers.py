"""Code that is handed an object, a function or a class of its own file, or that returns only its ratio."""

import math
from dataclasses import dataclass, field

_SHAPE = {"slope": 0.5}
for _key in _SHAPE:
    _SHAPE[_key] *= 2


def _level(rate, L, U):
    return (1 + math.log(rate / L)) / (1 + math.log(U / L))


def tuned(rate, L, U):
    return _SHAPE["slope"] * _level(rate, L, U)


class Curve:
    def __init__(self, L, U):
        self.L, self.U = L, U

    def level(self, rate):
        return _level(rate, self.L, self.U)


@dataclass
class _Market:
    p_min: float
    p_max: float
    capacity: float = 100.0


@dataclass
class _Book:
    market: _Market
    used: float = 0.0
    fills: list = field(default_factory=list)


class _Tank:
    def __init__(self, capacity):
        self.capacity, self.free = capacity, capacity


class _Tuned:
    def __init__(self, L, U):
        self.L, self.U, self.load = L, U, 0.0

    def fill(self, rate, size):
        self.load += max(0.0, min(size, tuned(rate, self.L, self.U) - self.load))


def nested_state(price, size, book: _Book):
    goal = book.market.capacity * _level(price, book.market.p_min, book.market.p_max)
    book.fills.append(max(0.0, min(size, goal - book.used)))
    book.used += book.fills[-1]


def beside_its_market(price, size, market: _Market, book: _Book):
    amount = max(0.0, min(size, market.capacity * _level(price, market.p_min, market.p_max) - book.used))
    book.used += amount
    return amount


def told_twice(density, weight, L, U, capacity, tank):
    tank.free -= max(0.0, min(weight, capacity * _level(density, L, U) - (tank.capacity - tank.free)))


def state_with_a_table(density, weight, state):
    state.fill(density, weight)


def fills_a_book(prices, sizes, market, book):
    for price, size in zip(prices, sizes, strict=True):
        book.fills.append(beside_its_market(price, size, market, book))


def with_a_function(values, weights, curve, L, U):
    used, amounts = 0.0, []
    for value, weight in zip(values, weights, strict=True):
        amounts.append(max(0.0, min(weight, curve(value, L, U) - used)))
        used += amounts[-1]
    return amounts


def with_a_default(values, weights, L, U, curve=lambda *_: 0.25):
    return with_a_function(values, weights, curve, L, U)


def with_a_word(values, weights, L, U, curve):
    return with_a_function(values, weights, {"tuned": _level}[curve], L, U)


def with_a_class(values, weights, L, U, policy_cls):
    policy = policy_cls(L, U)
    return with_a_function(values, weights, lambda rate, *_: policy.level(rate), L, U)


def with_an_object(values, weights, policy):
    return with_a_function(values, weights, lambda rate, *_: policy.level(rate), 0, 0)


class Configured:
    def __init__(self, curve, L, U):
        self.goal, self.used = lambda rate: curve(rate, L, U), 0.0

    def offer(self, value, weight):
        amount = max(0.0, min(weight, self.goal(value) - self.used))
        self.used += amount
        return amount


def _optimum(values, weights):
    room, best = 1.0, 0.0
    for value, weight in sorted(zip(values, weights, strict=True), reverse=True):
        best, room = best + value * min(weight, room), room - min(weight, room)
    return best


def only_the_ratio(values, weights, L, U):
    alg = math.fsum(
        v * x for v, x in zip(values, with_a_function(values, weights, _level, L, U), strict=True)
    )
    return _optimum(values, weights) / alg if alg else math.inf


def ratio_by_name(values, weights, L, U):
    competitive_ratio = only_the_ratio(values, weights, L, U)
    return {"competitive_ratio": competitive_ratio, "items": len(values)}


def _first(prices, ask):
    return [
        float(at == next((t for t, p in enumerate(prices) if p >= ask), None)) for at in range(len(prices))
    ]


def sellers_ratio(prices, L, U):
    for price in prices:
        if price >= math.sqrt(L * U):
            return max(prices) / price
    return max(prices) / prices[-1]


def buyers_ratio(prices, L, U):
    paid = next((price for price in prices if price <= math.sqrt(L * U)), prices[-1])
    return paid / min(prices)


class AsksOnce:
    def __init__(self, predictor):
        self.predictor, self.sold = predictor, False

    def offer(self, price):
        is_sale = not self.sold and price >= self.predictor.predict(price)
        self.sold |= is_sale
        return is_sale


def calls_an_oracle(prices, oracle):
    return _first(prices, oracle())


def reads_a_field(prices, forecaster):
    return _first(prices, forecaster.prediction)


class KeepsItsLots:
    def __init__(self, L, U, lots=1):
        self.ask, self.lots, self.done = math.sqrt(L * U), lots, False

    def observe(self, price):
        self.done = self.done or price >= self.ask


class HoldsOneShare:
    def __init__(self, L, U):
        self.ask, self.shares = math.sqrt(L * U), 1

    def run(self, prices):
        return self.shares * next((price for price in prices if price >= self.ask), prices[-1])
