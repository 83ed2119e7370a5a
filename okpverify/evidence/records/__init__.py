"""The types of the records that commands print and save, with one module for each kind.

A record is a plain dictionary of JSON values. A number that a verdict rests on is a string that holds an
exact decimal or fraction. A `Figure` is rounded, and is only for reading.
"""

from typing import TypedDict, TypeVar

_Part = TypeVar("_Part")


class Filed(TypedDict):
    """Every record in a results file has these fields."""

    id: str
    command: str
    """Running this command makes the record again."""


AnyFiled = TypeVar("AnyFiled", bound=Filed)


def present(part: _Part | None) -> _Part:
    """Returns a field that may be null in general, but not here. A damaged record raises TypeError."""
    if part is None:
        raise TypeError("a field that is needed is null")
    return part
