"""Making arrays of two dimensions, and reducing them along an axis."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from ..data.columns import LENGTH, Column
from ..data.forms import comparison
from ..data.grids import Grid, common_type
from ..data.numbers import form_of, is_number
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, array_of
from ..data.unknowns import Unknown, known
from ..language.expressions import Expressions
from .arrays import REDUCTIONS, dot, filled, grid_of, view_of
from .entry import Entry, Style, entries
from .sequences import summed


def _stack(run: Expressions, arrays: Any, axis: int = 0) -> Grid:
    columns = [run.as_array(part) for part in run.iterate(arrays)]
    if axis not in (0, 1, -1) or not columns or not all(isinstance(part, Column) for part in columns):
        raise UnmodelledError("stacks something other than flat arrays with an entry for each item")
    run.check_each_item()
    return run.stacked(columns, 0 if axis else 1)


def _filled(run: Expressions, shape: Any, fill_value: Any, dtype: Any = None) -> Grid:
    """A `fill_value` that is not followed stands for the entries of `empty`."""
    axis = 0 if form_of(run.as_length(shape[0])) == LENGTH.form else 1
    if type(width := shape[1 - axis]) is not int or form_of(run.as_length(shape[axis])) != LENGTH.form:
        raise UnmodelledError("makes an array of two dimensions other than the items by a constant")
    columns = [filled(run, LENGTH, fill_value, dtype) for _ in range(min(width, 100))]
    return Grid(columns, axis, columns[0].dtype if columns else float, is_writable=True)


def _reshape(run: Expressions, array: Any, *shape: Any) -> Any:
    sizes = shape[0] if len(shape) == 1 and type(shape[0]) is tuple else shape
    own = run.attribute(array, "shape")
    if not isinstance(array, Grid) and len(sizes) == 2:
        is_upright = type(sizes[1]) is int and sizes[1] == 1
        array = run.item(array, (slice(None), None) if is_upright else (None, slice(None)))
        own = run.attribute(array, "shape")
    is_free = [type(size) is int and size == -1 for size in sizes]
    pairs = zip(is_free, sizes, own, strict=True)
    if sum(is_free) > 1 or not all(free or form_of(new) == form_of(old) for free, new, old in pairs):
        raise UnmodelledError("gives an array a shape other than its own")
    for size in sizes if any(is_free) else ():
        current.get().forbid(comparison(form_of(size), is_equation=True), "reshapes an empty array with -1")
    return view_of(array)


def _reduced(meaning: Callable[..., Any], run: Expressions, a: Any, axis: int | None = None) -> Any:
    if not isinstance(grid := grid_of(run, a) or a, Grid):
        if axis not in (None, 0, -1):
            raise UnmodelledError("reduces a flat array along a second axis")
        return meaning(run, a)
    if not grid.columns or axis not in (None, 0, 1, -1):
        raise UnmodelledError("reduces an array of two dimensions in a way that is not modelled")
    if axis is not None and axis % 2 == grid.axis:
        return _figures(run, [meaning(run, column) for column in grid.columns])
    if axis is None and meaning in (REDUCTIONS["argmax"], REDUCTIONS["argmin"]):
        raise UnmodelledError("looks for a place in an array of two dimensions")
    across = run.broadcast(lambda *row: meaning(run, Row(row, grid.dtype)), *grid.columns)
    return meaning(run, across) if axis is None else across


def along_the_items(meaning: Callable[..., Any], run: Expressions, a: Any, axis: int | None) -> Any:
    """Applies a function from a flat array to a flat array, to each part of a grid too."""
    if not isinstance(a, Grid) and axis in (None, 0, -1):
        return meaning(run, a)
    if not (isinstance(a, Grid) and a.columns and axis in (a.axis, a.axis - 2)):
        raise UnmodelledError("goes along an axis other than that of the items")
    return run.stacked([known(meaning(run, column)) for column in a.columns], a.axis, is_writable=True)


def _figures(run: Expressions, figures: list[Any]) -> Row:
    """Returns an array of what was computed from all the items."""
    if not all(isinstance(figure, Unknown | bool) or is_number(figure) for figure in figures):
        raise UnmodelledError("makes an array of something other than numbers")
    return array_of(figures)


def _by_ufunc(run: Expressions, ufunc: Any, array: Any, axis: int = 0) -> Any:
    words = {"add": "sum", "maximum": "max", "minimum": "min", "logical_or": "any", "logical_and": "all"}
    if ufunc.__name__ not in words:
        raise UnmodelledError(f"calls numpy.{ufunc.__name__}.reduce, which is modelled only on constants")
    return _reduced(REDUCTIONS[words[ufunc.__name__]], run, array, axis)


def _product(run: Expressions, a: Any, b: Any) -> Any:
    """A flat array meets the last axis of a grid on its left, and the first of one on its right."""
    is_left = isinstance(a, Grid)
    grid, vector = (a, run.as_array(b)) if is_left else (b, run.as_array(a))
    if (
        not grid.columns
        or isinstance(vector, Grid)
        or (grid.axis == int(is_left)) != isinstance(vector, Column)
    ):
        raise UnmodelledError("multiplies arrays whose shapes may differ")
    if isinstance(vector, Column):
        return _figures(run, [dot(run, column, vector) for column in grid.columns])
    made = run.broadcast(lambda *row: dot(run, Row(row, grid.dtype), vector), *grid.columns)
    return run.as_array(known(made), common_type([grid.dtype, vector.dtype]))


def _average(run: Expressions, a: Any, axis: int, weights: Any) -> Any:
    grid, shares = grid_of(run, a) or a, run.as_array(weights)
    if not (isinstance(grid, Grid) and isinstance(shares, Row) and axis in (0, 1, -1)):
        raise UnmodelledError("takes a weighted mean other than across arrays with an entry for each item")
    total = summed(run, shares)
    run.operate(operator.truediv, 1, total)  # numpy raises an error if this does.
    return run.operate(operator.truediv, _product(run, *((grid, shares) if axis else (shares, grid))), total)


def _flat_average(run: Expressions, a: Any, weights: Any = None) -> Any:
    if weights is None:
        return REDUCTIONS["mean"](run, run.as_array(a))
    # Unlike a division, this raises an error if the weights add up to 0.
    share = run.operate(operator.truediv, 1, summed(run, shares := run.as_array(weights, float)))
    return run.operate(operator.mul, dot(run, a, shares), share)


_TYPED = "dtype: dtype | None = ..."
_AXIS = "axis: count | None = ..."
ENTRIES = [
    Entry("builtins.len", "thing: grid, /", Expressions.length),
    Entry("numpy.stack", "arrays: arrays, axis: count = ...", _stack),
    Entry("numpy.vstack", "tup: arrays, /", _stack),
    Entry("numpy.column_stack", "tup: arrays, /", partial(_stack, axis=1)),
    Entry("numpy.full", f"shape: plane, fill_value: number | flag, {_TYPED}", _filled),
    *(
        Entry(
            f"numpy.{name}",
            f"shape: plane, {_TYPED}",
            partial(lambda entry, run, shape, dtype=None: _filled(run, shape, entry, dtype), entry),
        )
        for name, entry in (("zeros", 0.0), ("ones", 1.0), ("empty", None))
    ),
    Entry("numpy.transpose", "a: grid, /", Grid.transposed, Style.PLAIN),
    Entry("numpy.ndarray.reshape", "self: array | grid, shape: shape | plane, /", _reshape),
    Entry("numpy.ndarray.reshape", "self: array | grid, rows: whole, columns: whole, /", _reshape),
    Entry("numpy.reshape", "a: array | grid, shape: shape | plane, /", _reshape),
    *(
        Entry(name, accepts, partial(_reduced, meaning))
        for word, meaning in REDUCTIONS.items()
        for name, accepts in (
            (f"numpy.{word}", f"a: sequence | grid | arrays, {_AXIS}"),
            (f"numpy.ndarray.{word}", f"self: array | grid, /, {_AXIS}"),
        )
    ),
    Entry(
        "numpy.ufunc.reduce", "self: ufunc, array: sequence | grid | arrays, /, axis: count = ...", _by_ufunc
    ),
    *entries("numpy.dot numpy.matmul", "a: grid, b: sequence, /", _product),
    *entries("numpy.dot numpy.matmul", "a: sequence, b: grid, /", _product),
    Entry("numpy.average", "a: sequence, *, weights: sequence = ...", _flat_average),
    Entry("numpy.average", "a: grid | arrays, axis: count, weights: sequence", _average),
]
