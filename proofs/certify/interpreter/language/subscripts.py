"""Reading and setting the entries of lists, arrays, dicts and columns."""

from typing import Any

from ..data.columns import (
    INDEX,
    IS_LAST,
    LENGTH,
    VALUE,
    Column,
    Either,
    Trail,
    highest_with,
    is_last,
    stored,
    write,
)
from ..data.errors import RaisedError, missing_key
from ..data.forms import comparison, variable, variables_in
from ..data.numbers import (
    Number,
    form_of,
    is_constant,
    is_whole,
)
from ..data.paths import NO_NUMPY, UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.tables import Table
from ..data.unknowns import UNSET, Prefix, Unknown, is_scalar, known, like_of
from .broadcasts import Broadcasts
from .tables import looked_up
from .traces import is_trace, part_of, recent_entry, trace_of, unfollowed_part


class LookBackError(UnmodelledError):
    """A comprehension reads the entries of earlier items, which only a loop keeps."""


class Subscripts(Broadcasts):
    searched: Column | None = None
    """The column in which a library's search was the loop over the items, until an entry is set."""

    def item(self, whole: Any, key: Any) -> Any:
        if is_trace(whole) and (part := part_of(trace_of(whole), key)) is not UNSET:
            if isinstance(whole, Trail) and isinstance(part, Column):
                whole.column.is_view = part.is_view
            return part
        if (unfollowed := unfollowed_part(whole, key)) is not UNSET:
            return unfollowed
        if column := per_item(known(whole)):
            return self._of_column(column, key)
        if isinstance(whole, Trail):
            return self._of_trail(whole, key)
        if isinstance(whole, Table) and not whole.is_set:
            if (found := looked_up(self, whole, key)) is UNSET:
                raise missing_key(key)
            return found
        if isinstance(whole, Row) and whole.is_queue and isinstance(key, slice):
            raise UnmodelledError("takes a slice of a deque")
        if isinstance(whole, Row) and whole.grows and isinstance(key, int) and key == -1:
            known(whole.get("len"))  # Otherwise the list may be empty.
            if (last := whole.get("last")) is UNSET:
                raise UnmodelledError("reads the end of an empty list")
            return last
        if self.is_deciding and isinstance(whole, Row) and (entry := recent_entry(whole, key)) is not UNSET:
            return entry
        if not isinstance(whole, Row | tuple | str | range):
            raise UnmodelledError(f"takes an entry of a {type(whole).__name__}")
        if isinstance(key, slice):
            key = self.fixed_slice(key, len(whole.entries() if isinstance(whole, Row) else whole))
            return Row(whole.entries()[key]) if isinstance(whole, Row) else whole[key]
        at = self.position(whole, key)
        return whole.get(at) if isinstance(whole, Row) else whole[at]

    def set_item(self, whole: Any, key: Any, new: Any) -> None:
        if isinstance(whole, Trail):
            return self._set_in_trail(whole, key, new)
        if getattr(known(whole), "dtype", None) is Either:
            new = for_any_type(new, whole.entry if isinstance(whole, Column) else 0)
        if column := per_item(whole):
            if column.frozen or column.checks or any(x.is_view for x in column.family or [column]):
                raise UnmodelledError(
                    "sets an entry of a tuple, an iterator or an array that shares its entries"
                )
            self.searched = None
            if (self.phase == "inside" or self.returned_early) and not column.short and self.is_present(key):
                if isinstance(whole, Row):
                    whole.fields["sum"] = whole.fields["last"] = Unknown(
                        f"adds up {whole.name}, which it changed"
                    )
                _entry_by_index(column)
                write(column, stored(new, column.dtype))
                current.get().denied.update(map(_unwritten, column.family or [column]))
            elif self.phase == "after" and is_end(key) and current.get().follows_the_end and not column.short:
                _entry_by_index(column)
                if isinstance(whole, Row):
                    whole.fields |= {"sum": Unknown(f"adds up {whole.name}", like=like_of(new)), "last": new}
                write(column, column.with_last(new).entry)
            elif self.phase == "after" and is_end(key) and not column.is_closed:
                column.closing = stored(new, column.dtype) - self._of_column(column, key)
                if isinstance(whole, Row):
                    whole.fields["sum"] = whole.get("sum") + column.closing
            else:
                raise UnmodelledError("changes the entry of another item")
        elif isinstance(whole, Table) and not whole.is_set:
            whole.put(key, new)
        elif isinstance(whole, Row) and isinstance(key, slice) and not (whole.dtype or whole.is_queue):
            more, held = list(self.iterate(new)), whole.entries()
            held[key] = more
            whole.replace(held)
        elif isinstance(whole, Row):
            whole.put({self.position(whole, key): stored(new, whole.dtype)})
        else:
            raise UnmodelledError(f"sets an entry of a {type(whole).__name__}")
        return None

    def is_present(self, key: Any, first: int = 0) -> bool:
        """Tells whether it numbers the present item. A counter of the code's own must be proved to."""
        if not is_whole(key) or isinstance(key, bool):
            return False
        gap = form_of(key) - (INDEX + first).form
        if gap.constant is not None or self.phase not in ("inside", "after"):
            return gap.constant == 0
        if any(name.startswith(("run.", "final.")) for name in variables_in(form_of(key))):
            return False
        doing = "uses a number that is not the present item's as its index"
        current.get().forbid(comparison(gap, is_equation=True), doing, outcome=False)
        return True

    def _of_trail(self, trail: Trail, key: Any) -> Any:
        if type(key) is int and key == 0:
            return trail.head
        if self.is_deciding and not trail.is_finished and is_index(key):
            return trail.get("previous")
        if is_index(key, 1):
            return trail.column.aligned()
        if self.phase == "after" and is_whole(key) and form_of(key) in (form_of(-1), LENGTH.form):
            return self._of_column(trail.column, -1)
        raise UnmodelledError("reads another item than the present one")

    def _set_in_trail(self, trail: Trail, key: Any, new: Any) -> None:
        if trail.column.frozen or trail.column.dtype is Either or not is_scalar(known(new)):
            raise UnmodelledError("sets an entry of a list of states that is no plain list of numbers")
        if self.is_outside and not trail.is_finished and type(key) is int and key == 0 and is_constant(new):
            trail.head = trail.fields["previous"] = stored(new, trail.column.dtype)
        elif self.is_deciding and is_index(key, 1):
            if trail.column.is_view:
                raise UnmodelledError("sets an entry of an array that shares its entries")
            trail.column.entry = stored(new, trail.column.dtype)
        elif trail.is_finished and is_whole(key) and form_of(key) in (form_of(-1), LENGTH.form):
            self.set_item(trail.column, -1, new)
        else:
            raise UnmodelledError("changes the entry of another item")

    def position(self, whole: Any, key: Any) -> int:
        size = len((whole.contents() if whole.grows else whole.fields) if isinstance(whole, Row) else whole)
        if not is_whole(known(key)):
            raise UnmodelledError("uses an index that may not be a whole number")
        if isinstance(key, bool):
            if getattr(whole, "dtype", None):
                raise UnmodelledError("uses a flag as an index of an array")
            current.get().assume(NO_NUMPY, "uses a flag as an index, which numpy's cannot be")
        if key < -size - 0.5 or key > size - 0.5:
            raise RaisedError("uses an index that is out of range", IndexError)
        low, high = (0, size) if key > -0.5 else (-size, 0)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if key < middle - 0.5 else (middle, high)
        return low % size

    def fixed_slice(self, key: slice, size: int) -> slice:
        """Returns the same slice of a sequence of this size, with ends that are constants on this path."""

        def fixed(end: Any) -> Any:
            if not isinstance(known(end), Number):
                return end
            if not end.whole:
                raise UnmodelledError("uses an index that may not be a whole number")
            if end > size - 0.5 or end < -size - 0.5:
                return size if end > 0 else -size - 1
            return self.position(range(size), end) - (size if end < -0.5 else 0)

        return slice(fixed(key.start), fixed(key.stop), key.step)

    def _of_column(self, column: Column, key: Any) -> Any:
        if column.checks:
            raise UnmodelledError("takes an entry of an iterator")
        if isinstance(key, slice) and key in (slice(None), slice(None, -1)) and not column.short:
            if self.phase != "inside" and not column.dtype:
                column.assume_numbers()
                part = Column(column.aligned(), short=bool(key.stop))
                part.frozen = column.frozen
                return part
        elif column.short:
            pass
        elif self.is_deciding and isinstance(key, slice):
            return self._so_far(column, key)
        elif self.is_deciding and is_index(key, -1):
            return self._previous(column)
        elif self.phase == "mapping" and (isinstance(key, slice) or is_index(key, -1)):
            raise LookBackError("reads another item than the present one")
        elif is_index(key) or (self.is_deciding and not is_end(key) and self.is_present(key)):
            return _entry_by_index(column)
        elif is_end(key):
            return self.last(column)
        raise UnmodelledError("reads another item than the present one")

    def last(self, column: Column) -> Any:
        """The last entry is a variable of the final state, which each item sets to its own entry."""
        if (entry := self.present(column)) is UNSET:
            raise UnmodelledError("uses a list that lacks an entry for some of the items")
        path, form, name = current.get(), form_of(entry), f"item.entry{self.line}"
        if not (self.sees_each_item or path.knows(IS_LAST, True)):
            # The last item's own path may not come here, so only the last price is known.
            doing = "reads the last entry of a list before the last item"
            if column.address is None or form != VALUE.form:
                raise (LookBackError if self.phase == "mapping" else UnmodelledError)(doing)
            path.assume(_unwritten(column), doing)
            path.assume(column.prices_alone, doing)
        if self.holds_throughout(f"line {self.line} reads the last price", form == VALUE.form):
            name = "item.value"
            path.liken(variable("final.item.value"), form)
        while name != "item.value" and (other := path.results.get(f"next {name}")) is not None:
            if self.holds_throughout(f"{name} is read again", other == form):
                break
            if not self.sees_each_item:
                raise UnmodelledError("reads another item than the present one")
            name += "_"
        path.results[f"next {name}"] = form
        last = Number(variable(f"final.{name}"), column.dtype is int, column.dtype is float)
        return last != 0 if column.dtype is bool else last

    def _previous(self, column: Column) -> Any:
        """At the first item this is the last entry of all, which is known only while it is still 0."""
        if column.is_blank and is_constant(column.entry) and column.entry == 0:
            return self.recalled(column, "previous", "blank").get("previous")
        doing = "reads the entry before the first item's"
        current.get().forbid(comparison((INDEX - 1).form), doing)
        return self.recalled(column, "previous").get("previous")

    def _so_far(self, column: Column, key: slice) -> Row | Prefix:
        """Returns the entries up to the present item, of which only the number and the sum are known."""
        is_from_start = key.start is None or (type(key.start) is int and key.start == 0)
        if is_from_start and key.step is None and is_index(key.stop, 1) and not column.dtype:
            highest = highest_with(self.recalled(column, "highest").get("highest"), _entry_by_index(column))
            why = "reads another item than the present one"
            return Prefix(why, highest, like=[Unknown(why, like=1.0)])
        if not (is_from_start and key.step is None and is_index(key.stop)) or column.frozen:
            raise UnmodelledError("reads another item than the present one")
        part = Row(dtype=column.dtype)
        part.fields = {"len": key.stop, "sum": self.recalled(column, "sum").get("sum"), "last": UNSET}
        part.grows = part.is_finished = part.is_view = True
        part.name = "the earlier entries of a list"
        return part


def _unwritten(column: Column) -> str:
    """Names the claim that the running loop sets no entry of the column."""
    return f"{column.address} is left as it is"


def _entry_by_index(column: Column) -> Any:
    if column.origin:
        current.get().assume(column.origin, "uses a list that lacks an entry for some of the items")
    return column.own()


def with_gaps(column: Column, origin: str, size: Any, is_trailing: bool = False) -> Column:
    """Marks a column that may lack entries. A gap after which no entry comes shifts none."""
    column.origin, column.size = f"{origin} has an entry for each item", size
    column.label, column.entry = origin, column.entry  # The paths may have made it at different lines.
    if column.entry is UNSET and not (column.short and is_last()):
        current.get().denied.update([column.completeness], [] if is_trailing else [column.origin])
    return column


def for_any_type(new: Any, old: Any) -> Any:
    """Only 0 and 1 are stored alike in arrays of every type."""
    if not (is_constant(new) and new in (0, 1)):
        raise UnmodelledError("stores a number in an array that may hold integers, and would cut it")
    return bool(new) if isinstance(old, bool) else int(new)


def is_index(key: Any, shift: int = 0) -> bool:
    return isinstance(key, Number) and key.whole and key.form == (INDEX + shift).form


def is_end(key: Any) -> bool:
    return is_whole(key) and form_of(key) in (form_of(-1), (LENGTH - 1).form)
