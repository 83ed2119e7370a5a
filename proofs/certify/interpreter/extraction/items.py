"""The loop over the items, which is run once: on an arbitrary item, from an arbitrary state."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from okpverify.usercode.origin import is_library, place

from ..data.forms import Form, Test
from ..data.paths import Path, UnmodelledError, Visit
from ..data.projections import Projection
from ..data.shared import Origin, Shared
from ..data.state import Changes, Picture, Watch
from ..data.unknowns import UNSET, Unknown
from ..data.values import INDEX, LENGTH, Collection, Column, Holder, Memory, Row, Scope, Table, is_last
from ..language.statements import Break, Jump, Return
from ..language.subscripts import with_gaps
from ..models.library import Library
from .histories import Histories, Wishes
from .passes import is_shared, side_pass
from .plans import Plan
from .stores import StoreWatch


class Finished(Jump):
    """The code has returned at an earlier item, so nothing is done with this one."""


class Loop(NamedTuple):
    """The loop over the items as it is about to begin. Without a `site` it is a `map` on this line."""

    picture: Picture
    site: tuple[ast.For | ast.While | ast.comprehension, Scope] | None
    file: str
    line: int


class Layout(NamedTuple):
    """A way to take the code apart. Each is sound, but only some get through a given program."""

    passes: frozenset[ast.For] = frozenset()
    """The loops over the items that only prepare for the one that decides."""
    leaves_at_once: bool = False
    """Whether the code after a `break` is run from the very state in which the loop was left."""
    searches: bool = False
    """Whether `next`, `any` and `argmax` over the items are the loop."""
    defers_returns: bool = False
    """Whether a `return` in the loop is made after it, as if it were a `break`."""
    follows_the_end: bool = False
    """Whether sums that are made after the loop are followed, and a changed last entry forks the path."""
    picks_one: bool = False
    """Whether all lists of zeros stay so until the loop is left, so that one entry of them says all."""


@dataclass
class Knowledge:
    """What the runs so far have found out about the code."""

    layout: Layout = field(default_factory=Layout)
    plan: Plan = field(default_factory=Plan)
    passes: dict[ast.For, Changes] = field(default_factory=dict)
    wishes: Wishes = field(default_factory=Wishes)
    origins: dict[tuple[int, str], Origin] = field(default_factory=dict)
    per_item: Changes = field(default_factory=Changes)
    per_run: Changes = field(default_factory=Changes)
    loops: set[Any] = field(default_factory=set)
    """The comprehensions that change something, and so are the loop over the items."""
    bisections: set[Any] = field(default_factory=set)
    """The loops that halve a bracket for each item."""
    functions: set[Any] = field(default_factory=set)
    starts: dict[tuple[bool, ...], Loop] = field(default_factory=dict)
    """They are keyed by the choices that lead to the loop, so that its paths share one picture."""
    between_runs: Picture | None = None
    learnt: bool = False

    def is_settled(self) -> bool:
        """Tells whether nothing was learnt since it was last asked."""
        parts: list[Any] = [self, self.per_item, self.per_run, self.wishes, *self.passes.values()]
        settled = not any(part.learnt for part in parts)
        for part in parts:
            part.learnt = False
        return settled and self.plan.is_settled()


class Interpreter(Library):
    def __init__(self, knowledge: Knowledge, path: Path, deadline: float, restored: bool = False) -> None:
        """`restored` says that the globals are put back before each run."""
        super().__init__(Shared(knowledge.origins), deadline)
        self.knowledge, self.path = knowledge, path
        self.functions, self.defers_returns = knowledge.functions, knowledge.layout.defers_returns
        path.narrow(Test((LENGTH - INDEX - 1).form, is_equation=False), False)
        path.follows_the_end = knowledge.layout.follows_the_end
        self.bisections = knowledge.bisections
        self.roots: list[Holder] = []
        """What the caller of the user's code keeps."""
        self._histories: Histories | None = None
        self._scans = 0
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

    def note_bisection(self, tree: ast.For | ast.While) -> None:
        self.knowledge.learnt |= tree not in self.bisections
        self.bisections.add(tree)

    def map_items(self, site: Any, column: Column, scope: Any, body: Callable[[Any], Any]) -> Column:
        if self.phase in ("inside", "mapping"):
            raise UnmodelledError("goes over all the items for each item")
        self.check_items_are_seen()
        made = Column(UNSET, short=column.short).shaped_like(column)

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
        if self.shared.complete and (changes.learnt or is_shared([made.entry], watch)):
            self.knowledge.loops.add(site)
            self.knowledge.learnt = True
            raise UnmodelledError("changes its state in a second pass over the items")
        if any(loop.ifs for loop in getattr(site, "generators", ())):
            size = Unknown("counts some of the items", like=-1) if self.phase == "after" else None
            with_gaps(made, f"the list at {site.lineno}:{site.col_offset}", size, made.short and is_last())
        return made

    def went_aside(self, site: ast.For, column: Column, scope: Scope, body: Callable[[Any], Any]) -> bool:
        if not (self.phase == "after" or (self.phase == "before" and site in self.knowledge.layout.passes)):
            return False
        changes = self.knowledge.passes.setdefault(site, Changes(is_followed=False))
        self.searched = None  # The pass may change its entries.
        try:
            side_pass(self, changes, [scope, self.shared, *self.roots], column, body)
        finally:
            self.knowledge.learnt |= changes.learnt
        return True

    def scan(
        self, column: Column, start: Any, step: Callable[[Any, Any], tuple[Any, Any]], name: str = "running"
    ) -> Column:
        if self.phase in ("inside", "mapping"):
            raise UnmodelledError("goes over all the items for each item")
        self.check_items_are_seen()
        self._scans += 1
        state, made = Holder({name: start}), Column(UNSET, short=column.short).shaped_like(column)
        watch = Watch(self.knowledge.per_item, state, under=(f"<scan {self._scans}>",))
        self._record("start", watch.generalise())
        if column.entry is not UNSET and not (column.short and is_last()):
            state.fields[name], made.entry = step(state.get(name), column.aligned())
        self._record("next", watch.observe())
        return made

    def recalled(self, column: Column, *keys: str) -> Memory:
        assert self._histories
        return self._histories.recalled(column, keys)

    def projected_sum(self, row: Row, projection: Projection) -> Any:
        assert self._histories
        return self._histories.projected_sum(row, projection)

    def search(self, column: Column, is_wanted: Callable[[Any], bool]) -> bool | None:
        if not (self.knowledge.layout.searches and self.phase == "before"):
            return None

        def look(entry: Any) -> None:
            if is_wanted(entry):
                raise Break

        self.site = None
        self.loop_over_items(column, Holder(), look, is_hidden=True)
        self.searched = column
        return self.returned_early

    def loop_over_items(
        self, column: Column, scope: Any, body: Callable[[Any], Any], is_hidden: bool = False
    ) -> Callable[[], bool]:
        """A hidden loop runs inside a library, and changes nothing."""
        if self.phase != "before":
            raise UnmodelledError("makes a second pass over the items")
        self.note_leftovers()
        progress = Holder({"stopped": False, "returned": False})
        changes, roots = self.knowledge.per_item, [scope, self.shared, progress, *self.roots]
        self._histories = histories = Histories(self, self.knowledge.wishes, roots)
        histories.begin(watch := StoreWatch(changes, self.knowledge.plan, *roots))
        self._record("start", watch.generalise())
        loop = Loop(watch.picture(), self.site, self.file, self.line)
        choices = tuple(self.path.choices[: len(self.path.tests)])
        shown = None if is_hidden else self.knowledge.starts.setdefault(choices, loop)
        for check in column.checks:
            check()  # Again, now that all that the loop changes is arbitrary.
        rows = (holder for holder in watch.holders.values() if isinstance(holder, Row) and holder.grows)
        earlier = {id(row): Holder(dict(row.fields)) for row in rows}
        histories.note_start(self.knowledge.layout.picks_one)
        self.phase, early, has_left = "inside", None, False
        is_over = progress.get("returned") or progress.get("stopped")
        skipped = is_over or (column.short and is_last())
        self.has_stopped = bool(skipped)
        self.path.visit = Visit(shown, "over" if is_over else "left out")
        if not skipped and column.entry is not UNSET:
            self.path.visit = Visit(shown, "goes on")
            try:
                body(column.aligned())
            except Break:
                has_left, self.has_stopped = self.knowledge.layout.leaves_at_once, True
                progress.fields["returned" if has_left else "stopped"] = True
            except Return as returned:
                progress.fields["returned"], early, has_left = True, returned, True
            if has_left or self.has_stopped:
                self.path.visit = Visit(shown, "ends")
        self.path.step_place = self.path.place()
        if not is_over:
            histories.move_on(watch)
        histories.note_types()
        if self.shared.complete:
            self._record("next", watch.observe(has_left and self.knowledge.layout.leaves_at_once))
            # The later items' paths do see that the loop is over.
            changes.at_the_end -= {(*at, "returned") for at, x in watch.holders.items() if x is progress}
        self.note_leftovers()
        self.phase, self.returned_early = "after", has_left
        if early:
            raise early
        if has_left:
            return lambda: True
        if progress.get("returned"):
            raise Finished
        # What follows the loop sees the state after the last item, not after this one.
        watch.generalise("final.")
        self.path.sees_end = True
        for holder in watch.holders.values():
            if isinstance(holder, Collection) and not getattr(holder, "is_finished", False):
                holder.column = self._column(holder, column.short)
                if holder.column and isinstance(holder, Row):
                    holder.column.earlier = earlier.get(id(holder))
                    self.filled += (
                        with_gaps(holder.column, holder.name, holder.get("len"), self.has_stopped),
                    )
        histories.close(watch, column.short)
        return lambda: progress.get("stopped")

    def _column(self, holder: Collection, short: bool) -> Column | None:
        added = holder.added if isinstance(holder, Row | Table) and holder.grows else None
        if added is None or len(added) > 1:
            return None
        return Column(added[0] if added else UNSET, short=short)

    def _record(self, moment: str, values: dict[str, Form]) -> None:
        self.path.results.update({f"{moment} {name}": form for name, form in values.items()})
