import numpy as np


class LadderExecutor:
    def __init__(self, p_low, p_high, rungs=20, inventory=1.0):
        self.limits = list(np.linspace(p_low, p_high, rungs))
        self.clip = inventory / rungs

    def execute(self, prices):
        open_orders = list(self.limits)
        proceeds = 0.0
        for price in prices:
            while open_orders and price >= open_orders[0]:
                open_orders.pop(0)
                proceeds += self.clip * price
        proceeds += len(open_orders) * self.clip * prices[-1]
        return {"proceeds": proceeds, "unfilled": len(open_orders)}
