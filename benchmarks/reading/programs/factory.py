from math import log
from typing import Callable


def make_allocator(low: float, high: float, capacity: float = 1.0) -> Callable[[float, float], float]:
    used = 0.0
    per_nat = capacity / (1 + log(high / low))

    def allocate(unit_value: float, quantity: float) -> float:
        nonlocal used
        ceiling = per_nat * (1 + log(unit_value / low))
        grant = max(min(quantity, ceiling - used), 0.0)
        used += grant
        return grant

    return allocate
