"""Marking the slow parts of a page, so that the next page can take over those whose records are unchanged.

A search then renews the page without drawing the claims and studies beside it again. `report` takes nothing
over. A mark is a comment, which no escaped text can imitate.
"""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from okpverify.report.javascript import literal

_MARKED = re.compile(r"<!--part (\w+) (\{[^>]*\})-->")


@dataclass(frozen=True)
class Needs:
    """What a part asks of the page around it."""

    files: list[str] = field(default_factory=list)
    bounds: list[str] = field(default_factory=list)
    drawn_bytes: int = 0
    attached_bytes: int = 0

    def __add__(self, more: "Needs") -> "Needs":
        return Needs(*(getattr(self, name) + added for name, added in vars(more).items()))

    def __sub__(self, earlier: "Needs") -> "Needs":
        return Needs(
            self.files[len(earlier.files) :],
            self.bounds[len(earlier.bounds) :],
            self.drawn_bytes - earlier.drawn_bytes,
            self.attached_bytes - earlier.attached_bytes,
        )


class Part(NamedTuple):
    needs: Needs
    html: str
    unwritten: dict[str, bytes]
    """Those of its files that are not yet beside the page."""


def marked(key: str, part: Part) -> str:
    return f"<!--part {key} {literal(asdict(part.needs))}-->{part.html}<!--end {key}-->"


def reusable_parts(page: Path) -> dict[str, Part]:
    """Returns by key those parts of an earlier page whose files are still beside it."""
    try:
        text, parts = page.read_text(encoding="utf-8"), {}
        for mark in _MARKED.finditer(text):
            needs = Needs(**json.loads(mark[2]))
            if all((page.parent / name).is_file() for name in needs.files):
                end = text.index(f"<!--end {mark[1]}-->", mark.end())
                parts[mark[1]] = Part(needs, text[mark.end() : end], {})
    except (OSError, TypeError, ValueError):
        return {}
    return parts
