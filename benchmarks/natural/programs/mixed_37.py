"""Online knapsack as a market maker: every sale moves the price."""

import math


class Knapsack:
    def __init__(self):
        self.total = 0.0
        self.decisions = []

    def decide(self, unit_value, weight):
        raise NotImplementedError

    def offer(self, unit_value, weight):
        amount = self.decide(unit_value, weight)
        self.total += amount * unit_value
        self.decisions.append(amount)
        return amount

    def result(self):
        return self.total, self.decisions


class MarketMaker(Knapsack):
    """We never track the space: the price reaches `high` just as it runs out."""

    def __init__(self, low, high, capacity=1.0):
        super().__init__()
        self.depth = capacity / (1 + math.log(high / low))
        self.price = low / math.e

    def decide(self, unit_value, weight):
        if unit_value <= self.price:
            return 0.0
        amount = min(weight, self.depth * math.log(unit_value / self.price))
        self.price *= math.exp(amount / self.depth)
        return amount
