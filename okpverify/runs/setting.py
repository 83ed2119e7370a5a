"""The setting of one run: what the user gave, then a witness's own, then what the items themselves show."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from okpverify.algorithms.protocol import PREDICTION_NAMES, Algorithm
from okpverify.files.frequencies import DEFAULT_ERROR, with_frequencies
from okpverify.model.columns import ItemColumns
from okpverify.model.errors import InputError
from okpverify.model.frequency import MAX_CLASSES
from okpverify.model.items import Item
from okpverify.model.notation import spelled
from okpverify.problems.setting import Setting

_WEIGHT_OF_NOTHING = Fraction(1, 10**9)
"""The max weight of an instance in which nothing has weight."""


def brief(number: Fraction) -> str:
    text = spelled(number)
    return text if len(text) <= 18 else f"{float(number):.15g}"


def given_setting(
    subject: Algorithm, flags: Mapping[str, Any], witness: Mapping[str, Any], capacity: Fraction
) -> Setting:
    """Merges the flags, None where not given, over a witness's setting. Weights are in the file's units."""
    chosen = {name: given for name, given in flags.items() if given is not None}
    try:
        saved = Setting.of(**witness.get("setting", {})).to_json()
    except (TypeError, AttributeError, InputError) as error:
        cause = error if isinstance(error, InputError) else "it is not one that okpverify wrote"
        raise InputError(f"the witness's setting cannot be read: {cause}") from None
    if chosen.keys() & {"prediction", "interval"}:
        saved.pop("prediction", None)
        saved.pop("interval", None)
    params = saved.get("params", {})
    if subject.name != witness.get("algorithm"):
        saved.pop("frequencies", None)
        params = {name: given for name, given in params.items() if _takes(subject, name, given)}
    setting = Setting.of(**{**saved, **chosen, "params": {**params, **chosen.get("params", {})}})
    return replace(setting, max_weight=setting.max_weight and setting.max_weight / capacity)


def _takes(subject: Algorithm, name: str, given: str) -> bool:
    try:
        return name in subject.completed(Setting.of(params={name: given})).params
    except InputError:
        return False


def check_promises(setting: Setting, columns: ItemColumns) -> None:
    """Checks the items as `Setting.check_items` does, and names the line of the first that is not allowed."""
    if setting.range:
        L, U = setting.range
        outside = np.flatnonzero((columns.value_signs(L) < 0) | (columns.value_signs(U) > 0))
        for value in columns.exact_values(outside[:1]):
            noun = "unit value" if columns.totals else "value"
            raise InputError(
                f"{columns.where(outside[0])}: {noun} {spelled(value)} "
                f"is outside the range [{spelled(L)}, {spelled(U)}]{_others(len(outside))}"
            )
    if (fixed := setting.problem.weight) is not None:
        others, words = np.flatnonzero(columns.weight_signs(Fraction(fixed))), setting.problem.words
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
        told = setting.predicted or own
        span = own if setting.untrusted else (min(own[0], told[1]), max(own[1], told[0]))
        setting = replace(setting, range=span)
        widened = ", widened to reach the prediction" if span != own else ""
        shown = ", ".join(map(brief, span))
        notes.append(f"No range was given: using the items' least and greatest value{widened}, [{shown}].")
    if setting.predicted is None and needed & PREDICTION_NAMES:
        prediction = critical_value or (columns.value_span() or setting.range or (Fraction(1),))[0]
        setting = setting.with_prediction(prediction)
        source = "the true critical value" if critical_value else "as there is no positive critical value"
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
    return subject.completed(setting), notes if len(columns) else []


def value_classes(columns: ItemColumns) -> list[Item]:
    """Returns the total weight at each value, which is all that a frequency prediction is about."""
    weighty = np.flatnonzero((columns.weights > 0) & (columns.values > 0))
    # One value can come out as a few neighbouring floats, if it is a quotient.
    if len(np.unique(columns.values[weighty])) > 4 * MAX_CLASSES:
        raise InputError(f"a frequency prediction covers at most {MAX_CLASSES:,} distinct values; round them")
    return columns.pooled(weighty)
