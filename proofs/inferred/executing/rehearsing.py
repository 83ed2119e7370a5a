"""Making a library call for real, on stand-ins, since its model checks fewer arguments than it does."""

import io
import logging
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from .numbers import Number
from .operations import View
from .paths import UnmodelledError
from .unknowns import Unknown, like_of
from .values import Column, Function, Model, Partial, Row, Table

_SAMPLES = {int: 2, float: 2.0, str: "text"}
_REHEARSED = """builtins.min builtins.max builtins.sum builtins.reversed math.fsum functools.partial
    collections.deque itertools.count numpy.zeros numpy.ones numpy.full""".split()  # noqa: SIM905
"""Of the functions on sequences. The models of the others take no argument that they do not use in full."""
SILENT = logging.Logger("silent", level=10**6)


def rehearse(function: Callable[..., Any], arguments: list[Any], keywords: dict[str, Any]) -> None:
    try:
        function(*map(_sample, arguments), **{name: _sample(given) for name, given in keywords.items()})
    except Exception as error:
        raise UnmodelledError(f"makes a call that raises {type(error).__name__}") from None


def harmless(name: str, function: Any) -> Callable[..., Any] | None:
    """What to rehearse in place of the function with this model: nothing may be shown."""
    if name == "builtins.print":
        return lambda *parts, file=None, **options: print(*parts, file=io.StringIO(), **options)
    if name.startswith("logging."):
        return getattr(SILENT, name.removeprefix("logging."))
    return (
        partial(_unheard, function) if name == "warnings.warn" else function if name in _REHEARSED else None
    )


def _unheard(warn: Any, *arguments: Any, **keywords: Any) -> None:
    with warnings.catch_warnings(action="ignore"):
        warn(*arguments, **keywords)


def _sample(thing: Any) -> Any:
    if isinstance(thing, Row | Column | View) or isinstance(getattr(thing, "like", None), list):
        return [2.0]
    if isinstance(thing, Number | Unknown):
        return _SAMPLES.get(type(like_of(thing)), object())
    if isinstance(thing, Function | Partial | Model):
        return lambda *_: 0
    if type(thing) is tuple:
        return tuple(map(_sample, thing))
    return iter([2.0]) if isinstance(thing, Iterator) else {2.0: 2.0} if isinstance(thing, Table) else thing
