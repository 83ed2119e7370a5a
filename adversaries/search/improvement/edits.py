"""Improving the candidates in the archive by small edits."""

import math
from collections.abc import Callable
from operator import attrgetter
from random import Random

from ..adaptive.moves import random_move
from ..candidates.archive import Goal
from ..candidates.candidate import Candidate, Prediction, split
from ..candidates.space import BESIDE, Space
from ..evaluation.evaluator import Evaluator, Trial

_MAX_BLOCKS = 10
_TRIES_PER_PARENT = 16


def edit(evaluator: Evaluator, rng: Random) -> None:
    """Climbs a little from one elite after another, most often from the best."""
    while True:
        goal: Goal = "fill" if rng.random() < 0.2 else "score"
        elites = [
            entry
            for entry in evaluator.archive.ranked(goal)
            # A knapsack that is exactly full shows a capacity check, and no way up.
            if entry.length <= evaluator.handy_items and (goal == "score" or entry.merit < 1 - 1e-9)
        ]
        if elites:
            start = elites[int(len(elites) * rng.random() ** 3)].candidate
        else:
            prediction = evaluator.hunt.random_prediction(rng)
            space = evaluator.space(prediction)
            start = Candidate(prediction, tuple(random_move(space, rng, space.worst)))
        climb(evaluator, start, rng, _TRIES_PER_PARENT, _edited, attrgetter(goal), evaluator.handy_items)


def climb(
    evaluator: Evaluator,
    start: Candidate,
    rng: Random,
    tries: int,
    change: Callable[[Evaluator, Candidate, Random], Candidate],
    merit: Callable[[Trial], float],
    max_length: int,
    enough: float = math.inf,
) -> Trial:
    """Climbs by random changes while clear gains come. A fault ends it, as does a merit above `enough`."""
    best, misses = evaluator.test(start), 0
    height = merit(best)
    while misses < tries and height <= enough:
        candidate = change(evaluator, best.candidate, rng)
        misses += 1
        if candidate.length <= max_length and len(candidate.blocks) <= max(_MAX_BLOCKS, len(start.blocks)):
            if (trial := evaluator.test(candidate)).fault:
                return trial
            if trial.candidate.length <= max_length and (reached := merit(trial)) > height * (1 + 1e-9):
                misses = max(0, misses - 6) if reached > height * 1.001 else misses
                best, height = trial, reached
    return best


def tuned(evaluator: Evaluator, candidate: Candidate, rng: Random) -> Candidate:
    """Changes one number of the candidate, on a random scale from coarse to fine."""
    space, index, kind = (
        evaluator.space(candidate.prediction),
        rng.randrange(len(candidate.blocks)),
        rng.random(),
    )
    first, last, count, weight = candidate.blocks[index]
    factor = math.exp(rng.gauss(0, 10 ** rng.uniform(-2.5, 0.3)))
    if candidate.prediction and kind < 0.1:
        lower, upper = candidate.prediction
        ends = rng.choice(
            ((lower * factor, upper * factor), (lower * factor, upper), (lower, upper * factor))
        )
        return with_prediction(evaluator, candidate, evaluator.hunt.prediction_near(*ends))
    if kind < 0.4:
        if (count > 8 and weight == space.unit < 1) or (space.setting.problem.weight and kind < 0.35):
            return candidate.replacing(index, space.block(first, last, count * factor, weight))
        weight = rng.choice(
            (weight * factor, weight * factor, 1 - (1 - weight) * factor, space.random_total(rng))
        )
        return candidate.replacing(index, space.block(first, last, count, weight))
    old = rng.choice((first, last))
    new = space.random_value(rng) if kind > 0.85 else old * factor
    if rng.random() < 0.5:
        return revalued(space, candidate, {old: new})
    return candidate.replacing(
        index, *revalued(space, Candidate(None, (candidate.blocks[index],)), {old: new}).blocks
    )


def revalued(space: Space, candidate: Candidate, changes: dict[float, float]) -> Candidate:
    """Replaces these values wherever a block starts or ends, so that ties stay ties."""
    blocks = (
        space.block(changes.get(first, first), changes.get(last, last), count, weight)
        for first, last, count, weight in candidate.blocks
    )
    return Candidate(candidate.prediction, tuple(blocks))


def with_prediction(evaluator: Evaluator, candidate: Candidate, prediction: Prediction) -> Candidate:
    """Moves a candidate to another prediction. Values at or just beside the old one follow it."""
    old, new = evaluator.space(candidate.prediction), evaluator.space(prediction)
    changes = {
        value: value / before * after
        for before, after in ((old.lower, new.lower), (old.upper, new.upper))
        for block in candidate.blocks
        for value in (block.first, block.last)
        if abs(value / before - 1) < 3 * BESIDE
    }
    return revalued(new, Candidate(prediction, candidate.blocks), changes)


def _edited(evaluator: Evaluator, candidate: Candidate, rng: Random) -> Candidate:
    for _ in range(rng.choice((1, 1, 1, 2))):
        candidate = (
            tuned(evaluator, candidate, rng) if rng.random() < 0.55 else _reshaped(evaluator, candidate, rng)
        )
    return candidate


def _reshaped(evaluator: Evaluator, candidate: Candidate, rng: Random) -> Candidate:
    space, index, kind = (
        evaluator.space(candidate.prediction),
        rng.randrange(len(candidate.blocks)),
        rng.randrange(10),
    )
    block = candidate.blocks[index]
    first, last, count, weight = block
    if kind == 0 and len(candidate.blocks) > 1:
        return candidate.replacing(index)
    if kind == 1 and len(candidate.blocks) > 1:
        others, place = candidate.replacing(index).blocks, rng.randrange(len(candidate.blocks))
        return Candidate(candidate.prediction, (*others[:place], block, *others[place:]))
    if kind == 2:
        more = rng.choice((count + 1, count - 1, 2 * count, count / 2))
        return candidate.replacing(index, space.block(first, last, more, weight))
    if kind == 3:
        parts = rng.choice((2, 2, 4, 0.5))
        return candidate.replacing(index, space.block(first, last, count * parts, weight / parts))
    if kind == 4 and count > 1:
        return candidate.replacing(index, *split(space, block, rng.randrange(1, count)))
    if kind == 5:
        before = candidate.blocks[index - 1].last if index else space.worst
        return candidate.replacing(index, *space.ramp(before, first, rng.choice((3, 16))), block)
    if kind == 6 and candidate.prediction:
        return with_prediction(evaluator, candidate, evaluator.hunt.random_prediction(rng))
    if kind == 7:
        return candidate.replacing(index, *random_move(space, rng, first), block)
    if kind == 8:
        return candidate.replacing(index, block, *random_move(space, rng, last))
    return candidate.then(random_move(space, rng, candidate.blocks[-1].last))
