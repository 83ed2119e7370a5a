"""Sell down inventory so that revenue tracks best_price / ratio (CR-Pursuit)."""

import math
from dataclasses import dataclass
from typing import Callable, Iterable, Tuple


@dataclass
class _Position:
    inventory: float = 1.0
    benchmark: float = 0.0


def build_pursuit(price_floor: float, price_cap: float) -> Callable[[float], float]:
    """Return a callback that maps each price to the quantity to sell."""
    ratio = 1.0 + math.log(price_cap / price_floor)
    position = _Position()

    def on_price(price: float) -> float:
        quantity = max(0.0, price - position.benchmark) / (ratio * price)
        position.benchmark = price
        position.inventory -= quantity
        return quantity

    return on_price


def replay(ticks: Iterable[Tuple[int, float]], price_floor: float, price_cap: float) -> float:
    on_price = build_pursuit(price_floor, price_cap)
    return sum(price * on_price(price) for _day, price in ticks)
