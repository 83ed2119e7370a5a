"""Parts of numpy's arrays: slices, masks and lists of indices, to read, to set and to change in place.

On an array with an entry for each item, a key only has to say whether it selects the present item.
"""

import sys
from typing import Any

from ..data.columns import INDEX, LENGTH, Column, Either, is_last, share, stored, write
from ..data.forms import comparison
from ..data.grids import Grid
from ..data.numbers import form_of, is_number, is_whole
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.unknowns import UNSET, Count, Position, Undefined, Unknown, is_numeric, known
from .broadcasts import ARRAYS, LATER, SELECTION, has_gaps
from .neighbours import without_first
from .operations import Operator, is_array
from .orderings import part_in_order
from .searches import Searches, later
from .subscripts import for_any_type, is_end, is_index, with_gaps
from .traces import Trace

_MISMATCH = "sets a part of an array from another whose length may differ"


class Selections(Searches):
    def item(self, whole: Any, key: Any) -> Any:
        if whole is getattr(sys.modules.get("numpy"), "r_", UNSET):
            return self.call(sys.modules["numpy"].hstack, key if type(key) is tuple else (key,))
        if (ranked := part_in_order(self, whole, key)) is not UNSET:
            return ranked
        if isinstance(whole, Grid):
            return self._of_grid(whole, key)
        if isinstance(whole, Row | Column) and whole.dtype and isinstance(key, tuple):
            if len(key) == 2 and any(part is None for part in key):
                return self._with_new_axis(whole, key)
            (key,) = key
        if isinstance(whole, Row) and whole.dtype and not whole.grows and isinstance(key, ARRAYS | slice):
            return self._of_table(whole, key)
        if isinstance(whole, Trace) and type(key) is int and key == -1:
            return self.last(whole.column)
        if (column := per_item(whole)) and not column.checks:
            if _is_zero(key) and isinstance(column.size, Count):
                return self._first_selected(column, column.size)
            if type(key) is int and key == -1 and isinstance(column.size, Count) and column.dtype:
                return self._last_selected(column, column.size)
            is_found = _is_zero(key) or self.offset_of(key) is not None
            if self.sees_each_item and is_found and not column.short:
                return self.entry_at(column, key)
            if self.sees_each_item and column.dtype and isinstance(key, ARRAYS | slice):
                return self._of_array(column, key)
            if self.sees_each_item and isinstance(key, slice) and _ends(key) == (1, 0):
                part = without_first(self, column)
                part.frozen = column.frozen
                return part
        return super().item(whole, key)

    def set_item(self, whole: Any, key: Any, new: Any) -> None:
        if isinstance(whole, Trace) and is_array(whole) and type(key) is int and key == -1:
            return self.set_item(whole.column, key, new)
        if isinstance(whole, Grid):
            return self._set_in_grid(whole, key, new)
        if isinstance(whole, Row | Column) and whole.dtype and isinstance(key, tuple):
            (key,) = key
        is_many = isinstance(key, ARRAYS | slice)
        if isinstance(whole, Row) and whole.dtype and not whole.grows and is_many:
            return self._set_in_table(whole, key, new)
        if isinstance(whole, Column) and self.sees_each_item and (whole.dtype or not is_many):
            # What a trader adds to the last entry after its loop need not fork the path.
            can_close = self.phase == "after" and not current.get().follows_the_end and not whole.is_closed
            can_close &= is_number(new) and not (whole.dtype and isinstance(whole.entry, bool))
            is_alone = all(other.short for other in whole.family if other is not whole)
            if not (is_end(key) and can_close and is_alone and is_number(whole.entry)):
                return self._set_in_column(whole, key, new)
        return super().set_item(whole, key, new)

    def update_array(self, operation: Operator, array: Any, operand: Any) -> None:
        self.fill_array(array, self.operate(operation, array, operand))

    def fill_array(self, array: Any, new: Any, where: Any = UNSET) -> None:
        """Stores a result in place, where numpy refuses to cast it to a narrower kind."""
        kind = Row if isinstance(array, Row) else Column
        given = [array, known(new), *([] if where is UNSET else [where])]
        if not all(isinstance(part, kind) and is_array(part) for part in given):
            raise UnmodelledError("changes something other than a flat array, or the shape of one, in place")
        are_flags = all(isinstance(getattr(x, "entry", None), bool) for x in (array, new))
        if not are_flags and (array.dtype is Either or array.dtype not in (float, new.dtype)):
            raise UnmodelledError("changes the type of an array in place")
        if where is UNSET:
            return self.set_item(array, slice(None), new)
        if where.dtype is not bool:
            raise UnmodelledError("gives numpy a `where` that may hold something other than flags")
        return self.set_item(array, where, self.item(new, where))

    def _of_array(self, array: Column, key: Any) -> Column:
        is_slice = isinstance(key, slice)
        if is_slice and _ends(key) == (0, 0):
            return array
        if array.short or has_gaps(array):
            raise UnmodelledError("takes a part of an array that lacks an entry for some of the items")
        if is_slice and _ends(key) == (0, 1):
            entry = array.entry if array.is_closed and array.entry is not UNSET else array.aligned()
            return share(array, Column(entry, array.dtype, short=True))
        entry = self.present(array)
        part = Column(entry if self._selects(key) else UNSET, array.dtype)
        if is_slice and _ends(key) == (1, 0):
            return share(array, later(part))
        if is_slice:
            return share(array, selection(part))
        return selection(part)

    def _first_selected(self, column: Column, count: Count) -> Any:
        if (index := self.first(count.flags)) is None:
            raise UnmodelledError("takes the first entry of an array that may be empty")
        if isinstance(column, Indices):
            return index
        if not (column.entry is UNSET or is_number(column.entry)):
            raise UnmodelledError("reads another item than the present one")
        unknown = Unknown("reads another item than the present one", like=1.0, is_numpy=bool(column.dtype))
        return column.entry if INDEX == index else unknown

    def _last_selected(self, column: Column, count: Count) -> Unknown:
        if not self.truth(count) or not (column.entry is UNSET or is_numeric(column.entry)):
            raise UnmodelledError("takes the last entry of an array that may be empty")
        if isinstance(column.entry, bool):
            raise UnmodelledError("reads another item than the present one")
        why = "looks for the last of the items that meets a condition"
        return Position(why, like=-1) if isinstance(column, Indices) else Unknown(why, like=1.0)

    def _reaches(self, end: Any) -> bool:
        """Tells whether the present item lies at this end of a slice, or after it."""
        if not is_whole(known(end)) or isinstance(end, bool):
            raise UnmodelledError("uses an index that may not be a whole number")
        if is_end(end) or form_of(end) == LENGTH.form:
            return is_end(end) and is_last()
        if type(end) is int:
            return INDEX != 0 if end == 1 else INDEX >= (LENGTH + end if end < 0 else end)
        current.get().forbid(comparison(form_of(end)), "takes a slice whose end may be negative")
        return INDEX >= end

    def _selects(self, key: Any) -> bool:
        """Tells whether the key selects the present item, of an array with an entry for each."""
        if isinstance(key, slice) and key.step is None:
            is_after = key.start is None or self._reaches(key.start)
            return not (key.stop is not None and self._reaches(key.stop)) and is_after
        if is_end(key):
            return is_last()
        if _is_zero(key) or self.offset_of(key) is not None:
            return self.is_at(key)
        picks = per_item(key) if not isinstance(key, Grid) else None
        if picks and not (picks.checks or picks.frozen or picks.short or picks.is_closed):
            if picks.dtype in (bool, Either) and isinstance(picks.entry, bool):
                return picks.entry
            if picks.dtype in (None, int) and (picks.entry is UNSET or is_index(picks.entry)):
                return picks.entry is not UNSET
        raise UnmodelledError(getattr(key, "why", "uses another item's entry than the present one's"))

    def _set_in_column(self, column: Column, key: Any, new: Any) -> None:
        if column.frozen or column.checks or any(x.is_view for x in column.family or [column]):
            raise UnmodelledError("sets an entry of a tuple, an iterator or an array that shares its entries")
        is_all = isinstance(key, slice) and _ends(key) == (0, 0)
        if not is_all and (column.short or has_gaps(column)):
            raise UnmodelledError("sets a part of an array that lacks an entry for some of the items")
        is_selected = self.present(column) is not UNSET and self._selects(key)
        if isinstance(new, ARRAYS) and isinstance(key, ARRAYS | slice):
            if not isinstance(source := self.as_array(new), Column):
                raise UnmodelledError(_MISMATCH)
            is_later = has_gaps(column, LATER) or (isinstance(key, slice) and _ends(key) == (1, 0))
            new = self.present(self.delayed(source) if is_later and source.short else source)
            if is_selected == (new is UNSET):
                raise UnmodelledError(_MISMATCH)
        elif not (is_numeric(new) or isinstance(new, float | Undefined)):
            raise UnmodelledError(getattr(new, "why", "stores something other than a number in an array"))
        elif not isinstance(new, Unknown):
            stored(new, column.dtype)  # numpy casts a number even if no entry is selected.
        for other in column.family or [column]:
            other.is_blank = False
            if other is self.last_delayed[0]:
                self.last_delayed = None, UNSET
            if other.is_closed:
                other.entry, other.closing = self.present(other), 0
        self.searched = None
        if is_selected:
            new = self.at_the_end(new) if is_end(key) else new
            is_flag = isinstance(new, bool) and isinstance(column.entry, bool)
            new = for_any_type(new, column.entry) if column.dtype is Either and not is_flag else new
            write(column, stored(new, column.dtype))

    def _positions(self, table: Row, key: Any) -> list[int]:
        size = len(table.fields)
        if isinstance(key, slice):
            return list(range(size)[self.fixed_slice(key, size)])
        if not isinstance(picks := self.as_array(key), Row) or picks.dtype not in (bool, int):
            raise UnmodelledError("picks entries by an array that may hold neither flags nor integers")
        if picks.dtype is int:
            return [self.position(table, entry) for entry in picks.entries()]
        return [at for at, flag in zip(range(size), picks.entries(), strict=True) if flag]

    def _of_table(self, table: Row, key: Any) -> Any:
        if isinstance(key, Column) and key.dtype is int and not has_gaps(key):
            found = known(self.broadcast(lambda at: table.get(self.position(table, at)), key))
            return self.as_array(found, table.dtype)
        positions = self._positions(table, key)
        part = Row(map(table.get, positions), table.dtype)
        return table.shared_with(part, positions) if isinstance(key, slice) else part

    def _set_in_table(self, table: Row, key: Any, new: Any) -> None:
        positions = self._positions(table, key)
        if not isinstance(new, ARRAYS):
            entries = [self._cast(table, new)] * len(positions)
        elif not isinstance(source := self.as_array(new), Row) or len(source.entries()) != len(positions):
            raise UnmodelledError(_MISMATCH)
        elif not isinstance(key, slice) and any(
            x is y for x in (source, key) for y in table.family or [table]
        ):
            raise UnmodelledError("sets a part of an array from that very array")
        else:
            entries = [self._cast(table, entry) for entry in source.entries()]
        table.put(dict(zip(positions, entries, strict=True)))

    def _cast(self, table: Row, new: Any) -> Any:
        return stored(for_any_type(new, 0) if table.dtype is Either else new, table.dtype)

    def _with_new_axis(self, array: Row | Column, key: tuple[Any, ...]) -> Grid:
        if not any(isinstance(part, slice) and _is_all(part) for part in key):
            raise UnmodelledError("takes a part of an array while it adds an axis")
        own = 0 if key[1] is None else 1
        array.is_view = True
        if isinstance(array, Row):
            return Grid(array.entries(), 1 - own, array.dtype or float)
        self.check_each_item()
        return Grid([array], own, array.dtype or float)

    def _split(self, grid: Grid, key: Any) -> tuple[Any, Any]:
        """Returns the key's part for the items, and that for the other axis."""
        keys = key if isinstance(key, tuple) else (key, slice(None))
        if len(keys) != 2 or not grid.columns:
            raise UnmodelledError("takes a part of an array of two dimensions that is not modelled")
        across = keys[1 - grid.axis]
        if isinstance(across, slice) and _is_all(across):
            return keys[grid.axis], None
        if isinstance(across, bool):
            raise UnmodelledError("uses a flag as an index of an array")
        return keys[grid.axis], grid.parts[self.position(tuple(grid.parts), across)]

    def _of_grid(self, grid: Grid, key: Any) -> Any:
        along, part = self._split(grid, key)
        if isinstance(along, slice) and _is_all(along):
            return part or grid
        if part and along is not None and not isinstance(along, tuple):
            return self.item(part, along)
        if not is_whole(along):
            raise UnmodelledError("takes several rows of an array of two dimensions")
        row = Row([self.item(column, along) for column in grid.columns], grid.dtype)
        row.is_view = True
        for column in grid.columns:
            column.is_view = True
        return row

    def _set_in_grid(self, grid: Grid, key: Any, new: Any) -> None:
        along, part = self._split(grid, key)
        if part:
            return self.set_item(part, along, new)
        if not is_whole(along):
            raise UnmodelledError("sets several rows of an array of two dimensions")
        entries = self.as_array(new).entries() if isinstance(new, ARRAYS) else [new] * len(grid.parts)
        for column, entry in zip(grid.columns, entries, strict=True):
            self.set_item(column, along, entry)
        return None


class Indices(Column):
    """The indices of some of the items, as `flatnonzero` gives them."""

    is_view = True


def selection(column: Column) -> Column:
    flags, why = Column(column.entry is not UNSET, bool), "counts some of the items"
    return with_gaps(column, SELECTION, Count(why, flags, isinstance(column, Indices), like=-1))


def _is_zero(key: Any) -> bool:
    return type(key) is int and key == 0


def _is_all(key: slice) -> bool:
    return all(part is None for part in (key.start, key.stop, key.step))


def _ends(key: slice) -> tuple[int, int] | None:
    """Returns how many entries it drops at the start and at the end, if that is at most one at each."""
    start = 0 if key.start is None else key.start
    is_to_end = key.stop is None or (is_whole(key.stop) and form_of(key.stop) == LENGTH.form)
    if key.step is None and type(start) is int and start in (0, 1) and (is_to_end or is_end(key.stop)):
        return start, 0 if is_to_end else 1
    return None
