"""Making, copying and taking apart records, and what only matters to a type checker or to warnings."""

import configparser
import copyreg
import dataclasses
from collections.abc import Callable
from functools import partial
from operator import itemgetter
from types import SimpleNamespace
from typing import Any

from okpverify.usercode.origin import is_own

from ..data.ambient import Maybe, Stamp
from ..data.columns import Column
from ..data.numbers import is_number
from ..data.paths import UnmodelledError, current
from ..data.rows import Row
from ..data.shared import NO_ORDERED_DICTS, is_frozen
from ..data.sources import is_supplied
from ..data.tables import Table
from ..data.unknowns import UNSET, Unknown, is_numeric, is_scalar, known, like_of
from ..data.utilities import is_value
from ..data.values import Function, Instance
from ..language.expressions import Expressions, table
from ..language.handlers import Context
from .entry import Entry, Style
from .sequences import as_dict

_COPIERS = ("__copy__", "__deepcopy__", "__reduce__", "__reduce_ex__", "__getstate__", "__setstate__")
_NEW_ARGUMENTS = ("__getnewargs__", "__getnewargs_ex__")


def _is_atom(thing: Any) -> bool:
    return (
        is_scalar(thing)
        or like_of(thing) is not UNSET
        or isinstance(thing, Function | range | Stamp | Maybe)
        or is_value(thing)
    )


def _copy(run: Expressions, x: Any) -> Any:
    if _is_atom(x) or type(x) is tuple:
        return x
    if isinstance(known(x), Row | Table | Column):
        return run.call(run.attribute(x, "copy"))
    kind = x.kind if isinstance(x, Instance) else type(x)
    is_record = isinstance(x, Instance | tuple) and isinstance(kind, type) and not issubclass(kind, Exception)
    if not (is_record and (kind is SimpleNamespace or is_own(kind))) or kind in copyreg.dispatch_table:
        raise UnmodelledError(f"copies a {type(x).__name__}")
    for base in filter(is_own, kind.__mro__):
        for name in (*_COPIERS, *_NEW_ARGUMENTS):
            if name in vars(base) and not is_supplied(vars(base)[name]):
                raise UnmodelledError(f"copies an object that defines {name}")
        if is_frozen(kind) and vars(base).get("__slots__") and "__setstate__" not in vars(base):
            raise UnmodelledError("copies a frozen dataclass with __slots__ of its own, which Python refuses")
    return x if isinstance(x, tuple) else Instance(kind, {key: x.get(key) for key in x.fields}, x.frozen)


def _deep_copy(run: Expressions, x: Any) -> Any:
    copies: dict[int, Any] = {}

    def copied(thing: Any) -> Any:
        if id(thing) in copies:
            return copies[id(thing)]
        made = _copy(run, thing)
        if isinstance(made, tuple):
            return tuple.__new__(type(made), map(copied, made))
        if made is thing:
            return made
        copies[id(thing)] = made
        if isinstance(made, Column) and (run.phase == "before" or _is_atom(made.entry)):
            made.entry = copied(made.entry)
        elif type(made) in (Instance, Row, Table) and not getattr(made, "grows", False):
            made.fields = {key: x if (x := made.get(key)) is UNSET else copied(x) for key in made.fields}
        else:
            raise UnmodelledError("makes a deep copy of something that grows with the items")
        return made

    return copied(x)


def _taken_apart(make: Callable[[dict[str, Any]], Any], run: Expressions, obj: Any) -> Any:
    """This is `asdict` or `astuple`. `make` gives what it makes of the fields of a dataclass."""
    inner = partial(_taken_apart, make, run)
    if isinstance(obj, Instance) and dataclasses.is_dataclass(obj.kind):
        return make({x.name: inner(run.attribute(obj, x.name)) for x in dataclasses.fields(obj.kind)})
    if type(obj) is tuple or (type(obj) is Row and not (obj.dtype or obj.is_queue)):
        return type(obj)(map(inner, run.iterate(obj)))
    if type(obj) is Table and not (obj.is_set or obj.is_tally):
        return table((key, inner(part)) for key, part in obj.contents().items())
    if not _is_atom(obj):
        raise UnmodelledError("takes apart a dataclass that holds more than numbers, words, lists and dicts")
    return obj


def _commonest(run: Expressions, counts: Table, n: int | None = None) -> Any:
    if counts.grows:
        if not is_numeric(counts.entry("", 0)):  # Only numbers are sure to be ordered without an error.
            raise UnmodelledError(counts.why)
        return Unknown(counts.why)
    if not all(is_number(count) for count in counts.contents().values()):
        raise UnmodelledError("orders counts that are not all numbers")
    pairs = sorted(counts.contents().items(), key=itemgetter(1), reverse=True)
    return Row(pairs if n is None else pairs[: max(n, 0)])


def _attributes(run: Expressions, owner: Instance) -> Any:
    """The real dict changes with the object, so it may only be stored and shown."""
    if isinstance(owner.kind, type) and not owner.kind.__dictoffset__:
        raise UnmodelledError("asks for the vars of an object that has __slots__")
    return Unknown("reads the vars of an object, which is not modelled")


def _ordered(run: Expressions, source: Any = (), /, **entries: Any) -> Table:
    current.get().denied.add(NO_ORDERED_DICTS)
    return as_dict(run, source, **entries)


def _parser(run: Expressions, **options: Any) -> configparser.ConfigParser:
    run.parsers += (configparser.ConfigParser(**options),)
    return run.parsers[-1]


def _quiet(run: Expressions, **modes: str) -> Context:
    """What numpy would warn of is a fault anyway."""
    if not set(modes.values()) <= {"ignore", "warn"}:
        raise UnmodelledError("asks numpy to do more than warn")
    return Context(run.events)


ENTRIES = [
    Entry("copy.copy", "x: anything", _copy),
    Entry("copy.deepcopy", "x: anything", _deep_copy),
    Entry("dataclasses.asdict", "obj: dataclass", partial(_taken_apart, Table)),
    Entry("dataclasses.astuple", "obj: dataclass", partial(_taken_apart, lambda x: tuple(x.values()))),
    Entry("dataclasses.fields", "record: dataclass, /", lambda run, x: dataclasses.fields(x.kind)),
    Entry("builtins.vars", "owner: object, /", _attributes),
    Entry("collections.OrderedDict", "source: fixed = ..., /, **entries: anything", _ordered),
    Entry("configparser.ConfigParser", "*, interpolation: None = ..., allow_no_value: flag = ...", _parser),
    Entry("collections.Counter.most_common", "self: Counter, /, n: count | None = ...", _commonest),
    Entry("typing.cast", "typ: anything, val: anything", lambda typ, val: val, Style.PLAIN),
    Entry(
        "builtins.dict.fromkeys",
        "keys: fixed, value: anything = ..., /",
        lambda run, keys, value=None: table((key, value) for key in run.iterate(keys)),
    ),
    Entry("contextlib.nullcontext", "", lambda run: Context(run.events)),
    Entry("contextlib.suppress", "*errors: classes", lambda run, *errors: Context(run.events, errors)),
    Entry(
        "numpy.errstate",
        "*, " + ", ".join(f"{name}: text = ..." for name in ("all", "divide", "over", "under", "invalid")),
        _quiet,
    ),
]
