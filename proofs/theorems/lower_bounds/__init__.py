"""What no algorithm can do."""

from . import frontier, integral, interval, point, tradeoff, zcl

__all__ = ["frontier", "integral", "interval", "point", "tradeoff", "zcl"]
