"""A quick look at one setting: the classic instances, and a climb to just below each price that is asked."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice, pairwise
from typing import NamedTuple

from okpverify.evidence.records.witness import WitnessRecord
from okpverify.problems.setting import Setting

from ..search.adaptive.openings import classics, single_items
from ..search.candidates.candidate import Candidate, expanded
from ..search.candidates.prices import space_of
from ..search.candidates.space import BESIDE, Block, Space, between
from ..search.deadline import Deadline
from ..search.evaluation.evaluator import Evaluator, StopSearch
from ..search.hunt import Hunt
from ..search.witnesses.confirm import suspect_witness, witness_of

_SINGLE_ITEMS, _CLIMB_STEPS, _ZOOM_STEPS, _MOST_JUMPS = 6, 32, 16, 3
_SEGMENTS, _ROUGH_ITEMS = 12, 150
_CLOSE = 0.9991
"""A witness that reaches this share of the bound is not worth making longer."""


class Probed(NamedTuple):
    share: float
    """The worst ratio in floats, over the bound if there is one."""
    best: Candidate | None
    fault: WitnessRecord | None
    """The exact witness of a violation."""
    evaluations: float
    longest: int


def probe(
    hunt: Hunt, budget: float, deadline: Deadline, starts: Iterable[Candidate] = (), fine_items: int = 0
) -> Probed:
    """Plays a few short instances. With `fine_items`, the best ramp may be refined to that many."""
    evaluator = Evaluator(hunt, budget, deadline=deadline)
    archive, space = evaluator.archive, evaluator.space(None)
    moves = chain(islice(single_items(space), _SINGLE_ITEMS), classics(space))
    with suppress(StopSearch):
        for candidate in chain(starts, (Candidate(None, tuple(move)) for move in moves)):
            if candidate.length <= max(
                2 * _CLIMB_STEPS, 4 / space.unit, 4 * hunt.setting.problem.least_length
            ):
                evaluator.test(candidate)
        if space.unit == 1 and not (hunt.randomized or space.listed):
            climb = _zoom(evaluator, space)
            if fine_items and archive.best and not archive.shortest:
                _refine(evaluator, space, [archive.best.candidate, climb], fine_items)
    witnesses: Iterator[WitnessRecord | None] = (
        suspect_witness(hunt, suspect) for suspect in archive.suspects.values()
    )
    if archive.shortest and not (hunt.randomized or hunt.setting.small_items):
        # The worst comes first, as the shortest may break the bound by no more than rounding does.
        entries = filter(None, (archive.best, archive.shortest))
        witnesses = chain(witnesses, (witness_of(hunt, entry.candidate) for entry in entries))
    fault = next((witness for witness in witnesses if witness and witness["violation"]), None)
    share, best = (archive.best.merit, archive.best.candidate) if archive.best else (0.0, None)
    return Probed(share, best, fault, archive.evaluations, archive.longest)


def transposed(witness: WitnessRecord, space: Space) -> Candidate:
    """Moves a witness to another setting. Each value keeps its place among L, the prediction and U."""
    own = space_of(Setting.of(**witness["setting"]))
    marks: Sequence[tuple[float, float]] = [
        (getattr(own, name), getattr(space, name)) for name in ("low", "lower", "upper", "high")
    ]

    def moved(value: float) -> float:
        (start, low) = max((mark for mark in marks if mark[0] <= value), default=marks[0])
        (end, high) = min((mark for mark in marks if mark[0] > value), default=(start, low))
        return low if end == start else between(low, high, math.log(value / start) / math.log(end / start))

    items = [(moved(float(Fraction(value))), float(Fraction(weight))) for value, weight in witness["items"]]
    is_fixed = space.setting.problem.weight is not None
    return Candidate(
        None, tuple(space.block(value, value, 1, 1 if is_fixed else weight) for value, weight in items)
    )


def _zoom(evaluator: Evaluator, space: Space) -> Candidate:
    """Climbs the range, and closes in on each value at which the code starts to take. Returns the climb."""
    ramp = space.block(space.worst, space.far if space.promised else space.best, _CLIMB_STEPS, 1)
    climb = Candidate(None, (ramp,))
    values, amounts = space.expand(ramp)[0], evaluator.test(climb).amounts
    steps = enumerate(pairwise(amounts[: len(values)]))
    # A threshold can jump within the first step, with no refusal to show it.
    for at in [0, *(at for at, (before, after) in steps if at and before <= 0 < after)][:_MOST_JUMPS]:
        head = space.block(space.worst, values[at], at + 1, 1)
        refused, taken = values[at : at + 2]
        while abs(math.log(taken / refused)) > 100 * BESIDE:
            finer = space.block(refused, taken, _ZOOM_STEPS, 1)
            answers = evaluator.test(Candidate(None, (head, finer))).amounts[head.count :][: finer.count]
            if not (first := next((k for k, amount in enumerate(answers) if k and amount > 0), 0)):
                break
            refused, taken = space.expand(finer)[0][first - 1 : first + 1]
    return climb


def _refine(evaluator: Evaluator, space: Space, candidates: list[Candidate], most: int) -> None:
    """Gives ramps as many steps as it takes to come close to the bound, if more steps help at all."""
    archive = evaluator.archive
    for candidate in candidates:
        if not archive.best or archive.best.merit >= _CLOSE or not candidate.has_ramp:
            continue
        rough, finer = (
            evaluator.test(_graded(evaluator, space, candidate, count)).peak
            for count in (_ROUGH_ITEMS, 2 * _ROUGH_ITEMS)
        )
        # What a ramp falls short by halves when its steps double.
        limit, shortfall = 2 * finer - rough, 2 * _ROUGH_ITEMS * (finer - rough)
        if limit > archive.best.merit * (1 + 1e-4) and archive.best.merit < _CLOSE:
            count = min(most, shortfall / (limit * (1 - _CLOSE)))
            evaluator.test(_graded(evaluator, space, candidate, count))


def _graded(evaluator: Evaluator, space: Space, candidate: Candidate, count: float) -> Candidate:
    """Spreads this many steps over the ramps, most densely where the code earns the most."""
    candidate, amounts, *_ = evaluator.test(candidate)
    values, parts, start = expanded(space, candidate.blocks)[0], list[tuple[Block, float]](), 0
    for block in candidate.blocks:
        end = start + block.count - 1
        if not (block.is_ramp and block.weight >= 1 and end < len(amounts)):
            parts.append((block, 0))
        else:
            for first, last in pairwise([*range(start, end, math.ceil(block.count / _SEGMENTS)), end]):
                earned = sum(values[at] * amounts[at] for at in range(first + 1, last + 1))
                loss = abs(earned * math.log(values[last] / values[first]))
                parts.append((Block(values[first], values[last], 2, block.weight), math.sqrt(loss)))
        start = end + 1
    total = sum(need for _, need in parts)
    blocks = (
        space.block(block.first, block.last, 2 + count * need / total, block.weight) if need else block
        for block, need in parts
    )
    return Candidate(None, tuple(blocks))
