import numpy as np


# You don't need a demand forecast for this. Ball & Queyranne give nested
# booking limits which depend on nothing but the fares:
class BookingLimits:
    def __init__(self, fares, capacity):
        self.fares = np.sort(np.array(fares, dtype=float))
        steps = np.r_[1.0, 1 - self.fares[:-1] / self.fares[1:]]
        self.limits = capacity * np.cumsum(steps) / steps.sum()
        self.sold = np.zeros(len(self.fares))
        self.decisions = []

    def request(self, fare, size):
        k = int(np.argmin(np.abs(self.fares - fare)))
        granted = float(min(size, max(0.0, self.limits[k] - self.sold[k])))
        self.sold[k] += granted
        self.decisions.append(granted)
        return granted

    def result(self):
        return float(self.sold @ self.fares), self.decisions
