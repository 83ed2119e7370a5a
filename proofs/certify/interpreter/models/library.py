"""Calls and attributes that leave the user's code. Only what the table of models lists may be called."""

import contextlib
import inspect
import logging
import os
import re
import sys
import typing
from enum import Enum, EnumType
from fractions import Fraction
from functools import partial, singledispatch
from types import BuiltinFunctionType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from ..data.columns import Column
from ..data.errors import PLAIN_ERRORS
from ..data.grids import Grid
from ..data.numbers import Boxed, is_complex, is_floating, is_number, real_part
from ..data.paths import NO_FRACTIONS, UnmodelledError, current
from ..data.rows import Row, per_item
from ..data.shared import Proxy
from ..data.sources import Definition
from ..data.tables import Table
from ..data.unknowns import UNSET, Unknown, is_scalar
from ..data.utilities import is_value
from ..data.values import Forecaster, Instance, Lock, Model, Partial, Scope
from ..language.handlers import Context
from ..language.objects import Super
from ..language.resumptions import Resumable, sees_items
from ..language.traces import is_trace, trace_of
from .arrays import part_of_array
from .caches import CACHE, cached
from .choices import made_beforehand
from .computations import is_distribution, is_ufunc, pure_names
from .constants import part_of_solution
from .enums import member_for, part_of_enum
from .gate import MODELS, call_named, name_of
from .kinds import is_stream
from .operators import GETTERS, picked
from .rankings import position_of
from .surroundings import Surroundings
from .traces import summary_of

_READERS = [f"builtins.{name}" for name in ("len", "sorted", "min", "max", "list", "tuple", "dict")]
_CONSTANTS = ("math", "numpy", "sys.float_info", "logging")
_OF_DATES = ("datetime", "date", "timedelta", "timezone")
_DISPATCHER = typing.cast(FunctionType, singledispatch(abs)).__code__
_MANAGER = contextlib.contextmanager(lambda: iter(())).__code__


class Library(Surroundings):
    def call_library(self, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if name := name_of(function):
            if name in _READERS and len(arguments) == 1 and isinstance(arguments[0], Proxy):
                arguments[0] = arguments[0].table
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
            if function is MappingProxyType and _type_of(arguments[0]) == "builtins.dict":
                return Proxy({"<table>": arguments[0]})
            if type(function) is typing.NewType:
                return arguments[0]
        if type(function) is CACHE:
            return cached(self, function, arguments, keywords)
        if isinstance(function, FunctionType) and function.__code__ is _MANAGER:
            return self._managed(function, arguments, keywords)
        if isinstance(function, FunctionType) and function.__code__ is _DISPATCHER and arguments:
            return self.call(self._dispatched(function, arguments[0]), *arguments, **keywords)
        if type(function) is getattr(sys.modules.get("numpy"), "vectorize", None):
            return self.call(made_beforehand(self, function), *arguments, **keywords)
        if _is_bound(function):
            return self.call(self.attribute(function.__self__, function.__name__), *arguments, **keywords)
        label = getattr(function, "__qualname__", None) or f"a {type(function).__name__}"
        if type(function).__module__.startswith("numba."):
            raise UnmodelledError(f"calls {label}, which numba compiles with types of its own")
        raise UnmodelledError(f"calls {label}, which is not modelled")

    def resumable(self, tree: Definition, scope: Scope) -> Resumable | None:
        return None if self.phase != "inside" and sees_items(tree, scope) else Resumable(self, tree, scope)

    def _managed(self, helper: FunctionType, arguments: list[Any], keywords: dict[str, Any]) -> Context:
        """Calls a function that `contextlib.contextmanager` has wrapped."""
        wrapped = inspect.getclosurevars(helper).nonlocals["func"]
        steps = self.call(self.shared.read(helper, helper.__name__, wrapped), *arguments, **keywords)
        # One that the code could reach in another way might be advanced or dropped.
        if not (isinstance(steps, Resumable) and inspect.isgeneratorfunction(wrapped)):
            raise UnmodelledError("makes a context manager of something other than a plain generator")
        steps.is_managed = True
        return Context(self.events, steps=steps)

    def _dispatched(self, helper: FunctionType, first: Any) -> Any:
        """Returns what `functools.singledispatch` picks, which must be the same for each possible type."""
        numpy = sys.modules.get("numpy")
        if isinstance(first, Instance) and isinstance(first.kind, type):
            kinds = [first.kind]
        elif first is None or isinstance(first, str | tuple | Enum):
            kinds = [type(first)]
        elif is_floating(first) and not isinstance(first, Boxed):
            current.get().assume(NO_FRACTIONS, "dispatches on a number that may be a Fraction")
            kinds = [float, numpy.float64] if numpy else [float]
        else:
            kinds = []
        chosen = set(map(inspect.getclosurevars(helper).nonlocals["dispatch"], kinds))
        if len(chosen) != 1:
            raise UnmodelledError("dispatches on a type that is not modelled")
        (real,) = chosen
        return self.shared.read(real, "<dispatched>", real)

    def library_attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, Proxy) and name in ("get", "keys", "values", "items", "copy"):
            owner = owner.table
        if (part := self.part_of_utility(owner, name)) is not UNSET:
            return part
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
        if is_trace(owner) and name in ("tolist", "max", "min", "mean") and trace_of(owner).column.dtype:
            return Partial(Model(partial(summary_of, name)), owner)
        if name == "index" and _type_of(owner) == "builtins.list" and per_item(owner):
            return Partial(Model(position_of), owner)
        kind = _type_of(owner)
        if isinstance(owner, Table) and owner.is_tally:
            own = "collections.defaultdict" if owner.factory else "collections.Counter"
            kind = own if f"{own}.{name}" in MODELS else kind
        if kind == "numpy.ndarray" and (part := part_of_array(self, owner, name)) is not UNSET:
            return part
        if (method := f"{kind}.{name}") in MODELS or method in pure_names():
            # The owner is bound as an argument, so that it stays in sight if the method is stored.
            bound = Partial(Model(partial(call_named, method, self)), owner)
            bound.name = method
            return bound
        raise UnmodelledError(f"uses {name} of a {kind.rpartition('.')[2]}, which is not modelled")


def _is_bound(function: Any) -> bool:
    """Tells whether it is a method of a thing that stands for itself, as in `warn = logger.warning`."""
    if type(function) not in (BuiltinFunctionType, MethodType):
        return False
    owner = function.__self__
    is_itself = is_ufunc(owner) or is_stream(owner) or type(owner) in (str, re.Pattern, logging.Logger)
    return is_itself and getattr(owner, function.__name__, None) == function


def _type_of(owner: Any) -> str:
    """Returns the name under which the table lists its methods."""
    if isinstance(owner, Table):
        return "builtins.frozenset" if owner.frozen else "builtins.set" if owner.is_set else "builtins.dict"
    if isinstance(owner, Column) and (owner.checks or owner.frozen):
        return "tuple, range or iterator"
    if isinstance(owner, Row | Column | Grid):
        is_queue = isinstance(owner, Row) and owner.is_queue
        return "numpy.ndarray" if owner.dtype else "collections.deque" if is_queue else "builtins.list"
    if isinstance(owner, Lock):
        return "_thread.RLock" if owner.is_reentrant else "_thread.LockType"
    if isinstance(owner, logging.Logger):
        return "logging.Logger"
    if is_stream(owner):
        return "io.StringIO"
    if isinstance(owner, Unknown) and owner.like == "":
        return "builtins.str"
    if is_distribution(owner):
        return "scipy.stats.rv_continuous"
    kind = type(owner)
    return "base class" if kind is Super else f"{kind.__module__}.{kind.__name__}"


def _constant(owner: Any, name: str) -> Any:
    found = getattr(owner, name, UNSET)
    if found is UNSET or callable(found) or isinstance(found, ModuleType | Enum):
        return found
    if is_value(found) and getattr(owner, "__name__", "") in _OF_DATES:
        return found
    if (owner is os and name == "environ") or (name == "r_" and owner is sys.modules.get("numpy")):
        return found
    if owner is sys and name in ("float_info", "maxsize", "stdout", "stderr"):
        return found
    fixed = isinstance(owner, Enum) or owner is sys.float_info or getattr(owner, "__name__", "") in _CONSTANTS
    if (fixed or name == "__name__") and is_scalar(found):
        return found
    return Unknown(f"reads {getattr(owner, '__name__', owner)}.{name}, which is not modelled")
