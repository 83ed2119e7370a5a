"""Rules from the literature, whose theorems `certify --for-all` proves with the symbols left in.

    okpverify certify examples/theorems.py:ZCL --for-all "0 < L <= U"

benchmarks/for_all.py has the command for each. All of them are model-written.
"""

import math

from scipy.special import lambertw


class ZCL:
    """The threshold of Zhou, Chakrabarty and Lukose, given as the fill that a value may reach."""

    def __init__(self, L, U):
        self.L, self.alpha, self.used = L, 1 + math.log(U / L), 0.0

    def offer(self, value, weight):
        level = (1 + math.log(value / self.L)) / self.alpha
        amount = max(0.0, min(weight, level - self.used))
        self.used += amount
        return amount


def zcl_on_small_items(values, weights, L, U):
    """The same threshold for whole items, given as a price of the fill."""
    used, taken = 0.0, []
    for value, weight in zip(values, weights, strict=True):
        if used + weight <= 1 and value >= (U * math.e / L) ** used * L / math.e:
            used += weight
            taken.append(True)
        else:
            taken.append(False)
    return taken


def one_max(prices, L, U):
    """Sells at the first price of at least sqrt(LU), or else at the last."""
    sales = [0.0] * len(prices)
    for day, price in enumerate(prices):
        if price >= math.sqrt(L * U) or day == len(prices) - 1:
            sales[day] = 1.0
            break
    return sales


class OneMin:
    """Buys at the first price of at most sqrt(LU)."""

    def __init__(self, L, U):
        self.limit, self.done = math.sqrt(L * U), False

    def offer(self, value, weight):
        if self.done or value > self.limit:
            return False
        self.done = True
        return True


class OneWay:
    """Sells until the reservation price L + (c - 1) L exp(c z) reaches the price."""

    def __init__(self, L, U):
        self.L, self.c, self.sold = L, 1 + lambertw((U / L - 1) / math.e).real, 0.0

    def offer(self, value, weight):
        L, c = self.L, self.c
        if value <= L + (c - 1) * L * math.exp(c * self.sold):
            return 0.0
        amount = math.log((value - L) / (c * L - L)) / c - self.sold
        self.sold += amount
        return amount


class ThreatBased:
    """Keeps the best price so far, and sells only on a new record."""

    def __init__(self, L, U):
        self.L, self.c = L, 1 + lambertw((U / L - 1) / math.e).real
        self.best = self.c * L

    def offer(self, value, weight):
        if value <= self.best:
            return 0.0
        amount = math.log((value - self.L) / (self.best - self.L)) / self.c
        self.best = value
        return amount


class ECT:
    """The rule of Lechowicz et al. takes anything up to the fill a, and then asks an exponential price."""

    def __init__(self, L, U, a):
        self.U, self.a, self.used = U, a, 0.0
        self.beta = lambertw(U * (1 - a) / (L * a)).real / (1 - a)

    def offer(self, value, weight):
        level = max(self.a, 1 + math.log(value / self.U) / self.beta)
        amount = max(0.0, min(weight, level - self.used))
        self.used += amount
        return amount


class FlatThenGeometric:
    """Its price is L up to the fill a, and then rises geometrically to U."""

    def __init__(self, L, U, a):
        self.L, self.U, self.a, self.room = L, U, a, 1.0

    def offer(self, value, weight):
        level = self.a + (1 - self.a) * math.log(value / self.L) / math.log(self.U / self.L)
        amount = min(weight, max(0.0, level - (1 - self.room)))
        self.room -= amount
        return amount


class OpenedAtThePrediction:
    """ZCL on a share 1 - t of the knapsack. The rest is for values from the prediction up, as in LA-ECT."""

    def __init__(self, L, U, t, prediction):
        self.L, self.U, self.t, self.prediction, self.used = L, U, t, prediction, 0.0

    def offer(self, value, weight):
        level = (1 - self.t) * (1 + math.log(value / self.L)) / (1 + math.log(self.U / self.L))
        if value >= self.prediction:
            level += self.t
        amount = max(0.0, min(weight, level - self.used))
        self.used += amount
        return amount


class AdvisedOneMax:
    """The reservation price of Sun et al. for a predicted highest price. It trusts more as t goes to 0."""

    def __init__(self, L, U, t, prediction):
        theta = U / L
        robustness = (math.sqrt((1 - t) ** 2 + 4 * t * theta) - (1 - t)) / (2 * t)
        consistency = theta / robustness
        if prediction < L * consistency:
            self.limit = L * consistency
        elif prediction < L * robustness:
            self.limit = t * L * robustness + (1 - t) * prediction / consistency
        else:
            self.limit = L * robustness
        self.sold = False

    def offer(self, value, weight):
        if self.sold or value < self.limit:
            return 0
        self.sold = True
        return 1


class PPn:
    """Takes all that fits from the prediction up."""

    def __init__(self, prediction):
        self.prediction, self.room = prediction, 1.0

    def offer(self, value, weight):
        amount = min(weight, self.room) if value >= self.prediction else 0.0
        self.room -= amount
        return amount


class PPa:
    """Buys ahead while little weight has appeared at the prediction."""

    def __init__(self, prediction):
        self.prediction, self.critical, self.used = prediction, 0.0, 0.0

    def offer(self, value, weight):
        if value < self.prediction:
            return 0.0
        if value > self.prediction:
            amount = weight / (1 + self.critical)
        else:
            counted = min(weight, 1 - self.critical)
            self.critical += counted
            amount = counted * (1 - self.used) / (1 + self.critical)
        amount = min(amount, 1 - self.used)
        self.used += amount
        return amount


class IPA:
    """Runs ZCL within the predicted interval, and keeps a share for the values above it."""

    def __init__(self, lower, upper):
        self.lower, self.upper, self.inner, self.used = lower, upper, ZCL(lower, upper), 0.0

    def offer(self, value, weight):
        if value < self.lower:
            return 0.0
        alpha = self.inner.alpha
        wanted = weight if value > self.upper else alpha * self.inner.offer(value, weight)
        amount = min(wanted / (alpha + 1), 1 - self.used)
        self.used += amount
        return amount


class MixOverPPa:
    """Gives a share `trust` of each decision to PP-a, and the rest to ZCL."""

    def __init__(self, L, U, trust, prediction):
        self.trust, self.bold, self.careful = trust, PPa(prediction), ZCL(L, U)

    def offer(self, value, weight):
        bold, careful = self.bold.offer(value, weight), self.careful.offer(value, weight)
        return self.trust * bold + (1 - self.trust) * careful


class MixOverIPA(MixOverPPa):
    """The same blend, over IPA."""

    def __init__(self, L, U, trust, lower, upper):
        self.trust, self.bold, self.careful = trust, IPA(lower, upper), ZCL(L, U)
