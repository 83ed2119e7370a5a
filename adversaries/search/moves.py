"""The moves of the adaptive adversary, and the openings that it tries against every algorithm."""

from collections.abc import Iterator
from itertools import chain, zip_longest
from random import Random
from typing import TypeAlias

from .arena import Arena
from .plans import Plan
from .space import BESIDE, Block, Space, between

Move: TypeAlias = list[Block]
_DUST_ITEMS = 600


def crumbs(space: Space, value: float, total: float, count: int) -> Move:
    """A load split into many items."""
    count = max(count, round(total / space.unit))
    return [space.block(value, value, count, total / count + space.grid)]


def dust(space: Space, value: float, total: float, count: int = _DUST_ITEMS) -> Move:
    """Crumbs whose values all differ, though hardly."""
    count = max(count, round(total / space.unit))
    spread = 1 + 2 * count * BESIDE
    first = value if value * spread <= space.high else value / spread
    return [space.block(first, first * spread, count, total / count + space.grid)]


def nearly_full(space: Space, value: float) -> Move:
    """Just too little to fill the knapsack, so the critical value stays where it is."""
    return space.load(value, 1 - space.lightest)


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
    """The ways to cash in on an algorithm that has spent too much, or too little."""
    if space.promised:
        settled = space.load(min(max(latest, space.lower), space.upper), 1)
        return [settled, nearly_full(space, space.high), settled + nearly_full(space, space.high)]
    return [space.load(latest, 1), space.load(space.high, 1)]


def single_items(space: Space) -> Iterator[Move]:
    for value in space.anchors:
        yield [space.block(value, value, 1, 1)]
        yield [space.block(value, value, 2, 0.625)]
    if space.setting.max_weight and not space.totals and space.setting.max_weight < 1:
        yield [Block(space.lower, space.lower, 1, float(space.setting.max_weight))]
    for value in space.marks:
        for weight in (1, 0.5, space.lightest, 2):
            yield [space.block(value, value, 1, weight)]


def classics(space: Space) -> Iterator[Move]:
    """The shapes of known lower bounds and known mistakes, the most telling first."""
    low, lower, upper, high = space.low, space.lower, space.upper, space.high
    flood, top = (lambda value: space.load(value, 1)), nearly_full(space, high)
    start = lower if space.promised else low
    yield flood(start)
    yield flood(start) + flood(high)
    yield space.load(high, 3)
    yield space.load(start, 3) + flood(high)
    yield space.ramp(low, high) + flood(high)
    yield dust(space, start, 2) + flood(high)
    if space.predicted:
        climb = space.ramp(low, lower) * (low < lower) + space.ramp(lower, upper) + flood(upper)
        yield climb
        yield climb + top
        yield top + flood(upper)
        yield space.load(upper * (1 + BESIDE), 2) + space.ramp(upper, high) + flood(high)
        yield flood(lower * (1 - BESIDE)) + flood(lower)
        for share in (0.5, 0.25, 0.75, 0.1) if not space.promised else ():
            jump = between(upper, high, share)
            yield climb + nearly_full(space, jump) + space.ramp(jump, high) + flood(high)
        yield climb + space.ramp(upper, high)
        yield dust(space, upper, 1) + flood(upper)
    for share in (0.5, 0.9, 0.2):
        stop = between(start, upper if space.promised else high, share)
        yield space.ramp(low, stop) + flood(stop)
        yield space.load(stop, 3) + flood(high)
    yield space.ramp(high, low)
    yield crumbs(space, start, 2, 200) + flood(high)
    yield dust(space, high, 2)
    yield crumbs(space, start, 0.01, 2000) + flood(high)
    yield [space.block(low, high, 1500, 1 / 1024), *flood(high)]
    yield [space.block(value, value, 1, 1 / 16) for _ in range(20) for value in (start, high)]


def standard_openings(arena: Arena) -> Iterator[Plan]:
    """Every prediction gets its turn before any gets its second."""
    for family in (single_items, classics):
        lines = [
            [Plan(prediction, tuple(move)) for move in family(arena.space(prediction))]
            for prediction in arena.problem.predictions()
        ]
        yield from filter(None, chain.from_iterable(zip_longest(*lines)))


def preludes(space: Space) -> list[Move]:
    """First moves that leave the algorithm in as many different states as may be."""
    moves = [space.ramp(space.low, mark) for mark in space.marks[1:]]
    for value in space.marks:
        moves += [space.load(value, total) for total in (1, 0.5, 2, 1 / 64, space.lightest)]
        moves += [crumbs(space, value, 1, 4), nearly_full(space, value), [space.block(value, value, 1, 2)]]
    return moves


def replies(space: Space) -> list[Move]:
    moves = [space.load(value, total) for value in space.marks for total in (1, 0.5)]
    return moves + [nearly_full(space, value) for value in space.anchors]
