"""Opponents that push an algorithm toward its bound. Import as `okpverify.adversaries`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import game as game
    from . import paper as paper
    from . import search as search
    from . import settings as settings
    from . import strategies as strategies
