"""The interpreter's objects. All that can change is a field of a `Holder`, where it can be watched."""

from __future__ import annotations

import ast
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .forms import ZERO, Form, comparison, constant, variable, variables_in
from .numbers import (
    INTEGER_LIMIT,
    Number,
    check_width,
    form_of,
    is_constant,
    is_floating,
    is_number,
    is_whole,
    of_type,
)
from .paths import NO_NUMPY_INTEGERS, UnmodelledError, current
from .unknowns import UNSET, Undefined, Unknown, check_key, is_numeric, known

MAX_KEYS = 32
"""A dict or a set whose size changes is followed only while it has no more keys than this."""
_NUMBERS_ALONE = "every dict that grows holds numbers alone"
_ONE_TYPE = "each key of an unordered dict has one type"
_SUMMARY = ("len", "sum", "last")


@dataclass(frozen=True, eq=False)
class Undecided:
    """A field that may hold one of several things. Reading it forks the path."""

    read: Callable[[], Any]
    number: Number | None = None
    """If it is either unset or a number, this is the number. It equals `blank` while the field is unset."""
    blank: Form = ZERO


class Holder:
    def __init__(self, fields: dict[Any, Any] | None = None) -> None:
        self.fields: dict[Any, Any] = fields or {}

    def get(self, key: Any) -> Any:
        held = self.fields.get(key, UNSET)
        return held.read() if isinstance(held, Undecided) else held


class Instance(Holder):
    def __init__(self, kind: Any, fields: dict[Any, Any] | None = None, frozen: bool = False) -> None:
        super().__init__(fields)
        self.kind, self.frozen = kind, frozen


class LocalClass(Holder):
    """A class that is defined while the code runs. It has no bases."""


class Scope(Holder):
    """The variables of one call. `home` is the real function whose globals and cells lie around it."""

    def __init__(self, names: frozenset[str], parent: Scope | None, home: Any) -> None:
        super().__init__()
        self.names, self.parent, self.home = names, parent, home
        self.globals: frozenset[str] = frozenset()
        self.first: Any = None
        """The first argument, for `super()`."""


class Function(Holder):
    """Its fields are its attributes, and its defaults under "=name". Without a `tree` it is `home`."""

    def __init__(self, tree: ast.FunctionDef | ast.Lambda | None, scope: Scope | None, home: Any) -> None:
        super().__init__()
        self.tree, self.scope, self.home = tree, scope, home


class Partial(Holder):
    """A bound method or a `functools.partial`."""

    def __init__(self, function: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__({"function": function, "arguments": arguments, "keywords": Table(keywords)})


@dataclass(frozen=True, eq=False)
class Model:
    """A function of the interpreter's own. It must keep no state."""

    call: Callable[..., Any]


class Forecaster(Model):
    """The predictor that okpverify passes in. Each of its public attributes is itself."""


class Lock(Holder):
    """One of `threading`'s locks. Only one thread runs, so to wait for it is to hang."""

    def __init__(self, is_reentrant: bool) -> None:
        super().__init__({"depth": 0})
        self.is_reentrant = is_reentrant

    def acquire(self) -> bool:
        if not self.is_reentrant and self.get("depth") != 0:
            raise UnmodelledError("waits for a lock that it already holds")
        self.fields["depth"] = self.get("depth") + 1
        return True

    def release(self) -> None:
        if self.get("depth") < 1:
            raise UnmodelledError("releases a lock that it does not hold")
        self.fields["depth"] = self.get("depth") - 1


class Collection(Holder):
    grows = False
    """It is set once the size is known to change. The contents are then forgotten."""
    is_followed = False
    """It is set instead if the size changes, but each shape that it can take is known. See `stores`."""
    is_finished = False
    """It is set for one that `grows`, but may not be changed again, such as a part of a list."""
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
        self.is_finished = True

    def contents(self) -> dict[Any, Any]:
        if self.grows:
            raise UnmodelledError(self.why)
        return {key: self.get(key) for key in self.fields}


class Table(Collection):
    """A dict, or a set if `is_set`. One that `grows` has no fields, or else its "len" and its "sum"."""

    frozen = False
    is_tally = False
    """It is set for a Counter, and for a defaultdict, which has a `factory`."""
    factory: Any = None
    is_unordered = False
    """It is set if the order of the keys is not known. A key is then absent while its field is UNSET."""
    listed: tuple[float, ...] = ()
    """The values that an item may have, if they are few."""
    blanks: dict[Any, Any] | None = None
    """It collects the constant that the code uses for each key while that is absent."""
    is_counting = False
    """Whether the next key is checked to be new, so that it adds to the "len" and the "sum"."""

    def __init__(self, fields: dict[Any, Any] | None = None, is_set: bool = False) -> None:
        super().__init__(fields)
        self.is_set = is_set

    def forget(self) -> None:
        self.added = None if self.grows or self.fields else []
        self._note_types(*self.fields.values())
        super().forget()

    def contents(self) -> dict[Any, Any]:
        if self.is_unordered and not (self.is_set or self.grows):
            raise UnmodelledError(f"goes over {self.name}, whose keys come in no fixed order")
        return self.members()

    def members(self) -> dict[Any, Any]:
        """Returns the contents, for a use to which their order does not matter."""
        if not self.is_unordered:
            return super().contents()
        self.show_keys()
        return {key: entry for key, entry in super().contents().items() if known(entry) is not UNSET}

    def show_keys(self) -> None:
        current.get().assume(_ONE_TYPE, f"goes over {self.name}, whose keys may be ints or floats")

    def find(self, key: Any) -> Any:
        """Returns the key of the field for this one, or UNSET."""
        check_key(key)
        if self.grows:
            raise UnmodelledError(self.why)
        for part in _leaves(key) if self.fields else ():
            if isinstance(known(part), float) and math.isnan(part):
                raise UnmodelledError("looks for a NaN, which is found only by its identity")
        if _is_fixed(key):
            return key if key in self.fields else UNSET
        return next((own for own in self.fields if own == key), UNSET)

    def entry(self, key: Any, default: Any = UNSET) -> Any:
        """Returns the default if the key is absent. Where that makes no difference, it does not fork."""
        if self.grows and default is not UNSET:
            return self._forgotten(key, default)
        own = self.find(key)
        if (merged := self._merged(own, default)) is not None:
            return merged
        found = known(self.get(own)) if self.is_unordered else self.get(own)
        return default if found is UNSET else found

    def put(self, key: Any, entry: Any) -> None:
        check_key(key)
        if self.is_finished or self.factory is list:
            raise UnmodelledError(f"stores an entry in {self.name}, which is not followed")
        own = key if self.grows or _is_fixed(key) else self._constant_for(key)
        if own is UNSET:
            self.forget()
        if self.grows:
            self._log(key, entry)
        elif self.is_unordered:
            self._put_unordered(own, key_type(key), entry)
        else:
            self.edits += 0 if own in self.fields else 1
            self.fields[own] = entry
        self.column = None

    def discard(self, key: Any) -> None:
        if (own := self.find(key)) is UNSET:
            return
        if self.is_unordered:
            self.fields[own] = UNSET
        else:
            del self.fields[own]
            self.edits += 1

    def copied(self) -> Table:
        """Returns a plain dict or set with the same entries."""
        made = Table(is_set=self.is_set)
        made.name, made.is_unordered = self.name, self.is_unordered
        if not self.grows:
            made.fields = dict(self.fields) if self.is_unordered else self.contents()
        elif self.is_finished:
            raise UnmodelledError(self.why)
        else:
            made.grows = True
            self._note_types(*([None] if self.factory is list else []))
        return made

    def _merged(self, own: Any, default: Any) -> Number | None:
        """Returns one number for the entry and the default, if the field's variable is that while absent."""
        if not is_constant(default) or isinstance(default, bool):
            return None
        if self.blanks is not None and own is not UNSET:
            self.blanks.setdefault(own, default)
        held = self.fields.get(own)
        if isinstance(held, Undecided) and held.number is not None and held.blank == form_of(default):
            return Number(held.number.form, held.number.whole and is_whole(default))
        return None

    def _put_unordered(self, own: Any, kind: Any, entry: Any) -> None:
        held = self.fields.get(own, UNSET)
        if held is UNSET or isinstance(held, Undecided):
            if any(key == own and key_type(key) != kind for key in self.fields):
                current.get().denied.add(_ONE_TYPE)
            # After `if key not in d: d[key] = 0`, both branches then hold the same number.
            if (merged := self._merged(own, entry)) is not None and self.get(own) is UNSET:
                entry = merged
        self.fields[own] = entry

    def _constant_for(self, key: Any) -> Any:
        """Forks on a key that the item's value picks from a few. It returns UNSET for any other."""
        if not (self.is_followed and isinstance(key, Number)):
            return UNSET
        if (own := self.find(key)) is not UNSET:
            return own
        is_rounded = key.whole or any(x.op == "floor" for monomial in key.form.terms for x, _ in monomial)
        options = [*self.listed, *(range(MAX_KEYS) if is_rounded else ())]
        if not (options and "item.value" in variables_in(key.form) and (key.whole or key.floating)):
            return UNSET
        for option in options:
            typed = int(option) if key.whole else of_type(option, floating=True)
            if key == typed:
                return typed
        raise UnmodelledError(f"gives {self.name} a key that is no listed value and no small whole number")

    def _forgotten(self, key: Any, default: Any) -> Unknown:
        """Returns an entry that is not followed. Counting in a table of numbers alone is harmless."""
        check_key(key)
        if not is_numeric(default) or self.is_finished or self.factory is list:
            return Unknown(self.why)
        current.get().assume(_NUMBERS_ALONE, f"{self.why}, and may hold something other than numbers")
        return Unknown(self.why, like=1.0)

    def _log(self, key: Any, entry: Any) -> None:
        self._note_types(entry)
        if self.added is not None:
            self.added.append((key, entry))
        summary = dict.fromkeys(self.fields, Unknown(self.why))
        for name, more in (("len", 1), ("sum", entry)) if self.is_counting else ():
            if is_number(self.fields[name]) and is_number(more):
                summary[name] = self.fields[name] + more
        self.fields, self.is_counting = summary, False

    def _note_types(self, *entries: Any) -> None:
        if not (self.is_set or all(map(is_numeric, entries))):
            current.get().denied.add(_NUMBERS_ALONE)


def _leaves(key: Any) -> list[Any]:
    return [leaf for part in key for leaf in _leaves(part)] if isinstance(key, tuple) else [key]


def _is_fixed(key: Any) -> bool:
    return not any(isinstance(part, Number | Unknown) for part in _leaves(key))


def key_type(key: Any) -> Any:
    """Returns what tells equal keys apart, such as 1 and 1.0."""
    if isinstance(key, tuple):
        return type(key), *map(key_type, key)
    return float if is_floating(key) else int if isinstance(key, Number) and key.whole else type(key)


class Either:
    """The type of an array that may hold integers or floats, depending on the items."""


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


class Column:
    """A sequence with an entry for each item, of which only the entry for the present item is known."""

    frozen = False
    """It is set for a tuple or a range."""
    is_view = False
    family: tuple[Column, ...] = ()
    """The arrays that are slices of one array, with that one. They are written to together."""
    is_blank = False
    """It is set for one that was made as zeros."""
    size: Any = None
    """After the loop, this is the length of one that may lack entries for some of the items."""
    origin: str | None = None
    """It names the claim that no item lacks an entry, if one may. Other items' paths can deny that."""
    ends: Sequence[Any] = ()
    """An iterator has the `Advance` of each piece of code that is done once it is run to its end."""
    address: Any = None
    """Where the loop over the items found it."""
    memory: Memory | None = None

    def __init__(self, entry: Any, dtype: type | None = None, short: bool = False) -> None:
        """`entry` is UNSET if this item has none. A `short` column leaves out the last item."""
        self.entry = entry if entry is UNSET else stored(entry, dtype)
        self.dtype, self.short = dtype, short
        self.closing: Any = 0
        """What a trader adds to the last entry after its loop."""
        self.earlier: Holder | None = None
        """If the loop appended the entries, these are the list's fields before this item."""
        self.checks: list[Callable[[], None]] = []
        """An iterator has checks, which raise unless its entries would still be these. See `lazy`."""
        self.is_used = False

    def shaped_like(self, other: Column) -> Column:
        """Says that it has entries for the same items as the other, and returns it."""
        self.size, self.origin = other.size, other.origin
        return self

    def closed(self, last: Any) -> Column:
        """Returns a short column with the last item's entry added."""
        if current.get().follows_the_end:
            return self.with_last(last)
        whole = Column(0 if self.entry is UNSET and is_last() else self.entry, self.dtype)
        whole.closing, whole.origin = last, self.origin
        return whole

    def with_last(self, last: Any) -> Column:
        """Returns a whole column that ends with this entry. Unlike `closed`, it forks the path."""
        return Column(last if is_last() else self.aligned(), self.dtype)

    @property
    def numbers_alone(self) -> str:
        """It names the claim that each item's entry is a number."""
        return f"{self.address} holds numbers alone"

    @property
    def is_closed(self) -> bool:
        return isinstance(self.closing, Number) or self.closing != 0

    def aligned(self) -> Any:
        """Returns the entry, for a use that counts on every item having one."""
        if self.entry is UNSET and not (self.short and is_last()):
            raise UnmodelledError("uses a list that lacks an entry for some of the items")
        if self.is_closed:
            raise UnmodelledError("goes over a list again after changing its last entry")
        return self.entry


def share(whole: Any, part: Any) -> Any:
    """Puts a slice of an array in that one's family, and returns it."""
    family = (*(whole.family or [whole]), part)
    for member in family:
        member.family = family
    return part


def write(column: Column, entry: Any) -> None:
    """Sets the present item's entry, in the column and in each slice that has it."""
    column.entry = entry
    for other in column.family:
        if other.entry is not UNSET:
            other.entry = entry


class Lined:
    """An array of two dimensions. If it has a row for each item, those are the entries of its `column`."""

    column: Column | None = None


class Memory(Holder):
    """What the loop reads of a column's earlier entries: the "previous" one, and their "sum"."""

    def __init__(self, column: Column, fields: dict[Any, Any]) -> None:
        super().__init__(fields)
        self.column = column

    def move_on(self, add: Callable[[Any, Any], Any]) -> None:
        """Counts the present item's entry among the earlier ones."""
        entry = self.column.aligned()
        self.fields = {key: add(self.get(key), entry) if key == "sum" else entry for key in self.fields}


class Trail(Memory):
    """A list or an array with a `head`, and then an entry for each item, as in `z[t + 1] = z[t] + x[t]`."""

    def __init__(self, column: Column) -> None:
        super().__init__(column, {"previous": column.entry})
        self.head = column.entry
        self.before: Any = UNSET
        """The entry before the present item's, once the loop has dealt with that item."""
        self.is_finished = False
        """It is set once the loop has ended."""

    def move_on(self, add: Callable[[Any, Any], Any]) -> None:
        self.before = self.get("previous")
        super().move_on(add)


def repeated_for_items(entry: Any, size: Any, dtype: type | None, phase: str) -> Column | Trail | None:
    """Returns None unless the size is the number of items or, outside the loops, one more."""
    column = Column(entry, dtype)
    column.is_blank = is_constant(entry) and entry == 0
    surplus = (form_of(size) - LENGTH.form).constant
    if column.is_blank and surplus == 0:
        current.get().blanks.append(column)
    return (
        column if surplus == 0 else Trail(column) if surplus == 1 and phase in ("before", "after") else None
    )


def per_item(thing: Any) -> Column | None:
    """Returns the column of a sequence that has one. A dict or a set has none, since its keys may repeat."""
    return thing.column if isinstance(thing, Row | Lined) else thing if isinstance(thing, Column) else None


VALUE, WEIGHT = (Number(variable(name), floating=True) for name in ("item.value", "item.weight"))
LENGTH, INDEX = (Number(variable(name), whole=True) for name in ("run.length", "run.index"))
IS_LAST = comparison((INDEX + 1 - LENGTH).form, is_equation=True)


def is_last() -> bool:
    return INDEX + 1 == LENGTH


def stored(entry: Any, dtype: type | None) -> Any:
    """Returns the entry as an array of this type would hold it."""
    if dtype is None or (dtype is Either and isinstance(entry, bool)):
        return entry
    if isinstance(entry, Undefined) and dtype is float:
        return entry
    if isinstance(entry, Unknown) and is_numeric(entry) and dtype in (float, Either):
        return Unknown(entry.why, like=1.0)
    if not isinstance(known(entry), float):
        form_of(entry)
    if dtype is bool:
        return bool(entry)
    if dtype is not int:
        return of_type(entry, dtype is float)
    path = current.get()
    path.denied.add(NO_NUMPY_INTEGERS)
    if isinstance(entry, Number) and not entry.whole:
        path.forbid(
            comparison(constant(INTEGER_LIMIT // 2) - abs(entry).form), "overflows an array of integers"
        )
    check_width(whole := entry if is_whole(entry) and isinstance(entry, Number) else math.trunc(entry))
    return whole


def array_of(entries: list[Any], dtype: type | None = None) -> Row:
    """Returns the array that numpy makes of these, by default of the narrowest type that holds them."""
    check_width(*entries)
    if entries and all(isinstance(entry, bool) for entry in entries):
        return Row(entries, dtype or bool)
    if not entries or any(map(is_floating, entries)):
        return Row(entries, dtype or float)
    numbers = [int(entry) if isinstance(entry, bool) else entry for entry in entries]
    return Row(numbers, dtype or (int if all(map(is_whole, entries)) else Either))


def array_for_items(entry: Any, dtype: type | None = None, short: bool = False) -> Column:
    """Unless this item's entry is a float, the type of the array depends on the other items' entries."""
    check_width(entry)
    return Column(entry, dtype or (float if is_floating(entry) else Either), short)
