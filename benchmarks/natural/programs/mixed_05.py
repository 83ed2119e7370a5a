# %%
from dataclasses import dataclass
from functools import reduce

import numpy as np


@dataclass
class Run:
    profit: float
    fill: float
    amounts: tuple


# %% price curve U*exp(-gamma*(1-z)); boldness > 1 fills up earlier than ZCL does
def run_bold(items, L, U, boldness=1.25):
    gamma = boldness * (1 + np.log(U / L))

    def step(state, item):
        profit, z, xs = state
        value, weight = item
        rho = value / weight
        z_stop = min(1.0, 1 + np.log(rho / U) / gamma)
        x = float(np.clip(z_stop - z, 0, weight))
        return profit + rho * x, z + x, xs + (x,)

    return Run(*reduce(step, items, (0.0, 0.0, ())))


# %%
if __name__ == "__main__":
    ramp = [(0.1 * r, 0.1) for r in np.geomspace(1, 40, 200)]
    for b in (1.0, 1.25, 1.5, 2.0):
        print(b, run_bold(ramp, 1, 40, b).profit)
