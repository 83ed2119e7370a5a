"""Reading a trader's thresholds off one fine ramp, and flooding it just short of the one that costs most."""

from heapq import nlargest
from itertools import product

from ..candidates.candidate import Candidate, expanded, prefix
from ..candidates.prices import ZIGZAG
from ..candidates.space import Block, Space
from ..evaluation.evaluator import ITEMS_PER_EVALUATION, Evaluator
from .moves import floods

_RAMP_STEPS = 1500
_RAMPS_IN_THE_BUDGET = 12
_CUTS = 2


def flood_thresholds(evaluator: Evaluator) -> None:
    predictions = evaluator.hunt.predictions()
    affordable = evaluator.left / evaluator.cost(ITEMS_PER_EVALUATION) * ITEMS_PER_EVALUATION
    # Under a rate limit, bargains that come first stay in the optimum, and a buyer's ratio gains from that.
    least = evaluator.hunt.setting.problem.least_length
    for bargains, prediction in product(dict.fromkeys((0, least - 1, least // 2)), predictions):
        space = evaluator.space(prediction)
        finest = min(max(_RAMP_STEPS, 4 * least), space.max_items / 2)
        steps = round(min(finest, affordable / len(predictions) / _RAMPS_IN_THE_BUDGET))
        top = space.far if space.promised else space.best
        opening = Candidate(prediction, (Block(top, top, bargains, 1.0),) if bargains else ())
        for weight in dict.fromkeys((1.0, space.weight(ZIGZAG))):
            ramp = (block._replace(weight=weight) for block in space.ramp(space.worst, top, steps))
            _follow(evaluator, opening.then(ramp), bargains)


def _follow(evaluator: Evaluator, ramp: Candidate, bargains: int) -> None:
    space, trial = evaluator.space(ramp.prediction), evaluator.test(ramp)
    if trial.fault or not trial.amounts:
        return
    prices = expanded(space, trial.candidate.blocks)[0][: ramp.length]
    outlooks = _outlooks(space, prices, trial.amounts, bargains)
    for at in nlargest(_CUTS, outlooks, key=outlooks.__getitem__):
        for flood in floods(space, prices[at]):
            evaluator.test(prefix(space, trial.candidate, at + 1).then(flood))


def _outlooks(space: Space, prices: list[float], amounts: list[float], bargains: int) -> dict[int, float]:
    """Returns, by step, the ratio if a flood at its price followed and the trader refused all of that."""
    problem, outlooks = space.setting.problem.in_floats, {}
    account, rate = problem.opening(len(amounts) + problem.least_length, 0.0), problem.weight or 1
    for at, (price, amount) in enumerate(zip(prices, amounts, strict=False)):
        account = problem.after(account, (price, rate), amount)
        result = account.result + space.worst * (problem.capacity - account.fill)
        optimum = price * problem.capacity + (prices[0] - price) * rate * bargains
        top, bottom = problem.sense.ratio_of(result, optimum)
        keeps_promise = bargains or not (space.promised and space.prefers(space.near, price))
        if at >= bargains and bottom > 0 and keeps_promise:
            outlooks[at] = top / bottom
    return outlooks
