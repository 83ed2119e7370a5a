"""SENTINEL's prediction for `run`: read from a file, or made from the items themselves."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random

from okpverify.files.table import read_table
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.frequency import (
    MAX_CLASSES,
    Frequencies,
    Frequency,
    blurred,
    make_frequencies,
    make_frequency,
    weight_by_value,
)
from okpverify.model.items import Instance
from okpverify.model.notation import exact, spelled
from okpverify.problems.setting import Setting

DEFAULT_ERROR = Fraction(1, 2)
MAX_ERROR = 10**6
_PARAMETERS = ("frequencies", "error")


def with_frequencies(setting: Setting, items: Instance) -> Setting:
    """Replaces the setting's parameter `frequencies` or `error` with the frequencies that it asks for."""
    for name in setting.params.keys() - _PARAMETERS:
        raise unknown_name("sentinel parameter", name, _PARAMETERS)
    if len(setting.params) > 1:
        raise InputError("give sentinel --param frequencies=FILE or --param error=DELTA, not both")
    if (file := setting.params.get("frequencies")) is not None:
        frequencies = read_frequencies(Path(file if isinstance(file, str) else spelled(file)))
    elif setting.frequencies and not setting.params:
        frequencies = setting.frequencies
    else:
        frequencies = _made_from(items, exact(setting.params.get("error", DEFAULT_ERROR), "error"))
    return replace(setting, params={}, frequencies=frequencies)


def read_frequencies(path: Path) -> Frequencies:
    """Reads a table of value, lower and upper, whose weights are shares of the capacity."""
    rows = [make_frequency(row, where) for where, row in read_table(path, Frequency._fields)]
    try:
        return make_frequencies(rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _made_from(items: Instance, error: Fraction) -> Frequencies:
    if not 0 <= error <= MAX_ERROR:
        raise InputError(f"error {spelled(error)} must lie between 0 and {MAX_ERROR}")
    totals = weight_by_value(items)
    if len(totals) > MAX_CLASSES:
        raise InputError(
            f"sentinel takes at most {MAX_CLASSES} distinct values, not {len(totals)}; round them"
        )
    # An input with nothing to earn keeps to a prediction of nothing.
    return blurred(totals or {Fraction(1): Fraction(0)}, error, Random(0))
