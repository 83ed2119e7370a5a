"""Calls that leave the user's code. Only what is listed is modelled."""

import logging
import sys
from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from functools import lru_cache, partial, reduce
from types import FunctionType, ModuleType
from typing import Any

from okpverify.usercode.origin import is_library

from .arrays import ARRAYS, refuse_nan
from .builtins import BUILTINS
from .lazy import made_lazily, use_up
from .mathematics import ELEMENTWISE, SCALAR
from .numbers import Number, is_number
from .objects import Super
from .operations import Cursor, View, column_of
from .paths import NO_FRACTIONS, NO_NUMPY, UnmodelledError, current
from .reflection import REFLECTION
from .rehearsing import SILENT, harmless, rehearse
from .statements import Statements
from .text import TEXT, stand_in
from .unknowns import UNSET, Unknown, is_numeric, is_scalar, known, like_of
from .values import Column, Function, Model, Partial, Row, Table

MODELS = BUILTINS | ARRAYS | REFLECTION
"""These take the interpreter first."""
_PURE_MODULES = ("math", "scipy.special")
_PURE = """numpy.linspace numpy.geomspace numpy.logspace numpy.arange numpy.cumsum numpy.diff numpy.real
    numpy.round numpy.mean scipy.optimize.brentq scipy.optimize.bisect scipy.optimize.newton
    scipy.optimize.fsolve scipy.integrate.quad""".split()  # noqa: SIM905
"""These depend on their arguments alone, so on constants the real ones are called."""
_CLOCKS = ("time.time", "time.perf_counter", "time.monotonic")
_TOTAL = ("math.sin", "math.cos", "math.atan", "math.erf")
"""These cannot fail, so their results do no harm until they are used."""
_LAZY = ("builtins.zip", "builtins.enumerate", "builtins.map", "builtins.iter")
_LOGGING = ("debug", "info", "warning", "error", "critical", "log")
_CONSTANTS = ("math", "numpy", "sys.float_info", "logging")


@lru_cache(maxsize=4)
def _names(_modules_loaded: int) -> dict[int, str]:
    """Of the modelled functions, by their id, so that it does not matter how they were imported."""
    names = {}
    listed = [f"{home}.{name}" for home in _PURE_MODULES for name in dir(sys.modules.get(home))]
    for name in (*listed, *_CLOCKS, *_PURE, *SCALAR, *ELEMENTWISE, *MODELS):
        home, *path = name.rsplit(".", 2 if name.startswith("builtins.object") else 1)
        if home in sys.modules and not path[0].startswith("_") and hasattr(sys.modules[home], path[0]):
            function = reduce(getattr, path, sys.modules[home])
            # The user's code may have put a function of its own in that place.
            if not isinstance(function, FunctionType) or is_library(function.__code__.co_filename):
                names[id(function)] = name
    return names


class Library(Statements):
    def call_library(self, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        name = _names(len(sys.modules)).get(id(function), "")
        if name.startswith(("numpy.", "scipy.", "fractions.")):
            current.get().denied.add(NO_FRACTIONS if name.startswith("fractions.") else NO_NUMPY)
        result = self._modelled(name, function, arguments, keywords)
        if real := function if name in (*SCALAR, *_CLOCKS, *_TOTAL) else harmless(name, function):
            rehearse(real, arguments, keywords)
        return result

    def _modelled(self, name: str, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if name in MODELS:
            for argument in (*arguments, *keywords.values()) if name != "tqdm.tqdm" else ():
                use_up(self, argument)
            model = partial(MODELS[name], self, *arguments, **keywords)
            return made_lazily(self, model, arguments) if name in _LAZY else model()
        if name in ELEMENTWISE:
            return self.broadcast(partial(self._elementwise, name, function, keywords), *arguments)
        if name in SCALAR:
            first = next(iter(arguments), None)
            if isinstance(first, Unknown) and is_numeric(first) and name.endswith(("float", "round")):
                like = self._on_scalars(SCALAR[name], first.like, *arguments[1:], **keywords)
                if name.endswith("float"):
                    return replace(first, like=1.0)
                return Unknown(first.why, like=like_of(like))
            return self._on_scalars(SCALAR[name], *arguments, **keywords)
        if function is logging.getLogger:
            return logging.root
        if name in _CLOCKS or (name in _TOTAL and any(isinstance(x, Number) for x in arguments)):
            return Unknown(f"uses {name}, which is not modelled", like=1.0)
        if name:
            real = partial(self._real, name)
            return self._copied(
                function(*map(real, arguments), **{key: real(x) for key, x in keywords.items()})
            )
        if type(function).__name__ in ("_lru_cache_wrapper", "CPUDispatcher") and not keywords:
            # Cached or compiled. That is invisible unless it reads what can change, which is checked later.
            inner = self.shared.read(function, "wrapped", function.__wrapped__)
            if all(map(is_scalar, arguments)):
                self.caches.add(function.__name__)
                if is_scalar(result := self.call(inner, *arguments)):
                    return result
        label = getattr(function, "__qualname__", None) or f"a {type(function).__name__}"
        raise UnmodelledError(f"calls {label}, which is not modelled")

    def _elementwise(self, name: str, function: Any, keywords: dict[str, Any], *arguments: Any) -> Any:
        if not name.startswith("numpy.is"):
            refuse_nan(*arguments)
        result = self._on_scalars(ELEMENTWISE[name], *arguments, **keywords)
        rehearse(function, list(arguments), keywords)
        return result

    def _on_scalars(self, function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        for argument in (*arguments, *keywords.values()):
            if not is_scalar(known(argument)):
                raise UnmodelledError(f"uses a {type(argument).__name__} as a number")
        return function(*arguments, **keywords)

    def _real(self, name: str, thing: Any) -> Any:
        if isinstance(thing, Number) and (fixed := thing.form.constant) is not None:
            return float(fixed)
        if isinstance(known(thing), Number) or column_of(thing):
            raise UnmodelledError(f"calls {name}, which is modelled on constants alone")
        if isinstance(thing, Row | tuple | Cursor | range):
            entries = [self._real(name, entry) for entry in self.iterate(thing)]
            return tuple(entries) if isinstance(thing, tuple) else entries
        if isinstance(thing, Function | Partial):
            return lambda *given: self._real(name, self.call(thing, *map(self._copied, given)))
        if not is_scalar(thing):
            raise UnmodelledError(f"gives {name} a {type(thing).__name__}")
        return thing

    def _copied(self, real: Any) -> Any:
        if isinstance(real, complex) and not real.imag:
            return float(real.real)  # scipy's lambertw answers so
        return self.shared.copy(real.copy() if type(real).__name__ == "ndarray" else real)

    def library_attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, ModuleType | type | Enum) or owner is sys.float_info:
            return self._constant(owner, name)
        if isinstance(owner, logging.Logger) and name in _LOGGING:
            return Model(partial(self._log, name))
        if is_number(owner) and name == "real":
            return owner
        if isinstance(owner, str) and name == "format":
            return Model(partial(_formatted, owner))
        if isinstance(owner, str) and name in ("lower", "upper", "strip", "startswith", "endswith"):
            return Model(getattr(owner, name))
        if isinstance(owner, Table):
            return self._of_table(owner, name)
        if isinstance(owner, Row | Column) and not getattr(owner, "checks", None):
            return self._of_sequence(owner, name)
        kind = "base class" if isinstance(owner, Super) else type(owner).__name__
        raise UnmodelledError(f"uses {name} of a {kind}, which is not modelled")

    def _log(self, level: str, /, *arguments: Any, **keywords: Any) -> None:
        MODELS["builtins.print"](self, *arguments, **keywords)
        rehearse(getattr(SILENT, level), list(arguments), keywords)

    def _constant(self, owner: Any, name: str) -> Any:
        found = getattr(owner, name, UNSET)
        if (
            found is UNSET
            or callable(found)
            or isinstance(found, ModuleType | Enum)
            or found is sys.float_info
        ):
            return found
        fixed = (
            isinstance(owner, Enum) or owner is sys.float_info or getattr(owner, "__name__", "") in _CONSTANTS
        )
        if (fixed or name in ("__name__", "maxsize")) and is_scalar(found):
            return found
        return Unknown(f"reads {getattr(owner, '__name__', owner)}.{name}, which is not modelled")

    def _of_table(self, owner: Table, name: str) -> Any:
        def get(key: Any, default: Any = None) -> Any:
            if owner.grows or (isinstance(key, Number) and not owner.fields):
                return owner.forgotten(key, default, f"reads {owner.name}, whose size changes with the items")
            return self.item(owner, key) if self.contains(owner, key) else default

        def update(source: Any = (), **keywords: Any) -> None:
            for key, entry in MODELS["builtins.dict"](self, source, **keywords).contents().items():
                owner.put(key, entry)

        methods: dict[str, Callable[..., Any]] = {
            "get": get,
            "update": update,
            "keys": lambda: View(lambda: self.iterate(owner)),
            "values": lambda: View(lambda: map(owner.get, self.iterate(owner))),
            "items": lambda: View(lambda: ((key, owner.get(key)) for key in self.iterate(owner))),
            "copy": lambda: Table(owner.contents()),
        }
        if owner.is_set:
            methods = {} if owner.frozen else {"add": lambda key: owner.put(key, None)}
        return _method(owner, methods, name)

    def _of_sequence(self, owner: Any, name: str) -> Any:
        def model(label: str) -> Callable[..., Any]:
            return partial(MODELS[label], self, owner)

        def change(*arguments: Any) -> Any:
            entries = owner.entries()
            result = getattr(entries, name)(*arguments)
            owner.replace(entries)
            return result

        if owner.dtype and name in ("size", "shape"):
            return self.length(owner) if name == "size" else (self.length(owner),)
        methods = {"copy": model("numpy.array" if owner.dtype else "builtins.list")}
        if owner.dtype:
            methods |= {word: model(f"numpy.{word}") for word in ("sum", "min", "max", "any", "all", "dot")}
            methods |= {"tolist": model("builtins.list"), "astype": model("numpy.array")}
        elif isinstance(owner, Row):
            methods |= {
                "append": owner.append,
                "clear": partial(owner.replace, ()),
                "pop": change,
                "insert": change,
            }
            methods |= {"reverse": change, "extend": partial(self.extend, owner)}
        return _method(owner, methods, name)


def _method(owner: Any, methods: dict[str, Callable[..., Any]], name: str) -> Any:
    """The owner is bound as an argument, so that it stays in sight if the method is stored."""
    if name not in methods:
        raise UnmodelledError(f"uses {name} of a collection, which is not modelled")
    return Partial(Model(lambda _, *arguments, **keywords: methods[name](*arguments, **keywords)), owner)


def _formatted(layout: str, *parts: Any, **named: Any) -> Unknown:
    layout.format(*map(stand_in, parts), **{name: stand_in(part) for name, part in named.items()})
    return TEXT
