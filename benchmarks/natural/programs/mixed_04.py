# %% [markdown]
# ### Two prices
# Half of the capacity goes at any price. After that we ask for sqrt(L*U).

# %%
from dataclasses import dataclass


@dataclass
class Config:
    L: float = 1.0
    U: float = 36.0
    capacity: float = 1.0


# %%
def two_price(items, cfg):
    half = cfg.capacity / 2
    premium = (cfg.L * cfg.U) ** 0.5
    used, total, taken = 0.0, 0.0, []
    for density, weight in items:
        if density >= premium:
            x = min(weight, cfg.capacity - min(used, half))
        else:
            x = min(weight, max(0.0, half - used))
        used += x
        total += density * x
        taken.append(x)
    return total, taken
