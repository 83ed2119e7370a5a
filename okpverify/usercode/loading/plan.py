"""Which top-level statements of a file a definition needs. The code is reloaded often, so this is kept."""

import ast
import builtins
from collections.abc import Iterable
from functools import cache, lru_cache

from okpverify.usercode.loading.statement import Statement, sets_up, shows

_ELSEWHERE = "*"
"""Stands for an effect outside the file, which is always wanted."""
_PATHS = {"sys": "path", "os": "environ", "site": "addsitedir"}


class Plan:
    def __init__(self, statements: tuple[Statement, ...], local: frozenset[str], target: str | None) -> None:
        """`local` are the user's own among the modules imported. `target` is given for the file named."""
        self.statements, self.local = statements, local
        self.names = {name for s in statements if not s.is_main for name in s.binds}
        self._definitions = [statement for statement in statements if statement.is_definition]
        self._imports = {name: s for s in statements if s.is_import for name in s.binds}
        self._experiments = self._experiments_on(target) if target else set()
        self._effects = list(map(self._affected, statements))
        self.needed = cache(self._needed)
        own = (s for s in statements if s.is_class or (s.module in local and s.is_import))
        self.classes = frozenset(name for s in own for name in s.binds if s.is_class or name[0].isupper())
        """An item's class may be one that the algorithm never names."""

    def _reached(self, names: Iterable[str]) -> set[str]:
        """With all that the functions and classes among them mention."""
        found, size = set(names), -1
        while size < (size := len(found)):
            found.update(*(s.reads for s in self._definitions if s.binds & found))
        return found

    def _experiments_on(self, target: str) -> set[int]:
        """The statements that use the target or its results, and those that later set its constants anew."""
        found, results, bound = set[int](), set[str](), set[str]()
        last = max(
            (at for at, s in enumerate(self.statements) if target in s.binds and not s.is_main), default=0
        )
        for at, statement in enumerate(self.statements):
            defines = statement.is_definition or statement.is_import or target in statement.binds
            uses = statement.acts and target in self._reached(statement.reads)
            again = any(last < earlier for earlier in found) and statement.binds & bound
            if not (defines or _completes(statement, target)) and (
                uses or statement.reads & results or again
            ):
                found.add(at)
                results |= statement.binds - bound
            else:
                results -= statement.binds
                bound |= statement.binds
        return found

    def _affected(self, statement: Statement) -> set[str]:
        """The names that running it may give another value or content."""
        if statement.is_definition:
            decorators = getattr(statement.node, "decorator_list", ())
            used = {node.id for part in decorators for node in ast.walk(part) if isinstance(node, ast.Name)}
            plugs_in = any(
                name in self._imports and self._imports[name].module in self.local for name in used
            )
            return {*statement.binds, *self._changed_by(used), *[_ELSEWHERE] * plugs_in}
        names = {
            *statement.binds,
            *statement.changes,
            *self._changed_by(statement.reads if statement.acts else ()),
        }
        for call in statement.calls:
            names |= self._affected_by_call(*call)
        plugs_in = statement.is_star or (
            isinstance(statement.node, ast.Import) and statement.module in self.local
        )
        moves_path = any(name in names and part in statement.attributes for name, part in _PATHS.items())
        return names | {_ELSEWHERE} if plugs_in or moves_path else names

    def _changed_by(self, functions: Iterable[str]) -> set[str]:
        called = self._reached(functions)
        return {n for s in self._definitions if s.binds & called for n in s.changes & (s.reads | self.names)}

    def _affected_by_call(self, root: str, dotted: str, passed: frozenset[str]) -> set[str]:
        stars = (s for s in self.statements if s.is_star and s.module in self.local)
        is_known = root in self.names or hasattr(builtins, root)
        if origin := self._imports.get(root) or (None if is_known else next(stars, None)):
            is_local = origin.module in self.local
            acts = sets_up(dotted) or (is_local and not shows(dotted))
            return {root, *passed, *[_ELSEWHERE] * is_local} if acts else set()
        if shows(dotted):
            return set()
        if "." in dotted:
            return {root}
        changes_arguments = any(root in s.binds and s.changes - s.reads for s in self._definitions)
        return set(passed) if sets_up(dotted) or changes_arguments else set()

    def _needed(self, wanted: frozenset[str], inert: bool = False) -> list[int]:
        """With `inert`, only imports, definitions and constants."""
        names, chosen, size = {*wanted, _ELSEWHERE}, set[int](), -1
        usable = [
            at
            for at, s in enumerate(self.statements)
            if at not in self._experiments and not (inert and s.acts)
        ]
        while size < (size := len(chosen)):
            for at in usable:
                statement, effects = self.statements[at], self._effects[at]
                if statement.is_main:
                    # Only for a global that nothing else sets.
                    taken = self.names.union(*(self.statements[other].binds for other in chosen))
                    effects = (
                        set()
                        if isinstance(statement.node, ast.For | ast.While)
                        else {*statement.binds - taken}
                    )
                if effects & names:
                    chosen.add(at)
                    names |= statement.reads | (statement.changes if statement.is_definition else set())
        return sorted(chosen)


def _completes(statement: Statement, target: str) -> bool:
    """As `Rule.table = make()` and `register(Rule)` do."""
    registers = any(sets_up(dotted) and target in (root, *passed) for root, dotted, passed in statement.calls)
    return isinstance(statement.node, ast.Assign | ast.Expr) and (target in statement.changes or registers)


plan_of = lru_cache(maxsize=64)(Plan)
