"""Figures that rank the items, for a report. They are not followed, but shown not to raise."""

from functools import partial
from typing import Any

from ..data.columns import INDEX, Column
from ..data.numbers import form_of, is_number, is_whole
from ..data.paths import NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import per_item
from ..data.state import is_same
from ..data.unknowns import UNSET, Extreme, Position, Unknown, is_numeric, like_of
from ..language.expressions import Expressions
from ..language.orderings import WHY, Ordered, in_order
from .entry import Entry, entries
from .summaries import check_filled, figure_of

MAX_PARTS = 6
"""The parts of a longer tuple are not known once the items are ranked."""


def _any_entry(run: Expressions, column: Column, key: Any) -> Any:
    """Returns what stands for any entry, once the key is seen to give each a number."""
    if not run.is_outside:
        raise UnmodelledError(WHY)
    run.site, claim = None, f"{current.get().place()} ranks"
    rank = run.map_items(run.line, column, key, partial(run.call, key)).entry
    if not (rank is UNSET or is_numeric(rank)):
        raise UnmodelledError(WHY)
    return _sample(run, claim, column.entry)


def _sample(run: Expressions, claim: str, entry: Any) -> Any:
    """Returns a thing that has a type only as far as all the items' entries agree on one."""

    def all_are(kind: str, holds: bool) -> bool:
        return run.holds_throughout(f"{claim} {kind}", entry is UNSET or holds)

    if all_are("indices", is_whole(entry) and form_of(entry) == INDEX.form):
        return Position(WHY, like=-1)
    own = type(like_of(entry))
    for like, holds in (-1, own is int), (1.0, own in (int, float)), ("", own is str):
        if all_are(type(like).__name__, holds):
            return Unknown(WHY, like=like)
    for width in range(1, MAX_PARTS + 1):
        if all_are(f"tuples of {width}", type(entry) is tuple and len(entry) == width):
            parts = [UNSET] * width if entry is UNSET else entry
            return tuple(_sample(run, f"{claim}, in part {at},", part) for at, part in enumerate(parts))
    return Unknown(WHY)


def keyed_extreme(run: Expressions, column: Column, key: Any) -> Any:
    if run.phase != "after":
        raise UnmodelledError(WHY)
    check_filled(column)
    return _any_entry(run, column, key)


def keyed_order(run: Expressions, column: Column, key: Any) -> Unknown:
    return in_order(run, column, _any_entry(run, column, key))


def position_of(listed: Any, wanted: Any) -> Position:
    """The least or the greatest of a list's own entries is sure to be found in it."""
    column = per_item(listed)
    assert column
    is_own = isinstance(wanted, Extreme) and is_number(column.entry) and is_same(wanted.entry, column.entry)
    if not is_own or column.size is not None or column.short or column.is_closed:
        raise UnmodelledError("looks for an entry among all the items")
    return Position(wanted.why, like=-1)


def _quantile(most: int, run: Expressions, a: Any, q: Any) -> Unknown:
    column = per_item(a)
    if not 0 <= form_of(q).offset <= most or (column and column.checks):
        raise UnmodelledError("asks for a quantile that is out of range, or for that of an iterator")
    if not column or not (is_number(column.entry) or column.entry is UNSET) or isinstance(column.entry, bool):
        raise UnmodelledError("asks for a quantile of what may be flags")
    check_filled(a)
    return figure_of("quantile", a)


def _numbers(run: Expressions, source: Any) -> Column | None:
    """Returns the column of a list or an array that has a number for every item."""
    column = per_item(source)
    if not (column and run.sees_each_item) or column.checks or column.is_closed:
        return None
    is_full = not (column.short or column.origin) and column.size is None
    return column if is_full and is_number(column.entry) and not isinstance(column.entry, bool) else None


def _sorted_array(run: Expressions, a: Any) -> Any:
    if not (column := _numbers(run, a)) or run.as_array(column).dtype is not float:
        return NotImplemented
    return in_order(run, run.as_array(column), Unknown(WHY, like=1.0), is_array=True)


def _sorted_indices(run: Expressions, a: Any, kind: str = "stable") -> Ordered:
    if not _numbers(run, a) or kind not in ("stable", "mergesort", "quicksort", "heapsort"):
        raise UnmodelledError(WHY)
    current.get().denied.add(NO_NUMPY_INTEGERS)
    return Ordered(WHY, INDEX, True, is_array=True, is_of_indices=True, like=[Position(WHY, like=-1)])


def _extremes(run: Expressions, n: int, iterable: Any) -> Any:
    if n < 1 or not (column := _numbers(run, iterable)):
        return NotImplemented
    return Ordered(WHY, column.entry, False, like=[Unknown(WHY, like=1.0)])


def _best(run: Expressions, n: int, iterable: Any) -> Any:
    if not (column := per_item(iterable)) or not is_number(column.entry) or column.dtype or column.checks:
        return NotImplemented
    if not run.is_outside or n < 1 or column.short or column.origin:
        raise UnmodelledError(WHY)
    return Unknown(WHY, like=[Unknown(WHY, like=1.0)])


ENTRIES = [
    *entries("heapq.nlargest heapq.nsmallest", "n: count, iterable: column", _best),
    Entry("numpy.argsort", "a: series, *, kind: text = ...", _sorted_indices),
    Entry("numpy.ndarray.argsort", "self: array, /, *, kind: text = ...", _sorted_indices),
    Entry("numpy.sort", "a: series, /", _sorted_array),
    *entries("heapq.nlargest heapq.nsmallest", "n: count, iterable: series", _extremes),
    Entry("numpy.percentile", "a: series, q: constant", partial(_quantile, 100)),
    Entry("numpy.quantile", "a: series, q: constant", partial(_quantile, 1)),
]
