"""One rule for whole items, written in many conventions. Each public one takes what `_taken` does."""

import math
from collections import namedtuple
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

BUDGET = 10_000
N_ITEMS = 500


def _psi(z, L, U):
    return (U * math.e / L) ** z * L / math.e


def _taken(densities, weights, L, U, capacity=1):
    used, taken = 0, []
    for density, weight in zip(densities, weights, strict=True):
        taken.append(bool(density >= _psi(used / capacity, L, U) and used + weight <= capacity))
        used += weight * taken[-1]
    return taken


def _chosen(totals, weights, L, U, capacity=1):
    flags = _taken([v / w for v, w in zip(totals, weights, strict=True)], weights, L, U, capacity)
    return [at for at, flag in enumerate(flags) if flag]


def histories(W, weights, vals, n, L, U):
    packed = set(_chosen(vals, weights, L, U, W))
    profit = [sum(vals[j] for j in packed if j <= i) for i in range(n)]
    return profit, [sum(weights[j] for j in packed if j <= i) for i in range(n)], packed


def profit_alone(item_value_list, item_weight_list, p_min, p_max):
    return sum(item_value_list[at] for at in _chosen(item_value_list, item_weight_list, p_min, p_max))


def rounded_profit(profits, sizes, lo, hi):
    return round(sum(profits[at] for at in _chosen(profits, sizes, lo, hi)), 2)


def dot_product(values, weights, U, L):
    return np.dot(values, np.isin(np.arange(len(values)), _chosen(values, weights, L, U)))


def module_capacity(values, weights, vd_min=1, vd_max=2):
    chosen = _chosen(values, weights, vd_min, vd_max, BUDGET)
    return sum(values[at] for at in chosen), sum(weights[at] for at in chosen)


def literal_capacity(values, weights, L, U):
    return _chosen(values, weights, L, U, 250)


def module_length(values, weights, L, U):
    return [int(flag) for flag in _taken([values[t] for t in range(N_ITEMS)], weights, L, U)]


def counted_from_one(values, weights, m, M):
    return [at + 1 for at in _chosen(values, weights, m, M)]


def weight_first_pairs(items, lower_bound, upper_bound, capacity=50):
    chosen = _chosen([it[1] for it in items], [it[0] for it in items], lower_bound, upper_bound, capacity)
    return [items[at] for at in chosen]


def rebuilt_pairs(stream, B, bounds):
    used, kept = 0, []
    for gain, cost in stream:
        if gain / cost >= _psi(used / B, *bounds) and used + cost <= B:
            kept.append((gain, cost))
            used += cost
    return kept


def named_triples(cargo, lowest, highest):
    used, names = 0, []
    for name, size, worth in cargo:
        if worth / size >= _psi(used, lowest, highest) and used + size <= 1:
            names.append(name)
            used += size
    return {"names": names, "load": used}


def dictionaries(jobs, config):
    totals, sizes = [job["payment"] for job in jobs], [job["cpu"] for job in jobs]
    chosen = _chosen(totals, sizes, config["min_density"], config["max_density"], config["capacity"])
    return {"accepted": [jobs[at]["id"] for at in chosen], "revenue": sum(totals[at] for at in chosen)}


@dataclass
class _Item:
    number: int
    weight: float
    value: float

    @property
    def density(self):
        return self.value / self.weight


_Outcome = namedtuple("_Outcome", "profit accepted rejected")


def objects(items: list[_Item], p_min: float, p_max: float):
    flags = _taken([item.density for item in items], [item.weight for item in items], p_min, p_max)
    accepted = [item for item, flag in zip(items, flags, strict=True) if flag]
    rejected = [item for item, flag in zip(items, flags, strict=True) if not flag]
    return _Outcome(sum(item.value for item in accepted), accepted, rejected)


def arrays(v, w, L, U):
    return np.array(_taken(v / w, w, L, U), dtype=np.float32)


def with_the_optimum(values, weights, L, U):
    order = sorted(range(len(values)), key=lambda at: -values[at] / weights[at])
    best = _taken([U] * len(order), [weights[at] for at in order], L, U)
    opt = sum(values[at] for at, flag in zip(order, best, strict=True) if flag)
    alg = sum(values[at] for at in _chosen(values, weights, L, U))
    return opt, alg, opt / alg


def stateless(query, remaining, L, U):
    return query.unit_price >= _psi(1 - remaining, L, U) and query.size <= remaining


def told_the_fill(value, weight, used, capacity, L, U):
    return value >= weight * _psi(used / capacity, L, U) and used + weight <= capacity


def closure(L, U, capacity=20):
    used = 0

    def decide(weight, value):
        nonlocal used
        accept = value / weight >= _psi(used / capacity, L, U) and used + weight <= capacity
        used += weight * accept
        return "accept" if accept else "reject"

    return decide


def coroutine(L, U):
    used, accept = 0, None
    while True:
        value, weight = yield accept
        accept = value / weight >= _psi(used, L, U) and used + weight <= 1
        used += weight * accept


_used = 0.0


def global_state(value, weight, L, U):
    global _used
    accept = value / weight >= _psi(_used, L, U) and _used + weight <= 1
    _used += weight * accept
    return accept


class _Verdict(Enum):
    ACCEPTED = "a"
    REJECTED = "r"


class _Base:
    def __init__(self, capacity, L, U):
        self.capacity, self.L, self.U, self.load = capacity, L, U, 0

    def _likes(self, value, weight):
        fits = self.load + weight <= self.capacity
        return fits and value / weight >= _psi(self.load / self.capacity, self.L, self.U)


class Enumerated(_Base):
    def on_arrival(self, item):
        accept = self._likes(item.value, item.weight)
        self.load += item.weight * accept
        return _Verdict.ACCEPTED if accept else _Verdict.REJECTED


class Silent(_Base):
    def process(self, value, weight):
        self.load += weight * self._likes(value, weight)


class AsksThenAdds(_Base):
    def should_accept(self, value, weight):
        return self._likes(value, weight)

    def add(self, value, weight):
        self.load += weight


class RunsItsSteps(AsksThenAdds):
    def run(self, items):
        self.kept = []
        for item in items:
            if self.should_accept(*item):
                self.add(*item)
                self.kept.append(item)

    def offline_optimum(self, items):
        raise NotImplementedError


class Reset(_Base):
    def __init__(self, L, U):
        self.L, self.U = L, U

    def reset(self, capacity):
        self.capacity, self.load = capacity, 0

    def __call__(self, value, weight):
        accept = self._likes(value, weight)
        self.load += weight * accept
        return accept, self.load


@dataclass
class HoldsTheInstance:
    values: list
    weights: list
    ratio_lb: float
    ratio_ub: float
    max_weight: float = 30
    x: list = field(default_factory=list)

    def solve(self):
        chosen = _chosen(self.values, self.weights, self.ratio_lb, self.ratio_ub, self.max_weight)
        self.x = [int(at in chosen) for at in range(len(self.values))]
        return self


def only_prints(values, weights, L, U):
    take = np.isin(np.arange(len(values)), _chosen(values, weights, L, U))
    print("Profit:", np.dot(values, take))


class _Loot:
    def __init__(self, title, kg, coins):
        self.title, self.kg, self.coins = title, kg, coins

    def richness(self):
        return self.coins / self.kg


def few_objects(offers, max_weight, min_gold_price, max_gold_price):
    rates, sizes = [offer.richness() for offer in offers], [offer.kg for offer in offers]
    flags = _taken(rates, sizes, min_gold_price, max_gold_price, max_weight)
    return [offer for offer, flag in zip(offers, flags, strict=True) if flag]


_PLANT = {"L": 2, "U": 50, "shifts": 3}


def computed_capacity(values, weights, plant=_PLANT):
    return _chosen(values, weights, plant["L"], plant["U"], plant["shifts"] * 8 * 7)


_PLENTY = 800


def told_the_room(query, remaining, L, U):
    value, weight = query
    return int(weight <= remaining and value / weight >= _psi(1 - remaining / _PLENTY, L, U))


def as_text(instance, L, U):
    densities, sizes = instance
    return "".join("01"[flag] for flag in _taken(densities, sizes, L, U))
