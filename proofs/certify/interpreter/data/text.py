"""Turning things into text. The text is never read, but making it must not raise or run the user's code."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from okpverify.usercode.origin import is_own

from .numbers import Number, is_constant, is_floating
from .paths import NO_DEEP_NESTS, NO_FRACTIONS, NO_LONG_INTEGERS, UnmodelledError, current
from .sources import is_supplied
from .unknowns import UNSET, Undefined, Unknown, is_scalar, like_of
from .values import Instance

TEXT = Unknown("reads text that it has formatted", like="")
_NO_OWN_TEXT = "no class has a text of its own"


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
    if not (is_floating(thing) or isinstance(like_of(thing), str) or is_constant(thing)):
        current.get().assume(NO_LONG_INTEGERS, "turns into text what may hold an integer of too many digits")
    if isinstance(thing, Undefined):
        return math.inf
    if isinstance(thing, Number | Unknown) and like_of(thing) is not UNSET:
        return like_of(thing)
    if _has_own_text(kind := thing.kind if isinstance(thing, Instance) else type(thing)):
        raise UnmodelledError(f"turns a {kind.__name__} into text")
    if is_scalar(thing):
        return thing
    current.get().assume(_NO_OWN_TEXT, "turns into text what may hold an object with a __repr__ of its own")
    current.get().assume(NO_DEEP_NESTS, "turns into text what may be nested ever more deeply")
    return object()


def note_class(kind: Any) -> None:
    """Notes a class that the code meets, since a log that is printed may hold its objects."""
    if _has_own_text(kind):
        current.get().denied.add(_NO_OWN_TEXT)


def _has_own_text(kind: Any) -> bool:
    bases = filter(is_own, kind.__mro__) if isinstance(kind, type) else ()
    hooks = (vars(base).get(name) for base in bases for name in ("__repr__", "__str__", "__format__"))
    return any(hook is not None and not is_supplied(hook) for hook in hooks)
