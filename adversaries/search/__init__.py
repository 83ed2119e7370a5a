"""Searching for the worst instance of an algorithm that is treated as a black box."""

from .candidates.space import Space
from .judging.splitting import splits_for
from .records import DEFAULT_SECONDS, search
from .schedule import DEFAULT_BUDGET, METHODS

__all__ = ["DEFAULT_BUDGET", "DEFAULT_SECONDS", "METHODS", "Space", "search", "splits_for"]
