from collections import namedtuple
from math import e, log

from scipy.special import lambertw

Settings = namedtuple("Settings", "low high predicted_peak trust")


# Split the position in two: `trust` of it waits for the predicted peak, and
# the rest is traded the usual worst-case way.
def proceeds(feed, s):
    c = 1 + lambertw((s.high / s.low - 1) / e).real
    hedge_sales = []
    waiting = s.trust
    cash = price = 0.0
    for price in feed:
        if waiting and price >= s.predicted_peak:
            cash += waiting * price
            waiting = 0.0
        if price > c * s.low:
            part = min(1.0, log((price - s.low) / (c * s.low - s.low)) / c)
            qty = (1 - s.trust) * part - sum(hedge_sales)
            if qty > 0:
                hedge_sales.append(qty)
                cash += qty * price
    unsold = waiting + (1 - s.trust) - sum(hedge_sales)
    return cash + unsold * price
