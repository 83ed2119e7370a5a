"""Expression graphs. Equal expressions are one object, so sharing is kept and comparison is by identity."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, TypeAlias
from weakref import ref

Sort: TypeAlias = str | int
""""Real", "Bool", or n for a list whose entries are n reals each."""
_BOOLEAN = ("true", "false", "and", "or", "not", "<", "=", "forall")


class Node:
    """`op` is "var" or "const", an SMT-LIB operator, "ln", "exp", "ceil", or one of `binding`'s."""

    __slots__ = ("__weakref__", "args", "free", "label", "op", "sort")

    def __init__(self, op: str, args: tuple[Node, ...], label: Any, sort: Sort) -> None:
        self.op, self.args, self.label, self.sort = op, args, label, sort
        self.free: frozenset[Any] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker that is sent a formula must find its own copy of each part."""
        return partial(node, label=self.label, sort=self.sort), (self.op, *self.args)


_INTERNED: dict[tuple[Any, ...], ref[Node]] = {}
"""Not a WeakValueDictionary, whose methods would take a third of the time of a proof."""


def node(op: str, *args: Node, label: Any = None, sort: Sort | None = None) -> Node:
    if sort is None:
        sort = "Bool" if op in _BOOLEAN else args[1].sort if op == "ite" else "Real"
    key = op, args, label, sort
    if (known := _INTERNED.get(key)) and (graph := known()):
        return graph
    graph = Node(*key)
    _INTERNED[key] = ref(graph, partial(_INTERNED.pop, key))
    return graph


@lru_cache(maxsize=1000)
def constant(number: int | Fraction) -> Node:
    return node("const", label=Fraction(number))


TRUE, FALSE, ZERO, ONE = node("true"), node("false"), constant(0), constant(1)
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def simplified(op: str, *args: Node) -> Node:
    """The operation, with constants folded. A quotient by 0, or the logarithm of 0, is some fixed number."""
    if op in ("and", "or"):
        neutral, absorbing = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
        kept = [part for part in dict.fromkeys(args) if part is not neutral]
        return absorbing if absorbing in kept else node(op, *kept) if kept[1:] else (*kept, neutral)[0]
    a, b = args[0], args[-1]
    if op == "not":
        return a.args[0] if a.op == "not" else FALSE if a is TRUE else TRUE if a is FALSE else node(op, a)
    if op == "ite" and (b is FALSE or args[1] is FALSE):
        return simplified("and", a, args[1]) if b is FALSE else simplified("and", simplified("not", a), b)
    if op == "ite" and args[1] is TRUE:
        return TRUE if b is TRUE else simplified("or", a, b)
    if op == "ite":
        return args[1] if a is TRUE or args[1] is b else b if a is FALSE else node(op, *args)
    if op == "=" and a is not b and isinstance(a.sort, int) and "ite" in (a.op, b.op):
        choice, other = (a, b) if a.op == "ite" else (b, a)
        return simplified("ite", choice.args[0], *(simplified("=", side, other) for side in choice.args[1:]))
    if op in ("<", "=") and a.op == b.op == "const":
        return TRUE if (a.label == b.label if op == "=" else a.label < b.label) else FALSE
    if op in ("<", "=") and a is b:
        return TRUE if op == "=" else FALSE
    if op in _ARITHMETIC and a.op == b.op == "const" and not (op == "/" and b is ZERO):
        return constant(_ARITHMETIC[op](a.label, b.label))
    if (op in ("+", "-") and b is ZERO) or (op in ("*", "/") and b is ONE) or (op == "*" and a is ZERO):
        return a
    if (op == "+" and a is ZERO) or (op == "*" and (a is ONE or b is ZERO)):
        return b
    if (op == "-" and a is b) or (op == "ln" and a is ONE):
        return ZERO
    return (
        a.args[0] if op == "ln" and a.op == "exp" else ONE if op == "exp" and a is ZERO else node(op, *args)
    )


def bottom_up(roots: Iterable[Node], is_leaf: Callable[[Node], bool] = lambda graph: False) -> list[Node]:
    """Every node under the roots, once, each after its arguments."""
    ordered: dict[Node, None] = {}
    above: list[Node] = []
    waiting = [iter(roots)]
    while waiting:
        for current in waiting[-1]:
            if current not in ordered:
                if current.args and not is_leaf(current):
                    above.append(current)
                    waiting.append(iter(current.args))
                    break
                ordered[current] = None
        else:
            waiting.pop()
            if above:
                ordered[above.pop()] = None
    return list(ordered)
