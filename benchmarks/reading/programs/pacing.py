import math
from functools import cached_property


class BudgetPacer:
    def __init__(self, budget, min_roi=1.0, max_roi=50.0):
        self.budget = budget
        self.min_roi = min_roi
        self.max_roi = max_roi
        self.spent = 0.0

    @cached_property
    def required_roi(self):
        z = self.spent / self.budget
        return self.min_roi / math.e * (math.e * self.max_roi / self.min_roi) ** z

    def should_buy(self, value, cost):
        if self.spent + cost > self.budget or value / cost < self.required_roi:
            return False
        self.spent += cost
        return True
