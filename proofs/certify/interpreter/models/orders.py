"""Bisection, heaps and averages, on sequences of a fixed length whose entries may depend on the items."""

import bisect
import heapq
import math
import operator
import statistics
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from ..data.numbers import Boxed, Number, calculate, exp, is_floating, is_number, log, of_type
from ..data.paths import NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import Row
from ..data.unknowns import is_scalar, known
from ..language.expressions import Expressions
from ..language.overloads import Ranked
from .computations import computed, is_data
from .entry import Entry


def _bisect(
    function: Any, run: Expressions, a: Any, x: Any, lo: int = 0, hi: int | None = None, key: Any = None
) -> int:
    def rank(at: int) -> Ranked:
        entry = run.item(a, at)
        return Ranked(run, entry if key is None else run.call(key, entry))

    size = len(a) if isinstance(a, tuple | range) else sum(1 for _ in run.iterate(a))
    return function(range(size), Ranked(run, x), lo, hi, key=rank)


def _plain(run: Expressions, entry: Any) -> Ranked:
    """No comparison may run the user's code, which could see the list while it is half changed."""
    if not all(is_scalar(known(part)) for part in (entry if isinstance(entry, tuple) else [entry])):
        raise UnmodelledError("keeps in order something other than numbers, words and tuples of them")
    return Ranked(run, entry)


def _rearranged(function: Any, run: Expressions, row: Row, *more: Any) -> Any:
    held = [_plain(run, entry) for entry in row.entries()]
    result = function(held, *(_plain(run, entry) for entry in more))
    row.replace(entry.thing for entry in held)
    return None if result is None else result.thing


def _sort(run: Expressions, row: Row, key: Any = None, reverse: bool = False) -> None:
    """While it is sorted the list is empty, as a `key` could see."""
    held = row.entries()
    row.replace(())
    ordered = run.call(sorted, tuple(held), key=key, reverse=reverse)
    if row.entries():
        raise UnmodelledError("changes a list while it is sorted")
    row.replace(ordered.entries())


def _position(run: Expressions, whole: Any, wanted: Any) -> int:
    return run.call(run.attribute(Row(whole), "index"), wanted)


def _extremes(reverse: bool, run: Expressions, n: int, iterable: Any) -> Row:
    ranked = sorted((_plain(run, entry) for entry in run.iterate(iterable)), reverse=reverse)
    if n < 1 or not all(is_number(entry.thing) for entry in ranked):
        raise UnmodelledError("asks for no entries, or for the extremes of something other than numbers")
    return Row(entry.thing for entry in ranked[:n])


def _figure(name: str, real: Any, meaning: Callable[..., Any], run: Expressions, data: Any) -> Any:
    numbers = tuple(map(known, run.iterate(data)))
    if is_data(numbers):
        return computed(run, name, real, numbers)
    if not all(is_number(number) and not isinstance(number, bool | Boxed) for number in numbers):
        raise UnmodelledError(f"gives {name} something other than numbers")
    return meaning(numbers)


def _average(numbers: Any) -> Any:
    return calculate(operator.truediv, reduce(partial(calculate, operator.add), numbers), len(numbers))


def _mean(numbers: Any) -> Any:
    """It has the type of the numbers where it can, and so would be cut for numpy's integers."""
    if not all(map(is_floating, numbers)):
        current.get().assume(NO_NUMPY_INTEGERS, "gives statistics.mean what may be numpy's integers")
    return of_type(_average(numbers), any(map(is_floating, numbers)))


def _median(numbers: Any) -> Any:
    ordered, middle = sorted(numbers), len(numbers) // 2
    return ordered[middle] if len(numbers) % 2 else _average(ordered[middle - 1 : middle + 1])


_FIGURES: dict[Any, Callable[[Any], Number]] = {
    statistics.fmean: _average,
    statistics.mean: _mean,
    statistics.median: _median,
    statistics.geometric_mean: lambda numbers: exp(_average([log(number) for number in numbers])),
    math.prod: partial(reduce, partial(calculate, operator.mul)),
}
_SEARCH = "a: sequence, x: anything, lo: count = ..., hi: count | None = ..., *, key: function | None = ..."
ENTRIES = [
    *(
        Entry(f"bisect.{function.__name__}", _SEARCH, partial(_bisect, function))
        for function in (bisect.bisect_left, bisect.bisect_right)
    ),
    *(
        Entry(f"{home.__name__}.{name}", f"row: list, {more}/", partial(_rearranged, getattr(home, name)))
        for home, names, more in (
            (bisect, "insort_left insort_right", "entry: number | sequence, "),
            (heapq, "heappush heappushpop heapreplace", "entry: number | sequence, "),
            (heapq, "heapify heappop", ""),
        )
        for name in names.split()
    ),
    Entry("builtins.list.sort", "self: list, /, *, key: function | None = ..., reverse: flag = ...", _sort),
    Entry("builtins.tuple.index", "self: tuple, value: number | text, /", _position),
    Entry("heapq.nsmallest", "n: count, iterable: fixed", partial(_extremes, False)),
    Entry("heapq.nlargest", "n: count, iterable: fixed", partial(_extremes, True)),
    *(
        Entry(
            name := f"{real.__module__}.{real.__name__}", "data: fixed, /", partial(_figure, name, real, how)
        )
        for real, how in _FIGURES.items()
    ),
]
