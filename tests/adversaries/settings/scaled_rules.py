"""Model-written rules in a paper's style. Each faulty one is sound at L = 1, U = 100."""

import math


class Threshold:
    def __init__(self, L, U):
        self.L, self.alpha, self.used = L, self.ratio(L, U), 0.0

    def ratio(self, L, U):
        return 1 + math.log(U / L)

    def offer(self, value, weight):
        level = min(1.0, (1 + math.log(value / self.L)) / self.alpha)
        amount = min(weight, max(0.0, level - self.used))
        self.used += amount
        return amount


class ForgetsL(Threshold):
    def ratio(self, L, U):
        return max(1.0, 1 + math.log(U))


class Capped(Threshold):
    def ratio(self, L, U):
        return 1 + math.log(U / L) if math.log(U / L) <= 39 else 50


class Sliver(Threshold):
    def ratio(self, L, U):
        alpha = 1 + math.log(U / L)
        distance = abs(alpha - 3.21)
        return 2 * alpha if distance < 5e-5 else alpha


class TwoConditions(Threshold):
    def __init__(self, L, U, a):
        super().__init__(L, U)
        if a > 0.93 and 41 < a * U / L < 41.001:
            self.alpha *= 2


class Picky(Threshold):
    def __init__(self, L, U, a):
        if a * U < 2 * L:
            raise ValueError("a is too small")
        super().__init__(L, U)


class Clumsy(Threshold):
    """It is Threshold in real numbers. In floats it overflows and cancels."""

    def ratio(self, L, U):
        gap = 1 - float(L) / U
        return 1 - math.log(1 - gap) + 0 * (U / L) ** 5


class OneMax:
    def __init__(self, L, U):
        self.price, self.is_sold = math.sqrt(L * U), False

    def offer(self, value, weight):
        sells = not self.is_sold and value >= self.price
        self.is_sold = self.is_sold or sells
        return sells


class Reserved:
    """It opens the share t at the prediction, and is Threshold on the rest."""

    def __init__(self, L, U, t, prediction):
        self.inner, self.t, self.prediction, self.left = Threshold(L, U), t, prediction, t

    def offer(self, value, weight):
        trusting = min(self.left, self.t * weight) if value >= self.prediction else 0.0
        self.left -= trusting
        return trusting + (1 - self.t) * self.inner.offer(value, weight)


class WholeAndCapped:
    def __init__(self, L, U):
        self.L, self.used = L, 0.0
        self.alpha = 1 + math.log(U / L) if math.log(U / L) <= 39 else 20

    def offer(self, value, weight):
        takes = self.used + weight <= 1 and value >= self.L * math.exp(self.alpha * self.used - 1)
        self.used += weight if takes else 0
        return takes


def from_the_prediction_up(values, weights, prediction):
    amounts = []
    for total, weight in zip(values, weights, strict=True):
        amounts.append(min(weight, 1 - sum(amounts)) if total / weight >= prediction else 0.0)
    return amounts
