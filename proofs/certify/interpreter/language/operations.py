"""Truth, iteration and operators, on the interpreter's values."""

import abc
import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, EnumType
from itertools import count, takewhile
from types import BuiltinFunctionType
from typing import Any

from ..data.ambient import Serial
from ..data.columns import LENGTH, Column, Memory, Trail, is_last, repeated_for_items
from ..data.forms import comparison, variable
from ..data.grids import Grid
from ..data.holders import Holder
from ..data.numbers import (
    Number,
    calculate,
    form_of,
    is_complex,
    is_constant,
    is_number,
    is_whole,
    with_complex,
)
from ..data.paths import NO_NUMPY, UnmodelledError, current
from ..data.rows import Collection, Row
from ..data.shared import Proxy
from ..data.state import reachable
from ..data.tables import Table
from ..data.text import formatted
from ..data.unknowns import (
    UNSET,
    Extreme,
    Positive,
    Total,
    Undefined,
    Unknown,
    Zeros,
    check_key,
    is_numeric,
    is_scalar,
    known,
    like_of,
)
from ..data.values import Forecaster, Instance
from .objects import Objects
from .traces import Trace, is_trace

Operator = Callable[[Any, Any], Any]
_SAFE = (operator.add, operator.sub, operator.mul)
_ORDERS = (operator.lt, operator.le, operator.gt, operator.ge)
MAX_REPEATS = 20_000
_ANY_COUNT = Number(variable("count"), whole=True)


def column_of(thing: Any) -> Column | None:
    """Unlike `per_item`, this also gives what each item has put into a dict or a set."""
    return thing.column if isinstance(thing, Collection) else thing if isinstance(thing, Column) else None


class Operations(Objects):
    filled: tuple[Column, ...] = ()
    """The columns of the lists that the loop over the items has filled."""

    @abc.abstractmethod
    def item(self, whole: Any, key: Any) -> Any: ...

    @abc.abstractmethod
    def joined(self, a: Any, b: Any) -> Any:
        """Returns the sum of two lists if one was filled for the items, and otherwise None."""

    @abc.abstractmethod
    def operate_on_arrays(self, operation: Operator, a: Any, b: Any) -> Any: ...

    @abc.abstractmethod
    def undefined(self, doing: str) -> Undefined: ...

    @abc.abstractmethod
    def recalled(self, column: Column, *keys: str) -> Memory:
        """Returns the column's memory, with these fields. The key "blank" asks that it started as zeros."""

    @abc.abstractmethod
    def scan(
        self, column: Column, start: Any, step: Callable[[Any, Any], tuple[Any, Any]], name: str = "running"
    ) -> Column:
        """Runs a library's own loop over the items, and returns a plain list with an entry for each.

        `step(state, entry)` returns the next state and the new entry. The state is a number, a flag, None or
        a tuple of those, and an invariant calls it `name`. A scan must be made on every item's path alike,
        whatever the present entry is. An item that has no entry leaves the state as it is, and gets none.
        """

    def truth(self, thing: Any) -> bool:
        if isinstance(known(thing), Instance):
            if (method := self.special(thing, "__bool__")) is UNSET:
                return self.special(thing, "__len__") is UNSET or self.length(thing) > 0
            if not isinstance(answer := self.call(method), bool):
                raise UnmodelledError("has a __bool__ that gives something other than a flag")
            current.get().assume(NO_NUMPY, "has a __bool__ that may give one of numpy's flags")
            return answer
        if isinstance(thing, Proxy):
            return self.truth(thing.table)
        if isinstance(thing, Collection | Column) and not getattr(thing, "dtype", None):
            return known(self.length(thing)) > 0
        if isinstance(thing, Collection | Column | Trail) or not (is_scalar(thing) or _is_plain(thing)):
            raise UnmodelledError(f"tests the truth of a {type(thing).__name__}")
        return bool(thing)

    def length(self, thing: Any) -> Any:
        if isinstance(known(thing), Column) and not thing.checks:
            if thing.size is not None:
                return thing.size
            if not thing.is_closed:
                thing.aligned()
            return LENGTH - (1 if thing.short else 0)
        if isinstance(thing, Trail):
            return LENGTH + 1
        if isinstance(thing, Grid):
            return len(thing.parts) if thing.axis else self.length(thing.columns[0]) if thing.columns else 1
        if isinstance(thing, Row) and thing.grows:
            return thing.get("len")
        if isinstance(thing, Collection) and thing.is_postponed and thing.open_size is not None:
            return thing.open_size
        if isinstance(thing, Table) and (thing.grows or thing.is_unordered):
            return thing.get("len") if thing.grows and thing.fields else len(thing.members())
        if isinstance(thing, Collection):
            return len(thing.contents() if thing.grows else thing.fields)
        if isinstance(thing, tuple | str | range) or type(thing) is EnumType:
            return len(thing)
        if not isinstance(thing, Instance) or (method := self.special(thing, "__len__")) is UNSET:
            raise UnmodelledError(f"takes the length of a {type(thing).__name__}")
        if not is_whole(size := known(self.call(method))) or size < 0:
            raise UnmodelledError("has a __len__ that gives something other than a count")
        return size

    def as_length(self, size: Any) -> Any:
        """Returns the number of items for the length of a list of the loop's, which must have each."""
        for column in self.filled if isinstance(size, Number) else ():
            if isinstance(column.size, Number) and column.size.form == size.form and not column.short:
                column.aligned()
                return LENGTH
        return size

    def iterate(self, thing: Any) -> Iterator[Any]:
        if isinstance(thing, Ticks) and self.events <= thing.events + 1 and self.phase == thing.phase:
            return thing.entries
        if isinstance(thing, Proxy):
            return self.iterate(thing.table)
        if isinstance(known(thing), Row) and thing.is_queue:
            return _unchanged(thing, map(thing.get, thing.contents()), thing.edits)
        if isinstance(thing, Row):
            return (self.item(thing, at) for at in takewhile(lambda at: at < self.length(thing), count()))
        if isinstance(thing, Table) and not thing.is_set:
            return _unchanged(thing, iter(thing.contents()), thing.edits)
        if isinstance(thing, Cursor):
            self.effects += 1
        if isinstance(thing, tuple | str | range | Cursor) or type(thing) is EnumType:
            return iter(thing)
        if isinstance(thing, Grid) and thing.axis and thing.columns:
            return iter(thing.columns)
        if isinstance(thing, Column | Grid):
            raise UnmodelledError("uses all the items at once")
        raise UnmodelledError(
            f"iterates over a {'set' if isinstance(thing, Table) else type(thing).__name__}"
        )

    def operate(self, operation: Operator, a: Any, b: Any) -> Any:
        """Applies an arithmetic operator, or a comparison of order or equality."""
        is_seen = self.is_outside and not self.returned_early
        if is_seen and (outcome := _of_every_item(operation, a, b)) is not None:
            return outcome
        if operation is operator.add and self.is_outside and (joined := self.joined(a, b)):
            return joined
        for side in (a, b):
            if isinstance(side, Unknown) and UNSET not in (like_of(a), like_of(b)):
                if operation is operator.truediv and _only_warns(a, b):
                    return self.undefined("divides by a figure that may be 0")
                return _unfollowed(operation, side, a, b)
        if isinstance(a, str) and operation is operator.mod:
            # What is of no sure type may be a tuple.
            return _filled(a, b if isinstance(b, tuple) else [known(b) if like_of(b) is UNSET else b])
        if any(map(is_array, (a, b))):
            return self.operate_on_arrays(operation, a, b)
        for side, other in (a, b), (b, a):
            if isinstance(side, Undefined) and operation in _SAFE and is_numeric(other):
                return side
        a, b = known(a), known(b)
        if is_complex(a) or is_complex(b):
            return with_complex(operation, a, b)
        if is_scalar(a) and is_scalar(b):
            return calculate(operation, a, b)
        if operation in (operator.eq, operator.ne) and (a is None or b is None):
            for side in (side for side in (a, b) if isinstance(side, Instance)):
                if any(isinstance(self.of_class(side.kind, hook), Holder) for hook in ("__eq__", "__ne__")):
                    raise UnmodelledError("compares an object that has an == of its own")
            return self.identical(a, b) == (operation is operator.eq)
        if any(isinstance(side, Row) and side.is_queue for side in (a, b)):
            raise UnmodelledError(f"applies {operation.__name__} to a deque")
        if operation is operator.mul and isinstance(a, Row | tuple) != isinstance(b, Row | tuple):
            return self._repeated(*((a, b) if isinstance(a, Row | tuple) else (b, a)))
        if type(a) is type(b) and type(a) in (Row, tuple):
            left, right = (list(self.iterate(side)) for side in (a, b))
            if operation is operator.add:
                return type(a)(left + right)
            if all(map(is_scalar, left + right)):
                return operation(left, right)
        raise UnmodelledError(
            f"applies {operation.__name__} to a {type(a).__name__} and a {type(b).__name__}"
        )

    def _repeated(self, sequence: Any, times: Any) -> Any:
        entries = list(self.iterate(sequence))
        if isinstance(times, bool):
            current.get().assume(NO_NUMPY, "repeats a list by a flag, which numpy's cannot do")
        if isinstance(times, int) and times * len(entries) <= MAX_REPEATS:
            return (Row if isinstance(sequence, Row) else tuple)(entries * times)
        is_fixed = len(entries) == 1 and not (reachable(*entries) or isinstance(entries[0], Cursor))
        if is_fixed and is_whole(times) and (made := self._for_items(entries[0], times)):
            (made.column if isinstance(made, Trail) else made).frozen = isinstance(sequence, tuple)
            return made
        why = "makes a list whose length depends on the items"
        is_zero = len(entries) == 1 and is_constant(entries[0]) and not entries[0]
        if is_zero and isinstance(sequence, Row) and is_whole(times):
            return Zeros(why, times)
        raise UnmodelledError(why)

    def _for_items(self, entry: Any, size: Any) -> Column | Trail | None:
        return repeated_for_items(entry, self.as_length(size), None, self.phase)

    def identical(self, a: Any, b: Any) -> bool:
        def is_unique(thing: Any) -> bool:
            changeable = isinstance(thing, Holder) and not getattr(thing, "frozen", False)
            return changeable or thing is None or isinstance(thing, Enum | type) or type(thing) is object

        if a is not b and all(isinstance(side, Row) and side.is_view for side in (a, b)):
            raise UnmodelledError("compares with `is` two arrays that may share their entries")
        if a is not b and type(a) is type(b) and any(map(_is_stand_in, (a, b))):
            raise UnmodelledError("compares with `is` two collections that may be the same one")
        if any(map(is_unique, (known(a), known(b)))):
            return a is b
        if not (isinstance(a, bool) and isinstance(b, bool)):
            raise UnmodelledError("compares numbers, words or tuples with `is`")
        # A comparison of numpy's numbers gives a flag that is not True, and the interpreter cannot tell.
        current.get().assume(NO_NUMPY, "compares flags with `is`, which numpy's would fail")
        return a is b

    def contains(self, whole: Any, part: Any) -> bool:
        if isinstance(known(whole), str):
            return known(part) in whole
        if isinstance(whole, Proxy):
            return self.contains(whole.table, part)
        if type(whole) is EnumType:
            raise UnmodelledError("looks for something in an enum, which versions of Python do differently")
        if isinstance(whole, Table | View):
            check_key(part)
        if isinstance(part, float) and math.isnan(part):
            raise UnmodelledError("looks for a NaN, which is found only by its identity")
        if isinstance(whole, Table):
            return whole.entry(part) is not UNSET
        return any(self.truth(self.operate(operator.eq, entry, part)) for entry in self.iterate(whole))

    def total(self, column: Column) -> Any:
        why = "uses a sum over all the items"
        if self.is_deciding and column.is_blank and column.address and is_number(column.entry):
            return self.operate(operator.add, self.recalled(column, "sum", "blank").get("sum"), column.entry)
        if self.phase in ("before", "after") and current.get().follows_the_end:
            return self._followed_total(column)
        if not (column.entry is UNSET or is_number(column.entry) or _is_unfollowed(column.entry)):
            raise UnmodelledError("adds up something other than numbers")
        if self.phase == "inside" or column.short or column.is_closed:
            return Unknown(why, like=1.0)
        return Total(why, 0 if column.entry is UNSET else column.entry, column.all_positive, like=1.0)

    def _followed_total(self, column: Column) -> Number:
        """The sum becomes a field of the state, to which each item adds its entry."""
        path, is_absent = current.get(), column.entry is UNSET or (column.short and is_last())
        name = f"caller.sum{len(path.sums)}_at_line_{self.line}"
        path.sums[name] = variable(name) + form_of(0 if is_absent else column.aligned())
        path.results |= {f"start {name}": form_of(0), f"next {name}": path.sums[name]}
        return Number(variable(f"final.{name}"))


class Cursor(Iterator[Any]):
    """An iterator that the interpreter made. Advancing any other would change a real object."""

    refusal = ""
    """It is set while the real iterator may be at another place than this one, and says why."""

    def __init__(self, entries: Iterator[Any]) -> None:
        self._entries = entries

    def __next__(self) -> Any:
        if self.refusal:
            raise UnmodelledError(self.refusal)
        return next(self._entries)


@dataclass(frozen=True, eq=False)
class Ticks(Serial):
    """What `itertools.count` gives. Its `entries` are known only to a use that comes at once."""

    entries: Cursor
    events: int
    phase: str


class View(Cursor):
    """A view of a dict. Unlike an iterator, it starts again each time."""

    def __init__(self, entries: Callable[[], Iterator[Any]], source: Any = None) -> None:
        """The source is kept in sight of those who look for all that the view leads to."""
        self._again, self._source = entries, source

    def __iter__(self) -> Iterator[Any]:
        return self._again()

    def __next__(self) -> Any:
        raise UnmodelledError("advances a view of a dict")


def _unfollowed(operation: Operator, unknown: Unknown, a: Any, b: Any) -> Unknown:
    """Returns the result of arithmetic on a value that is not followed, where that cannot raise."""
    if isinstance(a, str) and operation is operator.mod:
        return _filled(a, [b])
    if operation is operator.truediv and is_number(b):
        current.get().forbid(comparison(form_of(b), is_equation=True), "divides by zero")
    elif operation is operator.truediv:
        if not is_nonzero(b):
            raise UnmodelledError("divides by a figure that may be 0")
    elif operation not in _SAFE:
        raise UnmodelledError(unknown.why)
    other = b if unknown is a else a
    if is_whole(like := like_of(operation(like_of(a), like_of(b)))):
        # This notes whether numpy's integers would overflow here.
        calculate(operation, *(_ANY_COUNT if isinstance(x, Unknown) else x for x in (a, b)))
    are_totals = all(isinstance(side, Total) and is_number(side.part) for side in (a, b))
    if are_totals and operation in (operator.add, operator.sub):
        return Total(unknown.why, calculate(operation, a.part, b.part), like=like)
    is_scaled = is_constant(other) and (
        operation is operator.mul or (operation is operator.truediv and unknown is a)
    )
    if isinstance(unknown, Total) and is_scaled and is_number(unknown.part):
        return Total(unknown.why, calculate(operation, unknown.part, other), unknown.all_positive, like=like)
    return Unknown(unknown.why, like=like, is_numpy=any(getattr(x, "is_numpy", False) for x in (a, b)))


def _only_warns(a: Any, b: Any) -> bool:
    """Tells whether it is a division by what may be 0, in which one of numpy's numbers takes part."""
    is_numpy = any(isinstance(side, Unknown) and side.is_numpy for side in (a, b))
    if not (is_numpy and is_numeric(a) and is_numeric(b)):
        return False
    if isinstance(b, Unknown):
        return not is_nonzero(b)
    return current.get().settled(comparison(form_of(b), is_equation=True)) is not False


def is_array(thing: Any) -> bool:
    if isinstance(thing, Trail | Trace):
        return is_trace(thing) and bool(thing.column.dtype)
    return isinstance(thing, Row | Column | Grid) and bool(thing.dtype)


def is_nonzero(figure: Any) -> bool:
    # Each item's own path shows that its entry is positive, or else meets a fault.
    entry = figure.part if isinstance(figure, Total) else getattr(figure, "entry", None)
    is_summary, path = isinstance(figure, Total | Extreme) and is_number(entry), current.get()
    if is_summary and path.settled(comparison(form_of(0) - form_of(entry))):
        is_positive = bool(figure.all_positive) or path.sees_each_item()
    else:
        is_positive = isinstance(figure, Positive)
    if any(figure is found for found in path.nonzero):
        return True
    if is_positive and figure.all_positive and not path.sees_each_item():
        path.assume(figure.all_positive, "divides by a figure that may be 0")
    return is_positive


def _of_every_item(operation: Operator, a: Any, b: Any) -> bool | None:
    """Answers a check such as `min(values) >= L`. An item that would fail it meets a fault instead."""
    extreme, limit = (a, b) if isinstance(a, Extreme) else (b, a)
    if not (isinstance(extreme, Extreme) and is_constant(limit) and operation in _ORDERS):
        return None
    # It is the outcome that needs every entry to agree.
    outcome = (operation in (operator.gt, operator.ge)) == ((extreme is a) == extreme.is_least)
    if operation(*(extreme.entry if side is extreme else side for side in (a, b))) != outcome:
        raise UnmodelledError(extreme.why)
    return outcome


def _is_unfollowed(thing: Any) -> bool:
    return isinstance(thing, Unknown) and is_numeric(thing)


def _filled(layout: str, parts: Any) -> Unknown:
    return formatted(lambda *given: layout % given, *parts)


def _unchanged(whole: Collection, entries: Iterator[Any], edits: int) -> Iterator[Any]:
    """Goes over a dict or a deque, which may not gain or lose an entry meanwhile."""
    while whole.edits == edits and not whole.grows:
        if (entry := next(entries, UNSET)) is UNSET:
            return
        yield entry
    raise UnmodelledError(f"changes the size of {whole.name} while it goes over it")


def _is_stand_in(thing: Any) -> bool:
    return isinstance(thing, Collection) and thing.is_stand_in


def _is_plain(thing: Any) -> bool:
    return isinstance(thing, Holder | Forecaster | tuple | range | type | BuiltinFunctionType)
