"""Running the public constructors and the catalogue on symbolic parameters, along every path."""

import dis
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from types import CodeType
from typing import Any

from okpverify.algorithms import catalogue
from okpverify.model.errors import InputError
from okpverify.model.notation import exact, spelled

from .interpreter import run_of
from .knapsack import Run
from .nodes import Node
from .paths import Path, explore
from .state import NotCoveredError, captured, same
from .terms import Formula, Term, all_of, any_of, real

ROUNDED = real("eta")
"""Stands for the consistency that pursuit finds by bisection. Nothing is assumed of it."""
SPELLED: dict[str, Term] = {}
"""Terms that the catalogue has written into the text of a bound, by the names that stand for them there."""


def _name(number: Term) -> str:
    SPELLED[name := f"spelled_{id(number.node)}"] = number
    return name


@contextmanager
def _stand_ins(aims: list[Any]) -> Iterator[None]:
    """Replaces the three functions that need a number's digits. `aims` collects the bisection's arguments."""

    def bisection(*given: Any) -> Term:
        aims.append(given)
        try:
            same("", aims[0], given)
        except TypeError:
            raise NotCoveredError("pursuit finds its consistency for two different settings") from None
        return ROUNDED

    stand_ins: dict[Any, Any] = {
        exact: lambda given, *what: given if isinstance(given, Term) else exact(given, *what),
        spelled: lambda given: _name(given) if isinstance(given, Term) else spelled(given),
        catalogue.rounded_consistency: bisection,
    }
    replaced = set(map(id, stand_ins))
    scopes = [
        vars(module)
        for name, module in list(sys.modules.items())
        if name.startswith(("okpverify.algorithms.", "okpverify.problems.setting"))
    ]
    places = [(scope, name, old) for scope in scopes for name, old in scope.items() if id(old) in replaced]
    try:
        for scope, name, old in places:
            scope[name] = stand_ins[old]
        yield
    finally:
        for scope, name, old in places:
            scope[name] = old


@cache
def _has_handler(code: CodeType) -> bool:
    """Tells whether the code has a `try` or a `with`."""
    return any(instruction.opname == "PUSH_EXC_INFO" for instruction in dis.get_instructions(code))


def _may_be_caught() -> bool:
    """Tells whether an error raised here could be caught by one of the calls under way in `outcomes`."""
    frame: Any = sys._getframe()
    while frame.f_code is not _attempt.__code__ and not _has_handler(frame.f_code):
        frame = frame.f_back
    return frame.f_code is not _attempt.__code__


class _Building(Path):
    def __init__(self, choices: list[bool]) -> None:
        super().__init__(choices)
        self.errors: list[Exception] = []

    def require(self, condition: Node, error: Exception) -> None:
        # Code that may catch the error and go on gets it for real, on a path of its own.
        if not _may_be_caught():
            self.known.append(("", condition))
        elif not Formula(condition):
            self.errors.append(error)
            raise error


def _attempt(build: Callable[[], Any], found: list[tuple[Formula, Any]], path: _Building) -> None:
    try:
        result = build()
    except Exception as error:
        if not isinstance(error, InputError) and error not in path.errors:
            raise
    else:
        found.append((all_of(*(Formula(fact) for _, fact in path.known)), result))


def outcomes(build: Callable[[], Any], aims: list[Any] | None = None) -> list[tuple[Formula, Any]]:
    """Returns the condition and the result of each path on which the parameters are not refused.

    Calls that share the list `aims` must mean the same number by ROUNDED.
    """
    found: list[tuple[Formula, Any]] = []

    with _stand_ins([] if aims is None else aims):
        for number, _ in enumerate(explore(_Building, partial(_attempt, build, found))):
            if number > 1000:
                raise NotCoveredError("the constructor has too many paths")
    return found


def built(build: Callable[[], Any], aims: list[Any] | None = None) -> tuple[Formula, Run]:
    """Returns the condition under which the parameters are accepted, and the one algorithm then built."""
    if not (found := outcomes(lambda: captured(build()), aims)):
        raise InputError("the constructor refuses these parameters, whatever their values")
    conditions, stores = zip(*found, strict=True)
    return any_of(*conditions), run_of(same("what is built depends on a branch of the constructor", *stores))
