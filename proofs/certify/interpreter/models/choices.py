"""Functions of numpy that test each entry, choose for it, look it up, or pass it to the user's code."""

import bisect
import operator
import sys
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from ..data.columns import INDEX, LENGTH, Column, Either, stored
from ..data.forms import comparison
from ..data.grids import Grid, common_type
from ..data.numbers import Boxed, Number, form_of, is_floating, is_number, maximum, minimum
from ..data.paths import NO_FRACTIONS, NO_NUMPY, UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.unknowns import UNSET, Unknown, known
from ..data.values import Model, Partial
from ..language.broadcasts import ARRAYS, has_gaps, type_of_number
from ..language.expressions import Expressions
from ..language.selections import selection
from .arrays import flat
from .entry import Entry, Style, entries
from .kinds import dtype_named, is_callable
from .mathematics import as_float, promoted


def _boxed(found: Any) -> Any:
    """Given numbers alone, these functions give an array of no dimensions."""
    if isinstance(found, Row | Column | Grid | Unknown):
        return found
    if isinstance(found, bool):
        raise UnmodelledError("makes an array of no dimensions that holds a flag")
    return Boxed(form_of(found), floating=is_floating(found))


def _chosen(chosen: Any, *options: Any) -> Any:
    """Returns one of the options, in the type that numpy gives to them all."""
    if all(isinstance(option, bool) for option in options):
        return chosen
    kind = common_type([type_of_number(option) for option in options])
    return stored(int(chosen) if isinstance(chosen, bool) else chosen, kind)


def _where(run: Expressions, test: Any, x: Any, y: Any) -> Any:
    return _boxed(run.broadcast(lambda flag, a, b: _chosen(a if run.truth(flag) else b, a, b), test, x, y))


def _select(run: Expressions, condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    tests, options = list(run.iterate(condlist)), list(run.iterate(choicelist))

    def choose(*given: Any) -> Any:
        flags, numbers = given[: len(tests)], given[len(tests) :]
        if not all(isinstance(flag, bool) for flag in flags):
            raise UnmodelledError("gives numpy.select conditions other than flags")
        return _chosen(numbers[[*flags, True].index(True)], *numbers)

    if not tests or len(tests) != len(options):
        raise UnmodelledError("gives numpy.select no conditions, or not one choice for each")
    return _boxed(run.broadcast(choose, *tests, *options, default))


def _for_each(run: Expressions, function: Any, column: Column, apply: Callable[[Any], Any]) -> Any:
    """numpy calls the function at times of its own, so it must change nothing."""

    def body(entry: Any) -> Any:
        if run.phase != "mapping":
            raise UnmodelledError("gives numpy a function that changes something")
        return apply(entry)

    run.check_each_item()
    return run.map_items(("numpy", run.line), column, function, body).entry


def _piecewise(run: Expressions, x: Any, condlist: Any, funclist: Any) -> Column:
    array, pieces = run.as_array(x), list(run.iterate(funclist))
    tests = [run.as_array(test) for test in run.iterate(condlist)]
    if array.dtype is not float or not tests or not all(isinstance(one, Column) for one in (array, *tests)):
        raise UnmodelledError("calls numpy.piecewise on something other than floats for each item")
    entry, flags = run.present(array), [run.present(test) for test in tests]
    if entry is UNSET or not all(isinstance(flag, bool) for flag in flags):
        raise UnmodelledError("gives numpy.piecewise conditions other than a flag for each item")
    flags += [not any(flags)] if len(pieces) == len(flags) + 1 else []

    def applied(piece: Any, part: Column, _: Any) -> Any:
        own = selection(Column(part.entry, float))
        run.piece_size = own.size
        found = run.call(piece, own)
        if isinstance(found, Column) and found.dtype and found.size is own.size:
            return found.entry
        return stored(found, float)

    made = 0.0
    for flag, piece in zip(flags, pieces, strict=True):
        part = Column(entry if flag else UNSET)
        found = _for_each(run, piece, part, partial(applied, piece, part)) if is_callable(piece) else piece
        form_of(0 if is_callable(piece) else piece)
        made = found if flag else made
    return Column(made, float)


def _vectorize(run: Expressions, pyfunc: Any, otypes: Any = None) -> Partial:
    kinds = [None] if otypes is None else [dtype_named(kind) or UNSET for kind in run.iterate(otypes)]
    if len(kinds) != 1 or kinds[0] is UNSET:
        raise UnmodelledError("gives numpy.vectorize other than one type of result")
    return Partial(Model(partial(_vectorized, run)), pyfunc, kinds[0])


def made_beforehand(run: Expressions, real: Any) -> Partial:
    """Returns what stands for a vectorized function that existed before the run."""
    if real.excluded or real.signature or real.cache:
        raise UnmodelledError("gives numpy.vectorize options that are not modelled")
    kinds = None if real.otypes is None else tuple(map(sys.modules["numpy"].dtype, real.otypes))
    return _vectorize(run, run.shared.read(real, "<function>", real.pyfunc), kinds)


def _vectorized(run: Expressions, function: Any, kind: type | None, /, *arguments: Any) -> Any:
    """Unless it is given a type, numpy casts each result to that of the first, which it computes twice."""
    arrays = [run.as_array(part) if isinstance(part, ARRAYS) else part for part in arguments]
    if not arrays or not all(isinstance(part, Row | Column) or is_number(part) for part in arrays):
        raise UnmodelledError("gives a vectorized function something other than numbers and flat arrays")
    current.get().denied.add(NO_NUMPY)
    current.get().assume(NO_FRACTIONS, "gives numpy.vectorize a number that may be a Fraction")
    if any(isinstance(part, Column) for part in arrays):
        if any(isinstance(x, Row) or (isinstance(x, Column) and (x.short or has_gaps(x))) for x in arrays):
            raise UnmodelledError("combines arrays whose lengths may differ")
        given = Column(tuple(run.present(x) if isinstance(x, Column) else x for x in arrays))
        entry = _for_each(run, function, given, lambda parts: run.call(function, *parts))
        if not (kind or is_floating(entry)):
            doing = (
                "gives numpy.vectorize a function whose first result may be no float, to which all are cut"
            )
            current.get().forbid(comparison(INDEX.form, is_equation=True), doing)
        return Column(stored(entry, kind or float), kind or float)
    if not kind:
        firsts = [run.item(part, 0) if isinstance(part, Row) else part for part in arrays]
        if (kind := type_of_number(run.call(function, *firsts))) is Either:
            raise UnmodelledError("gives numpy.vectorize a function whose first result may be an int")
    return _boxed(run.broadcast(lambda *parts: stored(run.call(function, *parts), kind), *arrays))


def _table(run: Expressions, source: Any) -> list[Any]:
    return [known(entry) for entry in run.iterate(flat(run, source))]


def _is_sorted(places: list[Any]) -> bool:
    return all(low <= high for low, high in pairwise(places))


def _looked_up(run: Expressions, look_up: Callable[[Any], Any], x: Any, dtype: type) -> Any:
    def checked(entry: Any) -> Any:
        if entry != entry if isinstance(entry, float) else not is_number(known(entry)):
            raise UnmodelledError("looks up something other than a number in a table")
        return look_up(entry)

    found = run.broadcast(checked, x)
    return run.as_array(found, dtype) if isinstance(found, Row | Column) else found


def _search(run: Expressions, a: Any, v: Any, side: str = "left") -> Any:
    if per_item(a):
        return _search_items(run, run.as_array(a), v, side)
    if not _is_sorted(places := _table(run, a)):
        raise UnmodelledError("searches an array that is not sorted")
    return _looked_up(
        run, partial(bisect.bisect_left if side == "left" else bisect.bisect_right, places), v, int
    )


def _search_items(run: Expressions, array: Column, v: Any, side: str) -> Any:
    """In a sorted array, a search by halves finds the first entry that is not below the number."""
    run.check_each_item()
    entry, previous = run.present(array), run.delayed(array).entry
    if previous is not UNSET:
        falls = comparison(form_of(entry) - form_of(previous))
        current.get().forbid(falls, "searches an array that is not sorted")
    gap = Number(form_of(entry) - form_of(v))
    index = run.first(Column(gap >= 0 if side == "left" else gap > 0, bool))
    return LENGTH if index is None else index


def _digitize(run: Expressions, x: Any, bins: Any, right: bool = False) -> Any:
    places, side = _table(run, bins), bisect.bisect_left if right else bisect.bisect_right
    if _is_sorted(places):
        return _looked_up(run, partial(side, places), x, int)
    if not _is_sorted(places[::-1]):
        raise UnmodelledError("searches an array that is not sorted")
    return _looked_up(run, lambda entry: len(places) - side(places[::-1], entry), x, int)


def _interpolate(run: Expressions, x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    places, heights = _table(run, xp), _table(run, fp)
    if not places or len(places) != len(heights) or not all(a < b for a, b in pairwise(places)):
        raise UnmodelledError("interpolates between points that do not rise")

    def height(x: Any) -> Any:
        at = bisect.bisect_right(places, x)
        if at == 0:
            return as_float(heights[0] if left is None else left)
        if at == len(places):
            return as_float(right if right is not None and x > places[-1] else heights[-1])
        rise, width = (Number(form_of(part[at]) - form_of(part[at - 1])) for part in (heights, places))
        return heights[at - 1] + (x - Number(form_of(places[at - 1]))) * rise / width

    return _looked_up(run, height, x, float)


def _take(run: Expressions, a: Any, indices: Any) -> Any:
    keys = run.as_array(indices) if isinstance(indices, ARRAYS) else indices
    if getattr(keys, "dtype", int) is not int:
        raise UnmodelledError("takes entries by an array that may hold something other than integers")
    return run.item(run.as_array(a), keys)


def _is_in(run: Expressions, element: Any, test_elements: Any) -> Any:
    listed = tuple(_table(run, test_elements))
    return _looked_up(run, partial(run.contains, listed), element, bool)


def _operated(operation: Any, run: Expressions, a: Any, b: Any) -> Any:
    if not any(isinstance(part, ARRAYS) for part in (a, b)):
        return run.operate(operation, a, b)
    return run.operate_on_arrays(operation, a, b)


def _sign(x: Any) -> Any:
    return promoted(1 if x > 0 else -1 if x < 0 else 0, x)


_ENTRY = "number | flag"
_OPERAND = f"{_ENTRY} | sequence | grid"
_OPERATORS = {"add": "add", "subtract": "sub", "multiply": "mul", "less": "lt", "less_equal": "le"}
_OPERATORS |= {"greater": "gt", "greater_equal": "ge", "equal": "eq", "not_equal": "ne"}
_LOGIC = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
_each = partial(entries, style=Style.ELEMENTWISE)
ENTRIES = [
    Entry("numpy.where", f"condition: {_OPERAND}, x: {_OPERAND}, y: {_OPERAND}, /", _where),
    Entry("numpy.select", f"condlist: arrays, choicelist: arrays, default: {_ENTRY} | array = ...", _select),
    Entry("numpy.piecewise", "x: series, condlist: arrays, funclist: arrays", _piecewise),
    Entry("numpy.vectorize", "pyfunc: function, otypes: dtypes | None = ...", _vectorize),
    Entry("numpy.searchsorted", "a: sequence, v: number | sequence, side: side = ...", _search),
    Entry("numpy.ndarray.searchsorted", "self: array, v: number | sequence, /, side: side = ...", _search),
    Entry("numpy.digitize", "x: number | sequence, bins: sequence, right: flag = ...", _digitize),
    Entry(
        "numpy.interp",
        "x: number | sequence | trace, xp: sequence, fp: sequence, left: number = ..., right: number = ...",
        _interpolate,
    ),
    Entry("numpy.take", "a: sequence, indices: whole | sequence", _take),
    Entry("numpy.isin", "element: sequence, test_elements: sequence", _is_in),
    *(
        Entry(
            f"numpy.{name}", f"x: {_OPERAND}, y: {_OPERAND}, /", partial(_operated, getattr(operator, word))
        )
        for name, word in _OPERATORS.items()
    ),
    *(
        Entry(
            f"numpy.logical_{word}",
            f"x: {_ENTRY}, y: {_ENTRY}, /",
            partial(lambda combine, x, y: combine(bool(x), bool(y)), operation),
            Style.ELEMENTWISE,
        )
        for word, operation in _LOGIC.items()
    ),
    *_each("numpy.logical_not", f"x: {_ENTRY}, /", operator.not_),
    *_each("numpy.fmax", "x: number, y: number, /", lambda x, y: promoted(maximum(x, y), x, y)),
    *_each("numpy.fmin", "x: number, y: number, /", lambda x, y: promoted(minimum(x, y), x, y)),
    *_each("numpy.sign", "x: number, /", _sign),
    *_each("numpy.heaviside", "x: number, y: number, /", lambda x, y: as_float(y if x == 0 else int(x > 0))),
]
