"""Nested booking limits without a demand forecast (Ball and Queyranne, 2009)."""

import csv
from dataclasses import dataclass
from itertools import accumulate


@dataclass
class Hold:
    """Belly hold of one flight. Rates are listed from the lowest up."""

    capacity: float
    rates: tuple = (80, 150, 240, 400)

    def __post_init__(self):
        self.rates = tuple(self.rates)
        if self.capacity <= 0:
            raise ValueError("capacity must be positive")
        if any(a >= b for a, b in zip(self.rates, self.rates[1:])):
            raise ValueError("rates must be strictly increasing")

    def limits(self):
        """limits()[j] caps class j and all cheaper classes together.

        >>> Hold(90, (1, 2)).limits()
        [60.0, 90.0]
        """
        gaps = [1 - a / b for a, b in zip((0,) + self.rates, self.rates)]
        totals = list(accumulate(gaps))
        return [self.capacity * t / totals[-1] for t in totals]


def read_requests(lines):
    """
    >>> read_requests(["awb,rate,kg", "020-1,150,12.5"])
    [(150, 12.5)]
    """
    return [(int(r["rate"]), float(r["kg"])) for r in csv.DictReader(lines)]


def accept_cargo(requests, capacity=1.0):
    """Weight accepted from each (rate, weight) request; shipments can be split.

    >>> accept_cargo([(400, 70), (400, 70), (80, 5)], 100)
    [70, 30.0, 0.0]
    """
    hold = Hold(capacity)
    available = hold.limits()
    accepted = []
    for rate, weight in requests:
        j = hold.rates.index(rate)
        take = min(weight, *available[j:])
        for k in range(j, len(available)):
            available[k] -= take
        accepted.append(take)
    return accepted


if __name__ == "__main__":
    import doctest

    raise SystemExit(doctest.testmod().failed)
