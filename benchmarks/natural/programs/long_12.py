"""Posted-price baselines for the cold storage study."""

import abc
import csv
import functools

import numpy as np


def clipped(lo, hi):
    def decorate(method):
        @functools.wraps(method)
        def inner(self, *args):
            return max(lo, min(hi, method(self, *args)))

        return inner

    return decorate


class PostedPrice(abc.ABC):
    def __init__(self, L, U, capacity=1.0):
        self.L, self.U, self.capacity = L, U, capacity
        self.stored = 0.0

    @abc.abstractmethod
    def fill_level(self, unit_value):
        """Highest utilisation at which the posted price is at most unit_value."""

    def before_offer(self, unit_value, weight):
        pass

    def after_offer(self, amount):
        pass

    def offer(self, unit_value, weight):
        self.before_offer(unit_value, weight)
        room = self.fill_level(unit_value) * self.capacity - self.stored
        amount = min(weight, room) if room > 0 else 0.0
        self.stored += amount
        self.after_offer(amount)
        return amount


class LinearTariff(PostedPrice):
    """What the operator does today: base rate for a quarter, then a straight line."""

    BASE_SHARE = 0.25

    @clipped(0.0, 1.0)
    def fill_level(self, unit_value):
        position = (unit_value - self.L) / (self.U - self.L)
        return self.BASE_SHARE + (1 - self.BASE_SHARE) * position


def load_trace(path):
    with open(path, newline="") as fh:
        rows = csv.reader(line for line in fh if not line.startswith("#"))
        next(rows)
        return np.array([(float(r[1]), float(r[2])) for r in rows])


def offline_profit(trace, capacity):
    ranked = trace[np.argsort(-trace[:, 0])]
    filled = np.minimum(np.cumsum(ranked[:, 1]), capacity)
    return float(ranked[:, 0] @ np.diff(filled, prepend=0.0))


def empirical_ratio(policy, path):
    trace = load_trace(path)
    earned = sum(v * policy.offer(v, w) for v, w in trace)
    return offline_profit(trace, policy.capacity) / earned
