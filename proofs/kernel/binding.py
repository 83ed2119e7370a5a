"""Substitution, quantifiers, and definitions by recursion on a list.

Lists are built from "nil" by "snoc", which appends an entry. "apply" is an arbitrary function, and "call" a
defined one, which unfolds as soon as its list is seen to be empty or to end in an entry.

A "choice" picks from the set of values that break its "forall". It depends on that set and on nothing else,
so equals may replace equals in the quantifier's body, but the quantifier itself is never replaced.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from .nodes import SIGNATURES, Node, Sort, bottom_up, node, remember_free, simplified


def variable(name: Any, sort: Sort) -> Node:
    return node("var", label=name, sort=sort)


def free(root: Node) -> frozenset[Any]:
    """Returns the free variables in a graph, and the names of its arbitrary functions."""
    if root.free is None:
        for graph in bottom_up([root], lambda graph: graph.free is not None):
            if graph.free is None:
                own = {graph} if graph.op == "var" else {graph.label} if graph.op == "apply" else set()
                inside = graph.label[0].functions if graph.op == "call" else ()
                found = frozenset(own).union(inside, *map(free, graph.args))
                remember_free(graph, found - set(_bound(*graph.label)) if graph.op == "forall" else found)
    return root.free or frozenset()


def substitute(
    root: Node, values: Mapping[Node, Node], functions: Mapping[Any, Callable[..., Node]] = {}
) -> Node:
    """Replaces subterms, and arbitrary functions by name, all at once and without capture."""
    return _substituted(root, tuple(values.items()), tuple(functions.items()))


@lru_cache(maxsize=10_000)
def _substituted(root: Node, pairs: tuple[Any, ...], named: tuple[Any, ...]) -> Node:
    values, functions = dict(pairs), dict(named)
    if any(old.sort != new.sort for old, new in pairs):
        raise TypeError("a substitution must keep the sort")
    touched = frozenset(functions).union(*map(free, values))
    done: dict[Node, Node] = {}

    def is_leaf(graph: Node) -> bool:
        binds = graph.op in ("forall", "choice")
        return binds or graph in values or touched.isdisjoint(graph.free or free(graph))

    def within(quantified: Node) -> Node:
        fresh = [variable(object(), sort) for sort in quantified.label[1]]
        return forall(fresh, substitute(instance(quantified, fresh), values, functions))

    for graph in bottom_up([root], is_leaf):
        if graph in values or touched.isdisjoint(graph.free or free(graph)):
            done[graph] = values.get(graph, graph)
        elif graph.op == "forall":
            done[graph] = within(graph)
        elif graph.op == "choice":
            done[graph] = node("choice", within(graph.args[0]), label=graph.label, sort=graph.sort)
        else:
            args = [done[argument] for argument in graph.args]
            if graph.op == "apply" and graph.label in functions:
                done[graph] = functions[graph.label](*args)
            elif graph.op == "call":
                if functions and not graph.label[0].functions.isdisjoint(functions):
                    raise TypeError("a function cannot be replaced inside a definition")
                done[graph] = _call(*graph.label, *args)
            elif graph.op in ("var", "apply", "snoc"):
                done[graph] = node(graph.op, *args, label=graph.label, sort=graph.sort)
            else:
                done[graph] = simplified(graph.op, *args)
    return done[root]


def _bound(height: int, sorts: Sequence[Sort]) -> list[Node]:
    return [variable((height, position), sort) for position, sort in enumerate(sorts)]


def forall(variables: Sequence[Node], body: Node) -> Node:
    """Quantifies the variables. They are renamed by the quantifier's depth, so their names do not matter."""
    height = 1 + max((inner.label[0] for inner in bottom_up([body]) if inner.op == "forall"), default=0)
    label = height, tuple(one.sort for one in variables)
    if len({one for one in variables if one.op == "var"}) != len(variables):
        raise TypeError("a quantifier takes distinct variables")
    bound = _bound(*label)
    if not (free(body) - set(variables)).isdisjoint(bound):
        raise TypeError("the quantifier would capture a variable that was taken out of another")
    return node("forall", substitute(body, dict(zip(variables, bound, strict=True))), label=label)


def instance(quantified: Node, terms: Sequence[Node]) -> Node:
    return substitute(quantified.args[0], dict(zip(_bound(*quantified.label), terms, strict=True)))


@dataclass(frozen=True)
class Definition:
    """Functions defined together. Equal definitions are the same functions, whatever they are named."""

    formals: tuple[Node, ...]
    """The list before the last entry, that entry's numbers, and the parameters."""
    cases: tuple[tuple[Node, tuple[Node, ...], Node, Node], ...]
    """For each function: what stands for it on the shorter list, its further arguments, start and step."""
    names: tuple[str, ...] = field(compare=False)
    functions: frozenset[Any] = field(compare=False, init=False)
    """The names of the arbitrary functions in it."""

    def __post_init__(self) -> None:
        """Checks that a call depends on nothing but its arguments, and each step only on the shorter list."""
        width = int(self.formals[0].sort)
        fits = [one.sort for one in self.formals[1 : 1 + width]] == ["Real"] * width
        keys = [key for key, *_ in self.cases if key.op == "var"]
        marks = {index for index, (key, *_) in enumerate(self.cases) if key.op == "apply"}
        functions: set[str] = set()
        for key, further, start, step in self.cases:
            own = [*self.formals, *further, *keys]
            fits &= all(one.op == "var" for one in own) and len(set(own)) == len(own)
            fits &= key.sort == start.sort == step.sort and (key.op == "apply" or not further)
            functions |= {one for one in free(start) | free(step) if type(one) is str}
            fits &= free(start) <= {*self.formals[1 + width :], *further, *functions}
            fits &= free(step) <= {*own, *marks, *functions}
            for use in bottom_up([step], lambda graph: marks.isdisjoint(free(graph))):
                if use.op == "apply" and use.label in marks:
                    _, expected, first, _ = self.cases[use.label]
                    fits &= _sorts(*use.args, use) == _sorts(*expected, first)
        if not fits:
            raise TypeError(f"the definition of {', '.join(self.names)} is not a recursion on the list")
        object.__setattr__(self, "functions", frozenset(functions))


def _sorts(*graphs: Node) -> tuple[Sort, ...]:
    return tuple([graph.sort for graph in graphs])


def _is_call(sorts: tuple[Sort, ...], label: Any) -> bool:
    definition, index = label
    items, *others = definition.formals
    _, further, start, _ = definition.cases[index]
    return type(definition) is Definition and sorts == _sorts(items, *others[items.sort :], *further, start)


SIGNATURES["call"] = _is_call


def define(items: Node, entry: Sequence[Node], cases: Mapping[Node, tuple[Node, Node]]) -> list[Node]:
    """Defines functions of `items`, each by its value on the empty list and once `entry` is appended.

    A key stands for the value on `items`. It is a variable, or an arbitrary function of variables, which a
    step may apply to other arguments too. Any other variable becomes a parameter.
    """
    own = [items, *entry, *(key for key in cases if key.op == "var")]
    for key in cases:
        distinct = [*own, *key.args]
        well_formed = all(one.op == "var" for one in distinct) and len(set(distinct)) == len(distinct)
        if not (well_formed and len(entry) == items.sort and key.op in ("var", "apply")):
            raise TypeError(f"the definition of {key.label} is not a recursion on the list")
    found = (one for key, case in cases.items() for one in _variables_of(*case) if one not in key.args)
    parameters = [one for one in dict.fromkeys(found) if one not in own]
    renamed = {one: variable(position, one.sort) for position, one in enumerate([*own, *parameters])}
    marks = {key: partial(node, "apply", label=index, sort=key.sort) for index, key in enumerate(cases)}
    functions = {key.label: mark for key, mark in marks.items() if key.op == "apply"}
    canonical = []
    for key, (start, step) in cases.items():
        local = renamed | {one: variable(-position, one.sort) for position, one in enumerate(key.args, 1)}
        further = tuple(local[one] for one in key.args)
        canonical.append(
            (
                renamed.get(key) or marks[key](),
                further,
                substitute(start, local),
                substitute(step, local, functions),
            )
        )
    formals = tuple(renamed[one] for one in (items, *entry, *parameters))
    definition = Definition(
        formals, tuple(canonical), tuple(str(key.label).partition("'")[0] for key in cases)
    )
    return [_call(definition, index, items, *parameters, *key.args) for index, key in enumerate(cases)]


def _variables_of(*roots: Node) -> list[Node]:
    """Returns the free variables, in the order in which they occur."""
    unbound = frozenset[Any]().union(*map(free, roots))
    return [graph for graph in bottom_up(roots) if graph in unbound]


@lru_cache(maxsize=20_000)
def _call(definition: Definition, index: int, items: Node, *arguments: Node) -> Node:
    _, further, start, step = definition.cases[index]
    if items.op == "ite":
        branches = (_call(definition, index, branch, *arguments) for branch in items.args[1:])
        return simplified("ite", items.args[0], *branches)
    if items.op not in ("nil", "snoc"):
        return node("call", items, *arguments, label=(definition, index), sort=start.sort)
    given = (*items.args, *arguments)
    values = dict(zip((*definition.formals, *further)[-len(given) :], given, strict=True)) if given else {}
    if items.op == "nil":
        return substitute(start, values)
    shorter, functions = (items.args[0], *arguments[: len(arguments) - len(further)]), {}
    for other, (key, *_) in enumerate(definition.cases):
        if key.op == "apply":
            functions[other] = lambda *args, other=other: _call(definition, other, *shorter, *args)
        elif key in free(step):
            values[key] = _call(definition, other, *shorter)
    return substitute(step, values, functions)
