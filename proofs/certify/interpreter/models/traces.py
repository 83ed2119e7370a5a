"""Functions of a list with a head, and changes to the end of a list that has an entry for each item."""

from functools import partial
from typing import Any

from ..data.columns import Column, Either, Trail
from ..data.paths import UnmodelledError
from ..data.unknowns import Unknown
from ..language.expressions import Expressions
from ..language.traces import Trace, trace_of
from .entry import Entry, Style
from .kinds import dtype_named


def _array(run: Expressions, a: Any, dtype: Any = None) -> Trace:
    run.check_items_are_seen()
    if dtype_named(dtype) not in (None, float):
        raise UnmodelledError("turns a list with a head into integers or flags")
    return trace_of(a).as_array(dtype_named(dtype))


def _same_array(run: Expressions, a: Any, dtype: Any = None) -> Trace:
    if isinstance(a, Trail):
        a.column.is_view = True
    return _array(run, a, dtype)


def _differences(run: Expressions, a: Any) -> Column:
    array = _array(run, a)
    rises = array.rises()
    rises.dtype = float if rises.entry.floating else Either
    return rises


def summary_of(name: str, array: Any) -> Unknown:
    """Returns the array as a list, or a figure that is not followed. With its head, it is never empty."""
    trace = trace_of(array)
    return Unknown(trace.why, like=trace.like if name == "tolist" else 1.0)


def _appended(run: Expressions, column: Column, entry: Any) -> None:
    if run.phase not in ("before", "after"):
        raise UnmodelledError("adds to a list that has an entry for each item")
    column.entry, column.short = column.with_last(entry).entry, False


ENTRIES = [
    Entry("numpy.array", "object: trace, /, dtype: dtype | None = ...", _array),
    Entry("numpy.asarray", "a: trace, /, dtype: dtype | None = ...", _same_array),
    Entry("numpy.diff", "a: trace, /", _differences),
    *(
        Entry(name, "a: trace, /", partial(summary_of, name), Style.PLAIN)
        for name in ("numpy.mean", "numpy.max", "numpy.min")
    ),
    Entry("builtins.list.append", "self: shortened, entry: number | flag, /", _appended),
]
