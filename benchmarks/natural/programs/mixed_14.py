"""The square-root rule for booking a flight."""

import math
from dataclasses import dataclass


@dataclass
class FareRange:
    low: float
    high: float


@dataclass
class Booking:
    day: int
    price: float


def book_flight(quotes, fares):
    """quotes looks like [{"day": 0, "price": 412.0}, ...], oldest first."""
    good_enough = math.sqrt(fares.low * fares.high)
    for quote in quotes:
        if quote["price"] <= good_enough:
            break
    # either we found a bargain, or the plane leaves tomorrow
    return Booking(quote["day"], quote["price"])
