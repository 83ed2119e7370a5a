"""Flat numpy arrays, and looking numbers up in tables."""

import bisect
import math
import operator
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from ..data.numbers import Boxed, Number, form_of, is_floating, is_number
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, Unknown, is_numeric, known
from ..data.values import INDEX, Column, Either, Row, array_of, per_item, repeated_for_items
from ..language.expressions import Expressions
from .entry import Entry, entries
from .kinds import dtype_named
from .mathematics import as_float, promoted
from .sequences import GREATEST, LEAST, listed, quantified, summed


def _flat(run: Expressions, source: Any) -> Any:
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
    array = _flat(run, source)
    return summed(run, array, 0.0 if array.dtype is float else 0)


def _quantified(exception: bool, run: Expressions, source: Any) -> bool:
    return quantified(exception, run, _flat(run, source))


def _extreme(meaning: Callable[..., Any], run: Expressions, source: Any) -> Any:
    is_long = isinstance(source, Row) and source.grows and not source.column
    return meaning(run, source if is_long else _flat(run, source))


def _first_greatest(run: Expressions, source: Any) -> Any:
    array = _flat(run, source)
    if isinstance(array, Row):
        held = [known(entry) for entry in array.entries()]
        return max(range(len(held)), key=held.__getitem__)
    if not isinstance(array.aligned(), bool) or array.dtype not in (bool, Either):
        raise UnmodelledError(
            "looks for the greatest of all the items, which an online algorithm cannot know"
        )
    if array is not run.searched and run.search(array, run.truth) is None:
        raise UnmodelledError("looks for the first of the items that meets a condition")
    return INDEX if run.returned_early else 0


def _search(run: Expressions, a: Any, v: Any, side: str = "left") -> int:
    places = list(run.iterate(_flat(run, a)))
    if not all(known(low) <= known(high) for low, high in pairwise(places)):
        raise UnmodelledError("searches an array that is not sorted")
    return (bisect.bisect_left if side == "left" else bisect.bisect_right)(places, v)


def _as_array(run: Expressions, a: Any, dtype: Any = None) -> Any:
    kind = dtype_named(dtype)
    if getattr(a, "dtype", None) is Either and kind:
        a.is_view = True  # It is the same array if it has this type already, and a copy otherwise.
        made = _array(run, a, dtype)
        made.is_view = True
        return made
    return a if getattr(a, "dtype", None) and kind in (None, a.dtype) else _array(run, a, dtype)


def _array(run: Expressions, source: Any, dtype: Any = None) -> Any:
    if run.phase == "inside" and (column := per_item(source)):
        if not (column.entry is UNSET or is_numeric(column.entry)) or dtype_named(dtype) is int:
            raise UnmodelledError("uses all the items at once")
        return Unknown("uses all the items at once")
    return run.as_array(source, dtype_named(dtype) or getattr(source, "dtype", None))


def _filled(run: Expressions, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    (size,) = shape if isinstance(shape, tuple) else (shape,)
    return _repeated(run, size, array_of([fill_value], dtype_named(dtype)))


def _repeated(run: Expressions, size: Any, one: Row) -> Any:
    if made := repeated_for_items(one.get(0), run.as_length(size), one.dtype, run.phase):
        return made
    if isinstance(size, Number) or size < 0:
        raise UnmodelledError("makes an array whose length is neither a count nor the number of items")
    return Row([one.get(0)] * size, one.dtype)


def _empty(run: Expressions, shape: Any) -> Column:
    if not isinstance(made := _filled(run, shape, 0.0), Column):
        raise UnmodelledError("calls numpy.empty, which is modelled only with an entry for each item")
    made.entry, made.is_blank = Unknown("reads an entry of numpy.empty that it has not set"), False
    return made


def _zeros_like(run: Expressions, a: Any, dtype: Any = None) -> Any:
    array = run.as_array(a)
    kind = dtype_named(dtype) or array.dtype
    if kind is Either and isinstance(getattr(array, "entry", None), bool):
        raise UnmodelledError("makes an array that may hold flags or numbers")
    return _repeated(run, run.length(a), Row([0], kind))


def _combined(operation: Any, run: Expressions, a: Any, b: Any) -> Any:
    return run.broadcast(partial(run.operate, operation), a, b)


def _dot(run: Expressions, a: Any, b: Any) -> Any:
    return summed(run, _combined(operator.mul, run, a, b))


def _where(run: Expressions, test: Any, x: Any, y: Any) -> Any:
    def choose(flag: Any, a: Any, b: Any) -> Any:
        if isinstance(a, bool) or isinstance(b, bool):
            raise UnmodelledError("gives numpy.where flags to choose between")
        return promoted(a if run.truth(flag) else b, known(a), known(b))

    found = run.broadcast(choose, test, x, y)
    if isinstance(found, Row | Column | Unknown):
        return found
    return Boxed(form_of(found), floating=is_floating(found))


def _interpolate(run: Expressions, x: Any, xp: Any, fp: Any) -> Any:
    places, heights = ([known(entry) for entry in run.iterate(_flat(run, part))] for part in (xp, fp))
    if len(places) != len(heights) or not all(a < b for a, b in pairwise(places)):
        raise UnmodelledError("interpolates between points that do not rise")
    at = bisect.bisect_right(places, x)
    if at in (0, len(places)):
        return as_float(heights[min(at, len(places) - 1)])
    rise, width = (Number(form_of(part[at]) - form_of(part[at - 1])) for part in (heights, places))
    return heights[at - 1] + (x - Number(form_of(places[at - 1]))) * rise / width


_TYPED = "dtype: dtype | None = ..."
_OPERAND = "number | flag | sequence"
_REDUCTIONS = {
    "min": partial(_extreme, LEAST),
    "max": partial(_extreme, GREATEST),
    "any": partial(_quantified, True),
    "all": partial(_quantified, False),
}
ENTRIES = [
    Entry("numpy.searchsorted", "a: sequence, v: number, side: side = ...", _search),
    Entry("numpy.interp", "x: number, xp: sequence, fp: sequence", _interpolate),
    Entry("numpy.array", f"object: sequence, {_TYPED}", _array),
    Entry("numpy.asarray", f"a: sequence, {_TYPED}", _as_array),
    Entry("numpy.full", f"shape: shape, fill_value: number | flag, {_TYPED}", _filled),
    Entry(
        "numpy.zeros",
        f"shape: shape, {_TYPED}",
        lambda run, shape, dtype=None: _filled(run, shape, 0.0, dtype),
    ),
    Entry(
        "numpy.ones",
        f"shape: shape, {_TYPED}",
        lambda run, shape, dtype=None: _filled(run, shape, 1.0, dtype),
    ),
    Entry("numpy.empty", "shape: shape", _empty),
    Entry("numpy.zeros_like", f"a: sequence, {_TYPED}", _zeros_like),
    Entry("numpy.where", f"condition: {_OPERAND}, x: number | sequence, y: number | sequence, /", _where),
    Entry("numpy.multiply", f"x: {_OPERAND}, y: {_OPERAND}, /", partial(_combined, operator.mul)),
    *entries("numpy.dot numpy.inner", "a: sequence, b: sequence, /", _dot),
    Entry("numpy.sum", "a: sequence | derived", _sum),
    *(Entry(f"numpy.{word}", "a: sequence", meaning) for word, meaning in _REDUCTIONS.items()),
    *(Entry(f"numpy.a{word}", "a: sequence", _REDUCTIONS[word]) for word in ("min", "max")),
    *(Entry(f"numpy.ndarray.{word}", "self: array, /", meaning) for word, meaning in _REDUCTIONS.items()),
    Entry("numpy.argmax", "a: sequence", _first_greatest),
    Entry("numpy.ndarray.argmax", "self: array, /", _first_greatest),
    Entry("numpy.ndarray.sum", "self: array, /", _sum),
    Entry("numpy.ndarray.dot", "self: array, other: sequence, /", _dot),
    Entry("numpy.ndarray.copy", "self: array, /", _array),
    Entry("numpy.ndarray.astype", "self: array, /, dtype: dtype", _array),
    Entry("numpy.ndarray.tolist", "self: array, /", partial(listed, Row)),
]
