"""Symbolic numbers, formulas and lists. Operators build graphs, and the truth of a formula forks the path."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, Self

from . import binding
from .nodes import FALSE, TRUE, Node, Sort, constant, node, simplified
from .paths import current_path


class Symbolic:
    __slots__ = ("node",)

    def __init__(self, graph: Node) -> None:
        self.node = graph

    def at(self, /, **values: Any) -> Self:
        """Substitutes these values for the variables of these names."""
        return type(self)(binding.substitute(self.node, by_name(values)))


class Formula(Symbolic):
    __slots__ = ()

    def __bool__(self) -> bool:
        return self.node is TRUE or (self.node is not FALSE and current_path.get().decide(self.node))

    def __invert__(self) -> Formula:
        return Formula(simplified("not", self.node))

    def __and__(self, other: Formula | bool) -> Formula:
        return all_of(self, other)

    def __or__(self, other: Formula | bool) -> Formula:
        return any_of(self, other)


def _require(condition: Formula, error: Exception) -> None:
    """Requires the condition of code that runs on a path. A statement is on no path, and needs nothing."""
    if (path := current_path.get(None)) is not None:
        path.require(condition.node, error)


def _operator(op: str, *, swap: bool = False, negate: bool = False) -> Any:
    def method(self: Term, other: Any) -> Any:
        if not isinstance(other, Term | int | Fraction):
            # Not NotImplemented: for `==` Python would then answer False, and hide a branch from the proof.
            raise TypeError(f"a proof is about real numbers, and cannot take in {other!r}")
        a, b = (term(other).node, self.node) if swap else (self.node, term(other).node)
        if op == "/":
            _require(Term(b) != 0, ZeroDivisionError("division by zero"))
        graph = simplified(op, a, b)
        return type(self)(graph) if op not in "<=" else ~Formula(graph) if negate else Formula(graph)

    return method


class Term(Symbolic):
    __slots__ = ()

    __add__, __radd__ = _operator("+"), _operator("+", swap=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", swap=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", swap=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", swap=True)
    __lt__, __ge__ = _operator("<"), _operator("<", negate=True)
    __gt__, __le__ = _operator("<", swap=True), _operator("<", swap=True, negate=True)
    __eq__, __ne__ = _operator("="), _operator("=", negate=True)

    def __neg__(self) -> Term:
        return 0 - self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def minimum(self, other: Any) -> Term:
        return where(other < self, other, self)

    def maximum(self, other: Any) -> Term:
        return where(other > self, other, self)

    def ends(self) -> tuple[Term, Term]:
        return self, self

    def log(self) -> Term:
        _require(self > 0, ValueError("math domain error"))
        return ln(self)

    def exp(self) -> Term:
        return type(self)(simplified("exp", self.node))

    def ceil_log(self, base: Any) -> Term:
        return Whole(ceil(self.log() / term(base).log()).node)


class Whole(Term):
    """A number that may size a list, as in `[zero] * bins`."""

    def __rmul__(self, other: Any) -> Any:
        return Repeated(*other, length=self) if isinstance(other, list) else other * Term(self.node)


class Repeated:
    def __init__(self, cell: Any, *, length: Term) -> None:
        self.cell, self.length = cell, length


class Listing(Symbolic):
    __slots__ = ()

    def then(self, *entry: Any) -> Listing:
        if len(entry) != self.node.sort:
            raise TypeError(f"an entry of this list has {self.node.sort} numbers")
        return Listing(node("snoc", self.node, *(term(part).node for part in entry), sort=self.node.sort))


def wrapped(graph: Node) -> Any:
    return {"Real": Term, "Bool": Formula}.get(str(graph.sort), Listing)(graph)


def graph_of(given: Any) -> Node:
    if isinstance(given, Symbolic):
        return given.node
    return (TRUE if given else FALSE) if isinstance(given, bool) else constant(given)


def by_name(values: dict[str, Any]) -> dict[Node, Node]:
    return {binding.variable(name, graph_of(new).sort): graph_of(new) for name, new in values.items()}


def real(name: str) -> Term:
    return Term(binding.variable(name, "Real"))


def variable(name: Any, sort: Sort) -> Any:
    return wrapped(binding.variable(name, sort))


def empty(width: int) -> Listing:
    return Listing(node("nil", sort=width))


def term(number: Any) -> Term:
    return number if isinstance(number, Term) else Term(constant(number))


def function(name: str, sort: Sort = "Real") -> Callable[..., Any]:
    """Makes an arbitrary function. A theorem that holds one is true whatever function it is."""
    return lambda *args: wrapped(node("apply", *map(graph_of, args), label=name, sort=sort))


def all_of(*parts: Formula | bool) -> Formula:
    return Formula(simplified("and", *map(graph_of, parts)))


def any_of(*parts: Formula | bool) -> Formula:
    return Formula(simplified("or", *map(graph_of, parts)))


def implies(premise: Formula | bool, *conclusions: Formula | bool) -> Formula:
    return ~all_of(premise) | all_of(*conclusions)


def ascending(*numbers: Any) -> Formula:
    return all_of(*(a <= b for a, b in pairwise(numbers)))


def equal(a: Any, b: Any) -> Formula:
    """Says that two numbers, two formulas or two lists are equal."""
    return Formula(simplified("=", graph_of(a), graph_of(b)))


def where(condition: Formula | bool, then: Any, otherwise: Any) -> Any:
    """Chooses between two terms without forking the path."""
    if graph_of(then).sort != graph_of(otherwise).sort:
        raise TypeError("the two sides of a choice are of different kinds")
    return wrapped(simplified("ite", *map(graph_of, (condition, then, otherwise))))


def ln(x: Any) -> Term:
    return Term(simplified("ln", graph_of(x)))


def ceil(x: Any) -> Term:
    return Term(node("ceil", graph_of(x)))


def forall(variables: Sequence[Symbolic], body: Formula) -> Formula:
    return Formula(binding.forall([one.node for one in variables], body.node))


def exists(variables: Sequence[Symbolic], body: Formula) -> Formula:
    return ~forall(variables, ~body)


def define(items: Listing, entry: Sequence[Term], *cases: tuple[Symbolic, Any, Any]) -> list[Any]:
    """Defines functions of a list, each from (its value so far, start, step). See `binding.define`."""
    graphs = {so_far.node: (graph_of(start), graph_of(step)) for so_far, start, step in cases}
    return list(map(wrapped, binding.define(items.node, [part.node for part in entry], graphs)))


def entry_of(width: Any) -> list[Term]:
    return [real(f"entry.{position}") for position in range(width)]


def size(items: Listing) -> Term:
    counted, so_far = variable("list", items.node.sort), real("size")
    return define(counted, entry_of(items.node.sort), (so_far, 0, so_far + 1))[0].at(list=items)
