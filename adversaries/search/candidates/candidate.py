"""Candidates: short descriptions of long instances, and how any of them is made to keep the promise."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .prices import PriceSpace
from .space import BESIDE, Block, Space

Prediction: TypeAlias = tuple[float, float] | None
"""A prediction that the search chose, as an interval; None if the setting has its own, or needs none."""


class Candidate(NamedTuple):
    prediction: Prediction
    blocks: tuple[Block, ...]

    @property
    def length(self) -> int:
        return sum([block.count for block in self.blocks])

    @property
    def has_ramp(self) -> bool:
        return any(block.is_ramp and block.count > 2 for block in self.blocks)

    def then(self, blocks: Iterable[Block]) -> "Candidate":
        return Candidate(self.prediction, (*self.blocks, *blocks))

    def replacing(self, index: int, *blocks: Block) -> "Candidate":
        return Candidate(self.prediction, (*self.blocks[:index], *blocks, *self.blocks[index + 1 :]))


def expanded(space: Space, blocks: Iterable[Block]) -> tuple[list[float], list[float]]:
    values, weights = list[float](), list[float]()
    for block in blocks:
        more = space.expand(block)
        values += more[0]
        weights += more[1]
    return values, weights


def split(space: Space, block: Block, count: int) -> list[Block]:
    """Splits a block into its first `count` items and the rest, and leaves out an empty part."""
    values = space.steps(block)
    parts = ((0, count), (count, block.count))
    return [
        Block(values[start], values[end - 1], end - start, block.weight)
        for start, end in parts
        if start < end
    ]


def prefix(space: Space, candidate: Candidate, length: int) -> Candidate:
    blocks = []
    for block in candidate.blocks:
        if length > 0:
            blocks.append(block if block.count <= length else split(space, block, length)[0])
        length -= block.count
    return Candidate(candidate.prediction, tuple(blocks))


def admitted(space: Space, candidate: Candidate) -> Candidate:
    """Cuts a candidate down until it can be continued to an instance that keeps the promise."""
    blocks = candidate.blocks
    if space.listed:
        blocks = tuple(part for block in blocks for part in space.on_the_list(block))
    if isinstance(space, PriceSpace):
        return Candidate(candidate.prediction, tuple(map(space.admitted, blocks)))
    if len(blocks) > 1 and any(block.weight % space.grid for block in blocks):
        blocks = tuple(space.block(*block) for block in blocks)
    if not space.promised:
        return Candidate(candidate.prediction, blocks)
    kept, room = [], 1 - space.lightest
    for block in (part for whole in blocks for part in _sides(space, whole)):
        if block.first <= space.upper:
            kept.append(block)
            continue
        if block.total <= room:
            fitting = [block]
        elif room < space.lightest:
            fitting = []
        elif not block.is_ramp and block.weight >= space.unit:
            fitting = space.load(block.first, room)
        else:
            count = min(block.count, room // space.lightest)
            fitting = [space.block(block.first, block.last, count, room / count)]
        for part in fitting:
            if part.total <= room:
                kept.append(part)
                room -= part.total
    return Candidate(candidate.prediction, tuple(kept))


def _sides(space: Space, block: Block) -> list[Block]:
    """Splits a block where it crosses the top of the prediction."""
    if (block.first > space.upper) == (block.last > space.upper):
        return [block]
    starts_above = block.first > space.upper
    return split(space, block, sum((value > space.upper) == starts_above for value in space.expand(block)[0]))


def completed(space: Space, candidate: Candidate) -> Candidate:
    """Returns the nearest candidate that is a valid instance and is not empty."""
    candidate = admitted(space, candidate)
    if isinstance(space, PriceSpace):
        return candidate.then(space.completion(candidate.blocks))
    if not candidate.blocks:
        return candidate.then(space.load(space.lower, space.unit))
    if not space.promised:
        return candidate
    least = min(min(block.first, block.last) for block in candidate.blocks)
    if least > space.upper:
        return candidate.then(space.load(space.upper, space.lightest))
    if least < space.lower:
        missing = 1 - sum(_weight_from(space, block, space.lower) for block in candidate.blocks)
        if missing > 0:
            closing = space.load(space.lower, missing * (1 + 1000 * BESIDE) if space.lighter else missing)
            return completed(space, candidate.then(closing)) if space.lighter else candidate.then(closing)
    return candidate


def ended(space: Space, candidate: Candidate, at_least: int = 0) -> Candidate:
    """Appends a trader's worst ending, in `at_least` this many steps. A problem with no deadline has none."""
    if isinstance(space, PriceSpace):
        return candidate.then(space.ending(candidate.blocks, at_least))
    return candidate


def _weight_from(space: Space, block: Block, floor: float) -> float:
    if not block.is_ramp and not space.lighter:
        return block.total if block.first >= floor else 0
    return sum(weight for value, weight in zip(*space.expand(block), strict=True) if value >= floor)


def valid_lengths(space: Space, values: Sequence[float], weights: Sequence[float]) -> list[int]:
    """Returns the lengths of the prefixes that keep the promise."""
    if isinstance(space, PriceSpace):
        return space.valid_lengths(values)
    if not space.promised:
        return list(range(1, len(values) + 1))
    lengths, above, within, least = [], 0.0, 0.0, space.high
    for length, (value, weight) in enumerate(zip(values, weights, strict=True), 1):
        if value > space.upper:
            above += weight
        if value >= space.lower:
            within += weight
        least = min(least, value)
        if above < 1 and (within >= 1 or space.lower <= least <= space.upper):
            lengths.append(length)
    return lengths
