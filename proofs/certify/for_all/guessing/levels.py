"""Reading a part's levels from the step, at one setting but in terms of the symbols.

A sweep moves one variable up. It follows the step just beyond the present place, solves each comparison
that it met for that variable, and goes on to the nearest solution.
"""

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ....kernel import binding
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import Node
from ....kernel.terms import Term, real, term
from ...plan import Ladder, counted
from ...step import INDEX, LENGTH, UnprovedError, field_named
from ..algebra import Algebra, Quotient, function_of, is_fixed
from ..moments import Moment, add, minus, times
from ..plan import Levels, Ramp, Scale, Shape
from ..statement import SymbolicStatement

MARGIN, _FILL = real("margin"), real("any_fill")
MAX_PIECES = 24
_NUDGES = {MARGIN.node: Decimal("1e-20"), _FILL.node: Decimal("1e-40")}
_LIGHT = Decimal("1e-48")
_ZERO = Quotient.of(0)


class Reading(NamedTuple):
    levels: Levels
    marks: list[Quotient]
    """The margins at which the level may change its form, in rising order."""
    tests: list[Node]
    """The comparisons of symbols that the reading depends on."""


def after_one_item(statement: SymbolicStatement, expression: Term, value: Term, weight: Term) -> Term:
    """Returns a term of the step for an item that comes first."""
    start = {field_named(name).node: x.node for name, x in statement.step.start.items()}
    item = {VALUE.node: value.node, WEIGHT.node: weight.node, INDEX.node: term(0).node}
    made = binding.substitute(expression.node, start | item)
    return Term(binding.substitute(made, {LENGTH.node: term(1000).node}))


class Reader:
    def __init__(self, statement: SymbolicStatement, part: Ladder, algebra: Algebra) -> None:
        self._statement, self._part, self._algebra = statement, part, algebra
        self.scale = scale = Scale(statement, part)
        self._roots: dict[tuple[str, Node], list[Quotient]] = {}
        self._gaps: dict[Node, Quotient] = {}
        value, weight = scale.value(MARGIN), term(statement.setting.problem.weight or 2)
        self._amount = after_one_item(statement, counted(part), value, weight)
        if scale.is_whole:
            # One item of the best value, and of the right weight, leads to any fill.
            best, after = scale.value(scale.high), statement.step.after
            state = {
                field_named(x).node: after_one_item(statement, after[x], best, _FILL).node for x in after
            }
            item = {VALUE.node: value.node, INDEX.node: term(1).node}
            self._amount = Term(binding.substitute(counted(part).node, state | item))

    def read(self, setting: Moment) -> Reading:
        self._setting, self._tests = setting, dict[Node, None]()
        algebra, scale = self._algebra, self.scale
        place, end = algebra.of(scale.low.node), algebra.of(scale.high.node)
        floor = [algebra.of((MARGIN - scale.floor).node)] if scale.floor is not None else []
        ramps, marks, before = list[Ramp](), list[Quotient](), _ZERO
        for _ in range(MAX_PIECES):
            marks.append(place)
            here = self._put(
                self._level(setting.changed({MARGIN.node: setting(algebra.term(place))}))[0], place
            )
            ramps += self._jump("jump", place, here - before)
            if minus(setting(algebra.term(end)), setting(algebra.term(place))) <= 0:
                return Reading(Levels(tuple(ramps), self._share()), marks, list(self._tests))
            level, gaps = self._level(moment := self._beyond(setting, MARGIN, place, end))
            following = self._next(moment, MARGIN, place, end, [*gaps, *floor], self._note)
            ramps += self._jump("jump after", place, self._put(level, place) - here)
            for ramp in self._ramp(level, place, following, moment):
                goes_on = bool(ramps) and _form(ramps[-1], ramps[-1].end) == _form(ramp, ramp.start)
                ramps.append(ramp._replace(start=ramps.pop().start) if goes_on else ramp)
            place, before = following, self._put(level, following)
        raise UnprovedError("its threshold has too many pieces")

    def _put(self, level: Quotient, margin: Quotient) -> Quotient:
        return self._algebra.of(self._algebra.term(level).at(margin=self._algebra.term(margin)).node)

    def _share(self) -> Term:
        """Returns the least share that it takes of a light item, at the ladder's top and above a band."""
        if self.scale.trades or self.scale.is_whole:
            return term(1)
        light, shares = self._setting.changed({WEIGHT.node: _LIGHT}), []
        for value in [self.scale.high, *([2 * self.scale.high] if self._part.band is not None else [])]:
            amount = Term(
                light.resolved(after_one_item(self._statement, self._part.amount, value, WEIGHT).node)[0]
            )
            shares.append(self._algebra.term(self._algebra.of((amount / WEIGHT).node)))
        if not is_fixed((share := min(shares, key=light)).node) or light(share) <= 0:
            raise UnprovedError("it takes no fixed share of a light item of the best value")
        return share

    def _beyond(self, moment: Moment, variable: Term, place: Quotient, end: Quotient) -> Moment:
        start, stop = (moment(self._algebra.term(x)) for x in (place, end))
        return moment.changed({variable.node: add(start, times(minus(stop, start), _NUDGES[variable.node]))})

    def _level(self, moment: Moment) -> tuple[Quotient, list[Quotient]]:
        """Returns the level at the moment's margin, and the differences whose signs it depends on."""
        if not self.scale.is_whole:
            return self._algebra.of(moment.resolved(self._amount.node)[0]), self._differences(moment)
        fill, full, found = _ZERO, Quotient.of(1), list[Quotient]()

        def compared(low: Quotient, high: Quotient) -> None:
            found.append(high - low)

        for _ in range(MAX_PIECES):
            if not minus(Decimal(1), moment(self._algebra.term(fill))):
                break
            later = self._beyond(moment.changed({WEIGHT.node: _LIGHT}), _FILL, fill, full)
            gaps = self._differences(later)
            found.extend(gaps)
            # Even where it stops, a higher margin may move one of the places past this fill.
            following = self._next(later, _FILL, fill, full, gaps, compared)
            if not later(self._amount):
                break
            fill = following
        return fill, [gap for gap in found if not self._algebra.depending(gap, lambda x: x is _FILL.node)]

    def _differences(self, moment: Moment) -> list[Quotient]:
        comparisons = [graph for graph in moment.reasons(self._amount.node) if graph.args]
        self._tests |= dict.fromkeys(filter(is_fixed, comparisons))
        for graph in comparisons:
            if graph not in self._gaps:
                gap = Term(graph.args[0]) - Term(graph.args[1])
                self._gaps[graph] = self._algebra.of(gap.node, {WEIGHT.node: _ZERO})
        return [self._gaps[graph] for graph in comparisons]

    def _note(self, low: Quotient, high: Quotient) -> None:
        self._tests[(self._algebra.term(high) < self._algebra.term(low)).node] = None

    def _next(
        self,
        moment: Moment,
        variable: Term,
        place: Quotient,
        end: Quotient,
        gaps: list[Quotient],
        compared: Callable[[Quotient, Quotient], None],
    ) -> Quotient:
        """Returns the nearest place beyond this one at which a difference is 0, or else the end."""

        def is_below(low: Quotient, high: Quotient) -> bool:
            compared(low, high)
            return minus(moment(self._algebra.term(high)), moment(self._algebra.term(low))) > 0

        roots, nearest = {x.key: x for gap in gaps for x in self._solutions(gap, variable.node, moment)}, end
        for root in sorted(roots.values(), key=lambda root: (len(root.places), len(root.key))):
            if is_below(place, root) and is_below(root, nearest):
                nearest = root
        for gap in gaps if variable is MARGIN and self.scale.is_whole else ():
            if is_fixed(self._algebra.term(gap).node):
                compared(_ZERO, gap)
        return nearest

    def _solutions(self, gap: Quotient, variable: Node, moment: Moment) -> list[Quotient]:
        if (gap.key, variable) not in self._roots:
            factors = self._algebra.factors(gap)[0] if gap else []
            self._roots[gap.key, variable] = [
                x for one in factors for x in self._solved(one, variable, moment)
            ]
        return self._roots[gap.key, variable]

    def _solved(self, factor: Quotient, variable: Node, moment: Moment) -> Iterator[Quotient]:
        algebra = self._algebra
        places = algebra.depending(factor, lambda x: x is variable)
        if len(places) != 1 or (root := factor.root(places[0])) is None:
            return
        kind, inside = algebra.generators[places[0]].op, algebra.inside.get(places[0], _ZERO)
        if kind == "var":
            yield root
        elif kind == "ln":
            size = exponential(algebra, root / 2, moment) * (1 if moment(algebra.term(inside)) >= 0 else -1)
            yield from self._solutions(inside - size, variable, moment)
        elif kind == "exp" and root:
            yield from self._solutions(inside - algebra.log(root), variable, moment)

    def _jump(self, shape: Shape, place: Quotient, size: Quotient) -> list[Ramp]:
        start, height = self._algebra.term(place), self._algebra.term(size)
        return [Ramp(shape, start, start, height, term(0))] if abs(self._setting(height)) > 1e-45 else []

    def _ramp(self, level: Quotient, start: Quotient, end: Quotient, moment: Moment) -> list[Ramp]:
        algebra = self._algebra

        def moving(x: Quotient) -> list[int]:
            return algebra.depending(x, lambda variable: variable is MARGIN.node)

        if not (places := moving(level)):
            return []
        own, ends = algebra.place(MARGIN.node), (algebra.term(start), algebra.term(end))
        if len(places) == 1 and (line := level.line(places[0])):
            if places[0] == own:
                return [Ramp("line", *ends, algebra.term(line[0]), term(0))]
            inside, is_log = algebra.inside[places[0]], algebra.generators[places[0]].op == "ln"
            if is_log and moving(inside) == [own] and (root := inside.root(own)) is not None:
                sign = 1 if moment(MARGIN - algebra.term(root)) > 0 else -1
                shape: Shape = "log" if sign > 0 else "falling log"
                return [Ramp(shape, *ends, algebra.term(line[0] * 2 * sign), algebra.term(-root))]
        raise UnprovedError("its threshold has a piece that is not flat, linear or exponential")


def _form(ramp: Ramp, place: Term) -> tuple[object, ...]:
    return ramp.shape, ramp.size.node, ramp.shift.node, place.node


def exponential(algebra: Algebra, power: Quotient, moment: Moment) -> Quotient:
    """Returns exp of the power, with whole multiples of logarithms and of Lambert's W taken out."""
    made = Quotient.of(1)
    for place in sorted(power.places):
        kind, line = function_of(algebra.generators[place]), power.line(place)
        size = Fraction((line and line[0].constant) or 0) * (2 if kind == "ln" else 1)
        if line and size and kind in ("ln", "W") and size.denominator == 1 and abs(size) < 9:
            base = algebra.inside[place] / (algebra.generator(place) if kind == "W" else 1)
            made, power = made * (base if moment(algebra.term(base)) > 0 else -base) ** int(size), line[1]
    if (number := power.constant) is not None and number.denominator == 1 and abs(number) < 9:
        return made * algebra.apply("exp", Quotient.of(1)) ** int(number)
    return made * algebra.apply("exp", power)
