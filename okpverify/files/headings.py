"""Telling a table's titles and header from its data."""

import re

from okpverify.files.cells import is_datum, is_number, is_quantity, tidied
from okpverify.files.grid import Row, is_comment


def heading_key(heading: str) -> str:
    """`Unit_Value (USD)` is `unit value`."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", tidied(heading[:200]))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def first_data_row(head: list[Row], known: set[str]) -> int:
    """The row after a known header, or else the first with anything like a number: those are never titles."""
    holds_data = [
        (any(map(is_datum, cells)) or any(map(is_quantity, cells))) and not is_comment(cells)
        for _, cells in head
    ] + [True]
    for index, (_, cells) in enumerate(head):
        numbers = sum(map(is_number, cells)) if holds_data[index] else 0
        if numbers > 1 or (numbers and all(is_datum(cell) for cell in cells if cell)):
            break
        if not holds_data[index] and not known.isdisjoint(map(heading_key, cells)):
            following = head[index + 1][1] if index + 1 < len(head) else []
            if holds_data[index + 1] or known.isdisjoint(map(heading_key, following)):
                is_title = len(cells) == 1 < len(following) and not holds_data[index + 1]
                if not is_title:
                    return index + 1
    return holds_data.index(True)


def numbers_its_columns(head: list[Row]) -> bool:
    """Whether the first row is 0, 1, ..., perhaps after the blank heading of an index."""
    first, *rows = [cells for _, cells in head] or [[]]
    numbers = first[1:] if first[:1] == [""] else first
    if not rows or not numbers or numbers != [str(column) for column in range(len(numbers))]:
        return False
    if not first[0]:
        return all(cells[0] for cells in rows)
    # A lone 0 is too likely a value, unless it is written unlike all the others.
    return len(first) == len(rows[0]) and (len(first) > 1 or all("." in cells[0] for cells in rows))
