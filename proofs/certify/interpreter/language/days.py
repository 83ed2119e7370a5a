"""A variable in which a loop notes the one day that it picks, and the flags that say that it has done so.

After the loop that day is the first item of a search, which each item's path can place beside its own.
"""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..data.columns import INDEX, Column
from ..data.numbers import Number, is_whole
from ..data.paths import UnmodelledError, current
from ..data.values import Scope
from .expressions import Expressions, bound_by

PICKS_TWICE = "notes more than one day"


class Days:
    """It is made just before the loop. It does nothing unless the path `finds_days`."""

    def __init__(self, run: Expressions, loop: ast.For, scope: Scope) -> None:
        self._run, self._loop, self._scope = run, loop, scope
        names = (bound_by(*loop.body) - bound_by(loop.target)) & scope.names & scope.fields.keys()
        starts = {name: scope.fields[name] for name in sorted(names) if current.get().finds_days}
        self._starts = {name: start for name, start in starts.items() if start is None or is_whole(start)}
        self._changes: dict[str, Any] = {}
        """What the present item has put into those variables."""

    @contextmanager
    def turn(self) -> Iterator[None]:
        fields = self._scope.fields
        before = {name: fields[name] for name in self._starts}
        try:
            yield
        finally:
            now = self._scope.fields
            self._changes = {name: now.get(name) for name, old in before.items() if now.get(name) is not old}

    def settle(self) -> None:
        """Gives the variables the values that they have after the loop."""
        day = next((name for name in self._starts if self._is_a_day(name)), None)
        if not day:
            return
        is_picked = day in self._changes
        flags = [name for name, start in self._starts.items() if self._goes_with(name, start, is_picked)]
        index = self._run.first(Column(is_picked))
        if is_picked and index is not INDEX:
            raise UnmodelledError(f"{PICKS_TWICE} in {day}")
        self._scope.fields[day] = self._starts[day] if index is None else index
        for name in flags:
            self._scope.fields[name] = self._starts[name] == (index is None)

    def _holds(self, claim: str, holds: bool) -> bool:
        return self._run.holds_throughout(f"in the loop at line {self._loop.lineno}, {claim}", holds)

    def _is_a_day(self, name: str) -> bool:
        new = self._changes.get(name, INDEX)
        is_the_index = isinstance(new, Number) and new.whole and new.form == INDEX.form
        return self._holds(f"{name} is set to the index alone", is_the_index)

    def _goes_with(self, name: str, start: Any, is_picked: bool) -> bool:
        is_due = self._changes.get(name) is (not start) if is_picked else name not in self._changes
        return isinstance(start, bool) and self._holds(f"{name} says whether a day is picked", is_due)
