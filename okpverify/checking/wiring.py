"""Checks that a built-in name, with its flags, builds the very rule that a theorem is about."""

from collections.abc import Callable
from functools import partial
from typing import Any

from okpverify.algorithms.catalogue import build_rule
from okpverify.checking.checks import Calculated, Calculation
from okpverify.model.numbers import ends
from okpverify.model.setting import Setting


def wired(algorithm: str, setting: Setting, proved: Callable[[], Any]) -> Calculation:
    """Give the setting numbers that all differ, so that a swap shows."""
    return Calculation(
        f"The name {algorithm} builds the rule of this proof", partial(_compare, algorithm, setting, proved)
    )


def _compare(algorithm: str, setting: Setting, proved: Callable[[], Any]) -> Calculated:
    same = _fields(build_rule(algorithm, setting)) == _fields(proved())
    return Calculated(
        same, f"At one setting, their types and parameters {'all agree' if same else 'differ'}."
    )


def _fields(rule: Any) -> Any:
    return (type(rule), *map(_fields, rule)) if isinstance(rule, tuple) else ends(rule)
