"""Surge pricing for a cache, borrowed from queueing theory.

Delay in a queue grows like 1 / (1 - load), so let's charge the same way.
Entries are tiny next to the cache, and each is either in or out.
"""


class SurgeGate:
    def __init__(self, size, min_density):
        self.size = size
        self.base = min_density / 2  # nobody is refused until we're half full
        self.used = 0.0
        self.earnings = [0.0]

    def __call__(self, entry):
        weight, value = entry
        idle = 1 - self.used / self.size
        admit = self.used + weight <= self.size and value * idle >= self.base * weight
        if admit:
            self.used += weight
        self.earnings.append(self.earnings[-1] + (value if admit else 0.0))
        return admit
