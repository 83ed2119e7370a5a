"""What the loop reads of earlier items in its lists: the entry before, and sums of entries or their parts.

Each becomes a field of the state once the code is seen to read it, and is brought up to date after each item.
"""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import Any

from ..data.columns import INDEX, VALUE, Column, Memory, Trail, stored
from ..data.holders import Holder
from ..data.numbers import Number, form_of, is_constant, is_number
from ..data.paths import UnmodelledError, current
from ..data.projections import Access, Projection
from ..data.rows import Collection, Record, Row, per_item
from ..data.state import Address, Watch, reachable
from ..data.unknowns import UNSET, known
from ..data.values import Instance
from ..language.subscripts import Subscripts, with_gaps
from .passes import is_shared


@dataclass
class Wishes:
    """What the runs so far have read, by the address of the list."""

    memories: dict[Address, set[str]] = field(default_factory=dict)
    projections: dict[Address, dict[Projection, None]] = field(default_factory=dict)
    irregular: set[Address] = field(default_factory=set)
    """The lists that are not as a pass first takes them to be.

    A new list is taken to get one entry for each item, a list of zeros to hold nothing else yet, and what an
    earlier pass has filled to be left as it is.
    """
    has_column: dict[Address, set[bool]] = field(default_factory=dict)
    """Whether a growing collection had a column, on each path that has run to its end.

    Where one item adds several entries or empties it, the other items' entries are out of place too.
    """
    learnt: bool = False

    def note_columns(self, has_column: dict[Address, bool]) -> None:
        for address, outcome in has_column.items():
            seen = self.has_column.setdefault(address, set())
            self.learnt |= seen == {not outcome}
            seen.add(outcome)

    def note_irregular(self, address: Address) -> None:
        self.learnt |= address not in self.irregular
        self.irregular.add(address)


class Histories:
    """Those of one loop. It is made as the loop begins, before anything is watched."""

    def __init__(self, run: Subscripts, wishes: Wishes, roots: list[Holder], under: Address) -> None:
        self._run, self._wishes, self._columns = run, wishes, dict[Address, Column]()
        self._appended: dict[Row, Any] = {}
        """What this item has appended to each growing list: an entry, UNSET for none, or None if in doubt."""
        self._picks_one = False
        self._filled: dict[Address, Any] = {}
        """What each list and dict that an earlier pass has filled holds for the present item."""
        for address, column in _columns_under(roots, under):
            if column.address is None:
                column.address, self._columns[address] = address, column
                column.is_blank &= (*address, "blank") not in wishes.irregular
                if keys := wishes.memories.get(address):
                    column.memory = self._memory(column, keys)

    def _memory(self, column: Column, keys: set[str]) -> Memory:
        if "blank" in keys and not (is_constant(column.entry) and column.entry == 0):
            keys.remove("blank")
            self._wishes.note_irregular((*column.address, "blank"))
            raise UnmodelledError("reads the entries of later items")
        zero = column.entry if "blank" in keys else stored(0, column.dtype)
        return Memory(column, {key: zero if key == "previous" else 0 for key in sorted(keys - {"blank"})})

    def begin(self, watch: Watch, source: Column) -> None:
        for address, row in watch.holders.items():
            if (held := _filling(row)) is not None and address not in self._wishes.irregular:
                self._filled[address] = held
            elif held is not None and isinstance(row, Trail):
                row.is_finished, row.before = False, UNSET
            elif held is source:
                raise UnmodelledError("changes the length of a list while it goes over it")
            elif held is not None and isinstance(row, Collection):
                row.column = None
            if isinstance(row, Row) and row.grows and type(heads := row.fields.get("len")) is int:
                row.record = Record(heads, row.fields["last"], Holder())
                self._appended[row] = None
            if isinstance(row, Row) and row.grows and row.added == []:
                row.address = address
                row.fields |= dict.fromkeys(self._wishes.projections.get(address, ()), 0)

    def note_start(self, picks_one: bool) -> None:
        """This comes once the state is arbitrary."""
        for row in self._appended:
            assert row.record
            row.record.before.fields = dict(row.fields)
        self._picks_one = picks_one
        self._check_blanks()

    def close(self, watch: Watch, short: bool) -> dict[Address, bool]:
        """Returns which growing collections have a column. It comes once the state is the final one."""
        for column in self._columns.values():
            column.address = column.memory = None
        for holder in watch.holders.values():
            if isinstance(holder, Trail):
                holder.is_finished, holder.fields["previous"] = True, holder.head
            elif isinstance(holder, Row) and holder.address:
                holder.fields = {
                    key: x for key, x in holder.fields.items() if not isinstance(key, Projection)
                }
                holder.address = None
        for row, entry in self._appended.items():
            if not row.record:
                continue
            row.record.length, row.record.column = row.fields["len"], row.column
            if row.record.heads and entry is not None and isinstance(row.record.length, Number):
                row.record.column = Column(entry, short=short)
                with_gaps(row.record.column, row.name, row.record.length - row.record.heads)
        has_column = {}
        for address, holder in watch.holders.items():
            if isinstance(holder, Collection) and holder.grows:
                record = getattr(holder, "record", None)
                has_column[address] = bool(holder.column or (record and record.column))
                if len(self._wishes.has_column.get(address, ())) > 1:
                    holder.column = None
                    if record:
                        record.column = None
        return has_column

    def _check_blanks(self) -> None:
        for column in current.get().blanks if self._picks_one else ():
            if column.is_closed or not (is_constant(column.entry) and column.entry == 0):
                raise UnmodelledError("fills a list of zeros before it leaves its loop")

    def recalled(self, column: Column, keys: tuple[str, ...]) -> Memory:
        if column.address is None:
            raise UnmodelledError("reads another item than the present one")
        wished = self._wishes.memories.setdefault(column.address, set())
        if not (column.memory and wished >= set(keys)):
            wished.update(keys)
            self._wishes.learnt = True
            raise UnmodelledError("reads the entries of earlier items")
        return column.memory

    def projected_sum(self, row: Row, projection: Projection) -> Any:
        if row.address is None or row.added is None:
            raise UnmodelledError(f"reads {row.name}, whose size changes with the items")
        if projection not in row.fields:
            self._wishes.projections.setdefault(row.address, {})[projection] = None
            self._wishes.learnt = True
            raise UnmodelledError(f"adds up a part of {row.name}")
        parts = [self._part(entry, projection) for entry in row.added]
        return reduce(partial(self._run.operate, operator.add), parts, row.get(projection))

    def move_on(self, watch: Watch) -> None:
        """This comes once the item is done with, since until then its entries may change."""
        for holder in watch.holders.values():
            if isinstance(holder, Memory) and not getattr(holder, "is_finished", False):
                holder.move_on(partial(self._run.operate, operator.add))
            elif isinstance(holder, Row):
                for projection in [key for key in holder.fields if isinstance(key, Projection)]:
                    if is_shared(holder.added or [], watch):
                        raise UnmodelledError(f"adds up {holder.name}, whose entries may change later")
                    holder.fields[projection] = self.projected_sum(holder, projection)

    def note_types(self, watch: Watch, goes_on: bool) -> None:
        """Code that has left the loop at another item may count on a column holding numbers alone."""
        for address, held in self._filled.items():
            if _filling(watch.holders[address]) is not held:
                self._wishes.note_irregular(address)
        for row in self._appended:
            added = row.record and row.record.added(row)
            self._appended[row] = row.fields["last"] if added == 1 else UNSET if added == 0 else None
        if goes_on:
            self._check_blanks()
        for column in self._columns.values():
            if not is_number(column.entry):
                current.get().denied.add(column.numbers_alone)
            if not (is_number(column.entry) and form_of(column.entry) == VALUE.form):
                current.get().denied.add(column.prices_alone)

    def _part(self, entry: Any, projection: Projection) -> Any:
        part = reduce(self._accessed, projection.accesses, entry)
        if projection.through:
            column = self._columns[projection.through]
            if not (isinstance(part, Number) and part.whole and part.form == INDEX.form):
                raise UnmodelledError("reads another item than the present one")
            part = self._run.item(column, part)
        form_of(part)
        return part

    def _accessed(self, whole: Any, access: Access) -> Any:
        """Nothing is computed, since what it came from might change."""
        run, (how, key, width) = self._run, access
        if how == "entry" and not per_item(whole):
            return run.item(whole, key)
        if how == "unpacked" and isinstance(whole, tuple | Row) and run.length(whole) == width:
            return run.item(whole, key)
        if how == "attribute" and isinstance(known(whole), Instance | tuple):
            effects, found = run.effects, run.attribute(whole, key)
            is_own = whole.get(key) is not UNSET if isinstance(whole, Instance) else key in whole._fields
            if is_own and effects == run.effects:
                return found
        raise UnmodelledError("adds up a part of each entry that is computed, and not stored")


def _columns_under(roots: list[Holder], under: Address) -> Iterator[tuple[Address, Column]]:
    for address, holder in reachable(*roots).items():
        for key, part in holder.fields.items():
            if column := per_item(part):
                yield (*under, *address, key), column


def _filling(holder: Holder) -> Any:
    """Returns what an earlier pass has put into it for the present item, or None if none has filled it."""
    if isinstance(holder, Trail):
        return holder.column.entry if holder.is_finished else None
    return holder.column if isinstance(holder, Collection) else None
