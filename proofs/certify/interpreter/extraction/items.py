"""The loops over the items, each of which is run once: on an arbitrary item, from an arbitrary state."""

import ast
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from okpverify.usercode.origin import is_library, place

from ..data.columns import INDEX, LENGTH, Column, Memory, is_last
from ..data.forms import Form, Test
from ..data.holders import Holder
from ..data.numbers import Number
from ..data.paths import Path, Turn, UnmodelledError, Visit
from ..data.projections import Projection
from ..data.rows import Row
from ..data.shared import Origin, Shared
from ..data.state import Address, Changes, Picture, Watch
from ..data.tables import Table
from ..data.unknowns import UNSET, Unknown
from ..language.lazy import check_again
from ..language.orderings import Ordered
from ..language.statements import Break, Jump, Return
from ..language.subscripts import LookBackError, with_gaps
from ..models.library import Library
from .histories import Histories, Wishes
from .offline import pass_in_order
from .passes import PROGRESS, Loop, is_shared, left_alone, position_of
from .plans import Plan
from .stores import StoreWatch


class Finished(Jump):
    """The code has returned at an earlier item, so nothing is done with this one."""


class Layout(NamedTuple):
    """A way to take the code apart. Each is sound, but only some get through a given program."""

    leaves_at_once: bool = False
    """Whether the code after a `break` is run from the very state in which the loop was left."""
    searches: bool = False
    """Whether `next`, `any` and `argmax` over the items are the loop."""
    defers_returns: bool = False
    """Whether a `return` in the loop is made after it, as if it were a `break`."""
    follows_the_end: bool = False
    """Whether sums that are made after the loop are followed, and a changed last entry forks the path."""
    finds_days: bool = False
    """Whether the day that a loop or `next` picks is followed as the first item of a search."""
    picks_one: bool = False
    """Whether all lists of zeros stay so until the loop is left, so that one entry of them says all."""


@dataclass
class Knowledge:
    """What the runs so far have found out about the code."""

    layout: Layout = field(default_factory=Layout)
    plan: Plan = field(default_factory=Plan)
    wishes: Wishes = field(default_factory=Wishes)
    origins: dict[tuple[int, str], Origin] = field(default_factory=dict)
    per_item: Changes = field(default_factory=Changes)
    per_run: Changes = field(default_factory=Changes)
    loops: set[Any] = field(default_factory=set)
    """The comprehensions that change something, and so are loops over the items."""
    plain_loops: set[ast.AST] = field(default_factory=set)
    bisections: set[Any] = field(default_factory=set)
    """The loops that halve a bracket for each item."""
    functions: set[Any] = field(default_factory=set)
    starts: dict[tuple[Any, ...], Loop] = field(default_factory=dict)
    """They are keyed by the label and the choices so far, so that the paths of a loop share one picture."""
    refuted: set[str] = field(default_factory=set)
    """The claims about every path that some path has broken."""
    between_runs: Picture | None = None
    learnt: bool = False

    def is_settled(self) -> bool:
        """Tells whether nothing was learnt since it was last asked."""
        parts: list[Any] = [self, self.per_item, self.per_run, self.wishes]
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
        path.finds_days = knowledge.layout.finds_days
        path.follows_the_end = knowledge.layout.follows_the_end
        self.bisections = knowledge.bisections
        self.roots: list[Holder] = []
        """What the caller of the user's code keeps."""
        self._histories: Histories | None = None
        self.plain_loops = knowledge.plain_loops
        self._counts = Counter[Any]()
        self.exposed = []
        self._has_decided = False
        """Whether a loop so far has carried a state. A reason names the lines of the first that does."""
        self.may_have_left = False
        """Whether some item returns from a loop that this path has been through."""
        path.place = lambda: (
            place(self.file, self.line) if self.file and not is_library(self.file) else "the algorithm"
        )
        path.sees_each_item = lambda: self.sees_each_item
        self.has_column: dict[Address, bool] = {}
        """Tells of each growing collection whether it is known what this item has put in, if anything."""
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

    def map_items(
        self, site: Any, column: Column, scope: Any, body: Callable[[Any], Any], is_hidden: bool = False
    ) -> Column:
        if not self.is_outside:
            raise UnmodelledError("goes over all the items for each item")
        self.check_items_are_seen()
        made = Column(UNSET, short=column.short).shaped_like(column)

        def apply(entry: Any) -> None:
            made.entry = body(entry)

        if site in self.knowledge.loops:
            self.loop_over_items(column, scope, apply, is_hidden)
        else:
            watch = Watch(changes := Changes(), scope, self.shared, *self.roots)
            watch.generalise()
            check_the_rest = left_alone(self.exposed, watch)
            if _turn(column) == "goes on":
                phase, self.phase = self.phase, "mapping"
                try:
                    apply(column.own())
                except LookBackError:
                    changes.learnt = True
                self.phase = phase
            watch.observe()
            if self.shared.complete and (changes.learnt or is_shared([made.entry], watch)):
                self.knowledge.loops.add(site)
                self.knowledge.learnt = True
                raise UnmodelledError("changes its state in a pass over the items")
            check_again(column)
            check_the_rest()
        if any(loop.ifs for loop in getattr(site, "generators", ())):
            size = Unknown("counts some of the items", like=-1) if self.phase == "after" else None
            with_gaps(made, f"the list at {site.lineno}:{site.col_offset}", size, self.has_ended(column))
        return made

    def scan(
        self, column: Column, start: Any, step: Callable[[Any, Any], tuple[Any, Any]], name: str = "running"
    ) -> Column:
        label = self._begin_pass(f"scan of {name}")
        state, made = Holder({name: start}), Column(UNSET, short=column.short).shaped_like(column)
        watch = Watch(self.knowledge.per_item, state, under=(label,))
        self._record("start", watch.generalise())
        self.path.visits[label] = Visit(None, _turn(column))
        if self.path.visits[label].turn == "goes on":
            state.fields[name], made.entry = step(state.get(name), column.own())
        self._record("next", watch.observe())
        self.path.sees_end = True
        return made

    def _begin_pass(self, kind: str) -> str:
        """Returns the label of the pass."""
        if not self.is_outside:
            raise UnmodelledError("goes over all the items for each item")
        self.check_items_are_seen()
        if self.path.visits and self._is_learning:
            # What this pass would learn from an earlier one that is not settled might be wrong.
            raise UnmodelledError("changes its state in an earlier pass over the items")
        self._counts[kind] += 1
        return f"<{kind} {self._counts[kind]}>"

    def loop_in_order(self, tree: ast.For, following: ast.stmt | None, source: Ordered, scope: Any) -> None:
        pass_in_order(self, tree, following, source, scope, self.roots)

    def holds_throughout(self, claim: str, holds: bool) -> bool:
        if not (holds or claim in self.knowledge.refuted):
            self.knowledge.refuted.add(claim)
            self.knowledge.learnt = True
            raise UnmodelledError("does not treat all the items alike")
        return claim not in self.knowledge.refuted

    def recalled(self, column: Column, *keys: str) -> Memory:
        assert self._histories
        return self._histories.recalled(column, keys)

    def projected_sum(self, row: Row, projection: Projection) -> Any:
        assert self._histories
        return self._histories.projected_sum(row, projection)

    def search(self, column: Column, is_wanted: Callable[[Any], bool]) -> bool | None:
        is_new = self.is_outside and not self.returned_early and column is not self.searched
        if not (self.knowledge.layout.searches and is_new):
            return None

        def look(entry: Any) -> None:
            if is_wanted(entry):
                raise Break

        self.loop_over_items(column, Holder(), look, is_hidden=True)
        self.searched = column
        return self.returned_early

    def loop_over_items(
        self, column: Column, scope: Any, body: Callable[[Any], Any], is_hidden: bool = False
    ) -> Callable[[], bool]:
        label, layout = self._begin_pass("loop"), self.knowledge.layout
        self.note_leftovers()
        progress = Holder({"stopped": False, "returned": False})
        changes, roots = self.knowledge.per_item, [scope, self.shared, progress, *self.roots]
        self._histories = histories = Histories(self, self.knowledge.wishes, roots, (label,))
        histories.begin(watch := StoreWatch(changes, self.knowledge.plan, *roots, under=(label,)), column)
        self._record("start", watch.generalise())
        loop = None if is_hidden else self._shown(watch)
        self.searched, self.path.sees_end = None, False
        for check in column.checks:
            check()  # Again, now that all that the loop changes is arbitrary.
        rows = (holder for holder in watch.holders.values() if isinstance(holder, Row) and holder.grows)
        earlier = {id(row): Holder(dict(row.fields)) for row in rows}
        histories.note_start(layout.picks_one)
        check_the_rest = left_alone(self.exposed, watch)
        self.phase, early, has_left = "inside", None, False
        is_over = progress.get("returned") or progress.get("stopped")
        turn: Turn = "over" if is_over else _turn(column)
        self.path.visits[label] = Visit(loop, turn)
        if turn == "goes on":
            try:
                body(column.own())
            except Break:
                turn, has_left = "ends", layout.leaves_at_once
                progress.fields["returned" if has_left else "stopped"] = True
            except Return as returned:
                turn, progress.fields["returned"], early, has_left = "ends", True, returned, True
            self.path.visits[label] = Visit(loop, turn)
        if has_left and self.may_have_left:
            self.phase = "after"  # Another layout may get through.
            raise UnmodelledError("returns from inside its loop over the items, as an earlier loop may")
        check_again(column)
        check_the_rest()
        has_stopped = turn != "goes on" and (turn != "left out" or self.has_ended(column))
        self.has_stopped |= has_stopped
        if not self._has_decided:
            self.path.step_place = self.path.place()
        own = (
            slot for at, slot in changes.slots.items() if at[0] == label and at[:-1] not in changes.growing
        )
        self._has_decided |= any(UNSET not in slot.cases for slot in own)
        if not is_over:
            histories.move_on(watch)
        histories.note_types(watch, turn == "goes on")
        if self.shared.complete:
            self._record("next", watch.observe(has_left and layout.leaves_at_once))
            # The later items' paths do see that the loop is over.
            changes.at_the_end.discard((label, PROGRESS, "returned"))
        self.may_have_left |= (label, PROGRESS, "returned") in changes.slots
        self.note_leftovers()
        self.phase, self.returned_early, self.site = "after", has_left, None
        if early:
            raise early
        if has_left:
            return lambda: True
        if progress.get("returned"):
            raise Finished
        # What follows the loop sees the state after the last item, not after this one.
        watch.generalise("final.")
        self.path.sees_end = True
        self.exposed += watch.holders.values()
        for address, holder in watch.holders.items():
            if isinstance(holder, Row | Table) and holder.grows and holder.added is not None:
                self._fill(address, holder, column.short, has_stopped)
                if holder.column and isinstance(holder, Row):
                    holder.column.earlier = earlier.get(id(holder))
            elif isinstance(holder, Row) and holder.address:
                self.knowledge.wishes.note_irregular(address)  # This item has emptied it.
        self.has_column |= histories.close(watch, column.short)
        return lambda: progress.get("stopped")

    def _shown(self, watch: Watch) -> Loop:
        """Returns the loop for those who hold it to the real code."""
        position = position_of(self.site[0]) if self.site else self.line
        self._counts[self.file, position] += 1
        lap, choices = self._counts[self.file, position], tuple(self.path.choices[: len(self.path.tests)])
        if (key := (*watch.under, *choices)) not in self.knowledge.starts:
            loop = Loop(watch.picture(), self.site, self.file, position, lap, bool(self.advance))
            self.knowledge.starts[key] = loop
        return self.knowledge.starts[key]

    def _fill(self, address: Address, holder: Row | Table, short: bool, has_stopped: bool) -> None:
        """Gives its column to a collection that was empty as the loop began."""
        added, holder.added, wishes = holder.added or [], None, self.knowledge.wishes
        holder.column = Column(added[0] if added else UNSET, short=short) if len(added) < 2 else None
        if not isinstance(holder, Row):
            return
        if len(added) != 1 and not (short and is_last() and not added):
            wishes.note_irregular(address)
        if holder.column:
            if address not in wishes.irregular and isinstance(holder.get("len"), Number):
                holder.fields["len"] = LENGTH - (1 if short else 0)
            self.filled += (with_gaps(holder.column, str(address), holder.get("len"), has_stopped),)

    @property
    def _is_learning(self) -> bool:
        return self.knowledge.per_item.learnt or self.knowledge.wishes.learnt or not self.shared.complete

    def _record(self, moment: str, values: dict[str, Form]) -> None:
        self.path.results.update({f"{moment} {name}": form for name, form in values.items()})


def _turn(column: Column) -> Turn:
    return "spared" if column.short and is_last() else "left out" if column.entry is UNSET else "goes on"
