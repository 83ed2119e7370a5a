"""The layouts of knapsack benchmarks, which open with a count and give a capacity."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice, takewhile
from typing import NamedTuple

from okpverify.files.cells import is_number
from okpverify.files.grid import PISINGER_FIELD, Grid, Row, chosen_instance, is_comment, trimmed
from okpverify.files.or_library import or_library_problem
from okpverify.model.errors import InputError
from okpverify.model.notation import exact, spelled

LAYOUTS = ("table", "counted")
LEAST_EVIDENT_COUNT = 100
"""Above a single column, a smaller number is not taken for a count, as it could too easily be a value."""
_HEADER = ["profit", "weight"]
_COUNT = re.compile(r"[0-9]{1,12}")
_DECIMAL = re.compile(r"[0-9]{1,40}(\.[0-9]{0,40})?")


class Part(NamedTuple):
    """The rows that hold items."""

    grid: Grid
    header: list[str] | None = None
    capacity: Fraction | None = None
    notes: Sequence[str] = ()


def counted_part(grid: Grid, layout: str | None, instance: int | None, weighed: bool, sized: bool) -> Part:
    """Returns the rows that hold items, which is all of them unless the file opens with a count.

    `weighed` and `sized` say whether --weight and --capacity were given.
    """
    head = [row for row in grid.head() if not is_comment(row[1])]
    fields = [PISINGER_FIELD.fullmatch(" ".join(cells)) for _, cells in head[:8]]
    if layout != "table" and "ncz" in "".join(field[1].lower() for field in fields if field):
        return _pisinger(grid, instance)
    if layout != "table" and (problem := or_library_problem(grid, head, instance, layout == "counted")):
        size = _capacity(problem.capacities[0], grid.where(problem.line))
        note = f"Read the OR-Library problem at {grid.unit} {problem.line}, with capacity {spelled(size)}."
        if problem.optimum.strip("0."):
            note += f" Its recorded integral optimum is {problem.optimum}."
        return Part(_with_rows(grid, lambda: iter(problem.rows)), _HEADER, size, [note])
    if instance not in (None, 1):
        raise InputError(f"{grid.name}: there is no instance {instance}; the file holds one")
    part = None if layout == "table" else _opening(grid, head, layout == "counted", weighed, sized)
    if layout == "counted" and not part:
        raise InputError(f"{grid.name}: does not open with the number of items and the capacity")
    return part or Part(grid)


def _opening(grid: Grid, head: list[Row], demanded: bool, weighed: bool, sized: bool) -> Part | None:
    if not head or not _COUNT.fullmatch(head[0][1][0]):
        return None
    (line, first), widths = head[0], [len(cells) for _, cells in head[:3]]
    count = int(first[0])
    is_kplib = widths == [1, 1, 2] or (widths == [1, 1, 3] and _is_numbered(head[2:]))
    if is_kplib or (demanded and widths == [1, 1] and not count):
        return _benchmark(grid, head[1][0], count, head[1][1][0], line)
    if widths[:2] == [1, 2] or (widths[:2] == [1, 3] and _is_numbered(head[1:])):
        return _closing_capacity(grid, line, count)
    if set(widths) == {1} and (demanded or (weighed and count >= LEAST_EVIDENT_COUNT)):
        rest = _after(grid, line)
        if demanded:
            _check_count(grid, line, count, _length(rest))
        matches = _length(rest, count + 1) == count
        return Part(rest, notes=[_counting(grid, line, f"{count:,} values")]) if matches else None
    if widths[0] != 2 or not _DECIMAL.fullmatch(first[1]):
        return None
    if demanded:
        return _benchmark(grid, line, count, first[1], line)
    # The line could also be an item. Then it would not fit the default knapsack, and would dwarf the rest.
    capacity, spaced = Fraction(first[1]), grid.delimiter in (" ", "\t")
    if weighed or capacity <= 1 or len(head) < 2:
        return None
    width = 3 if _is_numbered(head[1:]) else 2
    weights = [
        Fraction(cells[-1]) for _, cells in head[1:] if len(cells) == width and _DECIMAL.fullmatch(cells[-1])
    ]
    dwarfs = not sized and capacity > max(weights, default=0)
    if (spaced or dwarfs) and _length(_without_solution(_after(grid, line), count), count + 1) == count:
        return _benchmark(grid, line, count, first[1], line)
    if spaced and dwarfs:
        _check_count(grid, line, count, _length(_after(grid, line)))
    return None


def _is_numbered(rows: list[Row]) -> bool:
    """Tells whether the rows open with three cells each, of which the first counts up from 0 or 1."""
    labels = [cells[0] for _, cells in takewhile(lambda row: len(row[1]) == 3, rows)]
    return bool(labels) and any(labels == [str(first + at) for at in range(len(labels))] for first in (0, 1))


def _headings(items: Grid) -> list[str]:
    return (
        ["index", *_HEADER]
        if _is_numbered([row for row in items.head() if not is_comment(row[1])])
        else _HEADER
    )


def _closing_capacity(grid: Grid, line: int, count: int) -> Part | None:
    """Reads the layout of Jooken, Leyman and De Causmaecker, whose last line is the capacity."""
    [(end, cells)] = deque((row for row in grid.filled_rows() if not is_comment(row[1])), maxlen=1)
    if len(last := trimmed(cells)) != 1 or not is_number(last[0]):
        return None
    rest = _with_rows(grid, lambda: takewhile(lambda row: row[0] < end, _after(grid, line).rows()))
    _check_count(grid, line, count, _length(rest))
    size = _capacity(last[0], grid.where(end))
    announced = f"{count:,} items, and {grid.unit} {end} as the capacity {spelled(size)}"
    return Part(rest, _headings(rest), size, [_counting(grid, line, announced)])


def _benchmark(grid: Grid, last_line: int, count: int, capacity: str, count_line: int) -> Part:
    rest = _without_solution(_after(grid, last_line), count)
    _check_count(grid, count_line, count, _length(rest))
    size = _capacity(capacity, grid.where(last_line))
    notes = [_counting(grid, count_line, f"{count:,} items, with capacity {spelled(size)}")]
    if _length(_after(grid, last_line)) > count:
        notes.append("Skipped the row of zeros and ones after the items: a recorded solution.")
    return Part(rest, _headings(rest), size, notes)


def _pisinger(grid: Grid, instance: int | None) -> Part:
    """Reads Pisinger's layout: a name, lines n, c, z and time, rows of index,profit,weight,taken, dashes."""
    starts = [
        line for line, cells in grid.filled_rows() if re.match(r"n( |$)", cells[0].strip(), re.IGNORECASE)
    ]
    start, later = chosen_instance(starts, instance, grid.name), starts[instance or 1 :]
    fields, last_line = {}, start
    for line, cells in _after(grid, start - 1).filled_rows():
        if not (field := PISINGER_FIELD.fullmatch(" ".join(trimmed(cells)))):
            break
        fields[field[1].lower()], last_line = field[2], line
    if not _COUNT.fullmatch(fields.get("n", "")) or "c" not in fields:
        raise InputError(f"{grid.where(start)}: expected the lines 'n COUNT' and 'c CAPACITY'")

    def is_item(row: Row) -> bool:
        return not row[1][0].strip().startswith(("---", "knapPI")) and not (later and row[0] >= later[0])

    rest = _with_rows(grid, lambda: takewhile(is_item, _after(grid, last_line).filled_rows()))
    _check_count(grid, start, int(fields["n"]), _length(rest))
    size = _capacity(fields["c"], grid.where(start))
    recorded = f" Its recorded integral optimum is {fields['z']}." if "z" in fields else ""
    note = f"Read the Pisinger instance at {grid.unit} {start}, with capacity {spelled(size)}.{recorded}"
    return Part(rest, ["index", *_HEADER, "taken"], size, [note])


def _with_rows(grid: Grid, rows: Callable[[], Iterator[Row]]) -> Grid:
    return replace(grid, rows=rows)


def _after(grid: Grid, line: int) -> Grid:
    return _with_rows(grid, lambda: (row for row in grid.rows() if row[0] > line))


def _without_solution(grid: Grid, count: int) -> Grid:
    def rows() -> Iterator[Row]:
        seen = 0
        for line, cells in grid.filled_rows():
            is_solution = seen == count and len(trimmed(cells)) == count and set(trimmed(cells)) <= {"0", "1"}
            seen += not is_comment(cells)
            if not is_solution:
                yield line, cells

    return _with_rows(grid, rows)


def _length(grid: Grid, at_most: int | None = None) -> int:
    return sum(1 for _ in islice((row for row in grid.filled_rows() if not is_comment(row[1])), at_most))


def _check_count(grid: Grid, line: int, count: int, found: int) -> None:
    if found != count:
        raise InputError(
            f"{grid.where(line)}: announces {count:,} items, but {found:,} follow; "
            "if that is no count, give --layout table"
        )


def _capacity(text: str, where: str) -> Fraction:
    if (capacity := exact(text, f"{where}: capacity")) <= 0:
        raise InputError(f"{where}: capacity {text} must be positive")
    return capacity


def _counting(grid: Grid, line: int, what: str) -> str:
    return f"Read {grid.unit} {line} as announcing {what} (--layout table reads it as an item)."
