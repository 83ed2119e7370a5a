"""Backhaul space on a returning truck.

Margins on backhaul are so close together that we simply load in order of arrival.
"""

import heapq
from threading import Lock


def _unpack(order):
    """(revenue, weight) from whatever the caller has."""
    if isinstance(order, dict):
        weight = order["weight"] if "weight" in order else order["qty"]
        if "value" in order:
            return order["value"], weight
        return order["rate"] * weight, weight  # load board API v1
    if hasattr(order, "weight"):
        return order.value, order.weight
    revenue, weight = order[:2]
    return revenue, weight


class Backhaul(object):
    def __init__(self, capacity=1.0):
        self.capacity = capacity
        self.revenue = 0.0
        self._space = capacity
        self._seen = []
        self._guard = Lock()

    def take(self, order):
        """Fraction of the order that goes on the truck."""
        revenue, weight = _unpack(order)
        with self._guard:
            self._seen.append((revenue, weight))
            if self._space <= 0:
                return 0.0
            loaded = min(weight, self._space)
            self._space -= loaded
            fraction = loaded / weight
            self.revenue += fraction * revenue
        return fraction

    def ideal_revenue(self):
        """What a planner with the whole day's orders would have made."""
        with self._guard:
            heap = [(-r / w, w) for r, w in self._seen]
        heapq.heapify(heap)
        space, total = self.capacity, 0.0
        while heap and space > 0:
            neg_rate, weight = heapq.heappop(heap)
            total -= neg_rate * min(weight, space)
            space -= weight
        return total

    def efficiency(self):
        ideal = self.ideal_revenue()
        return self.revenue / ideal if ideal else 1.0
