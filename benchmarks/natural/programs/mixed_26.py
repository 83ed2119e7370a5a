import math

from scipy.special import lambertw


class Strategy:
    """Your backtest loop, with the decision pulled out into one method."""

    def amount(self, rate, dollars, yen):
        raise NotImplementedError

    def run(self, rates):
        dollars, yen, rate, sales = 1.0, 0.0, 0.0, []
        for rate in rates:
            s = min(dollars, self.amount(rate, dollars, yen))
            dollars -= s
            yen += s * rate
            sales.append(s)
        if sales:  # close out at the final rate
            sales[-1] += dollars
            yen += dollars * rate
        return {"yen": yen, "sales": sales}


class ThreatBased(Strategy):
    def __init__(self, m, M):
        self.m = m
        self.c = 1 + lambertw((M / m - 1) / math.e).real

    def amount(self, rate, dollars, yen):
        # what we'd be short of rate/c if the market crashed to m tomorrow
        gap = rate / self.c - (yen + dollars * self.m)
        return gap / (rate - self.m) if gap > 0 and rate > self.m else 0.0
