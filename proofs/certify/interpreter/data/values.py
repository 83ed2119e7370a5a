"""The interpreter's objects, functions and scopes. Its collections are in `rows` and `tables`."""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .holders import Holder
from .paths import UnmodelledError
from .tables import Table


class Instance(Holder):
    def __init__(self, kind: Any, fields: dict[Any, Any] | None = None, frozen: bool = False) -> None:
        super().__init__(fields)
        self.kind, self.frozen = kind, frozen


class LocalClass(Holder):
    """A class that is defined while the code runs. It has no bases."""


class Scope(Holder):
    """The variables of one call. `home` is the real function whose globals and cells lie around it."""

    def __init__(self, names: frozenset[str], parent: Scope | None, home: Any) -> None:
        super().__init__()
        self.names, self.parent, self.home = names, parent, home
        self.globals: frozenset[str] = frozenset()
        self.first: Any = None
        """The first argument, for `super()`."""


class Function(Holder):
    """Its fields are its attributes, and its defaults under "=name". Without a `tree` it is `home`."""

    def __init__(self, tree: ast.FunctionDef | ast.Lambda | None, scope: Scope | None, home: Any) -> None:
        super().__init__()
        self.tree, self.scope, self.home = tree, scope, home


class Partial(Holder):
    """A bound method or a `functools.partial`."""

    name = ""
    """The method of a built-in type has its name in the table of models here."""

    def __init__(self, function: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__({"function": function, "arguments": arguments, "keywords": Table(keywords)})


@dataclass(frozen=True, eq=False)
class Model:
    """A function of the interpreter's own. It must keep no state."""

    call: Callable[..., Any]


class Forecaster(Model):
    """The predictor that okpverify passes in. Each of its public attributes is itself."""


class Lock(Holder):
    """One of `threading`'s locks. Only one thread runs, so to wait for it is to hang."""

    def __init__(self, is_reentrant: bool) -> None:
        super().__init__({"depth": 0})
        self.is_reentrant = is_reentrant

    def acquire(self) -> bool:
        if not self.is_reentrant and self.get("depth") != 0:
            raise UnmodelledError("waits for a lock that it already holds")
        self.fields["depth"] = self.get("depth") + 1
        return True

    def release(self) -> None:
        if self.get("depth") < 1:
            raise UnmodelledError("releases a lock that it does not hold")
        self.fields["depth"] = self.get("depth") - 1
