"""Teaches numba the shipped step functions, and keeps what it compiles on disk.

Nothing here restates an algorithm. Every function and method that a kernel can reach through the imports of
its module or of the catalogue is offered to numba as it stands.
"""

import bisect
import hashlib
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, overload, overload_method

from okpverify.algorithms import catalogue, known
from okpverify.algorithms.compiled.cache import SealedCache
from okpverify.model import numbers

# Inlining lets LLVM keep a state in registers, and cancel the reference counting of the lists in it.
OPTIONS = {"forceinline": True, "error_model": "numpy"}
_FOLLOWED = ("okpverify.algorithms.", "okpverify.experiments.")
_offered_methods: set[str] = set()


def _minimum(a: float, b: float) -> float:
    return b if b < a else a


def _maximum(a: float, b: float) -> float:
    return b if b > a else a


def _log(x: float) -> float:
    return math.log(x)


def _exp(x: float) -> float:
    return math.exp(x)


def _sqrt(x: float) -> float:
    return math.sqrt(x)


def _ceil_log(x: float, base: float) -> int:
    return math.ceil(math.log(x) / math.log(base))


def _bisect_right(ordered: Any, x: float) -> int:
    count = len(ordered)
    if count == 0 or x < ordered[0]:
        return 0
    # Counting over a few probes has no branch to mispredict, and its loads do not wait for each other.
    low = 0
    while count > 1:
        stride = (count + 7) >> 3
        passed = 0
        for probe in range(1, 8):
            passed += ordered[numba.uintp(min(low + probe * stride, len(ordered) - 1))] <= x
        low, count = low + passed * stride, stride
    return min(low + 1, len(ordered))


ON_FLOATS: dict[Callable[..., Any], Callable[..., Any]] = {
    numbers.minimum: _minimum,
    numbers.maximum: _maximum,
    numbers.log: _log,
    numbers.exp: _exp,
    numbers.sqrt: _sqrt,
    numbers.ceil_log: _ceil_log,
}
"""The float version of each operation that dispatches on the number type."""


def kernel(function: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """Compiles `function` for the types of these arguments, or loads it from disk."""
    return _specialised(function, tuple(map(numba.typeof, arguments)))


@cache
def _specialised(function: Any, signature: tuple[Any, ...]) -> Callable[..., Any]:
    modules = _reached(catalogue, known, sys.modules[function.__module__])
    for module in modules:
        _offer_module(module)
    # Numba watches only the kernel's own file, and processes that save two signatures under one name can
    # swap them. So the name, which is also the cache's file name, covers all sources and the signature.
    digest = hashlib.sha256(repr(signature).encode())
    for module in (*modules, numbers, sys.modules[__name__]):
        digest.update(_source(module))
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:20]}"
    dispatcher = numba.njit(named, error_model=OPTIONS["error_model"], nogil=True)
    # Numba falls back from the install folder to the user's cache folder, and raises if neither is writable.
    with suppress(RuntimeError):
        dispatcher._cache = SealedCache(named)
    dispatcher.compile(signature)
    return dispatcher


@cache
def _source(module: ModuleType) -> bytes:
    return Path(str(module.__file__)).read_bytes()


def _reached(*roots: ModuleType) -> list[ModuleType]:
    found, waiting = set(), [root.__name__ for root in roots]
    while waiting:
        if (name := waiting.pop()) not in found and name != __name__:
            found.add(name)
            homes = (str(getattr(member, "__module__", "")) for member in vars(sys.modules[name]).values())
            waiting += [home for home in homes if home.startswith(_FOLLOWED)]
    return [sys.modules[name] for name in sorted(found)]


def _functions(owner: Any) -> Iterator[tuple[str, Any]]:
    return ((name, member) for name, member in vars(owner).items() if isinstance(member, FunctionType))


@cache
def _offer_module(module: ModuleType) -> None:
    for _, function in _functions(module):
        if function.__module__ == module.__name__:
            _offer(function, function)
    for member in vars(module).values():
        if isinstance(member, type) and issubclass(member, tuple):
            for name, method in _functions(member):
                if not name.startswith("_") and name not in _offered_methods:
                    _offered_methods.add(name)
                    _offer_method(name, method)


def _offer(function: Any, body: Any) -> None:
    """Lets numba call `function`. One that dispatches on its first argument is resolved at compile time."""

    @wraps(body)
    def choose(*arguments: Any) -> Any:
        return body.dispatch(arguments[0].instance_class) if hasattr(body, "dispatch") else body

    overload(function, jit_options=OPTIONS, strict=False)(choose)


@infer_getattr
class _FieldsFirst(AttributeTemplate):  # type: ignore[misc]
    """Makes numba look for a field first, so that no offered method hides another NamedTuple's field."""

    key = numba.types.BaseNamedTuple

    def generic_resolve(self, owner: Any, name: str) -> Any:
        return owner[owner.fields.index(name)] if name in owner.fields else None


def _offer_method(name: str, example: Any) -> None:
    """Lets numba call the method of this name on any NamedTuple, with the parameters of `example`."""

    @wraps(example)
    def choose(owner: Any, *arguments: Any) -> Any:
        return getattr(owner.instance_class, name, None)

    overload_method(numba.types.BaseNamedTuple, name, jit_options=OPTIONS, strict=False)(choose)


for _function, _body in ON_FLOATS.items():
    _offer(_function, _body)
_offer(bisect.bisect_right, _bisect_right)
