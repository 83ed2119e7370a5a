# Lab 7, part B. The predictor can be wrong, so greedy is our safety net.


class HedgedKnapsack:
    def __init__(self, prediction, lam):
        self.prediction = prediction
        self.lam = lam  # share given to the prediction
        self.greedy_util = 0.0
        self.pred_util = 0.0
        self.tie_util = 0.0
        self.amounts = []

    def step(self, density, weight):
        g = min(weight, 1 - self.greedy_util)
        self.greedy_util += g

        p = 0.0
        if density >= self.prediction:
            p = min(weight / 2, 1 - self.pred_util)
            if density == self.prediction:
                p = min(p, 0.5 - self.tie_util)
                self.tie_util += p
            self.pred_util += p

        amount = self.lam * p + (1 - self.lam) * g
        self.amounts.append(amount)
        return amount
