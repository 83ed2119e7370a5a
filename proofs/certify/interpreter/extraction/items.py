"""The loop over the items, which is run once: on an arbitrary item, from an arbitrary state."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from okpverify.usercode.origin import is_library, place

from ..data.forms import Form
from ..data.paths import Path, UnmodelledError, Visit
from ..data.shared import Origin, Shared
from ..data.state import Changes, Picture, Watch, reachable
from ..data.unknowns import UNSET
from ..data.values import Collection, Column, Holder, Row, Scope, Table, is_last
from ..language.statements import Break, Jump, Return
from ..models.library import Library


class Finished(Jump):
    """The code has returned at an earlier item, so nothing is done with this one."""


class Loop(NamedTuple):
    """The loop over the items as it is about to begin. Without a `site` it is a `map` on this line."""

    picture: Picture
    site: tuple[ast.For | ast.While | ast.comprehension, Scope] | None
    file: str
    line: int


@dataclass
class Knowledge:
    """What the runs so far have found out about the code."""

    origins: dict[tuple[int, str], Origin] = field(default_factory=dict)
    per_item: Changes = field(default_factory=Changes)
    per_run: Changes = field(default_factory=Changes)
    loops: set[Any] = field(default_factory=set)
    """The comprehensions that change something, and so are the loop over the items."""
    functions: set[Any] = field(default_factory=set)
    starts: dict[tuple[bool, ...], Loop] = field(default_factory=dict)
    """They are keyed by the choices that lead to the loop, so that its paths share one picture."""
    between_runs: Picture | None = None
    learnt: bool = False

    def is_settled(self) -> bool:
        """Tells whether nothing was learnt since it was last asked."""
        parts = self, self.per_item, self.per_run
        settled = not any(part.learnt for part in parts)
        for part in parts:
            part.learnt = False
        return settled


class Interpreter(Library):
    def __init__(self, knowledge: Knowledge, path: Path, deadline: float, restored: bool = False) -> None:
        """`restored` says that the globals are put back before each run."""
        super().__init__(Shared(knowledge.origins), deadline)
        self.knowledge, self.path = knowledge, path
        self.functions = knowledge.functions
        self.roots: list[Holder] = []
        """What the caller of the user's code keeps."""
        self.returned_early = False
        path.place = lambda: (
            place(self.file, self.line) if self.file and not is_library(self.file) else "the algorithm"
        )
        self._leftovers = None if restored else Watch(knowledge.per_run, self.shared)
        if self._leftovers:
            self._leftovers.generalise("earlier.")
            knowledge.between_runs = self._leftovers.picture()

    def note_leftovers(self) -> None:
        if not self.shared.complete:
            self.knowledge.learnt = True
        elif self._leftovers:
            self._leftovers.observe()

    def map_items(self, site: Any, column: Column, scope: Any, body: Callable[[Any], Any]) -> Column:
        if self.phase in ("inside", "mapping"):
            raise UnmodelledError("goes over all the items for each item")
        made = Column(UNSET, short=column.short)

        def apply(entry: Any) -> None:
            made.entry = body(entry)

        if site in self.knowledge.loops:
            self.loop_over_items(column, scope, apply)
            return made
        watch = Watch(changes := Changes(), scope, self.shared, *self.roots)
        watch.generalise()
        if column.entry is not UNSET and not (column.short and is_last()):
            phase, self.phase = self.phase, "mapping"
            apply(column.aligned())
            self.phase = phase
        watch.observe()
        kept = set(map(id, watch.holders.values())) & set(map(id, reachable(made.entry).values()))
        if self.shared.complete and (changes.learnt or kept):
            self.knowledge.loops.add(site)
            self.knowledge.learnt = True
            raise UnmodelledError("changes its state in a second pass over the items")
        return made

    def loop_over_items(self, column: Column, scope: Any, body: Callable[[Any], Any]) -> Callable[[], bool]:
        if self.phase != "before":
            raise UnmodelledError("makes a second pass over the items")
        self.note_leftovers()
        progress = Holder({"stopped": False, "returned": False})
        watch = Watch(self.knowledge.per_item, scope, self.shared, progress, *self.roots)
        self._record("start", watch.generalise())
        loop = Loop(watch.picture(), self.site, self.file, self.line)
        loop = self.knowledge.starts.setdefault(tuple(self.path.choices[: len(self.path.tests)]), loop)
        for check in column.checks:
            check()  # Again, now that all that the loop changes is arbitrary.
        rows = (holder for holder in watch.holders.values() if isinstance(holder, Row) and holder.grows)
        earlier = {id(row): Holder(dict(row.fields)) for row in rows}
        self.phase, early = "inside", None
        is_over = progress.get("returned") or progress.get("stopped")
        skipped = is_over or (column.short and is_last())
        self.has_stopped = bool(skipped)
        self.path.visit = Visit(loop, "over" if is_over else "left out")
        if not skipped and column.entry is not UNSET:
            self.path.visit = Visit(loop, "goes on")
            try:
                body(column.aligned())
            except Break:
                progress.fields["stopped"] = self.has_stopped = True
            except Return as returned:
                progress.fields["returned"], early = True, returned
            if early or self.has_stopped:
                self.path.visit = Visit(loop, "ends")
        if self.shared.complete:
            self._record("next", watch.observe())
        self.note_leftovers()
        self.phase, self.returned_early = "after", bool(early)
        if early:
            raise early
        if progress.get("returned"):
            raise Finished
        for holder in watch.holders.values():
            if isinstance(holder, Collection):
                holder.column = self._column(holder, column.short)
                if holder.column:
                    holder.column.earlier = earlier.get(id(holder))
        # What follows the loop sees the state after the last item, not after this one.
        watch.generalise("final.")
        return lambda: progress.get("stopped")

    def _column(self, holder: Collection, short: bool) -> Column | None:
        added = holder.added if isinstance(holder, Row | Table) and holder.grows else None
        if added is None or len(added) > 1:
            return None
        return Column(added[0] if added else UNSET, short=short)

    def _record(self, moment: str, values: dict[str, Form]) -> None:
        self.path.results.update({f"{moment} {name}": form for name, form in values.items()})
