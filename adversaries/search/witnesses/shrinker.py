"""Making a violating candidate as short and as plain as it can be while it still violates in the same way."""

import math
from collections.abc import Iterator
from contextlib import suppress
from operator import attrgetter
from random import Random

from ..candidates.archive import Suspect, place_of
from ..candidates.candidate import Candidate, ended, expanded, prefix, split
from ..candidates.space import Block, Space, rounded
from ..evaluation.evaluator import Evaluator, StopSearch, Trial
from ..evaluation.scores import VIOLATING
from ..improvement.edits import climb, revalued, tuned, with_prediction

_ITEM_BY_ITEM = 24
_RETUNING_TRIES = 30


def shrink(evaluator: Evaluator, suspect: Suspect, rng: Random, least: float = 1.0) -> list[Candidate]:
    """Returns candidates that violate in floats, the smallest first. A ratio must score above `least`."""
    trail: list[Trial] = []
    kind, start, trading = suspect.kind, suspect.candidate, evaluator.adds_ending
    evaluator.adds_ending = False

    def improves(trial: Trial) -> bool:
        # A trader's prefix is scored with an ending that it does not have.
        exceeds = trial.violating_length and (
            trial.score > max(least, VIOLATING) if trading else trial.peak > least
        )
        found = (
            (trial.fault.kind, place_of(trial.fault)) if trial.fault else ("ratio", "") if exceeds else None
        )
        if smaller := found == (kind, suspect.place) and _size(evaluator, trial.candidate) < _size(
            evaluator, trail[-1].candidate
        ):
            trail.append(trial)
        return smaller

    def tried(candidates: Iterator[Candidate]) -> bool:
        return any(improves(evaluator.test(candidate)) for candidate in candidates if candidate.blocks)

    def retuned() -> bool:
        """Tunes the numbers of a shorter instance, which may then violate again."""
        current = trail[-1]
        if kind not in ("ratio", "capacity") or current.candidate.length > _ITEM_BY_ITEM:
            return False
        near = [evaluator.test(candidate) for candidate in _shorter(evaluator, current) if candidate.blocks]
        near = [trial for trial in near if trial.candidate.length < current.candidate.length]
        merit = attrgetter("score" if kind == "ratio" else "fill")
        for trial in sorted(near, key=merit, reverse=True)[:2]:
            candidate = _itemised(evaluator.space(trial.candidate.prediction), trial.candidate)
            tries = _RETUNING_TRIES * candidate.length
            if improves(
                climb(evaluator, candidate, rng, tries, tuned, merit, candidate.length, 1.001 * least)
            ):
                return True
        return False

    with suppress(StopSearch):
        trail.append(evaluator.test(start))
        with evaluator.allowance(0.85 * evaluator.left):
            while tried(_shorter(evaluator, trail[-1])) or retuned():
                pass
        while tried(_plainer(evaluator, trail[-1].candidate)) or tried(_shorter(evaluator, trail[-1])):
            pass
    return [trial.candidate for trial in reversed(trail)]


def _size(evaluator: Evaluator, candidate: Candidate) -> tuple[int, int]:
    space = evaluator.space(candidate.prediction)

    def digits(value: float) -> int:
        return len(f"{value:.8e}".partition("e")[0].rstrip("0"))

    values = sum(
        0 if end in space.anchors else digits(end) for block in candidate.blocks for end in block[:2]
    )
    weights = sum(
        math.log2(block.weight.as_integer_ratio()[1]) + (block.weight > 1) for block in candidate.blocks
    )
    return candidate.length, round(values + weights) + 4 * sum(map(digits, candidate.prediction or ()))


def _shorter(evaluator: Evaluator, trial: Trial) -> Iterator[Candidate]:
    candidate, space = trial.candidate, evaluator.space(trial.candidate.prediction)
    cut = trial.fault.item if trial.fault else trial.violating_length
    for length in (cut, cut + 1, candidate.length // 2):
        short = prefix(space, candidate, length)
        yield from dict.fromkeys((short, ended(space, short)))
    for index in range(len(candidate.blocks)):
        yield candidate.replacing(index)
    longest_first = sorted(enumerate(candidate.blocks), key=lambda pair: -pair[1].count)
    for share in (0, 1 / 8, 1 / 2, 3 / 4, 7 / 8, 31 / 32, 1):
        for index, block in longest_first:
            if block.count > 1:
                count = min(max(1, int(block.count * share)), block.count - 1)
                yield from (candidate.replacing(index, fewer) for fewer in _fewer(space, block, count))
    if candidate.length <= _ITEM_BY_ITEM:
        candidate = _itemised(space, candidate)
        for index in range(candidate.length):
            yield candidate.replacing(index)
    for index, (one, other) in enumerate(zip(candidate.blocks, candidate.blocks[1:], strict=False)):
        count = max(one.count, other.count)
        for first, last in (one[:2], other[:2], (one.first, other.last)):
            joined = space.block(first, last, count, (one.total + other.total) / count)
            yield candidate.replacing(index + 1).replacing(index, joined)


def _fewer(space: Space, block: Block, count: int) -> list[Block]:
    heavier = space.at_least(block.total / count)
    return [
        space.block(block.first, block.last, count, block.weight),
        space.block(block.first, block.last, count, heavier),
        split(space, block, count)[0],
        split(space, block, block.count - count)[1],
        space.block(block.first, block.first, count, heavier),
    ]


def _itemised(space: Space, candidate: Candidate) -> Candidate:
    items = zip(*expanded(space, candidate.blocks), strict=True)
    return Candidate(candidate.prediction, tuple(Block(value, value, 1, weight) for value, weight in items))


def _plainer(evaluator: Evaluator, candidate: Candidate) -> Iterator[Candidate]:
    space = evaluator.space(candidate.prediction)
    if candidate.length <= _ITEM_BY_ITEM and candidate.has_ramp:
        candidate = _itemised(space, candidate)
    for digits in (1, 2, 3, 5):
        if candidate.prediction:
            yield with_prediction(
                evaluator,
                candidate,
                evaluator.hunt.prediction_near(*(rounded(end, digits) for end in candidate.prediction)),
            )
        for value in sorted({end for block in candidate.blocks for end in block[:2]} - set(space.anchors)):
            step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
            near = [value // step * step, (value // step + 1) * step]
            for plain in (space.anchors if digits == 1 else []) + near:
                yield revalued(space, candidate, {value: plain})
    for bits in (0, 1, 2, 3, 4, 6, 8, 10, 14):
        for index, block in enumerate(candidate.blocks):
            for steps in {math.ceil(block.weight * 2**bits), math.floor(block.weight * 2**bits), 1} - {0}:
                yield candidate.replacing(index, space.block(*block[:3], steps / 2**bits))
