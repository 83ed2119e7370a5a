import math


class TrailingSeller:
    def __init__(self, floor, ceiling):
        self.trigger = math.sqrt(floor * ceiling)
        self.peak = 0.0
        self.sale_price = None

    def observe(self, price):
        if self.sale_price is not None:
            return False
        if self.peak >= self.trigger and price < self.peak:
            self.sale_price = price
            return True
        self.peak = max(self.peak, price)
        return False
