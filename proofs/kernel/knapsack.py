"""The problem, defined once: items, runs, feasibility, the optimum and the critical value.

An input is a list of (unit value, weight). Each definition is a term in ITEMS, such as `run.profit`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from .terms import (
    Formula,
    Listing,
    Symbolic,
    Term,
    all_of,
    ascending,
    define,
    exists,
    function,
    graph_of,
    implies,
    real,
    variable,
    where,
    wrapped,
)

ITEMS: Listing = variable("items", 2)
VALUE, WEIGHT = real("value"), real("weight")
"""The item that comes after ITEMS."""
_LEVEL, _ROOM, _PROFIT, _WHOLE = real("level"), real("room"), real("profit"), variable("whole", "Bool")


def total(name: str, each: Any) -> Term:
    """Defines the sum over the items of a term in VALUE, WEIGHT and the ITEMS before them."""
    return define(ITEMS, (VALUE, WEIGHT), (so_far := real(name), 0, so_far + each))[0]


def every(name: str, each: Formula) -> Formula:
    return define(ITEMS, (VALUE, WEIGHT), (so_far := variable(name, "Bool"), True, so_far & each))[0]


def _by_level(defined: Any) -> Callable[[Any], Any]:
    return lambda level: defined.at(level=level)


VALID = every("valid", (VALUE >= 0) & (WEIGHT >= 0))
values_from = _by_level(every("values_from", VALUE >= _LEVEL))
values_up_to = _by_level(every("values_up_to", VALUE <= _LEVEL))
weights_from = _by_level(every("weights_from", WEIGHT >= _LEVEL))
weights_up_to = _by_level(every("weights_up_to", WEIGHT <= _LEVEL))
weight_above = _by_level(total("weight_above", where(VALUE > _LEVEL, WEIGHT, 0)))
weight_at = _by_level(total("weight_at", where(VALUE == _LEVEL, WEIGHT, 0)))
weight_below = _by_level(total("weight_below", where(VALUE < _LEVEL, WEIGHT, 0)))


def is_critical(p: Any) -> Formula:
    """Says that p is the least value that the optimum takes, also if all items fit (Definition 2.1)."""
    fills = weight_above(p) + weight_at(p) >= 1
    return all_of(weight_above(p) < 1, weight_at(p) > 0, fills | (weight_below(p) == 0))


def _is_choice(amount: Any, whole: Any) -> Formula:
    return ascending(0, amount, WEIGHT) & implies(whole, (amount == 0) | (amount == WEIGHT))


def _earns() -> Formula:
    so_far, taken, used, earned = function("can_earn", "Bool"), real("taken"), real("used"), real("earned")
    packed = all_of(
        so_far(used, earned),
        _is_choice(taken, _WHOLE),
        used + taken <= _ROOM,
        _PROFIT <= earned + VALUE * taken,
    )
    case = so_far(_ROOM, _PROFIT), (_ROOM >= 0) & (_PROFIT <= 0), exists([taken, used, earned], packed)
    return define(ITEMS, (VALUE, WEIGHT), case)[0]


_EARNS = _earns()


def can_earn(profit: Any, room: Any = 1, whole: Any = False) -> Formula:
    """Says that an offline packing within this room earns at least this. The optimum is the greatest such."""
    return _EARNS.at(profit=profit, room=room, whole=whole)


class Run(NamedTuple):
    """An online algorithm: what it takes of the next item, as a function of the items so far."""

    amount: Term
    fill: Term
    profit: Term
    feasible: Formula
    """Says that so far it has raised no error, taken a legal part of each item, and kept to capacity 1."""
    integral: Formula
    state: Any = None
    loops: Any = ()

    @staticmethod
    def of(amount: Term, defined: Formula | bool = True, state: Any = None, loops: Any = ()) -> Run:
        fill, profit = total("run.fill", amount), total("run.profit", VALUE * amount)
        feasible = every("run.feasible", all_of(defined, _is_choice(amount, False), fill + amount <= 1))
        return Run(
            amount, fill, profit, feasible, every("run.integral", _is_choice(amount, True)), state, loops
        )


def leafwise(change: Callable[..., Any], *trees: Any) -> Any:
    """Copies nested tuples, with `change` applied to the numbers, formulas and lists in them."""
    first = trees[0]
    if all(isinstance(tree, Symbolic) for tree in trees):
        return change(*(wrapped(graph_of(tree)) for tree in trees))
    if isinstance(first, tuple) and all(type(tree) is type(first) for tree in trees):
        return tuple.__new__(type(first), (leafwise(change, *parts) for parts in zip(*trees, strict=True)))
    if any(isinstance(tree, Symbolic | tuple) or tree != first for tree in trees):
        raise TypeError(f"a {type(first).__name__} would change into something else")
    return first


def at(tree: Any, /, **values: Any) -> Any:
    return leafwise(lambda leaf: leaf.at(**values), tree)
