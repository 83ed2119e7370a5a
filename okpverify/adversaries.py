"""Mounts the top-level `adversaries` folder here, so that a user's module of that name cannot shadow it."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from adversaries import *  # noqa: F403  (mypy and import-linter do not follow __path__)

__path__ = [str(Path(__file__).resolve().parent.parent / "adversaries")]
