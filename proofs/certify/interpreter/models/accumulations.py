"""Running sums, products and extremes of an array. Over the items, each keeps one number as its state."""

import operator
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any

from ..data.columns import INDEX, VALUE, Column, Either, stored
from ..data.numbers import Number, form_of, is_number, maximum, minimum
from ..data.paths import UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.unknowns import UNSET, Undefined, Unknown
from ..language.broadcasts import has_gaps
from ..language.expressions import Expressions
from ..language.traces import is_trace, trace_of, traced
from .arrays import flat
from .entry import Entry
from .grids import along_the_items
from .kinds import is_series
from .summaries import entry_by_entry

_NAMES = {"add": "total", "multiply": "product", "maximum": "highest", "minimum": "lowest"}
_NAMES |= {"fmax": "highest", "fmin": "lowest", "logical_or": "any", "logical_and": "all"}


def _combiner(run: Expressions, name: str, dtype: type) -> Callable[[Any, Any], Any]:
    def combine(state: Any, entry: Any) -> Any:
        if name in ("any", "all"):
            return any(map(run.truth, (state, entry))) if name == "any" else state and run.truth(entry)
        if name in ("highest", "lowest"):
            if isinstance(state, Unknown) or isinstance(entry, Unknown):
                return run.operate(operator.add, state, entry)  # Only its type is followed.
            return (maximum if name == "highest" else minimum)(state, entry)
        if dtype is int and isinstance(entry, Number):
            return Unknown("adds up integers that may overflow", like=-1)
        entry = int(entry) if isinstance(entry, bool) else entry
        return run.operate(operator.add if name == "total" else operator.mul, state, entry)

    return combine


def _start(run: Expressions, name: str, column: Column) -> Any:
    """An extreme starts where it mostly makes no difference: at the worst price, at 0 or at 1."""
    if name not in ("highest", "lowest"):
        return {"total": 0, "product": 1, "any": False, "all": True}[name]
    if has_gaps(column):
        return None
    is_price = is_number(column.entry) and form_of(column.entry) == VALUE.form
    end = current.get().promised(VALUE.form)[name == "lowest"]
    is_price = run.holds_throughout(f"line {run.line} accumulates the prices", is_price)
    return end if is_price and column.dtype is float else 1 if name == "lowest" else 0


def _accumulated(name: str, run: Expressions, source: Any) -> Any:
    trace = trace_of(source).as_array(None) if is_trace(source) else None
    if not trace and is_series(source) and not (per_item(source) and run.sees_each_item):
        return entry_by_entry("accumulate", run, source)
    array = trace.rest() if trace else flat(run, source)
    name = {"highest": "any", "lowest": "all"}.get(name, name) if array.dtype is bool else name
    is_counted = array.dtype is bool and name in ("total", "product")
    kind: Any = bool if name in ("any", "all") else int if is_counted else array.dtype
    combine = _combiner(run, name, kind)

    def is_beyond_the_start(entry: Any) -> bool:
        if trace or start is None or name not in ("highest", "lowest") or isinstance(entry, Unknown):
            return False
        return (entry < start if name == "highest" else entry > start) and INDEX < 1

    def step(state: Any, entry: Any) -> tuple[Any, Any]:
        if isinstance(entry, Undefined):
            raise UnmodelledError(entry.why)
        new = entry if state is None or is_beyond_the_start(entry) else combine(state, entry)
        new = new if isinstance(new, Unknown) else stored(new, kind)
        return new, (state, new)

    if isinstance(array, Row):
        held = array.entries()
        return Row(accumulate([stored(entry, kind) for entry in held[:1]] + held[1:], combine), kind)
    entry = array.entry if array.origin and name == "total" and not array.is_closed else run.present(array)
    plain = Column(entry, array.dtype, array.short).shaped_like(array)
    start = stored(trace.head, kind) if trace else _start(run, name, plain)
    found = run.scan(plain, start if start is None else stored(start, kind), step, name).entry
    kind = Either if kind is int and found is not UNSET and isinstance(found[1], Unknown) else kind
    made = Column(UNSET if found is UNSET else found[1], kind, array.short).shaped_like(array)
    if trace and (found is UNSET or kind is bool):
        raise UnmodelledError("uses a list that lacks an entry for some of the items")
    return traced(start, found[0], made) if trace else made


def _along(name: str, run: Expressions, a: Any, axis: int | None = None) -> Any:
    return along_the_items(partial(_accumulated, name), run, a, axis)


def _by_ufunc(run: Expressions, ufunc: Any, array: Any, axis: int = 0) -> Any:
    if ufunc.__name__ not in _NAMES:
        raise UnmodelledError(f"calls numpy.{ufunc.__name__}.accumulate, which is modelled only on constants")
    return _along(_NAMES[ufunc.__name__], run, array, axis)


_AXIS = "axis: count | None = ..."
ENTRIES = [
    Entry(
        "numpy.ufunc.accumulate",
        "self: ufunc, array: sequence | grid | trace, /, axis: count = ...",
        _by_ufunc,
    ),
    *(
        Entry(f"numpy.{owner}{word}", f"{accepts}, {_AXIS}", partial(_along, name))
        for word, name in (("cumsum", "total"), ("cumprod", "product"))
        for owner, accepts in (
            ("", "a: sequence | series | grid | trace"),
            ("ndarray.", "self: array | grid, /"),
        )
    ),
]
