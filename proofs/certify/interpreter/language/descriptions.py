"""Turning into text an object with a `__repr__` or a `__str__`, or a collection that may hold one."""

import abc
import dataclasses
from collections.abc import Iterable
from enum import Enum
from functools import partial
from types import SimpleNamespace
from typing import Any

from okpverify.usercode.origin import is_own

from ..data.ambient import Ambient, Doubt
from ..data.paths import UnmodelledError, current
from ..data.rows import Row
from ..data.tables import Table
from ..data.text import NO_OWN_TEXT, TEXT, own_texts, stand_in
from ..data.unknowns import UNSET, like_of
from ..data.values import Instance
from .doubts import either_way
from .objects import Objects

_MAX_DEPTH = 4
_MAY_RUN = Doubt(Ambient("reads what a __repr__ or a __str__ changes"))


def shown(run: Objects, thing: Any) -> Any:
    """Returns TEXT if it is seen to turn into text, and otherwise the thing. A logger may not ask for it."""
    if not isinstance(thing, Instance | Row | Table | tuple | Enum):
        return thing
    if not own_texts(_kind(thing)) and (isinstance(thing, Enum) or NO_OWN_TEXT not in current.get().denied):
        return thing
    return either_way(run, _MAY_RUN, thing, partial(_described, run, thing, 0))[0]


def _described(run: Objects, thing: Any, depth: int) -> Any:
    hooks = own_texts(_kind(thing))
    parts = () if "__repr__" in hooks else _parts(run, thing)
    if parts is None or "__format__" in hooks or depth == _MAX_DEPTH:
        return thing
    for hook in hooks:
        if type(like_of(run.call(run.attribute(thing, hook)))) is not str:
            raise UnmodelledError(f"has a {hook} that gives something other than text")
    for part in parts:
        stand_in(_described(run, part, depth + 1))
    return TEXT


def _parts(run: Objects, thing: Any) -> Iterable[Any] | None:
    """Returns all that Python's own text of it shows, or None if that is not known."""
    if isinstance(thing, tuple | Enum):
        return thing if isinstance(thing, tuple) else ()
    if isinstance(thing, Row | Table):
        is_known = not (thing.grows or thing.is_followed or getattr(thing, "factory", None))
        return [*thing.fields, *map(thing.get, thing.fields)] if is_known else None
    if not (isinstance(thing, Instance) and isinstance(thing.kind, type)):
        return None
    if thing.kind is SimpleNamespace:
        return [part for part in map(thing.get, thing.fields) if part is not UNSET]
    if not all(base in (object, abc.ABC) or is_own(base) for base in thing.kind.__mro__):
        return None
    fields = dataclasses.fields(thing.kind) if dataclasses.is_dataclass(thing.kind) else ()
    return [run.attribute(thing, field.name) for field in fields if field.repr]


def _kind(thing: Any) -> Any:
    return thing.kind if isinstance(thing, Instance) else type(thing)
