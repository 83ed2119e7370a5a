"""What commands print, and how they exit."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import Any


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
    """A JSON figure, for a person."""
    return "-" if figure is None else f"{figure:.9g}" if isinstance(figure, float) else str(figure)


def print_table(header: Sequence[str], rows: Sequence[Sequence[Any]], wrapping: Sequence[str] = ()) -> None:
    """Cells are plain text, never markup. Only the `wrapping` columns break across lines."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in header:
        table.add_column(title, no_wrap=title not in wrapping, overflow="fold")
    for row in rows:
        table.add_row(*(Text(shown(cell)) for cell in row))
    console = Console()
    if not console.is_terminal:
        console.width = 160
    console.print(table)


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
