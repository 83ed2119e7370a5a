"""Traces: lists with a head and then an entry for each item, such as the fill before and after each."""

from dataclasses import dataclass
from typing import Any

from ..data.columns import INDEX, Column, Either, Trail, stored
from ..data.forms import comparison
from ..data.numbers import Number, form_of, is_floating, is_number, is_whole
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.unknowns import UNSET, Position, Positive, Unknown

_WHY = "uses a list with a head as a whole"


@dataclass(frozen=True, eq=False)
class Trace(Unknown):
    """Such a list of numbers after the loop. It stands for a copy too, which cannot be changed."""

    head: Any
    before: Any
    """The entry that comes before the present item's."""
    column: Column
    """All the entries but the head."""

    def rest(self) -> Column:
        self.column.is_view |= bool(self.column.dtype)
        made = Column(self.column.entry, self.column.dtype, self.column.short).shaped_like(self.column)
        made.closing, made.frozen, made.is_view = self.column.closing, self.column.frozen, bool(made.dtype)
        return made

    def befores(self) -> Column:
        """Returns all the entries but the last."""
        if self.before is UNSET or self.column.entry is UNSET or self.column.short:
            raise UnmodelledError("uses a list that lacks an entry for some of the items")
        self.column.assume_no_gaps()
        made = Column(self.before, self.column.dtype)
        made.frozen, made.is_view = self.column.frozen, bool(made.dtype)
        return made

    def rises(self) -> Column:
        """Returns how far each entry is above the one before it."""
        before, entry = self.befores().entry, self.column.entry
        floating = self.column.dtype is float or is_floating(entry) or is_floating(before)
        made = Column(Number(form_of(entry) - form_of(before), floating=floating))
        made.closing = self.column.closing
        return made

    def as_array(self, dtype: type | None) -> "Trace":
        rest = self.rest()
        rest.dtype = dtype or rest.dtype or (float if is_floating(self.head) else Either)
        rest.entry = rest.entry if rest.entry is UNSET else stored(rest.entry, rest.dtype)
        return traced(stored(self.head, rest.dtype), self.before, rest)


def traced(head: Any, before: Any, column: Column) -> Trace:
    if not (is_number(column.entry) or column.entry is UNSET):
        raise UnmodelledError("uses a list with a head that holds something other than numbers")
    return Trace(_WHY, head, before, column, like=[Unknown(_WHY, like=1.0)])


def is_trace(thing: Any) -> bool:
    if isinstance(thing, Trail):
        return thing.is_finished and _is_a_head(thing.head)
    if isinstance(thing, Row) and (record := thing.record) and record.heads == 1 and record.column:
        return _is_a_head(record.head) and record.surplus(thing) == int(record.column.short)
    return isinstance(thing, Trace)


def _is_a_head(head: Any) -> bool:
    return is_number(head) and not isinstance(head, bool)


def trace_of(thing: Any) -> Trace:
    """Takes what `is_trace`. A list that left out the last item has had its entry appended since."""
    if isinstance(thing, Trace):
        return thing
    if isinstance(thing, Trail):
        return traced(thing.head, thing.before, thing.column)
    column = thing.record.column
    if column.short:
        form_of(tail := thing.get("last"))
        column = column.closed(tail)
    return traced(thing.record.head, thing.record.before.get("last"), column)


def part_of(trace: Trace, key: Any) -> Any:
    """Returns UNSET for a part that is not followed."""
    if isinstance(key, slice):
        ends = [end if end is None or type(end) is int else UNSET for end in (key.start, key.stop, key.step)]
        if ends == [1, None, None]:
            return trace.rest()
        return trace.befores() if ends in ([None, -1, None], [0, -1, None]) else UNSET
    if type(key) is int and key == 0:
        return trace.head
    if isinstance(key, Number) and key.whole and (shift := (key - INDEX).form.constant) in (0, 1):
        before = trace.befores().entry
        return trace.column.aligned() if shift else before
    return UNSET


def recent_entry(row: Row, key: Any) -> Any:
    """Returns what this item or the one before has appended, if the key is its place, or else UNSET."""
    record = row.record
    if not (record and is_whole(key) and (added := record.added(row)) in (0, 1)):
        return UNSET
    if isinstance(key, Number):
        place = (key - INDEX - record.heads).form.constant
        gap = 0 - INDEX + record.before.get("len") - record.heads
        doing = f"reads {row.name} by an index, although it may lack an entry for each earlier item"
        current.get().forbid(comparison(gap.form, is_equation=True), doing, outcome=False)
    else:
        place = key + added
    if place == -1:
        return record.before.get("last")
    return row.get("last") if place == 0 and added and isinstance(key, Number) else UNSET


def unfollowed_part(whole: Any, key: Any) -> Any:
    """Returns what stands for a part that is sure to exist, such as `log[-5:]`, or else UNSET."""
    is_a_position = isinstance(key, Position) and is_whole(key.like)
    column = per_item(whole) if is_a_position and isinstance(whole, Row | Column) else None
    if column and not (column.checks or column.short or column.is_closed) and is_number(column.aligned()):
        column.assume_numbers()
        if current.get().settled(comparison(form_of(0 - column.entry))):
            return Positive(key.why, column.all_positive, like=1.0)
        return Unknown(key.why, like=1.0)
    ends = (key.start, key.stop) if isinstance(key, slice) and key.step is None else [UNSET]
    if not all(end is None or type(end) is int for end in ends):
        return UNSET
    if isinstance(whole, Unknown) and isinstance(whole.like, list):
        return Unknown(whole.why, like=whole.like)
    is_a_log = isinstance(whole, Row) and whole.grows and not (whole.column or whole.is_queue or whole.dtype)
    return Unknown(f"reads {whole.name}, whose size changes with the items") if is_a_log else UNSET
