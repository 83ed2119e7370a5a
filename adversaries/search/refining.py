"""Refining ramps to thousands of steps.

A coarse ramp understates its plan, by an error that falls in step with the size of a step. So plans are
compared, and tuned, by what two cheap runs predict for the limit, and only the best are played in full.
"""

import math
from collections.abc import Callable, Iterator
from itertools import chain, zip_longest
from operator import attrgetter, itemgetter
from random import Random

from .archive import Goal
from .arena import Arena
from .editing import edit, retold, revalued
from .openings import standard_openings
from .plans import Plan
from .space import Block

_REFINEMENT = 4
_TUNED_PLANS = 6
_FINEST_STEP = 0.01


def refine(goal: Goal, arena: Arena, rng: Random) -> None:
    """The goal "fill" is there because a bad ratio may not show at all until the capacity runs out."""
    merit, budget = attrgetter(goal), arena.left
    refined: dict[Plan, tuple[float, Plan]] = {}

    def outlook(plan: Plan) -> float:
        coarse = arena.test(plan)
        fine = max(map(arena.test, finer(arena, coarse.plan)), key=merit)
        if not (gain := merit(fine) - merit(coarse)) > 1e-7 * merit(coarse):
            return 0
        refined[plan] = merit(fine) + gain / (_REFINEMENT - 1), fine.plan
        return refined[plan][0]

    with arena.allowance(0.2 * budget):
        for plan in _entrants(arena, goal):
            outlook(plan)
    distinct = {round(height, 5): plan for plan, (height, _) in reversed(refined.items())}
    starts = [distinct[height] for height in sorted(distinct, reverse=True)]
    for plan in starts[:_TUNED_PLANS]:
        refined.clear()
        with arena.allowance(0.4 * arena.left):
            _tune(arena, plan, outlook)
        with arena.allowance(arena.left):
            height, plan = max(refined.values(), key=itemgetter(0), default=(0.0, plan))
            while height > _worth_beating(arena, goal) and (height := outlook(plan)):
                plan = refined[plan][1]
    edit(arena, rng)


def _tune(arena: Arena, plan: Plan, outlook: Callable[[Plan], float]) -> None:
    """A pattern search over the prediction and the values: it halves its step when no move gains."""
    space, height = arena.space(plan.prediction), outlook(plan)
    step = math.log(space.high / space.low) / 12
    while step > _FINEST_STEP:
        for moved in _neighbours(arena, plan, step):
            if moved != plan and (reached := outlook(moved)) > height * (1 + 1e-5):
                plan, height = moved, reached
                break
        else:
            step /= 3


def _neighbours(arena: Arena, plan: Plan, step: float) -> Iterator[Plan]:
    space, factors = arena.space(plan.prediction), (math.exp(step), math.exp(-step))
    values = {end for block in plan.blocks for end in block[:2]}
    if plan.prediction:
        lower, upper = plan.prediction
        for factor in factors:
            shifted = arena.problem.prediction_near(lower * factor, upper * factor)
            along = {value: value * factor for value in values - {space.low, space.high}}
            yield revalued(arena.space(shifted), Plan(shifted, plan.blocks), along)
            yield retold(arena, plan, shifted)
            yield retold(arena, plan, arena.problem.prediction_near(lower, upper * factor))
    for value in sorted(values, key=lambda value: (value in space.anchors, value)):
        for factor in factors:
            yield revalued(space, plan, {value: value * factor})


def _worth_beating(arena: Arena, goal: Goal) -> float:
    return 0.995 * (arena.archive.best.merit if goal == "score" and arena.archive.best else 1)


def _entrants(arena: Arena, goal: Goal) -> list[Plan]:
    """The archive favours plans that look good while coarse, so the classic shapes enter as well."""
    elites = [entry.plan for entry in arena.archive.ranked(goal) if goal == "score" or entry.merit < 1 - 1e-9]
    classics = [plan for plan in standard_openings(arena) if plan.has_ramp]
    lines = (
        [plan for plan in line if plan.length <= arena.handy_items and max(b.count for b in plan.blocks) > 2]
        for line in (elites, classics)
    )
    return list(filter(None, chain.from_iterable(zip_longest(*lines))))


def finer(arena: Arena, plan: Plan) -> list[Plan]:
    """The plan in more steps: with the weight of each item kept, or with the total kept."""
    space = arena.space(plan.prediction)
    factor = min(_REFINEMENT, 0.95 * space.max_items / plan.length)
    if factor < 1.25:
        return [plan]

    def divided(block: Block, thinner: bool) -> Block:
        if block.count <= 2 or (not block.is_ramp and plan.has_ramp):
            return block
        count = max(block.count, round(block.count * factor))
        keeps_total = thinner and block.total < 4
        return space.block(
            *block[:2], count, space.at_least(block.total / count) if keeps_total else block.weight
        )

    variants = (
        Plan(plan.prediction, tuple(divided(b, thinner) for b in plan.blocks)) for thinner in (False, True)
    )
    return list(dict.fromkeys(variants))
