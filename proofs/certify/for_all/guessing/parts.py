"""Explaining a step as one part or two, and dividing the settings into regions with the same levels."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import Node, bottom_up
from ....kernel.terms import Formula, Term, all_of, ascending, term
from ...argument.ratios import pace_clauses
from ...interpreter.extraction.terms import normalised
from ...plan import Ladder, Pace, Part
from ...quantities import Quantities
from ...step import UnprovedError, field_named
from ..algebra import Algebra, is_fixed
from ..moments import Moment, over
from ..plan import Region, Scale
from ..statement import SymbolicStatement
from .levels import Reader, Reading, after_one_item
from .samples import runs_at

_TRIED_SETTINGS, _RUNS = 3, 8
Readings = tuple[Reading | None, ...]
"""Each ladder has one, and a pace has none."""


class Explainer:
    def __init__(self, statement: SymbolicStatement, settings: list[Moment], algebra: Algebra) -> None:
        self._statement, self._settings, self._algebra = statement, settings[:_TRIED_SETTINGS], algebra
        self._spread = settings[: 2 * _TRIED_SETTINGS]
        self._readers: dict[int, tuple[Part, Reader]] = {}
        self.obstacles: list[UnprovedError] = []

    def explanations(self) -> Iterator[tuple[Part, ...]]:
        """Yields the parts that the sampled runs agree with."""
        statement, amount = self._statement, self._statement.step.amount
        yield from ((part,) for part in self._parts(amount, bool(statement.promised)))
        if statement.setting.problem.has_deadline and statement.span:
            yield from self._threats()
        if statement.setting.integral or statement.setting.problem.has_deadline:
            return
        inners = [(inner, list(self._parts(inner, False))) for inner in self._inner_amounts()]
        for inner, own in inners if statement.promised else ():
            yield from product(self._parts(amount - inner, True) if own else (), own)
        yield from ((part,) for _, own in inners for part in own)

    def read(self, parts: tuple[Part, ...], setting: Moment) -> Readings:
        return tuple(self._reader(part).read(setting) if isinstance(part, Ladder) else None for part in parts)

    def _reader(self, part: Ladder) -> Reader:
        if id(part) not in self._readers:
            self._readers[id(part)] = part, Reader(self._statement, part, self._algebra)
        return self._readers[id(part)][1]

    def _moments(self, quantities: Quantities, setting: Moment) -> Iterator[Moment]:
        return (turn.moment for run in runs_at(quantities, setting, _RUNS) for turn in run)

    def _fixed(self, expression: Term, moment: Moment) -> Term | None:
        """Returns what the term comes to at this moment, if that depends on the symbols alone."""
        with suppress(ZeroDivisionError):
            made = self._algebra.term(self._algebra.of(moment.resolved(expression.node)[0]))
            return made if is_fixed(made.node) and moment(made) else None
        return None

    def _threats(self) -> Iterator[tuple[Part, ...]]:
        """A trader that answers a threat has the same ratio after any good price."""
        statement, amount = self._statement, self._statement.step.amount
        scale = Scale(statement, Pace(amount, term(1), False))
        gain = after_one_item(statement, amount, VALUE, scale.units) * scale.margin(VALUE)
        top, bottom = scale.sense.ratio_of(*scale.outcome(scale.margin(VALUE), gain, term(0)))
        best = self._settings[0].changed({VALUE.node: self._settings[0](scale.value(scale.high))})
        if (ratio := self._fixed(top / bottom, best)) is not None:
            yield (Pace(amount, ratio, False),)

    def _inner_amounts(self) -> Iterator[Term]:
        """A field that only moves one way may be the fill of an inner rule, with a share of each amount."""
        step, quantities, seen = self._statement.step, Quantities(self._statement), set()
        groups = [list(self._moments(quantities, setting)) for setting in self._spread]
        moments = [moment for group in groups for moment in group]
        for name, after in step.after.items():
            change = Term(normalised((after - field_named(name)).node))
            if len({moment(change) > 0 for moment in moments if moment(change)}) != 1:
                continue
            for moved in filter(None, ([moment for moment in group if moment(change)] for group in groups)):
                least = min(moved, key=lambda moment: abs(over(moment(step.amount), moment(change))))
                if (share := self._fixed(step.amount / change, least)) is None:
                    continue
                if (inner := share * change).node not in seen:
                    seen.add(inner.node)
                    is_less = inner < step.amount
                    if all(at(inner <= step.amount) for at in moments) and any(at(is_less) for at in moments):
                        yield inner

    def _parts(self, amount: Term, is_advised: bool) -> Iterator[Part]:
        statement, guesses = self._statement, list[Part]()
        if is_advised and statement.promised and not statement.setting.problem.has_deadline:
            lower, upper = statement.promised
            if lower.node is upper.node:
                taken = after_one_item(statement, amount, lower, term(1))
                if (ratio := self._fixed(1 / (2 * taken), self._settings[0])) is not None:
                    guesses.append(Pace(amount, ratio, True))
            guesses.append(Ladder(amount, ascending(lower, VALUE, upper), term(1), ()))
        guesses += [Ladder(amount, None, term(1), ())] if statement.span else []
        for part in guesses:
            try:
                if all(self._agrees(part, setting) for setting in self._settings):
                    yield part
            except UnprovedError as error:
                self.obstacles += [error] if part is guesses[-1] and amount is statement.step.amount else []
            except ZeroDivisionError:
                continue

    def _agrees(self, part: Part, setting: Moment) -> bool:
        quantities = Quantities(self._statement, (part,))
        if isinstance(part, Ladder):
            reader = self._reader(part)
            levels, stride = reader.read(setting).levels, WEIGHT if reader.scale.is_whole else term(0)
            if not (levels.ramps or reader.scale.trades):
                return False
            kept = all_of(*reader.scale.demands(levels, quantities.fill_of(1, part), stride).values())
        else:
            assert isinstance(part, Pace)
            kept = quantities.next(pace_clauses(quantities, 1, part)[-1])
        return all(moment(kept) for moment in self._moments(quantities, setting))


def _label(readings: Readings) -> object:
    levels = [reading.levels for reading in readings if reading]
    ramps = ((ramp.shape, *(x.node for x in ramp[1:])) for one in levels for ramp in one.ramps)
    return *ramps, *(one.share.node for one in levels)


def regions_of(samples: list[tuple[Moment, Readings]]) -> Iterator[tuple[Region, list[int]]]:
    """Splits the settings by the comparisons that the readings made, until all in a region read alike."""
    labels = [_label(readings) for _, readings in samples]
    asked = [{test: None for one in own if one for test in one.tests if test.args} for _, own in samples]

    def split(among: list[int], condition: Formula) -> Iterator[tuple[Region, list[int]]]:
        def sides(test: Node) -> list[list[int]]:
            return [[at for at in among if samples[at][0](test) == side] for side in (True, False)]

        def cost(test: Node) -> tuple[int, int, int]:
            kinds = sum(len({labels[at] for at in side}) for side in sides(test))
            return kinds, -sum(test in asked[at] for at in among), len(bottom_up([test]))

        tests = [test for test in {test: None for at in among for test in asked[at]} if all(sides(test))]
        if len({labels[at] for at in among}) == 1 or not tests:
            yield Region(condition, tuple(one and one.levels for one in samples[among[0]][1])), among
            return
        test = min(tests, key=cost)
        for side, outcome in zip(sides(test), (Formula(test), ~Formula(test)), strict=True):
            yield from split(side, condition & outcome)

    return split(list(range(len(samples))), all_of())
