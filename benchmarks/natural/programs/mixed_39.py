# Final project, part 2: CR-Pursuit for fractional knapsack (capacity 1).
# After every item, take just enough that profit = OPT(items so far) / pi.
import numpy as np


def offline_opt(seen):
    order = seen[np.argsort(-seen[:, 0])]
    filled = np.minimum(np.cumsum(order[:, 1]), 1.0)
    return float(order[:, 0] @ np.diff(filled, prepend=0.0))


class Pursuit:
    def __init__(self, L, U):
        self.pi = 1 + np.log(U / L)
        self.seen = np.empty((0, 2))
        self.profits = [0.0]

    def __call__(self, item):
        density, weight = item
        self.seen = np.vstack([self.seen, [density, weight]])
        behind = offline_opt(self.seen) / self.pi - self.profits[-1]
        x = min(weight, max(0.0, behind / density))
        self.profits.append(self.profits[-1] + density * x)
        return x
