"""One row of the table of models."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache, cached_property
from inspect import Parameter, Signature
from typing import Any, NamedTuple


class Style(Enum):
    """How a meaning is called."""

    PLAIN = "It takes the arguments alone."
    SHOWING = "It takes the arguments alone, after any __repr__ or __str__ of theirs has been run."
    ELEMENTWISE = "It takes the arguments alone, and is applied to each entry of those that are sequences."
    INTERPRETED = "It takes the interpreter first, and uses up any iterator that it is given."
    LAZY = "It takes the interpreter first, and gives an iterator."
    REAL = "It takes the interpreter and the real function first."


class Binding(NamedTuple):
    """Where the arguments of a call go. They are numbered as they were given, with the keywords last."""

    parameters: list[Parameter]
    """The parameter that takes each argument."""
    positional: tuple[int, ...]
    named: dict[str, int]


@dataclass(frozen=True, eq=False)
class Entry:
    """A function with several ways of being called has an entry for each."""

    name: str
    """A module and a function in it. A method is named after its type, as in `builtins.list.append`."""
    accepts: str
    """The parameters as Python spells them. Each annotation lists kinds, and `...` marks an optional one."""
    meaning: Callable[..., Any]
    style: Style = Style.INTERPRETED

    @cached_property
    def signature(self) -> Signature:
        """Each annotation is a tuple of the names of kinds."""
        definition: Any = ast.parse(f"def _({self.accepts}): ...").body[0]
        return Signature(list(_parameters(definition.args)))


@cache
def binding(entry: Entry, count: int, keywords: tuple[str, ...]) -> Binding | None:
    """Returns None if the entry does not take this many arguments and these keywords."""
    try:
        bound = entry.signature.bind(*range(count), **{name: at for at, name in enumerate(keywords, count)})
    except TypeError:
        return None
    takers: dict[int, Parameter] = {}
    for name, held in bound.arguments.items():
        places = held.values() if isinstance(held, dict) else held if isinstance(held, tuple) else [held]
        takers |= dict.fromkeys(places, entry.signature.parameters[name])
    return Binding([takers[at] for at in sorted(takers)], bound.args, bound.kwargs)


def entries(
    names: str, accepts: str, meaning: Callable[..., Any], style: Style = Style.INTERPRETED
) -> list[Entry]:
    """Returns an entry for each of several names, which are separated by spaces."""
    return [Entry(name, accepts, meaning, style) for name in names.split()]


def _parameters(spec: ast.arguments) -> Iterator[Parameter]:
    ordered = [*spec.posonlyargs, *spec.args]
    optional = ordered[len(ordered) - len(spec.defaults) :]
    optional += [part for part, default in zip(spec.kwonlyargs, spec.kw_defaults, strict=True) if default]
    for kind, group in (
        (Parameter.POSITIONAL_ONLY, spec.posonlyargs),
        (Parameter.POSITIONAL_OR_KEYWORD, spec.args),
        (Parameter.VAR_POSITIONAL, [spec.vararg]),
        (Parameter.KEYWORD_ONLY, spec.kwonlyargs),
        (Parameter.VAR_KEYWORD, [spec.kwarg]),
    ):
        for part in filter(None, group):
            assert part.annotation
            words = tuple(ast.unparse(part.annotation).split(" | "))
            yield Parameter(
                part.arg, kind, default=... if part in optional else Parameter.empty, annotation=words
            )
