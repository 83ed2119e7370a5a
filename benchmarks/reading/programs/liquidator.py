import math
import ccxt


class Liquidator:
    def __init__(self, position, price_floor, price_ceiling):
        self.initial = self.position = position
        self.floor = price_floor
        self.cash = 0.0
        c = 1 + math.log(price_ceiling / price_floor)
        for _ in range(40):
            c -= (c - 1 - (price_ceiling / price_floor - 1) * math.exp(-c)) / c
        self.c = c

    def on_tick(self, price):
        if price <= self.c * self.floor:
            return 0.0
        done = math.log((price - self.floor) / ((self.c - 1) * self.floor)) / self.c
        return self._sell(self.position - self.initial * max(0.0, 1 - done), price)

    def close(self, price):
        return self._sell(self.position, price)

    def _sell(self, qty, price):
        qty = max(0.0, qty)
        self.position -= qty
        self.cash += qty * price
        return qty
