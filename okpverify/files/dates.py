"""Noticing that a table runs backwards in time, as many price exports do."""

import re
import warnings
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from okpverify.files.cells import is_number
from okpverify.files.table import Table, heading_key

_TIME_HEADING = re.compile(r"\b(date|datum|datetime|time|timestamp|unix|epoch|year|month|day)\b")
_DATE = re.compile(r"\d+[-/.:]\d+|\d.*[^\W\d]{3}|[^\W\d]{3}.*\d")
_LONGEST_DATE = 40
_NO_DATE = datetime(2000, 1, 1)


def order_notes(table: Table, taken: list[int], reverse: bool) -> list[str]:
    """Returns notes on the order of the rows, judged from the first column of dates outside `taken`."""
    directions = ((at, _direction(table, at)) for at in range(table.width) if at not in taken)
    column, direction = next(((at, direction) for at, direction in directions if direction), (0, 0))
    if reverse:
        warning = ", which is backwards in time" if direction > 0 else ""
        return [f"Played the rows from last to first{warning}."]
    if direction < 0:
        return [
            f"Column {table.label(column)} lists the newest date first, so the items were played backwards "
            "in time; give --reverse to play the oldest first."
        ]
    return []


def _direction(table: Table, column: int) -> int:
    """Returns 1 if the column's times rise and -1 if they fall, however 01/02 is read, and otherwise 0."""
    cells = list(dict.fromkeys(table.first_cells(column)))
    if len(cells) < 2 or max(map(len, cells)) > _LONGEST_DATE:
        return 0
    if all(re.fullmatch(r"\d+(\.\d+)?", cell, re.ASCII) for cell in cells):
        is_time = table.header and _TIME_HEADING.search(heading_key(table.header[column]))
        orders = [list(map(float, cells))] if is_time else []
    elif all(_DATE.search(cell) and (not is_number(cell) or "/" in cell) for cell in cells):
        orders = [_times(cells, day_first) for day_first in (False, True)]
    else:
        return 0
    steps = ({(a < b) - (b < a) for a, b in pairwise(times)} - {0} for times in orders)
    return sum({step.pop() for step in steps if len(step) == 1})


def _times(cells: list[str], day_first: bool) -> list[float]:
    from dateutil.parser import parse

    with suppress(ValueError, ArithmeticError), warnings.catch_warnings(action="ignore"):
        # After a year comes the month, everywhere.
        times = (
            parse(cell, default=_NO_DATE, dayfirst=day_first and not cell[:4].isdigit(), ignoretz=True)
            for cell in cells
        )
        return [(time - _NO_DATE).total_seconds() for time in times]
    return []
