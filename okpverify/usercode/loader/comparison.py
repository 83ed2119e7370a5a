"""Whether two loads of the same code have built the same thing, in all that the algorithm can reach."""

import dis
import inspect
from abc import ABCMeta
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from enum import EnumType
from functools import cached_property
from itertools import permutations, product
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import ProxyTypes

from okpverify.usercode.chance import generator_state
from okpverify.usercode.holdings import nested_codes, slots_of
from okpverify.usercode.missing import Missing
from okpverify.usercode.origin import is_library, is_own

ABSENT = object()
_ATOMS = (int, float, complex, str, bytes, CodeType)
_LINKS = ("fget", "fset", "func", "__func__", "__wrapped__")
"""These lead from a property, a method or a cache to the function behind it."""
_PLAIN_KINDS = (int, float, str, tuple, list, dict, type(None))

Pair = tuple[str, Any, Any]
"""A name, and what the first and the second load have for it."""


def first_difference(roots: Iterable[Pair], words: Collection[str]) -> str | None:
    """Names something that differs. An attribute that only the second load has counts if it is in `words`."""
    waiting = deque(roots)
    seen: dict[tuple[int, int], tuple[Any, Any]] = {}
    twins: dict[int, Any] = {}
    while waiting:
        name, ours, theirs = waiting.popleft()
        if type(ours) in (Missing, *ProxyTypes) or (id(ours), id(theirs)) in seen:
            continue
        seen[id(ours), id(theirs)] = ours, theirs
        if ours is theirs:
            continue
        if ours is ABSENT or theirs is ABSENT or _mark(ours) != _mark(theirs):
            return name
        # Two lists with equal entries are not one list under two names.
        is_mutable = type(ours).__hash__ is None or is_own(type(ours))
        if is_mutable and any(twins.setdefault(id(a), b) is not b for a, b in permutations((ours, theirs))):
            return name
        held, others = _contents(ours), _contents(theirs)
        if len(held) != len(others):
            return name
        waiting += [(name, *pair) for pair in zip(held, others, strict=True)]
        waiting += _named_parts(ours, theirs, words)
    return _other_relative([pair for pair in seen.values() if isinstance(pair[0], type)])


def _mark(thing: Any) -> Any:
    """What must be equal before the parts are compared."""
    if isinstance(thing, _ATOMS):
        return type(thing).__name__, thing if thing == thing else "nan"
    if isinstance(thing, type | ModuleType):
        return type(thing).__name__, thing.__name__
    return type(thing).__name__


def _contents(thing: Any) -> list[Any]:
    """The parts that have a place and no name."""
    kind = type(thing)
    if isinstance(thing, type):
        return [kind, *thing.__bases__]
    if isinstance(thing, FunctionType):
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__]
    if isinstance(thing, dict):
        return [kind, getattr(thing, "default_factory", None), *thing, *thing.values()]
    if isinstance(thing, list | tuple):
        return [kind, *thing]
    if isinstance(thing, set | frozenset):
        return [kind, *sorted(thing, key=repr)]
    if isinstance(thing, (*_ATOMS, ModuleType)) or is_own(kind) or generator_state(thing):
        return [kind, *thing] if isinstance(thing, deque) else [kind]
    links = [getattr(thing, link) for link in _LINKS if hasattr(thing, link)]
    # A library's object is known by what it would be pickled as. What a cache holds is not compared.
    with suppress(Exception):
        if not hasattr(thing, "__wrapped__"):
            recipe = thing.__reduce_ex__(4)
            links += [list(part) if isinstance(part, Iterator) else part for part in recipe[1:]]
    return [kind, *links]


def _named_parts(ours: Any, theirs: Any, words: Collection[str]) -> Iterator[Pair]:
    if isinstance(ours, FunctionType):
        if is_library(ours.__code__.co_filename):
            yield ours.__name__, *(vars(side).get("__wrapped__") for side in (ours, theirs))  # type: ignore[misc]
            return
        first, second = _variables(ours), _variables(theirs)
        yield from ((name, first[name], second.get(name, ABSENT)) for name in first)
    elif not is_own(ours if isinstance(ours, type) else type(ours)):
        return
    first, second = (getattr(side, "__dict__", {}) | slots_of(side) for side in (ours, theirs))
    for name in first | second:
        pair = first.get(name, ABSENT), second.get(name, ABSENT)
        if name.startswith("__"):
            counts = any(map(inspect.isroutine, pair)) and not name.startswith("__annotate")
        elif isinstance(ours, EnumType) and name.startswith("_") and name.endswith("_"):
            counts = False  # A flag's class remembers each combination that has been made.
        else:
            is_cached = isinstance(inspect.getattr_static(type(ours), name, None), cached_property)
            counts = name in first or (name in words and not is_cached)
        if counts:
            yield name, *pair


def _variables(function: FunctionType) -> dict[str, Any]:
    """The globals and the enclosing variables that a function reads."""
    steps = (step for code in nested_codes(function.__code__) for step in dis.get_instructions(code))
    names = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    found = {name: function.__globals__.get(name, ABSENT) for name in names}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        found[name] = ABSENT
        with suppress(ValueError):
            found[name] = cell.cell_contents
    return found


def _other_relative(classes: list[tuple[type, type]]) -> str | None:
    """An abstract class keeps the classes that are registered with it where no attribute shows them."""
    abstract = [pair for pair in classes if isinstance(pair[0], ABCMeta)]
    for kinds, bases in product([*classes, *((kind, kind) for kind in _PLAIN_KINDS)], abstract):
        with suppress(TypeError):
            if issubclass(kinds[0], bases[0]) != issubclass(kinds[1], bases[1]):
                return bases[0].__name__
    return None
