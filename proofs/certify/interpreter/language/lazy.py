"""Iterators over the items. They are evaluated at once, which must make no difference to the code."""

from collections.abc import Callable, Iterable
from typing import Any

from ..data.paths import UnmodelledError
from ..data.state import is_same
from ..data.unknowns import Unknown
from ..data.values import Column, Holder
from .objects import Objects


def made_lazily(run: Objects, make: Callable[[], Any], sources: Iterable[Any]) -> Any:
    """Returns what `make` gives. A column may be used only once, while `make` would still give the same."""
    phase, made = run.phase, make()
    events, was_the_loop = run.events, run.phase != phase

    def check() -> None:
        # The loop cannot be run again, so only the call that uses it may have come since.
        if not (run.events <= events + 1 if was_the_loop else _is_alike(make(), made)):
            raise UnmodelledError("changes what an iterator over the items reads before it is used up")

    if isinstance(made, Column):
        made.checks = [*(one for source in sources for one in getattr(source, "checks", ())), check]
    return made


def use_up(run: Objects, thing: Any) -> None:
    if isinstance(thing, Column) and thing.checks:
        if thing.is_used or run.phase in ("inside", "mapping"):
            raise UnmodelledError("uses an iterator over the items more than once")
        thing.is_used = True
        for check in thing.checks:
            check()


def _is_alike(a: Any, b: Any) -> bool:
    if a is b or type(a) is not type(b):
        return a is b
    if isinstance(a, Column):
        return _is_alike((a.entry, a.closing, a.short), (b.entry, b.closing, b.short))
    if isinstance(a, Holder):
        return _is_alike(tuple(a.fields.items()), tuple(b.fields.items()))
    if isinstance(a, tuple):
        return len(a) == len(b) and all(map(_is_alike, a, b))
    return isinstance(a, Unknown) or is_same(a, b)
