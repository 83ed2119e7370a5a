"""Refining ramps to thousands of steps.

A coarse ramp understates its candidate, by an error that falls in step with the size of a step. So
candidates are compared, and tuned, by what two cheap runs predict for the limit, and only the best are played
in full.
"""

import math
from collections.abc import Callable, Iterator
from itertools import chain, zip_longest
from operator import attrgetter, itemgetter
from random import Random

from ..adaptive.openings import standard_openings
from ..candidates.archive import Goal
from ..candidates.candidate import Candidate
from ..candidates.space import Block, Space
from ..evaluation.evaluator import Evaluator
from .edits import edit, revalued, with_prediction

_REFINEMENT = 4
_TUNED_PLANS = 6
_FINEST_STEP = 0.01


def refine(goal: Goal, evaluator: Evaluator, rng: Random) -> None:
    """Refines the best ramps for this goal. A bad ratio may not show until the capacity runs out."""
    merit, budget = attrgetter(goal), evaluator.left
    refined: dict[Candidate, tuple[float, Candidate]] = {}

    def outlook(candidate: Candidate) -> float:
        coarse = evaluator.test(candidate)
        fine = max(map(evaluator.test, finer(evaluator, coarse.candidate)), key=merit)
        if not (gain := merit(fine) - merit(coarse)) > 1e-7 * merit(coarse):
            return 0
        refined[candidate] = merit(fine) + gain / (_REFINEMENT - 1), fine.candidate
        return refined[candidate][0]

    with evaluator.allowance(0.2 * budget):
        for candidate in _worth_refining(evaluator, goal):
            outlook(candidate)
    distinct = {round(height, 5): candidate for candidate, (height, _) in reversed(refined.items())}
    starts = [distinct[height] for height in sorted(distinct, reverse=True)]
    for candidate in starts[:_TUNED_PLANS]:
        refined.clear()
        with evaluator.allowance(0.4 * evaluator.left):
            _tune(evaluator, candidate, outlook)
        with evaluator.allowance(evaluator.left):
            height, candidate = max(refined.values(), key=itemgetter(0), default=(0.0, candidate))
            while height > _worth_beating(evaluator, goal) and (height := outlook(candidate)):
                candidate = refined[candidate][1]
    edit(evaluator, rng)


def _tune(evaluator: Evaluator, candidate: Candidate, outlook: Callable[[Candidate], float]) -> None:
    """Tunes the prediction and the values by a pattern search, whose step shrinks when no move gains."""
    space, height = evaluator.space(candidate.prediction), outlook(candidate)
    step = math.log(space.high / space.low) / 12
    while step > _FINEST_STEP:
        for moved in _neighbours(evaluator, candidate, step):
            if moved != candidate and (reached := outlook(moved)) > height * (1 + 1e-5):
                candidate, height = moved, reached
                break
        else:
            step /= 3


def _neighbours(evaluator: Evaluator, candidate: Candidate, step: float) -> Iterator[Candidate]:
    space, factors = evaluator.space(candidate.prediction), (math.exp(step), math.exp(-step))
    values = {end for block in candidate.blocks for end in block[:2]}
    if candidate.prediction:
        lower, upper = candidate.prediction
        for factor in factors:
            shifted = evaluator.hunt.prediction_near(lower * factor, upper * factor)
            along = {value: value * factor for value in values - {space.low, space.high}}
            yield revalued(evaluator.space(shifted), Candidate(shifted, candidate.blocks), along)
            yield with_prediction(evaluator, candidate, shifted)
            yield with_prediction(evaluator, candidate, evaluator.hunt.prediction_near(lower, upper * factor))
    for value in sorted(values, key=lambda value: (value in space.anchors, value)):
        for factor in factors:
            yield revalued(space, candidate, {value: value * factor})


def _worth_beating(evaluator: Evaluator, goal: Goal) -> float:
    return 0.995 * (evaluator.archive.best.merit if goal == "score" and evaluator.archive.best else 1)


def _worth_refining(evaluator: Evaluator, goal: Goal) -> list[Candidate]:
    """Returns the best candidates and the classic shapes, which may look poor only while they are coarse."""
    elites = [
        entry.candidate
        for entry in evaluator.archive.ranked(goal)
        if goal == "score" or entry.merit < 1 - 1e-9
    ]
    classics = [candidate for candidate in standard_openings(evaluator) if candidate.has_ramp]
    lines = (
        [
            candidate
            for candidate in line
            if candidate.length <= evaluator.handy_items and max(b.count for b in candidate.blocks) > 2
        ]
        for line in (elites, classics)
    )
    return list(filter(None, chain.from_iterable(zip_longest(*lines))))


def finer(evaluator: Evaluator, candidate: Candidate) -> list[Candidate]:
    """Returns the candidate in more steps, once with each item's weight kept and once with the total kept."""
    space = evaluator.space(candidate.prediction)
    factor = min(_REFINEMENT, 0.95 * space.max_items / candidate.length)
    if factor < 1.25:
        return [candidate]
    return list(dict.fromkeys(divided(space, candidate, factor, thinner) for thinner in (False, True)))


def divided(space: Space, candidate: Candidate, factor: float, thinner: bool) -> Candidate:
    """Multiplies the steps in each ramp by the factor, or those in each flood if there is no ramp."""

    def stepped(block: Block) -> Block:
        # The longer a flood lasts, the less of a switching cost the optimum pays.
        lasts = space.setting.switching_cost and block.first != space.worst
        if block.count <= 2 or (not block.is_ramp and candidate.has_ramp and not lasts):
            return block
        count = max(2, round(block.count * factor))
        keeps_total = thinner and block.total < 4 and space.setting.problem.weight is None
        return space.block(
            *block[:2], count, space.at_least(block.total / count) if keeps_total else block.weight
        )

    return Candidate(candidate.prediction, tuple(map(stepped, candidate.blocks)))
