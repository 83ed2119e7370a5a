"""From the conditions of a path to trials that take it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from ..executing.forms import Form, constant, variable
from ..executing.paths import Path
from .domain import INDEX, LENGTH, VALUE, WEIGHT, Domain, below, equal
from .goals import names_in
from .solving import Solver
from .trials import Trial
from .valuation import Condition, Point, Valuation

LONGEST = 1_100_000
"""No list of a trial is longer, whether of items or in the state."""


class Aim:
    """A path, or a part of one, and the faults that a trial of it must avoid."""

    def __init__(self, domain: Domain, path: Path, conditions: list[Condition], faults: list[Form]) -> None:
        self._domain, self._path, self._conditions, self._faults = domain, path, conditions, faults
        self._tested = set[str]().union(*map(names_in, [*(test.form for test, _ in conditions), *faults]))
        used = self._tested.union(*map(names_in, path.results.values()), (VALUE, WEIGHT, INDEX, LENGTH))
        self._excluded = domain.excluded(used)
        used = used.union(*map(names_in, self._excluded))
        self._names = sorted(name for name in used if not name.startswith("final."))

    def solved(self, solver: Solver, needs_every_item: bool) -> Point | None:
        """Returns None if no state and item meet the conditions."""
        excluded, index = [*self._faults, *self._excluded], variable(INDEX)
        if needs_every_item:
            # The items before this one make its lists, and what follows the loop should see this one.
            wishes = [equal(variable(LENGTH), index + constant(1)), below(index, constant(2), False)]
            wishes += [below(index, variable(x), False) for x in sorted(self._domain.lengths & self._tested)]
            if point := solver.point([*self._conditions, *wishes], excluded):
                return point
        return solver.point(self._conditions, excluded)

    def trials(self, start: Point, needs_every_item: bool) -> Iterator[Trial]:
        """Yields a trial at the point, and then ever more at others that are less special."""
        domain = self._domain
        point = domain.random_parameters() | {
            VALUE: domain.random_value(),
            WEIGHT: domain.weight(0),
            LENGTH: 1,
        }
        point = dict.fromkeys(self._names, 0.0) | point | start
        for number in count():
            sizes = (*domain.lengths, *((LENGTH,) if needs_every_item else ()))
            if any(point.get(name, 0) > LONGEST for name in sizes):
                return
            if domain.allows(point, self._names):
                yield self._trial(point, number, needs_every_item)
            elif number > 2:
                return
            point = self._moved(point)

    def _moved(self, point: Point) -> Point:
        merit = self._merit(point)
        for name in self._domain.rng.sample(self._names, len(self._names)):
            for move in self._domain.moves(point, name) if name != LENGTH else ():
                if self._domain.allows(point | move, move) and (
                    (new := self._merit(point | move) if self._tested & move.keys() else merit) >= merit
                ):
                    point, merit = point | move, new
                    break
        return point

    def _merit(self, point: Point) -> tuple[int, int]:
        valuation = Valuation(point, self._domain.whole, self._conditions)
        missed = sum(valuation.holds(test) != outcome for test, outcome in self._conditions)
        return -missed - any(valuation.of(fault).number for fault in self._faults), -valuation.close_calls

    def _trial(self, point: Point, number: int, needs_every_item: bool) -> Trial:
        parameters = {name: x for name, x in point.items() if name.startswith(("run.", "earlier."))}
        state = {
            name: point[name] for name in self._names if not name.startswith(("run.", "earlier.", "item."))
        }
        index, length, item = round(point[INDEX]), round(point[LENGTH]), (point[VALUE], point[WEIGHT])
        intended = (*zip(self._path.tests, self._path.choices, strict=True), *self._conditions)
        trial = Trial(parameters, [item], 0, state, index, intended)
        if not needs_every_item:
            return trial
        if number % 3 == 2 and LENGTH not in self._tested:
            length = parameters[LENGTH] = index + 2
        # The other items should neither end the loop nor be left out of it, and no one value is sure to do.
        low, high = self._domain.spans[VALUE]
        value = (low or item[0], item[0], min(high, 2 * item[0]))[number % 3]
        items = [(value, self._domain.weight(10 if length < 100 else 30))] * length
        items[index] = item
        return replace(trial, items=items, at=index, first=0)
