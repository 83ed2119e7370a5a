"""Following the paths through the items of a trial, and comparing them with what the real code did."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from okpverify.usercode.holdings import restorer

from ..interpreter.data.forms import ZERO
from ..interpreter.data.paths import Path
from ..interpreter.data.unknowns import UNSET
from ..interpreter.extraction.steps import Execution
from .encoding import encoded, expected, matches, shown
from .places import Binding
from .trials import Bench, Observation, Trial, put
from .valuation import Point, Valuation, Value


@dataclass
class Turn:
    """One item of a trial, with the path that it takes from the state that the real code was in."""

    at: int
    path: Path
    valuation: Valuation
    difference: str | None = None


class Referee:
    def __init__(self, execution: Execution, bench: Bench, whole: set[str]) -> None:
        self._knowledge, self._bench, self._whole = execution.knowledge, bench, whole
        self._slots = {slot.name: slot for slot in execution.knowledge.per_item.slots.values()}
        self._restore = restorer(bench.algorithm.target)
        self._passes = 1 + max(len(path.sums) for path in execution.paths)
        """A sum that is made after the loop may depend on those before it."""
        self._tree: dict[Any, Any] = {}
        for path in execution.paths:
            fork = self._tree
            for test, outcome in zip(path.tests, path.choices, strict=True):
                fork["test"], fork = test, fork.setdefault(outcome, {})
            fork["path"] = path

    def turns(self, trial: Trial) -> list[Turn]:
        """Plays the trial. No turns come of one in which a fault is foreseen, or an item is left out."""
        try:
            parameters = trial.parameters | self._left_by_earlier_runs(trial)
            aimed = self._turn(trial, trial.at, parameters | trial.state).path
            seen = self._bench.run(trial, aimed.visit and aimed.visit.loop)
        finally:
            self._restore()
        state = self._carried(self._turn(trial, 0, parameters), "start")
        final = {f"final.{name}": x for name, x in self._encoded(seen.final or {}).items()}
        turns = self._followed(trial, seen, parameters | final, state)
        for _ in range(self._passes):
            # What the real objects do not show, such as whether the loop was broken off, is known only now.
            unseen = {
                f"final.{name}": x for turn in turns[-1:] for name, x in self._carried(turn, "next").items()
            }
            turns = turns and self._followed(trial, seen, parameters | unseen | final, state)
        if any(turn.valuation.meets_any(turn.path.faults) for turn in turns):
            return []
        for turn in turns:
            turn.difference = next(self._differences(trial, seen, turn), None)
        if turns and (difference := next(self._differences_in_all(trial, seen, turns), None)):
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

    def _followed(self, trial: Trial, seen: Observation, constants: Point, state: Point) -> list[Turn]:
        turns: list[Turn] = []
        for at in trial.watched:
            if seen.final is not None and seen.turns <= at and seen.turns - 1 not in trial.watched:
                return []
            state = state | self._encoded(seen.before.get(at) or seen.final or {})
            turns.append(turn := self._turn(trial, at, constants | state))
            if turn.path.visit and turn.path.visit.turn == "left out" and at < len(trial.items) - 1:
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

    def _differences(self, trial: Trial, seen: Observation, turn: Turn) -> Iterator[str]:
        results, valuation, at = turn.path.results, turn.valuation, turn.at
        pairs: list[tuple[str, Any, Any]] = []
        for name, real in seen.start.items() if at == 0 else ():
            if (wanted := expected(self._slots[name], results, "start", valuation)) is not UNSET:
                pairs.append((f"{name} at the start", wanted, real))
        if trial.at <= at < len(seen.amounts):
            pairs.append(
                ("the amount", results.get("amount", ZERO) + results.get("closing", ZERO), seen.amounts[at])
            )
        for name, real in seen.after.get(at, {}).items() if not seen.error else ():
            pairs.append((name, expected(self._slots[name], results, "next", valuation), real))
        yield from _unmatched(pairs, valuation)

    def _differences_in_all(self, trial: Trial, seen: Observation, turns: list[Turn]) -> Iterator[str]:
        if seen.error:
            yield f"it raises an error ({seen.error})"
        taken = [turn for turn in turns if not (turn.path.visit and turn.path.visit.turn == "over")]
        last, visit = taken[-1], taken[-1].path.visit
        if visit and visit.loop and seen.turns != (count := last.at + (2 if visit.turn == "goes on" else 1)):
            yield f"its loop asks for an item {seen.turns} times, and not {count}"
        yield from _unmatched(seen.constants, last.valuation)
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


def _unmatched(pairs: list[Any], valuation: Valuation) -> Iterator[str]:
    for name, wanted, real in pairs:
        if not matches(wanted, real, valuation):
            yield f"{name} is {shown(real, valuation)}, and not {shown(wanted, valuation)}"
