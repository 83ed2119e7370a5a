import math


class Unwinder:
    def __init__(self, lower_bound, upper_bound, units=1000):
        self.lower_bound = lower_bound
        self.units = units
        self.progress = 0.0
        self.ratio = 2.0
        for _ in range(100):
            self.ratio -= (self.ratio - 1 - (upper_bound / lower_bound - 1) * math.exp(-self.ratio)) / self.ratio

    def update(self, price):
        lb, c = self.lower_bound, self.ratio
        if price <= c * lb:
            return 0.0
        goal = min(1.0, math.log((price - lb) / (c * lb - lb)) / c)
        order = max(0.0, goal - self.progress) * self.units
        self.progress = max(self.progress, goal)
        self.units -= order
        return order
