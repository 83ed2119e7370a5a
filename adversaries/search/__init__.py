"""Searching for the worst instance of an algorithm that is treated as a black box."""

from .records import DEFAULT_SECONDS, search
from .schedule import DEFAULT_BUDGET, METHODS
from .space import Space

__all__ = ["DEFAULT_BUDGET", "DEFAULT_SECONDS", "METHODS", "Space", "search"]
