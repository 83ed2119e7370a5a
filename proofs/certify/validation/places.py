"""Where the real objects keep what a picture of the interpreter's objects shows."""

import copy
import inspect
import operator
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from types import CellType, FunctionType
from typing import Any, NamedTuple

from ..interpreter.data.columns import Memory, Trail
from ..interpreter.data.holders import Holder
from ..interpreter.data.numbers import Number
from ..interpreter.data.projections import Access, Projection
from ..interpreter.data.rows import Row
from ..interpreter.data.shared import Origin, is_free
from ..interpreter.data.state import Address, Picture, parts_of, spelled
from ..interpreter.data.stores import AT, Store, Way
from ..interpreter.data.tables import Table
from ..interpreter.data.unknowns import UNSET, is_scalar
from ..interpreter.data.values import Function, Instance, LocalClass, Lock, Partial, Scope
from .records import record_accessors
from .stores import Shaped, entries_of, of_keys, of_sums, side_by_side

Specimens = dict[Address, Any]
"""An entry that each growing list was seen to hold, with which a trial can lengthen it."""


class Place(NamedTuple):
    get: Callable[[], Any]
    """Returns UNSET for what does not exist, and `put` deletes on being given that."""
    put: Callable[[Any], object] = lambda _: None


class Places(dict[Any, Place]):
    """Stands in for a real object of which only these fields are to be looked at."""


class Constant(NamedTuple):
    name: str
    expected: Any
    real: Any


class Binding:
    """A walk through the picture and the real objects side by side. A real function stands for a scope."""

    def __init__(
        self,
        picture: Picture,
        roots: Sequence[Any],
        specimens: Specimens | None = None,
        starts: dict[Address, Any] | None = None,
    ) -> None:
        """`starts` is that of the binding that was made as the loop began, if this one is made later."""
        self.starts = starts or {}
        """It has the real object or number that was first at each address, for the entries of stores."""
        self._places: dict[Address, Place] = {}
        self._picture, self._specimens = picture, {} if specimens is None else specimens
        self.index = 0
        """How many items have been dealt with, which says where a list's earlier entries end."""
        self._columns: dict[Address, Place] = {}
        self._addresses = {id(holder): address for address, holder in picture.holders.items()}
        self._seen: set[Address] = set()
        self._rows: list[tuple[Any, int | None]] = []
        """The real lists that slots describe, with how many heads each has unless it grows."""
        self.slots: dict[str, Place] = {}
        self.lists: dict[str, Any] = {}
        """It says whether a slot is the length, the sum or the last entry of a real list."""
        self.constants: list[Constant] = []
        """All else that the picture shows, which no item should have changed."""
        self._waiting = deque(
            (picture.holders[address], real)
            for at, real in enumerate(roots)
            if (address := (*picture.under, f"<{at}>")) in picture.holders
        )
        while self._waiting:
            self._enter(*self._waiting.popleft())

    def read(self) -> dict[str, Any]:
        return {name: place.get() for name, place in self.slots.items()}

    def earlier_entries(self) -> list[tuple[Any, list[Any]]]:
        """Returns each real list that setting a slot may alter, with a copy of what earlier items left."""
        rows = [*self._rows, *((place.get(), 0) for place in self._columns.values())]
        return [
            (row, list(row[: None if heads is None else self.index + heads]))
            for row, heads in rows
            if isinstance(row, list) or getattr(row, "ndim", 0) == 1
        ]

    def _enter(self, holder: Holder, real: Any) -> None:
        if (address := self._addresses.get(id(holder))) is None:
            return None
        if isinstance(holder, Scope) and isinstance(real, FunctionType):
            return self._enter_cells(holder, real)
        if address in self._seen or isinstance(holder, Scope):
            return None
        self._seen.add(address)
        self.starts.setdefault(address, real)
        fields, grows = self._picture.fields[address], address in self._picture.growing
        if isinstance(holder, Function) and holder.scope:
            self._waiting.append((holder.scope, real))
        if isinstance(holder, Instance) and isinstance(holder.kind, LocalClass):
            self._waiting.append((holder.kind, type(real)))
        if store := self._picture.stores.get(address):
            return self._enter_store(
                address, store, self._places[address] if store.is_replaced else fixed(real)
            )
        if isinstance(holder, Row | Table) and not grows:
            size = len(real) if hasattr(real, "__len__") else real
            self.constants.append(Constant(f"the length of {spelled(address)}", len(fields), size))
            if not hasattr(real, "__len__") or size != len(fields):
                return None
        if isinstance(holder, Memory):
            places = self._earlier(real, 1 if isinstance(holder, Trail) else 0)
        elif projections := [key for key in fields if isinstance(key, Projection)]:
            places = _summary(real, lambda: self._specimens.get(address, 0.0))
            places |= {projection: self._projected(address, real, projection) for projection in projections}
        else:
            places = real if isinstance(real, Places) else _places(holder, real, fields, grows)
        if grows or isinstance(holder, Memory):
            self._rows.append((real, None if grows else int(isinstance(holder, Trail))))
        for key, place in places.items():
            if key in fields or not (isinstance(real, Places) or isinstance(holder, Memory)):
                self._field((*address, key), fields.get(key, UNSET), place)
            if (grows or isinstance(holder, Memory)) and (slot := self._picture.slots.get((*address, key))):
                self.lists[slot.name] = "sum" if isinstance(key, Projection) else key
        return None

    def _enter_store(self, address: Address, store: Store, whole: Place) -> None:
        fields, slots = self._picture.fields[address], self._picture.slots
        if store.way is Way.SIZES:
            shaped = Shaped(address, store, slots, whole.get, self.starts)
            self.slots |= {slot.name: Place(*accessors) for slot, accessors in shaped.accessors()}
            first = self.starts.setdefault((*address, AT), entries_of(whole.get()))
            for key, held in fields.items():
                for at, part, real in side_by_side((*address, key), held, first.get(key, UNSET)):
                    self.starts.setdefault(at, real)
                    self._waiting += [(part, real)] if isinstance(part, Holder) else []
            return
        parts = of_keys(whole.get, fields) if store.way is Way.KEYS else of_sums(whole.get())
        for key, accessors in parts.items():
            self._field((*address, key), fields.get(key, UNSET), Place(*accessors))
            if store.way is Way.SUMS and (slot := slots.get((*address, key))):
                self.lists[slot.name] = key

    def _earlier(self, row: Any, heads: int) -> dict[Any, Place]:
        """Returns the places of a list's earlier entries. The first of those makes up their sum."""

        def put_previous(new: Any) -> None:
            if self.index + heads:
                row[self.index + heads - 1] = new

        def put_sum(total: float) -> None:
            if self.index:
                row[0] = total - sum(row[1 : self.index])

        def put_highest(new: float) -> None:
            row[: self.index] = [min(x, new) if at else new for at, x in enumerate(row[: self.index])]

        highest = Place(lambda: max(row[: self.index], default=0), put_highest)
        previous = Place(lambda: row[self.index + heads - 1] if self.index + heads else 0, put_previous)
        return {
            "previous": previous,
            "highest": highest,
            "sum": Place(lambda: sum(row[: self.index]), put_sum),
        }

    def _projected(self, address: Address, row: Any, projection: Projection) -> Place:
        """Returns the sum of a part of each entry. A changed copy of the first entry makes it up."""

        def part(at: int) -> Place:
            place = _index(row, at)
            for access in projection.accesses:
                place = _copied_part(place, access)
            return (
                _index(self._columns[projection.through].get(), place.get()) if projection.through else place
            )

        def get() -> Any:
            if row:
                self._specimens[address] = row[-1]
            return sum(part(at).get() for at in range(len(row)))

        def put(total: float) -> None:
            if total and not row and address in self._specimens and not projection.through:
                row.append(self._specimens[address])
            if row:
                part(0).put(total - sum(part(at).get() for at in range(1, len(row))))

        return Place(get, put)

    def _enter_cells(self, innermost: Scope, function: FunctionType) -> None:
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
            scope: Scope | None = innermost
            while scope and name not in scope.names:
                scope = scope.parent
            home = self._addresses.get(id(scope))
            # The interpreter unsets a variable that it no longer follows.
            if home and (held := self._picture.fields[home].get(name, UNSET)) is not UNSET:
                self._field((*home, name), held, _cell(cell))

    def _field(self, address: Address, held: Any, place: Place) -> None:
        if self._picture.stores:
            self._places[address] = place
            if isinstance(held, Number):
                self.starts.setdefault(address, place.get())
        if known := self._picture.columns.get(id(held)):
            self._columns.setdefault(known[0], place)
            if known[1] and (real := place.get()) is not UNSET:
                self._waiting.append((known[1], real))
        if slot := self._picture.slots.get(address):
            if shape := slot.shape:
                inner = {key: self._picture.slots[*address, key] for key in shape.keys}
                found = record_accessors(slot, shape, inner, (place.get, place.put))
                self.slots |= {one.name: Place(*accessors) for one, accessors in found}
            elif not slot.opaque:
                self.slots[slot.name] = place
        elif held is UNSET or is_scalar(held):
            self.constants.append(Constant(spelled(address), held, place.get()))
        elif parts := parts_of(held):
            for at, (key, part) in enumerate(parts.items()):
                self._field((*address, key), part, _part(place, at if isinstance(held, tuple) else key))
        elif isinstance(held, Holder) and (real := place.get()) is not UNSET:
            self._waiting.append((held, real))


def shared_places(origins: Mapping[tuple[int, str], Origin]) -> Places:
    """Returns the globals, cells and class attributes that the interpreter has read or written."""
    places = Places()
    for (_, name), (label, owner, real) in origins.items():
        if isinstance(owner, CellType):
            places[label] = _cell(owner)
        elif isinstance(owner, dict | type) and name.isidentifier():
            places[label] = _entry(owner, name) if isinstance(owner, dict) else attribute(owner, name)
        else:
            places[label] = fixed(real)
    return places


def fixed(real: Any) -> Place:
    return Place(lambda: real)


def attribute(owner: Any, name: str) -> Place:
    """Returns the owner's own attribute, and not one that it inherits."""

    def get() -> Any:
        is_slot = inspect.ismemberdescriptor(getattr(type(owner), name, None))
        return getattr(owner, name, UNSET) if is_slot else getattr(owner, "__dict__", {}).get(name, UNSET)

    def put(new: Any) -> None:
        if new is not UNSET:
            setattr(owner, name, new)
        elif get() is not UNSET:
            delattr(owner, name)

    return Place(get, put)


def _places(holder: Holder, real: Any, fields: Mapping[Any, Any], grows: bool) -> dict[Any, Place]:
    if isinstance(holder, Row):
        return _summary(real) if grows else {at: _index(real, at) for at in fields}
    if isinstance(holder, Table):
        return {key: _entry(real, key) for key in fields} if isinstance(real, dict) else {}
    if isinstance(holder, Lock):
        return {"depth": Place(lambda: 0 if is_free(real) else 1)}
    if isinstance(holder, Partial):
        if isinstance(real, partial):
            return {
                "function": fixed(real.func),
                "arguments": fixed(real.args),
                "keywords": fixed(real.keywords),
            }
        bound = {"function": fixed(getattr(real, "__func__", UNSET))}
        return bound | {"arguments": fixed((real.__self__,))} if hasattr(real, "__self__") else {}
    if isinstance(holder, Function) and not isinstance(real, FunctionType):
        return {}
    own = [name for name in getattr(real, "__dict__", ()) if not name.startswith("__")]
    return {
        name: fixed(_default(real, name[1:])) if name.startswith("=") else attribute(real, name)
        for name in (*fields, *own)
    }


def _default(function: FunctionType, name: str) -> Any:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    ordered = dict(zip(reversed(names), reversed(function.__defaults__ or ()), strict=False))
    return (ordered | (function.__kwdefaults__ or {})).get(name, UNSET)


def _cell(cell: CellType) -> Place:
    def get() -> Any:
        with suppress(ValueError):
            return cell.cell_contents
        return UNSET

    return Place(get, lambda new: delattr(cell, "cell_contents") if new is UNSET else _fill(cell, new))


def _fill(cell: CellType, new: Any) -> None:
    cell.cell_contents = new


def _entry(table: dict[Any, Any], key: Any) -> Place:
    return Place(
        lambda: table.get(key, UNSET),
        lambda new: table.pop(key, None) if new is UNSET else table.__setitem__(key, new),
    )


def _index(row: Any, at: int) -> Place:
    return Place(lambda: row[at], lambda new: row.__setitem__(at, new))


def _part(whole: Place, key: Any) -> Place:
    """Returns a part of a tuple or of a frozen record, which is replaced in order to change it."""

    def get() -> Any:
        with suppress(AttributeError, LookupError, TypeError):
            return whole.get()[key] if isinstance(key, int) else getattr(whole.get(), key)
        return UNSET

    def put(new: Any) -> None:
        record = whole.get()
        if isinstance(key, int):
            record = tuple.__new__(type(record), (*record[:key], new, *record[key + 1 :]))
        else:
            object.__setattr__(record := copy.copy(record), key, new)
        whole.put(record)

    return Place(get, put)


def _copied_part(whole: Place, access: Access) -> Place:
    """Returns a part of an entry. Other entries may be the same object, so a copy is changed."""
    how, key, _ = access

    def put(new: Any) -> None:
        record = whole.get()
        if isinstance(record, tuple):
            at = type(record)._fields.index(key) if how == "attribute" else key % len(record)  # type: ignore[attr-defined]
            _part(whole, at).put(new)
        else:
            store: Any = object.__setattr__ if how == "attribute" else operator.setitem
            store(record := copy.copy(record), key, new)
            whole.put(record)

    return Place(lambda: getattr(whole.get(), key) if how == "attribute" else whole.get()[key], put)


def _summary(row: Any, specimen: Callable[[], Any] = float) -> dict[Any, Place]:
    """Returns the places of a list that grows. Its first entry makes up the sum, so that is put last."""

    def resize(length: int) -> None:
        row[length:] = [row[-1] if row else specimen()] * (length - len(row))

    def put_last(new: Any) -> None:
        if row and new is not UNSET:
            row[-1] = new

    def put_sum(total: float) -> None:
        if row:
            row[0] = total - sum(row[1:])

    if not isinstance(row, list):
        return {}
    last = Place(lambda: row[-1] if row else UNSET, put_last)
    return {"len": Place(row.__len__, resize), "last": last, "sum": Place(lambda: sum(row), put_sum)}
