"""A `while` loop that takes the items off an iterator, a list or a deque, as the `for` loop that it is."""

import ast
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

from ..data.columns import Column
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, Unknown, known
from ..data.values import Scope
from .expressions import Expressions

_FED = "<fed>"
"""The variable that the `for` loop goes over."""
_EMPTIED = "uses a list or a deque from which its loop takes the items"


@dataclass(frozen=True, eq=False)
class Queue(Unknown):
    """A deque of the items, from which a loop may take them. Nothing else can be done with it."""

    column: Column


def queue_of(column: Column) -> Queue:
    return Queue(_EMPTIED, Column(column.aligned(), short=column.short).shaped_like(column))


class _Feed(NamedTuple):
    source: str
    taker: str
    """It is "next", "pop" or "popleft"."""
    loop: ast.For
    built_ins: tuple[Any, ...] = ()
    """The loop must mean these by their names."""


def as_a_for(run: Expressions, loop: ast.While, scope: Scope) -> ast.For | None:
    if not (feed := _feed_of(loop)) or any(run.glimpse(x.__name__, scope) is not x for x in feed.built_ins):
        return None
    source = run.glimpse(feed.source, scope)
    if feed.taker == "next" and isinstance(source, Column) and source.checks:
        if source.entry is not UNSET and known(source.entry) is None:
            raise UnmodelledError("takes an item that is None for the end of the items")
        scope.fields[_FED] = source
        return feed.loop
    is_list = isinstance(source, Column) and not (source.dtype or source.frozen or source.checks)
    if not (isinstance(source, Queue) if feed.taker == "popleft" else feed.taker == "pop" and is_list):
        return None
    column = source if is_list else source.column
    if column.is_used or not run.is_outside:
        _refuse()
    scope.fields[_FED] = queue_of(column).column
    # Whatever else holds it would see it shrink.
    column.entry, column.checks, column.is_used = Unknown(_EMPTIED), [_refuse], True
    return feed.loop


def _refuse() -> NoReturn:
    raise UnmodelledError(_EMPTIED)


@lru_cache(maxsize=256)
def _feed_of(loop: ast.While) -> _Feed | None:
    def as_for(target: ast.expr, body: list[ast.stmt], orelse: list[ast.stmt]) -> ast.For:
        made = ast.For(target, ast.Name(_FED, ast.Load()), body, orelse, None)
        return ast.fix_missing_locations(ast.copy_location(made, loop))

    found, test = None, ast.unparse(loop.test)
    match loop.test, loop.body[0]:
        case ast.Compare(left=ast.NamedExpr(target=target, value=ast.Call(args=[ast.Name(id=name), _]))), _:
            if test == f"({target.id} := next({name}, None)) is not None":
                ending = [ast.Assign([target], ast.Constant(None)), *loop.orelse]
                found = _Feed(name, "next", as_for(target, loop.body, ending), (next,))
        case ast.Constant(value=True), ast.Try(
            body=[ast.Assign(targets=[target], value=ast.Call(args=[ast.Name(id=name)]) as call)],
            handlers=[ast.ExceptHandler(type=ast.Name(id="StopIteration"), name=None, body=[ending])],
            orelse=rest,
            finalbody=[],
        ) if ast.unparse(call) == f"next({name})" and isinstance(ending, ast.Break | ast.Return):
            made = as_for(target, [*rest, *loop.body[1:]], [ending] if isinstance(ending, ast.Return) else [])
            found = _Feed(name, "next", made, (next, StopIteration))
        case _, ast.Assign(
            targets=[target], value=ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr=taker)) as call
        ) if ast.unparse(call) in (f"{name}.popleft()", f"{name}.pop(0)"):
            if test in (name, f"len({name})", f"len({name}) > 0"):
                found = _Feed(name, taker, as_for(target, loop.body[1:], loop.orelse), (len,))
    if not found or any(
        isinstance(part, ast.Name) and part.id == found.source for part in ast.walk(found.loop)
    ):
        return None
    return found
