"""One short run of the real code, which may be put into another state before one of its items."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from typing import Any

from okpverify.model.errors import InputError
from okpverify.usercode import UserAlgorithm
from okpverify.usercode.guard import USER_ERRORS
from okpverify.usercode.reading import shapes
from okpverify.usercode.reading.caller import Caller
from okpverify.usercode.reading.reports import Tally
from okpverify.usercode.session import LIST_SECONDS_PER_ITEM

from ..interpreter.data.state import Slot
from ..interpreter.extraction.items import Knowledge
from ..interpreter.extraction.passes import Loop
from ..step import UnprovedError
from .encoding import decoded
from .hooks import Lap, hooked
from .places import Binding, Constant, Places, Specimens, attribute, fixed, shared_places
from .valuation import Condition, Point

_ORDER = {"len": -1, "sum": 1}


@dataclass(frozen=True)
class Trial:
    parameters: Point
    """What stays the same during the run: its length, an open prediction, and what earlier runs left."""
    items: list[tuple[float, float]]
    at: int = 0
    state: Point = field(default_factory=dict)
    """The variables that are set before the item `at`."""
    first: int = 0
    """The index of the first item, for code that is only told how many came before."""
    intended: tuple[Condition, ...] = ()
    all_watched: int = 64
    """Of more items than this, only a few are watched."""

    @property
    def watched(self) -> list[int]:
        count = len(self.items)
        return (
            list(range(count))
            if count <= self.all_watched
            else sorted({0, *range(count)[self.at :][:3], count - 1})
        )


class Observation:
    """What one loop of the real code did. Each state holds the real contents of the slots, by name."""

    def __init__(
        self, trial: Trial, loop: Loop, shared: Places, keeps_lengths: bool, specimens: Specimens
    ) -> None:
        self._specimens = specimens
        self._trial, self._loop, self._shared, self._keeps_lengths = trial, loop, shared, keeps_lengths
        self._watched = set(trial.watched)
        self._binding: Binding | None = None
        self._root: Any = None
        self.turns = 0
        """How often the loop has asked for an item."""
        self.start: dict[str, Any] = {}
        self.before: dict[int, dict[str, Any]] = {}
        self.after: dict[int, dict[str, Any]] = {}
        self.final: dict[str, Any] | None = None
        self.constants: list[Constant] = []
        self.has_altered_lists = False
        self.is_followed = False
        """Whether another pass comes later. That must not see the entries that were altered for this one."""
        self._altered: list[tuple[Any, int, list[Any]]] = []

    def turn(self, root: Any) -> bool:
        at, self.turns = self.turns, self.turns + 1
        if self.final is None and (at in self._watched or at - 1 in self._watched):
            if not self._binding:
                self._root, self._binding = (
                    root,
                    Binding(self._loop.picture, (root, self._shared), self._specimens),
                )
                self.start = self._binding.read()
            self._binding.index = self._trial.first + at
            self.after[at - 1] = self.before[at] = self._binding.read()
            if at == self._trial.at and self._trial.state:
                slots = self._loop.picture.slots
                olds = self._binding.earlier_entries() if self.is_followed else []
                changed = put(self._binding, slots, self._trial.state, keeps_lengths=self._keeps_lengths)
                self.has_altered_lists = bool(changed & self._binding.lists.keys())
                if olds and self.has_altered_lists:
                    pairs = zip(olds, self._binding.earlier_entries(), strict=True)
                    self._altered = [(row, len(new), old) for (row, old), (_, new) in pairs if new != old]
                self.before[at] = self._binding.read()
        return True

    def end(self) -> None:
        if self._binding and self.final is None:
            self._binding.index = self._trial.first + min(self.turns, len(self._trial.items))
            self.after[self.turns - 1] = self.final = self._binding.read()
            for row, count, entries in reversed(self._altered):
                row[:count] = entries
            if self._altered:
                self.final = self._binding.read()
            roots = self._root, self._shared
            self.constants = Binding(self._loop.picture, roots, starts=self._binding.starts).constants


@dataclass
class Outcome:
    """What the real code did in one trial."""

    passes: dict[str, Observation]
    amounts: list[Any] = field(default_factory=list)
    total: Any = None
    error: str | None = None

    @property
    def has_altered_lists(self) -> bool:
        return any(one.has_altered_lists for one in self.passes.values())


def put(
    binding: Binding, slots: Mapping[Any, Slot], state: Point, prefix: str = "", keeps_lengths: bool = False
) -> set[str]:
    """Sets the real slots that the state names, and returns their names."""
    chosen = [
        slot
        for slot in slots.values()
        if slot.name in binding.slots
        and (prefix + slot.name in state or prefix + slot.tag in state)
        and not (keeps_lengths and binding.lists.get(slot.name) == "len")
    ]
    for slot in sorted(chosen, key=lambda slot: _ORDER.get(binding.lists.get(slot.name, ""), 0)):
        binding.slots[slot.name].put(decoded(slot, state, prefix))
    return {slot.name for slot in chosen}


class Bench:
    """The real code, ready for one trial after another."""

    def __init__(
        self, algorithm: UserAlgorithm, knowledge: Knowledge, bind: Callable[[Point], Caller]
    ) -> None:
        """`bind` returns the code as it is called with these values for the open parameters."""
        self.algorithm, self._knowledge, self._bind = algorithm, knowledge, bind
        self.shared, reading = shared_places(knowledge.origins), algorithm.reading
        self._specimens: Specimens = {}
        self.needs_every_item = not reading.stepwise or shapes.CURRENT in reading.result.path
        """Whether the earlier items must really be played, since it lists an answer for each."""

    def run(self, trial: Trial, loops: dict[str, Loop | None], ends_with_sums: bool = False) -> Outcome:
        """Takes each pass, with None for one that is not to be watched. Raises UnprovedError on a hang.

        `ends_with_sums` says that the code adds up a list after its loops, which is one more pass over it.
        """
        seen, probes = Outcome({}), list[tuple[Loop, Any]]()
        for at, (label, loop) in enumerate(loops.items(), 1):
            if loop:
                probe = Observation(trial, loop, self.shared, self.needs_every_item, self._specimens)
                seen.passes[label], probe.is_followed = probe, ends_with_sums or at < len(loops)
                probes.append((loop, probe))
        caller = self._bind(trial.parameters)
        try:
            with self.algorithm.guard(quiet=True) as guard:
                guard.allow(LIST_SECONDS_PER_ITEM * len(trial.items) / 100)
                try:
                    if caller.reading.stepwise:
                        _offer_each(caller, trial, seen)
                    else:
                        with hooked(probes, self._knowledge.functions):
                            _call_once(caller, trial, seen)
                except USER_ERRORS as error:
                    seen.error = self.algorithm.described(error)
        except InputError as error:
            raise UnprovedError(f"{error}, where its analysis says that it ends") from None
        return seen


def _offer_each(caller: Caller, trial: Trial, seen: Outcome) -> None:
    caller.keeps_used = True
    run = caller.start(None, round(trial.parameters["run.length"]))
    names = ("used", "profit", "before", "held", "highest", "lowest", "previous")
    kept = Places({name: attribute(run, name) for name in names})
    root = Places({"self": fixed(run.player), "caller": fixed(kept)})
    lap = Lap(next(iter(seen.passes.values()), None))
    for index, item in lap.over(enumerate(trial.items, trial.first), root):
        run.index = index
        seen.amounts.append(run.offer(*item))


def _call_once(caller: Caller, trial: Trial, seen: Outcome) -> None:
    result, capacity, units = caller.reading.result, caller.capacity, caller.units
    run = caller.whole_run([v for v, _ in trial.items], [units.own(w) for _, w in trial.items], None)
    if caller.reading.stands_in and not caller.reading.reports:
        caller.compare(run.returned, Tally(capacity))
    if result.shape in shapes.TOTALS:
        figure = shapes.part(run.roots(run.returned), result.path)
        seen.total = units.judged((figure or 0.0) * (capacity if result.shape == "price" else 1))
        return
    # Where the trial has set the sum of a list, its earlier entries need not be answers any more.
    with suppress(shapes.UnreadableError) if seen.has_altered_lists else nullcontext():
        seen.amounts = list(map(units.judged, caller.read(run)))
