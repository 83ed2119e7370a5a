"""Making a violating plan as short and as plain as it can be while it still violates in the same way."""

import math
from collections.abc import Iterator
from contextlib import suppress
from operator import attrgetter
from random import Random

from okpverify.model.outcome import Violation

from .arena import Arena, StopSearch, Trial
from .editing import climb, retold, revalued, tuned
from .plans import Plan, expanded, prefix, split
from .space import Block, Space, rounded

_ITEM_BY_ITEM = 24
_RETUNING_TRIES = 30


def shrink(arena: Arena, start: Plan, kind: Violation, rng: Random, least: float = 1.0) -> list[Plan]:
    """Ever smaller plans that violate in floats, the smallest first. A ratio must score above `least`."""
    trail: list[Trial] = []

    def improves(trial: Trial) -> bool:
        exceeds = trial.violating_length and trial.peak > least
        found = trial.fault.kind if trial.fault else "ratio" if exceeds else None
        if smaller := found == kind and _size(arena, trial.plan) < _size(arena, trail[-1].plan):
            trail.append(trial)
        return smaller

    def tried(plans: Iterator[Plan]) -> bool:
        return any(improves(arena.test(plan)) for plan in plans if plan.blocks)

    def retuned() -> bool:
        """A shorter instance may violate again once its remaining numbers have moved."""
        current = trail[-1]
        if kind not in ("ratio", "capacity") or current.plan.length > _ITEM_BY_ITEM:
            return False
        near = [arena.test(plan) for plan in _shorter(arena, current) if plan.blocks]
        near = [trial for trial in near if trial.plan.length < current.plan.length]
        merit = attrgetter("score" if kind == "ratio" else "fill")
        for trial in sorted(near, key=merit, reverse=True)[:2]:
            plan = _itemised(arena.space(trial.plan.prediction), trial.plan)
            tries = _RETUNING_TRIES * plan.length
            if improves(climb(arena, plan, rng, tries, tuned, merit, plan.length, 1.001 * least)):
                return True
        return False

    with suppress(StopSearch):
        trail.append(arena.test(start))
        with arena.allowance(0.85 * arena.left):
            while tried(_shorter(arena, trail[-1])) or retuned():
                pass
        while tried(_plainer(arena, trail[-1].plan)) or tried(_shorter(arena, trail[-1])):
            pass
    return [trial.plan for trial in reversed(trail)]


def _size(arena: Arena, plan: Plan) -> tuple[int, int]:
    space = arena.space(plan.prediction)

    def digits(value: float) -> int:
        return len(f"{value:.8e}".partition("e")[0].rstrip("0"))

    values = sum(0 if end in space.anchors else digits(end) for block in plan.blocks for end in block[:2])
    weights = sum(math.log2(block.weight.as_integer_ratio()[1]) + (block.weight > 1) for block in plan.blocks)
    return plan.length, round(values + weights) + 4 * sum(map(digits, plan.prediction or ()))


def _shorter(arena: Arena, trial: Trial) -> Iterator[Plan]:
    plan, space = trial.plan, arena.space(trial.plan.prediction)
    cut = trial.fault.item if trial.fault else trial.violating_length
    for length in (cut, cut + 1, plan.length // 2):
        yield prefix(space, plan, length)
    for index in range(len(plan.blocks)):
        yield plan.replacing(index)
    longest_first = sorted(enumerate(plan.blocks), key=lambda pair: -pair[1].count)
    for share in (0, 1 / 8, 1 / 2, 3 / 4, 7 / 8, 31 / 32, 1):
        for index, block in longest_first:
            if block.count > 1:
                count = min(max(1, int(block.count * share)), block.count - 1)
                yield from (plan.replacing(index, fewer) for fewer in _fewer(space, block, count))
    if plan.length <= _ITEM_BY_ITEM:
        plan = _itemised(space, plan)
        for index in range(plan.length):
            yield plan.replacing(index)
    for index, (one, other) in enumerate(zip(plan.blocks, plan.blocks[1:], strict=False)):
        count = max(one.count, other.count)
        for first, last in (one[:2], other[:2], (one.first, other.last)):
            joined = space.block(first, last, count, (one.total + other.total) / count)
            yield plan.replacing(index + 1).replacing(index, joined)


def _fewer(space: Space, block: Block, count: int) -> list[Block]:
    heavier = space.at_least(block.total / count)
    return [
        space.block(block.first, block.last, count, block.weight),
        space.block(block.first, block.last, count, heavier),
        split(space, block, count)[0],
        split(space, block, block.count - count)[1],
        space.block(block.first, block.first, count, heavier),
    ]


def _itemised(space: Space, plan: Plan) -> Plan:
    items = zip(*expanded(space, plan.blocks), strict=True)
    return Plan(plan.prediction, tuple(Block(value, value, 1, weight) for value, weight in items))


def _plainer(arena: Arena, plan: Plan) -> Iterator[Plan]:
    space = arena.space(plan.prediction)
    if plan.length <= _ITEM_BY_ITEM and plan.has_ramp:
        plan = _itemised(space, plan)
    for digits in (1, 2, 3, 5):
        if plan.prediction:
            yield retold(
                arena, plan, arena.problem.prediction_near(*(rounded(end, digits) for end in plan.prediction))
            )
        for value in sorted({end for block in plan.blocks for end in block[:2]} - set(space.anchors)):
            step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
            near = [value // step * step, (value // step + 1) * step]
            for plain in (space.anchors if digits == 1 else []) + near:
                yield revalued(space, plan, {value: plain})
    for bits in (0, 1, 2, 3, 4, 6, 8, 10, 14):
        for index, block in enumerate(plan.blocks):
            for steps in {math.ceil(block.weight * 2**bits), math.floor(block.weight * 2**bits), 1} - {0}:
                yield plan.replacing(index, space.block(*block[:3], steps / 2**bits))
