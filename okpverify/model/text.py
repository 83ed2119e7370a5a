"""Helpers for text that goes to a terminal or a page."""

import re
from pathlib import Path

_CONTROLS = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def without_controls(text: str) -> str:
    """Removes what would move the cursor, colour the screen or reorder a line. Tabs and line feeds stay."""
    return _CONTROLS.sub("", text)


def plural(noun: str, count: int) -> str:
    """Returns the noun as it is written after this count: "item" for 1, and otherwise "items"."""
    return noun if count == 1 else f"{noun}s"


def short_path(path: Path) -> str:
    """Spells a path from the working folder, if it lies under that."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def place(file: str, line: object) -> str:
    return f"{short_path(Path(file))}, line {line}"
