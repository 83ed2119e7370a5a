"""Functions on sequences. Each takes the interpreter first, and knows about columns."""

import dataclasses
import math
import operator
from collections.abc import Callable
from functools import partial, reduce
from itertools import count, pairwise
from types import SimpleNamespace
from typing import Any

from ..data.ambient import Serial
from ..data.columns import INDEX, LENGTH, VALUE, Column, is_last
from ..data.numbers import Number, is_constant, is_number, maximum, minimum
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.tables import Table
from ..data.unknowns import (
    UNSET,
    Extreme,
    Positive,
    Prefix,
    Unknown,
    blurred,
    check_key,
    is_numeric,
    is_scalar,
    known,
)
from ..data.values import Instance, Partial
from ..language.broadcasts import LATER, has_gaps
from ..language.expressions import Expressions, table
from ..language.neighbours import side_by_side
from ..language.objects import declared_fields
from ..language.operations import Cursor, Ticks, View
from ..language.orderings import in_order
from ..language.overloads import Ranked
from ..language.resumptions import Resumable
from ..language.subscripts import is_index
from ..language.tables import keys_in
from ..language.traces import is_trace, trace_of
from .entry import Entry, Style
from .kinds import is_series
from .mathematics import as_float
from .rankings import MAX_PARTS, keyed_extreme, keyed_order
from .summaries import check_filled, figure_of


def _whole_input(what: str, like: Any = UNSET) -> Unknown:
    return Unknown(f"uses the {what} of all the items, which an online algorithm cannot know", like=like)


def _compared(run: Expressions, what: str, column: Column, key: Any) -> Any:
    """Returns what stands for any entry of a compared column. A `key` might raise, or change something."""
    entry, why = 1.0 if column.entry is UNSET else column.entry, _whole_input(what).why
    is_numpy_flag = column.dtype and isinstance(entry, bool)
    if (
        is_numpy_flag
        or key is not None
        or not all(map(is_numeric, entry if type(entry) is tuple else [entry]))
    ):
        raise UnmodelledError(why)
    if not run.sees_each_item:
        if type(entry) is tuple:
            raise UnmodelledError(why)
        return blurred(1.0, why)
    claim, is_absent = f"{current.get().place()} compares", column.entry is UNSET
    width = len(entry) if type(entry) is tuple else -1
    if not any(
        run.holds_throughout(f"{claim} {x}", is_absent or x == width) for x in range(-1, MAX_PARTS + 1)
    ):
        raise UnmodelledError("compares tuples that are long, or entries of different shapes")
    # Another item's entry may be a float where this one is an int.
    return blurred(tuple(1.0 for _ in entry) if type(entry) is tuple else 1.0, why)


def _extreme(choose: Any, run: Expressions, *given: Any, key: Any = None, default: Any = UNSET) -> Any:
    if len(given) == 1 and isinstance(given[0], Prefix) and choose is maximum and key is None:
        return given[0].highest
    if len(given) == 1 and (column := per_item(given[0])):
        if key is not None and default is UNSET:
            return keyed_extreme(run, column, key)
        if not is_numeric(default):
            check_filled(column)
        found = _compared(run, "least or greatest", column, key)
        is_seen = run.phase == "after" and not (column.is_closed or column.short or run.returned_early)
        is_seen |= run.returned_early and column.entry is VALUE and choose is maximum and not column.short
        if (run.phase == "before" or is_seen) and default is UNSET and is_number(column.entry):
            return Extreme(found.why, choose is minimum, column.entry, column.all_positive, like=1.0)
        if default is not UNSET and not is_numeric(found):
            raise UnmodelledError(found[0].why)
        return found if default is UNSET or not is_numeric(default) else Unknown(found.why, like=1.0)
    if len(given) == 1 and is_series(given[0]) and key is None and default is UNSET:
        return figure_of("least or greatest", given[0])
    unfollowed = [part for part in given if isinstance(part, Unknown)]
    if unfollowed and key is None and all(map(is_numeric, given)) and len(given) > 1:
        is_positive = choose is maximum and any(is_constant(part) and part > 0 for part in given)
        return (Positive if is_positive else Unknown)(unfollowed[0].why, like=1.0)
    entries = [known(entry) for entry in (run.iterate(given[0]) if len(given) == 1 else given)]
    if not entries and default is not UNSET:
        return default
    if key is None and all(map(is_scalar, entries)):
        return reduce(choose, entries)
    return (min if choose is minimum else max)(entries, key=partial(_sort_key, run, key))


LEAST, GREATEST = partial(_extreme, minimum), partial(_extreme, maximum)


def _sort_key(run: Expressions, key: Any, entry: Any) -> Any:
    return Ranked(run, known(entry if key is None else run.call(key, entry)))


def _sorted(run: Expressions, entries: Any, key: Any = None, reverse: bool = False) -> Any:
    if isinstance(entries, Table) and entries.is_set and key is not None:
        raise UnmodelledError("sorts a set by a key, which leaves ties in no fixed order")
    if column := per_item(entries):
        if key is not None:
            return keyed_order(run, column, key)
        return in_order(run, column, _compared(run, "order", column, key))
    unsorted = entries.contents() if isinstance(entries, Table) else run.iterate(entries)
    return Row(sorted(unsorted, key=partial(_sort_key, run, key), reverse=run.truth(reverse)))


def summed(run: Expressions, entries: Any, start: Any = 0) -> Any:
    if isinstance(entries, Unknown):
        return run.operate(operator.add, start, *entries.like)
    if (column := per_item(entries)) and is_numeric(start):
        total = run.total(column)
        return total if is_constant(start) and start == 0 else _whole_input("sum", like=1.0)
    if isinstance(entries, Row) and entries.grows:
        return run.operate(operator.add, start, entries.get("sum"))
    return reduce(partial(run.operate, operator.add), run.iterate(entries), start)


def _exact_sum(run: Expressions, entries: Any) -> Any:
    if isinstance(entries, Unknown) or per_item(entries) or getattr(entries, "grows", False):
        return as_float(summed(run, entries))
    numbers = list(run.iterate(entries))
    if not any(isinstance(number, Number | Unknown) for number in numbers):
        return math.fsum(numbers)
    return summed(run, tuple(numbers), 0.0)


def quantified(exception: bool, run: Expressions, entries: Any) -> bool:
    """This is `any` if the exception is True, and `all` if it is False."""
    if not (column := per_item(entries)):
        return any(run.truth(entry) == exception for entry in run.iterate(entries)) == exception
    if exception and (found := run.search(column, run.truth)) is not None:
        return found
    if exception and column is run.searched and not column.is_closed:
        return run.returned_early
    is_seen = run.is_outside and not (run.returned_early or column.is_closed)
    if not is_seen or (column.entry is not UNSET and run.truth(column.entry) == exception):
        raise UnmodelledError("asks whether any or all of the items meet a condition")
    return not exception


def _zip(run: Expressions, *sources: Any, strict: bool = False) -> Any:
    if not strict and any(map(per_item, sources)):
        sources = tuple(trace_of(one).befores() if is_trace(one) else one for one in sources)
    columns = [column for column in map(per_item, sources) if column]
    if not columns:
        return Cursor(zip(*map(run.iterate, sources), strict=strict))
    if len(columns) < len(sources) or run.phase == "inside":
        raise UnmodelledError("pairs the items with another list")
    if any(has_gaps(column, LATER) for column in columns):
        return side_by_side(run, columns, strict)
    if strict and len({column.short for column in columns}) > 1:
        raise UnmodelledError("pairs lists of different lengths")
    if any(column.is_closed for column in columns):
        why = "goes over a list again after changing its last entry"
        if strict and any(column.entry is UNSET for column in columns):
            raise UnmodelledError(why)
        entries = (1.0 if column.entry is UNSET else column.entry for column in columns)
        return Unknown(why, like=[blurred(tuple(entries), why)])
    return Column(
        tuple(column.aligned() for column in columns), short=any(column.short for column in columns)
    )


def _enumerate(run: Expressions, source: Any, start: Any = 0) -> Any:
    if column := per_item(source):
        return _zip(run, Column(INDEX + start), column)
    return Cursor(zip(count(operator.index(start)), run.iterate(source), strict=False))


def _reversed(run: Expressions, source: Any) -> Cursor:
    entries = list(run.iterate(source))
    # A list is read as it stands when each entry's turn comes.
    whole = source if isinstance(source, Row) else tuple(entries)
    return Cursor(run.item(whole, at) for at in reversed(range(len(entries))))


def _range(run: Expressions, *ends: Any) -> Any:
    if not any(isinstance(end, Number) for end in ends):
        return range(*ends)
    start, stop = (0, *ends)[-2:]
    missing = (LENGTH - (run.as_length(stop) - start)).form.constant
    if len(ends) <= 2 and isinstance(start, int) and missing in (0, 1):
        column = Column(INDEX + start, short=bool(missing))
        column.frozen = True
        return column
    raise UnmodelledError("counts through a range that depends on the items or the state")


def listed(make: Callable[[Any], Any], run: Expressions, source: Any = ()) -> Any:
    if not (column := per_item(source)):
        return make(run.iterate(source))
    if run.phase == "inside":
        return _whole_input("list")
    copied = Column(column.entry, short=column.short).shaped_like(column)
    copied.closing, copied.frozen = column.closing, make is not Row
    return copied


def _iterator(run: Expressions, source: Any) -> Any:
    return source if type(source) in (Cursor, Resumable) else listed(Cursor, run, source)


def _with_progress(run: Expressions, source: Any, **_: Any) -> Any:
    return listed(Cursor, run, source) if per_item(source) else View(partial(run.iterate, source), source)


def _set(run: Expressions, source: Any = ()) -> Table:
    """A set of the items' entries is never looked into, since how many are equal is not known."""
    if not (column := per_item(source)):
        return table(((key, None) for key in keys_in(run, source)), is_set=True)
    made = Table(is_set=True)
    made.forget()
    made.name, made.added = "a set made from the items", None
    if column.entry is not UNSET:
        check_key(column.entry)
    is_position = isinstance(column.entry, Number) and (column.entry - INDEX).form.constant is not None
    if (is_position or column.entry is UNSET) and run.phase == "after" and not column.is_closed:
        made.column = Column(column.entry, short=column.short)
    return made


def _map(run: Expressions, function: Any, *sources: Any) -> Any:
    zipped = _zip(run, *sources)
    if isinstance(zipped, Column):
        run.site = None
        return run.map_items(run.line, zipped, function, lambda entry: run.call(function, *entry))
    return Cursor(run.call(function, *entry) for entry in known(zipped))


def _lists_days(run: Expressions, column: Column) -> bool:
    is_a_day = column.entry is UNSET or is_index(column.entry)
    return run.holds_throughout(f"line {run.line} lists days", is_a_day)


def _next(run: Expressions, cursor: Any, default: Any = UNSET) -> Any:
    if isinstance(cursor, Ticks):
        cursor.entries.refusal = "goes over a count from itertools that it also advances with `next`"
    if isinstance(cursor, Serial):
        return Unknown(cursor.why, like=cursor.each)
    if not isinstance(cursor, Column):
        found = next(cursor, default)
    elif current.get().finds_days and not current.get().visits and _lists_days(run, cursor):
        index = run.first(Column(cursor.entry is not UNSET, short=cursor.short))
        found = default if index is None else index
    elif (is_found := run.search(cursor, lambda _: True)) is None:
        raise UnmodelledError("takes the items from an iterator one by one")
    elif not is_found and default is UNSET and not is_last():
        found = 0  # No run gets here: a later item is found, or else the last one's path meets the fault.
    else:
        found = cursor.entry if is_found else default
    if found is UNSET:
        raise UnmodelledError("advances an iterator past its end")
    return found


def as_dict(run: Expressions, source: Any = (), /, **keywords: Any) -> Table:
    if isinstance(source, Table) and not keywords:
        return source.copied()
    pairs = source.contents().items() if isinstance(source, Table) else map(run.iterate, run.iterate(source))
    return table([*map(tuple, pairs), *keywords.items()])


def _replace(run: Expressions, record: Instance, /, **changes: Any) -> Any:
    fields = dataclasses.fields(record.kind)
    if list(fields) != declared_fields(record.kind):
        raise UnmodelledError("replaces a part of a dataclass that has an InitVar")
    kept = {field.name: record.get(field.name) for field in fields if field.init}
    return run.call(record.kind, **kept | changes)


_ONE = "iterable: iterable, /"
_KEY = "key: function | None = ..."
_COMPARED = "number | unfollowed | flag | nan | text | sequence"
ENTRIES = [
    *(
        Entry(f"builtins.{name}", accepts, meaning)
        for name, meaning in (("min", LEAST), ("max", GREATEST))
        for accepts in (
            f"a: {_COMPARED}, b: {_COMPARED}, /, *more: {_COMPARED}",
            "a: anything, b: anything, /, *more: anything, key: function",
            f"{_ONE}, *, {_KEY}, default: anything = ...",
        )
    ),
    Entry("builtins.sum", f"{_ONE}, start: number | unfollowed | list = ...", summed),
    Entry("math.fsum", _ONE, _exact_sum),
    Entry("builtins.any", _ONE, partial(quantified, True)),
    Entry("builtins.all", _ONE, partial(quantified, False)),
    Entry(
        "builtins.sorted", f"iterable: iterable | set | frozenset, /, *, {_KEY}, reverse: flag = ...", _sorted
    ),
    Entry(
        "builtins.len",
        "thing: sequence | text | dict | set | frozenset | deque | object | fixed, /",
        Expressions.length,
    ),
    Entry("builtins.bool", "thing: anything = ..., /", lambda run, thing=False: run.truth(thing)),
    Entry("builtins.range", "start: whole, stop: whole = ..., step: count = ..., /", _range),
    Entry("builtins.list", "iterable: iterable = ..., /", partial(listed, Row)),
    Entry("builtins.tuple", "iterable: iterable = ..., /", partial(listed, tuple)),
    Entry("builtins.set", "iterable: iterable | set | frozenset = ..., /", _set),
    Entry("builtins.dict", "source: fixed = ..., /, **entries: anything", as_dict),
    Entry("builtins.iter", _ONE, _iterator, Style.LAZY),
    Entry("builtins.zip", "*iterables: iterable, strict: flag = ...", _zip, Style.LAZY),
    Entry("builtins.enumerate", "iterable: iterable, start: count = ...", _enumerate, Style.LAZY),
    Entry("builtins.map", "function: function, iterable: iterable, /, *more: iterable", _map, Style.LAZY),
    Entry("builtins.reversed", "sequence: sequence | text, /", _reversed),
    Entry("builtins.next", "iterator: iterator | counter, default: anything = ..., /", _next),
    Entry(
        "itertools.pairwise", "iterable: fixed, /", lambda run, source: Cursor(pairwise(run.iterate(source)))
    ),
    Entry(
        "tqdm.tqdm",
        "iterable: iterable, *, desc: message | None = ..., total: whole | None = ..., unit: text = ..., "
        "leave: flag = ..., disable: flag | None = ..., ncols: count = ...",
        _with_progress,
        Style.LAZY,
    ),
    Entry(
        "types.SimpleNamespace",
        "**fields: anything",
        lambda **fields: Instance(SimpleNamespace, fields),
        Style.PLAIN,
    ),
    Entry(
        "functools.partial",
        "function: function, /, *arguments: anything, **keywords: anything",
        Partial,
        Style.PLAIN,
    ),
    Entry("dataclasses.replace", "record: dataclass, /, **changes: anything", _replace),
]
