import math


class Cache:
    def __init__(self, capacity, min_value_density, max_value_density):
        self.capacity = capacity
        self.lo = min_value_density
        self.hi = max_value_density
        self.entries = {}
        self.used = 0
        self.total_value = 0

    def utilisation(self):
        return self.used // self.capacity

    def put(self, key, size, value):
        cutoff = (self.hi * math.e / self.lo) ** self.utilisation() * self.lo / math.e
        if value / size >= cutoff and self.used + size <= self.capacity:
            self.entries[key] = size
            self.used += size
            self.total_value += value
