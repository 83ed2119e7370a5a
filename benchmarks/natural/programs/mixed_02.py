"""Threat-based procurement (baseline THREAT-MIN in the experiments)."""

import numpy as np
from scipy.special import lambertw


def optimal_ratio(p_min, p_max):
    return 1.0 / (1.0 + lambertw((p_min / p_max - 1.0) / np.e).real)


def threat_min(prices, *, p_min, p_max, alpha=None):
    """Return x, where x[t] is the fraction of the demand bought in slot t.

    In each slot we buy just enough to remain alpha-competitive should the
    price jump to p_max and stay there.
    """
    if alpha is None:
        alpha = optimal_ratio(p_min, p_max)
    prices = np.asarray(prices, dtype=float)
    T = len(prices)
    x = np.zeros(T)
    for t in range(T):
        unmet = max(0.0, 1.0 - x[:t].sum())
        if t == T - 1:
            x[t] = unmet
        elif prices[t] < p_max / alpha:
            worst_cost = x[:t] @ prices[:t] + unmet * p_max
            excess = worst_cost - alpha * prices[t]
            x[t] = np.clip(excess / (p_max - prices[t]), 0.0, unmet)
    return x
