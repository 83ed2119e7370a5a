"""What `prove` and `certify` share: a prediction left open, and playing a proposed instance for real."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from okpverify.evidence.searches import faulted_witness
from okpverify.evidence.witness import Record, as_counted, builtin_witness, recorded_witness
from okpverify.model.items import Instance
from okpverify.problems.rules import FLOAT_TOLERANCE, Fault
from okpverify.problems.setting import Setting
from okpverify.usercode import UserAlgorithm, play_user

SMALL_WEIGHT = Fraction(1, 10**8)
"""Under --small-items a proof is for weights up to this. An item this heavy still overfills by too much."""


def with_small_weights(setting: Setting) -> Setting:
    return (
        replace(setting, max_weight=min(SMALL_WEIGHT, setting.max_weight or SMALL_WEIGHT))
        if setting.small_items
        else setting
    )


def told(setting: Setting, free: str | None, ends: Sequence[Fraction]) -> Setting:
    """With these ends for the prediction, if it is open: `free` is then "point" or "interval"."""
    if free == "point":
        return setting.with_prediction(ends[0])
    return replace(setting, interval=(ends[0], ends[1])) if free else setting


def symbolically_told(
    setting: Setting, free: str | None, ends: Sequence[Any], fixed: Callable[[Fraction], Any]
) -> tuple[Setting, Callable[[Fraction], Any]]:
    """A setting with placeholders for an open prediction, and a conversion that swaps in `ends` for them."""
    lower, upper = (Fraction(str(setting.range[0] if setting.range else 1)) for _ in range(2))

    def convert(number: Fraction) -> Any:
        return ends[0] if number is lower else ends[1] if number is upper else fixed(number)

    return told(setting, free, (lower, upper)), convert


def witness_on(
    code: str | UserAlgorithm, setting: Setting, bound: str | None, items: Instance, look_ahead: bool = False
) -> Record:
    """With `look_ahead`, a function of the whole input is also played on each prefix."""
    if isinstance(code, str):
        return builtin_witness(code, setting, bound, items)
    setting.check_items(items)
    amounts, fault = play_user(code, setting, items)
    if look_ahead and code.takes_lists and not fault:
        fault = _look_ahead(code, setting, items, amounts)
    about = code.name, setting, bound, items, as_counted(setting, items, amounts, code.precision)
    return faulted_witness(*about, fault) if fault else recorded_witness(*about, code.precision)


def _look_ahead(code: UserAlgorithm, setting: Setting, items: Instance, amounts: list[float]) -> Fault | None:
    """A trader may know how many prices there are, so its input keeps its length and ends otherwise."""
    for kept in range(1, len(items)):
        prices = (setting.range or (items[0][0],)) if setting.problem.has_deadline else (None,)
        for price in prices:
            other = [*items[:kept], *((price, weight) for _, weight in items[kept:] if price)]
            pairs = zip(amounts[:kept], play_user(code, setting, other)[0], strict=False)
            for at, (late, early) in enumerate(pairs, 1):
                if abs(late - early) > max(float(FLOAT_TOLERANCE), code.precision):
                    instead = (
                        f"all prices after item {kept} are {float(price):g}"
                        if price
                        else f"the input ends after item {kept}"
                    )
                    return Fault(
                        "not-online",
                        at,
                        f"It looks ahead: it takes {late:.9g} of item {at}, but {early:.9g} if {instead}.",
                    )
    return None
