"""Values that the interpreter does not follow. They are harmless as long as only their type matters."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from .numbers import Boxed, is_number, is_whole
from .paths import UnmodelledError


class _Unset:
    pass


UNSET: Any = _Unset()
"""It stands for a field that does not exist."""


@dataclass(frozen=True, eq=False)
class Unknown:
    """It may be stored, passed and printed. Any other use is a fault, which `why` describes."""

    why: str
    like: Any = field(default=UNSET, kw_only=True)
    """If its type is sure, this is a number or a text of that type, or a list of one such entry.

    Only then may it be added and multiplied. Anything else might raise, or change what a decision reads.
    """
    is_numpy: bool = field(default=False, kw_only=True)
    """It is set for one of numpy's numbers, with which a division by zero raises no error."""


def is_scalar(thing: Any) -> bool:
    return is_number(thing) or thing is None or isinstance(thing, float | str | Enum)


def like_of(thing: Any) -> Any:
    """Returns a number or a text of the same type, or UNSET. An infinity has none, as `round` fails on it."""
    if isinstance(thing, Unknown):
        return UNSET if isinstance(thing.like, list) else thing.like
    if is_number(thing):
        return -1 if is_whole(thing) else 1.0  # As for a long count, there is no character -1.
    return "" if type(thing) is str else UNSET


def is_numeric(thing: Any) -> bool:
    return is_number(like_of(thing))


def blurred(thing: Any, why: str) -> Any:
    """Returns a thing of which nothing is known but its type."""
    if type(thing) is tuple:
        return tuple(blurred(part, why) for part in thing)
    return Unknown(why, like=like_of(thing))


def known(thing: Any) -> Any:
    if isinstance(thing, Unknown):
        raise UnmodelledError(thing.why)
    return thing


def check_key(key: Any) -> None:
    if isinstance(key, tuple):
        for part in key:
            check_key(part)
    elif isinstance(key, Boxed) or (like_of(key) is UNSET and not is_scalar(known(key))):
        raise UnmodelledError("uses an object as a key")


@dataclass(frozen=True, eq=False)
class Total(Unknown):
    """A sum over all the items, of which `part` is the present item's."""

    part: Any
    all_positive: str | None = None
    """It names the claim that all the items' parts have one sign."""


@dataclass(frozen=True, eq=False)
class Extreme(Unknown):
    """The least or the greatest of all the items' entries, of which `entry` is the present item's."""

    is_least: bool
    entry: Any
    all_positive: str


@dataclass(frozen=True, eq=False)
class Prefix(Unknown):
    """The entries up to and including the present item's, of which only the greatest is followed."""

    highest: Any


class Position(Unknown):
    """The index of one of the items."""


class Undefined(Unknown):
    """A float that may be infinite or NaN, as numpy gives with a warning where Python would raise."""


@dataclass(frozen=True, eq=False)
class Count(Unknown):
    """The number of the items whose entry in the column `flags` is true."""

    flags: Any
    is_of_indices: bool = False


@dataclass(frozen=True, eq=False)
class Positive(Unknown):
    """A figure that is sure to be above 0, and so may be divided by."""

    all_positive: str | None = None
    """If it is some item's entry, it is above 0 only by this claim, or if that item's path divides by it."""


@dataclass(frozen=True, eq=False)
class Zeros(Unknown):
    """A list of zeros that pads out the answers."""

    count: Any
