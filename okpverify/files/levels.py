"""Headers of several rows, as pandas writes them for columns with several levels of names."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, zip_longest

from okpverify.files.cells import is_missing, is_number

_MOST_LEVELS = 3


def stacked_header(rows: list[list[str]], is_known: Callable[[str], bool]) -> tuple[list[str], int] | None:
    """Returns the headings and the number of their rows, if these rows open with a header of several.

    Such a header ends in a row that only names the index, or has a second row that repeats one name. Without
    either sign, a row of words could be a damaged item, and that must be refused.
    """
    count = next(
        (at for at in range(2, _MOST_LEVELS + 1) if at < len(rows) and _names_the_index(rows[at])), 0
    )
    levels = rows[: count or 2]
    if len(levels) < 2 or any(len(row) < 2 or any(map(is_number, row)) for row in levels):
        return None
    if not any(is_known(cell) for row in levels for cell in row[1:]):
        return None
    width = max(map(len, levels))
    if not count:
        is_repeated = _repeats_a_name(levels[1]) and width > 2 and len(levels[0]) == len(levels[1])
        return (joined_levels(levels, is_known), 2) if is_repeated else None
    # A workbook merges the cells of a name that spans several columns.
    padded = (row[1:] + [""] * (width - len(row)) for row in levels)
    filled = [list(accumulate(row, _or_earlier)) for row in padded]
    return [rows[count][0], *joined_levels(filled, is_known)], count + 1


def joined_levels(levels: Sequence[Sequence[str]], is_known: Callable[[str], bool]) -> list[str]:
    """Gives each column one heading, such as `Close (ABC)`. The level with the most known names leads."""
    ordered = sorted(levels, key=lambda level: -sum(map(is_known, level)))
    names = ([name for name in column if name] or [""] for column in zip_longest(*ordered))
    return [f"{first} ({' '.join(rest)})" if rest else first for first, *rest in names]


def _or_earlier(earlier: str, cell: str) -> str:
    return cell or earlier


def _names_the_index(cells: list[str]) -> bool:
    return len(cells) == 1 and not re.search(r"[\d#]", cells[0]) and not is_missing(cells[0])


def _repeats_a_name(cells: list[str]) -> bool:
    """A row that opens with a date or a number is an item, whatever follows."""
    counts = Counter(cell for cell in cells if not is_missing(cell))
    return not re.search(r"\d", cells[0]) and max(counts.values(), default=0) > 1
