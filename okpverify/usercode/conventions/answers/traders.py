"""The probes for code that trades at bare prices, and what its answers to them show."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, cycle, islice
from typing import Any

from okpverify.problems.problem import Problem
from okpverify.problems.setting import Setting
from okpverify.usercode.conventions.answers.accounts import agree
from okpverify.usercode.conventions.answers.probes import PLACES, Probe, between
from okpverify.usercode.conventions.answers.results import is_number

WRONG_WAY, REVERSED = "trades the wrong way", "is a sound trader the other way"
_MOST_SINGLE_STEPS = 128


def price_probes(setting: Setting) -> dict[str, Probe]:
    """The prices run from the worst for the trader up to the best, or to the predicted best."""
    assert setting.range
    problem, sense = setting.problem, setting.problem.sense
    # Code may trade one unit a step although no rate makes it.
    singly = min(math.ceil(problem.capacity), _MOST_SINGLE_STEPS if setting.integral else 8)
    more = max(problem.least_length, singly) - 1
    worst, best = sense.worst_first(*map(float, setting.range))
    top = best
    if setting.predicted:
        top = sorted((worst, float(sense.worst_first(*setting.predicted)[1]), best))[1]
    ramp = [between(worst, top, step / 16) for step in range(17)]
    poor = [between(worst, top, place) for place in (0.2, 0.1, 0.3, 0.05)]
    mixed = [between(worst, top, place * 0.95) for place in islice(cycle(PLACES), len(PLACES) + more)]
    prices = {
        "mixed": [*mixed, top, *[between(worst, top, 0.15)] * (1 + more)],
        "stairs": [*ramp, *[top] * more, *[worst] * (1 + more)],
        "worsening": [*[top] * min(more, 2), *ramp[::-1], *[worst] * more],
        "flat": [worst] * (3 + more),
        "early": list(islice(cycle(poor), 4 + more)) if top == best else [top, *[worst] * (1 + more)],
    }
    share = float(problem.weight / problem.capacity)
    return {name: Probe(values, [share] * len(values)) for name, values in prices.items()}


def trading_traits(taken: Mapping[str, Sequence[float]], finished: Sequence[str], step: float) -> set[str]:
    """`finished` names the probes that it played to their end, and `step` is the most that it may trade."""
    found, early = set(), taken["early"]
    if "early" in finished and early[-1] > 1e-9 and abs(sum(early) - 1) < 1e-6:
        found.add("trades the rest at the end")
    if "stairs" in finished and "worsening" in finished:
        at_worst, at_best = taken["stairs"][0], taken["worsening"][0]
        usual = min(step, most_per_step(taken))
        if at_worst > 0.6 * usual > 1e-6 and at_best < 0.3 * at_worst:
            found.add(WRONG_WAY)
        if at_best > at_worst + 0.01 * usual:
            found.add("prefers better values")
    return found


def most_per_step(taken: Mapping[str, Sequence[float]]) -> float:
    """The most that it trades before the last step of a probe."""
    return max((amount for amounts in taken.values() for amount in amounts[:-1]), default=0.0)


def with_forced_steps(shares: Sequence[float], problem: Problem) -> list[float]:
    """The share that is traded by each step before the last, if the deadline raises what it must."""
    step, count = float(problem.weight / problem.capacity), len(shares)
    return [max(fill, 1 - step * (count - at)) for at, fill in enumerate(accumulate(shares[:-1]), 1)]


def kind_of_total(figure: Any, flat: Probe, capacity: float, has_fees: bool) -> str:
    """What a lone figure is, given its value on flat prices, where only the deadline makes a trader act."""
    if has_fees:
        return "revenue" if is_number(figure) and figure else "profit"
    totals = {"revenue": flat.values[0] * capacity, "price": flat.values[0]}
    return next((kind for kind, due in totals.items() if is_number(figure) and agree(figure, due)), "profit")


def is_a_price(seen: Sequence[tuple[Any, Probe]], setting: Setting) -> bool:
    """Whether a figure is one of the prices on every probe, but not always the best of them."""
    best = (setting.problem.sense.worst_first(min(probe.values), max(probe.values))[1] for _, probe in seen)
    figures = [figure for figure, _ in seen]
    return all(is_number(x) and x in probe.values for x, probe in seen) and figures != list(best)
