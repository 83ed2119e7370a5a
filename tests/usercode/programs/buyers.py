"""One-way buying in many conventions. Each public one buys the shares that `_traded` does."""

import math

import numpy as np

TANK_LITRES = 60


def _level(price, L, U):
    return math.log(U / price) / math.log(U / L)


def _traded(prices, L, U):
    reached, shares = 0.0, []
    for price in prices:
        shares.append(max(0.0, _level(price, L, U) - reached))
        reached += shares[-1]
    return shares


def total_cost(prices, L, U, demand=1.0):
    bought = cost = 0.0
    for price in prices[:-1]:
        x = max(0.0, demand * _level(price, L, U) - bought)
        bought += x
        cost += x * price
    return cost + (demand - bought) * prices[-1]


def schedule_and_cost(vals, U, L):
    sol = np.zeros(len(vals))
    for t, val in enumerate(vals):
        sol[t] = 1 - sol.sum() if t == len(vals) - 1 else max(0, _level(val, L, U) - sol.sum())
    return sol, np.dot(sol, vals)


def untraceable_cost(costs, c_min, c_max):
    return schedule_and_cost(costs, c_max, c_min)[1]


def refuel(pump_prices, min_price, max_price):
    tank, stops = 0.0, {}
    for stop, price in enumerate(pump_prices):
        litres = TANK_LITRES * _level(price, min_price, max_price) - tank
        if litres > 0:
            stops[stop] = litres
            tank += litres
    return stops


class Charger:
    def __init__(self, p_min, p_max, energy_needed, T):
        self.ends, self.need, self.T = (p_min, p_max), energy_needed, T
        self.charged = self.spent = 0.0

    def charge(self, t, price):
        goal = self.need if t == self.T - 1 else self.need * _level(price, *self.ends)
        kwh = max(0.0, goal - self.charged)
        self.charged += kwh
        self.spent += kwh * price
        return kwh


class Offered:
    def __init__(self, L, U):
        self.L, self.U, self.bought = L, U, 0.0

    def offer(self, value, weight):
        amount = max(0.0, _level(value, self.L, self.U) - self.bought)
        self.bought += amount
        return amount


def stateless(price, bought, L, U):
    return max(0.0, _level(price, L, U) - bought)


def told_the_record(price, lowest_so_far, L, U):
    return max(0.0, _level(price, L, U) - _level(lowest_so_far, L, U))
