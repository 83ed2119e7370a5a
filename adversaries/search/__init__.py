"""Searching for the worst instance of an algorithm that is treated as a black box."""

from .candidates.prices import check_length, space_of
from .floats.battery import try_floats_on
from .records import DEFAULT_SECONDS, finding_of, search
from .schedule import DEFAULT_BUDGET, METHODS
from .witnesses.splits import splits_for

__all__ = [
    "DEFAULT_BUDGET",
    "DEFAULT_SECONDS",
    "METHODS",
    "check_length",
    "finding_of",
    "search",
    "space_of",
    "splits_for",
    "try_floats_on",
]
