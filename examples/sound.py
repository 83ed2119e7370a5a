"""Algorithms that meet their bounds. Each docstring ends with the flags that check it:

okpverify search examples/sound.py:Threshold --range 10 100 --bound "1 + ln(U/L)"
"""

import math


class Threshold:
    """ZCL: buys until the threshold, which rises with the fill, reaches the item's value.

    --range 10 100 --bound "1 + ln(U/L)"
    """

    def __init__(self, L, U):
        self.L, self.ratio, self.filled = L, 1 + math.log(U / L), 0.0

    def offer(self, value, weight):
        target = (1 + math.log(value / self.L)) / self.ratio
        amount = max(0.0, min(weight, target - self.filled))
        self.filled += amount
        return amount


class Half:
    """PP-b: half of all that the optimum could take. A correct prediction makes a capacity check needless.

    --bound 2
    """

    def __init__(self, prediction):
        self.prediction, self.critical = prediction, 0.0

    def offer(self, value, weight):
        if value == self.prediction:
            weight = min(weight, 1 - self.critical)
            self.critical += weight
        return weight / 2 if value >= self.prediction else 0


class Prebuying:
    """PP-a: takes more above the prediction while little weight has appeared at it.

    --range 1 100 --bound "1 + min(1, omega)"
    """

    def __init__(self, prediction):
        self.prediction, self.critical, self.filled = prediction, 0.0, 0.0

    def offer(self, value, weight):
        amount = weight / (1 + self.critical) if value > self.prediction else 0.0
        if value == self.prediction:
            counted = min(weight, 1 - self.critical)
            self.critical += counted
            amount = counted * (1 - self.filled) / (1 + self.critical)
        amount = min(amount, 1 - self.filled)
        self.filled += amount
        return amount


class IntervalThreshold:
    """IPA: ZCL on the predicted interval, with a share kept for values above it.

    --range 1 1000 --bound "2 + ln(upper/lower)"
    """

    def __init__(self, lower, upper):
        self.lower, self.upper, self.inner = lower, upper, Threshold(lower, upper)

    def offer(self, value, weight):
        if value < self.lower:
            return 0
        if value > self.upper:
            return weight / (self.inner.ratio + 1)
        return self.inner.offer(value, weight) * self.inner.ratio / (self.inner.ratio + 1)


class Hedged:
    """MIX: the share `trust` follows the prediction, and the rest ignores it.

    --range 1 100 --untrusted --param trust=0.6 --bound "(1 + ln(U/L))/(1 - trust)"
    """

    def __init__(self, L, U, prediction, trust):
        self.trust, self.trusting, self.robust = trust, Prebuying(prediction), Threshold(L, U)

    def offer(self, value, weight):
        bold, careful = self.trusting.offer(value, weight), self.robust.offer(value, weight)
        return self.trust * bold + (1 - self.trust) * careful


class WholeItems:
    """ZCL for small items that cannot be split. True and False mean all and nothing.

    --range 1 10 --integral --max-weight 0.01 --bound "(1 + ln(U/L))/(1 - (1 + ln(U/L))*max_weight)^2"
    """

    def __init__(self, L, U):
        self.L, self.ratio, self.filled = L, 1 + math.log(U / L), 0.0

    def offer(self, value, weight):
        threshold = self.L * max(1, math.exp(self.ratio * self.filled - 1))
        accept = value >= threshold and self.filled + weight <= 1
        self.filled += weight * accept
        return accept


class RandomThreshold:
    """Draws one threshold and takes all it can at or above it. The bound holds for its mean profit.

    --range 1 20 --bound "1 + ln(U/L)"
    """

    def __init__(self, L, U, rng):
        self.threshold = L * max(1, math.exp((1 + math.log(U / L)) * rng.random() - 1))
        self.room = 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room) if value >= self.threshold else 0
        self.room -= amount
        return amount


def greedy(values, weights, prediction):
    """PP-n as a function of lists, which here hold total profits: takes all it can from the prediction up.

    --range 1 50 --expects-totals --bound U/L
    """
    amounts, room = [], 1.0
    for profit, weight in zip(values, weights, strict=True):
        amounts.append(min(weight, room) if profit / weight >= prediction else 0)
        room -= amounts[-1]
    return amounts
