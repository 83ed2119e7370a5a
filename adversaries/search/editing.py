"""Improving the plans in the archive by small edits."""

import math
from collections.abc import Callable
from operator import attrgetter
from random import Random

from .archive import Goal
from .arena import Arena, Trial
from .moves import random_move
from .plans import Plan, Prediction, split
from .space import BESIDE, Space

_MAX_BLOCKS = 10
_TRIES_PER_PARENT = 16


def edit(arena: Arena, rng: Random) -> None:
    """Climbs a little from one elite after another, most often from the best."""
    while True:
        goal: Goal = "fill" if rng.random() < 0.2 else "score"
        elites = [
            entry
            for entry in arena.archive.ranked(goal)
            # A knapsack that is exactly full shows a capacity check, and no way up.
            if entry.length <= arena.handy_items and (goal == "score" or entry.merit < 1 - 1e-9)
        ]
        if elites:
            start = elites[int(len(elites) * rng.random() ** 3)].plan
        else:
            prediction = arena.problem.random_prediction(rng)
            space = arena.space(prediction)
            start = Plan(prediction, tuple(random_move(space, rng, space.low)))
        climb(arena, start, rng, _TRIES_PER_PARENT, _edited, attrgetter(goal), arena.handy_items)


def climb(
    arena: Arena,
    start: Plan,
    rng: Random,
    tries: int,
    change: Callable[[Arena, Plan, Random], Plan],
    merit: Callable[[Trial], float],
    max_length: int,
    enough: float = math.inf,
) -> Trial:
    """Each clear gain earns further tries. A fault ends the climb, as does a merit above `enough`."""
    best, misses = arena.test(start), 0
    height = merit(best)
    while misses < tries and height <= enough:
        plan = change(arena, best.plan, rng)
        misses += 1
        if plan.length <= max_length and len(plan.blocks) <= max(_MAX_BLOCKS, len(start.blocks)):
            if (trial := arena.test(plan)).fault:
                return trial
            if trial.plan.length <= max_length and (reached := merit(trial)) > height * (1 + 1e-9):
                misses = max(0, misses - 6) if reached > height * 1.001 else misses
                best, height = trial, reached
    return best


def tuned(arena: Arena, plan: Plan, rng: Random) -> Plan:
    """The same shape with one number changed, on a scale from coarse to fine."""
    space, index, kind = arena.space(plan.prediction), rng.randrange(len(plan.blocks)), rng.random()
    first, last, count, weight = plan.blocks[index]
    factor = math.exp(rng.gauss(0, 10 ** rng.uniform(-2.5, 0.3)))
    if plan.prediction and kind < 0.1:
        lower, upper = plan.prediction
        ends = rng.choice(
            ((lower * factor, upper * factor), (lower * factor, upper), (lower, upper * factor))
        )
        return retold(arena, plan, arena.problem.prediction_near(*ends))
    if kind < 0.4:
        if count > 8 and weight == space.unit < 1:
            return plan.replacing(index, space.block(first, last, count * factor, weight))
        weight = rng.choice(
            (weight * factor, weight * factor, 1 - (1 - weight) * factor, space.random_total(rng))
        )
        return plan.replacing(index, space.block(first, last, count, weight))
    old = rng.choice((first, last))
    new = space.random_value(rng) if kind > 0.85 else old * factor
    if rng.random() < 0.5:
        return revalued(space, plan, {old: new})
    return plan.replacing(index, *revalued(space, Plan(None, (plan.blocks[index],)), {old: new}).blocks)


def revalued(space: Space, plan: Plan, changes: dict[float, float]) -> Plan:
    """With these values replaced wherever a block starts or ends, so that ties stay ties."""
    blocks = (
        space.block(changes.get(first, first), changes.get(last, last), count, weight)
        for first, last, count, weight in plan.blocks
    )
    return Plan(plan.prediction, tuple(blocks))


def retold(arena: Arena, plan: Plan, prediction: Prediction) -> Plan:
    """Under another prediction; values at or just beside the old one follow it."""
    old, new = arena.space(plan.prediction), arena.space(prediction)
    changes = {
        value: value / before * after
        for before, after in ((old.lower, new.lower), (old.upper, new.upper))
        for block in plan.blocks
        for value in (block.first, block.last)
        if abs(value / before - 1) < 3 * BESIDE
    }
    return revalued(new, Plan(prediction, plan.blocks), changes)


def _edited(arena: Arena, plan: Plan, rng: Random) -> Plan:
    for _ in range(rng.choice((1, 1, 1, 2))):
        plan = tuned(arena, plan, rng) if rng.random() < 0.55 else _reshaped(arena, plan, rng)
    return plan


def _reshaped(arena: Arena, plan: Plan, rng: Random) -> Plan:
    space, index, kind = arena.space(plan.prediction), rng.randrange(len(plan.blocks)), rng.randrange(10)
    block = plan.blocks[index]
    first, last, count, weight = block
    if kind == 0 and len(plan.blocks) > 1:
        return plan.replacing(index)
    if kind == 1 and len(plan.blocks) > 1:
        others, place = plan.replacing(index).blocks, rng.randrange(len(plan.blocks))
        return Plan(plan.prediction, (*others[:place], block, *others[place:]))
    if kind == 2:
        more = rng.choice((count + 1, count - 1, 2 * count, count / 2))
        return plan.replacing(index, space.block(first, last, more, weight))
    if kind == 3:
        parts = rng.choice((2, 2, 4, 0.5))
        return plan.replacing(index, space.block(first, last, count * parts, weight / parts))
    if kind == 4 and count > 1:
        return plan.replacing(index, *split(space, block, rng.randrange(1, count)))
    if kind == 5:
        before = plan.blocks[index - 1].last if index else space.low
        return plan.replacing(index, *space.ramp(before, first, rng.choice((3, 16))), block)
    if kind == 6 and plan.prediction:
        return retold(arena, plan, arena.problem.random_prediction(rng))
    if kind == 7:
        return plan.replacing(index, *random_move(space, rng, first), block)
    if kind == 8:
        return plan.replacing(index, block, *random_move(space, rng, last))
    return plan.then(random_move(space, rng, plan.blocks[-1].last))
