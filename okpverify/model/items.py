"""Items and instances. The knapsack's capacity is always 1."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from okpverify.model.errors import InputError
from okpverify.model.notation import exact, spelled


class Item(NamedTuple):
    value: Fraction
    """Profit per unit of weight."""
    weight: Fraction


Instance: TypeAlias = Sequence[Item]


def make_items(pairs: Iterable[Any]) -> list[Item]:
    """Makes exact, checked items from (unit value, weight) pairs of numbers or strings."""
    items = []
    for position, pair in enumerate(pairs, 1):
        if isinstance(pair, str | dict) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"item {position} is not a (value, weight) pair")
        item = Item(exact(pair[0], f"item {position}: value"), exact(pair[1], f"item {position}: weight"))
        for name, number in zip(Item._fields, item, strict=True):
            if number.numerator < 0:
                raise InputError(f"item {position}: {name} {spelled(number)} is negative")
        items.append(item)
    return items


def spelled_items(items: Instance) -> list[list[str]]:
    # A long instance repeats its numbers, and hashing a Fraction is slow.
    spell = cache(lambda ratio: spelled(Fraction(*ratio)))
    return [[spell(value.as_integer_ratio()), spell(weight.as_integer_ratio())] for value, weight in items]
