# %% [markdown]
# Idea: let the bar depend on what we've *earned* instead of on how full we are.
# Keep taking an item while its density is above alpha * profit. Capacity = 1.

# %%
import numpy as np


class EarningsBar:
    def __init__(self, L, U):
        self.alpha = 1 + np.log(U / L)
        self.profit = 0.0
        self.util = 0.0

    def __call__(self, items):
        xs = []
        for value, weight in items:
            rho = value / weight
            x = max(0.0, min(weight, 1 / self.alpha - self.profit / rho, 1 - self.util))
            self.profit += rho * x
            self.util += x
            xs.append(x)
        return xs, 1 - self.util
