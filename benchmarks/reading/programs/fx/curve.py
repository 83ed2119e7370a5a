import math


class Curve:
    def __init__(self, lo, hi):
        x = (hi / lo - 1) / math.e
        w = math.log1p(x)
        for _ in range(30):
            w -= (w - x * math.exp(-w)) / (1 + w)
        self.lo, self.c = lo, 1 + w

    def share(self, rate):
        excess = (rate - self.lo) / (self.lo * (self.c - 1))
        return min(1.0, math.log(excess) / self.c) if excess > 1 else 0.0
