"""One magic number for a whole crate: sell a unit whenever the price beats it."""

import numpy as np


class OnePrice:
    def __init__(self, low, high, units):
        self.reserve = np.sqrt(low * high)
        self.units = units

    def __call__(self, prices):
        prices = np.asarray(prices, dtype=float)
        stock = self.units
        sales = []
        for day, price in enumerate(prices):
            must_sell = len(prices) - day <= stock
            sell = int(price >= self.reserve or must_sell)
            stock -= sell
            sales.append(sell)
        return sales
