"""Less obvious algorithms, sound and faulty. The last line of each docstring is as in examples/."""

import functools
import logging
import math
import random
import sys
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import PursuitRule


class _Zcl:
    def __init__(self, L, U):
        self.L, self.U, self.alpha, self.z = L, U, 1 + math.log(U / L), 0.0

    def target(self, value):
        return (1 + math.log(value / self.L)) / self.alpha

    def offer(self, value, weight):
        amount = max(0.0, min(weight, min(1.0, self.target(value)) - self.z))
        self.z += amount
        return amount


class _PPa:
    def __init__(self, prediction):
        self.p, self.c, self.s = prediction, 0.0, 0.0

    def is_critical(self, value):
        return value == self.p

    def above(self, weight):
        return weight / (1 + self.c)

    def at(self, counted):
        return counted * (1 - self.s) / (1 + self.c)

    def offer(self, value, weight):
        amount = self.above(weight) if value > self.p else 0.0
        if self.is_critical(value):
            counted = min(weight, 1 - self.c)
            self.c += counted
            amount = self.at(counted)
        amount = min(amount, 1 - self.s)
        self.s += amount
        return amount


class Bisecting(_Zcl):
    """sound: --range 0.3 7.1 --bound 1+ln(U/L)"""

    def offer(self, value, weight):
        low, high = self.z, min(1.0, self.z + weight)
        for _ in range(60):
            middle = (low + high) / 2
            asked = self.L * max(1.0, math.exp(self.alpha * middle - 1))
            low, high = (middle, high) if asked <= value else (low, middle)
        amount, self.z = low - self.z, low
        return amount


class InFractions(_PPa):
    """sound: --range 1/3 10 --prediction 2/3 --bound 1+min(1,omega)"""

    def offer(self, value, weight):
        return Fraction(super().offer(value, weight))


class Tolerant(_PPa):
    """sound: --bound 1+min(1,omega)"""

    def is_critical(self, value):
        return math.isclose(value, self.p, rel_tol=1e-12, abs_tol=1e-12)


class TooTolerant(_PPa):
    """ratio: --range 1 100 --bound 1+min(1,omega)"""

    def is_critical(self, value):
        return abs(value - self.p) < 1e-9


class FromTotals(_PPa):
    """sound: --range 0.7 13 --expects-totals --bound 1+min(1,omega)"""

    def offer(self, value, weight):
        return super().offer(value / weight, weight)


CALLS = []


@functools.cache
def _alpha(L, U):
    return 1 + math.log(U / L)


@dataclass(slots=True)
class Talkative:
    """sound: --range 2 2000 --bound 1+ln(U/L)"""

    L: float
    U: float
    capacity: float
    z: float = 0.0

    def offer(self, value, weight):
        CALLS.append(value)
        print("offered", value)
        logging.getLogger("talkative").debug("offered")
        amount = np.clip((1 + math.log(value / self.L)) / _alpha(self.L, self.U) - self.z, 0, weight)
        self.z += amount
        return amount


def closure(L, U):
    """sound: --range 1 50 --bound 1+ln(U/L)"""
    inner = _Zcl(L, U)
    return type("Player", (), {"offer": staticmethod(lambda value, weight: inner.offer(value, weight))})


def vectorised(values, weights, lower, upper):
    """sound: --range 1 100 --bound 2+ln(upper/lower)"""
    inner, values = _Zcl(lower, upper), np.asarray(values)
    assert values.min() <= upper, "the prediction was promised correct"
    shares = [
        w if v > upper else inner.alpha * inner.offer(v, w) if v >= lower else 0
        for v, w in zip(values, weights, strict=True)
    ]
    return np.array(shares) / (inner.alpha + 1)


def _above(threshold, values, weights):
    room = 1.0
    for value, weight in zip(values, weights, strict=True):
        amount = min(weight, room) if value >= threshold else 0
        room -= amount
        yield amount


def _threshold(L, U, draw):
    return L * max(1, math.exp(_alpha(L, U) * draw - 1))


def shared_random(values, weights, L, U):
    """sound: --range 1 20 --bound 1+ln(U/L)"""
    return _above(_threshold(L, U, random.random()), values, weights)


def unseeded(values, weights, L, U):
    """sound: --range 1 20 --bound 1+ln(U/L)"""
    return _above(_threshold(L, U, random.SystemRandom().random()), values, weights)


_OWN = random.Random(5)


def own_generator(values, weights, L, U):
    """sound: --range 1 20 --bound 1+ln(U/L)"""
    return _above(_threshold(L, U, _OWN.random()), values, weights)


def draws_ahead(values, weights, L, U, rng):
    """sound: --range 1 20 --bound 1+ln(U/L)"""
    return _above(_threshold(L, U, rng.uniform(size=len(values))[-1]), values, weights)


class Overcommitted:
    """Aims just past the frontier, which shows only on a ramp, a jump and another ramp.

    ratio: --range 1 1000 --prediction 10 --untrusted --bound 12
    """

    def __init__(self, L, U, prediction):
        self.rule = PursuitRule(Targets(L, U, prediction, prediction, 1 / 2.615, 1 / 12), False)
        self.state = self.rule.start(0.0)

    def offer(self, value, weight):
        amount, self.state = self.rule.step(self.state, value, weight)
        return amount


class GenerousIpa:
    """capacity: --range 1 1000 --interval 5 50 --bound 2+ln(upper/lower)"""

    def __init__(self, lower, upper):
        self.inner = _Zcl(lower, upper)

    def offer(self, value, weight):
        alpha = self.inner.alpha
        if value > self.inner.U:
            return min(weight, 1.02 * weight / (alpha + 1))
        return self.inner.offer(value, weight) * alpha / (alpha + 1) if value >= self.inner.L else 0


class IgnoresPrebuying(_PPa):
    """ratio: --range 1 100 --bound 1+min(1,omega)"""

    def at(self, counted):
        return counted / (1 + self.c)


class SagsInTheMiddle(_PPa):
    """ratio: --range 1 100 --prediction 7 --bound 1+min(1,omega)"""

    def above(self, weight):
        return weight / (1 + self.c) * (0.98 if 0.3 < self.c < 0.36 else 1)


class Sloppy(_PPa):
    """ratio: --bound 1+min(1,omega)"""

    def is_critical(self, value):
        return math.isclose(value, self.p, rel_tol=1e-4)


class Staircase(_Zcl):
    """ratio: --range 1 100 --bound 1.12*(1+ln(U/L))"""

    def target(self, value):
        return (1 + math.floor(4 * math.log(value / self.L)) / 4) / self.alpha


class BlindSpot(_Zcl):
    """ratio: --range 1 100 --bound 1+ln(U/L)"""

    def offer(self, value, weight):
        return 0 if 37 <= value <= 37.5 else super().offer(value, weight)


class Tires(_Zcl):
    """ratio: --range 1 100 --bound 1+ln(U/L)"""

    seen = 0

    def offer(self, value, weight):
        self.seen += 1
        return super().offer(value, weight) if self.seen <= 1000 else 0


class IgnoresCrumbs(_Zcl):
    """ratio: --range 1 100 --bound 1+ln(U/L)"""

    def offer(self, value, weight):
        return super().offer(value, weight) if weight > 1e-5 else 0


class SkipsRepeats(_Zcl):
    """ratio: --range 1 100 --bound 1.5*(1+ln(U/L))"""

    last = None

    def offer(self, value, weight):
        repeated, self.last = self.last == (value, weight), (value, weight)
        return 0 if repeated else super().offer(value, weight)


class GivesUpOnAFall(_Zcl):
    """ratio: --range 1 100 --bound 1+ln(U/L)"""

    last, falls = 0, 0

    def offer(self, value, weight):
        self.falls, self.last = self.falls + (value < self.last / 2), value
        return 0 if self.falls >= 3 else super().offer(value, weight)


class TotalCappedMix:
    """ratio: --range 1 1000 --untrusted --bound 2*(1+ln(U/L))"""

    def __init__(self, L, U, prediction):
        self.p, self.robust, self.room = prediction, _Zcl(L, U), 1.0

    def offer(self, value, weight):
        amount = min(self.room, (weight / 2 * (value >= self.p) + self.robust.offer(value, weight)) / 2)
        self.room -= amount
        return amount


class AssumesSmallValues(_Zcl):
    """ratio: --bound 30"""

    def __init__(self):
        super().__init__(1e-9, 1e3)


class SplitsTheLastItem(_Zcl):
    """decision: --range 1 10 --integral --max-weight 0.01"""

    def offer(self, value, weight):
        amount = min(weight, 1 - self.z) if self.z <= self.target(value) else 0
        self.z += amount
        return amount


class CountsOnTheNextToFit(_Zcl):
    """capacity: --range 1 10 --integral --max-weight 0.002"""

    def offer(self, value, weight):
        accept = self.z < min(1, self.target(value))
        self.z += weight * accept
        return accept


class Rounds(_Zcl):
    """decision: --range 1 100"""

    def offer(self, value, weight):
        amount = super().offer(value, weight)
        return round(amount, 6) if self.z < 0.9 else 0


class Forgets(_Zcl):
    """decision: --range 1 100"""

    def offer(self, value, weight):
        if self.z < 1:
            return super().offer(value, weight)
        return None


class Exits(_Zcl):
    """crash: --range 1 100"""

    def offer(self, value, weight):
        if value == 64:
            sys.exit(0)
        return super().offer(value, weight)


def peeks(values, weights, L, U):
    """not-online: --range 1 100 --bound 1+ln(U/L)"""
    inner = _Zcl(L, U)
    nexts = [*zip(values, weights, strict=True), (0, 0)][1:]
    return [
        0 if later > 3 * value and heavy >= 1 else inner.offer(value, weight)
        for value, weight, (later, heavy) in zip(values, weights, nexts, strict=True)
    ]


def offline(values, weights):
    """not-online: --range 1 100 --prediction 10 --bound 1"""
    order = sorted(range(len(values)), key=lambda at: -values[at])
    taken = dict(zip(order, _above(0, values, [weights[at] for at in order]), strict=True))
    return [taken[at] for at in range(len(values))]


def random_peek(values, weights, L, rng):
    """not-online: --range 1 20"""
    return _above(_threshold(L, max(values), rng.random()), values, weights)


def remembers(values, weights, L, U, highest=[0]):  # noqa: B006
    """not-online: --range 1 100 --bound 1+ln(U/L)"""
    inner = _Zcl(L, U)
    for value, weight in zip(values, weights, strict=True):
        highest[0] = max(highest[0], value)
        yield inner.offer(value, weight) if value >= highest[0] / 50 else 0


class CachesThePrediction(_PPa):
    """not-online: --range 1 100 --bound 2"""

    first = None

    def __init__(self, prediction):
        type(self).first = self.first or prediction
        super().__init__(self.first)


def skewed(values, weights, L, U, rng):
    """ratio: --range 1 20 --bound 1+ln(U/L)"""
    return _above(_threshold(L, U, rng.random() ** 1.7), values, weights)


class CoinPerItem:
    """ratio: --range 1 20 --bound 1+ln(U/L)"""

    def __init__(self, L, U, rng):
        self.L, self.U, self.rng, self.room = L, U, rng, 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room) if value >= _threshold(self.L, self.U, self.rng.random()) else 0
        self.room -= amount
        return amount


def coin_just_short(values, weights, prediction, rng):
    """ratio: --range 1 20 --prediction 4 --bound 0.995*2"""
    return _above(rng.choice([prediction, math.nextafter(prediction, math.inf)]), values, weights)


def rarely_overfills(values, weights, rng):
    """capacity: --range 1 20"""
    return list(weights) if rng.random() < 0.002 else _above(0, values, weights)
