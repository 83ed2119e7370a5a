from __future__ import annotations

import math


def sell_schedule(prices: list[float], lo: float, hi: float, total: float = 1.0) -> list[float]:
    c = 1 + math.log(hi / lo)
    for _ in range(25):
        c -= (c - 1 - (hi / lo - 1) * math.exp(-c)) / c
    sold = 0.0
    schedule = []
    for price in prices:
        target = total * math.log(max(1.0, (price - lo) / (c * lo - lo))) / c
        qty = max(0.0, target - sold)
        if qty:
            sold = qty
        schedule.append(qty)
    return schedule
