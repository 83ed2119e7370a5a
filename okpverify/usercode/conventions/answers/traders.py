"""The probes for code that trades at bare prices, and what its answers to them show."""

from collections.abc import Mapping, Sequence
from typing import Any

from okpverify.problems.setting import Setting
from okpverify.usercode.conventions.answers.accounts import agree
from okpverify.usercode.conventions.answers.probes import PLACES, Probe, between
from okpverify.usercode.conventions.answers.results import is_number


def price_probes(setting: Setting) -> dict[str, Probe]:
    """The prices run from the worst for the trader up to the best, or to the predicted best."""
    assert setting.range and setting.max_weight
    sense = setting.problem.sense
    worst, best = sense.worst_first(*map(float, setting.range))
    top = best
    if setting.predicted:
        top = sorted((worst, float(sense.worst_first(*setting.predicted)[1]), best))[1]
    ramp = [between(worst, top, step / 16) for step in range(17)]
    poor = [between(worst, top, place) for place in (0.2, 0.1, 0.3, 0.05)]
    prices = {
        "mixed": [*(between(worst, top, place * 0.95) for place in PLACES), top, between(worst, top, 0.15)],
        "stairs": [*ramp, worst],
        "worsening": ramp[::-1],
        "flat": [worst] * 3,
        "early": poor if top == best else [top, worst],
    }
    return {name: Probe(values, [float(setting.max_weight)] * len(values)) for name, values in prices.items()}


def trading_traits(taken: Mapping[str, Sequence[float]], finished: Sequence[str]) -> set[str]:
    """`finished` names the probes that the code played to their end."""
    found, early = set(), taken["early"]
    if "early" in finished and early[-1] > 1e-9 and abs(sum(early) - 1) < 1e-6:
        found.add("trades the rest at the end")
    if "stairs" in finished and "worsening" in finished:
        at_worst, at_best = taken["stairs"][0], taken["worsening"][0]
        if at_worst > 0.9 and at_best < 0.3:
            found.add("trades the wrong way")
        if at_best > at_worst + 0.01:
            found.add("prefers better values")
    return found


def kind_of_total(figure: Any, flat: Probe, capacity: float) -> str:
    """What a lone figure is, given its value on flat prices, where only the deadline makes a trader act."""
    totals = {"revenue": flat.values[0] * capacity, "price": flat.values[0]}
    return next((kind for kind, due in totals.items() if is_number(figure) and agree(figure, due)), "profit")


def is_a_price(seen: Sequence[tuple[Any, Probe]], setting: Setting) -> bool:
    """Whether a figure is one of the prices on every probe, but not always the best of them."""
    best = (setting.problem.sense.worst_first(min(probe.values), max(probe.values))[1] for _, probe in seen)
    figures = [figure for figure, _ in seen]
    return all(is_number(x) and x in probe.values for x, probe in seen) and figures != list(best)
