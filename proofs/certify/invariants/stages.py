"""The states that a trader of whole units passes through, one for each count of units traded.

A table, a closed form in the count and a running product all come to such a list of states.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import Node, bottom_up
from ...kernel.terms import Formula, all_of, any_of, ascending, implies
from ...symbolic.evaluator import compiled
from ..arithmetic import FLOATS, FRACTIONS, significant, values_at
from ..statement import Statement
from ..step import INDEX, LENGTH, field_named
from .samples import Samples, parameters_for

MAX_STAGES = 1000
CLEAR = Fraction(1, 10**11)
"""A price is relatively this far from a threshold, so that rounding does not decide its side."""
_IRRATIONAL = Fraction(1, 10**14)
_DIGITS = 20


class Stage(NamedTuple):
    units: int
    ends: list[tuple[Fraction, Fraction]]
    """Each field lies between these."""
    point: dict[Node, Fraction]
    """It holds the fields and the parameters."""
    left: Fraction | None
    """The best price that it leaves, if it leaves any."""
    taken: Fraction | None
    """The worst price at which it trades, if it does at any."""


def prices_for(statement: Statement) -> tuple[Fraction, Fraction, Fraction]:
    """Returns the worst price, the one that the best must reach, and the best that can come."""
    setting = statement.setting
    assert setting.range
    told = setting.allowed_part(setting.promised) if setting.promised else setting.range
    return setting.problem.sense.worst_first(*setting.range)[0], *setting.problem.sense.worst_first(*told)


@lru_cache(maxsize=1)
def stages_of(statement: Statement) -> list[Stage]:
    """Follows the run on which each price is the worst that is taken. Other problems have no stages."""
    setting, step = statement.setting, statement.step
    problem = setting.problem
    if not (problem.integral and problem.capacity > 1 and setting.range):
        return []
    parameters = parameters_for(statement) | {WEIGHT.node: Fraction(problem.weight or 1)}
    fields = [field_named(name).node for name in step.start]
    inputs = [*parameters, INDEX.node, *fields, VALUE.node]
    exact = compiled(FRACTIONS, inputs, [step.amount.node, *(x.node for x in step.after.values())])
    rough = compiled(FLOATS, inputs, [step.amount.node])
    is_rounded = [any(x.op in ("exp", "ln") for x in bottom_up([y.node])) for y in step.after.values()]
    starts = values_at(parameters, [start.node for start in step.start.values()])
    ends, units, stages = [(Fraction(x), Fraction(x)) for x in starts], 0, list[Stage]()
    while True:
        state, given = [(low + high) / 2 for low, high in ends], [*parameters.values(), len(stages)]
        left, taken = edge(statement, partial(rough, *map(float, (*given, *state))))
        rows = (
            [exact(*given, *(x[side] for x in ends), taken) for side in (0, 1)] if taken else [[Fraction(0)]]
        )
        amount, point = rows[0][0], parameters | dict(zip(fields, state, strict=True))
        if amount <= 0 or amount % 1 or units + amount > problem.capacity or len(stages) == MAX_STAGES:
            return [*stages, Stage(units, ends, point, prices_for(statement)[2], None)]
        stages.append(Stage(units, ends, point, left, taken))
        units += int(amount)
        # Rounding outwards keeps the numbers short, and each enclosure within the next.
        ends = [
            _widened(min(pair), max(pair), _IRRATIONAL * (abs(pair[0]) + abs(start)) if rounds else 0)
            for *pair, start, rounds in zip(rows[0][1:], rows[1][1:], starts, is_rounded, strict=True)
        ]


def _widened(low: Fraction, high: Fraction, by: Fraction | int) -> tuple[Fraction, Fraction]:
    return significant(low - by, _DIGITS, math.floor), significant(high + by, _DIGITS, math.ceil)


def edge(
    statement: Statement, offer: Callable[[float], tuple[float]]
) -> tuple[Fraction | None, Fraction | None]:
    """Returns a price that is just left and one that is just taken."""
    setting, (worst, floor, best) = statement.setting, prices_for(statement)
    sign = setting.problem.sense.sign
    marks = sorted({worst, floor, best, *(setting.values or ())}, key=lambda price: sign * price)
    marks = marks[: marks.index(best) + 1]
    at = next((at for at, price in enumerate(marks) if offer(float(price))[0] > 0), len(marks))
    left, taken = marks[at - 1] if at else None, marks[at] if at < len(marks) else None
    if setting.values or not (left and taken):
        return left, taken
    below, above = float(left), float(taken)
    while below != (middle := (below + above) / 2) != above:
        below, above = (below, middle) if offer(middle)[0] > 0 else (middle, above)
    near = (significant(x * (1 + side * sign * CLEAR), 14) for x, side in ((below, -1), (above, 1)))
    low, high = sorted((left, taken))
    left, taken = (min(high, max(low, price)) for price in near)
    return left, taken


def clauses_by_count(samples: Samples) -> Iterator[list[Formula]]:
    """Yields families of clauses: the counts that can occur, and what each field is at each of them."""
    quantities = samples.quantities
    if not (stages := stages_of(quantities.statement)):
        return
    fill, problem = quantities.fill, quantities.setting.problem
    met = sorted({stage.units for stage in stages})
    every = sorted({*range(min(int(problem.capacity), MAX_STAGES) + 1), int(problem.capacity)})
    yield [
        any_of(*(fill == units for units in counts)) for counts in ([met, every] if met != every else [met])
    ]
    needed, left = problem.capacity - fill, LENGTH - INDEX
    is_aware = problem.least_length > 1 and LENGTH.node.label in quantities.step.variables
    if is_aware:
        yield [needed <= left]
    for at, field in enumerate(map(field_named, quantities.step.start)):
        column = [(stage.units, *stage.ends[at]) for stage in stages]
        rows = [
            implies(fill == units, field == low if low == high else ascending(low, field, high))
            for units, low, high in column
        ]
        # Code that sees to the deadline may leave a field behind, and so may code that has finished.
        tables = [all_of(*rows), all_of(*rows[:-1])] if len(rows) > 1 and not _is_linear(column) else []
        tables = [table for table in tables if samples.always(table)]
        yield [*tables, *(table | (needed >= left) for table in tables if is_aware)]


def _is_linear(column: list[tuple[int, Fraction, Fraction]]) -> bool:
    """Tells whether the field rises evenly with the count, which an equation says more briefly."""
    (_, first, _), (units, last, _) = column[0], column[-1]
    return first != last and all(
        low == high == first + (last - first) * at / units for at, low, high in column
    )
