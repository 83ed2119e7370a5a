"""`itertools` and its like over the items. Each function with a state is a pass of its own."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from ..data.columns import INDEX, VALUE, Column, is_last
from ..data.holders import Holder
from ..data.numbers import form_of, is_number, rounded
from ..data.paths import UnmodelledError, current
from ..data.rows import per_item
from ..data.state import reachable
from ..data.tables import Table
from ..data.unknowns import UNSET, Unknown
from ..language.broadcasts import has_gaps
from ..language.lazy import finish, made_lazily, use_up
from ..language.neighbours import Headed, headed_list, without_first
from ..language.overloads import operated
from ..language.searches import later
from ..language.statements import Statements
from ..language.subscripts import with_gaps
from ..language.traces import is_trace, trace_of
from .entry import Entry, Style

_RUNNING = "running"


def _column(source: Any) -> Column:
    if not (column := per_item(source)):
        raise UnmodelledError(getattr(source, "why", "uses all the items at once"))
    return column


def _fold(run: Statements, function: Any, column: Column, start: Any) -> tuple[Holder, Any, Any]:
    """Returns what holds the final state, and the states before and after the present item, or UNSET."""
    state, pair = Holder({_RUNNING: start, "<function>": function}), [UNSET, UNSET]
    step = partial(operated, run, operator.add) if function is None else partial(run.call, function)

    def body(entry: Any) -> None:
        pair[0] = state.get(_RUNNING)
        pair[1] = state.fields[_RUNNING] = entry if pair[0] is UNSET else step(pair[0], entry)

    run.loop_over_items(column, state, body, is_hidden=True)
    return state, pair[0], pair[1]


def _neutral(run: Statements, function: Any, column: Column) -> Any:
    """Returns a start that makes no difference, and so spares the state a first case, or else UNSET."""
    if function is max or function is min:
        end = current.get().promised(VALUE.form)[0 if function is max else 1]
        is_price = column.entry is UNSET or (is_number(column.entry) and form_of(column.entry) == VALUE.form)
        is_price = run.holds_throughout(f"line {run.line} goes over the prices", is_price)
        return rounded(end) if is_price and end is not None else UNSET
    if function is not None and function is not operator.add:
        return UNSET
    is_plain = column.entry is UNSET or (is_number(column.entry) and not isinstance(column.entry, bool))
    return 0 if run.holds_throughout(f"line {run.line} accumulates numbers", is_plain) else UNSET


def _reduce(run: Statements, function: Any, iterable: Any, initial: Any = UNSET) -> Any:
    state, _, _ = _fold(run, function, column := _column(iterable), initial)
    finish(run, column.ends)
    if (found := state.get(_RUNNING)) is UNSET:
        raise UnmodelledError("reduces a sequence that may be empty")
    return found


def _accumulate(run: Statements, iterable: Any, func: Any = None, initial: Any = None) -> Any:
    column = _column(iterable)
    if isinstance(initial, Unknown):
        raise UnmodelledError(initial.why)  # It may be None.
    if initial is not None and column.short:
        raise UnmodelledError("accumulates from an initial value over only some of the items")

    def make() -> Column:
        _, before, after = _fold(
            run, func, column, _neutral(run, func, column) if initial is None else initial
        )
        entry = after if initial is None or after is UNSET else (before, after)
        return Column(entry, short=column.short).shaped_like(column)

    made = made_lazily(run, make, [iterable, func, initial], drains=True)
    return made if initial is None else Headed.of(initial, made)


def _chain(run: Statements, head: Any, rest: Any) -> Any:
    column, heads = _column(rest), list(run.iterate(head))
    if len(heads) != 1 or has_gaps(column):
        raise UnmodelledError("chains the items to something other than one entry before them")
    run.exposed += reachable(*heads).values()

    def make() -> Column:
        before = run.previous(column, heads[0])
        return Column(before if column.short else (before, run.present(column)))

    made = made_lazily(run, make, [rest, head])
    return made if column.short else Headed.of(heads[0], made)


def _from_pairs(run: Statements, headed: Headed, pick: Callable[[Any], Any]) -> Column:
    """Returns an iterator over a part of each pair. It uses up the one that it is made from."""
    use_up(run, pairs := headed.pairs)
    entry = pairs.entry if pairs.entry is UNSET else pick(pairs.entry)
    return made_lazily(run, lambda: Column(entry).shaped_like(pairs), [pairs], drains=True)


def _listed(is_frozen: bool, run: Statements, headed: Headed) -> Any:
    run.check_each_item()
    use_up(run, headed.pairs)
    finish(run, headed.pairs.ends)
    before, entry = headed.pairs.aligned()
    rest = Column(entry)
    rest.frozen = is_frozen
    return headed_list(headed.head, before, rest)


def _pairwise(run: Statements, source: Any) -> Column:
    run.check_each_item()
    if isinstance(source, Headed):
        return _from_pairs(run, source, lambda pair: pair)

    def make() -> Column:
        if is_trace(source):
            trace = trace_of(source)
            return Column((trace.befores().entry, run.present(trace.column)))
        column = _column(source)
        rest, before = without_first(run, column).entry, run.delayed(column).entry
        return later(Column(UNSET if INDEX == 0 else (before, rest)))

    return made_lazily(run, make, [source], drains=True)


def _zip(run: Statements, real: Any, *sources: Any) -> Any:
    """Beside a sequence with an entry for each item, the last entry of a headed one is dropped."""
    if not any(column and not has_gaps(column) for column in map(per_item, sources)):
        raise UnmodelledError("pairs an iterator that has an initial value with no list of the items")
    first = operator.itemgetter(0)
    return run.call(real, *(_from_pairs(run, x, first) if isinstance(x, Headed) else x for x in sources))


def _islice(run: Statements, source: Any, start: Any, stop: None) -> Column:
    if start != 1:
        raise UnmodelledError("takes a slice of the items other than all but the first")
    run.check_each_item()
    if isinstance(source, Headed):
        return _from_pairs(run, source, operator.itemgetter(1))
    return made_lazily(run, lambda: without_first(run, _column(source)), [source], drains=True)


def _tee(run: Statements, source: Any, count: int = 2) -> tuple[Column, ...]:
    def make() -> Column:
        column = _column(source)
        return Column(
            run.present(column) if column.is_closed else column.entry, short=column.short
        ).shaped_like(column)

    if count < 0:
        raise UnmodelledError("raises ValueError")
    return tuple(made_lazily(run, make, [source]) for _ in range(count))


def _dict(run: Statements, pairs: Any) -> Table:
    column, made = _column(pairs), Table()
    made.forget()
    if column.entry is not UNSET and not (column.short and is_last()):
        key, entry = run.iterate(column.aligned())
        made.put(key, entry)
    made.column = Column(made.added[0] if made.added else UNSET, short=column.short)
    made.name, made.added = "a dict made from the items", None
    return made


def _starmap(run: Statements, function: Any, source: Any) -> Column:
    def apply(entry: Any) -> Any:
        return run.call(function, *run.iterate(entry))

    return run.map_items(("starmap", run.line), _column(source), function, apply, is_hidden=True)


def _filter(run: Statements, test: Any, source: Any) -> Column:
    def apply(entry: Any) -> Any:
        return entry if run.truth(entry if test is None else run.call(test, entry)) else UNSET

    line = run.line
    made = run.map_items(("filter", line), _column(source), test, apply, is_hidden=True)
    return with_gaps(made, f"the filter at line {line}", Unknown("counts some of the items", like=-1))


ENTRIES = [
    Entry(
        "itertools.accumulate",
        "iterable: series, func: function | None = ..., *, initial: anything = ...",
        _accumulate,
    ),
    Entry("functools.reduce", "function: function, iterable: series, initial: anything = ..., /", _reduce),
    Entry("itertools.chain", "head: sequence, rest: series, /", _chain),
    Entry("itertools.pairwise", "iterable: series | trace | headed, /", _pairwise),
    Entry("itertools.islice", "iterable: series | headed, start: count, stop: None, /", _islice),
    Entry("itertools.tee", "iterable: series, n: count = ..., /", _tee),
    Entry("itertools.starmap", "function: function, iterable: series, /", _starmap, Style.LAZY),
    Entry("builtins.filter", "test: function | None, iterable: series, /", _filter, Style.LAZY),
    Entry("builtins.dict", "pairs: series, /", _dict),
    Entry("builtins.list", "iterable: headed, /", partial(_listed, False)),
    Entry("builtins.tuple", "iterable: headed, /", partial(_listed, True)),
    Entry("builtins.zip", "*iterables: iterable | headed", _zip, Style.REAL),
]
