# Online algorithms, sheet 3, task 1: an O(log(U/L))-competitive algorithm
import math


def bucket_knapsack(items, L, U, capacity):
    """Class i has the densities in [L*2^i, L*2^(i+1)) and its own share."""
    m = int(math.log2(U / L)) + 1
    space = {i: capacity / m for i in range(m)}
    decisions = []
    for density, weight in items:
        i = int(math.log2(density / L))
        amount = min(weight, space[i])
        space[i] -= amount
        decisions.append(amount)
    return decisions, sum(space.values())


if __name__ == "__main__":
    print(bucket_knapsack([(1, 0.5), (3, 0.1), (100, 2)], 1, 100, 1))
