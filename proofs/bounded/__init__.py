"""Deciding a bound for all short instances, by executing unmodified float code on symbolic items."""

from .deciding import decide
from .players import Player, UserPlayer, is_clear

__all__ = ["Player", "UserPlayer", "decide", "is_clear"]
