"""Making flat numpy arrays, and reducing them to a number."""

import math
import operator
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from ..data.columns import LENGTH, Column, Either, repeated_for_items, stored
from ..data.forms import comparison
from ..data.grids import MAX_WIDTH, Grid
from ..data.numbers import Number, check_width, form_of, is_floating, is_number
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.unknowns import UNSET, Count, Position, Unknown, is_numeric, known
from ..language.broadcasts import ARRAYS, of_one_type, type_of_number
from ..language.expressions import Expressions
from ..language.operations import is_nonzero
from ..language.traces import is_trace
from .entry import Entry, entries
from .kinds import dtype_named, is_series
from .sequences import GREATEST, LEAST, listed, quantified, summed
from .summaries import average_of, check_filled


def flat(run: Expressions, source: Any) -> Any:
    """Returns the array of a sequence, which must have no NaN, since numpy treats those in its own way."""
    array = run.as_array(source)
    held = [array.entry] if isinstance(array, Column) else array.entries()
    if any(isinstance(entry, float) and math.isnan(entry) for entry in held):
        raise UnmodelledError("gives numpy a NaN")
    return array


def _sum(run: Expressions, source: Any) -> Any:
    if isinstance(source, Unknown) or (isinstance(source, Row) and source.grows and not source.column):
        total = summed(run, source)
        return Number(form_of(total)) if is_number(total) and not is_floating(total) else total
    array = flat(run, source)
    return summed(run, array, 0.0 if array.dtype is float else 0)


def _quantified(exception: bool, run: Expressions, source: Any) -> bool:
    """In a check of the input, an item that fails it is a fault. Elsewhere the first such is looked for."""
    array = flat(run, source)
    if isinstance(array, Row) or run.only_checks or not run.sees_each_item:
        return quantified(exception, run, array)
    return (run.first(array if exception else _negated(run, array), "any") is not None) == exception


def _negated(run: Expressions, array: Column) -> Column:
    return known(run.broadcast(lambda entry: not run.truth(entry), array))


def _extreme(meaning: Callable[..., Any], run: Expressions, source: Any) -> Any:
    is_long = isinstance(source, Row) and source.grows and not source.column
    size = getattr(source, "size", None)
    if isinstance(size, Count) and run.sees_each_item and not is_nonzero(size) and run.truth(size):
        current.get().nonzero.insert(0, size)
    return meaning(run, source if is_long else flat(run, source))


def _place_of(choose: Callable[..., Any], run: Expressions, source: Any) -> Any:
    """This is `argmax` or `argmin`. Among flags it finds the first that is true, or false."""
    array = flat(run, source)
    if isinstance(array, Row):
        held = [known(entry) for entry in array.entries()]
        return choose(range(len(held)), key=held.__getitem__)
    is_flag = isinstance(array.entry, bool) and array.dtype in (bool, Either) and not array.is_closed
    if run.holds_throughout(f"line {run.line} searches flags", is_flag):
        index = run.first(array if choose is max else _negated(run, array))
        if index is None and array.short:
            current.get().forbid(comparison(form_of(LENGTH - 2)), "searches an array that may be empty")
        return 0 if index is None else index
    run.check_items_are_seen()
    check_filled(array)
    return Position("looks for the best of all the items, which an online algorithm cannot know", like=-1)


def _mean(run: Expressions, source: Any) -> Any:
    if is_series(source):
        return average_of("mean", run, source)
    array = flat(run, source)
    return run.operate(operator.truediv, _sum(run, array), len(array.entries()))


def _of_numpy(meaning: Callable[..., Any], /, *arguments: Any) -> Any:
    figure = meaning(*arguments)
    return replace(figure, is_numpy=True) if isinstance(figure, Unknown) and is_numeric(figure) else figure


def grid_of(run: Expressions, source: Any) -> Grid | None:
    """Returns the array of two dimensions that numpy makes of a list of rows, or of one of columns."""
    if isinstance(source, Grid) or getattr(source, "dtype", None) or not run.sees_each_item:
        return source if isinstance(source, Grid) else None
    if not (column := per_item(source)):
        parts = list(source if isinstance(source, tuple) else getattr(source, "fields", {}).values())
        is_stack = parts and all(map(per_item, parts)) and not getattr(source, "grows", False)
        return run.stacked([run.as_array(part) for part in parts], 1) if is_stack else None
    row, path = column.entry, current.get()
    is_row = isinstance(row, tuple) or (isinstance(row, Row) and not (row.grows or row.is_queue))
    held, claim = list(run.iterate(row)) if is_row else [], f"rows of {column.origin} at {path.place()}"
    # The array has rows only if each item's path finds one of the same width.
    path.denied |= {f"{claim} have {width}" for width in range(1, MAX_WIDTH + 1) if width != len(held)}
    if not held:
        return None
    path.assume(f"{claim} have {len(held)}", "makes an array of rows that may differ in length")
    if column.checks or column.short:
        raise UnmodelledError("takes an iterator, or a list that lacks the last item, for an array")
    check_width(*held)
    kind = float if any(map(is_floating, held)) else Either
    return Grid([Column(entry, kind) for entry in of_one_type(held, kind)], 0, kind)


def _as_array(run: Expressions, a: Any, dtype: Any = None) -> Any:
    kind = dtype_named(dtype)
    if getattr(a, "dtype", None) is Either and kind:
        # It is the same array if it has this type already, and a copy otherwise.
        made = _array(run, a, dtype)
        for array in a.columns if isinstance(a, Grid) else (a, made):
            array.is_view = True
        return made
    return a if getattr(a, "dtype", None) and kind in (None, a.dtype) else _array(run, a, dtype)


def _array(run: Expressions, source: Any, dtype: Any = None) -> Any:
    if grid := grid_of(run, source):
        run.check_each_item()
        return run.stacked([run.as_array(part, dtype_named(dtype)) for part in grid.parts], grid.axis)
    if run.phase == "inside" and (column := per_item(source)):
        if not (column.entry is UNSET or is_numeric(column.entry)) or dtype_named(dtype) is int:
            raise UnmodelledError("uses all the items at once")
        return Unknown("uses all the items at once")
    return run.as_array(source, dtype_named(dtype) or getattr(source, "dtype", None))


def _from_iterator(run: Expressions, source: Any, dtype: Any, count: Any = -1) -> Any:
    array = run.as_array(listed(Row, run, source), dtype_named(dtype))
    if form_of(count) not in (form_of(-1), form_of(run.length(array))):
        raise UnmodelledError("reads a number of entries that may not be all that there are")
    return array


def _ravelled(run: Expressions, source: Any) -> Any:
    if isinstance(array := _as_array(run, source), Grid):
        raise UnmodelledError("flattens an array of two dimensions")
    if any(b != a + 1 for a, b in pairwise(getattr(array, "cells", ()))):
        array.is_view = True  # numpy copies a slice that has a step, and shares the entries of any other.
    return view_of(array)


def view_of(array: Any) -> Any:
    """Returns an array with the very same entries. `is` tells it from the first, or else is refused."""
    if not isinstance(array, Row):
        return array
    return array.shared_with(Row(array.entries(), array.dtype), list(range(len(array.fields))))


def filled(run: Expressions, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    """A `fill_value` of None leaves the entries unset, as `empty` does."""
    (size,) = shape if isinstance(shape, tuple) else (shape,)
    kind = dtype_named(dtype) or type_of_number(0.0 if fill_value is None else fill_value)
    return _repeated(run, size, fill_value, kind)


def _repeated(run: Expressions, size: Any, fill_value: Any, dtype: type) -> Any:
    entry = stored(0 if fill_value is None else fill_value, dtype)
    made = repeated_for_items(entry, run.as_length(size), dtype, run.phase)
    if not made and (isinstance(size, Number) or size < 0):
        raise UnmodelledError("makes an array whose length is neither a count nor the number of items")
    array, unset = (
        made or Row([entry] * size, dtype),
        Unknown("reads an entry of numpy.empty that it has not set"),
    )
    if fill_value is not None:
        return array
    if isinstance(array, Row):
        array.fields = dict.fromkeys(array.fields, unset)
    elif isinstance(array, Column):
        array.entry, array.is_blank = unset, False
        current.get().blanks[:] = [one for one in current.get().blanks if one is not array]
    else:
        array.column.entry = array.head = array.fields["previous"] = unset
    return array


def _filled_like(run: Expressions, a: Any, fill_value: Any, dtype: Any = None) -> Any:
    array = run.as_array(a)
    kind = dtype_named(dtype) or array.dtype
    if kind is Either and (isinstance(getattr(array, "entry", None), bool) or fill_value not in (0, 1, None)):
        raise UnmodelledError("makes an array like one that may hold flags, integers or floats")
    fill_value = int(fill_value) if kind is Either and fill_value is not None else fill_value
    return _repeated(run, run.length(a), fill_value, kind)


def _numbers(run: Expressions, *ends: Any, dtype: Any = None) -> Column:
    if not isinstance(counted := run.call(range, *ends), Column) or dtype_named(dtype) is bool:
        raise UnmodelledError("calls numpy.arange, which is modelled only on constants and over the items")
    return run.as_array(counted, dtype_named(dtype) or int)


def dot(run: Expressions, a: Any, b: Any) -> Any:
    if is_trace(a) or is_trace(b) or not all(isinstance(part, ARRAYS) for part in (a, b)):
        raise UnmodelledError("takes the product of something other than two flat arrays")
    products = run.operate_on_arrays(operator.mul, a, b)
    if getattr(products, "dtype", None) is bool or isinstance(getattr(products, "entry", None), bool):
        raise UnmodelledError("takes the product of two arrays of flags")
    return _of_numpy(_sum, run, products)


def _clip(run: Expressions, array: Any, min: Any = None, max: Any = None) -> Any:
    return run.call(sys.modules["numpy"].clip, array, min, max)


def _fill(run: Expressions, array: Any, value: Any) -> None:
    run.set_item(array, slice(None), value)


def _lock(run: Expressions, array: Any, write: bool) -> None:
    if write or not run.is_outside or run.advance or run.shared.is_copy(array):
        raise UnmodelledError("sets the flags of an array, other than to lock a new one outside its loop")
    array.is_view = True


def part_of_array(run: Expressions, array: Any, name: str) -> Any:
    """Returns one of the attributes that describe an array, or UNSET."""
    if name == "dtype" and array.dtype is not Either:
        return sys.modules["numpy"].dtype(array.dtype)
    if name == "ndim":
        return 2 if isinstance(array, Grid) else 1
    if name == "T":
        return array.transposed() if isinstance(array, Grid) else view_of(array)
    if name not in ("shape", "size"):
        return UNSET
    if not isinstance(array, Grid):
        return run.length(array) if name == "size" else (run.length(array),)
    shape = run.length(array), run.length(array.transposed())
    return shape if name == "shape" else shape[0] * shape[1]


_TYPED = "dtype: dtype | None = ..."
_ENDS = "number | None | array = ..."
_BLANKS = {"zeros": 0.0, "ones": 1.0, "empty": None}
REDUCTIONS: dict[str, Callable[..., Any]] = {
    "sum": partial(_of_numpy, _sum),
    "mean": partial(_of_numpy, _mean),
    "min": partial(_of_numpy, _extreme, LEAST),
    "max": partial(_of_numpy, _extreme, GREATEST),
    "any": partial(_quantified, True),
    "all": partial(_quantified, False),
    "argmax": partial(_place_of, max),
    "argmin": partial(_place_of, min),
}
"""What each does to a flat array."""
ENTRIES = [
    Entry("numpy.array", f"object: sequence | grid, {_TYPED}", _array),
    *entries("numpy.asarray numpy.asanyarray", f"a: sequence | grid, {_TYPED}", _as_array),
    Entry("numpy.atleast_1d", "a: sequence, /", _as_array),
    Entry("numpy.copy", "a: sequence, /", _array),
    Entry("numpy.ravel", "a: sequence, /", _ravelled),
    Entry("numpy.fromiter", "iter: iterable, /, dtype: dtype, count: whole = ...", _from_iterator),
    Entry("numpy.arange", f"start: whole, stop: whole = ..., /, *, {_TYPED}", _numbers),
    Entry("numpy.full", f"shape: shape, fill_value: number | flag, {_TYPED}", filled),
    Entry("numpy.full_like", f"a: sequence, fill_value: number | flag, {_TYPED}", _filled_like),
    *(
        Entry(
            f"numpy.{name}{ending}",
            f"{first}, {_TYPED}",
            partial(lambda make, entry, run, like, dtype=None: make(run, like, entry, dtype), make, entry),
        )
        for name, entry in _BLANKS.items()
        for ending, first, make in (("", "shape: shape", filled), ("_like", "a: sequence, /", _filled_like))
    ),
    *entries("numpy.dot numpy.inner numpy.matmul", "a: sequence, b: sequence, /", dot),
    Entry("numpy.sum", "a: derived, /", REDUCTIONS["sum"]),
    *(Entry(f"numpy.a{word}", "a: sequence, /", REDUCTIONS[word]) for word in ("min", "max")),
    Entry("builtins.abs", "x: array | grid, /", lambda run, x: run.call(sys.modules["numpy"].absolute, x)),
    Entry("numpy.size", "a: array, /", Expressions.length),
    Entry("numpy.ndarray.dot", "self: array, other: sequence, /", dot),
    Entry("numpy.ndarray.clip", f"self: array, /, min: {_ENDS}, max: {_ENDS}", _clip),
    Entry("numpy.ndarray.copy", "self: array | grid, /", _array),
    Entry("numpy.ndarray.flatten", "self: array, /", _array),
    Entry("numpy.ndarray.ravel", "self: array, /", _ravelled),
    Entry("numpy.ndarray.fill", "self: array, value: number | flag, /", _fill),
    Entry("numpy.ndarray.setflags", "self: array, /, write: flag", _lock),
    Entry("numpy.ndarray.astype", "self: array | grid, /, dtype: dtype", _array),
    Entry("numpy.ndarray.tolist", "self: array, /", partial(listed, Row)),
]
