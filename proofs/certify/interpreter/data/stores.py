"""Stores: collections whose size changes with the items, but which are few numbers all the same.

All that is learnt here is a guess. It is enough that the start, and each path of the last round, fits it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from .forms import Form
from .numbers import Number, exactly, is_constant
from .state import Address, Slot, is_same, parts_of, rebuilt
from .unknowns import is_scalar

SIZE, AT = "len", "<at>"
"""The last part of the address of a store's size, and the part before the key of one of its entries."""


class Way(Enum):
    """How a store becomes numbers."""

    SIZES = "It has one shape for each size, so it is a count, and a number for each entry that varies."
    KEYS = "It is a dict or a set with a few keys in any order. Each key is a field, which may be unset."
    SUMS = "It is a dict whose keys only rise, so it is its length and the sum of its values."


@dataclass(frozen=True)
class Source:
    """It stands for the object or the number that was at this address when the loop began."""

    address: Address


@dataclass
class Store:
    way: Way
    is_replaced: bool
    """Whether its field is given a new collection, as when a list is filtered."""
    shapes: dict[int, dict[Any, Any]] = field(default_factory=dict)
    """For each size, the pattern of the entry at each key. A slot at a part's address overrides the part."""
    offered: list[int] = field(default_factory=list)
    """The sizes that this round starts from. Only the last round needs them all."""
    fresh: list[int] = field(default_factory=list)
    """The sizes that this round has found."""
    keys: dict[Any, None] = field(default_factory=dict)
    blanks: dict[Any, Any] = field(default_factory=dict)
    counter: Form | None = None
    """The key that an item adds."""

    def is_settled(self) -> bool:
        """Chooses the sizes of the next round, and tells whether the round that has ended had them all."""
        was_whole = not self.fresh and len(self.offered) == len(self.shapes)
        self.offered, self.fresh = sorted(self.fresh or self.shapes), []
        return was_whole


def pattern_of(thing: Any, sources: Mapping[int, Address]) -> Any:
    """Returns what means the same in every run. Anything else gives `...`, which nothing fits."""
    if parts := parts_of(thing):
        return rebuilt(thing, {key: pattern_of(part, sources) for key, part in parts.items()})
    if is_scalar(thing) and not isinstance(thing, Number):
        return thing
    return Source(sources[id(thing)]) if id(thing) in sources else ...


def is_alike(pattern: Any, thing: Any) -> bool:
    if is_constant(pattern) and type(pattern) is type(thing):
        return pattern == thing and exactly(pattern) == exactly(thing)
    return pattern is not ... and is_same(pattern, thing)


def entry_slots(address: Address, slots: Mapping[Address, Slot]) -> dict[Address, Slot]:
    return {at: slot for at, slot in slots.items() if at[: len(address) + 1] == (*address, AT)}


def leaves(address: Address, thing: Any) -> Iterator[tuple[Address, Any]]:
    """Yields the parts of a record that are no records themselves, with their addresses."""
    if not (parts := parts_of(thing)):
        yield address, thing
    for key, part in parts.items():
        yield from leaves((*address, key), part)
