import math

MIN_RATE = 2
MAX_RATE = 30


class LoanBook:
    def __init__(self, capital):
        self.capital = capital
        self.deployed = 0.0

    def hurdle(self):
        alpha = 1 + math.log(MAX_RATE / MIN_RATE)
        return MIN_RATE * math.exp(alpha * self.deployed / self.capital - 1)

    def fund(self, application):
        if application["rate"] < self.hurdle():
            return 0.0
        amount = min(application["amount"], self.capital - self.deployed)
        self.deployed += amount
        return amount
