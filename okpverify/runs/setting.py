"""The setting of one run: what the user gave, then a witness's own, then what the items themselves show."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from okpverify.algorithms.protocol import Algorithm, free_prediction, held_to
from okpverify.files.frequencies import DEFAULT_ERROR, with_frequencies
from okpverify.model.columns import ItemColumns
from okpverify.model.errors import InputError
from okpverify.model.flags import PROMISES
from okpverify.model.frequency import MAX_CLASSES
from okpverify.model.items import Item
from okpverify.model.notation import spelled
from okpverify.problems.problem import Problem
from okpverify.problems.setting import Setting

_WEIGHT_OF_NOTHING = Fraction(1, 10**9)
"""The max weight of an instance in which nothing has weight."""
_SWITCHES = ("trading", "buying", "problem")
_TERMS_OF_TRADE = ("units", "rate", "switching_cost")


def brief(number: Fraction) -> str:
    text = spelled(number)
    return text if len(text) <= 18 else f"{float(number):.15g}"


def given_setting(
    subject: Algorithm, flags: Mapping[str, Any], witness: Mapping[str, Any], capacity: Fraction
) -> Setting:
    """Merges the flags, None where not given, over a witness's setting. Weights are in the file's units."""
    chosen = {name: given for name, given in flags.items() if given is not None}
    try:
        saved: dict[str, Any] = {**Setting.of(**witness.get("setting", {})).to_json()}
    except (TypeError, AttributeError, InputError) as error:
        cause = error if isinstance(error, InputError) else "it is not one that okpverify wrote"
        raise InputError(f"the witness's setting cannot be read: {cause}") from None
    saved = {name: given for name, given in saved.items() if name not in _outdated(chosen)}
    params = saved.get("params", {})
    if subject.name != witness.get("algorithm"):
        saved.pop("frequencies", None)
        params = {name: given for name, given in params.items() if _takes(subject, name, given)}
    setting = Setting.of(**{**saved, **chosen, "params": {**params, **chosen.get("params", {})}})
    if capacity != 1 and (setting.units or setting.rate):
        raise InputError("with --units or --rate, the quantity to trade is --units; leave out the capacity")
    return replace(setting, max_weight=setting.max_weight and setting.max_weight / capacity)


def _outdated(chosen: Mapping[str, Any]) -> set[str]:
    """Returns the parts of a saved setting that these flags replace, besides those of the same name."""
    outdated = {"prediction", "interval"} if chosen.keys() & {"prediction", "interval"} else set()
    if chosen.keys() & PROMISES:
        outdated.update(PROMISES)
    if chosen.keys() & _SWITCHES:
        outdated.update(_SWITCHES)
        if not Setting.of(**{name: chosen[name] for name in chosen.keys() & _SWITCHES}).problem.has_deadline:
            outdated.update(_TERMS_OF_TRADE)
    return outdated | {"range"} if "values" in chosen else outdated


def _takes(subject: Algorithm, name: str, given: str) -> bool:
    try:
        return name in subject.completed(Setting.of(params={name: given})).params
    except InputError:
        return False


def check_promises(setting: Setting, columns: ItemColumns) -> None:
    """Checks the items as `Setting.check_items` does, and names the line of the first that is not allowed."""
    problem, noun = setting.problem, "unit value" if columns.totals else setting.problem.columns["value"]
    setting.check_length(len(columns))
    if setting.values:
        is_unlisted = np.ones(len(columns), bool)
        for value in setting.values:
            is_unlisted &= columns.value_signs(value) != 0
        unlisted = np.flatnonzero(is_unlisted)
        for value in columns.exact_values(unlisted[:1]):
            raise InputError(
                f"{columns.where(unlisted[0])}: {noun} {spelled(value)} is none of the --values"
                + _others(len(unlisted))
            )
    if setting.range:
        L, U = setting.range
        outside = np.flatnonzero((columns.value_signs(L) < 0) | (columns.value_signs(U) > 0))
        for value in columns.exact_values(outside[:1]):
            raise InputError(
                f"{columns.where(outside[0])}: {noun} {spelled(value)} "
                f"is outside the range [{spelled(L)}, {spelled(U)}]{_others(len(outside))}"
            )
    elif len(columns):
        _check_own_range(problem, columns)
    if (fixed := problem.weight) is not None:
        others, words = np.flatnonzero(columns.weight_signs(Fraction(fixed))), problem.words
        for weight in columns.exact_weights(others[:1]):
            raise InputError(
                f"{columns.where(others[0])}: weight {spelled(weight * columns.capacity)}, "
                f"but in {words.name} every weight is {spelled(fixed * columns.capacity)}; "
                f"give the {words.item}s alone"
            )
    if setting.max_weight is not None:
        heavy = np.flatnonzero(columns.weight_signs(setting.max_weight) > 0)
        for weight in columns.exact_weights(heavy[:1]):
            raise InputError(
                f"{columns.where(heavy[0])}: weight {spelled(weight * columns.capacity)} exceeds the "
                f"max weight {spelled(setting.max_weight * columns.capacity)}{_others(len(heavy))}"
            )


def _check_own_range(problem: Problem, columns: ItemColumns) -> None:
    """With no range, the problem must make sense for the values in the file."""
    at = int(columns.values.argmin())
    least, greatest = columns.exact_values(np.array([at])), Fraction(columns.values.max())
    try:
        problem.check((next(least), greatest))
    except InputError as error:
        raise InputError(f"{columns.where(at)}: {error}") from None


def _others(count: int) -> str:
    return f" ({count:,} items in all)" if count > 1 else ""


def filled_in(
    subject: Algorithm,
    setting: Setting,
    bound_names: set[str],
    columns: ItemColumns,
    critical_value: Fraction | None,
) -> tuple[Setting, list[str]]:
    """Fills in from the items what the algorithm or the bound needs, and returns notes that say so."""
    needed, notes = subject.needs(setting) | bound_names, []
    if setting.range is None and needed & {"L", "U"}:
        # The built-in algorithms pass over a worthless item, but other code may rely on the range.
        if not (subject.has_guarantees or columns.values.all()):
            where = columns.where(int(columns.values.argmin()))
            raise InputError(f"{where}: value 0 is outside every range, since L must be positive")
        own = columns.value_span() or setting.predicted or (Fraction(1), Fraction(1))
        told = setting.predicted or setting.promised or own
        span = own if setting.untrusted else (min(own[0], told[1]), max(own[1], told[0]))
        setting = replace(setting, range=span)
        widened = ", widened to reach the prediction" if span != own else ""
        shown = ", ".join(map(brief, span))
        ends = "lowest and highest price" if setting.problem.weight else "items' least and greatest value"
        notes.append(f"No range was given: using the {ends}{widened}, [{shown}].")
    if free_prediction(subject, setting, bound_names):
        prediction = critical_value or (columns.value_span() or setting.range or (Fraction(1),))[0]
        setting = setting.with_prediction(prediction)
        predicted = setting.problem.words.predicted
        source = f"the true {predicted}" if critical_value else f"as there is no positive {predicted}"
        notes.append(f"No prediction was given: using {brief(prediction)}, {source}.")
    if setting.max_weight is None and "max_weight" in needed:
        largest = columns.largest_weight()
        setting = replace(setting, max_weight=largest or _WEIGHT_OF_NOTHING)
        notes.append(f"No max weight was given: using the largest, {brief(largest * columns.capacity)}.")
    if subject.name == "sentinel":
        if not (setting.params or setting.frequencies):
            notes.append(
                f"No frequencies were given: using the items' own, with error {brief(DEFAULT_ERROR)}."
            )
        setting = with_frequencies(setting, value_classes(columns))
    return held_to(subject, subject.completed(setting), bound_names), notes if len(columns) else []


def value_classes(columns: ItemColumns) -> list[Item]:
    """Returns the total weight at each value, which is all that a frequency prediction is about."""
    weighty = np.flatnonzero((columns.weights > 0) & (columns.values > 0))
    # One value can come out as a few neighbouring floats, if it is a quotient.
    if len(np.unique(columns.values[weighty])) > 4 * MAX_CLASSES:
        raise InputError(f"a frequency prediction covers at most {MAX_CLASSES:,} distinct values; round them")
    return columns.pooled(weighty)
