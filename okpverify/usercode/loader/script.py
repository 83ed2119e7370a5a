"""Running the selected statements of one file."""

import ast
import builtins
import hashlib
import importlib
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

from okpverify.usercode.guard import USER_ERRORS
from okpverify.usercode.loader.plan import Selection, plan_of
from okpverify.usercode.loader.statement import Statement, analysed
from okpverify.usercode.loader.text import statements
from okpverify.usercode.missing import Missing, MissingError, stand_in
from okpverify.usercode.origin import described, place

Watch: TypeAlias = Callable[["Script", int], AbstractContextManager[None]]
"""Gives the block in which the statement at a position is run."""


def unwatched(*_: object) -> AbstractContextManager[None]:
    return nullcontext()


class Script:
    """A module that is filled as its names are asked for."""

    def __init__(
        self,
        module: ModuleType,
        is_local: Callable[[str], bool],
        target: str | None,
        selections: Mapping[str, Selection],
        watch: Watch,
    ) -> None:
        """`is_local` says whether a module of that name is one of the user's own files.

        `target` is the definition to be checked, if this file is where it was named.
        """
        path = Path(str(module.__file__))
        self.module, self.statements = module, analysed(tuple(statements(path)))
        self.key = f"{path.name} {target} {hashlib.sha256(path.read_bytes()).hexdigest()}"
        """Names the file on any machine."""
        local = frozenset(filter(is_local, {s.module for s in self.statements if s.is_import}))
        self.plan, self.target, self.is_local = plan_of(self.statements, local, target), target, is_local
        self.selection, self._watch = selections.get(self.key, Selection()), watch
        self.asked = set(self.selection.names)
        self.done: set[int] = set()
        self.failures: dict[int, str] = {}

    def start(self) -> None:
        """Imports all of the user's own modules, since a line of any of them may reach the algorithm."""
        vars(self.module)["__getattr__"], names = self._on_demand, self.plan.names
        self.asked |= {self.target} if self.target else set()
        self.asked |= names if "__getattr__" in names else set()
        chosen = set(self.needed())
        for at, statement in enumerate(self.statements):
            if at in chosen:
                self._run(at)
            elif statement.module in self.plan.local and not statement.is_main:
                self._import(statement)
        self._mark_unset()
        if self.target:
            for at in self.plan.needed(self.plan.classes, frozenset(), self.left_out, True):
                if not self.statements[at].binds & vars(self.module).keys():
                    self._run(at, quiet=True)

    @property
    def left_out(self) -> frozenset[int]:
        return self.selection.refused | self.plan.sweeps

    def needed(self) -> list[int]:
        return self.plan.needed(frozenset(self.asked), self.selection.added, self.left_out)

    @property
    def wanted(self) -> set[str]:
        """The globals that the selected statements read, or that other files do."""
        return self.wanted_by(self.selection.added)

    def wanted_by(self, added: frozenset[int]) -> set[str]:
        needed = self.plan.needed(frozenset(self.asked), added, self.left_out)
        return self.asked.union(*(self.statements[at].reads for at in needed))

    def provide(self, names: Iterable[str]) -> None:
        if new := set(names) - self.asked:
            self.asked |= new
            for at in self.needed():
                self._run(at)
            for at in sorted(self.done):
                if self.statements[at].is_star:
                    vars(self.module).update(self._offered(self.statements[at]) | vars(self.module))

    def _on_demand(self, name: str) -> Any:
        if name != "__getattr__" and (name in self.plan.names or not name.startswith("__")):
            self.provide([name])
        try:
            return vars(self.module)[name]
        except KeyError:
            raise AttributeError(f"module {self.module.__name__!r} has no attribute {name!r}") from None

    def _import(self, statement: Statement) -> ModuleType | None:
        """The module that an import names, or the one that it takes from a package."""
        module = None
        with suppress(*USER_ERRORS):
            module = importlib.import_module(statement.module, self.module.__package__)
            if "__path__" in vars(module) and not statement.is_star:
                importlib.import_module(f"{module.__name__}.{statement.node.names[0].name}")  # type: ignore[attr-defined]
        return module

    def _offered(self, star: Statement) -> dict[str, Any]:
        """`from helpers import *` copies only what the helpers have been asked for, so this asks them."""
        module = self._import(star) if star.module in self.plan.local else None
        names = getattr(module, "__all__", None) or [name for name in self.wanted if name[0] != "_"]
        _ask(module, names)
        return {name: getattr(module, name) for name in sorted(names) if module and hasattr(module, name)}

    def _run(self, at: int, quiet: bool = False) -> None:
        if at in self.done:
            return
        self.done.add(at)
        statement, namespace = self.statements[at], vars(self.module)
        if statement.is_star:
            self._offered(statement)
        elif isinstance(statement.node, ast.ImportFrom) and statement.module in self.plan.local:
            with suppress(ImportError):
                home = resolve_name(statement.module, self.module.__package__)
                _ask(sys.modules.get(home), [statement.node.names[0].name])
        try:
            with self._watch(self, at):
                exec(statement.code, namespace)
        except (*USER_ERRORS, MissingError) as error:
            is_missing = isinstance(error, MissingError)
            reason = str(error) if is_missing else f"cannot import {described(error)}"
            if not (quiet or is_missing):
                self.failures[at] = described(error)
            unknown = self.wanted - self.plan.names - namespace.keys() - vars(builtins).keys()
            for name in unknown if statement.is_star else statement.binds:
                namespace[name] = stand_in(name, error, reason)

    def _mark_unset(self) -> None:
        namespace, wanted = vars(self.module), self.wanted
        for at, statement in enumerate(self.statements):
            if at in self.left_out or (statement.is_main and at not in self.done):
                for name in (statement.binds & wanted) - namespace.keys() - vars(builtins).keys():
                    reason = f"it needs {name}, which only the experiment at {statement.where} sets"
                    namespace[name] = Missing(reason)

    @property
    def is_whole(self) -> bool:
        """Whether all has run that `import` would run, but for plain functions and libraries' imports."""
        left = (s for at, s in enumerate(self.statements) if at not in self.done and not s.is_main)
        return all(s.is_import or s.is_plain_function for s in left)

    def skipped(self) -> list[str]:
        """The imports that would have failed, and the lines that would have done something."""
        left = [s for at, s in enumerate(self.statements) if at not in self.done and not s.is_main]
        packages = dict.fromkeys(s.module.partition(".")[0] for s in left if s.is_import)
        absent = [name for name in packages if name and not _is_installed(name)]
        spans: dict[str, list[list[int]]] = {}
        adjoins = False
        for at, statement in enumerate(self.statements):
            if statement.acts and statement in left and at not in self.left_out:
                own, end = spans.setdefault(statement.file, []), statement.node.end_lineno or 0
                own[-1:] = (
                    [[own[-1][0], end]] if own and adjoins else [*own[-1:], [statement.node.lineno, end]]
                )
            adjoins = at not in self.done and not statement.is_definition and (adjoins or statement.acts)
        lines = [
            place(file, ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in own))
            for file, own in spans.items()
        ]
        return [f"the import of {name} (not installed)" for name in absent] + lines


def _ask(module: ModuleType | None, names: Iterable[str]) -> None:
    """A name that has a value is not asked for on demand, though a later line may give it another."""
    script = getattr(getattr(module, "__getattr__", None), "__self__", None)
    if isinstance(script, Script):
        script.provide(vars(module).keys() & names)


def _is_installed(name: str) -> bool:
    try:
        return find_spec(name) is not None
    except (ImportError, ValueError):
        return True
