"""Reading data frames and records by the names of their fields, and not by position."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from okpverify.files.headings import KNOWN_HEADINGS
from okpverify.files.levels import joined_levels
from okpverify.files.table import heading_key
from okpverify.model.errors import InputError


def frame_columns(data: Any) -> dict[Any, list[Any]] | None:
    """Returns the columns of a pandas, polars or Arrow table, or None for anything else."""
    if hasattr(type(data), "collect") and hasattr(type(data), "lazy"):
        data = data.collect()
    if hasattr(data, "to_pydict"):
        return data.to_pydict()
    if not (hasattr(data, "columns") and hasattr(data, "to_dict")):
        return None
    names = list(data.columns)
    headings = names
    if names and all(isinstance(name, tuple) for name in names):
        levels = [list(map(str, level)) for level in zip(*names, strict=False)]
        headings = joined_levels(levels, lambda name: heading_key(name) in KNOWN_HEADINGS)
    if len(set(headings)) < len(names):
        raise InputError("items: two columns of the data frame have the same name")
    columns = {heading: list(data[name]) for heading, name in zip(headings, names, strict=True)}
    index_kind = getattr(getattr(getattr(data, "index", None), "dtype", None), "kind", None)
    is_dated = index_kind == "M" and all(isinstance(name, str) for name in headings)
    return {"(index)": list(data.index), **columns} if is_dated else columns


def fields_of(entry: Any) -> Mapping[Any, Any] | None:
    """Returns the named fields of a mapping, named tuple, numpy record, database row or dataclass."""
    if type(entry) in (list, tuple, float, int, str):
        return None
    if isinstance(entry, Mapping):
        return entry
    if names := getattr(entry, "_fields", None) or getattr(getattr(entry, "dtype", None), "names", None):
        return dict(zip(names, entry, strict=True))
    if hasattr(entry, "keys"):
        return {name: entry[name] for name in entry.keys()}  # noqa: SIM118  (a row iterates over its values)
    if dataclasses.is_dataclass(entry):
        return {field.name: getattr(entry, field.name) for field in dataclasses.fields(entry)}
    return None
