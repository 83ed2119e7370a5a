import numpy as np
from scipy.optimize import brentq


def allocate(stream, L, U):
    """At each step maximise  density*x - (R(used + x) - R(used))  for convex R.

    That is concave in x, so there's no need for a general solver: look at the
    slope at both ends, and otherwise find its root. Swap in your own R' below.
    """

    def dR(z):
        return L * np.exp((1 + np.log(U / L)) * z - 1)

    used = 0.0
    for density, weight in stream:
        most = max(0.0, min(weight, 1 - used))
        slope = lambda x: density - dR(used + x)
        if slope(0) <= 0:
            x = 0.0
        elif slope(most) >= 0:
            x = most
        else:
            x = brentq(slope, 0, most)
        used += x
        yield x
