"""Settings with no accidental ties, and short random runs of the step at them."""

import random
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from okpverify.problems.domain import PREDICTED, Point

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.terms import Term, all_of
from ...quantities import Quantities
from ...step import LENGTH
from ..moments import Moment, decimal, times
from ..statement import SymbolicStatement

ITEMS_PER_RUN, LARGEST = 5, 1e13


class Turn(NamedTuple):
    moment: Moment
    """It has the state before the item, and the item."""
    mark: Term | None
    """The symbol whose value the item has, if any."""


def settings_near(
    statement: SymbolicStatement, points: Iterable[Point], places: Sequence[int] = range(4, 12)
) -> list[Moment]:
    """Moves each point in one of these decimal places, and tries an open prediction around the range too."""
    rng, symbols, found = random.Random(0), statement.symbols, []
    equations = [x.args for x in rules.conjuncts(statement.given.node) if x.op == "="]
    equations = [x if x[0].op == "var" else x[::-1] for x in equations if "var" in (x[0].op, x[1].op)]
    for number, point in enumerate(points):
        if any(x and not 1 / LARGEST < abs(x) < LARGEST for x in point.values()):
            continue
        given = {symbols[name].node: decimal(x) for name, x in point.items()} | {LENGTH.node: Decimal(1000)}
        for place in places:
            moves = {x.node: Decimal(1 + rng.uniform(-1, 1) * 10.0**-place) for x in symbols.values()}
            near = given | {x: times(given[x], factor) for x, factor in moves.items()}
            if statement.span and statement.free and number % 2 and place == places[0]:
                low, high = (float(Moment(near)(end)) for end in statement.span)
                drawn = (
                    rng.choice((low / 9, low / 1.2, high * 2, low * (high / low) ** rng.random()))
                    for _ in range(2)
                )
                ends = sorted(Decimal(x * rng.uniform(0.9, 1)) for x in drawn)
                near |= {
                    symbols[name].node: x for name, x in zip(PREDICTED[statement.free], ends, strict=False)
                }
            for variable, other in equations:
                near[variable] = Moment(near)(other)
            if (moment := Moment(near))(statement.given):
                found.append(moment)
                break
        else:
            found += [Moment(given)] if Moment(given)(statement.given) else []
    return found


def runs_at(quantities: Quantities, setting: Moment, count: int, seed: int = 0) -> Iterator[list[Turn]]:
    """Weights are not kept small, so that a short run can fill the knapsack."""
    statement, rng = quantities.statement, random.Random(seed)
    assert isinstance(statement, SymbolicStatement)
    variables = list(map(Term, quantities.meanings))
    following = {x.node: quantities.next(x) for x in variables}
    start = {x.node: setting(quantities.first(x)) for x in variables}
    is_allowed = all_of(*statement.demands(quantities.fill).values(), quantities.unspoilt)
    fixed, sign = statement.setting.problem.weight, statement.setting.problem.sense.sign
    for run in range(count):
        values = [_value(statement, setting, rng) for _ in range(ITEMS_PER_RUN)]
        state, turns, heaviest = start, [], rng.choice((0.1, 0.3, 0.3, 0.6, 1.5))
        for value, mark in sorted(values, key=lambda pair: sign * pair[0]) if run % 2 else values:
            weight = decimal(fixed or rng.uniform(0.05, 1) * heaviest)
            moment = setting.changed({**state, VALUE.node: value, WEIGHT.node: weight})
            if moment(is_allowed):
                turns.append(Turn(moment, mark))
                state = {variable: moment(after) for variable, after in following.items()}
        yield turns


def _value(statement: SymbolicStatement, setting: Moment, rng: random.Random) -> tuple[Decimal, Term | None]:
    ends: list[Term] = [*(statement.predicted or ())]
    low, high = map(setting, statement.span) if statement.span else (Decimal(0), Decimal("inf"))
    marks = [x for x in (*ends, *ends, *(statement.span or ())) if low <= setting(x) <= high]
    if (luck := rng.random()) < 0.4 and marks:
        return setting(mark := rng.choice(marks)), mark
    if not statement.span:
        low, high = (setting(ends[0]) / 5, setting(ends[1]) * 5) if ends else (Decimal(1), Decimal(100))
    if luck < 0.6 and ends and low <= setting(ends[0]) < setting(ends[1]) <= high:
        low, high = map(setting, ends)
    return min(high, max(low, Decimal(float(low) * float(high / low) ** rng.random()))), None
