"""Running only those statements of a file that a definition needs."""

import builtins
import importlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from okpverify.usercode.guard import USER_ERRORS
from okpverify.usercode.loading.missing import Missing, MissingError, stand_in
from okpverify.usercode.loading.plan import plan_of
from okpverify.usercode.loading.statement import analysed
from okpverify.usercode.loading.text import statements
from okpverify.usercode.origin import described, place


class Script:
    """A module that is filled as its names are asked for."""

    def __init__(
        self, module: ModuleType, path: Path, is_local: Callable[[str], bool], target: str | None
    ) -> None:
        """`is_local` says whether a module of that name is one of the user's own files.

        `target` is the definition to be checked, if this file is where it was named.
        """
        self.module, self.statements = module, analysed(tuple(statements(path)))
        local = frozenset(filter(is_local, {s.module for s in self.statements if s.is_import}))
        self._plan, self._target = plan_of(self.statements, local, target), target
        self.names = self._plan.names
        self._done: set[int] = set()
        self.failures: list[str] = []
        self.attributes: set[str] = set()
        """Those that the statements run so far mention, which may be names in other modules."""

    def start(self) -> None:
        vars(self.module)["__getattr__"], target = self._on_demand, self._target
        everything = "__getattr__" in self.names or (target and target not in self.names)
        self.provide(self.names if everything else [target] if target else [])
        if target:
            self._run(self._plan.needed(self._plan.classes, True), quiet=True)

    def provide(self, names: Iterable[str]) -> None:
        self._run(self._plan.needed(frozenset(names)), quiet=False)

    def _on_demand(self, name: str) -> Any:
        if name in self.names and name != "__getattr__":
            self.provide([name])
        elif not name.startswith("__"):
            self._from_stars([name])
        try:
            return vars(self.module)[name]
        except KeyError:
            raise AttributeError(f"module {self.module.__name__!r} has no attribute {name!r}") from None

    def _run(self, chosen: list[int], quiet: bool) -> None:
        namespace = vars(self.module)
        mentioned = set[str]().union(*(self.statements[at].reads for at in chosen))
        for at in chosen:
            if at in self._done:
                continue
            self._done.add(at)
            statement = self.statements[at]
            self.attributes |= statement.attributes
            try:
                exec(statement.code, namespace)
            except (*USER_ERRORS, MissingError) as error:
                reason = (
                    str(error) if isinstance(error, MissingError) else f"cannot import {described(error)}"
                )
                if not (quiet or isinstance(error, MissingError)):
                    self.failures.append(described(error))
                unknown = mentioned - self.names - namespace.keys() - vars(builtins).keys()
                for name in unknown if statement.is_star else statement.binds:
                    namespace[name] = stand_in(name, error, reason)
            if statement.is_star:
                self._from_stars(mentioned)
        for statement in self.statements:
            for name in (
                (statement.binds & mentioned) - namespace.keys() - vars(builtins).keys() if not quiet else ()
            ):
                if not self._is_pending(name):
                    where = place(statement.file, statement.node.lineno)
                    namespace[name] = Missing(f"it needs {name}, which only the experiment at {where} sets")

    def _is_pending(self, name: str) -> bool:
        """Whether a circular import is still to bind it."""
        return any(
            name in s.binds and (s.is_import or s.is_definition) and not s.is_main for s in self.statements
        )

    def _from_stars(self, names: Iterable[str]) -> None:
        """`from helpers import *` copies only what the helpers have been asked for."""
        for statement in self.statements:
            if statement.is_star and statement.module in self._plan.local:
                with suppress(*USER_ERRORS):
                    module = importlib.import_module(statement.module, self.module.__package__)
                    for name in set(names) - vars(self.module).keys() - self.names:
                        if not name.startswith("_") and hasattr(module, name):
                            vars(self.module)[name] = getattr(module, name)

    def skipped(self) -> list[str]:
        """The imports that would have failed, and the lines that would have done something."""
        left = [s for at, s in enumerate(self.statements) if at not in self._done and not s.is_main]
        packages = dict.fromkeys(s.module.partition(".")[0] for s in left if s.is_import)
        absent = [name for name in packages if name and not _is_installed(name)]
        spans: dict[str, list[list[int]]] = {}
        adjoins = False
        for at, statement in enumerate(self.statements):
            if statement.acts and statement in left:
                own, end = spans.setdefault(statement.file, []), statement.node.end_lineno or 0
                own[-1:] = (
                    [[own[-1][0], end]] if own and adjoins else [*own[-1:], [statement.node.lineno, end]]
                )
            adjoins = at not in self._done and not statement.is_definition and (adjoins or statement.acts)
        lines = [
            place(file, ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in own))
            for file, own in spans.items()
        ]
        return [f"the import of {name} (not installed)" for name in absent] + lines


def _is_installed(name: str) -> bool:
    try:
        return find_spec(name) is not None
    except (ImportError, ValueError):
        return True
