"""Reading a trader's thresholds off one fine ramp, and flooding it just short of the one that costs most."""

from heapq import nlargest

from ..candidates.candidate import Candidate, expanded, prefix
from ..candidates.prices import ZIGZAG
from ..candidates.space import Space
from ..evaluation.evaluator import ITEMS_PER_EVALUATION, Evaluator
from .moves import floods

_RAMP_STEPS = 1500
_RAMPS_IN_THE_BUDGET = 12
_CUTS = 2


def flood_thresholds(evaluator: Evaluator) -> None:
    predictions = evaluator.hunt.predictions()
    affordable = evaluator.left / evaluator.cost(ITEMS_PER_EVALUATION) * ITEMS_PER_EVALUATION
    for prediction in predictions:
        space = evaluator.space(prediction)
        finest = min(max(_RAMP_STEPS, 4 * space.setting.problem.least_length), space.max_items / 2)
        steps = round(min(finest, affordable / len(predictions) / _RAMPS_IN_THE_BUDGET))
        ramp = space.ramp(space.worst, space.far if space.promised else space.best, steps)
        for weight in dict.fromkeys((1.0, space.weight(ZIGZAG))):
            _follow(evaluator, Candidate(prediction, tuple(block._replace(weight=weight) for block in ramp)))


def _follow(evaluator: Evaluator, ramp: Candidate) -> None:
    space, trial = evaluator.space(ramp.prediction), evaluator.test(ramp)
    if trial.fault or not trial.amounts:
        return
    prices, weights = expanded(space, trial.candidate.blocks)
    outlooks = _outlooks(space, prices[: ramp.length], weights, trial.amounts)
    for at in nlargest(_CUTS, outlooks, key=outlooks.__getitem__):
        for flood in floods(space, prices[at]):
            evaluator.test(prefix(space, trial.candidate, at + 1).then(flood))


def _outlooks(
    space: Space, prices: list[float], weights: list[float], amounts: list[float]
) -> dict[int, float]:
    """Returns, by step, the ratio if a flood at its price followed and the trader refused all of that."""
    problem, outlooks = space.setting.problem.in_floats, {}
    account = problem.opening(len(amounts) + problem.least_length, 0.0)
    for at, (price, weight, amount) in enumerate(zip(prices, weights, amounts, strict=False)):
        account = problem.after(account, (price, weight), amount)
        result = account.result + space.worst * (problem.capacity - account.fill)
        top, bottom = problem.sense.ratio_of(result, price * problem.capacity)
        if bottom > 0 and not (space.promised and space.prefers(space.near, price)):
            outlooks[at] = top / bottom
    return outlooks
