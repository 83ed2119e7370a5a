"""Code for any number of resources, which is judged on one, and code for problems that are not covered."""

import math

import numpy as np


def _price(z, L, U):
    return max(L, L * math.exp((1 + math.log(U / L)) * z - 1))


def lists(items, capacities, L, U):
    used, chosen = [0.0] * len(capacities), []
    for i, (value, weights) in enumerate(items):
        fits = all(z + w <= c for z, w, c in zip(used, weights, capacities, strict=True))
        if fits and value >= sum(w * _price(used[d] / capacities[d], L, U) for d, w in enumerate(weights)):
            used = [z + w for z, w in zip(used, weights, strict=True)]
            chosen.append(i)
    return chosen


def arrays(values, weights, p_min, p_max):
    load, plan = np.zeros(len(weights[0])), []
    for value, weight in zip(values, weights, strict=True):
        prices = np.array([_price(z, p_min[d], p_max[d]) for d, z in enumerate(load)])
        plan.append(bool(value >= prices @ weight and (load + weight).max() <= 1))
        load += weight if plan[-1] else 0
    return plan


class Stepping:
    def __init__(self, L, U, n_resources):
        self.L, self.U, self.load = L, U, [0.0] * n_resources

    def offer(self, value, weight):
        after = [z + weight[d] for d, z in enumerate(self.load)]
        is_taken = max(after) <= 1 and value >= _price(max(self.load), self.L, self.U)
        self.load = after if is_taken else self.load
        return is_taken


def two_sizes(profits, weights, volumes, L, U):
    mass = bulk = total = 0.0
    for profit, weight, volume in zip(profits, weights, volumes, strict=True):
        is_worth = profit >= weight * _price(mass, L, U) + volume * _price(bulk, L, U)
        if is_worth and max(mass + weight, bulk + volume) <= 1:
            mass, bulk, total = mass + weight, bulk + volume, total + profit
    return total


class Cluster:
    def __init__(self, L, U):
        self.ends, self.cores, self.gigabytes = (L, U), 0.0, 0.0

    def admit(self, job):
        due = job.cpu * _price(self.cores, *self.ends) + job.memory * _price(self.gigabytes, *self.ends)
        if job.value < due or max(self.cores + job.cpu, self.gigabytes + job.memory) > 1:
            return False
        self.cores, self.gigabytes = self.cores + job.cpu, self.gigabytes + job.memory
        return True


def several_bins(values, weights, num_knapsacks, L, U):
    knapsacks, placed = [0.0] * num_knapsacks, []
    for value, weight in zip(values, weights, strict=True):
        emptiest = knapsacks.index(min(knapsacks))
        is_taken = value >= _price(knapsacks[emptiest], L, U) and knapsacks[emptiest] + weight <= 1
        knapsacks[emptiest] += weight if is_taken else 0
        placed.append(emptiest if is_taken else None)
    return placed


def balance(queries, bids, budgets):
    left, revenue = dict(budgets), 0.0
    for query in queries:
        able = [advertiser for advertiser, bid in bids[query].items() if bid <= left[advertiser]]
        if able:
            winner = max(able, key=left.get)
            left[winner], revenue = left[winner] - bids[query][winner], revenue + bids[query][winner]
    return revenue


def swing(prices, L, U):
    cash, shares = 1.0, 0.0
    for price in prices:
        if cash and price <= L * (U / L) ** (1 / 3):  # Buy low.
            cash, shares = 0.0, cash / price
        elif shares and price >= L * (U / L) ** (2 / 3):  # Sell high.
            cash, shares = shares * price, 0.0
    return cash + shares * prices[-1]


class Battery:
    def __init__(self, L, U):
        self.buy_below, self.sell_above, self.charge = L * (U / L) ** (1 / 3), L * (U / L) ** (2 / 3), 0.0

    def step(self, price):
        goal = 1.0 if price <= self.buy_below else 0.0 if price >= self.sell_above else self.charge
        change, self.charge = goal - self.charge, goal
        return change


def single_seats(requests, fares, capacity):
    sold = revenue = 0
    for j in requests:
        if sold < capacity * (j + 1) / len(fares):
            sold, revenue = sold + 1, revenue + fares[j]
    return revenue
