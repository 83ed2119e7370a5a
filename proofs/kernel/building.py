"""Running the public constructors and the catalogue on symbolic parameters, along every path."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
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
def _stand_ins() -> Iterator[None]:
    """For the three functions that need the digits of a number."""
    stand_ins: dict[Any, Any] = {
        exact: lambda given, *what: given if isinstance(given, Term) else exact(given, *what),
        spelled: lambda given: _name(given) if isinstance(given, Term) else spelled(given),
        catalogue.rounded_consistency: lambda *_: ROUNDED,
    }
    replaced = set(map(id, stand_ins))
    scopes = [
        vars(module)
        for name, module in list(sys.modules.items())
        if name.startswith(("okpverify.algorithms.", "okpverify.model.setting"))
    ]
    places = [(scope, name, old) for scope in scopes for name, old in scope.items() if id(old) in replaced]
    try:
        for scope, name, old in places:
            scope[name] = stand_ins[old]
        yield
    finally:
        for scope, name, old in places:
            scope[name] = old


class _Building(Path):
    def require(self, condition: Node, error: Exception) -> None:
        self.known.append(("", condition))


def outcomes(build: Callable[[], Any]) -> list[tuple[Formula, Any]]:
    """The condition and the result of each path on which the parameters are not refused."""
    found = []

    def attempt(path: _Building) -> None:
        with suppress(InputError):
            result = build()
            found.append((all_of(*(Formula(fact) for _, fact in path.known)), result))

    with _stand_ins():
        for number, _ in enumerate(explore(_Building, attempt)):
            if number > 1000:
                raise NotCoveredError("the constructor has too many paths")
    return found


def built(build: Callable[[], Any]) -> tuple[Formula, Run]:
    """When the parameters are accepted, and the one algorithm that is then built."""
    if not (found := outcomes(lambda: captured(build()))):
        raise InputError("the constructor refuses these parameters, whatever their values")
    conditions, stores = zip(*found, strict=True)
    return any_of(*conditions), run_of(same("what is built depends on a branch of the constructor", *stores))
