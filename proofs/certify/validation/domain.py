"""The states, items and parameters that can be given to the real code, and random ones among them."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from ..interpreter.data.forms import ONE, ZERO, Form, Test, choice, constant, variable, variables_in
from ..interpreter.data.projections import Projection
from ..interpreter.data.state import Address, Changes
from ..interpreter.data.stores import SIZE, Store, Way
from ..interpreter.data.unknowns import UNSET
from ..interpreter.extraction.steps import Execution
from .valuation import Condition, Point, Valuation

INDEX, LENGTH, VALUE, WEIGHT = "run.index", "run.length", "item.value", "item.weight"
_ORDINARY_POINTS = 300


def below(low: Form, high: Form, holds: bool = True) -> Condition:
    return Test(low - high, False), holds


def equal(left: Form, right: Form, holds: bool = True) -> Condition:
    return Test(left - right, True), holds


def indicator(conditions: Iterable[Condition]) -> Form:
    """Returns a form that is 1 where all the conditions hold, and 0 elsewhere."""
    form = ONE
    for test, outcome in reversed(list(conditions)):
        form = choice(test, *((form, ZERO) if outcome else (ZERO, form)))
    return form


def _impossible_shapes(address: Address, store: Store, changes: Changes) -> Iterator[list[Condition]]:
    if store.way is Way.SIZES:
        yield [equal(variable(changes.slots[*address, SIZE].name), constant(x), False) for x in store.shapes]
    for slot in (slot for at, slot in changes.slots.items() if at[:-1] == address and store.way is Way.KEYS):
        if slot.is_optional and not slot.opaque:
            yield [equal(variable(slot.tag), ZERO), equal(variable(slot.name), slot.blank, False)]


class Domain:
    def __init__(
        self, execution: Execution, capacity: float, settings: Sequence[Mapping[str, Fraction]] = ()
    ) -> None:
        self._settings = [{name: float(x) for name, x in one.items()} for one in settings]
        self._capacity = capacity
        self.whole = {INDEX, LENGTH}
        self.spans: dict[str, tuple[float, float]] = {}
        self.lengths: set[str] = set()
        self.summaries: set[str] = set()
        """The variables that are the lengths of lists, and all those that describe lists."""
        self._fixed_weight, self.rng = execution.setting.problem.weight, random.Random(0)
        rules = [[below(variable(LENGTH), variable(INDEX) + ONE)]]
        rules.append([below(variable("run.upper"), variable("run.lower"))])
        if "L" in execution.symbols:
            rules += [
                [below(variable(VALUE), variable("run.L"))],
                [below(variable("run.U"), variable(VALUE))],
            ]
        for form, (low, high) in execution.spans.items():
            (name,) = variables_in(form)
            rules += self._outside(name, low[0], high[0])
            rules += [[equal(form, constant(Fraction(end)))] for end, is_open in (low, high) if is_open]
        for changes, prefix in (execution.knowledge.per_item, ""), (execution.knowledge.per_run, "earlier."):
            rules += self._impossible_states(changes, prefix)
        for address, store in execution.knowledge.plan.stores.items():
            rules += _impossible_shapes(address, store, execution.knowledge.per_item)
        for row, keys in execution.knowledge.wishes.memories.items():
            for slot in (execution.knowledge.per_item.slots.get((*row, key)) for key in sorted(keys)):
                if slot and not (slot.opaque or slot.cases):
                    rules.append([equal(variable(INDEX), ZERO), equal(variable(slot.name), ZERO, False)])
        self._rules = [(form, variables_in(form)) for form in map(indicator, rules)]
        self.parameters = [name for name in self.spans if name.startswith("run.") and name not in self.whole]
        slots = (slot for slot in execution.knowledge.per_item.slots.values() if not slot.opaque)
        self._fields = sorted({name for slot in slots for name in (slot.name, slot.tag)})
        setting = execution.setting
        ends = setting.predicted or (Fraction(10), Fraction(10))
        self._usual = tuple(map(float, setting.range or (ends[0] / 10, ends[1] * 10)))
        self._marks = list(map(float, (*(setting.range or ()), *(setting.predicted or ()))))
        self._listed, self._sense = list(map(float, setting.values or ())), setting.problem.sense

    def excluded(self, names: set[str]) -> list[Form]:
        """Returns the indicators of what these variables, and those that they are tied to, can never be."""
        while more := {name for _, used in self._rules if used & names for name in used} - names:
            names = names | more
        return [form for form, used in self._rules if used & names]

    def allows(self, point: Point, changed: Iterable[str]) -> bool:
        valuation, names = Valuation(point, self.whole), set(changed)
        return not any(valuation.of(form).number for form, used in self._rules if used & names)

    def _outside(self, name: str, low: Fraction | float, high: Fraction | float) -> list[list[Condition]]:
        self.spans[name] = float(low), float(high)
        rules = [[below(variable(name), constant(Fraction(low)))]] if math.isfinite(low) else []
        return rules + ([[below(constant(Fraction(high)), variable(name))]] if math.isfinite(high) else [])

    def _impossible_states(self, changes: Changes, prefix: str) -> Iterator[list[Condition]]:
        slots = {address: slot for address, slot in changes.slots.items() if not slot.opaque}
        for slot in slots.values():
            self.whole |= {prefix + slot.name} if slot.whole else set()
            if slot.cases:
                self.whole.add(prefix + slot.tag)
                yield from self._outside(prefix + slot.tag, 0, len(slot.cases) - (0 if slot.numeric else 1))
        for row in changes.growing:
            count, total, last = (slots.get((*row, key)) for key in ("len", "sum", "last"))
            if not count:
                continue
            self.summaries |= {prefix + name for x in (count, total, last) if x for name in (x.name, x.tag)}
            self.lengths.add(prefix + count.name)
            length = variable(prefix + count.name)
            yield from self._outside(prefix + count.name, 0, math.inf)
            for address, part in slots.items():
                if address[:-1] == row and isinstance(address[-1], Projection):
                    self.summaries.add(prefix + part.name)
                    yield [equal(length, ZERO), equal(variable(prefix + part.name), ZERO, False)]
            if total:
                yield [equal(length, ZERO), equal(variable(prefix + total.name), ZERO, False)]
            if last and UNSET in last.cases:
                tag, unset = variable(prefix + last.tag), constant(last.cases.index(UNSET))
                yield from (
                    [equal(length, ZERO, side), equal(tag, unset, not side)] for side in (True, False)
                )
            elif last:
                yield [equal(length, ZERO)]  # It has always had a last entry, so it is never empty.
            if total and last and last.numeric and last.cases in ([], [UNSET]):
                summed = variable(prefix + total.name)
                yield [equal(length, ONE), equal(summed, variable(prefix + last.name), False)]

    def random_parameters(self) -> Point:
        point = {name: self.random_value(name) for name in self.parameters}
        point["run.lower"], point["run.upper"] = sorted((point["run.lower"], point["run.upper"]))
        return point | (self.rng.choice(self._settings) if self._settings else {})

    def value_at(self, parameters: Point) -> float:
        """Draws a value from the range, whose ends may be among the parameters."""
        if "run.L" not in parameters:
            return self.random_value(marks=(x for name, x in parameters.items() if ".own." not in name))
        low, high = parameters["run.L"], parameters["run.U"]
        marks = [
            low,
            high,
            *(x for x in parameters.values() if low < x < high and x in self._settings_numbers),
        ]
        return self.rng.choice(marks) if self.rng.random() < 0.3 else low * (high / low) ** self.rng.random()

    @cached_property
    def _settings_numbers(self) -> set[float]:
        return {x for one in self._settings for name, x in one.items() if ".own." not in name}

    @cached_property
    def ordinary_points(self) -> list[Valuation]:
        """Random items and states at the given settings, which spare the solver most questions on symbols."""
        points = []
        for _ in range(_ORDINARY_POINTS if self._settings else 0):
            point = self.random_parameters()
            point |= {VALUE: self.value_at(point), WEIGHT: self.weight(self.rng.randint(0, 6))}
            point |= {INDEX: 0, LENGTH: self.rng.randint(1, 2)}
            for name in self._fields:
                options = (
                    [0, 1]
                    if name in self.whole
                    else [0.0, self.value_at(point), *(self.rng.random() ** n for n in (0.2, 1, 1, 3))]
                )
                point[name] = self.rng.choice(options)
            points += [Valuation(point, self.whole)] if self.allows(point, point) else []
        return points

    def random_value(self, name: str = VALUE, marks: Iterable[float] = ()) -> float:
        """It often draws an end of the range or a prediction, since code treats those apart."""
        (low, high), (least, most) = self._usual, self.spans[name]
        if self._listed and name == VALUE:
            return self.rng.choice(self._listed)
        marked = [*self._marks, *marks]
        drawn = low * (high / low) ** self.rng.random()
        return min(most, max(least, self.rng.choice(marked) if marked and self.rng.random() < 0.3 else drawn))

    def around(self, value: float) -> tuple[float, float]:
        """Returns the value that suits an algorithm least, and one that suits it better than this one."""
        low, high = self.spans[VALUE]
        worst, better = self._sense.worst_first(low, high)[0], value * 2.0**self._sense.sign
        better = min(self._listed or [min(high, max(low, better))], key=lambda x: abs(x - better))
        return worst if 0 < worst < math.inf else value, better

    def best(self, value: float) -> float:
        """Returns the value that suits an algorithm most, or this one if there is no such value."""
        best = self._sense.worst_first(*self.spans[VALUE])[1]
        return best if 0 < best < math.inf else value

    def weight(self, halvings: int, most: float = 1.0) -> float:
        """It is a power of 2 in the code's units, so that a profit divided by it is the value again."""
        if self._fixed_weight:
            return float(self._fixed_weight)
        most = min(most, self.spans[WEIGHT][1]) * self._capacity
        return 2.0 ** (math.floor(math.log2(most)) - halvings) / self._capacity

    def moves(self, point: Point, name: str) -> Iterator[Point]:
        """Yields other values for a variable, the boldest first."""
        x, rng = point.get(name, 0.0), self.rng
        if name in self.whole:
            for step in rng.randint(2, 5), 1, -1:
                yield {name: x + step} | ({LENGTH: point[LENGTH] + step} if name == INDEX else {})
            return
        if name.startswith(WEIGHT):
            yield {name: self.weight(rng.randint(0, 4))}
            yield from ({name: self.weight(0, most * x)} for most in (1, 2) if x > 0)
            if x > 0 and x == self.weight(0, x):
                return
        elif name in self.spans or name.startswith(VALUE):
            yield {name: self.random_value(name if name in self.spans else VALUE)}
        for scale in 0.5, 1e-2, 1e-5, 1e-8, 1e-9:
            shift = scale * rng.uniform(0.1, 1) * (abs(x) or 1) * (rng.choice((1, -1)) if x else 1)
            yield from ({name: x + shift}, {name: x - shift})
