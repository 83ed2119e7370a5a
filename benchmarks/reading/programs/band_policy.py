import math
from typing import NamedTuple


class Grant(NamedTuple):
    amount: float
    reason: str


class BandPolicy:
    def __init__(self, forecast_low, forecast_high):
        self.low, self.high = forecast_low, forecast_high
        self.k = 2 + math.log(forecast_high / forecast_low)
        self.in_band = 0.0

    def handle(self, unit_value, size):
        if unit_value < self.low:
            return Grant(0.0, "below band")
        if unit_value > self.high:
            return Grant(size / self.k, "above band")
        quota = (1 + math.log(unit_value / self.low)) / self.k - self.in_band
        amount = max(0.0, min(quota, size * (self.k - 1) / self.k))
        self.in_band += amount
        return Grant(amount, "in band")
