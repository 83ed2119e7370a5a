"""Figures that rank the items, for a report. They are not followed, but shown not to raise."""

from functools import partial
from typing import Any

from ..data.columns import INDEX, Column
from ..data.numbers import form_of, is_number, is_whole
from ..data.paths import UnmodelledError
from ..data.rows import per_item
from ..data.state import is_same
from ..data.unknowns import UNSET, Extreme, Position, Unknown, blurred, is_numeric
from ..language.expressions import Expressions
from .entry import Entry
from .summaries import check_filled, figure_of

_WHY = "uses the order of all the items, which an online algorithm cannot know"


def _any_entry(run: Expressions, column: Column, key: Any) -> Any:
    """Returns what stands for any entry, once the key is seen to give each a number."""
    if run.phase != "after":
        raise UnmodelledError(_WHY)
    run.site = None
    rank = run.map_items(run.line, column, key, partial(run.call, key)).entry
    if not (rank is UNSET or is_numeric(rank)):
        raise UnmodelledError(_WHY)
    # Whichever item is chosen, its own path goes on with something of its entry's type.
    entry = 1 if column.entry is UNSET else column.entry
    is_an_index = is_whole(entry) and (column.entry is UNSET or form_of(entry) == INDEX.form)
    return Position(_WHY, like=-1) if is_an_index else blurred(entry, _WHY)


def keyed_extreme(run: Expressions, column: Column, key: Any) -> Any:
    check_filled(column)
    return _any_entry(run, column, key)


def keyed_order(run: Expressions, column: Column, key: Any) -> Unknown:
    return Unknown(_WHY, like=[_any_entry(run, column, key)])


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


ENTRIES = [
    Entry("numpy.percentile", "a: series, q: constant", partial(_quantile, 100)),
    Entry("numpy.quantile", "a: series, q: constant", partial(_quantile, 1)),
]
