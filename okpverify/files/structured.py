"""Items in JSON, or in Python data of the same shapes."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, NamedTuple

from okpverify.files.frames import fields_of, frame_columns
from okpverify.files.grid import Grid, Row, chosen_instance
from okpverify.files.text import InputFile
from okpverify.model.errors import InputError
from okpverify.model.notation import MAX_DIGITS
from okpverify.model.parts import restored
from okpverify.model.storage import MAX_JSON_BYTES, parse_json


class Structured(NamedTuple):
    grid: Grid
    header: list[str]
    capacity: Any
    witness: dict[str, Any]
    is_ordered: bool
    """Whether the header names the fields of records that could also be read by position."""


def is_json(file: InputFile) -> bool:
    # A title in brackets, such as [Prices], is not JSON.
    opens_like_it = re.match(r'\{|\[\s*([-\[\]{"\d]|NaN|null|$)', file.beginning) is not None
    return not file.is_zip and (opens_like_it or file.path.suffix.lower() == ".json")


def read_structured(file: InputFile, instance: int | None) -> Structured:
    if file.size > MAX_JSON_BYTES:
        raise InputError(
            f"{file.name}: larger than the limit of {MAX_JSON_BYTES // 2**20} MB for JSON; use CSV"
        )
    if not (text := file.text()).strip():
        raise InputError(f"{file.name}: the file is empty")
    if re.match(r"\s*[\[{].*[\]}][ \t]*\n\s*[\[{]", text):
        # JSON Lines. The commas go at the ends of the lines, so that an error keeps its line number.
        text = "[" + re.sub(r"(?<=\S)(?=[ \t]*\n)", ",", text.rstrip()) + "]"
    return structured(parse_json(text, file.name, parse_float=str), file.name, instance)


def structured(data: Any, name: str, instance: int | None) -> Structured:
    if (columns := frame_columns(data)) is not None:
        data = {"items": columns}
    holder = _holder(data, name or "items", instance)
    items = holder.get("items", holder) if isinstance(data, Mapping) else data
    items = frame_columns(items) or items
    entries: Any
    if isinstance(items, Mapping):
        header, entries = _from_columns(items, name or "items")
    elif isinstance(items, Iterable) and not isinstance(items, str | bytes | Set):
        entries = items if isinstance(items, Sequence) or hasattr(items, "shape") else list(items)
        header = list(fields_of(next(iter(entries), None)) or [])
    else:
        raise InputError(f"{name or 'items'}: expected a list of items, such as [[value, weight], ...]")

    def rows() -> Iterator[Row]:
        return ((position, _cells(entry, header)) for position, entry in enumerate(entries, 1))

    witness = dict(holder) if "setting" in holder else {}
    headings, first = list(map(str, header)), next(iter(entries), None)
    if headings == list(map(str, range(len(header)))):  # pandas numbers the columns that have no names.
        headings = []
    is_ordered = fields_of(first) is not None and not isinstance(first, Mapping)
    return Structured(Grid(name, rows, "item"), headings, holder.get("capacity"), witness, is_ordered)


def _holder(data: Any, name: str, instance: int | None) -> Mapping[str, Any]:
    """Returns the object that holds the items: the data itself, or a witness within it."""
    holders = [data if isinstance(data, Mapping) else {}]
    if isinstance(searches := holders[0].get("searches"), list):
        holders = [search for search in searches if isinstance(search, Mapping) and search.get("witness")]
        if not holders:
            raise InputError(f"{name}: these results hold no search with a witness")
    holder = chosen_instance(holders, instance, name)
    if isinstance(witness := holder.get("witness"), Mapping) and "items" not in witness:
        holder = restored(holder, [Path(name).resolve().parent])
    if "witness" not in holder:
        return holder
    if not isinstance(holder["witness"], Mapping):
        raise InputError(f"{name}: this result has no witness")
    return holder["witness"]


def _from_columns(table: Mapping[Any, Any], name: str) -> tuple[list[str], Sequence[Any]]:
    columns = {
        str(key): list(cells.values() if isinstance(cells, Mapping) else cells)
        for key, cells in table.items()
        if _is_several(cells) and key != "setting"
    }
    if not columns:
        raise InputError(f'{name}: expected "items", or lists such as "values" and "weights"')
    if "data" in columns and "columns" in columns:  # pandas' split orientation
        return list(map(str, columns["columns"])), columns["data"]
    if len(columns) == 1 and any(map(_is_several, (only := next(iter(columns.values())))[:1])):
        return list(fields_of(only[0]) or []), only
    if len({len(cells) for cells in columns.values()}) > 1:
        lengths = ", ".join(f"{key!r} has {len(cells)}" for key, cells in columns.items())
        raise InputError(f"{name}: the lists differ in length: {lengths[:200]}")
    return list(columns), list(zip(*columns.values(), strict=True))


def _is_several(entry: Any) -> bool:
    return hasattr(entry, "__len__") and not isinstance(entry, str | bytes)


def _cells(entry: Any, header: list[str]) -> list[str]:
    """Returns an entry's cells. They never look blank or like a comment, since no entry may be skipped."""
    if (fields := fields_of(entry)) is not None:
        entry = [fields.get(key) for key in header]
    try:
        cells = [str(cell) for cell in entry] if _is_several(entry) else [str(entry)]
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        raise InputError(f"an item has a number of more than {MAX_DIGITS} digits") from None
    return (
        cells if cells and cells[0].strip()[:1] not in ("", "#") else [repr("".join(cells[:1])), *cells[1:]]
    )
