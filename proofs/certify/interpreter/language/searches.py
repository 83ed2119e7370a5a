"""The first item that meets a condition, as `argmax`, `any` and `flatnonzero` find it, and the entry there.

Each item's path knows only whether that item comes before the first, is the first, or comes after it.
"""

import abc
import operator
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..data.columns import INDEX, LENGTH, Column, is_last, stored
from ..data.forms import comparison, variable
from ..data.numbers import Number, form_of, is_number, is_whole
from ..data.paths import UnmodelledError, current
from ..data.unknowns import UNSET, Count, Positive, Undefined, Unknown
from .broadcasts import LATER
from .operations import Operator
from .subscripts import Subscripts, with_gaps

_COUNTED = (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne, operator.truediv)


@dataclass(frozen=True)
class _Search:
    number: int
    is_wanted: bool
    index: Any
    """It is None if no item is wanted."""


_FRUITLESS = _Search(0, False, None)


class Searches(Subscripts):
    only_checks = False
    """Whether the present statement does nothing but raise an error if its test fails."""
    last_delayed: tuple[Column | None, Any] = (None, UNSET)
    """An array and its entry before the present item's. It holds until the array is set or a loop runs."""
    _searches: tuple[_Search, ...] = ()
    _entries_read = 0

    @abc.abstractmethod
    def search(self, column: Column, is_wanted: Callable[[Any], bool]) -> bool | None:
        """Tells whether the present item is the first that is wanted, or else none is. None is a refusal."""

    def truth(self, thing: Any) -> bool:
        return super().truth(self.counted(thing))

    def operate(self, operation: Operator, a: Any, b: Any) -> Any:
        if operation in _COUNTED and self.sees_each_item and is_number(a) != is_number(b):
            a, b = a if operation is operator.truediv else self.counted(a), self.counted(b)
        return super().operate(operation, a, b)

    def counted(self, thing: Any) -> Any:
        """Returns a count of items as 0, or as a number of which it is only known that it is not."""
        if not isinstance(thing, Count) or not (self.sees_each_item or thing.flags is self.searched):
            return thing
        if (search := self._search_of(thing.flags, "count")).index is None:
            return 0
        _suppose(1, count := Number(variable(f"final.count{search.number}"), whole=True))
        return count

    def first(self, flags: Column, purpose: str = "index") -> Any:
        """Returns the index of the first item whose entry is true, or None."""
        return self._search_of(flags, purpose).index

    def _search_of(self, flags: Column, purpose: str) -> _Search:
        if flags is self.searched or self.search(flags, self.truth) is not None:
            return _Search(0, self.returned_early, INDEX if self.returned_early else None)
        self.check_each_item()
        if flags.short or (entry := self.present(flags)) is UNSET:
            raise UnmodelledError("searches a list that lacks an entry for some of the items")
        is_wanted, number = self.truth(entry), len(self._searches) + 1
        name = f"search {number}, for {purpose} at line {self.line}"
        # Two searches that agree on every item must share their state, or they could seem to disagree.
        for known in (_FRUITLESS, *self._searches):
            if self.holds_throughout(f"{name} is search {known.number}", known.is_wanted == is_wanted):
                return known
        self._searches += (_Search(number, is_wanted, self._found(name, is_wanted)),)
        return self._searches[-1]

    def _found(self, name: str, is_wanted: bool) -> Any:
        before, now = self.scan(Column(is_wanted), None, _noted, "first").entry
        final = self.last(Column(-1 if now is None else now, int))
        _suppose(INDEX + 1, LENGTH)
        is_sure = self.holds_throughout(f"{name} finds an item", now is not None or not is_last())
        if before is not None:
            _suppose(0, before, INDEX - 1)
            _suppose(before + 2, LENGTH)
            return before
        if is_wanted:
            return INDEX
        if not is_sure and (is_last() or final < 0):
            return None
        _suppose(1, final, LENGTH - 1)
        _suppose(INDEX + 1, final)
        return final

    def offset_of(self, key: Any) -> Any:
        """Returns how far the key lies after an index that a search has found, or None if it is no such."""
        indices = (search.index for search in self._searches if search.index is not None)
        gaps = ((form_of(key) - index.form).constant for index in indices if is_whole(key))
        return next((gap for gap in gaps if gap is not None), None)

    def is_at(self, key: Any) -> bool:
        """Tells whether the key is the present item's index. It must be that of some item."""
        path, doing = current.get(), "uses an index that may be negative or out of range"
        path.forbid(comparison(form_of(-1 - key)), doing, outcome=False)
        path.forbid(comparison(form_of(key - LENGTH)), doing, outcome=False)
        return INDEX == key

    def entry_at(self, column: Column, key: Any) -> Any:
        """Returns the entry at 0 or near a search's index. It is known on that item's own path."""
        if not is_number(entry := self.present(column)):
            raise UnmodelledError("reads another item than the present one")
        self._entries_read += 1
        claim = f"entry {self._entries_read}, at line {self.line}, is one of flags alone"
        if self.holds_throughout(claim, isinstance(entry, bool)):
            self.is_at(key)
            if (index := self.first(column, "entry")) is None or form_of(key) == index.form:
                return index is not None
            raise UnmodelledError("reads another item than the present one")
        if isinstance(entry, bool):
            raise UnmodelledError("reads an entry of a list that holds both flags and numbers")
        owner, previous = self.last_delayed if self.phase == "before" else (None, UNSET)
        if owner is column and previous is not UNSET and self.offset_of(key) == -1 and key + 1 == INDEX:
            return previous
        if self.is_at(key):
            return entry
        # The item in question divides by the entry itself, and so shows on its own path that it is not 0.
        why, is_numpy = "reads another item than the present one", bool(column.dtype)
        if current.get().settled(comparison(form_of(0 - entry))):
            return Positive(why, column.all_positive, like=1.0, is_numpy=is_numpy)
        return Unknown(why, like=1.0, is_numpy=is_numpy)

    def previous(self, column: Column, head: Any) -> Any:
        """Returns the entry before the present item's, which for the first item is the head."""
        is_fixed = is_number(head) and form_of(head).constant is not None
        start = head if self.holds_throughout(f"line {self.line} has a constant head", is_fixed) else UNSET
        if isinstance(entry := self.present(column), Undefined):
            raise UnmodelledError(entry.why)
        blank = stored(0, column.dtype)
        found = self.scan(
            Column(blank if entry is UNSET else entry),
            blank if start is UNSET else start,
            lambda earlier, new: (new, earlier),
            "previous",
        ).entry
        return stored(head if start is UNSET and INDEX == 0 else found, column.dtype)

    def delayed(self, column: Column) -> Column:
        self.check_each_item()
        previous = self.previous(column, stored(0, column.dtype))
        self.last_delayed = column, UNSET if INDEX == 0 else previous
        return later(Column(self.last_delayed[1], column.dtype))


def later(column: Column) -> Column:
    return with_gaps(column, LATER, LENGTH - 1)


def _noted(index: Any, is_wanted: bool) -> tuple[Any, Any]:
    now = INDEX if index is None and is_wanted else index
    return now, (index, now)


def _suppose(*rising: Any) -> None:
    """Tells the path what is true in every real run: each number is at most the next."""
    for low, high in pairwise(rising):
        if not isinstance(test := comparison(form_of(high) - form_of(low)), bool):
            current.get().narrow(test, False)
