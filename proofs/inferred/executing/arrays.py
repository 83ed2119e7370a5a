"""Flat numpy arrays, and looking numbers up in tables."""

import bisect
import math
import operator
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from .builtins import BUILTINS, listed, summed
from .expressions import Expressions
from .numbers import Number, form_of, is_number, is_whole
from .operations import Cursor, column_of, dtype_of
from .paths import NO_NUMPY, UnmodelledError, current
from .unknowns import UNSET, Unknown, is_numeric, known
from .values import LENGTH, Column, Row, Table


def refuse_nan(*numbers: Any) -> None:
    if any(isinstance(number, float) and math.isnan(number) for number in numbers):
        raise UnmodelledError("gives numpy a NaN")


def _reduced(word: str, run: Expressions, entries: Any) -> Any:
    """As Python's function of this name, where the two agree: on a flat sequence of numbers."""
    if isinstance(entries, Cursor | Table | str) or getattr(entries, "checks", None):
        raise UnmodelledError(f"gives numpy.{word} something other than a list or an array")
    if not (column_of(entries) or isinstance(entries, Unknown) or getattr(entries, "grows", False)):
        refuse_nan(*(listed := list(run.iterate(entries))))
        if not all(map(is_numeric, listed)):
            raise UnmodelledError(f"gives numpy.{word} something other than numbers")
    return BUILTINS[f"builtins.{word}"](run, entries)


def _search(function: Any, run: Expressions, entries: Any, sought: Any, *ends: int) -> int:
    return function([known(entry) for entry in run.iterate(entries)], known(sought), *ends)


def _dtype(given: Any, otherwise: type) -> type:
    name = getattr(given, "__name__", given)
    found = {None: otherwise, "float": float, "float64": float, "int": int, "int64": int, "bool": bool}.get(
        name
    )
    if found is None:
        raise UnmodelledError(f"uses numbers of the type {name}")
    return found


def _array(run: Expressions, source: Any, dtype: Any = None, copy: bool = True) -> Any:
    current.get().denied.add(NO_NUMPY)
    if not copy and getattr(source, "dtype", None) and _dtype(dtype, source.dtype) is source.dtype:
        return source
    if isinstance(source, Cursor) or getattr(source, "checks", None):
        raise UnmodelledError("makes an array of an iterator")
    if column := column_of(source):
        made = listed(Row, run, column)
        entry = known(made).entry
        if entry is not UNSET and (dtype or is_number(entry)):
            # An array of flags and numbers mixed holds numbers, which a flag stands for in arithmetic.
            made.dtype = _dtype(dtype, column.dtype or float)
            made.entry = Column(entry, made.dtype).entry if dtype else entry
        return made
    entries = list(run.iterate(source))
    return Row(entries, _dtype(dtype, dtype_of(entries)))


def _filled(run: Expressions, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    (size,), kind = shape if isinstance(shape, tuple) else (shape,), _dtype(dtype, dtype_of([fill_value]))
    if is_whole(size) and form_of(size) == LENGTH.form:
        return Column(fill_value, kind)
    return Row([fill_value] * operator.index(size), kind)


def _zeros_like(run: Expressions, model: Any, dtype: Any = None) -> Any:
    return _filled(
        run, run.length(model), 0.0, dtype or (float if column_of(model) else _array(run, model).dtype)
    )


def _dot(run: Expressions, a: Any, b: Any) -> Any:
    return summed(run, run.broadcast(partial(run.operate, operator.mul), a, b))


def _interpolate(run: Expressions, x: Any, xp: Any, fp: Any) -> Any:
    places, heights = (list(run.iterate(part)) for part in (xp, fp))
    if len(places) != len(heights) or not all(a < b for a, b in pairwise(places)):
        raise UnmodelledError("interpolates between points that do not rise")
    at = bisect.bisect_right(places, x)
    if at in (0, len(places)):
        return heights[min(at, len(places) - 1)]
    rise, width = (Number(form_of(part[at]) - form_of(part[at - 1])) for part in (heights, places))
    return heights[at - 1] + (x - Number(form_of(places[at - 1]))) * rise / width


ARRAYS: dict[str, Callable[..., Any]] = {
    "bisect.bisect_left": partial(_search, bisect.bisect_left),
    "bisect.bisect_right": partial(_search, bisect.bisect_right),
    "numpy.searchsorted": lambda run, a, v, side="left": _search(
        getattr(bisect, f"bisect_{side}"), run, a, v
    ),
    **{f"numpy.{word}": partial(_reduced, word) for word in ("sum", "min", "max", "any", "all")},
    **{f"numpy.a{word}": partial(_reduced, word) for word in ("min", "max")},
    "numpy.array": _array,
    "numpy.asarray": partial(_array, copy=False),
    "numpy.full": _filled,
    "numpy.zeros": lambda run, shape, dtype=None: _filled(run, shape, 0.0, dtype),
    "numpy.ones": lambda run, shape, dtype=None: _filled(run, shape, 1.0, dtype),
    "numpy.zeros_like": _zeros_like,
    "numpy.dot": _dot,
    "numpy.interp": _interpolate,
}
