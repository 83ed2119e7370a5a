"""Decide when to accept a bid for a decommissioned vehicle.

One bid comes in per auction day and lapses that evening. The lot has to be
gone when the consignment ends, so the last bid is taken whatever it is.
"""

import math
from collections import defaultdict, namedtuple

Sale = namedtuple("Sale", "day price forced")


class Consignment:
    EVENTS = ("bid", "passed", "sold")

    def __init__(self, low, high, days):
        self.low = low
        self.high = high
        self.days = days
        self.reserve = math.sqrt(low * high)
        self.day = 0
        self.sale = None
        self._listeners = defaultdict(list)

    def on(self, event, callback):
        """Subscribe to an event. Returns a function that unsubscribes."""
        if event not in self.EVENTS:
            raise KeyError("unknown event %r" % event)
        self._listeners[event].append(callback)
        return lambda: self._listeners[event].remove(callback)

    def _emit(self, event, **payload):
        for callback in list(self._listeners[event]):
            callback(self, **payload)

    def offer(self, price):
        """True if the lot goes to this bid."""
        today = self.day
        self.day += 1
        self._emit("bid", day=today, price=price)
        if self.sale is not None:
            return False
        closing = self.day >= self.days
        if price < self.reserve and not closing:
            self._emit("passed", day=today, shortfall=self.reserve - price)
            return False
        self.sale = Sale(today, price, forced=price < self.reserve)
        self._emit("sold", sale=self.sale)
        return True


def hindsight_sale(bids):
    """The sale we would have made had we seen all the bids."""
    day = max(range(len(bids)), key=bids.__getitem__)
    return Sale(day, bids[day], False)


def money_left_on_table(bids, low, high):
    lot = Consignment(low, high, len(bids))
    for bid in bids:
        lot.offer(bid)
    best = hindsight_sale(bids)
    return best.price - lot.sale.price, best.price / lot.sale.price
