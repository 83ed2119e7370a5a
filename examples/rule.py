"""The rule of the README and the tutorial. okpverify derives its ratio as a formula, and proves it:

okpverify certify examples/rule.py:Rule --for-all "0 < L < U" --for-all "0 < a < 1"
"""

import math


class Rule:
    """Opens the share a of the knapsack to every item, and the rest as the value rises from L to U."""

    def __init__(self, L, U, a):
        self.L, self.U, self.a, self.fill = L, U, a, 0.0

    def offer(self, value, weight):
        level = self.a + (1 - self.a) * math.log(value / self.L) / math.log(self.U / self.L)
        amount = max(0.0, min(weight, level - self.fill))
        self.fill += amount
        return amount
