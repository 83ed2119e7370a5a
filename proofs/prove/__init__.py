"""Deciding a bound for all short instances, by executing unmodified float code on symbolic items."""

from .decision import decide
from .players import is_clear, player_for
from .records import covered, statement_of

__all__ = ["covered", "decide", "is_clear", "player_for", "statement_of"]
