"""Functions and operators that numpy applies to each entry of its arrays."""

import abc
import math
import operator
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ..data.columns import ALL_FINITE, INDEX, LENGTH, Column, Either, array_for_items, is_last, stored
from ..data.forms import ZERO, choice, comparison
from ..data.grids import Grid, common_type
from ..data.numbers import Number, check_width, form_of, is_floating, is_number, is_whole, of_type
from ..data.paths import NO_FRACTIONS, UnmodelledError, current
from ..data.rows import Row, array_of, per_item
from ..data.sources import text_of
from ..data.substitutions import Substitution
from ..data.unknowns import UNSET, Count, Extreme, Undefined, Unknown, blurred, is_numeric, known
from .operations import Operations, Operator, is_array, is_nonzero
from .traces import is_trace, trace_of, traced

SELECTION, LATER = "a selection from an array", "an array that leaves out the first item"
"""These begin the `origin` of the arrays with gaps that can be computed with."""
ARRAYS: Any = Row | Column | Grid | tuple | range
_TESTS = {"lt", "le", "gt", "ge", "eq", "ne", "less", "less_equal", "greater", "greater_equal", "equal"}
_TESTS |= {"not_equal", "isclose", "logical_and", "logical_or", "logical_xor", "logical_not"}
_OF_FLOATS = {"add", "sub", "mul", "truediv", "divide", "minimum", "maximum", "clip", "exp", "sqrt"}
_POLES = {"log": 0, "log2": 0, "log10": 0, "log1p": -1}


class Broadcasts(Operations):
    piece_size: Count | None = None
    """The size of the selection that `piecewise` has handed to a function, which gets it as a whole."""

    @abc.abstractmethod
    def holds_throughout(self, claim: str, holds: bool) -> bool:
        """Tells whether the claim holds on every path that asks. Where it first fails, all are run again."""

    @abc.abstractmethod
    def delayed(self, column: Column) -> Column:
        """Returns an array that leaves out the last item as the same array, seen to leave out the first."""

    @property
    def sees_each_item(self) -> bool:
        """Tells whether every item's path gets here. Only then does a check on each path cover them all."""
        return self.is_outside and not self.returned_early

    def check_each_item(self) -> None:
        self.check_items_are_seen()
        if not self.sees_each_item:
            raise UnmodelledError("uses all the items at once")

    def assume_finite(self) -> None:
        """In a pass, only some items' paths may use all the entries, so none can vouch for the others'."""
        if not self.sees_each_item:
            current.get().assume(ALL_FINITE, "uses all the items at once, and one may be infinite or NaN")

    def operate_on_arrays(self, operation: Operator, a: Any, b: Any) -> Any:
        if operation is operator.matmul:
            return self.call(sys.modules["numpy"].matmul, a, b)
        has_floats = any(getattr(side, "dtype", None) is float for side in (a, b))
        each = partial(self._on_entries, operation, has_floats)
        return self.broadcast(each, a, b, name=operation.__name__)

    def _on_entries(self, operation: Operator, has_floats: bool, a: Any, b: Any) -> Any:
        if operation is operator.mul and isinstance(a, bool) and isinstance(b, bool):
            return a and b
        if operation is operator.pow and (isinstance(a, bool) or _is_infinite(a)):
            raise UnmodelledError("takes a power of an array of flags, or of an infinity")
        if operation is operator.pow and not (has_floats or is_floating(a) or is_floating(b)):
            current.get().forbid(comparison(form_of(b)), "takes a negative power of what may be integers")
        return self.operate(operation, a, b)

    def inverted(self, thing: Any) -> Any:
        """Python's `~True` is -2 and numpy's is False, so only the flags of an array are followed."""

        def flipped(flag: Any) -> bool:
            if not isinstance(known(flag), bool):
                raise UnmodelledError("applies ~ to an array of something other than flags")
            return not flag

        if is_array(known(thing)):
            return self.broadcast(flipped, thing, name="logical_not")
        if isinstance(thing, bool) or not is_whole(thing):
            raise UnmodelledError("applies ~ to something other than an array of flags or an int")
        return self.operate(operator.sub, -1, thing)

    def broadcast(self, function: Callable[..., Any], *operands: Any, name: str = "") -> Any:
        """Applies a function to each entry of the arrays, as numpy does. `name` is its name there."""
        if any(map(is_trace, operands)):
            return self._over_traces(partial(self.broadcast, function, name=name), operands)
        if not any(isinstance(part, ARRAYS) for part in operands):
            return function(*operands)
        for column in filter(None, map(per_item, operands)):
            column.assume_numbers()
        arrays = [self.as_array(part) if isinstance(part, ARRAYS) else part for part in operands]
        if not all(x is None or isinstance(x, ARRAYS | float) or is_numeric(known_type(x)) for x in arrays):
            raise UnmodelledError("combines an array with something other than numbers")
        check_width(*arrays)
        # No search may start, and an extreme is not tested against a limit that differs from item to item.
        figures: Any = Count | Extreme if name in _TESTS else Count
        arrays = [blurred(x, x.why) if isinstance(x, figures) else x for x in arrays]
        if any(isinstance(part, Grid) for part in arrays):
            return self._over_grids(partial(self.broadcast, function, name=name), arrays)
        if any(isinstance(part, Column) for part in arrays):
            return self._over_items(function, name, arrays)
        size = max(len(part.fields) for part in arrays if isinstance(part, Row))
        spread = [part.entries() if isinstance(part, Row) else [part] * size for part in arrays]
        entries = [function(*parts) for parts in zip(*spread, strict=True)]
        return array_of(entries) if size else Row((), _type_of(function(*_samples(arrays)), name, arrays))

    def _over_items(self, function: Callable[..., Any], name: str, arrays: list[Any]) -> Any:
        self.check_items_are_seen()
        if any(isinstance(x, Column) and has_gaps(x, LATER) for x in arrays):
            arrays = [self.delayed(x) if isinstance(x, Column) and x.short else x for x in arrays]
        columns = [part for part in arrays if isinstance(part, Column)]
        if any(isinstance(x, Row) for x in arrays) or len({column.short for column in columns}) > 1:
            raise UnmodelledError("combines arrays whose lengths may differ")
        is_a_piece = self.piece_size and all(column.size is self.piece_size for column in columns)
        if not (self.is_outside or is_a_piece):
            why = "uses all the items at once"
            self.assume_finite()
            function(*(_any_entry(part, why) if isinstance(part, Column) else part for part in arrays))
            return Unknown(why, like=[Unknown(why, like=1.0)])
        entries = [self.present(part) if isinstance(part, Column) else part for part in arrays]
        gaps = {entry is UNSET for entry, x in zip(entries, arrays, strict=True) if isinstance(x, Column)}
        if len(gaps) > 1:
            raise UnmodelledError("combines arrays whose lengths may differ")
        # Where this item has no entry, numpy still checks the types and gives one to the result.
        entry = function(*_samples(arrays)) if True in gaps else self._entry(function, name, entries)
        check_width(entry)
        made = Column(UNSET if True in gaps else entry, _type_of(entry, name, arrays), columns[0].short)
        return made.shaped_like(columns[0]) if has_gaps(columns[0]) else made

    def _entry(self, function: Callable[..., Any], name: str, entries: list[Any]) -> Any:
        """Outside a function's domain numpy only warns, and `where` or `clip` may drop what it gives."""
        undefined, last = [x for x in entries if isinstance(x, Undefined)], entries[-1]
        is_numbers = name == "clip" or all(entry is not None for entry in entries)
        if undefined and is_numbers and (name in _OF_FLOATS or name in _POLES):
            return undefined[0]
        unfollowed = [x for x in entries if isinstance(x, Unknown)]
        if unfollowed and name in ("minimum", "maximum", "clip"):
            ends = [x for x in entries[1:] if x is not None or name != "clip"]
            if ends and all(map(is_numeric, (entries[0], *ends))):
                return Unknown(unfollowed[0].why, like=1.0)
        if name in _POLES and _is_real(last) and last <= _POLES[name]:
            lost = self.undefined("takes the logarithm of a number that is not positive")
            return -math.inf if last == _POLES[name] else lost
        if name == "sqrt" and _is_real(last) and last < 0:
            return self.undefined("takes a root or a power of a negative number")
        if name in ("truediv", "divide") and all(map(is_numeric, entries)):
            if isinstance(last, Unknown) and not is_nonzero(last):
                return self.undefined("divides by a figure that may be 0")
            if is_number(last) and last == 0:
                return self.undefined("divides by zero")
        return function(*entries)

    def undefined(self, doing: str) -> Undefined:
        """Returns what numpy gives with a warning. It is a fault if numpy may have been told to raise."""
        is_quiet = set(sys.modules["numpy"].geterr().values()) <= {"ignore", "warn"}
        if not is_quiet or any("seterr" in text_of(function) for function in self.functions):
            raise UnmodelledError(doing)
        current.get().assume(NO_FRACTIONS, f"{doing}, among numbers that may be Fractions")
        return Undefined(f"uses what numpy gives where line {self.line} {doing}")

    def _over_traces(self, apply: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
        self.check_each_item()
        if any(isinstance(part, ARRAYS) and not is_trace(part) for part in operands):
            raise UnmodelledError("combines arrays whose lengths may differ")
        traces = [trace_of(part).as_array(None) if is_trace(part) else None for part in operands]
        sides = [
            (Row([one.head], one.column.dtype), one.befores(), one.rest()) if one else [part] * 3
            for part, one in zip(operands, traces, strict=True)
        ]
        head, befores, rest = (apply(*parts) for parts in zip(*sides, strict=True))
        if isinstance(rest.entry, bool):
            raise UnmodelledError("compares each entry of a list with a head")
        return traced(head.get(0), befores.entry, rest)

    def _over_grids(self, apply: Callable[..., Any], arrays: list[Any]) -> Grid:
        """A flat array lines up with the last axis."""
        self.check_each_item()
        sides = [_as_grid(part) for part in arrays]
        grids = [side for side in sides if isinstance(side, Grid)]
        width = max(len(grid.parts) for grid in grids)
        if len({grid.axis for grid in grids}) > 1 or any(len(x.parts) not in (1, width) for x in grids):
            raise UnmodelledError("combines arrays whose shapes may differ")
        if not any(grid.columns for grid in grids):
            rows = [
                Row(x.parts * (width // len(x.parts)), x.dtype) if isinstance(x, Grid) else x for x in sides
            ]
            return Grid((row := apply(*rows)).entries(), grids[0].axis, row.dtype)
        parts = [
            apply(*(x.parts[at % len(x.parts)] if isinstance(x, Grid) else x for x in sides))
            for at in range(width)
        ]
        return self.stacked(parts, grids[0].axis, is_writable=True)

    def stacked(self, columns: list[Column], axis: int, is_writable: bool = False) -> Grid:
        """Returns a new grid with copies of these arrays."""
        kind = common_type([column.dtype for column in columns])
        entries = list(map(self.present, columns))
        if any(entry is UNSET for entry in entries) or any(x.short or has_gaps(x) for x in columns):
            raise UnmodelledError("stacks arrays that lack an entry for some of the items")
        return Grid([Column(entry, kind) for entry in of_one_type(entries, kind)], axis, kind, is_writable)

    def present(self, column: Column) -> Any:
        """Returns the present item's entry, or UNSET if the column leaves that item out."""
        if column.short and is_last():
            return UNSET
        if has_gaps(column):
            return column.entry
        if not column.is_closed or column.entry is UNSET or not self.sees_each_item:
            return column.aligned()
        if isinstance(column.entry, Unknown) or (isinstance(column.entry, bool) and not is_last()):
            return column.entry
        closing = form_of(self.at_the_end(column.closing))
        added = choice(comparison((INDEX + 1 - LENGTH).form, is_equation=True), closing, ZERO)
        return Number(form_of(column.entry) + added, column.dtype is int, column.dtype is float)

    def at_the_end(self, number: Any) -> Any:
        """Returns what the number is if the present item is the last, whose next state is the final one."""
        if not isinstance(number, Number):
            return number
        results = current.get().results.items()
        finals = {f"final.{key[5:]}": form for key, form in results if key.startswith("next ")}
        return Number(Substitution(finals)(number.form), number.whole, number.floating)

    def as_array(self, source: Any, dtype: type | None = None) -> Any:
        if getattr(source, "dtype", None) and not dtype:
            return source
        if not (column := per_item(source)):
            return array_of(list(self.iterate(source)), dtype)
        if column.checks:
            raise UnmodelledError("takes an iterator for an array")
        if column.is_closed and dtype in (int, bool):
            raise UnmodelledError("changes the type of a list after changing its last entry")
        if column.short and not dtype:
            # The last item's entry is not in the array, and so says nothing of its type.
            is_float = column.entry is UNSET or is_floating(column.entry)
            dtype = float if self.holds_throughout(f"line {self.line} lists floats", is_float) else Either
        made = array_for_items(column.entry, dtype, column.short).shaped_like(column)
        made.closing = column.closing
        return made


def has_gaps(column: Column, origins: str | tuple[str, ...] = (SELECTION, LATER)) -> bool:
    """Two such arrays line up if, on each item's path, both or neither have an entry."""
    return bool(column.origin and column.origin.startswith(origins))


def known_type(thing: Any) -> Any:
    return thing if is_numeric(thing) else 1.0 if isinstance(thing, Undefined) else known(thing)


def type_of_number(number: Any) -> type:
    """Returns the type of an array that numpy makes of this number alone."""
    if is_floating(number) or isinstance(number, Undefined):
        return float
    if not is_numeric(number):
        raise UnmodelledError(getattr(number, "why", "gives numpy something other than a number"))
    check_width(number)
    return bool if isinstance(number, bool) else int if is_whole(number) else Either


def of_one_type(entries: list[Any], dtype: type) -> list[Any]:
    """Returns the entries for an array of this type. Flags stay flags only if all of them are."""
    is_mixed = dtype is not bool and not all(isinstance(entry, bool) for entry in entries)
    return [stored(int(x) if is_mixed and isinstance(x, bool) else x, dtype) for x in entries]


def _as_grid(part: Any) -> Any:
    if isinstance(part, Row):
        return Grid(part.entries(), 0, part.dtype or float)
    return Grid([part], 1, part.dtype or float, is_writable=True) if isinstance(part, Column) else part


def _is_real(thing: Any) -> bool:
    return (is_number(thing) and not isinstance(thing, bool)) or _is_infinite(thing)


def _is_infinite(thing: Any) -> bool:
    return isinstance(thing, float) and math.isinf(thing)


def _samples(arrays: list[Any]) -> list[Any]:
    ones = {float: 1.0, int: 1, bool: True, Either: of_type(1, floating=False)}
    return [ones[part.dtype] if isinstance(part, Row | Column) and part.dtype else part for part in arrays]


def _type_of(entry: Any, name: str, arrays: list[Any]) -> type:
    """One entry shows the type of the result, unless that of an operand depends on the other items."""
    if is_floating(entry) or isinstance(entry, Undefined):
        return float
    is_sure = all(
        x.dtype is not Either if isinstance(x, Row | Column) else x is None or is_whole(x) or is_floating(x)
        for x in arrays
    )
    if isinstance(entry, bool):
        return bool if is_sure or name in _TESTS else Either
    return int if is_sure and is_whole(entry) else Either


def _any_entry(column: Column, why: str) -> Any:
    column.assume_no_gaps()
    if column.entry is UNSET and not (column.short and is_last()):
        raise UnmodelledError("uses a list that lacks an entry for some of the items")
    if not isinstance(column.entry, bool):
        return Unknown(why, like=1.0)
    if column.dtype is not bool:
        raise UnmodelledError(why)  # Another item's entry may make it an array of numbers.
    return column.entry
