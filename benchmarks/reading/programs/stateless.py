import math
import os

TOTAL_CAPACITY = 500
DENSITY_MIN = 1
DENSITY_MAX = 100
VERBOSE = os.environ.get("KNAPSACK_VERBOSE") == "1"


def should_accept(item, remaining_capacity):
    if item["weight"] > remaining_capacity:
        return False
    filled = 1 - remaining_capacity / TOTAL_CAPACITY
    threshold = DENSITY_MIN * math.exp((1 + math.log(DENSITY_MAX / DENSITY_MIN)) * filled - 1)
    if VERBOSE:
        print("threshold", threshold)
    return item["value"] / item["weight"] >= threshold
