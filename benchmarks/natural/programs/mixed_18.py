# Q4. If the critical density is known, OPT uses nothing below it. So we can run
# the threshold algorithm from lecture with L replaced by the prediction.
import math
from dataclasses import dataclass


@dataclass
class Answer:
    taken: list
    profit: float


class ClampedThreshold:
    def __init__(self, U, prediction, capacity=1.0):
        self.floor = prediction
        self.capacity = capacity
        self.ratio = 1 + math.log(U / prediction)

    def allowed_fill(self, density):
        if density < self.floor:
            return 0.0
        return self.capacity * (1 + math.log(density / self.floor)) / self.ratio

    def run(self, densities, weights):
        taken = []
        for d, w in zip(densities, weights):
            room = self.allowed_fill(d) - sum(taken)
            taken.append(min(w, room) if room > 0 else 0.0)
        return Answer(taken, sum(d * x for d, x in zip(densities, taken)))
