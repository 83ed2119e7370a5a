import enum
import math


class Decision(enum.Enum):
    ACCEPT = "accept"
    REJECT = "reject"


class OnlineKnapsack:
    def __init__(self, *, capacity, lower, upper):
        if not 0 < lower <= upper:
            raise ValueError("need 0 < lower <= upper")
        self.capacity, self.lower, self.upper = capacity, lower, upper
        self.remaining = capacity

    def process(self, profit, weight):
        bar = self.upper * (math.e * self.upper / self.lower) ** (-self.remaining / self.capacity)
        if weight <= self.remaining and profit >= bar * weight:
            self.remaining -= weight
            return Decision.ACCEPT
        return Decision.REJECT
