"""Operators as the code spells them, which its own classes and dataclasses may overload."""

import dataclasses
import math
import operator
from types import FunctionType
from typing import Any

from ..data.numbers import is_number
from ..data.paths import NO_NUMPY, UnmodelledError, current
from ..data.sources import is_generated
from ..data.unknowns import UNSET, is_scalar, known
from ..data.values import Function, Instance
from .operations import Operations, Operator
from .tables import change_set, combined, is_set

_MIRRORS = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le", "eq": "eq", "ne": "ne"}


def operated(run: Operations, operation: Operator, a: Any, b: Any) -> Any:
    word = operation.__name__.rstrip("_")
    if isinstance(a, tuple) and isinstance(b, tuple) and word in _MIRRORS:
        return _compared(run, operation, a, b)
    if is_set(a) and is_set(b):
        return combined(run, operation, a, b)
    if a is None or b is None or not (isinstance(a, Instance) or isinstance(b, Instance)):
        return run.operate(operation, a, b)
    tries = [(a, word, b), (b, _MIRRORS.get(word, f"r{word}"), a)]
    if isinstance(a, Instance) and isinstance(b, Instance):
        if a.kind is b.kind:
            tries = tries if word in _MIRRORS else tries[:1]
        elif isinstance(a.kind, type) and a.kind in getattr(b.kind, "__mro__", ()):
            raise UnmodelledError(f"applies {word} to objects of a class and of its subclass")
    for owner, name, other in tries:
        if (result := _tried(run, owner, name, other)) is not NotImplemented:
            return result
    if word not in ("eq", "ne"):
        raise UnmodelledError(f"applies {word} to an object that does not define it")
    return (type(a) is type(b) and run.identical(a, b)) == (word == "eq")


def updated(run: Operations, operation: Operator, a: Any, b: Any) -> Any:
    """Returns what an assignment such as `a += b` stores."""
    if is_set(a) and is_set(b) and not a.frozen:
        run.effects += 1
        return change_set(run, operation, a, b)
    word = operation.__name__.rstrip("_")
    result = _tried(run, a, f"i{word}", b) if isinstance(a, Instance) else NotImplemented
    return operated(run, operation, a, b) if result is NotImplemented else result


def by_method(run: Operations, owner: Instance, name: str, *arguments: Any) -> Any:
    """Calls a special method that the code itself must define."""
    if not isinstance(run.of_class(owner.kind, name), Function):
        raise UnmodelledError(f"uses {name} of an object that does not define it")
    return run.call(run.special(owner, name), *arguments)


def _tried(run: Operations, owner: Any, word: str, other: Any) -> Any:
    """Returns NotImplemented if this operand leaves the operation to the other."""
    if not isinstance(known(owner), Instance):
        if not (is_number(owner) or (isinstance(owner, str) and word in _MIRRORS)):
            raise UnmodelledError(f"applies {word} to a {type(owner).__name__} and an object")
        if is_number(owner):
            current.get().assume(NO_NUMPY, "combines an object with what may be one of numpy's numbers")
        return NotImplemented
    name = f"__{word}__"
    found = run.of_class(owner.kind, name)
    if found is object.__ne__:
        is_equal = _tried(run, owner, "eq", other)
        return is_equal if is_equal is NotImplemented else not run.truth(is_equal)
    if found is UNSET or found is vars(object).get(name):
        return NotImplemented
    if not (isinstance(found, FunctionType) and is_generated(found)):
        # What is not followed might be NotImplemented.
        return known(by_method(run, owner, name, other))
    base = next(base for base in owner.kind.__mro__ if name in vars(base))
    if found.__qualname__ != f"{base.__qualname__}.{name}":
        raise UnmodelledError(f"takes {name} from another dataclass")
    if not (isinstance(known(other), Instance) and other.kind is owner.kind):
        return NotImplemented
    names = [field.name for field in dataclasses.fields(base) if field.compare]
    left, right = (tuple(run.attribute(side, name) for name in names) for side in (owner, other))
    return _compared(run, getattr(operator, word), left, right)


def _compared(run: Operations, operation: Operator, a: tuple[Any, ...], b: tuple[Any, ...]) -> Any:
    """Python takes a thing to equal itself here, so nothing may be compared that could deny that."""
    for left, right in zip(a, b, strict=False):
        for side in (known(left), known(right)):
            if isinstance(side, Instance):
                is_usual = not isinstance(run.of_class(side.kind, "__eq__"), Function)
            else:
                is_usual = not (isinstance(side, float) and math.isnan(side))
                is_usual &= is_scalar(side) or isinstance(side, tuple)
            if not is_usual:
                raise UnmodelledError("compares tuples or records of more than numbers, words and records")
        if not run.truth(operated(run, operator.eq, left, right)):
            is_equality = operation in (operator.eq, operator.ne)
            return operation is operator.ne if is_equality else operated(run, operation, left, right)
    return operation(len(a), len(b))


class Ranked:
    """Lets Python's own sorts, heaps and searches order a thing. They use `<` alone."""

    def __init__(self, run: Operations, thing: Any) -> None:
        self._run, self.thing = run, thing

    def __lt__(self, other: "Ranked") -> bool:
        return self._run.truth(operated(self._run, operator.lt, self.thing, other.thing))

    def __gt__(self, other: "Ranked") -> bool:
        """`max` is the one that asks this."""
        return self._run.truth(operated(self._run, operator.gt, self.thing, other.thing))
