"""Tests of a clock or of a logger's level. Both ways are run, and what they change is forgotten."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from ..data.ambient import Doubt, Maybe, Stamp, has_type, is_ambient, one_of
from ..data.columns import Column, Lined
from ..data.holders import Holder, Undecided
from ..data.numbers import is_constant
from ..data.paths import NO_DEEP_NESTS, UnmodelledError, current
from ..data.rows import Row
from ..data.shared import Shared
from ..data.state import is_same
from ..data.tables import Table
from ..data.unknowns import UNSET, Positive, is_numeric
from ..data.utilities import is_value
from ..data.values import Function, Instance, Scope
from .neighbours import Headed
from .objects import Objects
from .operations import Cursor, Operator
from .traces import Trace

_CHANGEABLE = (Holder, Column, Lined, Trace, Headed, Cursor)


class _State(NamedTuple):
    attributes: dict[str, Any]
    fields: dict[Any, Any]


def doubt_of(thing: Any) -> Doubt | None:
    """Returns None unless the truth of the thing is not followed, and can be asked for without an error."""
    if not is_ambient(thing) or isinstance(thing, Doubt):
        return thing if isinstance(thing, Doubt) else None
    if isinstance(thing, Maybe):
        return Doubt(thing.why, ((thing, thing.otherwise),), is_flag=False)
    return Doubt(thing.why, is_flag=False) if has_type(thing) else None


def compared(operation: Operator, a: Any, b: Any) -> Doubt | None:
    """Returns None unless a side is ambient, and the comparison is sure not to raise."""
    if not (unknown := next(filter(is_ambient, (a, b)), None)):
        return None
    if is_numeric(a) and is_numeric(b):
        is_above = operation is operator.gt and is_constant(b) and b >= 0
        return Doubt(unknown.why, ((a, Positive(a.why, like=a.like)),) if is_above else ())
    reals = [side.specimen if isinstance(side, Stamp) else side for side in (a, b)]
    if not all(map(is_value, reals)):
        return None
    operation(*reals)
    return Doubt(unknown.why)


def is_none(thing: Any) -> Doubt | bool | None:
    """Answers `thing is None` for an ambient value, and returns None for any other."""
    if not is_ambient(thing):
        return None
    if isinstance(thing, Maybe):
        return Doubt(thing.why, ((thing, None),), ((thing, thing.otherwise),))
    return False if has_type(thing) else Doubt(thing.why)


def either_way(
    run: Objects, doubt: Doubt, root: Any, then: Callable[[], Any], otherwise: Callable[[], Any] = tuple
) -> list[Any]:
    """Runs each way from the same state, and returns both results. They may use what `root` leads to."""
    path, things = current.get(), _within(root, run.shared)
    cursors = [thing for thing in things if isinstance(thing, Cursor) and not thing.refusal]
    things = [thing for thing in things if not isinstance(thing, Cursor)]
    starts, progress = list(map(_state, things)), (run.phase, len(path.visits))
    for cursor in cursors:
        cursor.refusal = doubt.why
    run.doubts, run.events = run.doubts + 1, run.events + 1
    results, ends = [], []
    for way, facts in (then, doubt.if_true), (otherwise, doubt.if_false):
        for thing in filter(_can_blur, things) if facts else ():
            for old, new in facts:
                thing.fields |= {key: new for key, held in thing.fields.items() if held is old}
        befores = list(map(_state, things))
        results.append(way())
        if progress != (run.phase, len(path.visits)):
            raise UnmodelledError(doubt.why)
        ends.append(list(zip(befores, map(_state, things), strict=True)))
        for thing, start, (before, after) in zip(things, starts, ends[-1], strict=True):
            if _can_blur(thing):
                _restore(thing, start)
            elif not (_has_same_shape(before, after) and _has_same_fields(before, after)):
                raise UnmodelledError(doubt.why)
    run.doubts -= 1
    for cursor in cursors:
        cursor.refusal = ""
    for thing, *ways in zip(things, *ends, strict=True):
        if not all(_has_same_shape(*way) and _has_same_fields(*way) for way in ways):
            _blur(thing, ways, doubt.why)
    return results


def merged(first: Any, second: Any, why: str) -> Any:
    """Returns what stands for the result of either way."""
    if is_same(first, second):
        return first
    if not (has_type(found := one_of([first, second], why)) or isinstance(found, Maybe)):
        current.get().denied.add(NO_DEEP_NESTS)
    return found


def _blur(holder: Any, ways: list[tuple[_State, _State]], why: str) -> None:
    """Forgets all in which the holder may differ after the two ways."""
    is_resized = not all(_has_same_shape(a, b) and list(a.fields) == list(b.fields) for a, b in ways)
    if isinstance(holder, Row | Table) and (is_resized or holder.grows):
        if holder.is_followed or getattr(holder, "is_counting", False) or getattr(holder, "dtype", None):
            raise UnmodelledError(why)
        if isinstance(holder, Row):
            holder.blur()
            holder.column = holder.record = None
            return
        for _, after in ways:
            _restore(holder, after)
            holder.forget()  # This notes the types of its entries.
        holder.added = None
        return
    if not all(_has_same_shape(*way) for way in ways):
        raise UnmodelledError(why)
    changed = (key for a, b in ways for key in b.fields if b.fields[key] is not a.fields.get(key, UNSET))
    for key in dict.fromkeys(changed):
        held = (after.fields.get(key, UNSET) for _, after in ways)
        first, second = (part.read() if isinstance(part, Undecided) else part for part in held)
        if (first is UNSET) == (second is UNSET):
            holder.fields[key] = merged(first, second, why)
        elif isinstance(holder, Scope):
            holder.fields[key] = UNSET  # To read it is then a fault.
        elif not isinstance(holder, Shared) or holder.complete:
            raise UnmodelledError(why)


def _can_blur(thing: Any) -> bool:
    return type(thing) in (Scope, Instance, Shared, Function, Table, Row) and not getattr(
        thing, "dtype", None
    )


def _within(*roots: Any) -> list[Any]:
    found, waiting = dict[int, Any](), list(roots)
    for thing in waiting:
        if isinstance(thing, tuple | list):
            waiting += thing
        if isinstance(thing, _CHANGEABLE) and id(thing) not in found:
            found[id(thing)] = thing
            waiting += [part for parts in _state(thing) for part in parts.values()]
    return list(found.values())


def _state(thing: Any) -> _State:
    fields = dict(thing.fields) if isinstance(thing, Holder) else {}
    own = {} if isinstance(thing, Shared) else getattr(thing, "__dict__", {})
    return _State(_copied({name: x for name, x in own.items() if name not in ("fields", "name")}), fields)


def _copied(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: list(part) if type(part) is list else part for name, part in attributes.items()}


def _restore(holder: Holder, state: _State) -> None:
    if isinstance(holder, Shared):
        holder.fields |= state.fields  # A global that was read for the first time stays.
        return
    for name in _state(holder).attributes:
        delattr(holder, name)
    vars(holder).update(_copied(state.attributes), fields=dict(state.fields))


def _has_same_shape(a: _State, b: _State) -> bool:
    def is_alike(x: Any, y: Any) -> bool:
        return len(x) == len(y) and all(map(is_same, x, y)) if type(x) is type(y) is list else is_same(x, y)

    names = a.attributes.keys()
    return names == b.attributes.keys() and all(is_alike(a.attributes[x], b.attributes[x]) for x in names)


def _has_same_fields(a: _State, b: _State) -> bool:
    return list(a.fields) == list(b.fields) and all(map(operator.is_, a.fields.values(), b.fields.values()))
