"""Mounts the top-level `adversaries` folder here, so that a user's module of that name cannot shadow it."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from adversaries import game as game
    from adversaries import paper as paper
    from adversaries import search as search
    from adversaries import strategies as strategies

__path__ = [str(Path(__file__).resolve().parent.parent / "adversaries")]
