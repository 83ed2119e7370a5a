"""Looking into dicts and sets. Where the order of the keys is not known, nothing may depend on it."""

import ast
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Literal

from ..data.errors import RaisedError, missing_key
from ..data.groups import Groups
from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.tables import Table, is_fixed, key_type
from ..data.unknowns import UNSET, Unknown, check_key
from .operations import Cursor, Operations, Operator, View


class Part(View):
    """The keys, the values or the items of a dict."""

    def __init__(self, run: Operations, table: Table, name: Literal["keys", "values", "items"]) -> None:
        super().__init__(lambda: (self.pick(key) for key in run.iterate(table)))
        self.table, self.name = table, name

    def pick(self, key: Any) -> Any:
        if self.name == "keys":
            return key
        return self.table.get(key) if self.name == "values" else (key, self.table.get(key))


class Bag(Cursor):
    """What a comprehension makes of entries that come in no fixed order."""

    def __init__(self, entries: list[Any], events: float) -> None:
        """A generator is lazy, so only the call that follows these `events` may use it."""
        self.entries, self.events = entries, events

    def __next__(self) -> Any:
        raise UnmodelledError("goes over entries that come in no fixed order")


def is_unordered(thing: Any) -> bool:
    table = thing.table if isinstance(thing, Part) else thing
    is_loose = isinstance(table, Table) and (table.is_set or table.is_unordered or table.grows)
    return is_loose or isinstance(thing, Bag)


def members(run: Operations, thing: Any) -> list[Any]:
    """Returns the entries of something that `is_unordered`."""
    if isinstance(thing, Part):
        return list(map(thing.pick, thing.table.members()))
    if isinstance(thing, Table):
        return list(thing.members())
    if run.events > thing.events + 1:
        raise UnmodelledError("keeps entries that come in no fixed order")
    return thing.entries


def keys_in(run: Operations, thing: Any) -> Iterable[Any]:
    """Returns what a set is to be given. It keeps the first of equal keys, so their order may matter."""
    if not is_unordered(thing):
        return run.iterate(thing)
    keys, types = members(run, thing), dict[Any, Any]()
    for key in keys:
        check_key(key)
        if is_fixed(key) and types.setdefault(key, key_type(key)) != key_type(key):
            raise UnmodelledError("gives a set equal keys of different types, in no fixed order")
    return keys


def looked_up(run: Operations, table: Table, key: Any) -> Any:
    """Returns `table[key]`, or UNSET for a KeyError. A defaultdict gains the key."""
    if isinstance(table, Groups):
        run.effects += 1
        return table.row(key, run.phase)
    if not table.is_tally:
        return table.entry(key)
    if isinstance(key, Unknown) and not table.grows:
        table.forget()
    if table.factory is list and not table.is_finished:
        check_key(key)
        made = Row()
        made.name, made.is_stand_in = table.name, True
        made.blur()
        return made
    if table.factory in (None, int, float):
        found = table.entry(key, 0.0 if table.factory is float else 0)
    elif (found := table.entry(key)) is UNSET:
        table.put(key, run.call(table.factory))
        found = table.entry(key)
    if table.factory:
        run.effects += 1 if not table.grows and (table.is_unordered or table.find(key) is UNSET) else 0
        table.put(key, found)
    return found


def delete(run: Operations, whole: Any, key: Any) -> Any:
    """Does `del whole[key]`, and returns what was there."""
    if isinstance(whole, Table) and not whole.is_set:
        if (found := whole.entry(key)) is UNSET:
            raise UnmodelledError(str(missing_key(key)))
        whole.discard(key)
        return found
    if not isinstance(whole, Row) or whole.dtype:
        raise UnmodelledError(getattr(whole, "why", "deletes an entry of something that is no list or dict"))
    held = whole.entries()
    found = run.item(whole, key)
    del held[key if isinstance(key, slice) else run.item(range(len(held)), key)]
    whole.replace(held)
    return found


def is_set(thing: Any) -> bool:
    return isinstance(thing, Table) and thing.is_set


def change_set(run: Operations, operation: Operator, table: Table, others: Any) -> Table:
    """Does `table |= others` or `table -= others`, and returns the table."""
    if operation not in (operator.or_, operator.sub):
        raise UnmodelledError(f"applies {operation.__name__} to a set, which is not modelled")
    for key in keys_in(run, others):
        if operation is operator.sub:
            table.discard(key)
        else:
            table.put(key, None)
    return table


def combined(run: Operations, operation: Operator, table: Table, others: Any) -> Table:
    made = change_set(run, operation, table.copied(), others)
    made.frozen = table.frozen
    return made


def over_members(
    run: Operations, tree: Any, source: Any, entries: Callable[[Any], Iterator[Any]], is_summed: bool = False
) -> Bag:
    """Runs a comprehension at once. It may change nothing, so that neither its order nor its time matters."""
    is_padded = is_summed and _vanishes(tree, source)
    given = _padded_items(source.table) if is_padded else members(run, source)
    try:
        effects, made = run.effects, list(entries(tuple(given)))
    except RaisedError as error:
        # No handler may follow it, as the real code may meet another error first, or stop before any.
        raise UnmodelledError(str(error)) from None
    if effects != run.effects or any(isinstance(part, ast.NamedExpr) for part in ast.walk(tree)):
        raise UnmodelledError("makes calls as it goes over entries that come in no fixed order")
    return Bag(made, math.inf if isinstance(tree, ast.ListComp) else run.events)


def unordered_dict(made: Table, bag: Bag) -> Table:
    if not made.grows and len(made.fields) < len(bag.entries):
        raise UnmodelledError("gives one key several entries, in no fixed order")
    for _, entry in bag.entries:
        check_key(entry)  # A function or a generator would see whichever key came last.
    made.is_unordered = True
    return made


def _vanishes(tree: Any, source: Any) -> bool:
    """Tells whether a key with the value 0 adds nothing, as in `sum(x for key, x in d.items() if ...)`."""
    if not (isinstance(source, Part) and source.name == "items" and not source.table.grows):
        return False
    match tree.generators:
        case [ast.comprehension(target=ast.Tuple(elts=[ast.Name(id=key), ast.Name(id=name)]))]:
            return ast.unparse(tree.elt) in (name, f"{key} * {name}", f"{name} * {key}")
    return False


def _padded_items(table: Table) -> list[Any]:
    table.show_keys()
    return list(zip(table.fields, map(partial(table.entry, default=0), table.fields), strict=True))
