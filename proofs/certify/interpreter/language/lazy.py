"""Iterators and generators. They are evaluated at once, which must make no difference to the code."""

import ast
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from ..data.columns import Column
from ..data.holders import Holder
from ..data.paths import UnmodelledError, current
from ..data.rows import per_item
from ..data.state import is_same
from ..data.unknowns import Unknown
from ..data.values import Function, Scope
from .advances import CHANGES_ITS_INPUT, Advance
from .objects import YIELDED, Objects
from .operations import Cursor, View

MAX_YIELDS = 2000


def made_lazily(
    run: Objects,
    make: Callable[[], Any],
    sources: Sequence[Any],
    drains: bool = False,
    code: tuple[ast.GeneratorExp, Scope] | None = None,
) -> Any:
    """Returns what `make` gives. A column may be used only once, while `make` would still give the same.

    `drains` says that to run it to its end is to run its one source to the end too.
    """
    advance = Advance([*sources, run.shared] if run.is_outside else (), run.advance)
    if code:
        advance.add_code(*code)
    passes, made = len(current.get().visits), _ahead(run, advance, make)

    def make_again() -> None:
        advance.look_again()
        if not _is_alike(advance, make(), made) or (run.shared.complete and advance.has_changes):
            raise UnmodelledError(CHANGES_ITS_INPUT)

    # Neither a pass over the items nor a change to an entry can be made again.
    if runs_once := len(current.get().visits) > passes or (run.shared.complete and advance.has_changes):
        advance.hide()
    if isinstance(made, Column):
        columns = [column for column in map(per_item, sources) if column]
        made.checks = [*_checks_of(columns), advance if runs_once else make_again]
        made.ends = [advance, *advance.drained] if runs_once else []
        made.ends += columns[0].ends if drains and len(columns) == 1 else ()
    return made


def generated(run: Objects, function: Function, tree: Any, scope: Scope) -> Column | Cursor:
    """Returns what a generator function yields: at most an entry for each item, or else a fixed number."""
    if _yields_within_try(tree):
        raise UnmodelledError("yields inside a `try` or a `with`, which is not modelled")
    row, had_left = scope.fields[YIELDED], run.returned_early
    given = [part for part in scope.fields.values() if part is not row]
    advance = Advance([function, *given, run.shared], run.advance)
    if any(isinstance(one, Iterator) and not isinstance(one, View) for one in advance.sources):
        raise UnmodelledError("gives a generator an iterator that is not over the items")
    unused = [one for one in advance.sources if isinstance(one, Column) and not one.is_used]
    _ahead(run, advance, lambda: run.run(tree, scope))
    if run.returned_early != had_left:
        raise UnmodelledError("returns from inside its loop over the items")
    advance.hide()
    checks: list[Callable[[], None]] = [*_checks_of(unused), advance]
    ends = [advance, *advance.drained]

    def one_by_one(entries: list[Any]) -> Iterator[Any]:
        for entry in entries:
            for check in checks:
                check()
            yield entry
        finish(run, ends)

    if not row.grows:
        return Cursor(one_by_one(row.entries()))
    if not row.column:
        raise UnmodelledError("has a generator that yields more than one entry for each item")
    made = Column(row.column.entry, short=row.column.short).shaped_like(row.column)
    made.closing, made.checks, made.ends = row.column.closing, checks, ends
    return made


def hand_over(run: Objects, row: Any, entry: Any) -> None:
    """Yields an entry. Unless the generator is the algorithm itself, other code runs here."""
    row.append(entry)
    if run.advance:
        if len(row.fields) > MAX_YIELDS:
            raise UnmodelledError(f"has a generator that yields more than {MAX_YIELDS:,} entries")
        run.advance.note()
        run.advance.add([entry])


def use_up(run: Objects, thing: Any) -> None:
    if isinstance(thing, Column) and thing.checks:
        if thing.is_used or not run.is_outside:
            raise UnmodelledError("uses an iterator over the items more than once")
        thing.is_used = True
        for check in thing.checks:
            check()


def check_again(column: Column) -> None:
    """A generator goes on with an item after the taker has dealt with it."""
    for check in column.checks:
        if isinstance(check, Advance):
            check()


def finish(run: Objects, ends: Iterable[Advance]) -> None:
    """Says that the iterators have been run to their ends. If another does so, that is still to come."""
    for advance in ends:
        if run.advance and advance.outer is not run.advance:
            run.advance.drained.append(advance)
        else:
            advance.finish()


def _ahead(run: Objects, advance: Advance, make: Callable[[], Any]) -> Any:
    run.advance = advance
    try:
        return make()
    finally:
        run.advance = advance.outer


def _checks_of(columns: list[Column]) -> list[Callable[[], None]]:
    return [check for column in columns for check in column.checks]


@lru_cache(maxsize=256)
def _yields_within_try(tree: ast.AST) -> bool:
    """A generator that is dropped there would run a handler, a `finally` or an `__exit__`."""
    tries = (part for part in ast.walk(tree) if isinstance(part, ast.Try | ast.With))
    return any(isinstance(part, ast.Yield | ast.YieldFrom) for one in tries for part in ast.walk(one))


def _is_alike(advance: Advance, a: Any, b: Any) -> bool:
    """An object that the iterator's code has not made itself is like no other."""
    if a is b or type(a) is not type(b) or (isinstance(b, Holder) and advance.reaches(b)):
        return a is b
    if isinstance(a, Column):
        return _is_alike(advance, (a.entry, a.closing, a.short), (b.entry, b.closing, b.short))
    if isinstance(a, Holder):
        return _is_alike(advance, tuple(a.fields.items()), tuple(b.fields.items()))
    if isinstance(a, tuple):
        return len(a) == len(b) and all(map(partial(_is_alike, advance), a, b))
    return isinstance(a, Unknown) or is_same(a, b)
