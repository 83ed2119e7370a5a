"""The instances that are tried against every algorithm, before anything is known about it."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, count, zip_longest
from random import Random

from ..candidates.candidate import Candidate
from ..candidates.prices import ZIGZAG
from ..candidates.space import BESIDE, Block, Space, between
from ..evaluation.evaluator import Evaluator
from .moves import Move, crumbs, dust, floods, nearly_full

_GOLDEN = (math.sqrt(5) - 1) / 2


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
    """Yields the shapes of known lower bounds and known mistakes, the most telling first."""
    worst, near, far, best = space.worst, space.near, space.far, space.best
    flood, top = (lambda value: space.load(value, 1)), nearly_full(space, best)
    start = near if space.promised else worst
    yield flood(start)
    yield flood(start) + flood(best)
    yield dust(space, start, 2) + flood(best)
    yield space.load(best, 3)
    yield space.load(start, 3) + flood(best)
    yield space.ramp(worst, best) + flood(best)
    if space.predicted:
        approach = space.ramp(worst, near) if worst != near else []
        climb = approach + space.ramp(near, far) + flood(far)
        yield climb
        yield climb + top
        yield top + flood(far)
        yield space.load(space.bettered(far, 1 + BESIDE), 2) + space.ramp(far, best) + flood(best)
        yield flood(space.bettered(near, 1 - BESIDE)) + flood(near)
        for share in (0.5, 0.25, 0.75, 0.1) if not space.promised else ():
            jump = between(far, best, share)
            yield climb + nearly_full(space, jump) + space.ramp(jump, best) + flood(best)
        yield climb + space.ramp(far, best)
        yield dust(space, far, 1) + flood(far)
        if space.promised and space.setting.problem.weight is None and far != best:
            # A thin ramp above the prediction, and then all the weight that the promise still allows.
            for total, steps in ((0.25, 12), (0.6, 12), (0.4, 96)):
                count = max(steps, total / space.unit)
                yield [*climb, space.block(space.bettered(far, 1.01), best, count, total / count), *top]
    # A rule that trusts its prediction may fall off a cliff on either side of it.
    for told in space.anchors[1:-1] if space.setting.may_be_wrong else ():
        for beside in (space.value(told * (1 + side * BESIDE)) for side in (-1, 1)):
            yield space.ramp(worst, beside) + flood(beside)
    for share in (0.5, 0.9, 0.2):
        stop = between(start, far if space.promised else best, share)
        yield space.ramp(worst, stop) + flood(stop)
        yield space.load(stop, 3) + flood(best)
    yield space.ramp(best, worst)
    if space.setting.problem.has_deadline:
        yield from (flood(stop) + space.load(worst, days) for days in (2, 30) for stop in (far, best))
    if space.setting.switching_cost:
        for stop in (between(start, far if space.promised else best, share) for share in (1, 0.5, 0.1)):
            zigzag = space.block(worst, stop, max(48, 4 * space.setting.problem.least_length), ZIGZAG)
            yield from ([zigzag, *lasting] for lasting in floods(space, stop))
    yield crumbs(space, start, 2, 200) + flood(best)
    yield dust(space, best, 2)
    yield crumbs(space, start, 0.01, 2000) + flood(best)
    yield [space.block(worst, best, 1500, 1 / 1024), *flood(best)]
    yield [space.block(end, end, 1, 1 / 64) for _ in range(20) for end in (start, best)] + flood(best)
    yield space.ramp(worst, best, space.max_items // 2) + flood(best)


def standard_openings(evaluator: Evaluator) -> Iterator[Candidate]:
    for family in (single_items, classics):
        yield from for_each_prediction(evaluator, family)


def for_each_prediction(
    evaluator: Evaluator, family: Callable[[Space], Iterator[Move]]
) -> Iterator[Candidate]:
    """Yields a family's moves under each prediction. Each prediction gets a turn before any gets a second."""
    lines = [
        [Candidate(prediction, tuple(move)) for move in family(evaluator.space(prediction))]
        for prediction in evaluator.hunt.predictions()
    ]
    return filter(None, chain.from_iterable(zip_longest(*lines)))


def sweeps(evaluator: Evaluator, rng: Random) -> Iterator[Candidate]:
    """Yields round numbers and then, endlessly, values and fills that cover their spans ever more finely."""
    predictions = evaluator.hunt.predictions()
    space = evaluator.space(predictions[0])
    round_values = _round_values(space)
    weight = min(space.unit, 1 / 1024)
    yield Candidate(predictions[0], tuple(space.block(value, value, 1, weight) for value in round_values))
    offset = rng.random()
    for step in count():
        share, turn = (offset + step * _GOLDEN) % 1, rng.choice(predictions)
        space = evaluator.space(turn)
        # Under a promise, only a value within the prediction can stand alone.
        value = between(space.near if space.promised else space.worst, space.best, share)
        alone = space.setting.problem.least_length
        yield Candidate(turn, (space.block(value, value, alone, 1),))
        if step < len(round_values):
            yield Candidate(turn, (space.block(round_values[step], round_values[step], alone, 1),))
        if space.unit < 1 / 64 and step % 16:  # Small items make a load dear.
            continue
        first = rng.choice((space.near, space.far, space.best, space.random_value(rng)))
        second = space.best if first != space.best else space.near
        rest = rng.choice((1 - share, 1 - share, 1 - space.lightest, 1))
        yield Candidate(turn, (*space.load(first, share), *space.load(second, rest)))


def _round_values(space: Space) -> list[float]:
    """Returns the round values in the range, since code compares with numbers that a person typed."""
    decades = range(max(-3, math.floor(math.log10(space.low))), min(6, math.ceil(math.log10(space.high))))
    typed = [digits * 10.0 ** (decade - 1) for decade in decades for digits in range(10, 100)]
    typed += [2.0**power for power in range(-8, 21)]
    inside = {space.value(value) for value in typed if space.low <= value <= space.high}
    return sorted(inside, key=lambda value: (len(f"{value:g}"), value))
