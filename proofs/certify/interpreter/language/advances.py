"""What the code of an iterator has done in advance, since the interpreter runs it all at once.

Python runs it bit by bit, between the turns of the code that takes its entries. That comes to the same as
long as the taker neither changes what the iterator can reach, nor uses what the iterator changes.
"""

import ast
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import Any, NoReturn

from ..data.columns import Column, Memory
from ..data.holders import Holder, Undecided
from ..data.paths import UnmodelledError
from ..data.rows import Collection
from ..data.shared import Shared
from ..data.sources import names_in
from ..data.state import is_same
from ..data.unknowns import UNSET, Unknown, is_numeric
from ..data.values import Function, Instance, Scope

CHANGES_ITS_INPUT = "changes what an iterator over the items reads before it is used up"
_EARLY = "uses what a generator changes before that generator is used up"
_INTERPRETER = __name__.rsplit(".", 2)[0]


class Advance:
    """It is made before the iterator's code runs. To call it is to check that the taker has kept away."""

    def __init__(self, roots: Iterable[Any], outer: "Advance | None") -> None:
        """`outer` belongs to the iterator whose code is making this one."""
        self.outer = outer
        self.drained: list[Advance] = []
        """Those of the iterators that this one's code runs to their ends."""
        self.sources: list[Any] = []
        """The iterators that its code can reach."""
        self._things: dict[int, Any] = {}
        self._names: dict[int, set[str]] = {}
        """Of a scope it can reach only the variables that its code mentions."""
        self._views: dict[int, dict[Any, Any]] = {}
        self._changed: dict[tuple[int, Any], bool] = {}
        """It tells of each changed field whether it has only held numbers."""
        self._repairs: list[Any] = []
        self.add(roots)

    def add(self, roots: Iterable[Any]) -> None:
        waiting = list(roots)
        for thing in waiting:
            if isinstance(thing, tuple | list):
                waiting += thing
            elif id(thing) not in self._things and type(thing).__module__.startswith(_INTERPRETER):
                self._things[id(thing)] = thing
                waiting += _parts(thing)
                if isinstance(thing, Holder | Column):
                    self._views[id(thing)] = self._view(thing)
                if isinstance(thing, Function) and thing.tree:
                    waiting += self._closure(thing.tree, thing.scope)
                if isinstance(thing, Iterator) or (isinstance(thing, Column) and thing.checks):
                    self.sources.append(thing)

    def add_code(self, tree: ast.GeneratorExp, scope: Scope) -> None:
        self.add(self._closure(tree, scope))

    def _closure(self, tree: ast.AST, scope: Scope | None) -> Iterator[Any]:
        while scope:
            self._things[id(scope)] = scope
            self._names.setdefault(id(scope), set()).update(names := _outer_names(tree))
            self._views[id(scope)] = self._view(scope) | self._views.get(id(scope), {})
            yield from (scope.fields[name] for name in sorted(names) if name in scope.fields)
            scope = scope.parent

    def _view(self, thing: Any) -> dict[Any, Any]:
        if isinstance(thing, Scope):
            return {name: thing.fields.get(name, UNSET) for name in sorted(self._names[id(thing)])}
        if isinstance(thing, Column):
            return {"entry": thing.entry, "closing": thing.closing}
        if isinstance(thing, Collection):
            order = "".join(map(str, thing.fields))
            return {**thing.fields, "<order>": order, "<grows>": thing.grows, "<column>": thing.column}
        if isinstance(thing, Memory):
            return {"<head>": getattr(thing, "head", None)}  # Each loop keeps the fields for itself.
        return dict(thing.fields) if isinstance(thing, Holder) else {"<hidden>": True}

    def _differences(self) -> Iterator[tuple[int, Any, Any, Any]]:
        for at, before in self._views.items():
            now = self._view(self._things[at])
            for key in dict.fromkeys([*before, *now]):
                if not is_same(old := before.get(key, UNSET), new := now.get(key, UNSET)):
                    yield at, key, old, new

    def note(self) -> None:
        """This comes wherever Python would hand over to the taker."""
        for at, key, old, new in self._differences():
            self._changed[at, key] = self._changed.get((at, key), is_numeric(old)) and is_numeric(new)

    def hide(self) -> None:
        """Makes all that the code has changed unusable, until the iterator is run to its end."""
        self.note()
        for (at, key), is_a_number in self._changed.items():
            if isinstance(thing := self._things[at], Column):
                raise UnmodelledError("changes a list of the items in a generator")
            if isinstance(thing, Scope | Shared) or (isinstance(thing, Instance) and not thing.frozen):
                self._repairs.append(partial(_put, thing, key, thing.fields.get(key, UNSET)))
                thing.fields[key] = Unknown(_EARLY, like=1.0) if is_a_number else Undecided(_refuse)
            elif not isinstance(thing, Unknown):
                # The very object is disguised, so that it does not matter who else refers to it.
                self._repairs.append(partial(object.__setattr__, thing, "__class__", type(thing)))
                vars(thing).update(why=_EARLY, like=UNSET)
                thing.__class__ = Unknown
        self.look_again()

    def look_again(self) -> None:
        """Only what changes from here on counts as a change."""
        self._views = {at: self._view(self._things[at]) for at in self._views}

    @property
    def has_changes(self) -> bool:
        return any(self._differences())

    def reaches(self, thing: Any) -> bool:
        return id(thing) in self._things

    def __call__(self) -> None:
        if self.has_changes:
            raise UnmodelledError(CHANGES_ITS_INPUT)

    def finish(self) -> None:
        """The iterator has been run to its end, so all that it did is done by now."""
        self()
        for repair in self._repairs:
            repair()
        self._repairs, self._views = [], {}


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, Holder):
        return [*thing.fields.values(), getattr(thing, "column", None), getattr(thing, "kind", None)]
    return [thing.entry] if isinstance(thing, Column) else list(getattr(thing, "__dict__", {}).values())


def _put(holder: Holder, key: Any, held: Any) -> None:
    holder.fields[key] = held


def _refuse() -> NoReturn:
    raise UnmodelledError(_EARLY)


@lru_cache(maxsize=1024)
def _outer_names(tree: ast.GeneratorExp | ast.FunctionDef | ast.Lambda) -> frozenset[str]:
    def mentioned(whole: ast.AST) -> frozenset[str]:
        return frozenset(part.id for part in ast.walk(whole) if isinstance(part, ast.Name))

    if not isinstance(tree, ast.GeneratorExp):
        return mentioned(tree) - names_in(tree).local
    targets = (part for part in ast.walk(tree.generators[0].target) if isinstance(part, ast.Name))
    return mentioned(tree) - {part.id for part in targets if isinstance(part.ctx, ast.Store)}
