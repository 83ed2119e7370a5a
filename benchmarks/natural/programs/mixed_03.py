# Problem set 5, question 2: time-fair online knapsack (ECT)
# Small items. The first alpha of the knapsack is open to everybody.
import math


def lambert_w(x):
    return math.log(x) - math.log(math.log(x))


class ECT:
    def __init__(self, L, U, alpha=0.5):
        self.L = L
        self.U = U
        self.alpha = alpha
        self.beta = lambert_w(U * (1 - alpha) / (L * alpha)) / (1 - alpha)
        self.z = 0.0
        self.profit_trace = [0.0]

    def threshold(self):
        if self.z <= self.alpha:
            return self.L
        return self.U * math.exp(self.beta * (self.z - 1))

    def __call__(self, value, weight):
        take = value / weight >= self.threshold() and self.z + weight <= 1
        if take:
            self.z += weight
        self.profit_trace.append(self.profit_trace[-1] + (value if take else 0.0))
        return take
