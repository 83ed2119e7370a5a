"""Copies of what existed before the run: globals, class attributes, closures and defaults.

The real ones are never changed. A run that changes a copy would leave that change to the next run.
"""

import _thread
import dataclasses
import gc
import inspect
import itertools
import re
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from fractions import Fraction
from functools import partial
from types import FunctionType, MappingProxyType, MemberDescriptorType, MethodType, SimpleNamespace
from typing import Any, NamedTuple

from okpverify.usercode.origin import is_library, is_own

from .ambient import Serial
from .groups import Groups, is_label
from .holders import Holder
from .paths import NO_FRACTIONS, NO_NUMPY, NO_NUMPY_INTEGERS, UnmodelledError, current
from .rows import Row
from .sources import is_generated, is_supplied
from .state import is_same, reachable
from .tables import Table
from .text import note_class
from .unknowns import UNSET, Unknown, is_scalar
from .values import Function, Instance, Lock, Partial

MAX_ENTRIES = 20_000
NO_ORDERED_DICTS = "no dict is an OrderedDict"
"""One is taken for a dict, from which only `isinstance` can tell it."""
_DICTS = (dict, OrderedDict, Counter, defaultdict)
DTYPES = {"float64": float, "int64": int, "bool": bool}
_HARMLESS_HOOKS = ("__init__", "__new__", "__repr__", "__str__", "__format__", "__annotate_func__")
"""The first two are dealt with where an object is made, and the next three where it is turned into text."""
_READ_NATIVELY = {"name", "value", *dir(int), *dir(float), *dir(str)}
"""Other properties of an enum are read only by the interpreter, which follows them."""
_PLAIN = (type(None), bool, int, float, str, Fraction, range)


class Origin(NamedTuple):
    label: str
    owner: Any
    real: Any


class Proxy(Holder):
    """A `MappingProxyType`. It is taken for its dict only where that is read."""

    @property
    def table(self) -> Any:
        return self.get("<table>")


class Shared(Holder):
    def __init__(self, origins: dict[tuple[int, str], Origin]) -> None:
        """`origins` lists what earlier runs have needed, and is added to."""
        super().__init__()
        self._origins, self._copies = origins, dict[int, Any]()
        self.complete = True
        """It turns False once this run needs something more, which nothing has been watching."""
        self._imported: dict[int, dict[Any, Any]] = {id(self): {}}
        """The fields of each copy as they were made, by its id."""
        self._caches: list[tuple[str, bool, set[str]]] = []
        """Each running cached function has its name here, whether its cache is filled, and what it read."""
        for origin in origins.values():
            self._add(origin)

    def read(self, owner: Any, name: str, real: Any) -> Any:
        if real is UNSET and (id(owner), name) not in self._origins:
            return UNSET
        label = self._label(owner, name, real)
        for cached, is_filled, labels in self._caches:
            labels.add(label)
            self._check_unchanged(label, cached)
            is_data = is_scalar(real) or isinstance(
                self.fields[label], tuple | Instance | Row | Table | Proxy
            )
            if is_filled and is_data:
                raise UnmodelledError(f"reads {label} in {cached}, whose cache may date from another {label}")
        return self.get(label)

    def write(self, owner: Any, name: str, real: Any, new: Any) -> None:
        if self._caches:
            raise UnmodelledError(f"sets {name} in {self._caches[-1][0]}, which is cached and so may not run")
        self.fields[self._label(owner, name, real)] = new

    @contextmanager
    def unchanging(self, cached: str, is_filled: bool) -> Iterator[None]:
        """All that is read within must be as it was imported, and must be left so."""
        self._caches.append((cached, is_filled, labels := set[str]()))
        yield
        self._caches.pop()
        for label in sorted(labels):
            self._check_unchanged(label, cached)

    def _check_unchanged(self, label: str, cached: str) -> None:
        def is_unchanged(holder: Holder) -> bool:
            before = self._imported.get(id(holder), holder.fields)
            if getattr(holder, "grows", False) or list(before) != list(holder.fields):
                return False
            return all(is_same(part, holder.fields[key]) for key, part in before.items())

        now = self.fields[label]
        if not (
            is_same(now, self._imported[id(self)][label]) and all(map(is_unchanged, reachable(now).values()))
        ):
            raise UnmodelledError(f"uses {label} in {cached}, which is cached, although {label} changes")

    def is_copy(self, holder: Any) -> bool:
        return id(holder) in self._imported

    def _add(self, origin: Origin) -> None:
        self.fields[origin.label] = self._imported[id(self)][origin.label] = self.copy(origin.real)

    def _label(self, owner: Any, name: str, real: Any) -> str:
        if (id(owner), name) not in self._origins:
            label = f"{owner.__name__}_{name}" if isinstance(owner, type) else name
            while label in self.fields:
                label += "_"
            self._origins[id(owner), name] = Origin(label, owner, real)
            self._add(self._origins[id(owner), name])
            self.complete = False
        return self._origins[id(owner), name].label

    def copy(self, real: Any) -> Any:
        kind = type(real)
        if kind is Fraction or kind.__module__ == "numpy":
            current.get().denied.add(NO_FRACTIONS if kind is Fraction else NO_NUMPY)
        if kind.__module__ == "numpy" and str(getattr(real, "dtype", "")) == "int64":
            current.get().denied.add(NO_NUMPY_INTEGERS)
        if kind in _PLAIN or real is UNSET:
            return real
        note_class(real if isinstance(real, type) else kind)
        if hook := _native_hook(real if isinstance(real, type) else kind):
            return Unknown(f"uses an enum or a named tuple that defines {hook}")
        if isinstance(real, Enum):
            return real
        if id(real) in self._copies:
            return self._copies[id(real)][0]
        if kind.__module__ == "numpy" and kind.__name__ in DTYPES:
            return real.item()
        if kind is tuple or (isinstance(real, tuple) and hasattr(real, "_fields")):
            return tuple.__new__(kind, map(self.copy, real))
        made, fields = _shell(real)
        # The real object is kept too, so that its id is not used again.
        self._copies[id(real)] = made, real
        if isinstance(filled := made.rows if isinstance(made, Groups) else made, Holder):
            filled.fields.update({key: self.copy(part) for key, part in fields.items()})
            self._imported[id(filled)] = dict(filled.fields)
        if isinstance(made, Row) and made.is_view and isinstance(base := self.copy(real.base), Row):
            base.is_view = True
        return made


def _native_hook(kind: type) -> str | None:
    """Enums and tuples stand for themselves, so Python would run such a method, unseen by the interpreter."""
    for base in filter(is_own, kind.__mro__) if issubclass(kind, Enum | tuple) else ():
        for name, part in vars(base).items():
            is_special = name.startswith("__") and callable(part) and name not in _HARMLESS_HOOKS
            is_computed = issubclass(kind, Enum) and getattr(part, "fget", getattr(part, "func", None))
            if type(part) is property and not (name[0] == "_" or name in _READ_NATIVELY):
                continue
            if (is_special and not is_supplied(part)) or is_computed:
                return name
    return None


def _shell(real: Any) -> tuple[Any, dict[Any, Any]]:
    """Returns an empty copy, and the real fields to fill it with. What is not modelled stands for itself."""
    kind = type(real)
    is_array = kind.__name__ == "ndarray" and kind.__module__ == "numpy"
    if is_array and (real.ndim != 1 or str(real.dtype) not in DTYPES):
        return Unknown(f"uses an array of {real.dtype} in {real.ndim} dimensions"), {}
    if (is_array or kind in (list, deque, set, frozenset, *_DICTS)) and len(real) > MAX_ENTRIES:
        return Unknown(f"uses a collection of more than {MAX_ENTRIES:,} entries"), {}
    if is_array:
        array = Row(dtype=DTYPES[str(real.dtype)])
        array.is_view = real.base is not None or not real.flags.writeable
        return array, dict(enumerate(real.tolist()))
    if kind in (_thread.LockType, _thread.RLock):
        return Lock(kind is _thread.RLock) if is_free(real) else Unknown("uses a lock that is held"), {}
    if kind in (list, deque):
        row = Row()
        row.is_queue, row.maxlen = kind is deque, getattr(real, "maxlen", None)
        return row, dict(enumerate(real))
    if kind in (set, frozenset, *_DICTS) and all(
        type(key) in _PLAIN or isinstance(key, Enum) for key in real
    ):
        return _table_shell(real)
    if kind is itertools.count and re.fullmatch(r"count\([-\d, ]+\)", repr(real)):
        return Serial("reads a count from itertools", -1), {}
    if kind is FunctionType and not is_library(real.__code__.co_filename) and not is_generated(real):
        names = real.__code__.co_varnames[: real.__code__.co_argcount]
        defaults = dict(zip(reversed(names), reversed(real.__defaults__ or ()), strict=False))
        defaults |= real.__kwdefaults__ or {}
        return Function(None, None, real), vars(real) | {f"={name}": part for name, part in defaults.items()}
    if kind is MappingProxyType and type(viewed := gc.get_referents(real)[0]) is dict:
        return Proxy(), {"<table>": viewed}
    if kind is partial:
        return Partial(None), {"function": real.func, "arguments": real.args, "keywords": real.keywords}
    if kind is MethodType and not is_library(getattr(real.__func__, "__globals__", {}).get("__file__", "")):
        return Partial(None), {"function": real.__func__, "arguments": (real.__self__,)}
    if kind is SimpleNamespace or (is_own(kind) and not isinstance(real, type)):
        if isinstance(real, int | float | str | tuple | list | dict):
            return Unknown(f"uses a {kind.__name__}, which extends a built-in type"), {}
        slots = inspect.getmembers_static(kind, lambda part: isinstance(part, MemberDescriptorType))
        held = {name: getattr(real, name, UNSET) for name, _ in slots if not name.startswith("__")}
        return Instance(kind, frozen=is_frozen(kind)), held | getattr(real, "__dict__", {})
    return real, {}


def _table_shell(real: Any) -> tuple[Any, dict[Any, Any]]:
    kind, factory = type(real), getattr(real, "default_factory", None)
    if factory is list and all(is_label(key) and type(row) is list for key, row in real.items()):
        return Groups(is_new=False), real
    if (kind is defaultdict and factory not in (int, float)) or getattr(real, "__dict__", None):
        return real, {}
    if kind is OrderedDict:
        current.get().denied.add(NO_ORDERED_DICTS)
    table = Table(is_set=kind not in _DICTS)
    table.frozen, table.is_tally, table.factory = kind is frozenset, kind in (Counter, defaultdict), factory
    return table, real if kind in _DICTS else dict.fromkeys(real)


def is_free(lock: Any) -> bool:
    return repr(lock).startswith("<unlocked")  # Before Python 3.14 an RLock has no other way to tell.


def is_frozen(kind: Any) -> bool:
    return dataclasses.is_dataclass(kind) and kind.__dataclass_params__.frozen  # type: ignore[union-attr]
