import math


class BlendedPolicy:
    def __init__(self, L, U, predicted_threshold, confidence):
        self.L, self.alpha = L, 1 + math.log(U / L)
        self.predicted, self.confidence = predicted_threshold, confidence
        self.baseline_fill = self.tied = 0.0
        self.free = 1.0

    def on_item(self, density, weight):
        base = max(0.0, min(weight, (1 + math.log(density / self.L)) / self.alpha - self.baseline_fill))
        self.baseline_fill += base
        advice = weight / 2 if density > self.predicted else 0.0
        if density == self.predicted:
            advice = min(weight, 1 - self.tied) / 2
            self.tied += 2 * advice
        x = min(self.free, self.confidence * advice + (1 - self.confidence) * base)
        self.free -= x
        return x
