"""What all collections share, and the lists, deques and small arrays among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .columns import Column, Either, Lined, share, stored
from .holders import Holder
from .numbers import (
    Number,
    check_width,
    form_of,
    is_floating,
    is_number,
    is_whole,
)
from .paths import UnmodelledError
from .unknowns import UNSET, Unknown, is_numeric

_SUMMARY = ("len", "sum", "last")


class Collection(Holder):
    grows = False
    """It is set once the size is known to change. The contents are then forgotten."""
    is_followed = False
    """It is set instead if the size changes, but each shape that it can take is known. See `stores`."""
    is_finished = False
    """It is set for one that `grows`, but may not be changed again, such as a part of a list."""
    is_stand_in = False
    """It is set if the real collection that it stands for may also be known by another object."""
    open_size: Number | None = None
    """While its fields are postponed, this may give its length without finding them."""
    edits = 0
    """How often a deque or a dict has gained or lost entries, which ends any loop over it."""
    name = "a collection"
    column: Column | None = None
    """After the loop over the items, it holds what they put into a collection that started empty."""
    added: list[Any] | None = None
    """It holds what this item has put in, if the collection started empty and `grows`."""

    @cached_property
    def fields(self) -> dict[Any, Any]:  # type: ignore[override]
        """This is reached only after `postpone`."""
        return self._find_fields()

    def postpone(self, find_fields: Callable[[], dict[Any, Any]], size: Number | None = None) -> None:
        """Leaves the fields open until they are used, since finding them forks the path."""
        self._find_fields, self.open_size, self.edits = find_fields, size, self.edits + 1
        vars(self).pop("fields", None)

    @property
    def is_postponed(self) -> bool:
        return "fields" not in vars(self)

    @property
    def why(self) -> str:
        return f"reads {self.name}, whose size changes with the items"

    def forget(self) -> None:
        self.grows, self.fields, self.column = True, {}, None

    def blur(self) -> None:
        """Forgets its length and its sum too."""
        self.fields, self.grows, self.added = dict.fromkeys(_SUMMARY, Unknown(self.why)), True, None

    def lose(self) -> None:
        """Makes any use of it a fault."""
        self.blur()
        self.is_finished = self.is_stand_in = True

    def contents(self) -> dict[Any, Any]:
        if self.grows:
            raise UnmodelledError(self.why)
        return {key: self.get(key) for key in self.fields}


class Row(Collection):
    """A list, or with a `dtype` a flat array. One that grows keeps only its length, sum and last entry."""

    is_view = False
    """It is set for an array that shares its entries with another, and so must not be written to."""
    family: tuple[Row, ...] = ()
    """The arrays that are slices of one array, with that one. They are written to together."""
    cells: tuple[int, ...] = ()
    """Where its entries lie in the first array of its family."""
    is_queue = False
    maxlen: int | None = None
    address: Any = None
    """Where the loop over the items found it."""
    record: Record | None = None

    def __init__(self, entries: Iterable[Any] = (), dtype: type | None = None) -> None:
        super().__init__(dict(enumerate(stored(entry, dtype) for entry in entries)))
        self.dtype = dtype

    def entries(self) -> list[Any]:
        return list(self.contents().values())

    def shared_with(self, part: Row, positions: list[int]) -> Row:
        """Says that the part is a slice of this array, and returns it."""
        self.cells = self.cells or tuple(self.fields)
        part.cells = tuple(self.cells[at] for at in positions)
        return share(self, part)

    def put(self, entries: dict[int, Any]) -> None:
        if any(row.is_view for row in self.family or [self]):
            raise UnmodelledError("sets an entry of an array that shares its entries")
        self.fields.update(entries)
        changed = {self.cells[at]: entry for at, entry in entries.items()} if self.family else {}
        for row in self.family:
            row.fields.update({at: changed[cell] for at, cell in enumerate(row.cells) if cell in changed})

    def replace(self, entries: Iterable[Any]) -> None:
        if self.is_finished or not all(isinstance(key, int | str) for key in self.fields):
            raise UnmodelledError(f"empties {self.name}, which its decisions read")
        listed, self.added, self.column, self.record = list(entries), None, None, None
        self.edits += 1 if self.is_queue else 0
        if not isinstance(self.fields.get("len"), Unknown):
            self.fields = {"len": 0, "sum": 0, "last": UNSET} if self.grows else {}
        for entry in listed:
            self.append(entry)

    def forget(self) -> None:
        if self.grows:
            length = self.fields["len"]
            self.added = [] if isinstance(length, int) and length == 0 else None
            return
        if self.is_queue:  # It may drop entries, so not even its sum is kept.
            self.blur()
            return
        entries, self.grows = self.entries(), True
        self.replace(entries)
        self.added = None if entries else []

    def append(self, entry: Any) -> None:
        if not self.grows:
            self.fields[len(self.fields)] = stored(entry, self.dtype)
            self.edits += 1 if self.is_queue else 0
            if self.maxlen is not None and len(self.fields) > self.maxlen:
                self.fields = dict(enumerate(list(self.fields.values())[1:]))
            return
        if self.is_finished:
            raise UnmodelledError(f"adds to {self.name}")
        total = self.get("sum")
        if is_number(total) and is_number(entry):
            self.fields["sum"] = total + entry
        elif is_numeric(total):
            self.fields["sum"] = Unknown(f"adds up {self.name}", like=1.0 if is_numeric(entry) else UNSET)
        if not isinstance(length := self.get("len"), Unknown):
            self.fields["len"], self.fields["last"] = length + 1, entry
        if self.column and self.column.short:
            self.column = self.column.closed(entry)
        else:
            self.column = None
        if self.added is not None:
            self.added.append(entry)


@dataclass
class Record:
    """What the loop over the items does to a list that grows."""

    heads: int
    head: Any
    """How many entries it had before the loop, and the last of them."""
    before: Holder
    """Its fields before the present item."""
    column: Column | None = None
    """After the loop, this is what the items appended, unless one may have appended several entries."""
    length: Any = None
    """Its length when the loop ended."""

    def added(self, row: Row) -> Any:
        """In the loop, returns how many entries this item has appended, or None if that is not known."""
        return _gain(self.before.fields["len"], row)

    def surplus(self, row: Row) -> Any:
        """Returns how many entries were appended after the loop, or None if that is not known."""
        return _gain(self.length, row)


def _gain(length: Any, row: Row) -> Any:
    now = row.fields.get("len")
    gain = (form_of(now) - form_of(length)).constant if is_number(length) and is_number(now) else None
    return None if gain is None else int(gain)


def per_item(thing: Any) -> Column | None:
    """Returns the column of a sequence that has one. A dict or a set has none, since its keys may repeat."""
    return thing.column if isinstance(thing, Row | Lined) else thing if isinstance(thing, Column) else None


def array_of(entries: list[Any], dtype: type | None = None) -> Row:
    """Returns the array that numpy makes of these, by default of the narrowest type that holds them."""
    check_width(*entries)
    if entries and all(isinstance(entry, bool) for entry in entries):
        return Row(entries, dtype or bool)
    if not entries or any(map(is_floating, entries)):
        return Row(entries, dtype or float)
    numbers = [int(entry) if isinstance(entry, bool) else entry for entry in entries]
    return Row(numbers, dtype or (int if all(map(is_whole, entries)) else Either))
