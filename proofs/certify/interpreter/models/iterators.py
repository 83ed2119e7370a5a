"""`itertools` and its like, on sequences of a fixed length. The real ones run, so they are just as lazy."""

import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from ..data.numbers import is_whole
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, known
from ..language.expressions import Expressions
from ..language.operations import MAX_REPEATS, Cursor, Ticks
from ..language.overloads import operated
from .entry import Entry


def _cursor(entries: Iterable[Any]) -> Cursor:
    def counted() -> Iterator[Any]:
        for count, entry in enumerate(entries):
            if count == MAX_REPEATS:
                raise UnmodelledError(f"takes more than {MAX_REPEATS:,} entries from an iterator")
            yield entry

    return Cursor(counted())


def _accumulate(run: Expressions, iterable: Any, func: Any = None, initial: Any = None) -> Cursor:
    step = partial(operated, run, operator.add) if func is None else partial(run.call, func)
    entries = run.iterate(iterable)
    return _cursor(itertools.accumulate(entries, step, initial=known(initial)))


def _count(run: Expressions, start: Any = 0, step: Any = 1) -> Ticks:
    counts = itertools.accumulate(itertools.repeat(step), partial(run.operate, operator.add), initial=start)
    each = -1 if is_whole(start) and is_whole(step) else 1.0
    return Ticks("reads a count from itertools", each, _cursor(counts), run.events, run.phase)


def _reduce(run: Expressions, function: Any, iterable: Any, initial: Any = UNSET) -> Any:
    start = () if initial is UNSET else (initial,)
    return functools.reduce(partial(run.call, function), run.iterate(iterable), *start)


def _tested(real: Callable[..., Any], run: Expressions, test: Any, iterable: Any) -> Cursor:
    def holds(entry: Any) -> bool:
        return run.truth(entry if test is None else run.call(test, entry))

    return _cursor(real(holds, run.iterate(iterable)))


def _of_one(real: Callable[..., Any], run: Expressions, iterable: Any, *more: Any, **named: Any) -> Cursor:
    return _cursor(real(run.iterate(iterable), *more, **named))


def _of_many(real: Callable[..., Any], run: Expressions, *iterables: Any, **named: Any) -> Cursor:
    return _cursor(real(*map(run.iterate, iterables), **named))


def _chained(run: Expressions, iterables: Any) -> Cursor:
    return _cursor(itertools.chain.from_iterable(map(run.iterate, run.iterate(iterables))))


def _compress(run: Expressions, data: Any, selectors: Any) -> Cursor:
    return _cursor(itertools.compress(run.iterate(data), map(run.truth, run.iterate(selectors))))


def _starmap(run: Expressions, function: Any, iterable: Any) -> Cursor:
    return _cursor(run.call(function, *run.iterate(entry)) for entry in run.iterate(iterable))


def _entry(real: Any, accepts: str, meaning: Callable[..., Any]) -> Entry:
    return Entry(f"{real.__module__}.{real.__name__}", accepts, partial(meaning, real))


_END = "count | None"
ENTRIES = [
    Entry(
        "itertools.accumulate",
        "iterable: fixed, func: function | None = ..., *, initial: anything = ...",
        _accumulate,
    ),
    Entry("itertools.count", "start: number = ..., step: number = ...", _count),
    Entry("functools.reduce", "function: function, iterable: fixed, initial: anything = ..., /", _reduce),
    *(
        _entry(real, "test: function | None, iterable: fixed, /", _tested)
        for real in (filter, itertools.filterfalse)
    ),
    *(
        _entry(real, "test: function, iterable: fixed, /", _tested)
        for real in (itertools.takewhile, itertools.dropwhile)
    ),
    _entry(itertools.islice, f"iterable: fixed, a: {_END}, b: {_END} = ..., step: {_END} = ..., /", _of_one),
    _entry(itertools.cycle, "iterable: fixed, /", _of_one),
    _entry(itertools.combinations, "iterable: fixed, r: count", _of_one),
    _entry(itertools.product, "*iterables: fixed, repeat: count = ...", _of_many),
    _entry(itertools.zip_longest, "*iterables: fixed, fillvalue: anything = ...", _of_many),
    Entry("itertools.chain", "*iterables: fixed", lambda run, *iterables: _chained(run, iterables)),
    Entry("itertools.chain.from_iterable", "iterables: fixed, /", _chained),
    Entry("itertools.compress", "data: fixed, selectors: fixed", _compress),
    Entry("itertools.starmap", "function: function, iterable: fixed, /", _starmap),
    Entry(
        "itertools.repeat",
        "object: anything, times: count = ...",
        lambda run, *given, **named: _cursor(itertools.repeat(*given, **named)),
    ),
]
