"""Static-price baseline (STATIC in Table 2). Items are indivisible."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Request:
    value: float
    weight: float


def static_price(requests, capacity, L, markup=1.0):
    """Post the price markup * L throughout.

    Only markup = 1 has a bounded ratio; larger ones are used in the ablation.
    """
    price = markup * L
    load, welfare, x = 0.0, 0.0, []
    for r in requests:
        admit = r.value >= price * r.weight and load + r.weight <= capacity
        if admit:
            load += r.weight
            welfare += r.value
        x.append(int(admit))
    return welfare, x
