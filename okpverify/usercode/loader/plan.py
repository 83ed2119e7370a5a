"""Which top-level statements of a file give values to the names that are wanted from it."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from okpverify.usercode.conventions.clues.vocabulary import meanings
from okpverify.usercode.loader.statement import Statement, surely_bound

WINDOWS = frozenset({"matplotlib", "pylab", "seaborn", "plotly", "tkinter", "turtle", "pygame"})
_SETTING = {"L", "U", "prediction", "lower", "upper"}


@dataclass(frozen=True)
class Selection:
    """What is known of how to load one file. Statements are given by their positions."""

    names: frozenset[str] = frozenset()
    """The names that other files ask of it."""
    added: frozenset[int] = frozenset()
    """The statements that could not be shown harmless."""
    writers: frozenset[int] = frozenset()
    """The added statements that are kept even if a trial shows no change."""
    refused: frozenset[int] = frozenset()
    """The statements that were tried, and could not be finished."""


class Plan:
    """The code is reloaded often, so a plan and its answers are kept."""

    def __init__(self, statements: tuple[Statement, ...], local: frozenset[str], target: str | None) -> None:
        """`local` are the user's own among the modules imported. `target` is given for the file named."""
        self.statements, self.local = statements, local
        imported = {at: s for at, s in enumerate(statements) if not s.is_main}
        self.names = {name for s in imported.values() for name in s.binds}
        self._stars = {at for at, s in imported.items() if s.is_star}
        self._definitions = [s for s in imported.values() if s.is_definition]
        acting = {at: self._reached(s.reads) for at, s in imported.items() if s.acts}
        self.experiments = {
            at for at, read in acting.items() if target in read and target not in imported[at].binds
        }
        windows = {n for s in imported.values() if s.module.partition(".")[0] in WINDOWS for n in s.binds}
        self.plots = {at for at, read in acting.items() if read & windows}
        self.sweeps = {at for at in self.experiments if self._sweeps_the_setting(at)}
        """The loops that try the algorithm in several settings, for which the user's own setting stands."""
        own = (s for s in imported.values() if s.is_class or (s.module in local and s.is_import))
        self.classes = frozenset(name for s in own for name in s.binds if s.is_class or name[0].isupper())
        """An item's class may be one that the algorithm never names."""
        self.needed = cache(self._needed)

    def _reached(self, names: Iterable[str]) -> set[str]:
        """These names, and all that the functions and classes among them mention."""
        found, size = set(names), -1
        while size < (size := len(found)):
            found.update(*(s.reads for s in self._definitions if s.binds & found))
        return found

    def _sweeps_the_setting(self, at: int) -> bool:
        loop = self.statements[at]
        earlier = {name for s in self.statements[:at] if not isinstance(s.node, ast.For) for name in s.binds}
        read = {name for s in self._definitions for name in s.reads_later} & loop.binds - earlier
        return isinstance(loop.node, ast.For) and any(meanings(name).keys() & _SETTING for name in read)

    def _needed(
        self, names: frozenset[str], added: frozenset[int], left_out: frozenset[int], inert: bool = False
    ) -> list[int]:
        """The statements to run for these names. `inert` keeps to imports, definitions and constants."""
        chosen, end = set[int](), len(self.statements)
        waiting = [*added, *self._stars, *(at for name in names for at in self._binders(name, end, True))]
        while waiting:
            statement = self.statements[at := waiting.pop()]
            if at not in chosen and at not in left_out and not (inert and statement.acts):
                chosen.add(at)
                waiting += [other for name in statement.reads_now for other in self._binders(name, at, False)]
                waiting += [
                    other for name in statement.reads_later for other in self._binders(name, end, True)
                ]
        return sorted(chosen)

    def _binders(self, name: str, before: int, at_any_time: bool) -> Iterator[int]:
        """The main block counts only for a global that nothing else sets, and then only its first value."""
        found = [at for at in range(before) if name in self.statements[at].binds]
        if name not in self.names:
            yield from [at for at in found if not isinstance(self.statements[at].node, ast.For | ast.While)][
                :1
            ]
        for at in reversed(found):
            if not self.statements[at].is_main:
                yield at
                if not at_any_time and name in surely_bound(self.statements[at].node):
                    return


plan_of = lru_cache(maxsize=64)(Plan)
