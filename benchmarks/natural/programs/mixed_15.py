# %%
from dataclasses import dataclass
from math import sqrt


@dataclass
class Item:
    density: float
    weight: float


# %% Nothing below the predicted cutoff gets in. Half the room is for anything
# else, the other half only for items above the geometric mean of cutoff and U.
def choose_pool(item, history, cutoff, U):
    def fits(pool):
        return sum(w for p, w in history if p == pool) + item.weight <= 0.5

    if item.density >= sqrt(cutoff * U) and fits("premium"):
        return "premium"
    if item.density >= cutoff and fits("general"):
        return "general"
    return None


# %%
def simulate(items, prediction, U):
    history, accepted = [], []
    for item in items:
        pool = choose_pool(item, history, prediction, U)
        if pool:
            history.append((pool, item.weight))
        accepted.append(pool is not None)
    return accepted, 1 - sum(w for _, w in history)
