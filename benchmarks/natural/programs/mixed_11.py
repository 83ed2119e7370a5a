# In[1]:
import numpy as np
from scipy.special import lambertw


# In[2]:
# threshold phi(w) = L + (alpha - 1) * L * exp(alpha * w), inverted below
def trades(prices, L, U):
    """Yields (day, amount) for each day on which something is sold."""
    theta = U / L
    alpha = 1 + lambertw(theta / np.e).real
    history = []
    for day, p in enumerate(prices):
        sold = sum(history)
        if day == len(prices) - 1:
            target = 1.0
        elif p > alpha * L:
            target = min(1.0, np.log((p - L) / ((alpha - 1) * L)) / alpha)
        else:
            continue
        if target > sold:
            history.append(target - sold)
            yield day, target - sold
