"""Discharge a storage unit into the intraday market over one delivery window."""

import logging
import math
from collections import Counter

from scipy.special import lambertw

log = logging.getLogger(__name__)

KWH_PER_MWH = 1000.0
CENTS_PER_EUR = 100.0

METRICS = Counter()


def to_ct_per_kwh(eur_per_mwh):
    return eur_per_mwh * CENTS_PER_EUR / KWH_PER_MWH


def to_kw(mwh, slot_minutes=15):
    return mwh * KWH_PER_MWH * 60.0 / slot_minutes


def discharge_plan(prices, price_floor, price_cap, stored_mwh=1.0):
    """MWh sold in each slot. Prices are EUR/MWh, as the exchange quotes them.

    The tariff curve came from the retail side and is still in ct/kWh.
    """
    floor = to_ct_per_kwh(price_floor)
    cap = to_ct_per_kwh(price_cap)
    alpha = 1.0 + lambertw((cap / floor - 1.0) / math.e).real
    log.debug("curve opens at %.2f ct/kWh (alpha=%.4f)", alpha * floor, alpha)

    plan = []
    sold = 0.0
    for slot, quote in enumerate(prices):
        METRICS["slots"] += 1
        price = to_ct_per_kwh(quote)
        if slot == len(prices) - 1:
            target = 1.0
            METRICS["window_closed"] += 1
        elif price > alpha * floor:
            target = min(1.0, math.log((price - floor) / ((alpha - 1.0) * floor)) / alpha)
        else:
            target = 0.0

        if target <= sold:
            METRICS["idle"] += 1
            plan.append(0.0)
            continue

        energy = (target - sold) * stored_mwh
        sold = target
        METRICS["dispatched"] += 1
        log.info("slot %d: %.0f kW at %.2f ct/kWh", slot, to_kw(energy), price)
        plan.append(energy)
    return plan


def flush_metrics():
    snapshot = dict(METRICS)
    METRICS.clear()
    return snapshot
