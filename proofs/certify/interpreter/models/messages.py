"""Text and printing. No decision may read what they give."""

from functools import partial
from typing import Any

from ..data.text import TEXT, formatted, stand_in
from ..data.unknowns import Unknown
from ..language.expressions import Expressions
from .entry import Entry, Style, entries


def show(*parts: Any, **_: Any) -> None:
    for part in parts:
        stand_in(part)


def _joined(run: Expressions, glue: str, parts: Any) -> Any:
    listed = list(run.iterate(parts))
    text = glue.join(part.like if isinstance(part, Unknown) else part for part in listed)
    return TEXT if any(isinstance(part, Unknown) for part in listed) else text


def _reworded(*parts: Any) -> Any:
    """Constant texts are left to the real method."""
    return TEXT if any(isinstance(part, Unknown) for part in parts) else NotImplemented


def _filled_in(layout: str, /, *parts: Any, **named: Any) -> Unknown:
    def fill(*given: Any) -> str:
        return layout.format(*given[: len(parts)], **dict(zip(named, given[len(parts) :], strict=True)))

    return formatted(fill, *parts, *named.values())


_plain = partial(entries, style=Style.PLAIN)
ENTRIES = [
    *_plain("builtins.str", "", str),
    *entries("builtins.str builtins.repr", "thing: anything, /", partial(formatted, repr), Style.SHOWING),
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
    *(
        Entry(f"builtins.str.{name}", f"self: message, {more}/", _reworded, Style.PLAIN)
        for names, more in (
            ("lower upper title capitalize", ""),
            ("strip lstrip rstrip", "chars: text = ..., "),
            ("replace", "old: message, new: message, "),
            ("ljust rjust center zfill", "width: count, "),
        )
        for name in names.split()
    ),
    *entries(
        "builtins.print",
        "*parts: anything, sep: message | None = ..., end: message | None = ..., file: stream | None = ..., "
        "flush: flag = ...",
        show,
        Style.SHOWING,
    ),
    *_plain("warnings.warn", "message: message, category: category = ..., stacklevel: count = ...", show),
]
