"""Deciding a bound for all short instances, by executing unmodified float code on symbolic items."""

from .deciding import decide
from .players import BuiltinPlayer, Player, UserPlayer

__all__ = ["BuiltinPlayer", "Player", "UserPlayer", "decide"]
