"""Trials until every path has agreed with the real code, or is shown to be one that nothing takes."""

import time
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, islice

from okpverify.evidence.records.prove import OpenPrediction
from okpverify.usercode import UserAlgorithm
from okpverify.usercode.reading.caller import Caller

from ...witnesses import symbolically_told, variable_for, with_symbols
from ..interpreter.data.forms import ZERO, Form
from ..interpreter.data.paths import Path
from ..interpreter.extraction.steps import Execution
from ..step import OutOfTimeError, Step, UnprovedError
from .agreement import Referee, Turn
from .aims import Aim
from .domain import LENGTH, VALUE, WEIGHT, Domain, indicator
from .goals import (
    AGREEMENTS,
    Conditions,
    Goal,
    Wanted,
    as_the_last,
    goals_of,
    halves,
    is_final,
    late_paths,
    names_in,
    sides_in,
)
from .leads import Leads
from .solver import Solver
from .trials import Bench, Trial
from .valuation import Condition, Point

RANDOM_RUNS, ITEMS_PER_RUN = 8, 5
TRIES = 12
PATHS_PER_SIDE, LATE_PATHS = 4, 16
_DIFFERS = "the real code does not do what its analysis says"


def validated_step(
    execution: Execution,
    algorithm: UserAlgorithm,
    free: OpenPrediction,
    deadline: float,
    settings: Sequence[Mapping[str, Fraction]] = (),
) -> Step:
    """Raises UnprovedError if the real code differs from a path.

    A path that no trial took becomes a fault of the step, so that a proof must show that no run takes it.
    If the code was given symbols, trials start from these `settings`, which have a number for each variable.
    """

    def bind(point: Point) -> Caller:
        names = ("run.prediction",) * 2 if free == "point" else ("run.lower", "run.upper")
        values = {name: point[variable_for(name)] for name in execution.symbols}
        ints = {
            name: int(x) for name, x in values.items() if name not in ("L", "U") and float(x).is_integer()
        }
        setting, fixed = with_symbols(execution.setting, values | ints, float)
        return algorithm.bind(*symbolically_told(setting, free, [point[x] for x in names], fixed))

    step = execution.step()
    try:
        untried = Coverage(
            execution, Bench(algorithm, execution.knowledge, bind), deadline, settings
        ).untried()
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        # Floats may overflow, and the real objects may be quite unlike the interpreter's.
        raise UnprovedError(
            f"{algorithm.where}: it could not be compared with its analysis ({error!r})"
        ) from None
    return execution.step(untried) if untried else step


class Coverage:
    def __init__(
        self,
        execution: Execution,
        bench: Bench,
        deadline: float,
        settings: Sequence[Mapping[str, Fraction]] = (),
    ) -> None:
        self._bench, self._deadline = bench, deadline
        self._domain, self._goals = (
            Domain(execution, bench.algorithm.capacity, settings),
            goals_of(execution.paths),
        )
        self._late = late_paths(execution.paths)[:LATE_PATHS]
        self._leads = Leads(execution, self._domain)
        self._referee = Referee(execution, bench, self._domain.whole, self._leads)
        self._solver = Solver(self._domain.whole, deadline)
        self._points: dict[Conditions, Turn] = {}
        """A turn that met each goal."""
        self._sides: set[Condition] = set()

    def untried(self) -> dict[str, Form]:
        """Runs all the trials, and returns the paths that are left, as faults."""
        for run in range(RANDOM_RUNS):
            self._play(self._random_run(run))
        faults: dict[str, Form] = {}
        for goal in self._goals.values():
            if not self._is_settled(goal):
                place = goal.place or self._bench.algorithm.where
                cause = f"{place}: it takes a path on which it could not be compared with its analysis"
                if goal.differences:
                    cause = f"{place}: it takes a path on which {_DIFFERS} ({goal.differences[-1]})"
                faults[cause] = faults.get(cause, ZERO) + indicator(goal.conditions)
        self._try_sides()
        self._try_late_paths()
        return faults

    def _random_run(self, run: int) -> Trial:
        domain, parameters = self._domain, self._domain.random_parameters()
        values = [domain.value_at(parameters) for _ in range(ITEMS_PER_RUN if run else 1)]
        items = [(value, domain.weight(domain.rng.randint(0, 3))) for value in values]
        return Trial(parameters | {LENGTH: len(items)}, sorted(items) if run % 2 else items)

    def _is_settled(self, goal: Goal) -> bool:
        is_possible = False
        for aim, start in self._aims(goal) if not goal.is_done else ():
            is_possible = True
            for trial in islice(aim.trials(start), TRIES):
                self._play(trial)
                if goal.is_done:
                    break
            if goal.is_met:
                break
        return goal.is_met or not (is_possible or goal.differences)

    def _aims(self, goal: Goal) -> Iterator[tuple[Aim, Point]]:
        """Yields nothing only if no state and item meet the goal without a fault."""
        if (turn := self._points.get(goal.conditions)) and (whole := as_the_last(turn.path)):
            yield Aim(self._domain, turn.path, whole, self._bench.needs_every_item), turn.valuation.point
        for path in goal.paths:
            yield from self._solved(path, as_the_last(path))
        for path in goal.paths:
            if halves(path)[0] == goal.conditions:
                faults = [fault for fault in path.faults.values() if not is_final(fault)]
                if halves(path)[1] or len(faults) < len(path.faults):
                    yield from self._solved(path, (list(goal.conditions), faults))

    def _solved(self, path: Path, wanted: Wanted | None) -> Iterator[tuple[Aim, Point]]:
        if not wanted:
            return
        aim = Aim(self._domain, path, wanted, self._bench.needs_every_item)
        starts = aim.starts(self._solver)
        if (first := next(starts, None)) is None:
            return
        for lead in self._leads.towards(wanted):
            led = Aim(self._domain, path, lead.wanted, self._bench.needs_every_item, lead)
            yield from ((led, point) for point in led.starts(self._solver))
        yield from ((aim, point) for point in chain([first], starts))

    def _try_sides(self) -> None:
        """The sides of a `min` or the like are no paths, so one that is not reached takes no proof away."""
        asked: dict[Condition, int] = {}
        for path in (turn.path for turn in list(self._points.values())):
            hidden = [((test, outcome),) for test in path.open_tests for outcome in (True, False)]
            for side in (*sides_in(path.results.values()), *hidden):
                if side[-1] not in self._sides and asked.get(side[-1], 0) < PATHS_PER_SIDE:
                    asked[side[-1]] = asked.get(side[-1], 0) + 1
                    for aim, start in islice(self._solved(path, as_the_last(path, side)), 1):
                        asked[side[-1]] = PATHS_PER_SIDE
                        for trial in islice(aim.trials(start), AGREEMENTS):
                            self._play(trial)

    def _try_late_paths(self) -> None:
        """Earlier items must really end the loop. A path that one or two cannot lead to stays untried."""
        for path in self._late:
            leads = self._leads.towards(wanted, is_over=True) if (wanted := as_the_last(path)) else ()
            aims = (Aim(self._domain, path, x.wanted, self._bench.needs_every_item, x) for x in leads)
            for aim, start in islice(((x, point) for x in aims for point in x.starts(self._solver)), 1):
                for trial in islice(aim.trials(start), AGREEMENTS):
                    self._play(trial)

    def _play(self, trial: Trial) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTimeError
        for turn in self._referee.turns(trial):
            if turn.difference and not turn.valuation.close_calls:
                raise UnprovedError(self._complaint(turn))
            for conditions in set(halves(turn.path)) & self._goals.keys():
                self._goals[conditions].note(turn.valuation, turn.difference)
                if not turn.difference:
                    self._points[conditions] = turn
            if not turn.difference:
                self._sides.update(turn.valuation.decided.items())

    def _complaint(self, turn: Turn) -> str:
        place = turn.path.forks[-1] if turn.path.forks else self._bench.algorithm.where
        used = set[str]().union(*(names_in(test.form) for test in turn.valuation.decided), (VALUE, WEIGHT))
        point = ", ".join(
            f"{name.removeprefix('item.').removeprefix('run.')} = {x:.9g}"
            for name, x in turn.valuation.point.items()
            if name in used
        )
        return f"{place}: {_DIFFERS}: {turn.difference} (at {point})"
