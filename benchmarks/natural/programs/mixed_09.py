"""Tiered quota allocation.

Tier j holds the requests worth at least floor * 2**j per unit. Higher tiers
may fill the quota further. Bookkeeping is exact, so that grants never drift.
"""

from fractions import Fraction
from typing import Iterable, List, Tuple


def _tier_count(floor: float, ceiling: float) -> int:
    count = 1
    while floor * 2**count < ceiling:
        count += 1
    return count


def allocate_quota(
    requests: Iterable[Tuple[float, float]],
    capacity: float,
    floor: float,
    ceiling: float,
) -> List[float]:
    """Return the weight granted to each (value, weight) request, in order."""
    tiers = _tier_count(floor, ceiling)
    granted = Fraction(0)
    grants = []
    for value, weight in requests:
        tier = 0
        while tier + 1 < tiers and value >= weight * floor * 2 ** (tier + 1):
            tier += 1
        # The bottom tier has two shares, every other tier adds one.
        limit = Fraction(capacity) * Fraction(tier + 2, tiers + 1)
        grant = min(Fraction(weight), max(limit - granted, Fraction(0)))
        granted += grant
        grants.append(float(grant))
    return grants
