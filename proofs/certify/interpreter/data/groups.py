"""A `defaultdict(list)`, as of handlers or of logs. Its keys are never followed."""

from collections.abc import Iterable
from enum import Enum
from typing import Any

from .holders import Holder, Undecided
from .paths import UnmodelledError, current
from .rows import Row
from .tables import Table
from .unknowns import UNSET, check_key

_STAY_EMPTY = "no list that a defaultdict makes for the items gains an entry"
_KEYS_ARE_SEEN = "a new defaultdict gains no key unseen before the loop"


class Groups(Table):
    """The lists that it has before the loop over the items are followed, as the fields of `rows`."""

    is_tally, grows, factory = True, True, list

    def __init__(self, is_new: bool) -> None:
        """One that is not new outlives the run, so an earlier run may have given it any key."""
        super().__init__()
        self.rows, self._is_new = Holder(), is_new

    def row(self, key: Any, phase: str) -> Any:
        """Returns the list at this key."""
        check_key(key)
        if self.is_finished or (self.rows.fields and not is_label(key)):
            raise UnmodelledError(self.why)
        if is_label(key) and key in self.rows.fields:
            return self.rows.fields[key]
        if is_label(key) and phase == "before" and self._is_new:
            current.get().assume(_KEYS_ARE_SEEN, self.why)
            return self.rows.fields.setdefault(key, Row())
        if phase in ("before", "mapping") and self._is_new:
            current.get().denied.add(_KEYS_ARE_SEEN)
        return _Late(self.name)

    def entry(self, key: Any, default: Any = UNSET) -> Any:
        is_empty = type(default) is Row and not (default.fields or default.dtype or default.is_queue)
        if not (is_empty or (type(default) is tuple and not default)) or not is_label(key):
            return super().entry(key, default)
        if isinstance(found := self.row(key, "inside"), _Late):
            found.is_finished = True  # It may be the default, which then may not be used either.
            if is_empty:
                default.lose()
        return found

    def copied(self) -> Table:
        """The copy shares the lists, and what is done to them there is not seen."""
        if self.rows.fields:
            raise UnmodelledError(self.why)
        current.get().denied.update((_STAY_EMPTY, _KEYS_ARE_SEEN))
        return super().copied()


class _Late(Row):
    """A list that is not among the `rows`. It may be written to, or else be read as empty, but not both."""

    is_stand_in = True

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.blur()
        self.fields |= {"len": Undecided(self._length), "last": UNSET}

    def _length(self) -> int:
        current.get().assume(_STAY_EMPTY, self.why)
        return 0

    def append(self, entry: Any) -> None:
        self.replace(())

    def replace(self, entries: Iterable[Any]) -> None:
        if self.is_finished:
            raise UnmodelledError(self.why)
        list(entries)
        current.get().denied.add(_STAY_EMPTY)


def is_label(key: Any) -> bool:
    return isinstance(key, str | int | Enum)
