"""What a user's code holds on to between runs: class attributes, globals, defaults and closures."""

import inspect
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any
from weakref import ProxyTypes

from okpverify.usercode.origin import is_library, is_own

MAX_OBJECTS = 20_000
_TRANSPARENT = (
    *(dict, list, tuple, set, frozenset, deque, SimpleNamespace, type, ModuleType),
    *(FunctionType, MethodType, partial, property, staticmethod, classmethod),
)


def kept_state(target: Any) -> list[Any]:
    """A snapshot that is equal before and after a run, unless the run left something behind."""
    return [
        part if isinstance(part, int | float | str) else part.tobytes() if _is_array(part) else id(part)
        for part in reachable(target)
    ]


def restorer(target: Any) -> Callable[[], None]:
    """A function that puts all that the code holds on to back as it is now."""
    steps: list[Callable[[], object]] = []
    for part in {id(part): part for part in reachable(target, own_only=True)}.values():
        if type(part) in (dict, set, defaultdict, OrderedDict):
            steps.append(partial(_refill, part, part.copy()))
        elif isinstance(part, list) or (_is_array(part) and part.flags.writeable and part.ndim):
            steps.append(partial(part.__setitem__, slice(None), part.copy()))
        elif isinstance(part, type | ModuleType) and is_own(part):
            plain = {name: got for name, got in vars(part).items() if name[:2] != "__" and not callable(got)}
            steps.append(partial(_reassign, part, plain))
        elif isinstance(part, FunctionType) and not is_library(part.__code__.co_filename):
            named = {
                name for code in nested_codes(part.__code__) for name in code.co_names
            } & part.__globals__.keys()
            steps.append(partial(part.__globals__.update, {name: part.__globals__[name] for name in named}))
            for cell in part.__closure__ or ():
                with suppress(ValueError):
                    steps.append(partial(setattr, cell, "cell_contents", cell.cell_contents))

    def restore() -> None:
        for step in steps:
            step()

    return restore


def _refill(container: Any, content: Any) -> None:
    if len(container) != len(content) or isinstance(container, set):
        container.clear()
    container.update(content)


def _reassign(owner: Any, attributes: dict[str, Any]) -> None:
    for name, kept in attributes.items():
        if vars(owner).get(name) is not kept:
            with suppress(AttributeError, TypeError):
                setattr(owner, name, kept)


def _is_array(part: Any) -> bool:
    return type(part).__name__ == "ndarray"


def reachable(target: Any, own_only: bool = False) -> Iterator[Any]:
    """Yields all that the target holds. `own_only` leaves out the insides of a library's objects."""
    seen, waiting = set[int](), [target]
    while waiting and len(seen) < MAX_OBJECTS:
        if type(part := waiting.pop()) in ProxyTypes:
            # Once its object is gone, which may be at any time, even isinstance raises.
            with suppress(ReferenceError):
                waiting.append(getattr(part, "__dict__", None))
            continue
        yield part
        if id(part) not in seen:
            seen.add(id(part))
            if own_only and not (isinstance(part, _TRANSPARENT) or is_own(type(part))):
                waiting += [getattr(part, "__dict__", {}).get("__wrapped__")]
            else:
                waiting += _parts(part)


def _parts(whole: Any) -> list[Any]:
    if isinstance(whole, FunctionType):
        if is_library(whole.__code__.co_filename):
            return list(vars(whole).values())
        names = [name for code in nested_codes(whole.__code__) for name in code.co_names]
        closed = []
        for cell in whole.__closure__ or ():
            with suppress(ValueError):
                closed.append(cell.cell_contents)
        held = [whole.__defaults__, whole.__kwdefaults__, vars(whole), *closed, *nested_codes(whole.__code__)]
        return held + [whole.__globals__[name] for name in names if name in whole.__globals__]
    if isinstance(whole, type | ModuleType):
        if not is_own(whole):
            return []
        own = [part for name, part in vars(whole).items() if inspect.isroutine(part) or name[:2] != "__"]
        if isinstance(whole, ModuleType):
            own = [part for part in own if not isinstance(part, MethodType) or part.__name__ != "_on_demand"]
        return [*own, *getattr(whole, "__bases__", ())]
    if isinstance(whole, property):
        return [whole.fget, whole.fset]
    if isinstance(whole, BuiltinMethodType):
        return [whole.__self__]
    if isinstance(whole, MethodType):
        return [whole.__func__, whole.__self__]
    if isinstance(whole, partial):
        return [whole.func, whole.args, whole.keywords]
    if isinstance(whole, staticmethod | classmethod):
        return [whole.__func__]
    if isinstance(whole, dict):
        return [*whole, *whole.values()]
    if isinstance(whole, list | tuple | set | frozenset | deque):
        return list(whole)
    if isinstance(whole, int | float | str):
        return []
    return [type(whole), getattr(whole, "__dict__", None), *slots_of(whole).values()]


def slots_of(whole: Any) -> dict[str, Any]:
    """The attributes that an object of the user's own class keeps in `__slots__`."""
    kinds = [kind for kind in type(whole).__mro__ if "__slots__" in vars(kind) and is_own(kind)]
    names = [name for kind in kinds for name, part in vars(kind).items() if inspect.ismemberdescriptor(part)]
    return {name: getattr(whole, name, None) for name in names}


def nested_codes(code: CodeType) -> list[CodeType]:
    return [
        code,
        *(inner for part in code.co_consts if isinstance(part, CodeType) for inner in nested_codes(part)),
    ]
