import math

INITIAL_SHARES = 100
PRICE_MIN = 1
PRICE_MAX = 100


def _ratio():
    c = 3.0
    for _ in range(20):
        c -= (c - 1 - (PRICE_MAX / PRICE_MIN - 1) * math.exp(-c)) / c
    return c


RATIO = _ratio()


def amount_to_sell(price, remaining):
    if price <= RATIO * PRICE_MIN:
        return 0.0
    hold = INITIAL_SHARES * (1 - math.log((price - PRICE_MIN) / (RATIO * PRICE_MIN - PRICE_MIN)) / RATIO)
    return min(remaining, max(0.0, remaining - hold))
