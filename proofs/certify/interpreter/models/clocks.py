"""Clocks and ids. They are really read, but only for the type of what they give."""

import operator
import warnings
from datetime import timedelta
from functools import partial
from typing import Any

from ..data.ambient import Ambient, Stamp
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, Unknown, like_of
from ..data.utilities import PARTS, is_value
from ..data.values import Model, Partial
from ..language.expressions import Expressions
from ..language.operations import Operator
from .entry import Style, entries

_IN_EVERY_DAY = {"hour", "minute", "second", "microsecond", "tzinfo"}
"""To replace one of these fails for all times or for none."""


def _unfollowed(real: Any, why: str, is_reading: bool = False) -> Unknown:
    like = like_of(real)
    return Stamp(why, real, is_reading) if like is UNSET else Unknown(why, like=like)


def _specimen(thing: Any) -> Any:
    if isinstance(thing, Stamp):
        return thing.specimen
    if not (thing is None or type(thing) in (str, int) or is_value(thing)):
        raise UnmodelledError(getattr(thing, "why", "computes a date or a time from more than constants"))
    return thing


def _on_specimens(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return function(*map(_specimen, arguments), **{key: _specimen(x) for key, x in keywords.items()})


def _read(run: Expressions, function: Any, /, *arguments: Any, **keywords: Any) -> Unknown:
    why = Ambient(f"uses what {function.__name__} gives, which differs from run to run and is not modelled")
    return _unfollowed(_on_specimens(function, *arguments, **keywords), why, is_reading=True)


def _method(name: str, stamp: Stamp, /, *arguments: Any, **keywords: Any) -> Unknown:
    if name == "replace" and (arguments or keywords.keys() - _IN_EVERY_DAY):
        raise UnmodelledError("replaces a part of a date, which may give a day that does not exist")
    return _unfollowed(_on_specimens(getattr(stamp.specimen, name), *arguments, **keywords), stamp.why)


def part_of_stamp(stamp: Stamp, name: str) -> Any:
    if name not in PARTS.get(kind := type(stamp.specimen), "").split():
        raise UnmodelledError(f"uses {name} of a {kind.__name__}, which is not modelled")
    found = getattr(stamp.specimen, name)
    return Partial(Model(partial(_method, name)), stamp) if callable(found) else _unfollowed(found, stamp.why)


def with_stamp(operation: Operator, a: Any, b: Any) -> Unknown:
    why = (a if isinstance(a, Stamp) else b).why
    is_ratio = operation is operator.truediv and type(b) is timedelta
    if not (is_ratio or operation in (operator.add, operator.sub)):
        raise UnmodelledError(why)
    return _unfollowed(_on_specimens(operation, a, b), why)


_WITHOUT_ARGUMENTS = (
    "time.time time.perf_counter time.monotonic time.process_time time.time_ns time.perf_counter_ns "
    "time.monotonic_ns time.process_time_ns time.gmtime time.localtime time.ctime time.asctime "
    "datetime.datetime.utcnow datetime.datetime.today datetime.date.today uuid.uuid4"
)
ENTRIES = [
    *entries(_WITHOUT_ARGUMENTS, "", _read, Style.REAL),
    *entries("datetime.datetime.now", "tz: anything = ...", _read, Style.REAL),
    *entries("time.strftime", "format: text, moment: anything = ..., /", _read, Style.REAL),
]
