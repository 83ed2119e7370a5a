"""From the conditions of a path to trials that take it."""

import math
from collections.abc import Iterable, Iterator
from itertools import count, islice

from ..interpreter.data.forms import ONE, ZERO, Form, variable
from ..interpreter.data.paths import Path
from .domain import INDEX, LENGTH, VALUE, WEIGHT, Domain, below, equal
from .goals import Wanted, names_in
from .leads import Lead
from .solver import Solver
from .trials import Trial
from .valuation import Condition, Point, Valuation

SECANTS = 6
SAFE_MARGIN = 1e-7
LONGEST = 1_100_000
"""No list of a trial is longer, whether of items or in the state."""


def _demands_of(fault: Form) -> Iterator[Condition]:
    """Yields the tests that must hold if the fault is to be avoided."""
    for factor in (factor for monomial in fault.terms for factor, _ in monomial):
        if factor.op == "if" and not factor.args[1].terms:
            yield factor.args[0], True


class Aim:
    """A path, or a part of one, and the faults that a trial of it must avoid."""

    def __init__(
        self, domain: Domain, path: Path, wanted: Wanted, needs_every_item: bool, lead: Lead | None = None
    ) -> None:
        self._lead, self._barred = (lead.items, lead.excluded) if lead else ([], [])
        self._domain, self._path, self._needs_every_item = domain, path, needs_every_item
        self._conditions, self._faults = wanted
        self._demands = [one for fault in self._faults for one in _demands_of(fault)]
        self._tested = set[str]().union(
            *map(names_in, [*(x.form for x, _ in self._conditions), *self._faults])
        )
        # A list of answers is spoilt by setting its sum, so that is done only where something reads it.
        results = [
            form
            for key, form in path.results.items()
            if not (needs_every_item and key.removeprefix("next ") in domain.summaries)
        ]
        self._used = self._tested.union(*map(names_in, results), (VALUE, WEIGHT, INDEX, LENGTH))
        self._excluded = domain.excluded(self._used) + self._barred
        names = self._used.union(*map(names_in, self._excluded))
        self._names = sorted(name for name in names if not name.startswith("final."))

    def starts(self, solver: Solver) -> Iterator[Point]:
        """Yields nothing only if no state and item meet the conditions. The likeliest point comes first."""
        excluded, index = [*self._faults, *self._excluded], variable(INDEX)
        likely = (x for x in self._domain.ordinary_points if self._is_met(x))
        yield from (
            {name: x.point[name] for name in self._names if name in x.point}
            | {name: x.point[name] for name in self._domain.parameters}
            for x in islice(likely, 2)
        )
        if (point := solver.point(self._conditions, excluded)) is None:
            return
        wishes = [below(variable(name), ZERO, False) for name in sorted(self._tested)]
        if self._needs_every_item:
            # The items before this one make its lists, and what follows the loop should see this one.
            wishes += [equal(variable(LENGTH), index + ONE), below(index, ONE + ONE, False)]
            wishes += [below(index, variable(x), False) for x in sorted(self._domain.lengths & self._tested)]
        wished = [*self._conditions, *wishes]
        if not all(Valuation(point, ()).holds(test) == outcome for test, outcome in wishes):
            yield from filter(None, [solver.point(wished, excluded)])
        yield point
        for conditions in wished, self._conditions:
            yield from filter(None, [solver.point(conditions, excluded, is_patient=True)])

    def _is_met(self, valuation: Valuation) -> bool:
        holds = all(valuation.holds(test) == outcome for test, outcome in self._conditions)
        return holds and not any(valuation.of(fault).number for fault in self._faults)

    def trials(self, start: Point) -> Iterator[Trial]:
        """Yields a trial at the point, and then ever more at others that are less special."""
        domain = self._domain
        point = domain.random_parameters() | {
            VALUE: domain.random_value(),
            WEIGHT: domain.weight(0),
            LENGTH: 1,
        }
        point = dict.fromkeys(self._names, 0.0) | point | start
        for number in count():
            sizes = (*domain.lengths, *((LENGTH,) if self._needs_every_item else ()))
            if any(point.get(name, 0) > LONGEST for name in sizes):
                return
            if self._allows(point, self._names):
                yield self._trial(point, number)
            elif number > 2:
                return
            point = self._moved(point)

    def _allows(self, point: Point, changed: Iterable[str]) -> bool:
        is_barred = self._barred and any(Valuation(point, ()).of(form).number for form in self._barred)
        return not is_barred and self._domain.allows(point, changed)

    def _moved(self, point: Point) -> Point:
        domain, merit = self._domain, self._merit(point)
        for name in domain.rng.sample(self._names, len(self._names)):
            for move in domain.moves(point, name) if name != LENGTH else ():
                is_tested = self._tested & move.keys()
                move |= self._rebalanced(point | move, name) if is_tested else {}
                if not self._allows(point | move, move):
                    continue
                if (new := self._merit(point | move) if is_tested else merit) >= merit:
                    point, merit = point | move, new
                    break
        return point

    def _rebalanced(self, point: Point, moved: str) -> Point:
        """Returns a new value for another variable, by secants, if the move has upset an equation."""
        for test, outcome in (*self._conditions, *self._demands):
            others = sorted(names_in(test.form) - self._domain.whole - {moved, WEIGHT})
            if test.is_equation and outcome and others and moved in names_in(test.form):
                name = self._domain.rng.choice(others)
                old, new = point[name] * 1.001 + 1e-9, point[name]
                for _ in range(SECANTS):
                    before, gap = (Valuation(point | {name: x}, ()).of(test.form).number for x in (old, new))
                    if gap == before or not math.isfinite(gap - before):
                        break
                    old, new = new, new - gap * (new - old) / (gap - before)
                return {name: new}
        return {}

    def _merit(self, point: Point) -> tuple[float, ...]:
        """A better point misses fewer conditions, or misses them by less, or is further from a tie."""
        valuation, gaps, margin = Valuation(point, self._domain.whole, self._conditions), [], 0.0
        for test, outcome in self._conditions:
            number, size = valuation.of(test.form)
            distance = abs(number) / size if 0 < size < math.inf else 0.0
            if valuation.holds(test) != outcome:
                gaps.append(distance)
            elif not (test.is_equation and outcome):
                margin += min(distance, SAFE_MARGIN)
        faults = sum(bool(valuation.of(fault).number) for fault in self._faults)
        return -len(gaps) - faults, -sum(gaps), -valuation.close_calls, margin, -valuation.guesses

    def _trial(self, point: Point, number: int) -> Trial:
        domain, item = self._domain, (point[VALUE], point[WEIGHT])
        parameters = {name: x for name, x in point.items() if name.startswith(("run.", "earlier."))}
        state = {name: point[name] for name in self._names if name not in (*parameters, VALUE, WEIGHT)}
        if self._path.finds_days:
            state = {}  # The search for the day keeps a state that cannot be set, and the two must agree.
        index, items = round(point[INDEX]), [item]
        if number % 3 == 1 and LENGTH not in self._tested:
            # State that the analysis does not know of, such as a cache, shows only in the items that follow.
            items += [item, (item[0], domain.weight(0))]
            parameters[LENGTH] = index + len(items)
        intended = (*zip(self._path.tests, self._path.choices, strict=True), *self._conditions)
        if not self._needs_every_item:
            return Trial(parameters, items, 0, state, index, intended)
        # The other items should neither end the loop nor be left out of it, and no one value is sure to do.
        worst, better = domain.around(item[0])
        value, length = (worst, item[0], better, item[0])[number % 4], round(parameters[LENGTH])
        padded = [(value, domain.weight(10 if length < 100 else 30))] * length
        if number % 4 == 3 and (counts := [round(point[x]) for x in domain.lengths & self._tested]):
            # A list of the items taken cannot be set. That many of the best values may lead to its length.
            taken, best = range(index - min(counts), index), domain.best(value)
            padded = [(best if at in taken else worst, x[1]) for at, x in enumerate(padded)]
        padded[index : index + len(items)] = items
        if len(self._lead) == index:
            padded[:index] = [(point[value], point[weight]) for value, weight in self._lead]
        state = {name: x for name, x in state.items() if name in self._used}
        return Trial(parameters, padded, index, state, 0, intended)
