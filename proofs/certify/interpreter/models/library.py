"""Calls and attributes that leave the user's code. Only what the table of models lists may be called."""

import functools
import logging
import sys
import typing
from enum import Enum, EnumType
from fractions import Fraction
from functools import partial
from types import ModuleType
from typing import Any

from ..data.errors import PLAIN_ERRORS
from ..data.numbers import is_complex, is_number, real_part
from ..data.paths import UnmodelledError
from ..data.unknowns import UNSET, Unknown, is_scalar
from ..data.values import Column, Forecaster, Instance, Lock, Model, Partial, Row, Table
from ..language.bisections import Bisections
from ..language.objects import Super
from .computations import is_distribution, pure_names
from .constants import part_of_solution
from .enums import member_for, part_of_enum
from .gate import MODELS, call_named, name_of
from .operators import GETTERS, picked

_CONSTANTS = ("math", "numpy", "sys.float_info", "logging")
_CACHE = type(functools.cache(abs))


class Library(Bisections):
    def call_library(self, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if name := name_of(function):
            return call_named(name, self, *arguments, **keywords)
        if typing.is_typeddict(function):
            return self.call(dict, *arguments, **keywords)
        if any(function is kind for kind in PLAIN_ERRORS) and not keywords:
            return Instance(function)
        if len(arguments) == 1 and not keywords:
            if type(function) in GETTERS:
                return picked(self, function, *arguments)
            if type(function) is EnumType:
                return member_for(self, function, *arguments)
            if type(function) is typing.NewType:
                return arguments[0]
        if type(function) is _CACHE:
            return self._cached(function, arguments, keywords)
        label = getattr(function, "__qualname__", None) or f"a {type(function).__name__}"
        if type(function).__module__.startswith("numba."):
            raise UnmodelledError(f"calls {label}, which numba compiles with types of its own")
        raise UnmodelledError(f"calls {label}, which is not modelled")

    def _cached(self, cache: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        """A cache is invisible if its function takes and gives plain data, and reads nothing that changes."""
        name = getattr(cache, "__name__", "a function")
        if _is_immutable((*arguments, *keywords.values())):
            with self.shared.unchanging(name, is_filled=cache.cache_info().currsize > 0):
                result = self.call(self.shared.read(cache, name, cache.__wrapped__), *arguments, **keywords)
            if _is_immutable(result):
                return result
        raise UnmodelledError(
            f"calls {name}, which is cached, and takes or gives more than numbers, words and tuples"
        )

    def library_attribute(self, owner: Any, name: str) -> Any:
        if (part := part_of_enum(self, owner, name)) is not UNSET:
            return part
        if isinstance(owner, ModuleType | type | Enum) or owner is sys.float_info:
            return _constant(owner, name)
        if is_number(owner) and name == "real" and not isinstance(owner, bool):
            return owner
        if is_complex(owner) and name == "real":
            return real_part(owner)
        if is_complex(owner) and name == "imag":
            return float(owner.imag)
        if type(owner) is Fraction and name in ("numerator", "denominator"):
            return getattr(owner, name)
        if _type_of(owner) == "numpy.finfo" and isinstance(getattr(owner, name, None), float):
            return self.shared.copy(getattr(owner, name))
        if (part := part_of_solution(self, owner, name)) is not UNSET:
            return part
        if isinstance(owner, Forecaster) and not name.startswith("_"):
            return owner
        kind = _type_of(owner)
        if kind == "numpy.ndarray" and name in ("size", "shape"):
            return self.length(owner) if name == "size" else (self.length(owner),)
        if (method := f"{kind}.{name}") in MODELS or method in pure_names():
            # The owner is bound as an argument, so that it stays in sight if the method is stored.
            return Partial(Model(partial(call_named, method, self)), owner)
        raise UnmodelledError(f"uses {name} of a {kind.rpartition('.')[2]}, which is not modelled")


def _type_of(owner: Any) -> str:
    """Returns the name under which the table lists its methods."""
    if isinstance(owner, Table):
        return "builtins.frozenset" if owner.frozen else "builtins.set" if owner.is_set else "builtins.dict"
    if isinstance(owner, Column) and (owner.checks or owner.frozen):
        return "tuple, range or iterator"
    if isinstance(owner, Row | Column):
        is_queue = isinstance(owner, Row) and owner.is_queue
        return "numpy.ndarray" if owner.dtype else "collections.deque" if is_queue else "builtins.list"
    if isinstance(owner, Lock):
        return "_thread.RLock" if owner.is_reentrant else "_thread.LockType"
    if isinstance(owner, logging.Logger):
        return "logging.Logger"
    if is_distribution(owner):
        return "scipy.stats.rv_continuous"
    kind = type(owner)
    return "base class" if kind is Super else f"{kind.__module__}.{kind.__name__}"


def _is_immutable(thing: Any) -> bool:
    return all(map(_is_immutable, thing)) if isinstance(thing, tuple) else is_scalar(thing)


def _constant(owner: Any, name: str) -> Any:
    found = getattr(owner, name, UNSET)
    if found is UNSET or callable(found) or isinstance(found, ModuleType | Enum):
        return found
    if owner is sys and name in ("float_info", "maxsize", "stdout", "stderr"):
        return found
    fixed = isinstance(owner, Enum) or owner is sys.float_info or getattr(owner, "__name__", "") in _CONSTANTS
    if (fixed or name == "__name__") and is_scalar(found):
        return found
    return Unknown(f"reads {getattr(owner, '__name__', owner)}.{name}, which is not modelled")
