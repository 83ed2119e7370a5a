"""One rule for items that can be split, in many conventions. Each public one takes what `_taken` does."""

import functools
import math
from dataclasses import dataclass

import numpy as np


def _level(density, L, U):
    return min(1, (1 + math.log(density / L)) / (1 + math.log(U / L))) if density >= L else 0


def _taken(densities, weights, L, U, capacity=1):
    used, amounts = 0.0, []
    for density, weight in zip(densities, weights, strict=True):
        amounts.append(max(0.0, min(weight, capacity * _level(density, L, U) - used)))
        used += amounts[-1]
    return amounts


def fractions(values, weights, L, U):
    return [x / w for x, w in zip(_taken(values, weights, L, U), weights, strict=True)]


def fractions_of_totals(profits, weights, capacity, L, U):
    amounts = _taken(np.divide(profits, weights), weights, L, U, capacity)
    shares = np.divide(amounts, weights)
    return float(np.dot(profits, shares)), shares


def profit_alone(densities, sizes, lower, upper):
    return sum(d * x for d, x in zip(densities, _taken(densities, sizes, lower, upper), strict=True))


def untraceable_profit(densities, sizes, L, U):
    return math.fsum(d * x for d, x in zip(densities, _taken(densities, sizes, L, U), strict=True))


def allocation(prices, quantities, pmin, pmax, budget=1000.0):
    amounts = _taken(prices, quantities, pmin, pmax, budget)
    return {"thresholds": list(prices), "allocation": amounts, "profit": float(np.dot(prices, amounts))}


def sparse_pairs(values, weights, L, U):
    return [(at, x) for at, x in enumerate(_taken(values, weights, L, U)) if x]


def by_index(values, weights, L, U):
    return {at: x / weights[at] for at, x in enumerate(_taken(values, weights, L, U)) if x}


def log_of_steps(items, L, U):
    amounts = _taken([v / w for v, w in items], [w for _, w in items], L, U)
    return [
        {"step": at, "level": _level(v / w, L, U), "taken": x}
        for at, ((v, w), x) in enumerate(zip(items, amounts, strict=True))
    ]


def utilisation(values, weights, L, U):
    return np.cumsum([0.0, *_taken(values, weights, L, U)])


def stops_when_full(values, weights, L, U):
    used = 0.0
    for amount in _taken(values, weights, L, U):
        yield amount
        if (used := used + amount) >= 1:
            return


def _logged(function):
    def wrapper(*arguments, **keywords):
        return function(*arguments, **keywords)

    return wrapper


@_logged
def decorated(unit_values, wts, valueRange):
    return _taken(unit_values, wts, *valueRange)


@dataclass
class _Settings:
    L: float = 1
    U: float = 500
    n: int = 150
    capacity: float = 1
    advice: float = -1


class _Lot:
    def __init__(self, number, weight, unit_value):
        self.number, self.weight, self.unit_value = number, weight, unit_value


class _Solution:
    def __init__(self, n):
        self.selection, self.total_weight = [0] * n, 0


def writes_a_solution(item, inp, solution):
    amount = max(
        0, min(item.weight, inp.capacity * _level(item.unit_value, inp.L, inp.U) - solution.total_weight)
    )
    solution.selection[item.number] = amount
    solution.total_weight += amount


@dataclass
class _Instance:
    items: list
    capacity: float
    L: float
    U: float


def whole_instance(instance: _Instance):
    densities, sizes = [it.unit_value for it in instance.items], [it.weight for it in instance.items]
    return _taken(densities, sizes, instance.L, instance.U, instance.capacity)


def keeps_a_dictionary(state, density, size, L, U):
    amount = max(0.0, min(size, _level(density, L, U) - state.setdefault("z", 0.0)))
    state["z"] += amount
    return amount


class ReturnsItsGain:
    def __init__(self, v_low, v_high, size=8):
        self.level, self.size, self.used = functools.partial(_level, L=v_low, U=v_high), size, 0

    def step(self, value, weight):
        amount = max(0, min(weight, self.size * self.level(value / weight) - self.used))
        self.used += amount
        return value * amount / weight


class SaysWhetherItTookAny:
    CAPACITY = 100

    def __init__(self, L, U):
        self.L, self.U, self.room, self.earned = L, U, self.CAPACITY, 0

    def handle(self, price, demand):
        amount = max(0, min(demand, self.room - self.CAPACITY * (1 - _level(price, self.L, self.U))))
        self.room, self.earned = self.room - amount, self.earned + price * amount
        return amount > 0


def numpy_profit(densities, sizes, L, U):
    return sum(x * d for x, d in zip(np.array(_taken(densities, sizes, L, U)), densities, strict=True))
