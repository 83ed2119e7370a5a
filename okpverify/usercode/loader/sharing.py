"""Which names lead to objects that the loaded code holds, and that a skipped statement could alter.

*Levels* say where such objects lie in a value. Bit 0 stands for the value itself, bit 1 for its elements,
bit 2 for theirs, and so on. A number has no levels, and a table of rows has 0b11.
"""

import inspect
import random
import sys
from collections import OrderedDict, defaultdict, deque
from collections.abc import Iterable
from enum import Enum
from functools import cached_property, partial
from numbers import Number
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import Any
from weakref import ProxyTypes

from okpverify.usercode.holdings import slots_of
from okpverify.usercode.missing import Missing
from okpverify.usercode.origin import is_library, is_own

ALL_LEVELS = 0xFF
_CONSTANTS = (Number, str, bytes, range, type(None), Missing)
_CONSTANT_HOMES = ("typing", "types", "logging", "re", "pathlib", "__future__", "abc", "_abc", "dataclasses")
_CONSTANT_KINDS = (
    "ufunc",
    "_ArrayFunctionDispatcher",
    "dtype",
    "bool",
    "bool_",
    "_tuplegetter",
    "_ProgressBar",
)
_CONTAINERS = (list, set, deque, dict, OrderedDict)
_DEEPEST = 60


def element(levels: int) -> int:
    """The levels of an element of a value that has these. The top level stands for all deeper ones too."""
    return levels >> 1 | levels & (ALL_LEVELS + 1) >> 1


def holding(levels: int) -> int:
    """The levels of a new container whose elements have these."""
    return levels << 1 & ALL_LEVELS | levels & (ALL_LEVELS + 1) >> 1


class Sharing:
    def __init__(self, values: Iterable[tuple[str, Any]]) -> None:
        """`values` are all those that the loaded files' globals have had."""
        self.levels = defaultdict[str, int](int)
        """A key is a variable, `.name` for an attribute, or `self:Class` for the methods of a class."""
        self.fragile = set[str]()
        """The keys that lead to what mere use may alter, such as an iterator or a library's object."""
        self.caches = set[str]()
        """The keys that lead to a function that remembers its results, or the globals that it first saw."""
        self.tabled = set[str]()
        """Those of them whose cache is a table by the arguments."""
        self.calls = defaultdict[str, set[tuple[str, int]]](set)
        """Maps each key to the files and first lines of the user's functions that it leads to."""
        self.cells = set[str]()
        self._seen: dict[tuple[str, int], int] = {}
        self._kept: list[Any] = []
        for name, value in values:
            self._note(name, value, name, 0)
        self.attributes = {key for key in self.levels if key[0] == "."}

    def _note(self, key: str, value: Any, root: str, depth: int) -> None:
        levels = self._levels(value, key, root, depth + 1)
        self.levels[key] |= levels

    def _levels(self, value: Any, key: str, root: str, depth: int) -> int:
        if type(value) in ProxyTypes or depth > _DEEPEST:
            self.fragile.add(key)
            return ALL_LEVELS
        if isinstance(value, _CONSTANTS) and not isinstance(value, Enum):
            return 0
        if (mark := (f"{root} {key}", id(value))) not in self._seen:
            self._kept.append(value)
            self._seen[mark] = ALL_LEVELS if isinstance(value, _CONTAINERS) else 0
            self._seen[mark] = self._explored(value, key, root, depth) & ALL_LEVELS
        return self._seen[mark]

    def _explored(self, value: Any, key: str, root: str, depth: int) -> int:
        def within(parts: Iterable[Any]) -> int:
            found = 0
            for part in parts:
                found |= self._levels(part, key, root, depth + 1)
            return found

        def attributes(named: Iterable[tuple[str, Any]]) -> None:
            for name, part in named:
                if inspect.isroutine(part) or name[:2] != "__":
                    self._note(f".{name}", part, root, depth)

        kind = type(value)
        if isinstance(value, ModuleType) or _is_shared_generator(value):
            return 0
        if isinstance(value, type):
            if is_own(value):
                attributes(
                    (n, part)
                    for n, part in vars(value).items()
                    if n[0] != "_" or n[-1] != "_" or callable(part)
                )
                within([*value.__bases__, kind])
            return 0
        if isinstance(value, FunctionType):
            self._function(value, root, depth)
            attributes(vars(value).items())
            if is_library(value.__code__.co_filename):
                # A library's wrapper is set up through these, as by `register`.
                self.fragile.update(f".{name}" for name in vars(value) if name[:2] != "__")
            within([vars(value).get("__wrapped__")])
            return 0
        if isinstance(value, MethodType | BuiltinFunctionType):
            if within([value.__self__, getattr(value, "__func__", None)]):
                self.fragile.add(key)
            return 0
        if isinstance(value, partial):
            if within([value.func, *value.args, *value.keywords.values()]):
                self.fragile.add(key)
            return 0
        if isinstance(value, cached_property):
            self.caches.add(key)
            return within([value.func])
        if isinstance(value, property):
            return within([value.fget, value.fset])
        if isinstance(value, staticmethod | classmethod):
            return within([value.__func__])
        if kind.__name__ == "ndarray" and value.dtype != object:
            return int(2 ** max(1, value.ndim)) - 1
        is_record = is_own(kind) or kind.__name__ in ("Namespace", "SimpleNamespace")
        if is_record:
            self.levels.update({f"self:{base.__name__}": 1 for base in kind.__mro__})
            fields = (
                zip(getattr(kind, "_fields", ()), value, strict=False) if isinstance(value, tuple) else ()
            )
            attributes([*getattr(value, "__dict__", {}).items(), *slots_of(value).items(), *fields])
            within([kind])
        if isinstance(value, tuple | frozenset):
            return within(value) << 1
        if kind in _CONTAINERS or (is_record and isinstance(value, _CONTAINERS)):
            return 1 | within([*value, *value.values()] if isinstance(value, dict) else value) << 1
        if is_record:
            return 1
        if hasattr(value, "__wrapped__"):
            self.caches.add(key)
            if hasattr(value, "cache_info"):
                self.tabled.add(key)
            return within([value.__wrapped__])
        if (
            kind.__module__ in _CONSTANT_HOMES
            or kind.__name__ in _CONSTANT_KINDS
            or inspect.isdatadescriptor(value)
            or inspect.ismethoddescriptor(value)
        ):
            return 0
        self.fragile.add(key)
        return 1

    def _function(self, function: FunctionType, root: str, depth: int) -> None:
        code = function.__code__
        if not is_library(code.co_filename):
            self.calls[root].add((code.co_filename, code.co_firstlineno))
            self.cells.update(code.co_freevars)
            cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
            names = reversed(code.co_varnames[: code.co_argcount])
            held = [
                *zip(names, reversed(function.__defaults__ or ()), strict=False),
                *(function.__kwdefaults__ or {}).items(),
                *((name, cell.cell_contents) for name, cell in cells if "empty" not in repr(cell)[-8:]),
            ]
            # The methods that a dataclass is given hold its machinery, and no state.
            for name, part in held if code.co_filename != "<string>" else ():
                self._note(name, part, root, depth)


def _is_shared_generator(value: Any) -> bool:
    """Whether it is the generator of `random` or `numpy.random`, or its method. `Draws` follows those."""
    numpy = sys.modules.get("numpy.random")
    owner = value.__self__ if inspect.isroutine(value) and hasattr(value, "__self__") else value
    return owner is vars(random)["_inst"] or bool(numpy and owner is numpy.mtrand._rand)
