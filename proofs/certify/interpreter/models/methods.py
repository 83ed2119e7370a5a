"""The methods of lists, deques, dicts, sets and locks."""

import operator
from functools import partial
from typing import Any

from ..data.numbers import Number
from ..data.paths import UnmodelledError
from ..data.unknowns import check_key
from ..data.values import Lock, Row, Table
from ..language.expressions import Expressions
from ..language.operations import View
from ..language.statements import Statements
from .entry import Entry, Style
from .sequences import as_dict, listed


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


def _get(run: Expressions, table: Table, key: Any, default: Any = None) -> Any:
    check_key(key)
    if table.grows or (isinstance(key, Number) and not table.fields):
        return table.forgotten(key, default, f"reads {table.name}, whose size changes with the items")
    return run.item(table, key) if run.contains(table, key) else default


def _update(run: Expressions, table: Table, source: Any = (), /, **keywords: Any) -> None:
    for key, entry in as_dict(run, source, **keywords).contents().items():
        if table.is_tally:  # A Counter adds to what it holds.
            entry = run.operate(operator.add, run.item(table, key), entry)
        table.put(key, entry)


def _logs(owner: str, kind: str) -> list[Entry]:
    return [
        Entry(f"{owner}.append", f"self: {kind}, entry: anything, /", Row.append, Style.PLAIN),
        Entry(f"{owner}.extend", f"self: {kind}, more: anything, /", Statements.extend),
        Entry(f"{owner}.clear", f"self: {kind}, /", lambda row: row.replace(()), Style.PLAIN),
    ]


ENTRIES = [
    *_logs("builtins.list", "list"),
    Entry("builtins.list.pop", "self: list, index: count = ..., /", partial(_changed, "pop"), Style.PLAIN),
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
    Entry("builtins.dict.get", "self: dict, key: anything, default: anything = ..., /", _get),
    Entry("builtins.dict.update", "self: dict, source: iterable = ..., /, **entries: anything", _update),
    Entry("builtins.dict.keys", "self: dict, /", lambda run, table: View(lambda: run.iterate(table))),
    Entry(
        "builtins.dict.values",
        "self: dict, /",
        lambda run, table: View(lambda: map(table.get, run.iterate(table))),
    ),
    Entry(
        "builtins.dict.items",
        "self: dict, /",
        lambda run, table: View(lambda: ((key, table.get(key)) for key in run.iterate(table))),
    ),
    Entry("builtins.dict.copy", "self: dict, /", lambda table: Table(table.contents()), Style.PLAIN),
    Entry(
        "builtins.set.add",
        "self: set, key: anything, /",
        lambda table, key: table.put(key, None),
        Style.PLAIN,
    ),
]
