"""Instances beyond the searchers' reach: values that all but tie, and runs of great length."""

from collections.abc import Iterator

from ..adaptive.moves import Move, nearly_full
from ..adaptive.openings import for_each_prediction
from ..candidates.archive import Archive
from ..candidates.candidate import Candidate, prefix
from ..candidates.space import NUDGE, Space
from ..deadline import Deadline, paced
from ..evaluation.evaluator import Evaluator
from .ramps import divided

LONGEST = 2**17
_HAIRS = (1e-8, 1e-11)
"""The gaps of the near ties. Code that ties values even closer is only allowing for its own rounding."""
_RAMP_LENGTHS = (2**9, 2**11, 2**13, 2**15, LONGEST)
_EXTRAPOLATED_RAMPS = 3


def try_near_ties(evaluator: Evaluator) -> None:
    """Tries values within a hair of a landmark, which code that compares with a tolerance takes for it."""
    for candidate in for_each_prediction(evaluator, _near_ties):
        evaluator.test(candidate)


def _near_ties(space: Space) -> Iterator[Move]:
    top = nearly_full(space, space.best)
    for hair in () if space.listed else _HAIRS:
        for anchor in dict.fromkeys((space.upper, space.lower, space.low, space.high)):
            for value in (anchor + hair * max(1, anchor), anchor - hair * max(1, anchor)):
                if space.low < value < space.high and abs(value / anchor - 1) < NUDGE / 2:
                    near = float(f"{value:.14g}")
                    most, flood = (
                        [block._replace(first=near, last=near) for block in space.load(anchor, total)]
                        for total in (0.875, 1)
                    )
                    yield from (most + space.load(anchor, 2**-10), flood + space.load(anchor, 1) + top)
                    yield from (flood, space.load(anchor, 1) + most, most + top)


def try_a_long_run(evaluator: Evaluator, longest: int, deadline: Deadline) -> None:
    """Tries many light items and then a ramp, to find a buffer that runs out or state that drifts."""
    prediction = evaluator.hunt.predictions()[0]
    space = evaluator.space(prediction)
    start = space.near if space.promised else space.worst
    ending = (*space.ramp(start, space.best), *space.load(space.best, 1))
    for length in paced((longest // 64, longest // 8, longest), deadline):
        trial = evaluator.test(Candidate(prediction, (space.block(start, start, length, 0), *ending)))
        if fault := trial.fault:
            if 0 < fault.item < length:
                evaluator.test(prefix(space, trial.candidate, fault.item))
            return


def follow_ramps(evaluator: Evaluator, archive: Archive, deadline: Deadline) -> None:
    """Refines the best ramps for as long as their limit breaks the bound, within reach of the longest."""
    prediction = evaluator.hunt.predictions()[0]
    space = evaluator.space(prediction)
    ramps = [entry.candidate for entry in archive.ranked("score") if entry.candidate.has_ramp]
    classic = Candidate(prediction, (*space.ramp(space.worst, space.best), *space.load(space.best, 1)))
    for candidate in (classic, *ramps[:_EXTRAPOLATED_RAMPS]):
        space, coarse = evaluator.space(candidate.prediction), None
        steps = sum(block.count for block in candidate.blocks if block.is_ramp)
        for length in paced(_RAMP_LENGTHS if steps > 2 else (), deadline):
            trial = evaluator.test(divided(space, candidate, 0.95 * length / steps, thinner=True))
            if trial.violating_length or trial.fault:
                return
            # The error falls in step with the size of a step, so a third of the last gain is still to come.
            if coarse and not trial.score + (trial.score - coarse) / 3 * (1 - length / LONGEST) > 1 + 1e-6:
                break
            coarse = trial.score
