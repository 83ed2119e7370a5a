"""A script of the usual kind: total profits, a capacity of its own, and an experiment at the top level.

okpverify search examples/script.py:online_knapsack --range 1 100 --small-items --bound "1 + ln(U/L)"
"""

import math
import random

CAPACITY = 500


def online_knapsack(items, p_min, p_max):
    used, profit, chosen = 0, 0, []
    for index, (weight, value) in enumerate(items):
        threshold = (p_max * math.e / p_min) ** (used / CAPACITY) * p_min / math.e
        if value / weight >= threshold and used + weight <= CAPACITY:
            used, profit = used + weight, profit + value
            chosen.append(index)
    return profit, chosen


for _ in range(10):
    weights = [random.uniform(1, 5) for _ in range(1000)]
    print(online_knapsack([(w, w * random.uniform(1, 100)) for w in weights], 1, 100)[0])
