"""Assignment 6(c): combine the advice algorithm with ZCL."""

import math
from dataclasses import dataclass


@dataclass
class Solution:
    amounts: list
    value: float


def combined(items, *, L, U, v_hat, trust):
    c = 1 + math.log(U / L)
    # each algorithm runs on its own knapsack of size 1
    zcl_left = 1.0
    advice_left = 1.0
    critical_left = 0.5
    sol = Solution([], 0.0)

    for density, weight in items:
        keep_free = math.log(U / density) / c
        x_zcl = max(0.0, min(weight, zcl_left - keep_free))
        zcl_left -= x_zcl

        x_adv = 0.0
        if density > v_hat:
            x_adv = min(weight / 2, advice_left)
        elif density == v_hat:
            x_adv = min(weight / 2, critical_left, advice_left)
            critical_left -= x_adv
        advice_left -= x_adv

        x = trust * x_adv + (1 - trust) * x_zcl
        sol.amounts.append(x)
        sol.value += density * x
    return sol
