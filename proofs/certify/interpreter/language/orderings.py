"""The items in another order than that of their arrival, as an offline optimum takes them."""

from dataclasses import dataclass, replace
from typing import Any

from ..data.columns import Column
from ..data.numbers import is_number
from ..data.rows import per_item
from ..data.unknowns import UNSET, Unknown
from .broadcasts import Broadcasts

WHY = "uses the order of all the items, which an online algorithm cannot know"


@dataclass(frozen=True, eq=False)
class Ordered(Unknown):
    """A list or an array of the entries of some of the items. Nothing is known of their places in it."""

    entry: Any
    """The present item's entry. It is UNSET if that item is sure to have none."""
    has_all: bool
    is_array: bool = False
    is_of_indices: bool = False


def in_order(run: Broadcasts, column: Column, sample: Any, is_array: bool = False) -> Unknown:
    """Returns the column's entries in an unknown order. `sample` stands for any one of them."""
    if not run.sees_each_item or column.is_closed:
        return Unknown(WHY, like=[sample])
    has_all = column.entry is not UNSET and not (column.short or column.origin) and column.size is None
    return Ordered(WHY, column.entry, has_all, is_array, like=[sample])


def part_in_order(run: Broadcasts, whole: Any, key: Any) -> Any:
    """Returns `whole[key]` if either is in such an order and the part is sure to exist, or else UNSET."""
    if isinstance(whole, Ordered) and isinstance(key, slice):
        ends = key.start, key.stop
        if all(end is None or type(end) is int for end in (*ends, key.step)) and key.step != 0:
            return replace(whole, has_all=whole.has_all and ends == (None, None) and key.step in (None, -1))
    if isinstance(whole, Ordered) and whole.has_all and type(key) is int and key in (0, -1):
        return whole.like[0]
    if isinstance(key, Ordered) and key.is_of_indices and run.sees_each_item and (array := per_item(whole)):
        is_full = not (array.short or array.origin or array.is_closed) and array.size is None
        if is_full and array.dtype is float and is_number(array.entry):
            # The present place holds some item's entry, which that item's own path shows to be a number.
            figure = Unknown(WHY, like=1.0)
            return (
                Column(figure, float)
                if key.has_all
                else Ordered(WHY, array.entry, False, True, like=[figure])
            )
    return UNSET
