"""Streams, JSON and CSV. What is written is never read, but to write it must not raise."""

import io
import json
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..data.ambient import Maybe, Stamp
from ..data.numbers import Boxed, is_floating
from ..data.paths import NO_FRACTIONS, NO_NUMPY, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.rows import Row
from ..data.tables import Table
from ..data.text import TEXT, stand_in
from ..data.unknowns import Unknown, is_numeric, is_scalar, known, like_of
from ..data.utilities import is_value
from ..language.descriptions import shown
from ..language.expressions import Expressions
from .entry import Entry, Style, entries

_WRITTEN = Unknown("reads how much it has written", like=-1)
_MAX_DEPTH = 6


@dataclass(frozen=True, eq=False)
class Sheet:
    """A writer of the `csv` module. A DictWriter has the `names` of its columns."""

    names: Any = None


def write_row(run: Expressions, sheet: Sheet, row: Any, /) -> Unknown:
    if sheet.names is not None:
        names = list(map(known, run.iterate(sheet.names)))
        if not (isinstance(known(row), Table) and not row.is_set and all(type(x) is str for x in names)):
            raise UnmodelledError("gives a DictWriter a row that is no dict, or names that are no texts")
        if row.contents().keys() - set(names):
            raise UnmodelledError("gives a DictWriter a key that is not among its names")
        row = tuple(row.contents().values())
    for part in run.iterate(row):
        stand_in(shown(run, part))
    return _WRITTEN


def write_header(run: Expressions, sheet: Sheet, /) -> Unknown:
    if sheet.names is None:
        raise UnmodelledError("asks a plain writer for a header")
    return write_row(run, sheet, Table())


def _plain_twin(thing: Any, has_default: bool, depth: int = 0) -> Any:
    """Returns something that `json` accepts only if it accepts this."""
    twin, path = partial(_plain_twin, has_default=has_default, depth=depth + 1), current.get()
    if depth == _MAX_DEPTH:
        raise UnmodelledError("turns into JSON something that is deeply nested")
    if isinstance(thing, Maybe):
        return twin(thing.otherwise)
    if isinstance(thing, Table) and not thing.is_set:
        if not all(type(key) is str for key in thing.members()):
            path.assume(NO_NUMPY, "gives JSON a key that may be one of numpy's numbers")
            path.assume(NO_FRACTIONS, "gives JSON a key that may be a Fraction")
        return {key: twin(part) for key, part in thing.members().items()}
    if isinstance(thing, tuple) or (isinstance(thing, Row) and not (thing.dtype or thing.is_queue)):
        return list(map(twin, thing if isinstance(thing, tuple) else thing.entries()))
    if is_numeric(thing) and not has_default:
        doing = "turns into JSON a number that may be a Fraction, or one of numpy's"
        is_unsure = isinstance(thing, bool | Boxed | Unknown)
        for claim in [NO_NUMPY] if is_unsure else [] if is_floating(thing) else [NO_NUMPY_INTEGERS]:
            path.assume(claim, doing)
        path.assume(NO_FRACTIONS, doing)
    if not (is_scalar(thing) or is_value(thing) or isinstance(thing, Stamp) or type(like_of(thing)) in _FLAT):
        raise UnmodelledError(getattr(thing, "why", "turns into JSON more than numbers, words and dicts"))
    return stand_in(thing)


def _dumps(obj: Any, fp: Any = None, **options: Any) -> Unknown | None:
    if options.get("default") not in (None, str, repr):
        raise UnmodelledError("gives JSON a default other than str")
    if not all(type(part) is str for part in options.get("separators", ())):
        raise UnmodelledError("gives JSON separators that are no texts")
    json.dumps(_plain_twin(obj, options.get("default") is not None), **options)
    return TEXT if fp is None else None


def _text_so_far(stream: Any) -> Unknown:
    if type(stream) is not io.StringIO:
        raise UnmodelledError("asks a file for its text")
    return TEXT


_FLAT = (int, float, str)
_JSON = (
    "*, indent: count | None = ..., sort_keys: flag = ..., ensure_ascii: flag = ..., "
    "separators: tuple = ..., default: function | None = ..."
)
_plain = partial(entries, style=Style.PLAIN)
ENTRIES = [
    *_plain("json.dumps", f"obj: anything, {_JSON}", _dumps),
    *_plain("json.dump", f"obj: anything, fp: stream, {_JSON}", _dumps),
    Entry("io.StringIO", "", io.StringIO, Style.PLAIN),
    *_plain("io.StringIO.write", "self: stream, text: message, /", lambda stream, text: _WRITTEN),
    *_plain("io.StringIO.flush", "self: stream, /", lambda stream: None),
    *_plain("io.StringIO.getvalue", "self: stream, /", _text_so_far),
    *_plain("csv.writer", "file: stream, /, *, lineterminator: ending = ...", lambda file, **_: Sheet()),
    *_plain(
        "csv.DictWriter",
        "f: stream, fieldnames: list | tuple, *, lineterminator: ending = ...",
        lambda f, fieldnames, **_: Sheet(fieldnames),
    ),
]
