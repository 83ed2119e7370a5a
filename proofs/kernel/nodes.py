"""Expression graphs. Equal expressions are one object, so sharing is kept and comparison is by identity."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any
from weakref import WeakValueDictionary


class Node:
    """`op` is "var" or "const" with a `label`, or an SMT-LIB operator, "ln" or "exp" with `args`."""

    __slots__ = ("__weakref__", "args", "label", "op")

    def __init__(self, op: str, args: tuple[Node, ...], label: Any) -> None:
        self.op, self.args, self.label = op, args, label


_INTERNED: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


def node(op: str, *args: Node, label: Any = None) -> Node:
    return _INTERNED.setdefault((op, args, label), Node(op, args, label))


def constant(number: int | Fraction) -> Node:
    return node("const", label=Fraction(number))


TRUE, FALSE, ZERO, ONE = node("true"), node("false"), constant(0), constant(1)


def bottom_up(roots: Iterable[Node]) -> list[Node]:
    """Every node under the roots, once, each after its arguments."""
    ordered: dict[Node, None] = {}
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        current, expanded = stack.pop()
        if expanded:
            ordered[current] = None
        elif current not in ordered:
            stack += [(current, True), *((argument, False) for argument in reversed(current.args))]
    return list(ordered)
