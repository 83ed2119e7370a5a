"""A rate card you could tape to the warehouse wall.

Our parcels pay between $1 and $20 a kilo, and none is over 2% of the truck.
"""

import numpy as np

# dollars per kilo we ask when the truck is 0-10% full, 10-20% full, ...
RATE_CARD = np.array([1, 1, 1, 1.5, 2.2, 3.3, 5, 7.5, 11, 16])


def should_load(value, weight, load, capacity):
    if load + weight > capacity:
        return False
    row = min(int(10 * load / capacity), 9)
    return bool(value >= RATE_CARD[row] * weight)


def load_truck(values, weights, capacity):
    on_board = np.zeros(len(values), dtype=bool)
    load = 0.0
    for i, (value, weight) in enumerate(zip(values, weights)):
        on_board[i] = should_load(value, weight, load, capacity)
        if on_board[i]:
            load += weight
    return on_board, capacity - load
