"""Functions on sequences. Each takes the interpreter first, and knows about columns."""

import dataclasses
import operator
from collections.abc import Callable
from functools import partial, reduce
from itertools import count, pairwise
from types import SimpleNamespace
from typing import Any

from .expressions import Expressions, table
from .numbers import Number, form_of, maximum, minimum
from .operations import Cursor, column_of
from .paths import UnmodelledError
from .text import TEXT, stand_in
from .unknowns import UNSET, Unknown, blurred, is_numeric, is_scalar, known
from .values import INDEX, LENGTH, Column, Holder, Instance, Partial, Row, Table

_TICKS = Unknown("reads a count from itertools")


def _whole_input(what: str, like: Any = UNSET) -> Unknown:
    return Unknown(f"uses the {what} of all the items, which an online algorithm cannot know", like=like)


def _compared(what: str, column: Column, key: Any) -> Any:
    """Any entry of a column whose entries are compared. A `key` might raise, or change something."""
    entry, why = 1.0 if column.entry is UNSET else column.entry, _whole_input(what).why
    if key is not None or not all(map(is_numeric, entry if type(entry) is tuple else [entry])):
        raise UnmodelledError(why)
    return blurred(entry, why)


def _extreme(choose: Any, run: Expressions, *given: Any, key: Any = None, default: Any = UNSET) -> Any:
    if len(given) == 1 and (column := column_of(given[0])):
        if (column.entry is UNSET or column.short) and not is_numeric(default):
            raise UnmodelledError("takes the least or greatest of a list that may be empty")
        return _compared("least or greatest", column, key)
    entries = [known(entry) for entry in (run.iterate(given[0]) if len(given) == 1 else given)]
    if not entries and default is not UNSET:
        return default
    if key is None and all(map(is_scalar, entries)):
        return reduce(choose, entries)
    return (min if choose is minimum else max)(entries, key=partial(_sort_key, run, key))


def _sort_key(run: Expressions, key: Any, entry: Any) -> Any:
    found = known(entry if key is None else run.call(key, entry))
    if not all(map(is_scalar, found if isinstance(found, tuple) else [found])):
        raise UnmodelledError(f"orders things of the kind {type(found).__name__}")
    return found


def _sorted(run: Expressions, entries: Any, key: Any = None, reverse: bool = False) -> Any:
    if column := column_of(entries):
        return _whole_input("order", like=[_compared("order", column, key)])
    unsorted = entries.contents() if isinstance(entries, Table) else run.iterate(entries)
    return Row(sorted(unsorted, key=partial(_sort_key, run, key), reverse=run.truth(reverse)))


def summed(run: Expressions, entries: Any, start: Any = 0) -> Any:
    if isinstance(entries, Unknown) and isinstance(entries.like, list):
        return run.operate(operator.add, start, *entries.like)
    if column := column_of(entries):
        total = run.total(column)
        return total if form_of(start) == form_of(0) else _whole_input("sum", like=1.0)
    if isinstance(entries, Row) and entries.grows:
        return run.operate(operator.add, start, entries.get("sum"))
    return reduce(partial(run.operate, operator.add), run.iterate(entries), start)


def _quantified(exception: bool, run: Expressions, entries: Any) -> bool:
    """`any` if the exception is True, and `all` if it is False."""
    if not (column := column_of(entries)):
        return any(run.truth(entry) == exception for entry in run.iterate(entries)) == exception
    if run.phase != "before" or (column.entry is not UNSET and run.truth(column.entry) == exception):
        raise UnmodelledError("asks whether any or all of the items meet a condition")
    return not exception


def _zip(run: Expressions, *sources: Any, strict: bool = False) -> Any:
    columns = [column for column in map(column_of, sources) if column]
    if not columns:
        return Cursor(zip(*map(run.iterate, sources), strict=strict))
    if len(columns) < len(sources) or run.phase == "inside":
        raise UnmodelledError("pairs the items with another list")
    if strict and len({column.short for column in columns}) > 1:
        raise UnmodelledError("pairs lists of different lengths")
    if any(column.is_closed for column in columns):
        why = "goes over a list again after changing its last entry"
        entries = (1.0 if column.entry is UNSET else column.entry for column in columns)
        return Unknown(why, like=[blurred(tuple(entries), why)])
    return Column(
        tuple(column.aligned() for column in columns), short=any(column.short for column in columns)
    )


def _enumerate(run: Expressions, source: Any, start: Any = 0) -> Any:
    if column := column_of(source):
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
    missing = (LENGTH - (stop - start)).form.constant
    if len(ends) <= 2 and isinstance(start, int) and missing in (0, 1):
        return Column(INDEX + start, short=bool(missing))
    raise UnmodelledError("counts through a range that depends on the items or the state")


def listed(make: Callable[[Any], Any], run: Expressions, source: Any = ()) -> Any:
    if not (column := column_of(source)) or isinstance(source, Table):
        return make(run.iterate(source))
    if run.phase == "inside":
        return _whole_input("list")
    copied = Column(column.entry, short=column.short)
    copied.closing = column.closing
    return copied


def _map(run: Expressions, function: Any, *sources: Any) -> Any:
    zipped = _zip(run, *sources)
    if isinstance(zipped, Column):
        run.site = None
        return run.map_items(run.line, zipped, function, lambda entry: run.call(function, *entry))
    return Cursor(run.call(function, *entry) for entry in zipped)


def _next(run: Expressions, cursor: Any, default: Any = UNSET) -> Any:
    if cursor is _TICKS:
        return Unknown(_TICKS.why, like=1.0)
    if not isinstance(known(cursor), Cursor):
        raise UnmodelledError(f"advances a {type(cursor).__name__}")
    if (found := next(cursor, default)) is UNSET:
        raise UnmodelledError("advances an iterator past its end")
    return found


def _dict(run: Expressions, source: Any = (), **keywords: Any) -> Table:
    pairs = source.contents().items() if isinstance(source, Table) else map(run.iterate, run.iterate(source))
    return table([*map(tuple, pairs), *keywords.items()])


def _tally(run: Expressions, kind: Any = int) -> Table:
    if kind not in (int, float):
        raise UnmodelledError("keeps a defaultdict of something other than numbers")
    made = Table()
    made.is_tally = True
    made.forget()
    return made


def _queue(run: Expressions, entries: Any = (), maxlen: int | None = None) -> Row:
    """It may drop entries, so it can only be a log."""
    made = Row(run.iterate(entries))
    made.is_queue = True
    made.forget()
    made.fields, made.added = dict.fromkeys(made.fields, Unknown("reads a deque")), None
    return made


def _show(run: Expressions, *parts: Any, **keywords: Any) -> None:
    if isinstance(keywords.pop("file", None), Holder):
        raise UnmodelledError("prints to an object of its own")
    for part in (*parts, *keywords.values()):
        stand_in(part)


def _text(convert: Any, run: Expressions, *parts: Any) -> Any:
    convert(*map(stand_in, parts))
    return TEXT


def _replace(run: Expressions, record: Instance, **changes: Any) -> Any:
    kept = {field.name: record.get(field.name) for field in dataclasses.fields(record.kind) if field.init}
    return run.call(record.kind, **kept | changes)


BUILTINS: dict[str, Callable[..., Any]] = {
    "builtins.min": partial(_extreme, minimum),
    "builtins.max": partial(_extreme, maximum),
    **dict.fromkeys(("builtins.sum", "math.fsum"), summed),
    "builtins.any": partial(_quantified, True),
    "builtins.all": partial(_quantified, False),
    **dict.fromkeys(
        ("builtins.print", "warnings.warn", "logging.debug", "logging.info", "logging.warning"), _show
    ),
    **{f"builtins.{convert.__name__}": partial(_text, convert) for convert in (str, repr, format)},
    "builtins.sorted": _sorted,
    "builtins.zip": _zip,
    "builtins.enumerate": _enumerate,
    "builtins.range": _range,
    "builtins.list": partial(listed, Row),
    "builtins.tuple": partial(listed, tuple),
    "builtins.iter": partial(listed, Cursor),
    "builtins.set": partial(listed, lambda entries: table(((entry, None) for entry in entries), is_set=True)),
    "builtins.reversed": _reversed,
    "builtins.map": _map,
    "builtins.next": _next,
    "builtins.dict": _dict,
    "builtins.len": lambda run, thing: run.length(thing),
    "builtins.bool": lambda run, thing=False: run.truth(thing),
    "types.SimpleNamespace": lambda run, **fields: Instance(SimpleNamespace, fields),
    "functools.partial": lambda run, *arguments, **keywords: Partial(*arguments, **keywords),
    "dataclasses.replace": _replace,
    "collections.Counter": lambda run: _tally(run),
    "collections.defaultdict": _tally,
    "collections.deque": _queue,
    "itertools.count": lambda run, start=0: _TICKS,
    "itertools.pairwise": lambda run, source: Cursor(pairwise(run.iterate(source))),
    "tqdm.tqdm": lambda run, source, **options: source,
}
