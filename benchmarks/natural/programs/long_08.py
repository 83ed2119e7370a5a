"""Cover the compliance position in emission allowances before the surrender date."""

import logging
import math
import warnings

from scipy.optimize import brentq

logger = logging.getLogger("desk.allowances")

__all__ = ["cover_position", "guarantee", "buy_schedule"]


def guarantee(p_min, p_max):
    """Worst-case cost, relative to buying everything on the cheapest day."""
    if p_max <= p_min:
        return 1.0

    def gap(a):
        return (1 - 1 / a) * math.exp(1 / a) - (1 - p_min / p_max)

    return brentq(gap, 1.0, p_max / p_min, xtol=1e-14)


def cover_position(prices, p_min, p_max, demand=1.0, *, tonnes=None):
    """Quantity bought on each day.

    .. deprecated:: 2.3
        ``tonnes`` is now called ``demand``.
    """
    if tonnes is not None:
        warnings.warn("'tonnes' is deprecated, use 'demand'", DeprecationWarning, stacklevel=2)
        demand = tonnes

    a = guarantee(p_min, p_max)
    trigger = p_max / a
    logger.debug("buying starts below %.2f, guarantee %.3f", trigger, a)

    orders = []
    held = 0.0
    for price in prices:
        wanted = held
        if price < trigger:
            share = a * math.log((p_max - price) / (p_max - trigger))
            wanted = max(held, demand * min(share, 1.0))
        orders.append(wanted - held)
        held = wanted

    if orders and held < demand:
        logger.info("%.1f%% still open at the deadline", 100 * (1 - held / demand))
        orders[-1] += demand - held
    return orders


def buy_schedule(prices, hi, lo, tonnes=1.0):
    """Old name and argument order, still used by the month-end workbook."""
    warnings.warn("buy_schedule() is deprecated, use cover_position()", DeprecationWarning, stacklevel=2)
    return cover_position(prices, lo, hi, demand=tonnes)
