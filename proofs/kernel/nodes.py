"""Expression graphs. Equal expressions are one object, so sharing is kept and comparison is by identity."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NoReturn, TypeAlias
from weakref import ref

Sort: TypeAlias = str | int
""""Real", "Bool", or n for a list whose entries are n reals each."""
Signature: TypeAlias = Callable[[tuple[Sort, ...], Any], bool]
_BOOLEAN = ("true", "false", "and", "or", "not", "<", "=", "forall")


class Node:
    """An operation from `SIGNATURES` on other nodes. Only `node` makes one, so every graph is well sorted."""

    __slots__ = ("__weakref__", "args", "free", "label", "op", "sort")
    op: str
    args: tuple[Node, ...]
    label: Any
    sort: Sort
    free: frozenset[Any] | None

    def __init__(self, *_: Any) -> None:
        raise TypeError("only the function `node` makes a node")

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise TypeError("a node cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles through `node`, so that a worker that is sent a formula finds its own copy of each part."""
        return partial(node, label=self.label, sort=self.sort), (self.op, *self.args)


def is_sort(given: Any) -> bool:
    return given in ("Real", "Bool") or (type(given) is int and given >= 0)


def _fixed(*signature: Sort) -> Signature:
    return lambda sorts, label: signature == sorts and label is None


def _any_number_of(sort: Sort) -> Signature:
    return lambda sorts, label: len(sorts) > 1 and sorts.count(sort) == len(sorts) and label is None


SIGNATURES: dict[str, Signature] = {
    **dict.fromkeys(("true", "false"), _fixed("Bool")),
    **dict.fromkeys(("and", "or"), _any_number_of("Bool")),
    **dict.fromkeys(("+", "*"), _any_number_of("Real")),
    **dict.fromkeys(("-", "/"), _fixed("Real", "Real", "Real")),
    **dict.fromkeys(("ln", "exp", "ceil"), _fixed("Real", "Real")),
    "not": _fixed("Bool", "Bool"),
    "<": _fixed("Real", "Real", "Bool"),
    "=": lambda sorts, label: sorts == (sorts[0], sorts[0], "Bool") and label is None,
    "ite": lambda sorts, label: sorts == ("Bool", *[sorts[-1]] * 3) and label is None,
    "const": lambda sorts, label: sorts == ("Real",) and type(label) is Fraction,
    "var": lambda sorts, label: len(sorts) == 1,
    "apply": lambda sorts, label: type(label) in (str, int),
    "nil": lambda sorts, label: len(sorts) == 1 and type(sorts[0]) is int and label is None,
    "snoc": lambda sorts, label: sorts == (n := len(sorts) - 2, *["Real"] * n, n) and label is None,
    "forall": lambda sorts, label: sorts == ("Bool", "Bool") and all(map(is_sort, label[1])),
    "choice": lambda sorts, label: len(sorts) == 2,
}
"""Whether an operation takes arguments of these sorts to a result of the last. `binding` adds "call"."""

_INTERNED: dict[tuple[Any, ...], ref[Node]] = {}
"""The nodes that exist. A WeakValueDictionary's methods would take a third of the time of a proof."""
_set_op, _set_args, _set_label, _set_sort, remember_free = (
    vars(Node)[name].__set__ for name in ("op", "args", "label", "sort", "free")
)


def node(op: str, *args: Node, label: Any = None, sort: Sort | None = None) -> Node:
    if sort is None:
        sort = "Bool" if op in _BOOLEAN else args[1].sort if op == "ite" else "Real"
    key = op, args, label, sort
    if (known := _INTERNED.get(key)) and (graph := known()):
        return graph
    # What is not a node has no sort here, so that nothing else can stand in a graph.
    sorts = (*[one.sort if type(one) is Node else "" for one in args], sort)
    fits = "" not in sorts and is_sort(sort) and op in SIGNATURES and SIGNATURES[op](sorts, label)
    if not fits or (op == "choice" and not (args[0].op == "forall" and args[0].label[1][label] == sort)):
        raise TypeError(f"there is no operation {op!r} from {sorts[:-1]} to {sort!r}")
    graph = object.__new__(Node)
    _set_op(graph, op)
    _set_args(graph, args)
    _set_label(graph, label)
    _set_sort(graph, sort)
    remember_free(graph, None)
    _INTERNED[key] = ref(graph, partial(_INTERNED.pop, key))
    return graph


@lru_cache(maxsize=1000)
def constant(number: int | Fraction) -> Node:
    return node("const", label=Fraction(number))


TRUE, FALSE, ZERO, ONE = node("true"), node("false"), constant(0), constant(1)
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def simplified(op: str, *args: Node) -> Node:
    """Makes a node with constants folded. A quotient by 0, or the logarithm of 0, is some fixed number."""
    if op in ("and", "or"):
        neutral, absorbing = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
        kept = [part for part in dict.fromkeys(args) if part is not neutral]
        return absorbing if absorbing in kept else node(op, *kept) if kept[1:] else (*kept, neutral)[0]
    if op in ("+", "*") and len(args) != 2:
        return node(op, *args)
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
    """Lists every node under the roots once, each after its arguments."""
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
