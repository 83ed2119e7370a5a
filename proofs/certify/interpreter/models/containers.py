"""Deques, tallies, what takes entries out of a collection, and figures of entries in no fixed order."""

import operator
from functools import partial
from itertools import chain
from typing import Any

from ..data.groups import Groups
from ..data.numbers import is_floating, is_number, is_whole, of_type
from ..data.paths import UnmodelledError
from ..data.rows import Row, per_item
from ..data.tables import Table
from ..data.unknowns import UNSET, check_key, known
from ..data.values import Instance
from ..language.expressions import Expressions, table
from ..language.feeds import queue_of
from ..language.overloads import operated
from ..language.tables import Bag, Part, change_set, delete, looked_up, members
from .entry import Entry, Style
from .mathematics import as_float
from .sequences import GREATEST, LEAST, quantified, summed


def _queue(run: Expressions, iterable: Any = (), maxlen: int | None = None) -> Any:
    if maxlen is not None and maxlen < 0:
        raise UnmodelledError("makes a deque of a negative length")
    if (column := per_item(iterable)) and maxlen is None and run.is_outside:
        return queue_of(column)
    made = Row()
    made.is_queue, made.maxlen = True, maxlen
    made.replace(run.iterate(iterable))
    return made


def _append_left(row: Row, entry: Any) -> None:
    if row.grows:
        row.append(entry)  # Nothing is known of such a deque, so either end will do.
    else:
        row.replace([entry, *row.entries()][: row.maxlen])


def _remove(run: Expressions, row: Row, wanted: Any) -> None:
    """No comparison may run the user's code, which could change the list."""
    effects, held = run.effects, row.entries()
    for at, entry in enumerate(held):
        is_same = entry is wanted and isinstance(entry, Instance | Row | Table)
        if is_same or run.truth(operated(run, operator.eq, entry, wanted)):
            if effects == run.effects:
                return row.replace(held[:at] + held[at + 1 :])
            break
    raise UnmodelledError("removes an entry that is not there, or that has an == of its own")


def _tally(run: Expressions, factory: Any = None, source: Any = ()) -> Table:
    made = Groups(is_new=True) if factory is list else Table()
    made.is_tally, made.factory = True, factory
    (_update if factory else _count)(run, made, source)
    return made


def _update(run: Expressions, whole: Table, source: Any = (), /, **keywords: Any) -> None:
    """Each pair goes in before the next is made, since a generator may look at the dict."""
    pairs = source.contents().items() if isinstance(source, Table) else map(run.iterate, run.iterate(source))
    for pair in chain(pairs, keywords.items()):
        for key, entry in table([tuple(pair)]).contents().items():
            whole.put(key, entry)


def _count(run: Expressions, whole: Table, source: Any = (), /, **keywords: Any) -> None:
    """A Counter adds to what it holds."""
    counts = source.contents().items() if isinstance(source, Table) else ((x, 1) for x in run.iterate(source))
    for key, count in chain(counts, keywords.items()):
        if isinstance(count, bool):
            raise UnmodelledError("counts with a flag")
        whole.put(key, run.operate(operator.add, count, looked_up(run, whole, key)))


def _copy(whole: Table) -> Table:
    made = whole.copied()
    made.is_tally, made.factory = whole.is_tally, whole.factory
    return made


def _pop(run: Expressions, whole: Table, key: Any, default: Any = UNSET) -> Any:
    if default is UNSET or whole.grows:
        return delete(run, whole, key)
    found = whole.entry(key, default)
    whole.discard(key)
    return found


def _pop_item(run: Expressions, whole: Table) -> tuple[Any, Any]:
    *_, key = whole.contents()
    return key, delete(run, whole, key)


def _set_default(whole: Table, key: Any, default: Any = None) -> Any:
    found = whole.entry(key, default)
    whole.put(key, found)
    return found


def _clear(whole: Table) -> None:
    for key in list(whole.members() if whole.grows else whole.fields):
        whole.discard(key)


def _remove_key(whole: Table, key: Any) -> None:
    if whole.entry(key) is UNSET:
        raise UnmodelledError("removes a key that is not there")
    whole.discard(key)


def _change(operation: Any, run: Expressions, whole: Table, others: Any) -> None:
    change_set(run, operation, whole, others)


def _total(run: Expressions, entries: Any, start: Any = 0) -> Any:
    """It is exact, so that the order makes no difference."""
    if isinstance(entries, Part) and entries.name == "values":
        if not (whole := entries.table).grows:
            entries = Bag([whole.entry(key, 0) for key in whole.fields], run.events)
        elif "sum" in whole.fields:
            entries = Bag([whole.get("sum")], run.events)
    numbers = [known(number) for number in members(run, entries)]
    return summed(run, tuple(x if is_whole(x) else of_type(x, floating=False) for x in numbers), start)


def _comparable(run: Expressions, entries: Any) -> tuple[Any, ...]:
    """Returns entries of which any two can be ordered, and tie only if nothing tells them apart."""
    found = members(run, entries)
    if isinstance(entries, Table) or (isinstance(entries, Part) and entries.name != "values"):
        whole = entries.table if isinstance(entries, Part) else entries
        run.call(sorted, tuple(map(whole.find, whole.members())))
        return tuple(found)
    if any(isinstance(x, bool) or not is_number(known(x)) for x in found):
        raise UnmodelledError("orders entries that come in no fixed order, and are not all numbers")
    is_of_one_type = all(map(is_whole, found)) or all(map(is_floating, found))
    return tuple(found if is_of_one_type else (of_type(x, floating=False) for x in found))


def _in_order(function: Any, run: Expressions, entries: Any, **keywords: Any) -> Any:
    return function(run, _comparable(run, entries), **keywords)


def _sorted(run: Expressions, entries: Any, **keywords: Any) -> Row:
    return run.call(sorted, entries, **keywords)


def _quantified(exception: bool, run: Expressions, entries: Any) -> bool:
    found = members(run, entries)
    for entry in found:
        check_key(known(entry))  # The truth of an object may run the user's code.
    return quantified(exception, run, tuple(found))


_LOOSE, _KEY = "entries: unordered, /", "self: dict, key: anything"
ENTRIES = [
    # These come before the other entries of their names, which would need an order.
    Entry("builtins.sum", f"{_LOOSE}, start: number = ...", _total),
    Entry("math.fsum", _LOOSE, lambda run, entries: as_float(_total(run, entries))),
    Entry("builtins.min", f"{_LOOSE}, *, default: anything = ...", partial(_in_order, LEAST)),
    Entry("builtins.max", f"{_LOOSE}, *, default: anything = ...", partial(_in_order, GREATEST)),
    Entry("builtins.sorted", f"{_LOOSE}, *, reverse: flag = ...", partial(_in_order, _sorted)),
    Entry("builtins.any", _LOOSE, partial(_quantified, True)),
    Entry("builtins.all", _LOOSE, partial(_quantified, False)),
    Entry("collections.deque", "iterable: iterable = ..., maxlen: count | None = ...", _queue),
    Entry("collections.deque.appendleft", "self: deque, entry: anything, /", _append_left, Style.PLAIN),
    Entry("collections.deque.popleft", "self: deque, /", lambda run, row: delete(run, row, 0)),
    Entry("collections.deque.pop", "self: deque, /", lambda run, row: delete(run, row, -1)),
    Entry(
        "builtins.list.pop", "self: list, index: whole = ..., /", lambda run, row, at=-1: delete(run, row, at)
    ),
    Entry("builtins.list.remove", "self: list, entry: anything, /", _remove),
    Entry("collections.deque.remove", "self: deque, entry: anything, /", _remove),
    Entry(
        "collections.Counter", "source: iterable = ..., /", lambda run, source=(): _tally(run, None, source)
    ),
    Entry("collections.defaultdict", "factory: factory, source: iterable = ..., /", _tally),
    Entry(
        "builtins.dict.get",
        f"{_KEY}, default: anything = ..., /",
        lambda whole, key, default=None: whole.entry(key, default),
        Style.PLAIN,
    ),
    Entry("builtins.dict.setdefault", f"{_KEY}, default: anything = ..., /", _set_default, Style.PLAIN),
    Entry("builtins.dict.pop", f"{_KEY}, default: anything = ..., /", _pop),
    Entry("builtins.dict.popitem", "self: dict, /", _pop_item),
    Entry("builtins.dict.update", "self: dict, source: iterable = ..., /, **entries: anything", _update),
    *(
        Entry(f"builtins.dict.{x}", "self: dict, /", partial(Part, name=x))
        for x in ("keys", "values", "items")
    ),
    *(
        Entry(f"builtins.{kind}.{name}", f"self: {kind}, /", meaning, Style.PLAIN)
        for kind in ("dict", "set")
        for name, meaning in (("copy", Table.copied), ("clear", _clear))
    ),
    Entry(
        "collections.Counter.update", "self: Counter, source: iterable = ..., /, **entries: anything", _count
    ),
    Entry(
        "collections.Counter.total", "self: Counter, /", lambda run, x: run.call(sum, Part(run, x, "values"))
    ),
    *(
        Entry(f"collections.{kind}.copy", f"self: {kind}, /", _copy, Style.PLAIN)
        for kind in ("Counter", "defaultdict")
    ),
    *(
        Entry(f"builtins.set.{name}", "self: set, key: anything, /", meaning, Style.PLAIN)
        for name, meaning in (
            ("add", lambda whole, key: whole.put(key, None)),
            ("discard", Table.discard),
            ("remove", _remove_key),
        )
    ),
    *(
        Entry(
            f"builtins.set.{name}", "self: set, others: iterable | unordered, /", partial(_change, operation)
        )
        for name, operation in (("update", operator.or_), ("difference_update", operator.sub))
    ),
]
