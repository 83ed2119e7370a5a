"""What commands print, and how they exit."""

import json
import shutil
import sys
import textwrap
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from itertools import zip_longest
from typing import Any, TextIO

from okpverify.execution import interrupts
from okpverify.model.text import without_controls

_GAP = "  "
_NARROWEST = 16


class Exit(IntEnum):
    FINE = 0
    VIOLATION = 1
    BAD_INPUT = 2
    INCONCLUSIVE = 3
    OUR_FAILURE = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def print_json(record: Any) -> None:
    print(json.dumps(record, allow_nan=False))


def shown(figure: Any) -> str:
    """Writes a figure from a JSON record for a person to read."""
    return "-" if figure is None else f"{figure:.9g}" if isinstance(figure, float) else str(figure)


def print_table(header: Sequence[str], rows: Sequence[Sequence[Any]], wrapping: Sequence[str] = ()) -> None:
    """Prints a table. Only the `wrapping` columns break, and columns that do not fit follow below."""
    table = [[" ".join(without_controls(shown(cell)).split()) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    least = {
        at: max(_NARROWEST, *(len(word) for row in table for word in row[at].split()))
        for at, title in enumerate(header)
        if title in wrapping
    }
    room = (shutil.get_terminal_size().columns if sys.stdout.isatty() else 160) + len(_GAP)

    def fits(columns: Sequence[int]) -> bool:
        return sum(widths[at] + len(_GAP) for at in columns) <= room

    while not fits(range(len(header))) and (spare := [at for at in least if widths[at] > least[at]]):
        widths[max(spare, key=widths.__getitem__)] -= 1
    panels = [[0]]
    for at in range(1, len(header)):
        if len(panels[-1]) > 1 and not fits([*panels[-1], at]):
            panels.append([0])
        panels[-1].append(at)
    for panel in panels:
        print(end="" if panel is panels[0] else "\n")
        _print_panel([[row[at] for at in panel] for row in table], [widths[at] for at in panel])


def _print_panel(table: list[list[str]], widths: list[int]) -> None:
    for row in table:
        cells = [
            textwrap.wrap(cell, width, break_on_hyphens=False) if len(cell) > width else [cell]
            for cell, width in zip(row, widths, strict=True)
        ]
        for line in zip_longest(*cells, fillvalue=""):
            print(_GAP.join(map(str.ljust, line, widths)).rstrip())
        if row is table[0]:
            print("-" * (sum(widths) + len(_GAP) * (len(widths) - 1)))


class PlainOutput:
    """Standard output, where users' file names, cells and error messages cannot work the terminal.

    What another thread prints goes to standard error, since a user's code may have left one running.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._thread = stream, threading.get_ident()

    def write(self, text: str) -> int:
        # After an interrupt, a thread of ours may print what is finished.
        is_ours = threading.get_ident() == self._thread or interrupts.requested()
        (self._stream if is_ours else sys.stderr).write(without_controls(text))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields `update(done, total)`: a bar on a terminal's standard error, else a line at each quarter."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(
            console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
        ) as bar:
            task = bar.add_task(label, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    reported = 0

    def update(done: int, total: int) -> None:
        nonlocal reported
        if total and 4 * done // total > reported:
            reported = 4 * done // total
            print(f"{label}: {done}/{total}", file=sys.stderr, flush=True)

    yield update
