"""Sequences with an entry for each item, and the numbers that describe the present item."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from .forms import comparison, constant, variable
from .holders import Holder
from .numbers import (
    INTEGER_LIMIT,
    Number,
    check_width,
    form_of,
    is_constant,
    is_floating,
    is_number,
    is_whole,
    maximum,
    of_type,
)
from .paths import NO_NUMPY_INTEGERS, UnmodelledError, current
from .unknowns import UNSET, Undefined, Unknown, is_numeric, known

ALL_FINITE = "no item's entry is infinite or NaN"


class Either:
    """The type of an array that may hold integers or floats, depending on the items."""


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
        self.label = current.get().place()
        """All the items' paths know it by this name. Columns that share one also share their claims."""
        self.entry = entry if entry is UNSET else stored(entry, dtype)
        self.dtype, self.short = dtype, short
        self.closing: Any = 0
        """What a trader adds to the last entry after its loop."""
        self.earlier: Holder | None = None
        """If the loop appended the entries, these are the list's fields before this item."""
        self.checks: list[Callable[[], None]] = []
        """An iterator has checks, which raise unless its entries would still be these. See `lazy`."""
        self.is_used = False

    @property
    def entry(self) -> Any:
        return self._entry

    @entry.setter
    def entry(self, new: Any) -> None:
        if isinstance(new, Undefined) or (isinstance(new, float) and not math.isfinite(new)):
            current.get().denied.add(ALL_FINITE)
        if new is not UNSET and not _is_plainly_positive(new):
            current.get().denied.update([self.all_positive], [] if is_numeric(new) else [self._all_numbers])
        self._entry = new

    @property
    def all_positive(self) -> str:
        """It names the claim that each entry is above 0."""
        return f"the list of {self.label} holds positive numbers alone"

    @property
    def _all_numbers(self) -> str:
        return f"the list of {self.label} holds numbers alone"

    def assume_numbers(self) -> None:
        """Where only some items' paths get to, the present entry says nothing of the others' types."""
        if (self.entry is UNSET or is_numeric(self.entry)) and not (path := current.get()).sees_each_item():
            path.assume(self._all_numbers, "uses other items' entries, which may not all be numbers")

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
        whole.size = self.size + 1 if is_number(self.size) else self.size
        return whole

    def with_last(self, last: Any) -> Column:
        """Returns a whole column that ends with this entry. Unlike `closed`, it forks the path."""
        return Column(last if is_last() else self.aligned(), self.dtype)

    @property
    def numbers_alone(self) -> str:
        """It names the claim that each item's entry is a number."""
        return f"{self.address} holds numbers alone"

    @property
    def prices_alone(self) -> str:
        """It names the claim that each item's entry is its value."""
        return f"{self.address} holds prices alone"

    @property
    def is_closed(self) -> bool:
        return isinstance(self.closing, Number) or self.closing != 0

    def aligned(self) -> Any:
        """Returns the entry, for a use that counts on every item having one."""
        self.assume_no_gaps()
        return self.own()

    def assume_no_gaps(self) -> None:
        """An item that lacks an entry meets a fault on its own path, but only if that path gets here."""
        if self.origin and not (path := current.get()).sees_each_item():
            path.assume(self.completeness, "uses a list that lacks an entry for some of the items")

    @property
    def completeness(self) -> str:
        """Unlike the claim `origin`, this one is also denied by gaps at the end."""
        return f"{self.origin}, up to the last"

    def own(self) -> Any:
        """Returns the entry, for a use to which it does not matter which other items have one."""
        if self.entry is UNSET and not (self.short and is_last()):
            raise UnmodelledError("uses a list that lacks an entry for some of the items")
        if self.is_closed:
            raise UnmodelledError("goes over a list again after changing its last entry")
        return self.entry


def _is_plainly_positive(entry: Any) -> bool:
    """Tells whether it only adds and multiplies the value, the weight and positive constants."""
    terms = form_of(entry).terms if is_number(entry) else {}
    factors = (factor for monomial in terms for factor, _ in monomial)
    is_of_the_item = all(x.op == "var" and x.args[0] in ("item.value", "item.weight") for x in factors)
    return bool(terms) and is_of_the_item and all(size > 0 for size in terms.values())


def share(whole: Any, part: Any) -> Any:
    """Puts a slice of an array in that one's family, and returns it."""
    family = (*(whole.family or [whole]), part)
    for member in family:
        member.family = family
    return part


def write(column: Column, entry: Any) -> None:
    """Sets the present item's entry, in the column and in each slice that has it."""
    column.entry, column.earlier = entry, None
    for other in column.family:
        if other.entry is not UNSET:
            other.entry = entry


class Lined:
    """An array of two dimensions. If it has a row for each item, those are the entries of its `column`."""

    column: Column | None = None


class Memory(Holder):
    """What the loop reads of a column's earlier entries: the "previous" one, their "sum" and "highest"."""

    def __init__(self, column: Column, fields: dict[Any, Any]) -> None:
        super().__init__(fields)
        self.column = column

    def move_on(self, add: Callable[[Any, Any], Any]) -> None:
        """Counts the present item's entry among the earlier ones."""
        entry = self.column.own()
        ways = {"sum": add, "highest": highest_with}
        self.fields = {key: ways[key](self.get(key), entry) if key in ways else entry for key in self.fields}


def highest_with(highest: Any, entry: Any) -> Any:
    """The highest of no entries is taken as 0, so each entry must be positive."""
    doing = "takes the greatest of the entries so far, which may not all be positive numbers"
    if isinstance(entry, bool):
        raise UnmodelledError(doing)
    current.get().forbid(comparison(constant(0) - form_of(entry)), doing, outcome=False)
    return Number(form_of(maximum(highest, entry)))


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


def array_for_items(entry: Any, dtype: type | None = None, short: bool = False) -> Column:
    """Unless this item's entry is a float, the type of the array depends on the other items' entries."""
    check_width(entry)
    return Column(entry, dtype or (float if is_floating(entry) else Either), short)
