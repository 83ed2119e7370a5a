"""A variable in which a loop notes the one day that it picks, and the flags that say that it has done so.

After the loop that day is the first item of a search, which each item's path can place beside its own.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..data.columns import INDEX, LENGTH, Column
from ..data.holders import OptionalRecord, Undecided
from ..data.numbers import is_whole
from ..data.paths import UnmodelledError, current
from ..data.state import parts_of, rebuilt
from ..data.unknowns import UNSET
from ..data.values import Scope
from .expressions import Expressions, bound_by
from .subscripts import is_index

PICKS_TWICE = "notes more than one day"


class Days:
    """It is made just before the loop. It finds a day that is picked only if the path `finds_days`."""

    def __init__(self, run: Expressions, loop: ast.For, scope: Scope) -> None:
        self._run, self._loop, self._scope = run, loop, scope
        names = (bound_by(*loop.body) - bound_by(loop.target)) & scope.names & scope.fields.keys()
        starts = {name: scope.fields[name] for name in sorted(names) if current.get().finds_days}
        self._starts = {name: start for name, start in starts.items() if start is None or is_whole(start)}
        self._has_run = False
        self._nones = [name for name in sorted(names) if scope.fields[name] is None]
        """These may come to hold a record, of which a day is one part."""
        self._changes: dict[str, Any] = {}
        """What the present item has put into those variables."""

    @contextmanager
    def turn(self) -> Iterator[None]:
        fields, self._has_run = self._scope.fields, True
        before = {name: fields[name] for name in (*self._starts, *self._nones)}
        try:
            yield
        finally:
            now = self._scope.fields
            self._changes = {name: now.get(name) for name, old in before.items() if now.get(name) is not old}

    def settle(self, column: Column, was_broken: Callable[[], bool]) -> None:
        """Gives the variables the values that they have after the loop."""
        if not (column.short or column.origin or self._run.returned_early) and column.size is None:
            for name in self._nones:
                self._settle_record(name, column, was_broken)
        keys = {name: self._key_of_a_day(name) for name in self._starts if name in self._nones}
        day = next(
            (name for name in self._starts if keys.get(name) is not None or self._is_a_day(name)), None
        )
        if not day:
            return
        is_picked = day in self._changes
        flags = [name for name, start in self._starts.items() if self._goes_with(name, start, is_picked)]
        self._run.line = self._loop.lineno  # A search is known by its line, which every path must share.
        index = self._run.first(Column(is_picked))
        if is_picked and index is not INDEX:
            raise UnmodelledError(f"{PICKS_TWICE} in {day}")
        if index is not None and keys.get(day) is not None:
            record = self._scope.fields[day].record()
            self._scope.fields[day] = rebuilt(record, parts_of(record) | {keys[day]: index})
        else:
            self._scope.fields[day] = self._starts[day] if index is None else index
        for name in flags:
            self._scope.fields[name] = self._starts[name] == (index is None)

    def _holds(self, claim: str, holds: bool) -> bool:
        return self._run.holds_throughout(f"in the loop at line {self._loop.lineno}, {claim}", holds)

    def _is_a_day(self, name: str) -> bool:
        return self._holds(f"{name} is set to the index alone", is_index(self._changes.get(name, INDEX)))

    def _key_of_a_day(self, name: str) -> Any:
        """Returns the part that is the item's index in each record that the variable is given, or None."""
        final, new = self._scope.fields.get(name), parts_of(self._changes.get(name))
        for key in final.keys if isinstance(final, OptionalRecord) else ():
            if self._holds(f"{name}.{key} is the day", name not in self._changes or is_index(new.get(key))):
                return key
        return None

    def _settle_record(self, name: str, column: Column, was_broken: Callable[[], bool]) -> None:
        """If each turn sets a record with its index in it, a loop that runs out leaves the last day there."""
        if not isinstance(final := self._scope.fields.get(name), OptionalRecord):
            return
        new, is_over = parts_of(self._changes.get(name)), not (self._has_run or column.entry is UNSET)
        holds = {
            key: self._holds(f"{name}.{key} is the index", is_over or is_index(new.get(key)))
            for key in final.keys
        }
        days = {key: LENGTH - 1 for key in final.keys if holds[key]}

        def read() -> Any:
            return final.read() if was_broken() else rebuilt(last := final.record(), parts_of(last) | days)

        if days:
            self._scope.fields[name] = Undecided(read)

    def _goes_with(self, name: str, start: Any, is_picked: bool) -> bool:
        is_due = self._changes.get(name) is (not start) if is_picked else name not in self._changes
        return isinstance(start, bool) and self._holds(f"{name} says whether a day is picked", is_due)
