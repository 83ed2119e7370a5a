"""Reading and setting the real collection that a store stands for."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from numbers import Real
from typing import Any

from ..interpreter.data.numbers import Rounded
from ..interpreter.data.state import Address, Slot, parts_of
from ..interpreter.data.stores import AT, SIZE, Source, Store, entry_slots
from ..interpreter.data.unknowns import UNSET
from .encoding import decoded

Accessors = tuple[Callable[[], Any], Callable[[Any], object]]
"""A way to get a part of the real collection, and a way to put it."""
_MISFIT = "of another shape"


class Shaped:
    """A collection that has one shape for each size."""

    def __init__(
        self,
        address: Address,
        store: Store,
        slots: Mapping[Address, Slot],
        real: Callable[[], Any],
        starts: Mapping[Address, Any],
    ) -> None:
        """`starts` has the real things that the `Source`s stand for."""
        self._address, self._shapes, self._real, self._starts = address, store.shapes, real, starts
        self._count, self._slots = slots[*address, SIZE], entry_slots(address, slots)

    def accessors(self) -> Iterator[tuple[Slot, Accessors]]:
        yield self._count, (self._size, lambda size: self._write(size, self._read() or {}))
        for at, slot in self._slots.items():
            if not slot.opaque:
                yield slot, (partial(self._get, at), partial(self._put, at))

    def _size(self) -> Any:
        return _MISFIT if self._read() is None else len(self._real())

    def _get(self, at: Address) -> Any:
        return _MISFIT if (held := self._read()) is None else held.get(at, decoded(self._slots[at], {}))

    def _put(self, at: Address, new: Any) -> None:
        if (held := self._read()) is not None:
            self._write(len(self._real()), held | {at: new})

    def _read(self) -> dict[Address, Any] | None:
        """Returns what the slots hold, or None unless all the rest is as the shape says."""
        real, held = self._real(), dict[Address, Any]()

        def fits(at: Address, pattern: Any, thing: Any) -> bool:
            if at in self._slots:
                held[at] = thing
                return True
            if parts := parts_of(pattern):
                own = real_parts(pattern, thing)
                return own.keys() == parts.keys() and all(fits((*at, x), parts[x], own[x]) for x in parts)
            wanted = self._starts[pattern.address] if isinstance(pattern, Source) else pattern
            if isinstance(wanted, Real) and isinstance(thing, Real):
                return math.isclose(wanted, thing, rel_tol=1e-9, abs_tol=1e-12)
            return wanted is thing or (isinstance(wanted, str) and wanted == thing)

        entries = entries_of(real)
        if (shape := self._shapes.get(len(entries))) is None or shape.keys() != entries.keys():
            return None
        is_ordered = isinstance(real, set) or list(shape) == list(entries)
        is_alike = all(fits((*self._address, AT, key), shape[key], entries[key]) for key in shape)
        return held if is_ordered and is_alike else None

    def _write(self, size: int, held: dict[Address, Any]) -> None:
        def made(at: Address, pattern: Any) -> Any:
            if slot := self._slots.get(at):
                unread = None if slot.like is UNSET else slot.like
                return held.get(at, unread if slot.opaque else decoded(slot, {}))
            if not (parts := {key: made((*at, key), part) for key, part in parts_of(pattern).items()}):
                return self._starts[pattern.address] if isinstance(pattern, Source) else _plain(pattern)
            if isinstance(pattern, tuple):
                return tuple.__new__(type(pattern), parts.values())
            record = object.__new__(pattern.kind)
            for key, part in parts.items():
                object.__setattr__(record, key, part)
            return record

        real = self._real()
        entries = {_plain(key): made((*self._address, AT, key), x) for key, x in self._shapes[size].items()}
        real.clear()
        if isinstance(real, dict | set):
            real.update(entries)
        else:
            real.extend(entries.values())


def entries_of(real: Any) -> dict[Any, Any]:
    if isinstance(real, dict):
        return dict(real)
    return dict.fromkeys(real) if isinstance(real, set) else dict(enumerate(real))


def real_parts(record: Any, real: Any) -> dict[Any, Any]:
    """Returns the parts of the real record, or none if it is of another kind than the interpreter's."""
    if isinstance(record, tuple):
        return parts_of(real) if type(real) is type(record) else {}
    return {key: getattr(real, key, UNSET) for key in record.fields} if type(real) is record.kind else {}


def side_by_side(address: Address, held: Any, real: Any) -> Iterator[tuple[Address, Any, Any]]:
    """Yields each part of a record that is no record itself, with its address and the real part."""
    if not (parts := parts_of(held)):
        yield address, held, real
    for key, part in parts.items():
        yield from side_by_side((*address, key), part, real_parts(held, real).get(key, UNSET))


def of_keys(real: Callable[[], Any], keys: Any) -> dict[Any, Accessors]:
    """Any other key that the real collection has is listed too, so that it is seen to differ."""

    def put(key: Any, new: Any) -> None:
        if isinstance(table := real(), set):
            (table.discard if new is UNSET else table.add)(_plain(key))
        elif new is UNSET:
            table.pop(key, None)
        else:
            table[_plain(key)] = new

    def get(key: Any) -> Any:
        return entries_of(real()).get(key, UNSET)

    return {key: (partial(get, key), partial(put, key)) for key in (*keys, *real())}


def of_sums(real: Any) -> dict[Any, Accessors]:
    """The entries that lengthen it have keys that no item gives. Its first entry makes up the sum."""

    def resize(length: int) -> None:
        while len(real) > length:
            (real.popitem if isinstance(real, dict) else real.pop)()
        real.update({-(2**62) - at: 0.0 for at in range(len(real), length)})

    def put_sum(total: float) -> None:
        if real:
            real[next(iter(real))] = total - sum(list(real.values())[1:])

    def get_sum() -> Any:
        return sum(real.values())

    return {"len": (real.__len__, resize), "sum": (get_sum, put_sum)}


def _plain(thing: Any) -> Any:
    return float(thing) if isinstance(thing, Rounded) else thing
