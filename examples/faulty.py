"""Algorithms with one mistake each. Each docstring ends with the violation, and the flags that expose it:

okpverify search examples/faulty.py:ThresholdWithoutL --range 10 100 --bound "1 + ln(U/L)"
"""

import math
from collections import defaultdict

from sound import IntervalThreshold, Prebuying, Threshold


class ThresholdWithoutL:
    """Its threshold lacks the factor L, which goes unnoticed as long as L is 1.

    ratio: --range 10 100 --bound "1 + ln(U/L)"
    """

    def __init__(self, L, U):
        self.ratio, self.filled = 1 + math.log(U / L), 0.0

    def offer(self, value, weight):
        target = min(1, (1 + math.log(value)) / self.ratio)
        amount = max(0.0, min(weight, target - self.filled))
        self.filled += amount
        return amount


class RefusesL(Threshold):
    """Compares with > where >= is needed.

    ratio: --range 1 100 --bound "1 + ln(U/L)"
    """

    def offer(self, value, weight):
        return super().offer(value, weight) if value > self.L else 0


class RefusesExactFit:
    """Compares with < where <= is needed, so it refuses an item that fills the knapsack exactly.

    ratio: --range 1 10 --bound U/L
    """

    def __init__(self):
        self.room = 1.0

    def offer(self, value, weight):
        amount = weight if weight < self.room else self.room if weight > self.room else 0
        self.room -= amount
        return amount


class NoCapacityCheck:
    """Looks at the threshold, but not at whether the item fits.

    capacity: --range 1 100 --integral
    """

    def __init__(self, L, U):
        self.L, self.ratio, self.filled = L, 1 + math.log(U / L), 0.0

    def offer(self, value, weight):
        accept = value >= self.L * max(1, math.exp(self.ratio * self.filled - 1))
        self.filled += weight * accept
        return accept


class OneCriticalItem:
    """PP-b on the assumption that only one item has the predicted value.

    ratio: --range 1 100 --prediction 1 --bound 2
    """

    def __init__(self, prediction):
        self.prediction, self.room = prediction, 1.0

    def offer(self, value, weight):
        amount = min(min(weight, 1) / 2, self.room) if value >= self.prediction else 0
        self.room -= amount
        return amount


class WrongInnerRange(IntervalThreshold):
    """IPA whose inner ZCL covers the whole range instead of the interval.

    ratio: --range 1 1000 --interval 1 1 --bound "2 + ln(upper/lower)"
    """

    def __init__(self, L, U, lower, upper):
        super().__init__(lower, upper)
        self.inner = Threshold(L, U)


class BinPerValue:
    """Fr2Int over ZCL, but with a bin for each distinct value, and so an item too many for each.

    ratio: --range 1 100 --integral --max-weight 0.001 --bound "(1 + ln(U/L))*1.1/(1 - 50*max_weight)"
    """

    def __init__(self, L, U, max_weight):
        self.inner, self.share = Threshold(L, U), (1 - 50 * max_weight) / 1.1
        self.earned, self.simulated, self.filled = defaultdict(float), defaultdict(float), 0.0

    def offer(self, value, weight):
        self.simulated[value] += value * self.inner.offer(value, weight)
        accept = self.earned[value] < self.share * self.simulated[value] and self.filled + weight <= 1
        self.earned[value] += value * weight * accept
        self.filled += weight * accept
        return accept


class SlightlyEager(Threshold):
    """Buys 1% more than ZCL, and so runs out of room, but only at the end of a long, fine ramp of prices.

    ratio: --range 1 1000 --bound "1 + ln(U/L)"
    """

    def offer(self, value, weight):
        target = min(1, 1.01 * (1 + math.log(value / self.L)) / self.ratio)
        amount = max(0.0, min(weight, target - self.filled))
        self.filled += amount
        return amount


class BlindTrust(Prebuying):
    """PP-a as the paper prints it, without a capacity check. It is sound only if the prediction is.

    capacity: --range 1 100 --untrusted
    """

    def offer(self, value, weight):
        return weight / (1 + self.critical) if value > self.prediction else super().offer(value, weight)


class Refunds(Threshold):
    """Forgets that the amount cannot be negative.

    decision: --range 1 100
    """

    def offer(self, value, weight):
        amount = min(weight, (1 + math.log(value / self.L)) / self.ratio - self.filled)
        self.filled += amount
        return amount


class DividesByRoom(Threshold):
    """Divides by the room that is left, which can be 0.

    crash: --range 1 100
    """

    def offer(self, value, weight):
        share = min(1, weight / (1 - self.filled))
        return super().offer(value, min(weight, share))


class SharedBooks(Threshold):
    """Keeps its purchases in a list that belongs to the class, so every run starts where the last one ended.

    not-online: --range 1 100 --bound "1 + ln(U/L)"
    """

    purchases = []  # noqa: RUF012

    def offer(self, value, weight):
        self.filled = sum(self.purchases)
        self.purchases.append(super().offer(value, weight))
        return self.purchases[-1]


class UniformThreshold:
    """Draws its threshold uniformly from the range, where it should draw the logarithm.

    ratio: --range 1 20 --bound "1 + ln(U/L)"
    """

    def __init__(self, L, U, rng):
        self.threshold, self.room = max(L, rng.uniform(0, U)), 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room) if value >= self.threshold else 0
        self.room -= amount
        return amount


def reads_the_maximum(values, weights, L):
    """Takes U from the data, which an online algorithm has not seen yet.

    not-online: --range 1 100 --bound "1 + ln(U/L)"
    """
    algorithm = Threshold(L, max(values))
    return [algorithm.offer(value, weight) for value, weight in zip(values, weights, strict=True)]
