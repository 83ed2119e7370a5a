"""Short random runs of the step in fractions, from which equations and bounds are guessed."""

import copy
import math
import random
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from okpverify.problems.problem import Sense

from ...kernel import binding
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import ZERO, Node, bottom_up
from ...kernel.terms import Formula, Term, all_of
from ...symbolic.evaluator import compiled
from ..arithmetic import FLOATS, FRACTIONS, significant, values_at
from ..quantities import Quantities
from ..statement import Statement
from ..step import INDEX, LENGTH, LOWER, PREDICTION, UPPER, field_named

RUNS, ITEMS_PER_RUN, _TOUR = 48, 6, 32
_LONG_RUNS = 2
"""Where a step trades only a part of the stock, these runs are long enough to trade it all."""
_SHARE_BEYOND, _FAR = 0.4, 100
"""How often an untrusted prediction may leave the range, and by what factor at most."""
_TIE = 1e-5
Moment = dict[Node, Fraction]
"""The value of every variable before an item, with that item and the parameters."""


def span_of(statement: Statement) -> tuple[Fraction, Fraction]:
    """Returns the range, or where there is none, values around the prediction."""
    ends = statement.setting.promised or statement.setting.predicted or (Fraction(10), Fraction(10))
    return statement.setting.range or (ends[0] / 10, ends[1] * 10)


def parameters_for(statement: Statement, rng: random.Random | None = None) -> Moment:
    """Returns values for what the statement leaves open."""
    low, high = span_of(statement)
    if rng and statement.beyond_range and rng.random() < _SHARE_BEYOND:
        low, high = rng.choice([(low / _FAR, low), (high, high * _FAR), (low / _FAR, high * _FAR)])
    shares = sorted(rng.random() for _ in range(2)) if rng else (0.35, 0.7)
    lower, upper = (min(high, max(low, significant(low * (high / low) ** share, 3))) for share in shares)
    length = 1000 * math.ceil(statement.setting.problem.capacity) + int(100 * shares[0])
    return {PREDICTION.node: lower, LOWER.node: lower, UPPER.node: upper, LENGTH.node: Fraction(length)}


def first_state(statement: Statement) -> Moment:
    """Returns the usual parameters, and the value of each field before any item."""
    parameters, starts = parameters_for(statement), statement.step.start
    values = values_at(parameters, [start.node for start in starts.values()])
    return parameters | {field_named(name).node: Fraction(x) for name, x in zip(starts, values, strict=True)}


@lru_cache(maxsize=8)
def flooded(statement: Statement, spared: Node = ZERO) -> Moment:
    """Returns the fields after ever lighter items of the best value, none of which makes `spared` move."""
    step, start = statement.step, first_state(statement) | {INDEX.node: Fraction(0)}
    fields = [field_named(name).node for name in step.after]
    advance = compiled(
        FLOATS, [*start, VALUE.node, WEIGHT.node], [spared, *(x.node for x in step.after.values())]
    )
    state = {name: float(x) for name, x in start.items()}
    for weight in (0.5**halvings for halvings in range(46) for _ in range(3)):
        moved, *following = advance(*state.values(), float(span_of(statement)[1]), weight)
        if moved <= 0 and all(map(math.isfinite, following)):
            state.update(zip(fields, following, strict=True))
    return {field: Fraction(state[field]) for field in fields}


def constants_in(statement: Statement, beside: Term | None = None) -> list[Fraction]:
    """Returns the numbers that the code compares things with, or only those in tests of one variable."""
    tests = [graph for graph in bottom_up(statement.step.roots) if graph.op in ("<", "=")]
    tests = [test for test in tests if beside is None or beside.node in binding.free(test)]
    sides = [part for test in tests for x in test.args for part in (x.args if x.op in "+-" else [x])]
    return sorted({part.label for part in sides if part.op == "const"})


class Samples:
    def __init__(self, quantities: Quantities) -> None:
        self.quantities, statement, variables = quantities, quantities.statement, tuple(quantities.meanings)
        demands = all_of(*statement.demands(quantities.fill).values())
        outputs = [
            demands & quantities.unspoilt,
            *(quantities.next(Term(variable)) for variable in variables),
        ]
        starts = tuple(quantities.first(Term(variable)).node for variable in variables)
        self.moments = _moments(statement, variables, starts, tuple(one.node for one in outputs))
        """Other samples of the same quantities share this list, so it must not be changed."""
        self._inputs = list(self.moments[0])

    def of(self, *expressions: Term | Formula) -> list[tuple[Fraction, ...]]:
        """Returns the values of the expressions at each moment."""
        function = compiled(FRACTIONS, self._inputs, [one.node for one in expressions])
        return [function(*moment.values()) for moment in self.moments]

    def where(self, formula: Formula) -> "Samples":
        """Returns the samples at which the formula holds."""
        some = copy.copy(self)
        some.moments = [x for x, (holds,) in zip(self.moments, self.of(formula), strict=True) if holds]
        return some

    def always(self, formula: Formula) -> bool:
        return all(holds for (holds,) in self.of(formula))


class _Script(NamedTuple):
    """The input of one run."""

    parameters: Moment
    items: list[tuple[Fraction, Fraction]]


@lru_cache(maxsize=8)
def _moments(
    statement: Statement, variables: tuple[Node, ...], starts: tuple[Node, ...], outputs: tuple[Node, ...]
) -> list[Moment]:
    """The outputs say whether an item is allowed, and then give each variable's next value."""
    inputs = [*variables, *parameters_for(statement), VALUE.node, WEIGHT.node]
    advance, moments = compiled(FRACTIONS, inputs, outputs), []
    for parameters, items in _scripts(statement):
        state = values_at(parameters, starts)
        for value, weight in items:
            given = (*state, *parameters.values(), value, weight)
            is_allowed, *following = advance(*given) if weight else (True,)
            if is_allowed:
                exact = (x if type(x) is Fraction else Fraction(x) for x in given)
                moments.append(dict(zip(inputs, exact, strict=True)))
                state = tuple(following)
    return moments


@lru_cache(maxsize=1)
def _scripts(statement: Statement) -> list[_Script]:
    """Weights are not kept small, so that a short run can fill the knapsack."""
    rng, marks, scripts = random.Random(0), constants_in(statement), []
    setting, problem = statement.setting, statement.setting.problem
    fixed, is_buyer = problem.weight, problem.sense is Sense.MINIMISE
    for run in range(RUNS):
        parameters = parameters_for(statement, rng)
        ends = values_at(parameters, [end.node for end in statement.promised or statement.predicted or ()])
        values = [_value(rng, span_of(statement), ends, marks) for _ in range(ITEMS_PER_RUN)]
        if run < _LONG_RUNS and problem.least_length > 1:
            within = (ends[0], ends[1]) if ends and statement.promised else span_of(statement)
            values += [problem.sense.worst_first(*within)[1]] * problem.least_length
        values = list(map(setting.nearest, values))
        heaviest = rng.choice((0.1, 0.3, 0.3, 0.6, 1.5))
        items = [
            (value, Fraction(fixed) if fixed else significant(rng.uniform(0.05, 1) * heaviest, 2))
            for value in (sorted(values, reverse=is_buyer) if run % 3 == 0 else values)
        ]
        # No item follows the last state, which a weight of 0 stands for.
        scripts.append(_Script(parameters, [*items, (values[0], Fraction(0))]))
    read = binding.free(statement.step.amount.node) & {field_named(x).node for x in statement.step.start}
    if problem.is_packing and setting.integral and len(read) > 2:
        scripts += _tours(statement, rng)
    return scripts


def _tours(statement: Statement, rng: random.Random) -> Iterator[_Script]:
    """Yields long runs of light items over the whole range, as a small budget takes few of the others."""
    (low, high), setting = span_of(statement), statement.setting
    grid = [significant(low * (high / low) ** ((at + 0.5) / _TOUR), 4) for at in range(_TOUR)]
    # The last run has the weights that the setting allows, in case the code refuses any other.
    for values, heaviest in ((grid, 0.06), ([high] * _TOUR, 0.06), (grid, setting.max_weight or 1e-8)):
        items = [(setting.nearest(x), significant(rng.uniform(0.3, 1) * heaviest, 2)) for x in values]
        yield _Script(parameters_for(statement, rng), [*items, (high, Fraction(0))])


def _value(
    rng: random.Random, span: tuple[Fraction, Fraction], ends: tuple[Fraction, ...], marks: list[Fraction]
) -> Fraction:
    low, high = span
    luck = rng.random()
    if luck < 0.45 and ends and ends[0] <= high and ends[1] >= low:
        low, high = max(low, ends[0]), min(high, ends[1])
        if luck < 0.2:
            return rng.choice((low, high))
    elif luck > 0.8:
        inner = [mark for mark in marks if low < mark < high][:99] if luck > 0.9 else []
        # A near tie with the prediction would hide the equations, which are then tried as inequalities.
        inner = [next((end for end in ends if abs(mark / end - 1) < _TIE), mark) for mark in inner]
        return rng.choice([low, high, high, *inner])
    return min(high, max(low, significant(math.exp(rng.uniform(math.log(low), math.log(high))), 3)))
