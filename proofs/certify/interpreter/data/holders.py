"""All that can change is a field of a `Holder`, where it can be watched."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .forms import ZERO, Form
from .numbers import Number
from .unknowns import UNSET, Unknown


@dataclass(frozen=True, eq=False)
class Undecided:
    """A field that may hold one of several things. Reading it forks the path."""

    read: Callable[[], Any]
    number: Number | None = None
    """If it is either unset or a number, this is the number. It equals `blank` while the field is unset."""
    blank: Form = ZERO


@dataclass(frozen=True, eq=False)
class OptionalRecord(Undecided):
    """A field that holds either None or a record of one shape."""

    keys: tuple[Any, ...] = field(kw_only=True)
    record: Callable[[], Any] = field(kw_only=True)
    """It gives what the field holds unless that is None."""


@dataclass(frozen=True, eq=False)
class MaybeUnset(Undecided):
    """A field that is not followed, and that no item may have set yet."""

    unknown: Unknown = field(kw_only=True)
    """What it holds if it is set."""


class Holder:
    def __init__(self, fields: dict[Any, Any] | None = None) -> None:
        self.fields: dict[Any, Any] = fields or {}

    def get(self, key: Any) -> Any:
        held = self.fields.get(key, UNSET)
        return held.read() if isinstance(held, Undecided) else held
