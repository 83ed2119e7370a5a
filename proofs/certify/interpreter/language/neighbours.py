"""Lists that are one place out of step with the items, as `[0] + levels` and `levels[1:]` are."""

from dataclasses import dataclass
from typing import Any

from ..data.columns import INDEX, Column
from ..data.numbers import is_number
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, Unknown
from .broadcasts import LATER, has_gaps
from .searches import Searches, later
from .traces import Trace, traced


@dataclass(frozen=True, eq=False)
class Headed(Unknown):
    """An iterator that gives a head, and then an entry for each item."""

    head: Any
    pairs: Column
    """An iterator over each item's entry, with the one before it."""

    @staticmethod
    def of(head: Any, pairs: Column) -> "Headed":
        return Headed("uses an iterator that has an initial value in a way that is not modelled", head, pairs)


def headed_list(head: Any, before: Any, rest: Column) -> Trace:
    if is_number(head) and is_number(rest.entry):
        return traced(head, before, rest)
    why = "uses a list with a head as a whole"
    return Trace(why, head, before, rest, like=[Unknown(why)])


def without_first(run: Searches, column: Column) -> Column:
    if column.short or has_gaps(column):
        raise UnmodelledError("uses a list that lacks an entry for some of the items")
    entry = run.present(column)
    return later(Column(UNSET if INDEX == 0 else entry))


def prepended(run: Searches, head: Any, column: Column) -> Column | Trace:
    """Returns a new list."""
    if has_gaps(column, LATER):
        return Column(head if INDEX == 0 else column.aligned())
    if has_gaps(column):
        raise UnmodelledError("uses a list that lacks an entry for some of the items")
    before = run.previous(column, head)
    return Column(before) if column.short else headed_list(head, before, Column(run.present(column)))


def side_by_side(run: Searches, columns: list[Column], strict: bool) -> Column:
    """Zips columns of which some leave out the first item. The others give the item before's entries."""
    others = [column for column in columns if not has_gaps(column, LATER)]
    if any(has_gaps(column) or (strict and not column.short) for column in others):
        raise UnmodelledError("pairs lists of different lengths")
    shifted = [column if has_gaps(column, LATER) else run.delayed(column) for column in columns]
    return later(Column(UNSET if INDEX == 0 else tuple(column.aligned() for column in shifted)))
