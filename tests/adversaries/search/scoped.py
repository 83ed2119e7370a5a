"""Algorithms whose faults have known scopes. A docstring gives the findings in order, and then the flags."""

import math

import numpy as np


class _Whole:
    """ZCL for whole items."""

    def __init__(self, L, U):
        self.L, self.U, self.alpha, self.z = L, U, 1 + math.log(U / L), 0.0

    def asks(self):
        return self.L * max(1, math.exp(self.alpha * self.z - 1))

    def accepts(self, value, weight):
        return value >= self.asks() and self.z + weight <= 1

    def offer(self, value, weight):
        accepted = self.accepts(value, weight)
        self.z += weight * accepted
        return accepted


class _Split(_Whole):
    def level(self, value):
        return (1 + math.log(value / self.L)) / self.alpha

    def offer(self, value, weight):
        amount = max(0.0, min(weight, min(1.0, self.level(value)) - self.z))
        self.z += amount
        return amount


class Textbook(_Whole):
    """--small-items --range 2 300 --bound 1+ln(U/L)"""


class TextbookAtAFiniteWeight(_Whole):
    """ratio/vanishing --integral --max-weight 0.02 --range 2 300 --bound 1+ln(U/L)"""


class AsksAfterTheItem(_Whole):
    """--small-items --range 1 1e6 --bound 1+ln(U/L)"""

    def accepts(self, value, weight):
        return value >= self.L * math.exp(self.alpha * (self.z + weight) - 1) and self.z + weight < 1


class KeepsTheRootInReserve(_Whole):
    """--small-items --range 1 30 --bound 1+ln(U/L)"""

    def __init__(self, L, U, max_weight):
        super().__init__(L, U)
        self.room = 1 - math.sqrt(max_weight)

    def accepts(self, value, weight):
        return value >= self.asks() and self.z + weight <= self.room


class InsistsOnLightItems(_Whole):
    """--small-items --range 1 30 --bound 1+ln(U/L)"""

    def accepts(self, value, weight):
        assert weight <= 0.001
        return super().accepts(value, weight)


class OnePercentTimid(_Whole):
    """ratio/general --small-items --range 1 100 --bound 1+ln(U/L)"""

    def __init__(self, L, U):
        super().__init__(L, U)
        self.alpha *= 1.01


class ClaimsOnePercentTooMuch(_Whole):
    """ratio/general --small-items --range 1 1e4 --bound (1+ln(U/L))/1.01"""


class Greedy(_Whole):
    """ratio/general --small-items --range 1 100 --bound 0.99*U/L"""

    def asks(self):
        return 0


class WholeAndStrict(_Whole):
    """ratio/edge --small-items --range 1 30 --bound 1+ln(U/L)"""

    def accepts(self, value, weight):
        return value > self.asks() and self.z + weight <= 1


class Unchecked(_Whole):
    """capacity/vanishing --small-items --range 1 30 --bound 1+ln(U/L)"""

    def accepts(self, value, weight):
        return value >= self.asks()


class RandomAndWhole(_Whole):
    """--small-items --range 1 10 --bound 1+ln(U/L)"""

    def __init__(self, L, U, rng):
        super().__init__(L, U)
        self.price = L * math.exp(self.alpha * rng.random() - 1)

    def asks(self):
        return self.price


class RandomAndUniform(RandomAndWhole):
    """ratio/general --small-items --range 1 20 --bound 1+ln(U/L)"""

    def __init__(self, L, U, rng):
        super().__init__(L, U, rng)
        self.price = rng.uniform(0, U)


class StrictAndEager(_Split):
    """ratio/general ratio/edge --range 3 900 --bound 1+ln(U/L)"""

    def level(self, value):
        return 1.01 * super().level(value) if value > self.L else 0


class ThreeFaults(_Split):
    """crash/general ratio/general crash/edge --range 1 100 --bound 1+ln(U/L)"""

    def level(self, value):
        if 20 < value < 30:
            raise LookupError(value)
        return 0.9 * super().level(value) + 0 / (self.U - value)


class FailsWhenExactlyFull(_Whole):
    """crash/edge --integral --range 1 1"""

    def accepts(self, value, weight):
        return 1 / (1 - self.z) * weight <= 1


class StrictlyAbove:
    """ratio/edge --range 1 100 --prediction 20 --bound 2"""

    def __init__(self, prediction):
        self.prediction, self.room = prediction, 1.0

    def share(self, value):
        return (value > self.prediction) / 2

    def offer(self, value, weight):
        amount = min(self.room, weight * self.share(value))
        self.room -= amount
        return amount


class StrictlyAboveAndTimid(StrictlyAbove):
    """ratio/general ratio/edge --range 1 100 --prediction 20 --bound 2"""

    def share(self, value):
        return 0.9 * super().share(value)


def in_float32(values, weights, L, U):
    """capacity/rounding --range 1 77 --bound 1.0001*(1+ln(U/L))"""
    rule = _Split(L, U)
    return np.array(list(map(rule.offer, values, weights)), np.float32)


def in_float32_with_a_wrong_bound(values, weights, L, U):
    """ratio/general capacity/rounding --range 1 77 --bound 0.99*(1+ln(U/L))"""
    return in_float32(values, weights, L, U)


class OverfillsByAMillionth(_Split):
    """capacity/general --range 1 100"""

    def offer(self, value, weight):
        amount = min(weight, 1.000001 - self.z)
        self.z += amount
        return amount


class StopsJustShort(_Split):
    """ratio/general --range 1 40 --bound 1+ln(U/L)"""

    def level(self, value):
        return min(0.9998, super().level(value))


class HasABuffer(_Split):
    """crash/general --range 1 40 --bound 1+ln(U/L)"""

    seen = 0

    def offer(self, value, weight):
        self.seen += 1
        return super().offer(value, weight) if self.seen <= 8192 else [][0]
