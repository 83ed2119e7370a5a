"""Following the paths through the items of a trial, and comparing them with what the real code did."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from okpverify.usercode.holdings import restorer

from ..interpreter.data.forms import ZERO
from ..interpreter.data.paths import Path, Visit
from ..interpreter.data.unknowns import UNSET
from ..interpreter.extraction.passes import Loop
from ..interpreter.extraction.steps import Execution
from ..interpreter.language.objects import YIELDED
from .encoding import encoded, expected, matches, shown
from .goals import halves
from .leads import Leads
from .places import Binding
from .trials import Bench, Outcome, Trial, put
from .valuation import Point, Valuation, Value

_MOST_CARRIED = 2000
"""The step carries a hidden state through no more items than this."""


@dataclass
class Turn:
    """One item of a trial, with the path that it takes from the state that the real code was in."""

    at: int
    path: Path
    valuation: Valuation
    difference: str | None = None


class Referee:
    def __init__(self, execution: Execution, bench: Bench, whole: set[str], leads: Leads) -> None:
        self._leads = leads
        self._knowledge, self._bench, self._whole = execution.knowledge, bench, whole
        self._slots = {slot.name: slot for slot in execution.knowledge.per_item.slots.values()}
        self._restore = restorer(bench.algorithm.target)
        self._passes = max(len(path.sums) + max(1, len(path.visits)) for path in execution.paths)
        """A pass, or a sum that is made after the loop, may depend on the ends of those before it."""
        self._ends_with_sums = any(path.sums for path in execution.paths)
        self._tree: dict[Any, Any] = {}
        for path in execution.paths:
            fork = self._tree
            for test, outcome in zip(path.tests, path.choices, strict=True):
                fork["test"], fork = test, fork.setdefault(outcome, {})
            fork["path"] = path

    def turns(self, trial: Trial) -> list[Turn]:
        """Plays the trial. No turns come of one in which a fault is foreseen, or an item is left out."""
        if self._leads.carried:
            if len(trial.items) > _MOST_CARRIED:
                return []
            trial = replace(trial, all_watched=_MOST_CARRIED)
        try:
            parameters = trial.parameters | self._left_by_earlier_runs(trial)
            aimed = self._turn(
                trial, trial.at, self._start(trial, parameters) | parameters | trial.state
            ).path
            hidden = self._leads.hidden
            loops = {at: None if at in hidden else x.loop for at, x in aimed.visits.items()}
            seen = self._bench.run(trial, loops, self._ends_with_sums)
        finally:
            self._restore()
        finals = (self._encoded(one.final or {}) for one in seen.passes.values())
        final = {f"final.{name}": x for state in finals for name, x in state.items()}
        turns, known = self._followed(trial, seen, parameters | final), final
        for _ in range(self._passes if turns else 0):
            # What the real objects do not show, such as whether a loop was broken off, is known only now.
            unseen = {f"final.{name}": x for name, x in self._carried(turns[-1], "next").items()} | final
            if unseen == known or not (turns := self._followed(trial, seen, parameters | (known := unseen))):
                break
        if any(turn.valuation.meets_any(turn.path.faults) for turn in turns):
            return []
        close_calls = 0
        for turn in turns:
            turn.difference = next(self._differences(trial, seen, turn), None)
            close_calls += turn.valuation.close_calls
            if turn.difference and self._leads.carried:
                turn.valuation.close_calls = close_calls  # The state may have gone astray at an earlier item.
        if turns and (difference := next(self._differences_in_all(trial, seen, turns, aimed), None)):
            # Rounding at any item might explain it.
            close_calls = sum(turn.valuation.close_calls for turn in turns)
            for turn in turns:
                turn.difference, turn.valuation.close_calls = turn.difference or difference, close_calls
        return [turn for turn in turns if turn.difference or turn.at >= trial.at]

    def _left_by_earlier_runs(self, trial: Trial) -> Point:
        if not (picture := self._knowledge.between_runs) or not picture.slots:
            return {}
        binding = Binding(picture, [self._bench.shared])
        put(binding, picture.slots, trial.parameters, "earlier.")
        real = binding.read()
        slots = (slot for slot in picture.slots.values() if slot.name in real)
        return {name: x for slot in slots for name, x in encoded(slot, real[slot.name], "earlier.").items()}

    def _start(self, trial: Trial, constants: Point) -> Point:
        valuation = Valuation(
            constants | dict(zip(("item.value", "item.weight"), trial.items[0], strict=True)), ()
        )
        return {name: valuation.of(form).number for name, form in self._leads.starts.items()}

    def _followed(self, trial: Trial, seen: Outcome, constants: Point) -> list[Turn]:
        turns, state, watched = list[Turn](), self._start(trial, constants), trial.watched
        for at in watched:
            for one in seen.passes.values():
                if one.final is not None and one.turns <= at and one.turns - 1 not in watched:
                    return []
                state = state | self._encoded(one.before.get(at) or one.final or {})
            turns.append(turn := self._turn(trial, at, constants | state))
            visits = (visit for label, visit in turn.path.visits.items() if label in seen.passes)
            if at < len(trial.items) - 1 and any(visit.turn == "left out" for visit in visits):
                return []
            state = state | self._carried(turn, "next")
        return turns

    def _turn(self, trial: Trial, at: int, point: Point) -> Turn:
        value, weight = trial.items[at]
        point = point | {"item.value": value, "item.weight": weight, "run.index": trial.first + at}
        valuation, fork = Valuation(point, self._whole, trial.intended if at == trial.at else ()), self._tree
        while "path" not in fork:
            fork = fork[valuation.holds(fork["test"])]
        return Turn(at, fork["path"], valuation)

    def _encoded(self, state: dict[str, Any]) -> Point:
        return {
            name: x for slot, real in state.items() for name, x in encoded(self._slots[slot], real).items()
        }

    def _carried(self, turn: Turn, moment: str) -> Point:
        forms = {f"next {name}": form for name, form in turn.path.sums.items()} | turn.path.results
        results = ((*key.partition(" "), form) for key, form in forms.items())
        return {name: turn.valuation.of(form).number for kind, _, name, form in results if kind == moment}

    def _differences(self, trial: Trial, seen: Outcome, turn: Turn) -> Iterator[str]:
        results, valuation, at = turn.path.results, turn.valuation, turn.at
        passes = [one for label, one in seen.passes.items() if label in turn.path.visits]
        pairs: list[tuple[str, Any, Any]] = []
        for name, real in (pair for one in passes if at == 0 for pair in one.start.items()):
            if (wanted := expected(self._slots[name], results, "start", valuation)) is not UNSET:
                pairs.append((f"{name} at the start", wanted, real))
        if trial.at <= at < len(seen.amounts):
            pairs.append(
                ("the amount", results.get("amount", ZERO) + results.get("closing", ZERO), seen.amounts[at])
            )
        for name, real in (
            pair for one in passes if not seen.error for pair in one.after.get(at, {}).items()
        ):
            pairs.append((name, expected(self._slots[name], results, "next", valuation), real))
        yield from _unmatched(pairs, valuation)

    def _differences_in_all(
        self, trial: Trial, seen: Outcome, turns: list[Turn], aimed: Path
    ) -> Iterator[str]:
        if seen.error:
            yield f"it raises an error ({seen.error})"
        last = _last_in(turns, None)
        for at, (label, visit) in enumerate(last.path.visits.items()):
            if not (one := seen.passes.get(label)) or (visit.loop.is_lazy and one.final is None):
                continue  # The code that takes an iterator's entries may stop asking for them.
            own = _last_in(turns, label)
            if one.turns != (count := own.at + (2 if own.path.visits[label].turn == "goes on" else 1)):
                yield f"its loop asks for an item {one.turns} times, and not {count}"
            # The picture was taken on the aimed path, and other code may share an iterator's variables.
            is_shared = visit.loop.is_lazy and not _is_a_generator_apart(visit.loop)
            if not (at and halves(aimed)[1] != halves(last.path)[1]) and not (
                is_shared and len(aimed.visits) > 1
            ):
                yield from _unmatched(one.constants, last.valuation)
        if seen.total is None:
            return
        if (total := last.path.results.get("total", last.path.results.get("early total"))) is not None:
            yield from _unmatched([("the total", total, seen.total)], last.valuation)
        elif not seen.has_altered_lists:
            yield from self._difference_in_sum(trial, seen.total, turns)

    def _difference_in_sum(self, trial: Trial, real: Any, turns: list[Turn]) -> Iterator[str]:
        """Compares a total that the code adds up from a list. An unwatched item may have been taken."""
        is_weight = self._bench.algorithm.reading.result.shape == "weight"
        rates = [1.0 if is_weight else value for value, _ in trial.items]
        parts = [(rates[x.at], x.valuation.of(x.path.results.get("amount", ZERO))) for x in turns]
        total = Value(*(sum(rate * part[at] for rate, part in parts) for at in (0, 1)))
        watched = set(trial.watched)
        unseen = sum(rates[at] * weight for at, (_, weight) in enumerate(trial.items) if at not in watched)
        if not (0 <= real - total.number <= unseen or turns[-1].valuation.is_near(real, total)):
            yield f"the total is {real:.12g}, and not {total.number:.12g}"


def _last_in(turns: list[Turn], label: str | None) -> Turn:
    """Returns the last turn that comes before this pass is over, or else before the path's last pass is."""

    def is_running(visits: dict[str, Visit]) -> bool:
        visit = visits.get(label) if label else next(reversed(visits.values()), None)
        return visit.turn != "over" if visit else not label

    return [turn for turn in turns if is_running(turn.path.visits)][-1]


def _is_a_generator_apart(loop: Loop) -> bool:
    return bool(loop.site and YIELDED in loop.site[1].fields and not loop.site[1].parent)


def _unmatched(pairs: list[Any], valuation: Valuation) -> Iterator[str]:
    for name, wanted, real in pairs:
        if not matches(wanted, real, valuation):
            yield f"{name} is {shown(real, valuation)}, and not {shown(wanted, valuation)}"
