"""The inputs of a trade at which a search should look."""

from okpverify.problems.setting import Setting

from ...invariants.parts import Guess
from ...invariants.witnesses import Items, rising


def ramp(guess: Guess, setting: Setting, steps: int) -> Items:
    """Climbs the threshold, and ends in the worst price."""
    assert guess.fit
    threshold = guess.fit.threshold
    return [(threshold.price(value), threshold.units) for value in (*rising(guess, steps), threshold.low)]


def towards(setting: Setting, near: dict[str, float]) -> list[Items]:
    """Each input offers the price at which a fact failed, and then leaves only the worst price."""
    problem, price = setting.problem, near["value"]
    worst, best = map(float, problem.sense.worst_first(*(setting.range or (price, price))))
    steps, weight = problem.least_length, float(problem.weight or 1)
    before = [best] * min(steps, round(near.get("fill", 0) / weight))
    offers = [[price], [*before, price], [*before, *[price] * steps]] if steps > 1 else [[price]]
    return [[(one, weight) for one in (*offer, *[worst] * steps)] for offer in offers]
