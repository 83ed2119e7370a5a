"""Finding a table among its titles, and reading chosen columns of it as numbers."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import compress, dropwhile, islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from okpverify.files.cells import Notation, is_datum, is_missing, is_number, is_quantity, tidied
from okpverify.files.delimited import long_cells, text_grid
from okpverify.files.grid import HEAD_ROWS, Grid, Row, is_blank, is_comment, trimmed
from okpverify.files.levels import stacked_header
from okpverify.files.text import InputFile
from okpverify.files.workbook import workbook_grid
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import exact
from okpverify.model.text import plural

BLOCK_ROWS = 32_768
_SUMMARY = re.compile(r"(grand |sub)?totals?:?|sum:?|average:?|mean:?", re.IGNORECASE)


class Block(NamedTuple):
    lines: Sequence[int]
    columns: list[list[str]]
    """The cells of each column, as plain decimals or fractions."""


def heading_key(heading: str) -> str:
    """Reduces a heading to its words, so that `Unit_Value (USD)` becomes `unit value`."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", tidied(heading[:200]))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


class Table:
    def __init__(
        self,
        grid: Grid,
        known: Collection[str],
        decimal: str | None = None,
        header: list[str] | None = None,
        literal: bool = False,
    ) -> None:
        """Finds the header and the first row of data. A row with a `known` heading is the header.

        With `header` given, every row is data. If `literal`, a first row of 0, 1, ... is data too.
        """
        self.grid, self.notes = grid, list[str]()
        self._notation = Notation(decimal, expects_commas=grid.delimiter == ";")
        head, keys = grid.head(), set(map(heading_key, known))
        start = _first_data_row(head, keys) if header is None else 0
        if header is None and (stacked := self._stacked(head, start, keys)):
            header, start = stacked
        self.row_labels: list[int] = []
        """Columns that are known to hold no data."""
        is_numbered = header is None and not literal and start == 0 and _numbers_its_columns(head)
        if is_numbered:
            start, header, self.row_labels = 1, [], [] if head[0][1][0] else [0]
            self.notes.append(
                f"Read {grid.unit} {head[0][0]} as the column numbers that pandas writes "
                "(--layout table reads it as an item)."
            )
        self._sample = [cells for _, cells in head[start:] if not is_comment(cells)]
        if not self._sample and len(head) == HEAD_ROWS:
            raise InputError(f"{grid.name}: found no numbers in the first {HEAD_ROWS} rows")
        self.first_line = head[start][0] if start < len(head) else 0
        self.header = self._header(head[:start], keys) if header is None else header
        self.width = len(self.header) or len(self._sample[0] if self._sample else ())

    @property
    def is_empty(self) -> bool:
        return not self._sample

    @property
    def has_labels(self) -> bool:
        """Whether some column has no number in any of several rows."""
        return len(self._sample) > 1 and len(self.numeric_columns()) < self.width

    def numeric_columns(self) -> list[int]:
        """Returns those with a number in any of the first rows."""
        return [column for column in range(self.width) if any(map(is_quantity, self.first_cells(column)))]

    def first_cells(self, column: int) -> list[str]:
        return [cells[column] for cells in self._sample if column < len(cells) and cells[column]]

    def label(self, column: int) -> str:
        return repr(self.header[column]) if self.header and self.header[column] else str(column + 1)

    def named(self, name: str) -> int | None:
        """Returns the column with this heading, whatever its letter case or its unit in brackets."""
        for key in (lambda text: tidied(text).casefold(), heading_key):
            found = [at for at, heading in enumerate(self.header) if key(name) and key(heading) == key(name)]
            if len(found) > 1:
                remedy = "choose one by its number"
                if self.header[found[0]] != self.header[found[1]]:
                    remedy += f", or by its whole heading, such as {self.label(found[0])}"
                raise InputError(
                    f"{self.grid.name or 'items'}: columns {found[0] + 1} and {found[1] + 1} are both called "
                    f"{name!r}; {remedy}"
                )
            if found:
                return found[0]
        return None

    def chosen(self, choice: str | int) -> int:
        """Returns the column with this heading, or this number counted from 1."""
        if (column := self.named(str(choice))) is not None:
            return column
        if re.fullmatch(r"[0-9]{1,9}", str(choice)) and 1 <= int(choice) <= self.width:
            return int(choice) - 1
        headings = self.header or [str(column + 1) for column in range(self.width)]
        known = [repr(heading)[1:-1] for heading in headings[:40] if heading]
        raise InputError(f"{self.grid.name}: {unknown_name('column', str(choice), known)}")

    def blocks(self, columns: Mapping[str, int], skip_missing: bool = False) -> Iterator[Block]:
        """Yields these columns in blocks of rows. Their keys are what messages call them.

        With `skip_missing`, it leaves out the rows in which one of these columns has no entry.
        """
        if self.is_empty:
            return
        rows = dropwhile(lambda row: row[0] < self.first_line, self.grid.rows())
        needed = max([*columns.values(), *self.numeric_columns()]) + 1
        comments, gaps, lacking = list[int](), list[int](), list[int]()
        last: Row | None = None
        while batch := list(islice(rows, BLOCK_ROWS)):
            picked = self._picked(batch, columns.values())
            if picked is None:
                comments += [line for line, cells in batch if is_comment(cells)]
                gaps += [line for line, cells in batch if self.width == 1 and is_blank(cells)]
                kept = [row for row in batch if not is_blank(row[1]) and not is_comment(row[1])]
                batch = [self._squared(row, needed) for row in kept]
                picked = [[cells[column].strip() for _, cells in batch] for column in columns.values()]
            if skip_missing and not all(map(self._notation.are_plain, picked)):
                whole = [not any(map(is_missing, cells)) for cells in zip(*picked, strict=True)]
                lacking += [line for (line, _), is_whole in zip(batch, whole, strict=True) if not is_whole]
                batch, picked = list(compress(batch, whole)), [list(compress(p, whole)) for p in picked]
            if batch:
                last = batch[-1]
                yield self._numbers([line for line, _ in batch], dict(zip(columns, picked, strict=True)))
        if last and any(_SUMMARY.fullmatch(cell) for cell in trimmed(last[1])):
            raise InputError(
                f"{self.grid.where(last[0])}: this row looks like a summary of the rest; remove it"
            )
        gaps = [line for line in gaps if last and line < last[0]]
        if lacking and not last:
            raise InputError(f"{self.grid.name or 'items'}: every row lacks its {' or '.join(columns)}")
        if skip_missing and (lacking := sorted(lacking + gaps)):
            rows_left_out = f"{len(lacking):,} {plural('row', len(lacking))}"
            self.notes.append(
                f"Skipped {rows_left_out} with no {' or '.join(columns)}: {self._listed(lacking)}."
            )
        elif gaps:
            # In a single column, a blank row could be a missing value.
            self.notes.append(f"Skipped the blank {self._listed(gaps)}.")
        if self._notation.saw_multiples:
            self.notes.append("Read K, M and B after a number as thousand, million and billion.")
        if comments:
            self.notes.append(f"Skipped {self._listed(comments)}, marked with # as a comment.")

    def _stacked(self, head: list[Row], start: int, known: set[str]) -> tuple[list[str], int] | None:
        """Returns a header of several rows that begins above `start`, and the index of the next row."""
        rows = [cells for _, cells in head]
        for first in range(start):
            if found := stacked_header(rows[first:], lambda cell: heading_key(cell) in known):
                lines = [line for line, _ in head[: first + found[1]]]
                if first:
                    self.notes.append(f"Skipped {self._listed(lines[:first])}, above the table.")
                self.notes.append(f"Read {self._listed(lines[first:])} as one header.")
                return found[0], len(lines)
        return None

    def _header(self, above: list[Row], known: set[str]) -> list[str]:
        header = above[-1][1] if above else []
        if self.grid.delimiter == " " and header[:1] == ["#"]:
            header = header[1:]
        is_known = not known.isdisjoint(map(heading_key, header))
        width = len(self._sample[0]) if self._sample else None
        if above and not is_known and not self._sample:
            raise InputError(
                f"{self.grid.where(above[-1][0])}: found no numbers, only {' '.join(header)[:40]!r}"
            )
        if not is_known and (len(header) < (width or 0) or is_comment(above[-1][1] if above else [])):
            header = []
        if titles := above[:-1] if header else above:
            self.notes.append(f"Skipped {self._listed([line for line, _ in titles])}, above the table.")
        return header

    def _listed(self, lines: list[int]) -> str:
        more = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
        return f"{plural(self.grid.unit, len(lines))} {', '.join(map(str, lines[:5]))}{more}"

    def _picked(self, batch: list[Row], columns: Collection[int]) -> list[list[str]] | None:
        """Returns the cells of these columns, or None if some row needs a closer look."""
        rows = list(map(itemgetter(1), batch))
        if set(map(len, rows)) != {self.width} or "#" in "".join(map(itemgetter(0), rows)):
            return None
        picked = [list(map(str.strip, map(itemgetter(column), rows))) for column in columns]
        return picked if all(map(self._notation.are_plain, picked)) else None

    def _squared(self, row: Row, needed: int) -> Row:
        line, cells = row
        too_many = len(cells) > self.width and len(trimmed(cells)) > self.width
        # In text, a missing cell shifts those after it into the wrong columns.
        if too_many or (len(cells) < needed and self.grid.delimiter is not None):
            count = len(trimmed(cells))
            hint = (
                "; a number that holds a comma needs quotes"
                if too_many and self.grid.delimiter == ","
                else ""
            )
            raise InputError(
                f"{self.grid.where(line)}: {count} {plural('cell', count)}, where the "
                f"{'header' if self.header else 'first row'} has {self.width}{hint}"
            )
        return row if len(cells) >= needed else (line, cells + [""] * needed)

    def _numbers(self, lines: list[int], picked: dict[str, list[str]]) -> Block:
        def where(index: int) -> str:
            return self.grid.where(lines[index])

        undecided = not self._notation.mark
        self._notation.settle(list(picked.values()), where)
        if undecided and self._notation.mark == ",":
            self.notes.append("Read commas as decimal marks.")
        return Block(lines, [self._notation.plain(cells, what, where) for what, cells in picked.items()])


def _first_data_row(head: list[Row], known: set[str]) -> int:
    """Finds the row after a known header, or else the first row that holds anything like a number."""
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


def _numbers_its_columns(head: list[Row]) -> bool:
    """Tells whether the first row is 0, 1, ..., perhaps after the blank heading of an index."""
    first, *rows = [cells for _, cells in head] or [[]]
    numbers = first[1:] if first[:1] == [""] else first
    if not rows or not numbers or numbers != [str(column) for column in range(len(numbers))]:
        return False
    if not first[0]:
        return all(cells[0] for cells in rows)
    # A lone 0 is too likely a value, unless it is written unlike all the others.
    return len(first) == len(rows[0]) and (len(first) > 1 or all("." in cells[0] for cells in rows))


def open_grid(
    file: InputFile, sheet: str | None = None, values_alone: bool = False, mark_given: bool = False
) -> Grid:
    if file.path.suffix.lower() == ".xlsx" and not file.size:
        raise InputError(f"{file.name}: the workbook is damaged (the file is empty)")
    if file.is_zip:
        return workbook_grid(file, sheet)
    if sheet is not None:
        raise InputError(f"{file.name}: --sheet needs an .xlsx workbook")
    return text_grid(file, values_alone, mark_given)


@long_cells()
def read_table(path: Path, names: Sequence[str]) -> list[tuple[str, list[Fraction]]]:
    """Returns each row's place and its exact numbers. With no header, the columns are `names` in order."""
    table = Table(open_grid(InputFile(path)), names)
    if not table.header and not table.is_empty and table.width - len(table.row_labels) != len(names):
        raise InputError(f"{path}: expected the {len(names)} columns {', '.join(names)}, not {table.width}")
    places = [at for at in range(max(table.width, len(names))) if at not in table.row_labels]
    columns = {name: table.chosen(name) if table.header else places[at] for at, name in enumerate(names)}
    rows = []
    for block in table.blocks(columns):
        for line, *cells in zip(block.lines, *block.columns, strict=True):
            where = table.grid.where(line)
            rows.append(
                (where, [exact(cell, f"{where}: {name}") for name, cell in zip(names, cells, strict=True)])
            )
    return rows
