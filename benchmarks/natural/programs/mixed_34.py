# %% drip part of the position out evenly, keep the rest for a limit order
import math


class DripAndLimit:
    def __init__(self, low, high, n_days, drip=0.3):
        self.n_days = n_days
        self.daily = drip / n_days
        self.block = 1 - drip
        self.limit = math.sqrt(low * high)
        self.sales = []

    def step(self, row):
        qty = self.daily
        last_day = len(self.sales) == self.n_days - 1
        if self.limit is not None and (row["price"] >= self.limit or last_day):
            qty += self.block
            self.limit = None  # filled
        self.sales.append(qty)
        return qty

    def summary(self):
        return self.sales, 1 - sum(self.sales)


# %%
if __name__ == "__main__":
    algo = DripAndLimit(25, 100, 4)
    for p in (30, 62, 48, 41):
        algo.step({"price": p})
    print(algo.summary())
