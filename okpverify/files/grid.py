"""Any table as numbered rows of text cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias, TypeVar

from okpverify.files.cells import tidied
from okpverify.model.errors import InputError

Held = TypeVar("Held")
Row: TypeAlias = tuple[int, list[str]]
"""A line number and its cells."""

HEAD_ROWS = 200
"""The layout of a file is judged from this many rows."""
PISINGER_FIELD = re.compile(r"(n|c|z|time) +([0-9.]+)", re.IGNORECASE)
_COMMENT = re.compile(r"#($|\s|[a-z])")


@dataclass(frozen=True)
class Grid:
    name: str
    rows: Callable[[], Iterator[Row]]
    unit: str = "line"
    delimiter: str | None = None
    """What separates the cells, or None unless the table is text. A space stands for any white space."""

    def where(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}" if self.name else f"{self.unit} {number}"

    def filled_rows(self) -> Iterator[Row]:
        return (row for row in self.rows() if not is_blank(row[1]))

    def head(self) -> list[Row]:
        return [(number, trimmed(cells)) for number, cells in islice(self.filled_rows(), HEAD_ROWS)]


def chosen_instance(instances: Sequence[Held], number: int | None, file: str) -> Held:
    """Returns the instance that --instance numbers from 1. A file of one instance needs no number."""
    if not 1 <= (number or 1) <= len(instances) or (number is None and len(instances) > 1):
        raise InputError(f"{file}: holds {len(instances)} instances; choose one with --instance N")
    return instances[(number or 1) - 1]


def is_blank(cells: list[str]) -> bool:
    return not (cells and cells[0][:1].isalnum()) and not any(map(tidied, cells))


def is_comment(cells: list[str]) -> bool:
    """Tells whether a row is a comment. A spreadsheet's #N/A and a row label such as #3 are not."""
    return bool(cells and _COMMENT.match(cells[0].lstrip()))


def trimmed(cells: list[str]) -> list[str]:
    """Tidies the cells, and drops the empty ones at the end."""
    kept = [tidied(cell) for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept
