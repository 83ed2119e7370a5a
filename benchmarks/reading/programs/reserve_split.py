from collections import Counter


class SplitAllocator:
    TIE_SHARE = 0.4

    def __init__(self, prediction):
        self.prediction = prediction
        self.seen = Counter()

    def step(self, weight, density):
        if density > self.prediction:
            self.seen["above"] += weight
            return (1 - self.TIE_SHARE) * weight
        if density == self.prediction:
            counted = min(weight, 1 - self.seen["tied"])
            self.seen["tied"] += counted
            return self.TIE_SHARE * counted
        return 0.0
