"""Text, printing, logging and clocks. No decision may read what they give."""

import logging
from functools import partial
from typing import Any

from ..data.text import formatted, stand_in
from ..data.unknowns import Unknown
from .entry import Entry, Style, entries

_LEVELS = ("debug", "info", "warning", "error", "critical")
_RECORD = "msg: anything, /, *args: anything, exc_info: flag = ..., stacklevel: count = ..."


def _show(*parts: Any, **_: Any) -> None:
    for part in parts:
        stand_in(part)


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
    *_plain("logging.getLogger", "name: text | None = ...", lambda name=None: logging.root),
    *_plain(" ".join(f"logging.{level}" for level in _LEVELS), _RECORD, _show),
    *_plain(" ".join(f"logging.Logger.{level}" for level in _LEVELS), f"self: logger, {_RECORD}", _show),
    *_plain("logging.Logger.log", f"self: logger, level: count, {_RECORD}", _show),
    *(
        Entry(f"time.{name}", "", partial(_time, name), Style.PLAIN)
        for name in ("time", "perf_counter", "monotonic")
    ),
]
