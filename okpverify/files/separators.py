"""Finding what separates the cells of a text table, from its first lines."""

import csv
import re

from okpverify.files.cells import is_datum, is_number
from okpverify.files.grid import PISINGER_FIELD
from okpverify.model.errors import InputError

ONE_COLUMN = "\n"
_DELIMITERS = ("\t", ";", "|", ",", " ")
"""In order of preference, since commas and spaces also occur inside numbers."""
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def separator(name: str, head: list[str], values_alone: bool, mark_given: bool) -> str:
    """Returns what separates the cells. With `values_alone`, a line such as 1,5 is one number, not two."""
    if values_alone and _is_one_column(head):
        return ONE_COLUMN
    head = [line for line in head if not PISINGER_FIELD.fullmatch(line.strip())] or head
    scores = {delimiter: _score(head, delimiter) for delimiter in _DELIMITERS}
    best = max(_DELIMITERS, key=lambda delimiter: scores[delimiter][0])
    if best == "," and scores[" "] > scores[","]:
        best = " "
    if best == " " and (rival := _rival_of_spaces(name, head, mark_given)):
        return rival
    lone_numbers = sum(is_datum(line) and not re.search(r"[\s,;|]", line.strip()) for line in head)
    if max(lone_numbers, scores[best][0]) == 0:
        return next((mark for mark in _DELIMITERS[:-1] if head and mark in head[-1]), " ")
    # A title's words can split and hold a number too, but they are not all numbers.
    rows, share = scores[best]
    return best if rows > lone_numbers or share == 1 or (rows == lone_numbers and best != " ") else ONE_COLUMN


def _rival_of_spaces(name: str, head: list[str], mark_given: bool) -> str | None:
    """Returns another mark that splits the rows evenly, if any, since spaces occur in cells like `2 kg`."""
    at = [index for index, line in enumerate(head) if _score([line], " ")[0] and not line.startswith("#")]
    rows = [head[index] for index in at]
    for mark in _DELIMITERS[:-1]:
        widths = [len(_split(row, mark)) for row in rows]
        if not rows or (width := widths[-1]) < 2 or 2 * widths.count(width) <= len(rows):
            continue
        even = [row for row, count in zip(rows, widths, strict=True) if count == width]
        start = head.index(even[0])
        header, spaced = head[start - 1] if start else "", len(words(even[0]))
        if len(_split(header, mark)) == width and (mark == "," or len(words(header)) != spaced):
            return mark
        if _score(even, " ")[1] == 1 or len(words(header)) == spaced:
            continue
        if mark != ",":
            return mark
        if not mark_given:
            raise InputError(
                f"{name}: cannot tell whether commas or spaces split {even[0].strip()[:60]!r}; "
                "add a header line, or give --decimal comma if the commas are decimal marks"
            )
    return None


def words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return words(line)
    try:
        return next(csv.reader([line.rstrip()], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _score(head: list[str], delimiter: str) -> tuple[int, float]:
    """Returns how many lines split into cells with a number, and what share of their cells are numbers."""
    rows = [[is_number(cell) for cell in _split(line, delimiter)] for line in head]
    good = [row for row in rows if len(row) > 1 and any(row)]
    return len(good), sum(map(sum, good)) / max(1, sum(map(len, good)))


def _is_one_column(head: list[str]) -> bool:
    start = next((index for index, line in enumerate(head) if is_number(line)), len(head))
    numbers = [line for line in head[start:] if re.search(r"\d", line) and not line.startswith("#")]
    has_columns = start > 0 and re.search(r"[;\t]|,\S|\d", head[start - 1]) and "," in head[start - 1]
    two_integers = all(re.fullmatch(r"\d+ \d+", line.strip()) for line in numbers)
    return not has_columns and not two_integers and all(map(is_number, numbers))
