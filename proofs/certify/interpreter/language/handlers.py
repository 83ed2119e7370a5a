"""`raise`, `try` and `with`. Only an error that is sure to be raised is followed to its handler."""

import ast
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..data.errors import RaisedError
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, Unknown, known
from ..data.values import Function, Instance, Lock, Scope
from .expressions import Expressions
from .overloads import by_method

Action = Callable[[], None]
_PASSABLE = {
    "statements": "run block _execute _for _repeat _update",
    "expressions": "evaluate entry _call _keywords _compare _list _spread",
    "objects": "attribute find bound call _construct _fill_dataclass _interpret",
    "bisections": "_repeat",
    "library": "call_library",
    "gate": "call_named _call _in_numpy _apply",
    "solvers": "_root _root_scalar",
    "subscripts": "item position",
    "selections": "item",
    "handlers": "raise_error attempt within finished_by _caught",
}
"""An error is followed through these functions alone. Others may run code early, twice or on trial."""


class Jump(BaseException):
    """Leaves a block early."""


@dataclass(frozen=True, eq=False)
class Context:
    """A library's context manager. It must be entered as soon as it is made."""

    events: int
    swallowed: tuple[Any, ...] = ()
    steps: Iterator[Any] | None = None
    """The generator that `contextmanager` runs up to its `yield`, and then to its end."""


def raise_error(run: Expressions, tree: ast.Raise, scope: Scope) -> None:
    doing = f"raises {ast.unparse(getattr(tree.exc, 'func', tree.exc)) if tree.exc else 'an error'}"
    if not (run.handlers and tree.exc):
        raise UnmodelledError(doing)
    made, cause = known(run.evaluate(tree.exc, scope)), tree.cause and run.evaluate(tree.cause, scope)
    made = run.call(made) if isinstance(made, type) else made
    if not (_is_error(made) and (cause is None or _is_error(cause))):
        raise UnmodelledError(doing)
    raise RaisedError(doing, made.kind, made)


def attempt(run: Expressions, tree: ast.Try, scope: Scope, block: Callable[[list[ast.stmt]], None]) -> None:
    """Runs all of a `try` but its `finally`."""
    if not tree.handlers:
        return block(tree.body)
    if not (caught := _caught(run, partial(block, tree.body))):
        return block(tree.orelse)
    error, raise_again = caught
    for handler in tree.handlers:
        run.line = handler.lineno
        if not handler.type or _is_among(error, run.evaluate(handler.type, scope)):
            if not handler.name:
                return block(handler.body)
            run.set_name(handler.name, error.thing or Unknown("reads an error that Python made"), scope)
            unbind = partial(run.set_name, handler.name, UNSET, scope)
            return finished_by(run, unbind, partial(block, handler.body))
    raise raise_again()


def finished_by(run: Expressions, finish: Action, body: Action) -> None:
    try:
        caught = _caught(run, body, is_wanted=run.handlers > 0)
    except Jump:
        finish()
        raise
    finish()
    if caught:
        raise caught[1]()


def within(run: Expressions, items: list[ast.withitem], scope: Scope, body: Action) -> None:
    first, *more = items
    manager = known(run.evaluate(first.context_expr, scope))

    def inside(entered: Any) -> None:
        if first.optional_vars:
            run.assign(first.optional_vars, entered, scope)

    rest = partial(within, run, more, scope, body) if more else body
    if isinstance(manager, Lock):
        inside(manager.acquire())
        finished_by(run, manager.release, rest)
    elif isinstance(manager, Context) and manager.events == run.events and manager.steps:
        if (entered := next(manager.steps, UNSET)) is UNSET:
            raise UnmodelledError("has a context manager that does not yield")
        inside(entered)
        finished_by(run, partial(_use_up, manager.steps), lambda: rest())
    elif isinstance(manager, Context) and manager.events == run.events:
        inside(None)
        caught = _caught(run, rest, is_wanted=bool(manager.swallowed))
        if caught and not _is_among(caught[0], manager.swallowed):
            raise caught[1]()
    elif isinstance(manager, Instance) and isinstance(run.of_class(manager.kind, "__exit__"), Function):
        leave = partial(run.call, run.special(manager, "__exit__"), None, None, None)
        inside(by_method(run, manager, "__enter__"))
        # No error is followed out of the lambda, as `__exit__` would be told of it.
        finished_by(run, leave, lambda: rest())
    else:
        raise UnmodelledError("uses `with` on a kind of context manager that is not modelled")


def _caught(
    run: Expressions, body: Action, is_wanted: bool = True
) -> tuple[RaisedError, Callable[[], RaisedError]] | None:
    """Returns the error that ends the body, and a way to get it back with the line that raised it."""
    if not is_wanted:
        body()
        return None
    file, depth = run.file, run.depth
    run.handlers += 1
    try:
        body()
    except RaisedError as raised:
        for frame, _ in traceback.walk_tb(raised.__traceback__):
            home = frame.f_globals["__name__"].rpartition(".")[2]
            if frame.f_code.co_name not in _PASSABLE.get(home, "").split():
                raise
        error, origin = raised, (run.file, run.line)
        run.file, run.depth = file, depth

        def again() -> RaisedError:
            run.file, run.line = origin
            return error

        return error, again
    finally:
        run.handlers -= 1
    return None


def _use_up(steps: Iterator[Any]) -> None:
    if next(steps, UNSET) is not UNSET:
        raise UnmodelledError("has a context manager that yields twice")


def _is_error(thing: Any) -> bool:
    return isinstance(thing, Instance) and isinstance(thing.kind, type) and issubclass(thing.kind, Exception)


def _is_among(error: RaisedError, kinds: Any) -> bool:
    listed = kinds if type(kinds) is tuple else (kinds,)
    if not all(type(kind) is type and issubclass(kind, BaseException) for kind in listed):
        raise UnmodelledError("catches something other than a plain class of errors")
    return issubclass(error.kind, listed)
