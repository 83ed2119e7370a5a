"""What numbers, named tuples, objects, tables and heaps do when a step is executed on terms."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial, reduce
from heapq import heappop, heappush
from itertools import count
from types import FunctionType, ModuleType
from typing import Any

from okpverify.model import numbers
from okpverify.model.notation import exact

from .knapsack import ITEMS, VALUE, WEIGHT, leafwise
from .nodes import FALSE, TRUE, Node
from .paths import Path
from .state import (
    INDEX,
    Attributes,
    Heap,
    NotCoveredError,
    Offered,
    Reference,
    Table,
    is_before,
    is_record,
)
from .terms import Formula, Term, all_of, function, graph_of, size, where, wrapped

_NUMBER_HELPERS = (numbers.minimum, numbers.maximum, numbers.log, numbers.ceil_log)
_CONVERSIONS = (float, exact, numbers.in_floats)
"""These functions change only a number's type, and so leave a real number as it is."""
RAISED = object()


def as_value(given: Any) -> Any:
    if type(given) in (bool, int, Fraction):
        return wrapped(graph_of(given))
    if (
        given is None
        or given is math.inf
        or isinstance(given, ModuleType)
        or inspect.isroutine(given)
        or isinstance(given, type)
    ):
        return given
    raise NotCoveredError(f"the proofs do not cover {given!r} in a step")


class Machine(Path):
    """The objects that a step works on, and the condition under which it has raised no error."""

    def __init__(self, store: Any) -> None:
        self.store, self.defined = store, all_of()
        self.loops: list[Any] = []
        self.questions: Iterator[int] | None = count()

    def require(self, condition: Node, error: Exception | None = None) -> None:
        self.defined &= Formula(condition)

    def decide(self, condition: Node) -> bool:
        raise NotCoveredError("a number helper branches on a number")

    def either(self, test: Formula, then: Callable[[], Any], otherwise: Callable[[], Any]) -> Any:
        if test.node in (TRUE, FALSE):
            return then() if test else otherwise()
        store, defined, sides = self.store, self.defined, []
        for side in (then, otherwise):
            self.store, self.defined = store, all_of()
            sides.append((side(), self.store, self.defined))
        (a, first, defined_first), (b, second, defined_second) = sides
        self.defined = defined & where(test, defined_first, defined_second)
        if a is RAISED or b is RAISED:
            # The run is not feasible on the side that raises, so only the other side matters.
            result, self.store = (b, second) if a is RAISED else (a, first)
            return result
        merged = partial(leafwise, partial(where, test))
        self.store = merged(first, second)
        if all(any(one is conversion for conversion in _CONVERSIONS) for one in (a, b)):
            return a
        return (
            {name: merged(a[name], b[name]) for name in a if name in b} if type(a) is dict else merged(a, b)
        )

    def call(self, called: Any, *arguments: Any, **keywords: Any) -> Any:
        if called in (min, max) and arguments[1:] and not keywords:
            return reduce(Term.minimum if called is min else Term.maximum, arguments)
        if isinstance(called, partial) or called in _NUMBER_HELPERS or is_record(called):
            return leafwise(lambda leaf: leaf, called(*arguments, **keywords))
        if called in (bool, isinstance, heappop, heappush, *_CONVERSIONS) and not keywords:
            return self._builtin(called, *arguments)
        return self.function(called, *arguments, **keywords)

    def function(self, called: Any, /, *arguments: Any, **keywords: Any) -> Any:
        raise NotImplementedError

    def _builtin(self, called: Any, first: Any, *others: Any) -> Any:
        contents = self.store[first.address] if isinstance(first, Reference) else None
        match others:
            case () if called in _CONVERSIONS:
                return first
            case () if called is bool and isinstance(contents, Heap):
                return size(contents.entries) > 0
            case () if called is bool and isinstance(first, Term | Formula):
                return first if isinstance(first, Formula) else first != 0
            case (kind,) if called is isinstance and isinstance(first, Term) and kind is bool:
                return ~all_of()
            case (kind,) if (
                called is isinstance and isinstance(first, Term) and kind is float and self.questions
            ):
                return function(f"is_float.{next(self.questions)}", "Bool")(ITEMS, VALUE, WEIGHT)
            case () if called is heappop and isinstance(contents, Heap):
                self.require((size(contents.entries) > 0).node)
                self.write(first, contents.rest())
                return contents.lowest()
            case (entry,) if (
                called is heappush and isinstance(contents, Heap) and type(entry) is contents.kind
            ):
                return self.write(first, contents.pushed(others[0]))
        raise NotCoveredError(f"the proofs do not cover this use of {called.__name__}")

    def write(self, target: Reference, contents: Any) -> None:
        self.store = (*self.store[: target.address], contents, *self.store[target.address + 1 :])

    def attribute(self, owner: Any, name: str) -> Any:
        contents = self.store[owner.address] if isinstance(owner, Reference) else None
        if isinstance(owner, ModuleType):
            return as_value(vars(owner)[name])
        if is_record(type(owner)) and name in owner._fields:
            return owner[owner._fields.index(name)]
        if is_record(type(owner)) and type(vars(type(owner)).get(name)) is FunctionType:
            return partial(self.call, vars(type(owner))[name], owner)
        if isinstance(contents, Attributes) and name in (*contents.names, "offer"):
            return contents.as_dict().get(name, partial(self.call, contents.offer, owner))
        if isinstance(contents, Offered) and name == "offer":
            return partial(self._offer, owner)
        raise NotCoveredError(f"the proofs do not cover the attribute {name}")

    def _offer(self, target: Reference, value: Term, weight: Term) -> Term:
        history, inner = self.store[target.address]
        self.write(target, Offered(history.then(value, weight), inner))
        return inner.run.amount.at(items=history, value=value, weight=weight)

    def element(self, target: Any, index: Term, *new: Any) -> Any:
        """Reads an entry of a tuple, table or heap. With `new`, writes it."""
        contents = self.store[target.address] if isinstance(target, Reference) else None
        fixed = index.node.label if index.node.op == "const" and index.node.label.denominator == 1 else None
        if isinstance(target, tuple) and fixed is not None and not new:
            return target[int(fixed)]
        if isinstance(contents, Table) and (fixed is not None or index.node.op == "ceil"):
            self.require(((index >= 0) & (index < contents.length)).node)
            for entry in new:
                self.write(target, Table(where(index == INDEX, entry, contents.cell), contents.length))
            return contents.cell.at(index=index)
        if isinstance(contents, Heap) and fixed == 0 and all(type(entry) is contents.kind for entry in new):
            self.require((size(contents.entries) > 0).node)
            for entry in new:
                self.require((~is_before(contents.lowest(), entry)).node)
                self.write(target, Heap(contents.rest().entries.then(*entry), contents.kind))
            return contents.lowest()
        raise NotCoveredError("the proofs do not cover this subscript")
