"""Reservation price policy for k-max search (Lorenz, Panagiotou, Steger)."""

import numpy as np
from scipy.optimize import brentq


def competitive_ratio(k, phi):
    return brentq(lambda r: (r - 1) * (1 + r / k) ** k - (phi - 1), 1.0, phi)


def reservation_prices(k, m, M):
    r = competitive_ratio(k, M / m)
    return m * (1 + (r - 1) * (1 + r / k) ** np.arange(k))


def _place(prices, start, reserves, x):
    """Sell the next unit on some day >= start, then recurse on the others."""
    if len(reserves) == 0:
        return 0
    for t in range(start, len(prices)):
        if prices[t] >= reserves[0] or len(prices) - t <= len(reserves):
            x[t] = 1
            return _place(prices, t + 1, reserves[1:], x)
    return len(reserves)


def rpp_max(prices, k, m, M):
    """Return the 0/1 sales vector and the number of units left unsold."""
    x = np.zeros(len(prices), dtype=int)
    unsold = _place(prices, 0, reservation_prices(k, m, M), x)
    return x, unsold
