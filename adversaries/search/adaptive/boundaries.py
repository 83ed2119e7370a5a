"""Finding by bisection the prices at which an algorithm changes its mind, and trying both sides of each."""

from random import Random

from ..candidates.candidate import Candidate, Prediction, admitted
from ..candidates.space import BESIDE, between
from ..evaluation.evaluator import Evaluator
from .moves import endings

_STRIDES = 14
"""A rule whose price rises smoothly is followed across the range in this many steps."""
_MOST_STEPS = 40
_JUMP = 1.02
"""A price that rose by more than this factor at once has a boundary of its own, and may have another soon."""


def asking_price(
    evaluator: Evaluator, candidate: Candidate, weight: float, floor: float
) -> tuple[float | None, float | None]:
    """Returns the best value from `floor` on that it would now refuse, and the worst that it would take."""
    space, position = evaluator.space(candidate.prediction), candidate.length
    trifle = 1e-3 * weight * (space.setting.problem.in_floats.weight or 1)

    def buys(value: float) -> bool:
        amounts = evaluator.test(candidate.then([space.block(value, value, 1, weight)])).amounts
        return len(amounts) > position and amounts[position] > trifle

    refused, accepted = floor, space.best
    if buys(refused):
        return None, refused
    # The promise may leave no room for an item beyond the prediction.
    if not buys(accepted) and not (space.prefers(space.far, refused) and buys(accepted := space.far)):
        return space.best, None
    while space.prefers(accepted, space.bettered(refused, 1 + BESIDE)):
        if (middle := space.value(between(refused, accepted))) in (refused, accepted):
            break
        refused, accepted = (refused, middle) if buys(middle) else (middle, accepted)
    return refused, accepted


def walk_boundaries(evaluator: Evaluator, rng: Random) -> None:
    predictions = evaluator.hunt.predictions()
    for count, prediction in enumerate(predictions):
        with evaluator.allowance(evaluator.left / min(2, len(predictions) - count)):
            _walk(evaluator, prediction)


def _walk(evaluator: Evaluator, prediction: Prediction) -> None:
    """Climbs from the worst value to the best, and offers only what the algorithm takes.

    That spends as little as possible of the weight that a promise allows above the prediction. At each step,
    the endings then use all the rest of it.
    """
    space, position = evaluator.space(prediction), Candidate(prediction, ())
    stride, floor = (space.high / space.low) ** (1 / _STRIDES), space.worst
    for _ in range(_MOST_STEPS):
        evaluator.branch_from(position)
        refused, accepted = asking_price(evaluator, position, space.unit, floor)
        for move in endings(space, refused) if refused else ():
            evaluator.test(position.then(move))
        if accepted is None:
            return
        flood = admitted(space, position.then(space.load(accepted, 1)))
        taken = sum(evaluator.test(flood).amounts[position.length : flood.length])
        share = taken / space.setting.problem.in_floats.capacity
        # The critical value has to stay at the prediction, so that value is offered in full.
        is_predicted = space.promised and accepted == space.far
        position = flood if is_predicted else admitted(space, position.then(space.load(accepted, share)))
        for move in endings(space, accepted):
            evaluator.test(position.then(move))
        if accepted == space.best:
            return
        has_jumped = space.prefers(accepted, space.bettered(floor, _JUMP))
        floor = space.value(space.bettered(accepted, _JUMP if has_jumped else stride))
        if space.prefers(space.far, accepted) and space.prefers(floor, space.far):
            floor = space.far
