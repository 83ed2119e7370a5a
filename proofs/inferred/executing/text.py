"""Turning things into text. The text is never read, but making it must not raise or run the user's code."""

from typing import Any

from okpverify.usercode.origin import is_own

from .numbers import Number
from .paths import UnmodelledError, current
from .sources import is_supplied
from .unknowns import UNSET, Unknown, is_scalar, like_of
from .values import Instance

TEXT = Unknown("reads text that it has formatted", like="")
_NO_OWN_TEXT = "no class has a text of its own"


def stand_in(thing: Any) -> Any:
    """Something that can be turned into text in the same ways."""
    if isinstance(thing, Number | Unknown) and like_of(thing) is not UNSET:
        return like_of(thing)
    if _has_own_text(kind := thing.kind if isinstance(thing, Instance) else type(thing)):
        raise UnmodelledError(f"turns a {kind.__name__} into text")
    if is_scalar(thing):
        return thing
    current.get().assume(_NO_OWN_TEXT, "turns into text what may hold an object with a __repr__ of its own")
    return object()


def note_class(kind: Any) -> None:
    """For each class that the code meets, since a log that is printed may hold its objects."""
    if _has_own_text(kind):
        current.get().denied.add(_NO_OWN_TEXT)


def _has_own_text(kind: Any) -> bool:
    bases = filter(is_own, kind.__mro__) if isinstance(kind, type) else ()
    hooks = (vars(base).get(name) for base in bases for name in ("__repr__", "__str__", "__format__"))
    return any(hook is not None and not is_supplied(hook) for hook in hooks)
