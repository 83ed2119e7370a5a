"""Deciding a bound for all short instances, by executing unmodified float code on symbolic items."""

from .decision import decide
from .players import Player, UserPlayer, is_clear
from .records import covered, statement_of

__all__ = ["Player", "UserPlayer", "covered", "decide", "is_clear", "statement_of"]
