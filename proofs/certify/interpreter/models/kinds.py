"""The kinds of argument that the signatures in the table of models name."""

import abc
import dataclasses
import io
import logging
import math
import sys
from collections.abc import Callable
from enum import EnumType
from types import UnionType
from typing import Any, NamedTuple

from ..data.ambient import Serial
from ..data.columns import Column
from ..data.grids import Grid
from ..data.numbers import Number, is_complex, is_number, is_whole
from ..data.rows import Row, per_item
from ..data.tables import Table
from ..data.unknowns import Undefined, Unknown, is_numeric
from ..data.values import Function, Instance, LocalClass, Lock, Model, Partial
from ..language.neighbours import Headed
from ..language.operations import Cursor, Ticks
from ..language.tables import is_unordered
from ..language.traces import is_trace

_OF_ANY_CLASS = {"__module__", "__doc__", "__weakref__", "__firstlineno__", "__static_attributes__"}
_DTYPES = {"float": float, "float64": float, "int": int, "int64": int, "bool": bool}


class Kind(NamedTuple):
    description: str
    holds: Callable[[Any], bool]


def dtype_named(thing: Any) -> type | None:
    if isinstance(thing, type) and thing.__module__ in ("builtins", "numpy"):
        return _DTYPES.get(thing.__name__)
    if type(thing).__module__ == "numpy.dtypes":
        return _DTYPES.get(str(thing))
    return _DTYPES.get(thing) if isinstance(thing, str) else None


def is_callable(thing: Any) -> bool:
    if isinstance(thing, Instance):
        is_local = isinstance(thing.kind, LocalClass)
        return "__call__" in (thing.kind.fields if is_local else dir(thing.kind))
    return isinstance(thing, LocalClass | Function | Partial | Model) or callable(thing)


def _is_number(thing: Any) -> bool:
    return not math.isnan(thing) if isinstance(thing, float) else is_number(thing) and type(thing) is not bool


def _is_constant(thing: Any) -> bool:
    return _is_number(thing) and not (isinstance(thing, Number) and thing.form.constant is None)


def _is_list(thing: Any) -> bool:
    return isinstance(thing, Row) and not (thing.dtype or thing.is_queue)


def _is_fixed_list(thing: Any) -> bool:
    return type(thing) is tuple or (_is_list(thing) and not thing.grows)


def _is_column(thing: Any) -> bool:
    column = per_item(thing)
    return column is not None and not (column.checks or column.dtype or column.frozen)


def _is_sequence(thing: Any) -> bool:
    if isinstance(thing, Column):
        return not thing.checks
    return isinstance(thing, tuple | range) or (isinstance(thing, Row) and not thing.is_queue)


def _is_unfollowed_list(thing: Any) -> bool:
    return isinstance(thing, Unknown) and isinstance(thing.like, list)


def is_series(thing: Any) -> bool:
    is_growing = isinstance(thing, Row) and thing.grows and not thing.is_queue
    return is_growing or isinstance(thing, Column) or _is_unfollowed_list(thing)


def _is_iterable(thing: Any) -> bool:
    if isinstance(thing, Table):
        return not thing.is_set
    if type(thing) is EnumType or isinstance(thing, Row | Ticks):
        return True
    return (
        _is_sequence(thing) or _is_unfollowed_list(thing) or isinstance(thing, str | Cursor | Column | Grid)
    )


def _is_constants(thing: Any) -> bool:
    if isinstance(thing, Row):
        return not thing.grows and all(map(_is_constant, thing.entries()))
    return isinstance(thing, range) or (isinstance(thing, tuple) and all(map(_is_constant, thing)))


def _is_class(thing: Any) -> bool:
    if isinstance(thing, tuple | UnionType):
        return all(map(_is_class, thing if isinstance(thing, tuple) else thing.__args__))
    return isinstance(thing, type) and type(thing).__module__ in (type.__module__, abc.__name__, "enum")


def _is_category(thing: Any) -> bool:
    if not (type(thing) is type and issubclass(thing, Warning)):
        return False
    bases = (base for base in thing.__mro__ if base.__module__ != "builtins")
    return all(vars(base).keys() <= _OF_ANY_CLASS for base in bases)


def is_stream(thing: Any) -> bool:
    is_file = type(thing) in (io.TextIOWrapper, io.StringIO) and not thing.closed and thing.writable()
    return is_file or thing is sys.stdout or thing is sys.stderr


KINDS: dict[str, Kind] = {
    "number": Kind(
        "An int, a float or a Fraction, which may depend on the items. It is no flag or NaN.", _is_number
    ),
    "whole": Kind("A number that is sure to be an int.", lambda x: is_whole(x) and type(x) is not bool),
    "constant": Kind("A number that does not depend on the items or the state.", _is_constant),
    "count": Kind("A constant that is an int.", lambda x: type(x) is int),
    "flag": Kind("True or False.", lambda x: type(x) is bool),
    "complex": Kind("A complex number of numpy's, as `lambertw` gives.", is_complex),
    "nan": Kind("The float NaN.", lambda x: isinstance(x, float) and math.isnan(x)),
    "unfollowed": Kind(
        "A number of which only the type is known, such as a time or a sum over all the items.",
        lambda x: isinstance(x, Unknown) and is_numeric(x),
    ),
    "None": Kind("None.", lambda x: x is None),
    "text": Kind("A string that does not depend on the items.", lambda x: isinstance(x, str)),
    "message": Kind(
        "A string, which may have been formatted from the items.",
        lambda x: isinstance(x.like if isinstance(x, Unknown) else x, str),
    ),
    "name": Kind(
        "A text that does not begin with two underscores.", lambda x: type(x) is str and x[:2] != "__"
    ),
    "list": Kind("A list.", _is_list),
    "column": Kind(
        "A list with an entry for each item.",
        _is_column,
    ),
    "shortened": Kind(
        "A list with an entry for each item but the last, such as a comprehension over `prices[:-1]`.",
        lambda x: isinstance(x, Column) and _is_column(x) and x.short,
    ),
    "headed": Kind(
        "An iterator that gives a head and then an entry for each item, as `accumulate` does with `initial`.",
        lambda x: isinstance(x, Headed),
    ),
    "trace": Kind("After the loop, a list of numbers with a head and then an entry for each item.", is_trace),
    "array": Kind(
        "A flat numpy array of float64, int64 or bool.",
        lambda x: isinstance(x, Row | Column) and bool(x.dtype),
    ),
    "grid": Kind(
        "A numpy array of two dimensions, of which one goes over the items.", lambda x: isinstance(x, Grid)
    ),
    "arrays": Kind("A list or a tuple of a fixed length, of sequences and numbers.", _is_fixed_list),
    "sequence": Kind("A list, a tuple, a range or an array.", _is_sequence),
    "constants": Kind("A sequence of constants.", _is_constants),
    "series": Kind("A sequence of numbers whose length depends on the items.", is_series),
    "derived": Kind(
        "A sequence that was computed from all the items at once, such as `sorted(values)`.",
        _is_unfollowed_list,
    ),
    "iterator": Kind(
        "An iterator or a generator expression that the code made.",
        lambda x: isinstance(x, Cursor) or (isinstance(x, Column) and bool(x.checks)),
    ),
    "iterable": Kind(
        "A sequence, a deque, a text, a dict, a view of a dict, an enum or an iterator. It is no set.",
        _is_iterable,
    ),
    "tuple": Kind("A tuple of a fixed length.", lambda x: isinstance(x, tuple)),
    "fixed": Kind(
        "An iterable that does not have an entry for each item.",
        lambda x: _is_iterable(x) and not (per_item(x) or _is_unfollowed_list(x)),
    ),
    "dict": Kind("A dict, a Counter or a defaultdict.", lambda x: isinstance(x, Table) and not x.is_set),
    "Counter": Kind("A Counter.", lambda x: isinstance(x, Table) and x.is_tally and not x.factory),
    "defaultdict": Kind("A defaultdict.", lambda x: isinstance(x, Table) and bool(x.factory)),
    "set": Kind("A set that is not frozen.", lambda x: isinstance(x, Table) and x.is_set and not x.frozen),
    "frozenset": Kind("A frozenset.", lambda x: isinstance(x, Table) and x.frozen),
    "deque": Kind("A deque.", lambda x: isinstance(x, Row) and x.is_queue),
    "unordered": Kind(
        "A set, a dict whose order is not known, a view of one, or a comprehension over one.", is_unordered
    ),
    "counter": Kind("What `itertools.count` gives.", lambda x: isinstance(x, Serial)),
    "shape": Kind(
        "A whole number, or a tuple of one.",
        lambda x: KINDS["whole"].holds(x[0] if isinstance(x, tuple) and len(x) == 1 else x),
    ),
    "plane": Kind(
        "A tuple of two whole numbers.",
        lambda x: type(x) is tuple and len(x) == 2 and all(map(KINDS["whole"].holds, x)),
    ),
    "dtypes": Kind("A list or a tuple of one `dtype`.", _is_fixed_list),
    "ufunc": Kind(
        "One of numpy's universal functions, such as `maximum`.",
        lambda x: type(x).__name__ == "ufunc" and getattr(sys.modules["numpy"], x.__name__, None) is x,
    ),
    "undefined": Kind(
        "A float that may be infinite or NaN, as numpy gives for a division by zero.",
        lambda x: isinstance(x, Undefined),
    ),
    "dtype": Kind(
        "`float`, `int`, `bool`, `float64` or `int64`, or its name.", lambda x: bool(dtype_named(x))
    ),
    "side": Kind('"left" or "right".', lambda x: isinstance(x, str) and x in ("left", "right")),
    "ending": Kind("The end of a line.", lambda x: isinstance(x, str) and x in ("\n", "\r\n")),
    "factory": Kind(
        "`int`, `float`, a function of your own, or `list`.",
        lambda x: x is int or x is float or x is list or isinstance(x, Function),
    ),
    "function": Kind("A function, a method or a class.", is_callable),
    "classes": Kind("A class with no metaclass of its own, or a tuple or a union of them.", _is_class),
    "category": Kind(
        "A class of warning, with no methods of your own.",
        _is_category,
    ),
    "object": Kind(
        "An object of the user's own class, or a SimpleNamespace.", lambda x: isinstance(x, Instance)
    ),
    "dataclass": Kind(
        "An object of a dataclass.", lambda x: isinstance(x, Instance) and dataclasses.is_dataclass(x.kind)
    ),
    "lock": Kind("A `threading.Lock`.", lambda x: isinstance(x, Lock) and not x.is_reentrant),
    "rlock": Kind("A `threading.RLock`.", lambda x: isinstance(x, Lock) and x.is_reentrant),
    "logger": Kind("A logger of the `logging` module.", lambda x: isinstance(x, logging.Logger)),
    "stream": Kind("Standard output, standard error or a text file that is open for writing.", is_stream),
    "anything": Kind(
        "Any value. It is only stored, shown or passed on, or else it is checked where it is used.",
        lambda _: True,
    ),
}
