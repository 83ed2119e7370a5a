# Homework 4, exercise 3
# We are told that the critical density is in [lower, upper]. Capacity is 1.
from math import log


def interval_knapsack(densities, weights, lower, upper):
    a = 1 + log(upper / lower)
    z = 0.0  # fill of the simulated ZCL knapsack
    profit = 0.0
    for d, w in zip(densities, weights):
        if d > upper:
            # OPT takes all of these, so together they weigh at most 1
            x = w / (a + 1)
        elif d >= lower:
            y = min(w, max(0.0, (1 + log(d / lower)) / a - z))
            z += y
            x = y * a / (a + 1)
        else:
            x = 0.0
        profit += d * x
    return profit
