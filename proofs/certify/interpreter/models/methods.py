"""The methods of lists and locks. `containers` has those that take entries out, and those of dicts."""

from functools import partial
from typing import Any

from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.values import Lock
from ..language.expressions import Expressions
from ..language.statements import Statements
from .entry import Entry, Style
from .sequences import listed


def _changed(name: str, row: Row, *arguments: Any) -> Any:
    held = row.entries()
    result = getattr(held, name)(*arguments)
    row.replace(held)
    return result


def _index(run: Expressions, row: Any, wanted: Any) -> int:
    for at, entry in enumerate(run.iterate(row)):
        if run.contains((entry,), wanted):
            return at
    raise UnmodelledError("looks for an entry that is not there")


def _logs(owner: str, kind: str) -> list[Entry]:
    return [
        Entry(
            f"{owner}.append", f"self: {kind}, entry: anything, /", lambda row, x: row.append(x), Style.PLAIN
        ),
        Entry(f"{owner}.extend", f"self: {kind}, more: anything, /", Statements.extend),
        Entry(f"{owner}.clear", f"self: {kind}, /", lambda row: row.replace(()), Style.PLAIN),
    ]


ENTRIES = [
    *_logs("builtins.list", "list"),
    Entry(
        "builtins.list.insert",
        "self: list, index: count, entry: anything, /",
        partial(_changed, "insert"),
        Style.PLAIN,
    ),
    Entry("builtins.list.index", "self: list, value: number | text, /", _index),
    Entry("builtins.list.reverse", "self: list, /", partial(_changed, "reverse"), Style.PLAIN),
    Entry("builtins.list.copy", "self: list | column, /", partial(listed, Row)),
    *_logs("collections.deque", "deque"),
    Entry("threading.Lock", "", partial(Lock, False), Style.PLAIN),
    Entry("threading.RLock", "", partial(Lock, True), Style.PLAIN),
    *(
        Entry(f"_thread.{owner}.{method.__name__}", f"self: {kind}, /", method, Style.PLAIN)
        for owner, kind in (("LockType", "lock"), ("RLock", "rlock"))
        for method in (Lock.acquire, Lock.release)
    ),
]
