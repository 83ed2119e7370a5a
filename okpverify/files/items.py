"""Reading an instance from a file of any supported kind, or from Python data."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from okpverify.files.cells import MissingCellError
from okpverify.files.collector import collect
from okpverify.files.dates import order_notes
from okpverify.files.delimited import long_cells
from okpverify.files.grid import Grid
from okpverify.files.headings import KNOWN_HEADINGS, choose_columns, field_headings
from okpverify.files.layouts import LAYOUTS, counted_part
from okpverify.files.structured import Structured, is_json, read_structured, structured
from okpverify.files.table import Table, open_grid
from okpverify.files.text import InputFile
from okpverify.model.columns import ItemColumns
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import exact, spelled


@dataclass(frozen=True)
class Reading:
    """How to read a file. The fields are named like the flags of `run`."""

    weight: Any = None
    totals: bool = False
    capacity: Any = None
    value_column: str | int | None = None
    weight_column: str | int | None = None
    decimal: str | None = None
    layout: str | None = None
    sheet: str | None = None
    instance: int | None = None
    reverse: bool = False
    skip_missing: bool = False


@dataclass(frozen=True)
class ItemFile:
    columns: ItemColumns
    notes: list[str]
    """How the file was understood, and every row that was left out."""
    witness: dict[str, Any] = field(default_factory=dict)
    """The record that the items came from, if it has a setting."""


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Pauses the cycle collector, which would double the time to read a large file and find nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_cycle_collection()
@long_cells()
def read_items(source: Any, reading: Reading | None = None) -> ItemFile:
    """Reads the items from a path, or from data shaped like JSON. `.columns.items()` gives them exactly."""
    reading = reading or Reading()
    weight, capacity = _positive(reading.weight, "--weight"), _positive(reading.capacity, "--capacity")
    if weight and reading.weight_column is not None:
        raise InputError("give --weight or --weight-column, not both")
    if reading.layout not in (None, *LAYOUTS):
        raise unknown_name("layout", str(reading.layout), LAYOUTS)
    found = _opened(source, reading)
    named = [str(name) for name in (reading.value_column, reading.weight_column) if name is not None]
    if isinstance(found, Structured):
        header = field_headings(found.header, bool(named)) if found.is_ordered else found.header
        grid, notes, witness = found.grid, [], found.witness
        table = Table(grid, KNOWN_HEADINGS, reading.decimal or "point", header)
        capacity = capacity or _positive(found.capacity, f"{grid.name or 'items'}: capacity")
    else:
        witness = {}
        part = counted_part(
            found, reading.layout, reading.instance, weighed=bool(weight), sized=bool(capacity)
        )
        grid, notes = part.grid, [*part.notes]
        table = Table(
            grid, (*KNOWN_HEADINGS, *named), reading.decimal, part.header, reading.layout == "table"
        )
        if part.capacity is not None:
            reading, capacity = replace(reading, totals=True), capacity or part.capacity
    choice = choose_columns(table, reading.value_column, reading.weight_column, bool(weight), reading.totals)
    blocks = table.blocks(choice.columns, reading.skip_missing)
    try:
        columns = collect(grid, blocks, weight, reading.totals, capacity or Fraction(1))
    except MissingCellError as error:
        raise InputError(f"{error}; give --skip-missing to leave out such rows and count them") from None
    notes += [
        *table.notes,
        *choice.notes,
        *order_notes(table, list(choice.columns.values()), reading.reverse),
    ]
    return ItemFile(columns.reversed() if reading.reverse else columns, notes, witness)


def _opened(source: Any, reading: Reading) -> Grid | Structured:
    if not isinstance(source, str | os.PathLike):
        return structured(source, "", reading.instance)
    file = InputFile(Path(source))
    if reading.sheet is None and is_json(file):
        return read_structured(file, reading.instance)
    values_alone = reading.weight is not None and reading.value_column is None
    return open_grid(
        file, reading.sheet, values_alone or reading.decimal == "comma", reading.decimal is not None
    )


def _positive(given: Any, what: str) -> Fraction | None:
    if given is None:
        return None
    if (number := exact(given, what)) <= 0:
        raise InputError(f"{what} {spelled(number)} must be positive")
    return number
