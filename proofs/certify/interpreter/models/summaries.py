"""Statistics of a list whose length depends on the items. They are not followed, but shown not to raise."""

from functools import partial
from typing import Any

from ..data.columns import INDEX, Column
from ..data.forms import ZERO, comparison
from ..data.numbers import form_of
from ..data.paths import NO_LONG_INTEGERS, NO_NUMPY, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.shared import MAX_ENTRIES
from ..data.unknowns import UNSET, Count, Unknown, is_numeric, is_scalar
from ..language.expressions import Expressions
from ..language.operations import is_nonzero
from ..language.selections import Indices, selection
from .entry import Entry, Style, entries
from .kinds import is_series


def check_numbers(series: Any) -> None:
    if isinstance(series, Row) and not series.grows:
        raise UnmodelledError("takes a statistic of an array of a fixed length")
    if isinstance(series, Unknown):
        entry = series.like[0]
    else:
        entry = column.entry if (column := per_item(series)) else series.get("sum")
    if not (is_numeric(entry) or (entry is UNSET and per_item(series))):
        raise UnmodelledError("takes a statistic of something other than numbers")
    current.get().assume(NO_LONG_INTEGERS, "takes a statistic of what may be huge integers")


def check_filled(series: Any) -> None:
    """It is a fault if the list is empty, where a mean raises an error or is no number."""
    doing, column = "takes a statistic of a list that may be empty", per_item(series)
    size = column.size if column else series.get("len") if isinstance(series, Row) else series
    if column and size is None:
        if column.entry is UNSET or column.short:
            raise UnmodelledError(doing)
    elif not isinstance(size, Unknown):
        current.get().forbid(comparison(ZERO - form_of(size)), doing, outcome=False)
    elif not is_nonzero(size):
        raise UnmodelledError(doing)


def figure_of(name: str, series: Any) -> Unknown:
    check_numbers(series)
    check_filled(series)
    return Unknown(
        f"uses the {name} of {getattr(series, 'name', 'a list')}, which grows with the items", like=1.0
    )


def _exact_figure(name: str, run: Expressions, series: Any) -> Unknown:
    """The `statistics` module cannot mix numpy's integers and flags with other numbers."""
    path, column = current.get(), per_item(series)
    path.assume(NO_NUMPY_INTEGERS, f"gives statistics.{name} what may be numpy's integers")
    if not column or isinstance(column.entry, bool | Unknown):
        path.assume(NO_NUMPY, f"gives statistics.{name} what may be numpy's flags")
    return figure_of(name, series)


def average_of(name: str, run: Expressions, series: Any) -> Unknown:
    if getattr(series, "checks", ()):
        raise UnmodelledError("takes an iterator for an array")
    size = getattr(per_item(series), "size", None)
    if isinstance(size, Unknown) and not is_nonzero(size):
        check_numbers(series)
        return run.undefined("takes a statistic of a list that may be empty")
    return figure_of(name, series)


def _count(run: Expressions, series: Any, wanted: Any = 0) -> Unknown:
    column = per_item(series)
    if getattr(series, "checks", ()):
        raise UnmodelledError("takes an iterator for an array")
    if not (column and is_scalar(column.entry)):
        check_numbers(series)
    return Unknown("counts some of the items", like=-1)


def entry_by_entry(name: str, run: Expressions, series: Any) -> Unknown:
    _count(run, series)
    check_numbers(series)
    why = f"uses numpy.{name} of a list whose length depends on the items"
    return Unknown(why, like=[Unknown(why, like=1.0)])


def _rounded(run: Expressions, series: Any, decimals: int = 0) -> Unknown:
    if isinstance(getattr(per_item(series), "entry", True), bool):
        raise UnmodelledError("rounds what may be an array of flags")
    return entry_by_entry("round", run, series)


def _indices(run: Expressions, source: Any) -> Any:
    if isinstance(array := run.as_array(source), Row):
        return Row([at for at, entry in enumerate(array.entries()) if run.truth(entry)], int)
    run.check_each_item()
    if array.short or (entry := run.present(array)) is UNSET:
        raise UnmodelledError("uses a list that lacks an entry for some of the items")
    return selection(Indices(INDEX if run.truth(entry) else UNSET, int))


def _count_true(run: Expressions, a: Any) -> Any:
    if isinstance(a, Column) and a.dtype is bool and not (a.short or a.origin or a.is_closed):
        return Count("counts some of the items", Column(a.entry, bool), like=-1)
    return _count(run, a) if is_series(a) else run.length(_indices(run, a))


def _bins(run: Expressions, x: Any, weights: Any = None, minlength: int = 0) -> Unknown:
    def check(number: Any, _: Any) -> float:
        if number < 0 or number > MAX_ENTRIES:
            raise UnmodelledError("gives numpy.bincount a number that is negative or huge")
        return 0.0

    run.check_each_item()
    if minlength < 0 or run.as_array(x).dtype is not int:
        raise UnmodelledError("gives numpy.bincount what may not be integers, or a negative length")
    run.broadcast(check, x, 0 if weights is None else weights)
    return Unknown(why := "counts the items of each class", like=[Unknown(why, like=1.0)])


def _spread(run: Expressions, a: Any) -> Unknown:
    if isinstance(getattr(per_item(a), "entry", True), bool):
        raise UnmodelledError("takes the spread of what may be flags")
    _count(run, a)
    return figure_of("spread", a)


ENTRIES = [
    *(
        Entry(f"numpy.{name}", "a: series", partial(average_of, name))
        for name in ("mean", "std", "var", "median")
    ),
    *(Entry(f"numpy.ndarray.{name}", "self: array, /", partial(average_of, name)) for name in ("std", "var")),
    *(
        Entry(f"statistics.{name}", "data: series", partial(_exact_figure, name))
        for name in ("mean", "fmean", "median", "pstdev")
    ),
    Entry("numpy.count_nonzero", "a: series | sequence", _count_true),
    Entry("numpy.bincount", "x: series, /, weights: series = ..., minlength: count = ...", _bins),
    Entry("numpy.ptp", "a: series", _spread),
    *(Entry(f"numpy.{name}", "a: series, /", partial(entry_by_entry, name)) for name in ("sort", "flip")),
    Entry("builtins.list.count", "self: column, wanted: number | flag | text | None, /", _count),
    Entry("numpy.round", "a: series, decimals: count = ...", _rounded),
    Entry("numpy.ndarray.round", "self: array, /, decimals: count = ...", _rounded),
    Entry("numpy.flatnonzero", "a: sequence", _indices),
    *entries("numpy.nonzero numpy.where", "a: sequence, /", lambda run, a: (_indices(run, a),)),
    Entry("numpy.ndarray.nonzero", "self: array, /", lambda run, a: (_indices(run, a),)),
    Entry("builtins.float", "x: undefined, /", lambda x: x, Style.PLAIN),
    Entry("builtins.round", "number: undefined, ndigits: count", lambda number, ndigits: number, Style.PLAIN),
]
