"""Reading and setting the entries of lists, arrays, dicts and columns."""

import operator
from typing import Any

from ..data.forms import variable
from ..data.numbers import (
    Number,
    form_of,
    is_constant,
    is_whole,
)
from ..data.paths import NO_NUMPY, UnmodelledError, current
from ..data.unknowns import UNSET, known
from ..data.values import (
    INDEX,
    LENGTH,
    VALUE,
    Column,
    Either,
    Row,
    Table,
    per_item,
    stored,
)
from .operations import Operations


class Subscripts(Operations):
    def item(self, whole: Any, key: Any) -> Any:
        if column := per_item(known(whole)):
            return self._of_column(column, key)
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
        if getattr(known(whole), "dtype", None) is Either:
            new = _for_any_type(new, whole.entry if isinstance(whole, Column) else 0)
        if column := per_item(whole):
            if column.frozen or column.is_view or column.checks:
                raise UnmodelledError(
                    "sets an entry of a tuple, an iterator or an array that shares its entries"
                )
            if self.phase == "inside" and _is_index(key) and not column.short:
                column.aligned()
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
            if getattr(whole, "dtype", None):
                raise UnmodelledError("uses a flag as an index of an array")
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
                part = Column(column.aligned(), column.dtype, short=bool(key.stop))
                part.frozen = column.frozen
                part.is_view = column.is_view = bool(column.dtype)
                return part
        elif _is_index(key) and not column.short:
            return column.aligned()
        elif _is_end(key) and not column.short:
            entry = form_of(column.aligned())
            name = "item.value" if entry == VALUE.form else f"item.entry{self.line}"
            if current.get().results.setdefault(f"next {name}", entry) == entry:
                return Number(variable(f"final.{name}"))
        raise UnmodelledError("reads another item than the present one")


def _for_any_type(new: Any, old: Any) -> Any:
    """Only 0 and 1 are stored alike in arrays of every type."""
    if not (is_constant(new) and new in (0, 1)):
        raise UnmodelledError("stores a number in an array that may hold integers, and would cut it")
    return bool(new) if isinstance(old, bool) else int(new)


def _is_index(key: Any) -> bool:
    return isinstance(key, Number) and key.whole and key.form == INDEX.form


def _is_end(key: Any) -> bool:
    return is_whole(key) and form_of(key) in (form_of(-1), (LENGTH - 1).form)
