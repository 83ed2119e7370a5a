"""Side passes: loops over the items that prepare for the one that decides, or report on it.

What such a loop carries from item to item is not followed. It may fill lists, and add up figures.
"""

from collections.abc import Callable
from typing import Any

from ..data.numbers import is_constant
from ..data.paths import UnmodelledError
from ..data.state import Changes, Watch, reachable
from ..data.unknowns import UNSET, Running, Total, Unknown, is_numeric
from ..data.values import Column, Holder, Row, Scope, Table, is_last
from ..language.statements import Break, Return, Statements
from ..language.subscripts import with_gaps

_WHY = "reads {}, which changes in a second loop over the items"


def side_pass(
    run: Statements, changes: Changes, roots: list[Holder], column: Column, body: Callable[[Any], Any]
) -> None:
    """Runs the body on the present item. Until `changes` has learnt all, the pass must be run again."""
    run.check_items_are_seen()
    watch, phase = Watch(changes, *roots), run.phase
    rows = {address: row for address, row in watch.holders.items() if isinstance(row, Row) and row.grows}
    columns = {address: row.column for address, row in rows.items()}
    places = [
        (holder, address[-1], slot)
        for address, slot in changes.slots.items()
        if (holder := watch.holders.get(address[:-1]))
    ]
    starts = [holder.fields.get(key) for holder, key, _ in places]

    def blur() -> None:
        watch.generalise()
        for holder, key, slot in places:
            if UNSET not in slot.cases or isinstance(holder, Row):
                holder.fields[key] = Unknown(_WHY.format(slot.name), like=slot.like)
            elif isinstance(holder, Scope):
                holder.fields[key] = UNSET
            else:
                raise UnmodelledError(f"first sets {slot.name} in a second loop over the items")
        for row in rows.values():
            if isinstance(length := row.fields["len"], Unknown):
                row.fields["last"] = Unknown(length.why)

    blur()
    for check in column.checks:
        check()
    marks = [object() for _ in places]
    for (holder, key, _), mark in zip(places, marks, strict=True):
        if is_numeric(held := holder.fields[key]):
            holder.fields[key] = Running(held.why, mark, 0, like=held.like)
    run.phase, run.is_aside = "inside", True
    is_left_out = column.short and is_last()
    if column.entry is not UNSET and not is_left_out:
        try:
            body(column.aligned())
        except (Break, Return):
            raise UnmodelledError("leaves a second loop over the items early") from None
    if run.shared.complete:
        watch.observe()
    if changes.learnt or not run.shared.complete:
        raise UnmodelledError("changes its state in a second loop over the items")
    ends = [holder.fields.get(key) for holder, key, _ in places]
    blur()
    for (holder, key, _), mark, start, end in zip(places, marks, starts, ends, strict=True):
        if isinstance(end, Running) and end.earlier is mark and is_constant(start) and start == 0:
            holder.fields[key] = Total("uses a sum over all the items", end.part, like=holder.get(key).like)
    for address, holder in watch.holders.items():
        if isinstance(holder, Row) and address in changes.growing:
            _finish(holder, watch, column.short, may_skip=phase == "after" or is_left_out, phase=phase)
        elif isinstance(holder, Row) and holder.column is not columns.get(address):
            raise UnmodelledError(f"changes {holder.name} in a second loop over the items")
        elif isinstance(holder, Table) and address in changes.growing:
            holder.added = None
    run.phase, run.is_aside = phase, False


def _finish(row: Row, watch: Watch, short: bool, may_skip: bool, phase: str) -> None:
    """Gives a list that the pass has filled its column."""
    added, row.added, row.is_finished = row.added, None, True
    if added is None or len(added) > 1 or not (added or may_skip) or is_shared(added, watch):
        raise UnmodelledError(f"fills {row.name} with other than one new entry for each item")
    row.column = Column(added[0] if added else UNSET, short=short)
    if phase == "after":
        with_gaps(row.column, row.name, Unknown(f"counts the entries of {row.name}", like=-1))


def is_shared(entries: list[Any], watch: Watch) -> bool:
    """Tells whether they hold an object that was there before this item, and so may be in other entries."""
    return bool(set(map(id, watch.holders.values())) & set(map(id, reachable(*entries).values())))
