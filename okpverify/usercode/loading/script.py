"""Running only those statements of a file that a definition needs."""

import ast
import builtins
import importlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from okpverify.usercode.guard import USER_ERRORS
from okpverify.usercode.loading.missing import Missing, MissingError, stand_in
from okpverify.usercode.loading.statement import Statement, analysed, sets_up, shows
from okpverify.usercode.loading.text import statements
from okpverify.usercode.origin import described, place


class Script:
    """A module that is filled as its names are asked for."""

    def __init__(self, module: ModuleType, path: Path, is_local: Callable[[str], bool]) -> None:
        """`is_local` says whether a module of that name is one of the user's own files."""
        self.module, self._is_local = module, is_local
        self.statements = analysed(tuple(statements(path)))
        self._done: set[int] = set()
        self._experiments: set[int] = set()
        self.failures: list[str] = []
        self.attributes: set[str] = set()
        """Those that the statements run so far mention, which may be names in other modules."""

    def start(self, target: str | None) -> None:
        """`target` is the definition to be checked, if this file is where it was named."""
        if target:
            self._experiments = self._experiments_on(target)
        vars(self.module)["__getattr__"] = self._on_demand
        everything = "__getattr__" in self.names or (target and target not in self.names)
        self.provide(self.names if everything else [target] if target else [])
        if target:
            # An item's class may be one that the algorithm never names.
            classes = [s for s in self.statements if s.is_class or self._imports_class(s)]
            self._run(self._needed({name for s in classes for name in s.binds}, inert=True), quiet=True)

    @cached_property
    def names(self) -> set[str]:
        return {name for statement in self.statements if not statement.is_main for name in statement.binds}

    def provide(self, names: Iterable[str]) -> None:
        self._run(self._needed(set(names)), quiet=False)

    def _on_demand(self, name: str) -> Any:
        if name in self.names and name != "__getattr__":
            self.provide([name])
        elif not name.startswith("__"):
            self._from_stars([name])
        try:
            return vars(self.module)[name]
        except KeyError:
            raise AttributeError(f"module {self.module.__name__!r} has no attribute {name!r}") from None

    def _imports_class(self, statement: Statement) -> bool:
        return (
            statement.is_import
            and self._is_local(statement.module)
            and any(n[0].isupper() for n in statement.binds)
        )

    def _reached(self, names: Iterable[str]) -> set[str]:
        """With all that the functions and classes among them mention."""
        found, size = set(names), -1
        while size < (size := len(found)):
            found.update(*(s.reads for s in self.statements if s.is_definition and s.binds & found))
        return found

    def _experiments_on(self, target: str) -> set[int]:
        """The statements that use the target or its results, and those that later set its constants anew."""
        found, results, bound = set[int](), set[str](), set[str]()
        last = max(
            (at for at, s in enumerate(self.statements) if target in s.binds and not s.is_main), default=0
        )
        for at, statement in enumerate(self.statements):
            defines = statement.is_definition or statement.is_import or target in statement.binds
            uses = (
                statement.acts
                and target in self._reached(statement.reads)
                and not self._completes(statement, target)
            )
            again = any(last < earlier for earlier in found) and statement.binds & bound
            if not defines and (uses or statement.reads & results or again):
                found.add(at)
                results |= statement.binds - bound
            else:
                results -= statement.binds
                bound |= statement.binds
        return found

    def _completes(self, statement: Statement, target: str) -> bool:
        """As `Rule.table = make()` and `register(Rule)` do."""
        registers = any(
            sets_up(dotted) and target in (root, *passed) for root, dotted, passed in statement.calls
        )
        return isinstance(statement.node, ast.Assign | ast.Expr) and (
            target in statement.changes or registers
        )

    def _affected(self, statement: Statement) -> set[str]:
        """The names that running it may give another value or content."""
        definitions = [s for s in self.statements if s.is_definition]
        if statement.is_definition:
            decorators = getattr(statement.node, "decorator_list", ())
            called = self._reached(n.id for d in decorators for n in ast.walk(d) if isinstance(n, ast.Name))
            return {
                *statement.binds,
                *(n for s in definitions if s.binds & called for n in s.changes & s.reads),
            }
        called = self._reached(statement.reads) if statement.acts else set()
        names = set(statement.binds | statement.changes)
        names.update(*(s.changes & (s.reads | self.names) for s in definitions if s.binds & called))
        imports = {name: s for s in self.statements if s.is_import for name in s.binds}
        star = next((s for s in self.statements if s.is_star and self._is_local(s.module)), None)
        for root, dotted, passed in statement.calls:
            if origin := imports.get(root) or (root not in {*self.names, *vars(builtins)} and star):
                is_local = self._is_local(origin.module)
                acts = sets_up(dotted) or (is_local and not shows(dotted))
                names |= {root, *passed, *["*"] * is_local} if acts else set()
            elif "." in dotted and not shows(dotted):
                names.add(root)
            elif sets_up(dotted) or any(root in s.binds and s.changes - s.reads for s in definitions):
                names |= set() if shows(dotted) else passed
        if {"sys", "os", "site"} & statement.reads and {
            "path",
            "environ",
            "addsitedir",
        } & statement.attributes:
            names |= {"*"} if {"sys", "os", "site"} & names else set()
        return names

    @cached_property
    def _effects(self) -> list[set[str]]:
        """`*` stands for effects elsewhere, which are always wanted."""
        effects = list(map(self._affected, self.statements))
        for statement, names in zip(self.statements, effects, strict=True):
            local = {n for s in self.statements if s.is_import and self._is_local(s.module) for n in s.binds}
            decorators = [
                ast.unparse(d).split("(")[0].split(".")[0]
                for d in getattr(statement.node, "decorator_list", ())
            ]
            plugs_in = isinstance(statement.node, ast.Import) and self._is_local(statement.module)
            if statement.is_star or plugs_in or local.intersection(decorators):
                names.add("*")
        return effects

    def _needed(self, names: set[str], inert: bool = False) -> list[int]:
        """With `inert`, only imports, definitions and constants."""
        names, chosen, size = names | {"*"}, set[int](), -1
        usable = [
            at
            for at, s in enumerate(self.statements)
            if at not in self._experiments and not (inert and s.acts)
        ]
        while size < (size := len(chosen)):
            for at in usable:
                statement = self.statements[at]
                if statement.is_main:
                    # Only for a global that nothing else sets.
                    taken = self.names.union(*(self.statements[other].binds for other in chosen))
                    wanted = (
                        not isinstance(statement.node, ast.For | ast.While)
                        and statement.binds & names - taken
                    )
                else:
                    wanted = frozenset(self._effects[at] & names)
                if wanted:
                    chosen.add(at)
                    names |= statement.reads | (statement.changes if statement.is_definition else set())
        return sorted(chosen)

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
            if statement.is_star and self._is_local(statement.module):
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
