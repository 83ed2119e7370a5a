"""Arrays that are joined, shifted or differenced. One over the items may gain a head or a tail."""

import operator
from functools import partial
from itertools import pairwise
from typing import Any

from ..data.columns import INDEX, Column, Either, is_last, stored
from ..data.grids import Grid, common_type
from ..data.numbers import is_number, is_whole
from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.unknowns import UNSET, Unknown, is_numeric
from ..language.broadcasts import ARRAYS, LATER, SELECTION, has_gaps, of_one_type, type_of_number
from ..language.expressions import Expressions
from ..language.searches import later
from ..language.traces import Trace, is_trace, trace_of, traced
from .entry import Entry
from .grids import along_the_items

_ONE_AT_EACH_END = (
    "joins the items' entries to more than one other at the start, or to any past the last item"
)


def _part(run: Expressions, thing: Any) -> Any:
    if is_trace(thing):
        return trace_of(thing).as_array(None)
    if isinstance(thing, ARRAYS):
        return run.as_array(thing)
    if not is_numeric(thing) and not isinstance(thing, float):
        raise UnmodelledError(getattr(thing, "why", "joins an array to something other than numbers"))
    return Row([thing], type_of_number(thing))


def _end(run: Expressions, part: Any, is_here: bool) -> Any:
    """Returns the one entry of a head or a tail. That may be a slice, such as `x[:1]`."""
    if isinstance(part, Row) and len(part.entries()) == 1:
        return part.get(0)
    if not isinstance(part, Column) or (part.entry is UNSET) == is_here:
        raise UnmodelledError(_ONE_AT_EACH_END)
    return part.entry if is_here else UNSET


def _join(run: Expressions, *given: Any) -> Any:
    parts = [_part(run, thing) for thing in given]
    if len(parts) == 1 and isinstance(parts[0], Trace):
        return parts[0]
    kind = common_type([part.dtype for part in parts])
    if all(isinstance(part, Row) for part in parts):
        return Row(of_one_type([entry for part in parts for entry in part.entries()], kind), kind)
    run.check_each_item()
    bodies = [at for at, x in enumerate(parts) if isinstance(x, Column) and not has_gaps(x, SELECTION)]
    if len(bodies) != 1 or bodies[0] > 1 or len(parts) > bodies[0] + 2:
        raise UnmodelledError(_ONE_AT_EACH_END)
    heads, body, tails = parts[: bodies[0]], parts[bodies[0]], parts[bodies[0] + 1 :]

    def cast(entry: Any) -> Any:
        is_flag = isinstance(entry, bool) and kind is not bool
        if is_flag and all(part.dtype in (bool, Either) for part in parts):
            raise UnmodelledError("joins arrays that may hold flags or numbers")
        return entry if entry is UNSET else stored(int(entry) if is_flag else entry, kind)

    column = Column(cast(run.present(body)), kind, body.short)
    if tails:
        if not body.short:
            raise UnmodelledError(_ONE_AT_EACH_END)
        tail = _end(run, tails[0], is_last())
        column = Column(cast(run.at_the_end(tail)) if is_last() else column.entry, kind)
    if not heads:
        return later(column) if has_gaps(body, LATER) else column
    head = cast(_end(run, heads[0], isinstance(heads[0], Row) or INDEX == 0))
    if has_gaps(body, LATER):
        return Column(head if INDEX == 0 else column.entry, kind)
    head = Unknown("reads another item than the present one", like=1.0) if head is UNSET else head
    before = run.previous(column, head)
    if column.short:
        return Column(before, kind)
    if kind is bool:
        raise UnmodelledError("joins an array of flags to a head")
    return traced(head, before, column)


def _concatenate(run: Expressions, arrays: Any) -> Any:
    parts = list(run.iterate(arrays))
    if not parts or not all(isinstance(part, ARRAYS) for part in parts):
        raise UnmodelledError("concatenates something other than arrays")
    return _stacked_flat(run, tuple(parts))


def _stacked_flat(run: Expressions, arrays: Any) -> Any:
    return _append(run, *run.iterate(arrays))


def _append(run: Expressions, *parts: Any) -> Any:
    if not parts or any(map(is_trace, parts)):
        raise UnmodelledError(_ONE_AT_EACH_END)
    return _join(run, *parts)


def _like(array: Any, number: Any) -> Row:
    """Returns the number as numpy casts it to go in this array."""
    if array.dtype is not float and not (array.dtype is int and is_whole(number)):
        raise UnmodelledError("puts a number in an array that may hold integers, and would cut it")
    return Row([number], array.dtype)


def _insert(run: Expressions, arr: Any, obj: int, values: Any) -> Any:
    if obj:
        raise UnmodelledError("inserts an entry elsewhere than at the start of an array")
    return _append(run, _like(array := run.as_array(arr), values), array)


def _pad(run: Expressions, array: Any, pad_width: Any, constant_values: Any = 0) -> Any:
    ends, array = list(run.iterate(pad_width)), run.as_array(array)
    if len(ends) != 2 or not all(type(end) is int and end in (0, 1) for end in ends):
        raise UnmodelledError(_ONE_AT_EACH_END)
    filler = [_like(array, constant_values)]
    return _append(run, *filler * ends[0], array, *filler * ends[1])


def _roll(run: Expressions, a: Any, shift: int) -> Any:
    if isinstance(array := run.as_array(a), Row):
        held = array.entries()
        return Row([held[(at - shift) % len(held)] for at in range(len(held))], array.dtype)
    if shift != 1 or array.short or has_gaps(array):
        raise UnmodelledError("reads another item than the present one")
    run.check_each_item()
    return Column(run.previous(array, run.last(array)), array.dtype)


def _differences(run: Expressions, a: Any, prepend: Any = UNSET, append: Any = UNSET) -> Any:
    array = _join(run, *(part for part in (prepend, a, append) if part is not UNSET))
    minus = partial(run.operate, operator.sub)
    if isinstance(array, Trace):
        return minus(array.rest(), array.befores())
    if isinstance(array, Row):
        if array.dtype is bool:
            raise UnmodelledError("takes the differences of an array of flags")
        return Row([minus(new, old) for old, new in pairwise(array.entries())], array.dtype)
    if array.short or has_gaps(array):
        raise UnmodelledError("takes the differences of an array that lacks an entry for some of the items")
    return minus(later(Column(UNSET if INDEX == 0 else array.entry, array.dtype)), run.delayed(array))


def _differences_along(run: Expressions, a: Any, axis: int = -1, **ends: Any) -> Any:
    if isinstance(a, Grid) and not all(map(is_number, ends.values())):
        raise UnmodelledError("joins an array of two dimensions to something other than a number")
    return along_the_items(partial(_differences, **ends), run, a, axis)


def _flat_differences(run: Expressions, ary: Any, to_begin: Any = UNSET) -> Any:
    rises = _differences(run, ary)
    if to_begin is UNSET:
        return rises
    head = _part(run, to_begin)
    if rises.dtype is not float and not rises.dtype is head.dtype is int:
        raise UnmodelledError("puts a number in an array that may hold integers, and would cut it")
    return _append(run, head, rises)


_ENTRY = "number | flag | unfollowed"
_PART = f"{_ENTRY} | sequence"
ENTRIES = [
    Entry("numpy.concatenate", "arrays: arrays, /", _concatenate),
    Entry("numpy.hstack", "tup: arrays, /", _stacked_flat),
    Entry("numpy.append", f"arr: {_PART}, values: {_PART}, /", _append),
    Entry("numpy.insert", f"arr: sequence, obj: count, values: {_ENTRY}", _insert),
    Entry("numpy.pad", "array: sequence, pad_width: constants, *, constant_values: number = ...", _pad),
    Entry("numpy.roll", "a: sequence, shift: count", _roll),
    Entry(
        "numpy.diff",
        f"a: sequence | grid | trace, *, axis: count = ..., prepend: {_PART} = ..., append: {_PART} = ...",
        _differences_along,
    ),
    Entry("numpy.ediff1d", f"ary: sequence | trace, *, to_begin: {_PART} = ...", _flat_differences),
]
