"""Ruling out a misreading before the code is accused."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any, TypeVar

from okpverify.model.setting import Setting
from okpverify.usercode.algorithm import UserAlgorithm

Result = TypeVar("Result")


def check_as_read(
    subject: str | UserAlgorithm,
    setting: Setting,
    bound: str | None,
    check: Callable[[Any], Result],
    verdict: Callable[[Any], str] = itemgetter("verdict"),
) -> tuple[Result, dict[str, Any]]:
    """What `check` makes of the code, and the keys that say in its record how the code was read."""
    return check(subject), {}


def reading_lines(record: dict[str, Any]) -> list[str]:
    """What to print before the verdict."""
    reading = record.get("reading")
    return [f"Read as: {reading['text']}", *reading["notes"]] if reading else []
