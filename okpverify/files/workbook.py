"""Excel workbooks (.xlsx)."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from okpverify.files.cells import UNCALCULATED, is_number
from okpverify.files.grid import Grid, Row
from okpverify.files.text import InputFile
from okpverify.model.errors import InputError, unknown_name

MAX_WORKBOOK_BYTES = 500 * 2**20
"""The limit on a workbook's size once it is unpacked."""


def workbook_grid(file: InputFile, sheet: str | None = None) -> Grid:
    """Returns the named sheet, or else the only visible one that holds numbers."""
    with _explained(file):
        with file.open() as stream, zipfile.ZipFile(stream) as archive:
            size, parts = sum(part.file_size for part in archive.infolist()), archive.namelist()
        if not any(part.startswith("xl/") for part in parts):
            raise InputError(f"{file.name}: a zip archive or .ods, not an .xlsx workbook; save it as CSV")
        if size > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"{file.name}: unpacks to more than the limit of {MAX_WORKBOOK_BYTES // 2**20} MB"
            )
        is_calculated = _is_calculated(file)
        with _workbook(file, formulas=False) as book:
            visible = {page.title: page.sheet_state == "visible" for page in book.worksheets}
    grids = {title: _sheet_grid(file, title, is_calculated) for title in visible}
    if sheet is not None:
        for title, grid in grids.items():
            if title.strip().casefold() == sheet.strip().casefold():
                return grid
        raise InputError(f"{file.name}: {unknown_name('sheet', sheet, grids)}")
    shown = [title for title in grids if visible[title]]
    if len(shown) > 1:
        shown = [title for title in shown if _holds_numbers(grids[title])] or shown
    if len(shown) != 1:
        raise InputError(f"{file.name}: choose a sheet with --sheet: {', '.join(map(repr, shown or grids))}")
    return grids[shown[0]]


def _holds_numbers(grid: Grid) -> bool:
    return any(is_number(cell) for _, cells in grid.head() for cell in cells)


def _is_calculated(file: InputFile) -> bool:
    """Tells whether the formulas have results. A library that writes one stores 0 for Excel to replace."""
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        # openpyxl gives these settings defaults of its own, so it cannot tell.
        books = [archive.read(part) for part in archive.namelist() if part == "xl/workbook.xml"]
    return not re.search(rb"""fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)""", b"".join(books))


def _sheet_grid(file: InputFile, title: str, is_calculated: bool) -> Grid:
    def rows() -> Iterator[Row]:
        with _explained(file), _workbook(file, False) as results, _workbook(file, True) as formulas:
            pairs = zip(_cells(results[title]), _cells(formulas[title]), strict=True)
            for number, (saved, typed) in enumerate(pairs, 1):
                yield number, [_cell(*cell, is_calculated) for cell in zip(saved, typed, strict=True)]

    return Grid(f"{file.name}, sheet {title!r}", rows, "row")


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs record a size that is too small, which would lose rows.
    return sheet.iter_rows()


def _cell(result: Any, typed: Any, is_calculated: bool) -> str:
    saved = result.value
    if typed.data_type == "f":
        gives_blank = saved is None and result.data_type in ("str", "s")
        if (saved is None and not gives_blank) or (saved == 0 and not is_calculated):
            return UNCALCULATED
    if saved is None:
        return ""
    text = str(saved)
    # A fourth decimal shows that the point in 1.234 does not group thousands.
    return text + "0" if isinstance(saved, float) and text[-4:-3] == "." and "e" not in text else text


@contextmanager
def _workbook(file: InputFile, formulas: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which we do not read
    with file.open() as stream:
        yield load_workbook(stream, read_only=True, data_only=not formulas, keep_links=False)


@contextmanager
def _explained(file: InputFile) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(f"{file.name}: the workbook is damaged ({type(error).__name__}: {error})") from None
