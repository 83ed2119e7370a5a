"""What a record says about the way in which a user's code was read."""

from typing import TypedDict


class SavedReading(TypedDict):
    text: str
    flags: list[str]
    """These words on a command line select the same reading."""
    notes: list[str]


class About(TypedDict, total=False):
    reading: SavedReading
    """How the user's code was read. The record of a built-in algorithm has no such field."""
    sources: dict[str, str]
    """Each file of the user's code has its digest here, as it was loaded. Older records have none."""
