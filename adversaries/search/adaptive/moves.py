"""The moves of the adaptive adversary."""

from random import Random
from typing import TypeAlias

from ..candidates.space import BESIDE, Block, Space

Move: TypeAlias = list[Block]
_DUST_ITEMS = 600


def crumbs(space: Space, value: float, total: float, count: int) -> Move:
    """Offers this total weight at one value, split into many items."""
    count = max(count, round(total / space.unit))
    return [space.block(value, value, count, space.at_least(total / count))]


def dust(space: Space, value: float, total: float, count: int = _DUST_ITEMS) -> Move:
    """Offers many light items whose values all differ, though hardly."""
    count = max(count, round(total / space.unit))
    spread = 1 + 2 * count * BESIDE
    first = value if value * spread <= space.high else value / spread
    return [
        space.block(*space.sense.worst_first(first, first * spread), count, space.at_least(total / count))
    ]


def nearly_full(space: Space, value: float) -> Move:
    """Offers just too little to fill the knapsack, so that the critical value stays where it is."""
    return space.load(value, 1 - space.lightest)


def floods(space: Space, value: float) -> list[Move]:
    """Returns loads that fill the optimum. A long one also spares it nearly all of a switching cost."""
    lasting = [[space.block(value, value, space.max_items // 4, 1)]] if space.setting.switching_cost else []
    return [space.load(value, 1), *lasting]


def random_move(space: Space, rng: Random, latest: float) -> Move:
    value = latest if rng.random() < 0.15 else space.random_value(rng)
    total, kind = space.random_total(rng), rng.random()
    if kind < 0.35:
        return space.load(value, total)
    if kind < 0.55:
        return [space.block(value, value, rng.choice((1, 1, 1, 2, 3)), total)]
    if kind < 0.65:
        return crumbs(space, value, total, rng.choice((2, 3, 8, 30)))
    if kind < 0.68:
        return dust(space, value, total, rng.choice((10, 100)))
    start = latest if rng.random() < 0.6 else space.random_value(rng)
    if kind < 0.88:
        return space.ramp(start, value, rng.choice((4, 12, 24)))
    count = max(rng.choice((6, 24)), total / space.unit)
    return [space.block(start, value, count, total / count)]


def endings(space: Space, latest: float) -> list[Move]:
    """Returns the moves that exploit an algorithm that has spent too much, or too little."""
    if space.promised:
        settled = space.load(min(max(latest, space.lower), space.upper), 1)
        return [settled, nearly_full(space, space.best), settled + nearly_full(space, space.best)]
    return [space.load(latest, 1), space.load(space.best, 1)]


def preludes(space: Space) -> list[Move]:
    """Returns first moves that leave the algorithm in as many different states as possible."""
    moves = [space.ramp(space.worst, mark) for mark in space.marks if mark != space.worst]
    for value in space.marks:
        moves += [space.load(value, total) for total in (1, 0.5, 2, 1 / 64, space.lightest)]
        moves += [crumbs(space, value, 1, 4), nearly_full(space, value), [space.block(value, value, 1, 2)]]
    return moves


def replies(space: Space) -> list[Move]:
    moves = [space.load(value, total) for value in space.marks for total in (1, 0.5)]
    return moves + [nearly_full(space, value) for value in space.anchors]
