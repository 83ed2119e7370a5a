"""Truth, iteration, operators and subscripts, on the interpreter's values."""

import operator
from collections.abc import Callable, Iterator
from enum import Enum
from itertools import count, takewhile
from typing import Any

from .forms import Form, variable
from .numbers import Number, calculate, form_of, is_constant, is_number, is_whole
from .objects import Objects
from .paths import NO_NUMPY, UnmodelledError, current
from .state import reachable
from .text import TEXT, stand_in
from .unknowns import UNSET, Total, Unknown, Zeros, check_key, is_numeric, is_scalar, known, like_of
from .values import INDEX, LENGTH, VALUE, Collection, Column, Holder, Instance, Row, Table, stored

Operator = Callable[[Any, Any], Any]
_SAFE = (operator.add, operator.sub, operator.mul)
MAX_REPEATS = 20_000


def column_of(thing: Any) -> Column | None:
    return thing.column if isinstance(thing, Collection) else thing if isinstance(thing, Column) else None


class Operations(Objects):
    floats: tuple[Form, ...] = ()
    """The numbers that are sure to be floats."""

    def truth(self, thing: Any) -> bool:
        if isinstance(known(thing), Instance):
            if (method := self.special(thing, "__bool__")) is UNSET:
                return self.special(thing, "__len__") is UNSET or self.length(thing) > 0
            if not isinstance(answer := self.call(method), bool):
                raise UnmodelledError("has a __bool__ that gives something other than a flag")
            current.get().assume(NO_NUMPY, "has a __bool__ that may give one of numpy's flags")
            return answer
        if isinstance(thing, Collection | Column) and not getattr(thing, "dtype", None):
            return self.length(thing) > 0
        if isinstance(thing, Collection | Column) or not (is_scalar(thing) or _is_plain(thing)):
            raise UnmodelledError(f"tests the truth of a {type(thing).__name__}")
        return bool(thing)

    def length(self, thing: Any) -> Any:
        if isinstance(known(thing), Column) and not thing.checks:
            thing.is_closed or thing.aligned()
            return LENGTH - thing.short
        if isinstance(thing, Row) and thing.grows:
            return thing.get("len")
        if isinstance(thing, Collection):
            return len(thing.contents() if thing.grows else thing.fields)
        if isinstance(thing, tuple | str | range):
            return len(thing)
        if not isinstance(thing, Instance) or (method := self.special(thing, "__len__")) is UNSET:
            raise UnmodelledError(f"takes the length of a {type(thing).__name__}")
        if not is_whole(size := known(self.call(method))) or size < 0:
            raise UnmodelledError("has a __len__ that gives something other than a count")
        return size

    def iterate(self, thing: Any) -> Iterator[Any]:
        if isinstance(known(thing), Row):
            return (self.item(thing, at) for at in takewhile(lambda at: at < self.length(thing), count()))
        if isinstance(thing, Table) and not thing.is_set:
            return _keys(thing)
        if isinstance(thing, tuple | str | range | Cursor):
            return iter(thing)
        if isinstance(thing, Column):
            raise UnmodelledError("uses all the items at once")
        raise UnmodelledError(
            f"iterates over a {'set' if isinstance(thing, Table) else type(thing).__name__}"
        )

    def operate(self, operation: Operator, a: Any, b: Any) -> Any:
        """Arithmetic, and comparisons of order and equality."""
        for side in (a, b):
            if isinstance(side, Unknown) and operation in _SAFE and UNSET not in (like_of(a), like_of(b)):
                return Unknown(side.why, like=like_of(operation(like_of(a), like_of(b))))
        if isinstance(a, str) and operation is operator.mod:
            # What is of no sure type may be a tuple.
            parts = b if isinstance(b, tuple) else [known(b) if like_of(b) is UNSET else b]
            a % tuple(map(stand_in, parts))
            return TEXT
        if any(
            getattr(known(side), "dtype", None) for side in (a, b) if isinstance(side, Row | Column | Unknown)
        ):
            return self.broadcast(lambda *pair: self.operate(operation, *pair), a, b)
        if is_scalar(a) and is_scalar(b):
            if isinstance(a, bool) and isinstance(b, bool) and operation in (operator.add, operator.sub):
                current.get().assume(NO_NUMPY, "adds or subtracts flags, which numpy does differently")
            return calculate(operation, a, b)
        if operation in (operator.eq, operator.ne) and (a is None or b is None):
            for side in (side for side in (a, b) if isinstance(side, Instance)):
                if any(isinstance(self.of_class(side.kind, hook), Holder) for hook in ("__eq__", "__ne__")):
                    raise UnmodelledError("compares an object that has an == of its own")
            return self.identical(a, b) == (operation is operator.eq)
        if operation is operator.mul and isinstance(a, Row | tuple) != isinstance(b, Row | tuple):
            return self._repeated(*((a, b) if isinstance(a, Row | tuple) else (b, a)))
        if type(a) is type(b) and type(a) in (Row, tuple):
            left, right = (list(self.iterate(side)) for side in (a, b))
            if operation is operator.add:
                return type(a)(left + right)
            if all(map(is_scalar, left + right)):
                return operation(left, right)
        raise UnmodelledError(
            f"applies {operation.__name__} to a {type(a).__name__} and a {type(b).__name__}"
        )

    def broadcast(self, function: Callable[..., Any], *operands: Any) -> Any:
        """As numpy applies a function to arrays."""
        columns = [column for column in map(column_of, operands) if column]
        rows = [list(self.iterate(part)) for part in operands if isinstance(part, Row | tuple)] * (
            not columns
        )
        if any(column.checks for column in columns):
            raise UnmodelledError("takes an iterator for an array")
        if columns:
            if self.phase == "inside" or any(column.short or column.is_closed for column in columns):
                why = "uses all the items at once"
                if len({column.short for column in columns}) > 1:
                    raise UnmodelledError(why)
                return Unknown(why, like=[Unknown(why, like=1.0)])
            entry = function(
                *(column.aligned() if (column := column_of(part)) else part for part in operands)
            )
            return Column(entry, dtype_of([entry]))
        if not rows:
            return function(*operands)
        spread = [
            list(self.iterate(part)) if isinstance(part, Row | tuple) else [part] * len(rows[0])
            for part in operands
        ]
        entries = [function(*parts) for parts in zip(*spread, strict=True)]
        return Row(entries, dtype_of(entries))

    def _repeated(self, sequence: Any, times: Any) -> Any:
        entries = list(self.iterate(sequence))
        if isinstance(times, int) and times * len(entries) <= MAX_REPEATS:
            return type(sequence)(entries * times)
        if len(entries) == 1 and form_of(times) == LENGTH.form and not reachable(*entries):
            return Column(entries[0])
        why = "makes a list whose length depends on the items"
        if len(entries) == 1 and is_constant(entries[0]) and not entries[0] and is_whole(times):
            return Zeros(why, times)
        raise UnmodelledError(why)

    def identical(self, a: Any, b: Any) -> bool:
        def is_unique(thing: Any) -> bool:
            changeable = isinstance(thing, Holder) and not getattr(thing, "frozen", False)
            return changeable or thing is None or isinstance(thing, Enum | type)

        if is_unique(known(a)) or is_unique(known(b)):
            return a is b
        # A comparison of numpy's numbers gives a flag that is not True, and the interpreter cannot tell.
        raise UnmodelledError("compares numbers or flags with `is`")

    def contains(self, whole: Any, part: Any) -> bool:
        if isinstance(known(whole), str):
            return known(part) in whole
        if isinstance(whole, Table | View):
            check_key(part)
        entries = whole.contents() if isinstance(whole, Table) else self.iterate(whole)
        return any(self.truth(self.operate(operator.eq, entry, part)) for entry in entries)

    def item(self, whole: Any, key: Any) -> Any:
        column = column_of(known(whole))
        if column and not isinstance(whole, Table) and (found := self._of_column(column, key)) is not UNSET:
            return found
        if isinstance(whole, Table) and whole.is_tally:
            return whole.forgotten(key, 0, f"reads {whole.name}, a tally")
        if isinstance(whole, Table) and not whole.is_set:
            for own in whole.contents() if whole.grows else whole.fields:
                if self.truth(self.operate(operator.eq, own, key)):
                    return whole.get(own)
            raise UnmodelledError("looks up a key that is not there")
        if isinstance(whole, Row) and whole.grows and isinstance(key, int) and key == -1:
            if (last := whole.get("last")) is UNSET:
                raise UnmodelledError("reads the end of an empty list")
            return last
        if not isinstance(whole, Row | tuple | str | range):
            raise UnmodelledError(f"takes an entry of a {type(whole).__name__}")
        if isinstance(key, slice):
            if not isinstance(whole, Row):
                return whole[key]
            part = Row(whole.entries()[key], whole.dtype)
            part.is_view = whole.is_view = bool(whole.dtype)
            return part
        at = self._position(whole, key)
        return whole.get(at) if isinstance(whole, Row) else whole[at]

    def set_item(self, whole: Any, key: Any, new: Any) -> None:
        if (column := column_of(known(whole))) and not isinstance(whole, Table):
            if self.phase == "inside" and _is_index(key) and not (column.short or column.checks):
                column.entry = stored(new, column.dtype)
            elif self.phase == "after" and _is_end(key) and not column.is_closed:
                column.closing = stored(new, column.dtype) - self._of_column(column, key)
                if isinstance(whole, Row):
                    whole.fields["sum"] = whole.get("sum") + column.closing
            else:
                raise UnmodelledError("changes the entry of another item")
        elif isinstance(whole, Table) and not whole.is_set:
            whole.put(key, new)
        elif isinstance(whole, Row) and not whole.is_view:
            whole.fields[self._position(whole, key)] = stored(new, whole.dtype)
        else:
            raise UnmodelledError(f"sets an entry of a {type(whole).__name__}")

    def _position(self, whole: Any, key: Any) -> int:
        size = len(
            whole.contents() if isinstance(whole, Row) and whole.grows else getattr(whole, "fields", whole)
        )
        if not is_whole(known(key)):
            raise UnmodelledError("uses an index that may not be a whole number")
        if isinstance(key, bool):
            current.get().assume(NO_NUMPY, "uses a flag as an index, which numpy's cannot be")
        if key < -size - 0.5 or key > size - 0.5:
            raise UnmodelledError("uses an index that is out of range")
        low, high = (0, size) if key > -0.5 else (-size, 0)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if key < middle - 0.5 else (middle, high)
        return low % size

    def _of_column(self, column: Column, key: Any) -> Any:
        if column.checks:
            raise UnmodelledError("takes an entry of an iterator")
        if isinstance(key, slice) and key in (slice(None), slice(None, -1)) and not column.short:
            if self.phase != "inside" and (key.stop or not column.dtype):
                return Column(column.aligned(), column.dtype, short=bool(key.stop))
        elif _is_index(key) and not column.short:
            return column.aligned()
        elif _is_end(key) and not column.short:
            entry = form_of(column.aligned())
            name = "item.value" if entry == VALUE.form else f"item.entry{self.line}"
            if current.get().results.setdefault(f"next {name}", entry) == entry:
                return Number(variable(f"final.{name}"))
        raise UnmodelledError("reads another item than the present one")

    def total(self, column: Column) -> Unknown:
        why = "uses a sum over all the items"
        if not (column.entry is UNSET or is_numeric(column.entry)):
            raise UnmodelledError("adds up something other than numbers")
        if self.phase == "inside" or column.short or column.is_closed:
            return Unknown(why, like=1.0)
        return Total(why, 0 if column.entry is UNSET else column.entry, like=1.0)


class Cursor(Iterator[Any]):
    """An iterator that the interpreter made. Advancing any other would change a real object."""

    def __init__(self, entries: Iterator[Any]) -> None:
        self._entries = entries

    def __next__(self) -> Any:
        return next(self._entries)


class View(Cursor):
    """Of a dict. Unlike an iterator, it starts again each time."""

    def __init__(self, entries: Callable[[], Iterator[Any]]) -> None:
        self._again = entries

    def __iter__(self) -> Iterator[Any]:
        return self._again()

    def __next__(self) -> Any:
        raise UnmodelledError("advances a view of a dict")


def dtype_of(entries: list[Any]) -> type:
    if entries and all(isinstance(entry, bool) for entry in entries):
        return bool
    if any(isinstance(entry, Number) and entry.whole for entry in entries):
        raise UnmodelledError("makes an array of counts")
    return int if entries and all(isinstance(entry, int) for entry in entries) else float


def _keys(table: Table) -> Iterator[Any]:
    for key in (before := table.contents()):
        yield key
        if len(table.contents()) != len(before):
            raise UnmodelledError("changes the size of a dict while it goes over it")


def _is_plain(thing: Any) -> bool:
    return isinstance(thing, Holder | tuple | range | type)


def _is_index(key: Any) -> bool:
    return isinstance(key, Number) and key.form == INDEX.form


def _is_end(key: Any) -> bool:
    return is_number(key) and form_of(key) in (form_of(-1), (LENGTH - 1).form)
