from fractions import Fraction
from itertools import accumulate


class BidPrice:
    """The bid price climbs through the fares as the cabin fills up.

    Fractions, so that you don't get the 0.30000000000000004 seats you saw.
    """

    def __init__(self, fares, capacity=1):
        self.fares = sorted(Fraction(f) for f in fares)
        f = self.fares
        widths = [Fraction(1)] + [(hi - lo) / f[-1] for lo, hi in zip(f, f[1:])]
        self.breaks = [Fraction(capacity) * c / sum(widths) for c in accumulate(widths)]
        self.sold = Fraction(0)

    def step(self, fare, size):
        got = Fraction(0)
        for bid, end in zip(self.fares, self.breaks):
            if fare >= bid and self.sold < end:
                piece = min(Fraction(size) - got, end - self.sold)
                got += piece
                self.sold += piece
        return {"accepted": float(got), "revenue": float(got) * fare}
