"""Text tables: finding what separates the cells, and splitting the lines."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice, repeat

from okpverify.files.cells import is_datum, is_number, tidied
from okpverify.files.grid import HEAD_ROWS, PISINGER_FIELD, Grid, Row
from okpverify.files.text import InputFile
from okpverify.model.errors import InputError

_ONE_COLUMN = "\n"
_DELIMITERS = ("\t", ";", "|", ",", " ")
"""In order of preference, since commas and spaces also occur inside numbers."""
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_DIRECTIVE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_PADDED_QUOTE = re.compile(r'" +(?=[,;|\t]|$)')


def text_grid(file: InputFile, values_alone: bool = False) -> Grid:
    """With `values_alone`, a line such as 1,5 is one number rather than two."""
    if file.beginning.lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise InputError(f"{file.name}: this is a web page or XML, not a table; save the data as CSV")
    head = list(islice(filter(tidied, chain.from_iterable(file.line_batches())), HEAD_ROWS))
    directive = _DIRECTIVE.fullmatch(head[0]) if head else None
    delimiter = directive[1] if directive else _sniffed(head, values_alone)
    return Grid(file.name, lambda: chain.from_iterable(_row_batches(file, delimiter)), delimiter=delimiter)


def _row_batches(file: InputFile, delimiter: str) -> Iterator[Iterator[Row]]:
    batches, first = file.line_batches(), 1
    for lines in batches:
        if '"' not in "".join(lines):
            yield enumerate(map(str.split, lines, repeat(None if delimiter == " " else delimiter)), first)
        elif delimiter in (" ", _ONE_COLUMN):
            yield enumerate(map(_words if delimiter == " " else _whole, lines), first)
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
        raise InputError(f"{name}, line {number}: a quote is misplaced or left open ({error})") from None


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _whole(line: str) -> list[str]:
    cell = line.strip()
    return [cell[1:-1] if cell[:1] == cell[-1:] == '"' else cell]


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _words(line)
    try:
        return next(csv.reader([line.rstrip()], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _sniffed(head: list[str], values_alone: bool) -> str:
    if values_alone and _is_one_column(head):
        return _ONE_COLUMN
    head = [line for line in head if not PISINGER_FIELD.fullmatch(line.strip())] or head
    scores = {delimiter: _score(head, delimiter) for delimiter in _DELIMITERS}
    best = max(_DELIMITERS, key=lambda delimiter: scores[delimiter][0])
    if best == "," and scores[" "] > scores[","]:
        best = " "
    lone_numbers = sum(is_datum(line) and not re.search(r"[\s,;|]", line.strip()) for line in head)
    if max(lone_numbers, scores[best][0]) == 0:
        return next((mark for mark in _DELIMITERS[:-1] if head and mark in head[-1]), " ")
    # A title's words can split and hold a number too, but they are not all numbers.
    rows, share = scores[best]
    return (
        best if rows > lone_numbers or share == 1 or (rows == lone_numbers and best != " ") else _ONE_COLUMN
    )


def _score(head: list[str], delimiter: str) -> tuple[int, float]:
    """How many lines split into cells with a number among them, and what share of their cells are numbers."""
    rows = [[is_number(cell) for cell in _split(line, delimiter)] for line in head]
    good = [row for row in rows if len(row) > 1 and any(row)]
    return len(good), sum(map(sum, good)) / max(1, sum(map(len, good)))


def _is_one_column(head: list[str]) -> bool:
    start = next((index for index, line in enumerate(head) if is_number(line)), len(head))
    numbers = [line for line in head[start:] if re.search(r"\d", line) and not line.startswith("#")]
    has_columns = start > 0 and re.search(r"[;\t]|,\S|\d", head[start - 1]) and "," in head[start - 1]
    two_integers = all(re.fullmatch(r"\d+ \d+", line.strip()) for line in numbers)
    return not has_columns and not two_integers and all(map(is_number, numbers))
