"""Text, printing, logging and clocks. No decision may read what they give."""

import inspect
import logging
from functools import partial
from typing import Any

from okpverify.usercode.origin import is_own

from ..data.paths import UnmodelledError
from ..data.sources import is_supplied
from ..data.text import TEXT, formatted, stand_in
from ..data.unknowns import Unknown
from ..language.expressions import Expressions
from .entry import Entry, Style, entries

_LEVELS = ("debug", "info", "warning", "error", "critical")
_RECORD = (
    "msg: anything, /, *args: anything, exc_info: flag = ..., stacklevel: count = ..., extra: dict = ..."
)
_RESERVED = {"message", "asctime", *vars(logging.makeLogRecord({}))}


def _show(*parts: Any, **_: Any) -> None:
    for part in parts:
        stand_in(part)


def _log(logger: logging.Logger, /, *parts: Any, extra: Any = None, **_: Any) -> None:
    """A filter or a handler of the user's own could raise, or change what a decision reads."""
    hooks: list[Any] = [logging.getLogRecordFactory(), *logger.filters]
    above: logging.Logger | None = logger
    while above:
        hooks += [hook for handler in above.handlers for hook in (handler, *handler.filters)]
        above = above.parent
    for hook in (logger, *hooks):
        kind = hook if isinstance(hook, type) else type(hook)
        if is_own(kind) or (inspect.isroutine(hook) and not is_supplied(hook)):
            raise UnmodelledError("logs through a filter or a handler of its own")
    if extra and _RESERVED & extra.contents().keys():
        raise UnmodelledError("logs an `extra` that the record has already")
    _show(*parts)


def _joined(run: Expressions, glue: str, parts: Any) -> Any:
    listed = list(run.iterate(parts))
    text = glue.join(part.like if isinstance(part, Unknown) else part for part in listed)
    return TEXT if any(isinstance(part, Unknown) for part in listed) else text


def _filled_in(layout: str, /, *parts: Any, **named: Any) -> Unknown:
    def fill(*given: Any) -> str:
        return layout.format(*given[: len(parts)], **dict(zip(named, given[len(parts) :], strict=True)))

    return formatted(fill, *parts, *named.values())


def _time(name: str) -> Unknown:
    return Unknown(f"uses time.{name}, which is not modelled", like=1.0)


_plain = partial(entries, style=Style.PLAIN)
ENTRIES = [
    *_plain("builtins.str", "", str),
    *_plain("builtins.str builtins.repr", "thing: anything, /", partial(formatted, repr)),
    *_plain("builtins.format", "thing: anything, layout: text = ..., /", partial(formatted, format)),
    *_plain("builtins.str.format", "self: text, /, *parts: anything, **named: anything", _filled_in),
    Entry("builtins.str.join", "self: text, parts: fixed, /", _joined),
    *(
        Entry(f"builtins.str.{name}", f"self: text, {more}/", getattr(str, name), Style.PLAIN)
        for names, more in (
            ("lower upper", ""),
            ("strip", "chars: text = ..., "),
            ("startswith endswith", "part: text, "),
        )
        for name in names.split()
    ),
    *_plain(
        "builtins.print",
        "*parts: anything, sep: message | None = ..., end: message | None = ..., file: stream | None = ..., "
        "flush: flag = ...",
        _show,
    ),
    *_plain("warnings.warn", "message: message, category: category = ..., stacklevel: count = ...", _show),
    *_plain("logging.getLogger", "name: text | None = ...", logging.getLogger),
    *_plain(" ".join(f"logging.{level}" for level in _LEVELS), _RECORD, partial(_log, logging.root)),
    *_plain(" ".join(f"logging.Logger.{level}" for level in _LEVELS), f"self: logger, {_RECORD}", _log),
    *_plain("logging.Logger.log", f"self: logger, level: count, {_RECORD}", _log),
    *(
        Entry(f"time.{name}", "", partial(_time, name), Style.PLAIN)
        for name in ("time", "perf_counter", "monotonic", "process_time")
    ),
]
