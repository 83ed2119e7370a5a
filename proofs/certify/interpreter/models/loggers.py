"""Loggers. What they write is never read, and their levels are not followed."""

import inspect
import logging
from dataclasses import replace
from functools import partial
from typing import Any

from okpverify.usercode.origin import is_own

from ..data.ambient import Ambient, Doubt
from ..data.paths import UnmodelledError
from ..data.sources import is_supplied
from ..data.tables import Table
from ..data.unknowns import Unknown, known
from .entry import Entry, Style, entries
from .messages import show

_LEVELS = ("debug", "info", "warning", "error", "exception", "critical")
_RECORD = (
    "msg: anything, /, *args: anything, exc_info: flag = ..., stack_info: flag = ..., "
    "stacklevel: count = ..., extra: dict | None = ..."
)
_RESERVED = {"message", "asctime", *vars(logging.makeLogRecord({}))}
_LEVEL = Ambient("decides by the level of a logger, which is not modelled")
_ANY_LOGGER = logging.Logger("any")
"""It stands for a logger whose name is not followed."""
OF_ADAPTERS = (*_LEVELS, "log", "isEnabledFor", "getEffectiveLevel", "setLevel")


def _check(logger: logging.Logger) -> None:
    """A filter or a handler of the user's own could raise, or change what a decision reads."""
    loggers: list[Any] = [logger]
    if logger is _ANY_LOGGER:
        known_ones = logging.root.manager.loggerDict.values()
        loggers = [logging.root, *(one for one in known_ones if isinstance(one, logging.Logger))]
    hooks = [logging.getLogRecordFactory(), logging.getLoggerClass()]
    hooks += [hook for one in loggers for hook in (one, *one.filters)]
    for above in loggers:
        while above:
            hooks += [hook for handler in above.handlers for hook in _parts_of(handler)]
            above = above.parent
    for hook in hooks:
        kind = hook if isinstance(hook, type) else type(hook)
        if is_own(kind) or (inspect.isroutine(hook) and not is_supplied(hook)):
            raise UnmodelledError("logs through a filter or a handler of its own")


def _parts_of(handler: logging.Handler) -> list[Any]:
    return [handler, *handler.filters, handler.formatter, getattr(handler, "stream", None)]


def check_extra(extra: Any) -> None:
    if known(extra) is None:
        return
    if not isinstance(extra, Table) or extra.is_set or _RESERVED & extra.contents().keys():
        raise UnmodelledError("logs an `extra` that is no dict, or that the record has already")


def _log(logger: logging.Logger, /, *parts: Any, extra: Any = None, **_: Any) -> None:
    _check(logger)
    check_extra(extra)
    show(*parts)


def _named(name: Any = None) -> logging.Logger:
    _check(logging.root)
    return _ANY_LOGGER if isinstance(name, Unknown) else logging.getLogger(name)


def _child(logger: logging.Logger, suffix: Any) -> logging.Logger:
    _check(logger)
    return _ANY_LOGGER if isinstance(suffix, Unknown) or logger is _ANY_LOGGER else logger.getChild(suffix)


def _answer(answer: Any, logger: logging.Logger, level: Any = 0) -> Any:
    _check(logger)
    logging.Logger("").setLevel(level)  # It raises unless that is a level.
    return answer and replace(answer)


_plain, _showing = partial(entries, style=Style.PLAIN), partial(entries, style=Style.SHOWING)
ENTRIES = [
    *_plain("logging.getLogger", "name: message | None = ...", _named),
    *_plain("logging.Logger.getChild", "self: logger, suffix: message, /", _child),
    *_plain("logging.LoggerAdapter", "logger: logger, extra: dict | None = ...", logging.LoggerAdapter),
    *_showing(" ".join(f"logging.{level}" for level in _LEVELS), _RECORD, partial(_log, logging.root)),
    *_showing(" ".join(f"logging.Logger.{level}" for level in _LEVELS), f"self: logger, {_RECORD}", _log),
    *_showing("logging.Logger.log", f"self: logger, level: count, {_RECORD}", _log),
    *(
        Entry(f"logging.Logger.{name}", f"self: logger, {more}/", partial(_answer, answer), Style.PLAIN)
        for name, more, answer in (
            ("isEnabledFor", "level: count, ", Doubt(_LEVEL)),
            ("getEffectiveLevel", "", Unknown(_LEVEL, like=-1)),
            ("setLevel", "level: count | text, ", None),
        )
    ),
]
