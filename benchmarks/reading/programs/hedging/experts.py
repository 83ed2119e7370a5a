import math


class Robust:
    def __init__(self, lo, hi):
        self.lo, self.hi, self.used = lo, hi, 0.0

    def allocate(self, v, w):
        x = max(0.0, min(w, (1 + math.log(v / self.lo)) / (1 + math.log(self.hi / self.lo)) - self.used))
        self.used += x
        return x


class Advised:
    def __init__(self, p):
        self.p, self.tied, self.used = p, 0.0, 0.0

    def allocate(self, v, w):
        if v == self.p:
            w = min(w, 1 - self.tied)
            self.tied += w
        x = min(w / 2, 1 - self.used) if v >= self.p else 0.0
        self.used += x
        return x
