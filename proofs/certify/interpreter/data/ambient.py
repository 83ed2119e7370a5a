"""Values that come from around the program: clocks, ids and the levels of loggers. None is followed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from .unknowns import UNSET, Unknown, like_of


class Ambient(str):
    """The `why` of such a value, which arithmetic passes on. Code may test it, and both ways are then run."""


@dataclass(frozen=True, eq=False)
class Stamp(Unknown):
    """A date, a time, a span of time or an id. `specimen` is a real one of the same type."""

    specimen: Any
    is_reading: bool = False
    """It is set for what a clock gave. What is computed from that might move on until it overflows."""


@dataclass(frozen=True, eq=False)
class Maybe(Unknown):
    """Either None or the value `otherwise`, whose type is known."""

    otherwise: Unknown


@dataclass(frozen=True, eq=False)
class Doubt(Unknown):
    """The outcome of a test that is not followed. Each outcome may say more about some values."""

    if_true: tuple[tuple[Unknown, Any], ...] = ()
    if_false: tuple[tuple[Unknown, Any], ...] = ()
    is_flag: bool = True
    """Otherwise it is some value that is only as true as the outcome, such as `and` may give."""

    def negated(self) -> "Doubt":
        return Doubt(self.why, self.if_false, self.if_true)


@dataclass(frozen=True, eq=False)
class Serial(Unknown):
    """An `itertools.count`. Its entries have the type of `each`."""

    each: Any


def is_ambient(thing: Any) -> bool:
    return isinstance(thing, Unknown) and isinstance(thing.why, Ambient)


def by_type(things: Iterable[Any]) -> dict[Any, Any]:
    """Returns one thing of each type that these may have. The types that are not known count as one."""
    found: dict[Any, Any] = {}
    for thing in things:
        if isinstance(thing, Maybe):
            found |= by_type([None, thing.otherwise])
        elif isinstance(thing, Stamp) and thing.is_reading:
            found[type(thing.specimen), getattr(thing.specimen, "tzinfo", None)] = thing
        else:
            found[None if thing is None else type(like_of(thing))] = thing
    return found


def one_of(things: Iterable[Any], why: str) -> Unknown:
    """Returns a value that stands for any of these, and keeps as much of their type as it can."""
    types = by_type(things)
    others = [thing for kind, thing in types.items() if kind is not None]
    if type(UNSET) in types or not others:
        return Unknown(why)
    if None in types:
        rest = one_of(others, why)
        return Maybe(why, rest) if has_type(rest) else rest
    if len(others) == 1 and isinstance(others[0], Stamp):
        return replace(others[0], why=why)
    likes = ({int}, -1), ({int, float}, 1.0), ({str}, "")
    return Unknown(why, like=next((like for kinds, like in likes if types.keys() <= kinds), UNSET))


def has_type(thing: Unknown) -> bool:
    return isinstance(thing, Stamp) or like_of(thing) is not UNSET
