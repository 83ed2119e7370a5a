"""Text tables: splitting the lines into cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice, repeat

from okpverify.files.cells import tidied
from okpverify.files.grid import HEAD_ROWS, Grid, Row
from okpverify.files.separators import ONE_COLUMN, separator, words
from okpverify.files.text import MAX_LINE_CHARACTERS, InputFile
from okpverify.model.errors import InputError

_DIRECTIVE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_PADDED_QUOTE = re.compile(r'" +(?=[,;|\t]|$)')


def text_grid(file: InputFile, values_alone: bool = False, mark_given: bool = False) -> Grid:
    if file.beginning.lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise InputError(f"{file.name}: this is a web page or XML, not a table; save the data as CSV")
    head = list(islice(filter(tidied, chain.from_iterable(file.line_batches())), HEAD_ROWS))
    if not head:
        raise InputError(f"{file.name}: the file is empty")
    directive = _DIRECTIVE.fullmatch(head[0])
    delimiter = directive[1] if directive else separator(file.name, head, values_alone, mark_given)
    return Grid(file.name, lambda: chain.from_iterable(_row_batches(file, delimiter)), delimiter=delimiter)


def _row_batches(file: InputFile, delimiter: str) -> Iterator[Iterator[Row]]:
    batches, first = file.line_batches(), 1
    for lines in batches:
        if '"' not in "".join(lines):
            yield enumerate(map(str.split, lines, repeat(None if delimiter == " " else delimiter)), first)
        elif delimiter in (" ", ONE_COLUMN):
            yield enumerate(map(words if delimiter == " " else _whole, lines), first)
        else:
            yield _quoted_rows(file.name, chain(lines, chain.from_iterable(batches)), delimiter, first)
        first += len(lines)


def _quoted_rows(name: str, lines: Iterator[str], delimiter: str, first: int) -> Iterator[Row]:
    ended = ((_PADDED_QUOTE.sub('"', line) if '" ' in line else line) + "\n" for line in lines)
    # Strictly, or a stray quote would swallow the rows after it.
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first
    try:
        for cells in reader:
            yield number, cells
            number = first + reader.line_num
    except csv.Error as error:
        cause = f"a quote is misplaced or left open ({error})"
        if "limit" in str(error):
            cause = f"a quoted cell is longer than the limit of {csv.field_size_limit():,} characters"
        raise InputError(f"{name}, line {number}: {cause}") from None


@contextmanager
def long_cells() -> Iterator[None]:
    """Raises the csv module's limit on a cell within the block, since it belongs to the whole process."""
    before = csv.field_size_limit(MAX_LINE_CHARACTERS)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _whole(line: str) -> list[str]:
    cell = line.strip()
    return [cell[1:-1] if cell[:1] == cell[-1:] == '"' else cell]
