"""Turning things into text. The text is never read, but making it must not raise or run the user's code."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from okpverify.usercode.origin import is_own

from .ambient import Maybe, Stamp
from .numbers import Number, is_constant, is_floating
from .paths import NO_DEEP_NESTS, NO_FRACTIONS, NO_LONG_INTEGERS, UnmodelledError, current
from .sources import is_supplied
from .unknowns import UNSET, Undefined, Unknown, is_scalar, like_of
from .utilities import is_value
from .values import Instance

TEXT = Unknown("reads text that it has formatted", like="")
NO_OWN_TEXT = "no class has a text of its own"


def formatted(make: Callable[..., str], *parts: Any) -> Unknown:
    """Whether a layout suits a number depends on its type alone, so each type that it may have is tried."""
    samples = [stand_in(part) for part in parts]
    make(*samples)
    pairs = list(zip(parts, samples, strict=True))
    if any(x is not part and type(x) is float for part, x in pairs):
        make(*(-1 if type(x) is float and not is_floating(part) else x for part, x in pairs))
        try:
            make(*(Fraction(1) if x is not part and type(x) is float else x for part, x in pairs))
        except (TypeError, ValueError):
            current.get().assume(NO_FRACTIONS, "formats a number that may be a Fraction")
    return TEXT


def stand_in(thing: Any) -> Any:
    """Returns something that can be turned into text in the same ways."""
    if isinstance(thing, Stamp) or is_value(thing):
        return thing.specimen if isinstance(thing, Stamp) else thing
    if isinstance(thing, Maybe):
        stand_in(thing.otherwise)
        return None
    if not (is_floating(thing) or isinstance(like_of(thing), str) or is_constant(thing)):
        current.get().assume(NO_LONG_INTEGERS, "turns into text what may hold an integer of too many digits")
    if isinstance(thing, Undefined):
        return math.inf
    if isinstance(thing, Number | Unknown) and like_of(thing) is not UNSET:
        return like_of(thing)
    if own_texts(kind := thing.kind if isinstance(thing, Instance) else type(thing)):
        raise UnmodelledError(f"turns a {kind.__name__} into text")
    if is_scalar(thing):
        return thing
    current.get().assume(NO_OWN_TEXT, "turns into text what may hold an object with a __repr__ of its own")
    current.get().assume(NO_DEEP_NESTS, "turns into text what may be nested ever more deeply")
    return object()


def note_class(kind: Any) -> None:
    """Notes a class that the code meets, since a log that is printed may hold its objects."""
    if own_texts(kind):
        current.get().denied.add(NO_OWN_TEXT)


def own_texts(kind: Any) -> list[str]:
    """Names the methods of the user's own by which its objects are turned into text."""
    bases = [vars(base) for base in kind.__mro__ if is_own(base)] if isinstance(kind, type) else []
    return [
        name
        for name in ("__repr__", "__str__", "__format__")
        if any(name in base and not is_supplied(base[name]) for base in bases)
    ]
