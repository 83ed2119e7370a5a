"""Indivisible VM requests, each at most 0.5% of the pool."""

import csv
import math
import random
from abc import ABC, abstractmethod
from collections import namedtuple
from functools import lru_cache

Request = namedtuple("Request", ["value", "weight"])


@lru_cache(maxsize=None)
def growth(L, U):
    return 1.0 + math.log(U / L)


class Scheduler(ABC):
    def __init__(self, L, U, capacity=1.0):
        self.L, self.U, self.capacity = L, U, capacity
        self.reset()

    def reset(self):
        self.load = 0.0
        self.welfare = 0.0

    @abstractmethod
    def wants(self, request):
        """Would we take this request if it fitted?"""

    def rejected(self, request):
        """Called for every refusal."""

    def submit(self, request):
        if self.load + request.weight <= self.capacity and self.wants(request):
            self.load += request.weight
            self.welfare += request.value
            return True
        self.rejected(request)
        return False


class ExpPricing(Scheduler):
    def wants(self, request):
        exponent = growth(self.L, self.U) * self.load / self.capacity - 1.0
        if exponent <= 0:
            return True
        return request.value >= request.weight * self.L * math.exp(exponent)


def from_csv(path):
    with open(path, newline="") as src:
        return [Request(float(r["bid"]), float(r["share"])) for r in csv.DictReader(src)]


def synthetic(n, L, U, seed):
    rng = random.Random(seed)
    sizes = [rng.choice((0.001, 0.002, 0.005)) for _ in range(n)]
    return [Request(s * L * (U / L) ** rng.random(), s) for s in sizes]


def demand_sweep(scheduler, lengths=(200, 800, 3200), seeds=range(5)):
    for n in lengths:
        for seed in seeds:
            scheduler.reset()
            for request in synthetic(n, scheduler.L, scheduler.U, seed):
                scheduler.submit(request)
            yield {"n": n, "seed": seed, "load": scheduler.load, "welfare": scheduler.welfare}
