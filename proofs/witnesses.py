"""What `prove` and `certify` share: a prediction left open, and playing a proposed instance for real."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from okpverify.algorithms.protocol import Algorithm, Played
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.searches import faulted_witness
from okpverify.evidence.witness import as_counted, builtin_witness, recorded_witness
from okpverify.model.items import Instance
from okpverify.problems.setting import RESERVED_NAMES, Setting
from okpverify.usercode import lookahead

SMALL_WEIGHT = Fraction(1, 10**8)
"""Under --small-items a proof is for weights up to this. An item this heavy still overfills by too much."""


def with_small_weights(setting: Setting) -> Setting:
    return (
        replace(setting, max_weight=min(SMALL_WEIGHT, setting.max_weight or SMALL_WEIGHT))
        if setting.small_items
        else setting
    )


def told(setting: Setting, free: str | None, ends: Sequence[Fraction]) -> Setting:
    """Puts these ends in the setting if its prediction is open: `free` is then "point" or "interval"."""
    if free == "point":
        return setting.with_prediction(ends[0])
    return replace(setting, interval=(ends[0], ends[1])) if free else setting


def symbolically_told(
    setting: Setting, free: str | None, ends: Sequence[Any], fixed: Callable[[Fraction], Any]
) -> tuple[Setting, Callable[[Fraction], Any]]:
    """Returns a setting with placeholders for an open prediction, and a conversion that swaps in `ends`."""
    lower, upper = (Fraction(str(setting.range[0] if setting.range else 1)) for _ in range(2))

    def convert(number: Fraction) -> Any:
        return ends[0] if number is lower else ends[1] if number is upper else fixed(number)

    return told(setting, free, (lower, upper)), convert


def variable_for(symbol: str) -> str:
    """Returns the name of the variable that stands for a symbol of `--for-all`."""
    return f"run.{symbol}" if symbol in RESERVED_NAMES else f"run.own.{symbol}"


def with_symbols(
    setting: Setting, values: Mapping[str, Any], fixed: Callable[[Fraction], Any]
) -> tuple[Setting, Callable[[Fraction], Any]]:
    """Returns a setting with placeholders for the range and some parameters, and a conversion to `values`."""
    # A whole parameter would reach the code as it is, with no conversion.
    held = {name: Fraction(1, 2) for name in values}
    if "L" in values and setting.range:
        held["L"], held["U"] = (Fraction(str(end)) for end in setting.range)
        setting = replace(setting, range=(held["L"], held["U"]))
    params = {name: held.get(name, given) for name, given in setting.params.items()}

    def convert(number: Fraction) -> Any:
        name = next((name for name, placeholder in held.items() if placeholder is number), None)
        return fixed(number) if name is None else values[name]

    return replace(setting, params=params), convert


def witness_on(
    code: Algorithm, setting: Setting, bound: str | None, items: Instance, look_ahead: bool = False
) -> WitnessRecord:
    """Plays and judges an instance. With `look_ahead`, a function of whole inputs also gets each prefix."""
    if code.is_exact:
        return builtin_witness(code.name, setting, bound, items)
    setting.check_items(items)
    values, weights = ([float(item[part]) for item in items] for part in (0, 1))

    def play(*given: list[float]) -> Played:
        return code.in_floats(setting, quiet=False)(0).offer(*given)

    amounts, fault = play(values, weights)
    if look_ahead and code.takes_lists and not fault:
        later = list(map(float, setting.range or values[:1]))
        others = lookahead.variants(setting.problem, values, weights, range(1, len(items)), later)
        fault = lookahead.look_ahead(setting.problem, play, amounts, others, code.precision)
    about = code.name, setting, bound, items, as_counted(setting, items, amounts, code.precision)
    return faulted_witness(*about, fault) if fault else recorded_witness(*about, code.precision)
