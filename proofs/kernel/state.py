"""All that an algorithm's object can reach, as terms, and how a step that is repeated defines functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from types import FunctionType
from typing import Any, NamedTuple

from . import binding
from .knapsack import Run, leafwise
from .nodes import Node
from .terms import (
    Formula,
    Listing,
    Repeated,
    Symbolic,
    Term,
    any_of,
    define,
    empty,
    entry_of,
    function,
    graph_of,
    real,
    variable,
    where,
    wrapped,
)

INDEX = real("index")


class NotCoveredError(TypeError):
    """Raised when the code does something that the proofs do not model."""


@dataclass(frozen=True)
class Reference:
    """A mutable object, by its position in the store."""

    address: int


class Attributes(NamedTuple):
    names: tuple[str, ...]
    values: tuple[Any, ...]
    offer: Any = None

    def as_dict(self) -> dict[str, Any]:
        return dict(zip(self.names, self.values, strict=True))


class Table(NamedTuple):
    cell: Term
    """The entry at INDEX."""
    length: Term


class Heap(NamedTuple):
    """What heapq keeps, as a list that descends to its lowest entry."""

    entries: Listing
    kind: type

    def _from_last(self, name: str, start: Any, step: Callable[[Any, list[Term]], Any]) -> Any:
        heap, entry = variable("heap", self.entries.node.sort), entry_of(self.entries.node.sort)
        return define(heap, entry, (variable(name, graph_of(start).sort), start, step(heap, entry)))[0].at(
            heap=self.entries
        )

    def lowest(self) -> Any:
        fields = range(int(self.entries.node.sort))
        return self.kind(*(self._from_last(f"lowest.{i}", 0, lambda _, last, i=i: last[i]) for i in fields))  # type: ignore[misc]

    def rest(self) -> Heap:
        return Heap(
            self._from_last("rest", empty(int(self.entries.node.sort)), lambda heap, _: heap), self.kind
        )

    def pushed(self, entry: Sequence[Term]) -> Heap:
        heap, so_far = variable("heap", len(entry)), variable("pushed", len(entry))
        last, new = entry_of(len(entry)), [real(f"new.{position}") for position in range(len(entry))]
        step = where(is_before(last, new), so_far.then(*last), heap.then(*last).then(*new))
        pushed = define(heap, last, (so_far, empty(len(entry)).then(*new), step))[0]
        given = {one.node.label: part for one, part in zip(new, entry, strict=True)}
        return Heap(pushed.at(heap=self.entries, **given), self.kind)


def is_before(a: Sequence[Term], b: Sequence[Term]) -> Formula:
    """Says that a comes before b in Python's order on tuples."""
    return (a[0] < b[0]) | ((a[0] == b[0]) & is_before(a[1:], b[1:])) if a else any_of()


@dataclass(frozen=True, eq=False)
class Inner:
    """An algorithm that is known only as a function of the items that it is offered."""

    run: Run


class Offered(NamedTuple):
    history: Listing
    inner: Inner


def is_record(kind: Any) -> bool:
    """Tells whether a class is a NamedTuple that builds, compares and unpacks as any other does."""
    if not (isinstance(kind, type) and kind.__bases__ == (tuple,) and hasattr(kind, "_fields")):
        return False
    special = {name for name, given in vars(kind).items() if name.startswith("__") and callable(given)}
    return special <= {"__new__", "__repr__", "__getnewargs__", "__replace__", "__annotate_func__"}


def same(complaint: str, *trees: Any) -> Any:
    """Returns the one tree that all of these are, and raises with this complaint if they differ."""

    def leaf(*leaves: Symbolic) -> Symbolic:
        if any(one.node is not leaves[0].node for one in leaves):
            raise NotCoveredError(complaint)
        return leaves[0]

    return leafwise(leaf, *trees)


def captured(algorithm: Any) -> tuple[Any, ...]:
    """Returns the store of a newly built object, which lies at address 0."""
    store: list[Any] = []
    addresses: dict[int, int] = {}

    def value(given: Any) -> Any:
        if isinstance(given, Symbolic | int | Fraction):
            return wrapped(graph_of(given))
        if type(given) is tuple or is_record(type(given)):
            return tuple.__new__(type(given), map(value, given))
        if given is None or type(given) is str:
            return given
        if id(given) not in addresses:
            addresses[id(given)] = address = len(store)
            store.append(None)
            store[address] = contents(given)
        return Reference(addresses[id(given)])

    def contents(given: Any) -> Any:
        kind = type(given)
        if kind is Inner:
            return Offered(empty(2), given)
        if kind is Repeated:
            return Table(value(given.cell), value(given.length))
        if kind is list and len(given) == 1 and is_record(type(given[0])):
            return Heap(empty(len(given[0])).then(*given[0]), type(given[0]))
        plain = all(
            getattr(kind, hook) is getattr(object, hook) for hook in ("__getattribute__", "__setattr__")
        )
        offers = type(getattr(kind, "offer", None)) is FunctionType
        if plain and offers and not any(hasattr(kind, name) for name in vars(given)):
            return Attributes(tuple(vars(given)), value(tuple(vars(given).values())), kind.offer)
        raise NotCoveredError(f"the proofs do not cover a {kind.__name__} in an algorithm's state")

    value(algorithm)
    return tuple(store)


def repeated(
    start: Any,
    step: Callable[[Any], tuple[Any, Any]],
    items: Listing,
    entry: Sequence[Term],
    finish: Callable[[Any, Any], Any],
) -> Any:
    """Takes `step` once for each entry of `items`, whatever fields the state has.

    `step` gives the next state and a result. It runs once, on a state in which every leaf is a variable.
    `finish` gets the state after `items` and the result there, before their start is filled in.
    """
    starts: dict[Node, Node] = {}
    numbers = count()

    def arbitrary(tree: Any, name: str) -> Any:
        if isinstance(tree, tuple):
            names = getattr(tree, "_fields", [name] * len(tree))
            parts = [arbitrary(part, field) for part, field in zip(tree, names, strict=True)]
            if isinstance(tree, Table):
                starts[function(parts[0].node.label)(INDEX).node] = starts.pop(parts[0].node)
                parts[0] = function(parts[0].node.label)(INDEX)
            return tuple.__new__(type(tree), parts)
        if not isinstance(tree, Symbolic):
            return tree
        leaf = variable(f"{name}'{items.node.label}{next(numbers)}", tree.node.sort)
        starts[leaf.node] = tree.node
        return leaf

    before = arbitrary(start, "state")
    after, result = step(before)
    steps: dict[Node, Node] = {}
    leafwise(lambda old, new: steps.update({old.node: new.node}), before, after)
    # A leaf that the step returns as it got it keeps its start, and needs no definition.
    initial = {
        old: binding.variable(f"{old.label}'", old.sort) for old in steps if steps[old] is not old or old.args
    }
    defined = binding.define(
        items.node, [one.node for one in entry], {old: (new, steps[old]) for old, new in initial.items()}
    )
    later = dict(zip(initial, defined, strict=True))
    cells = {
        old.label: lambda index, cell=cell: binding.substitute(cell, {INDEX.node: index})
        for old, cell in later.items()
        if old.args
    }
    scalars = {old: new for old, new in later.items() if not old.args}
    general = finish(
        *leafwise(lambda leaf: wrapped(binding.substitute(leaf.node, scalars, cells)), (before, result))
    )
    given = {initial.get(old, old): first for old, first in starts.items()}
    return leafwise(lambda leaf: wrapped(binding.substitute(leaf.node, given)), general)
