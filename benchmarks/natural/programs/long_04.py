"""Share an uplink among transfer requests that bid per gigabit.

The RPC workers all call into a single Uplink, hence the lock.

>>> link = Uplink(1.0, 50.0)
>>> link.request(50.0, 0.25)
0.25
>>> link.free
0.75
"""

import math
import threading


class Uplink:
    def __init__(self, min_bid, max_bid, capacity=1.0):
        self.min_bid = min_bid
        self.max_bid = max_bid
        self.capacity = capacity
        self._alpha = 1.0 + math.log(max_bid / min_bid)
        self._granted = 0.0
        self._lock = threading.RLock()

    @property
    def free(self):
        with self._lock:
            return self.capacity - self._granted

    def ceiling(self, bid):
        """Load at which the posted price reaches `bid`.

        >>> Uplink(1.0, 50.0).ceiling(50.0)
        1.0
        >>> round(Uplink(1.0, 50.0).ceiling(1.0), 3)
        0.204
        """
        return self.capacity * (1.0 + math.log(bid / self.min_bid)) / self._alpha

    def request(self, bid, size):
        """Grant all, part or none of `size`.

        >>> round(Uplink(1.0, 50.0).request(1.0, 0.9), 3)
        0.204
        """
        limit = self.ceiling(bid)
        with self._lock:
            if self._granted >= limit:
                return 0.0
            grant = min(size, limit, self.free)
            self._granted += grant
            return grant

    def reset(self):
        with self._lock:
            self._granted = 0.0


if __name__ == "__main__":
    import doctest

    doctest.testmod()
