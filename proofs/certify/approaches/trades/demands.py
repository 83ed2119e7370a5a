"""The last resort for a trader that follows no threshold: what the bound itself demands, as the invariant.

At every moment the best price so far must be covered if only the worst follows. So must the best price
that can come, if it is the last. Code that keeps these needs no more argument, such as a rule that trades an
equal part each day, or one that fills at most one order a day.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from ....kernel import binding
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import bottom_up
from ....kernel.terms import Formula, Term, all_of, any_of, implies, term
from ....symbolic.evaluator import compiled
from ...argument.runs import Invariant, Runs
from ...arithmetic import FLOATS, FRACTIONS, significant, values_at
from ...invariants.clauses import Family
from ...invariants.equations import linear_equations
from ...invariants.parts import Guess
from ...invariants.samples import Samples, parameters_for
from ...invariants.stages import edge, prices_for
from ...objectives import LAST_PRICE
from ...plan import Demand
from ...quantities import Quantities
from ...statement import Statement
from ...step import INDEX, LENGTH, field_named
from .peaks import best_so_far

_MOST_TRADES = 24
_BELOW = 1 - Fraction(9, 10**7)
"""This takes back most of the bound's tolerance, so that the upper end is close to the bound."""


def demand_of(statement: Statement, allowed: float) -> Guess | None:
    """Returns a guess at the allowed ratio, unless the samples break it or the rule follows a curve."""
    if not statement.setting.range:
        return None
    ratio, (worst, _, best) = significant(Fraction(allowed) * _BELOW, 10, math.floor), prices_for(statement)
    is_curved = any(graph.op in ("ln", "exp") for graph in bottom_up([statement.step.amount.node]))
    if is_curved and ratio < max(best / worst, worst / best):
        return None
    part, quantities = Demand(statement.step.amount, term(ratio)), Quantities(statement)
    demands = all_of(*_demands(quantities, part))
    return Guess(part, float(ratio)) if Samples(quantities).always(demands) else None


def _covers(quantities: Quantities, part: Demand, result: Term, price: Term | Fraction) -> Formula:
    problem = quantities.setting.problem
    greater, smaller = problem.sense.ratio_of(result, problem.capacity * price)
    return greater <= part.ratio * smaller


def _counts(quantities: Quantities, price: Term) -> Formula:
    """Says that the price has come, and is as good as was predicted."""
    sign, floor = quantities.setting.problem.sense.sign, prices_for(quantities.statement)[1]
    return (price > 0) & (sign * price >= sign * floor)


def _demands(quantities: Quantities, part: Demand) -> list[Formula]:
    peak, best = best_so_far(quantities), prices_for(quantities.statement)[2]
    at_best = quantities.profit + best * (quantities.setting.problem.capacity - quantities.fill)
    return [
        implies(_counts(quantities, peak), _covers(quantities, part, quantities.secure, peak)),
        _covers(quantities, part, at_best, best),
    ]


def clauses_for(samples: Samples, part: Demand) -> Iterator[Family]:
    quantities, problem = samples.quantities, samples.quantities.setting.problem
    fill, gained = quantities.fill, problem.sense.sign * quantities.profit
    worst = problem.sense.sign * prices_for(quantities.statement)[0]
    likely = [gained >= worst * fill]
    if INDEX.node in quantities.meanings:
        likely.append(fill * LENGTH == problem.capacity * INDEX)
    if rows := _poorest_run(quantities.statement, quantities.step.amount):
        likely.append(any_of(*(fill == row[0] for row in rows)))
        likely.append(all_of(*(implies(fill == row[0], gained >= row[1]) for row in rows)))
        for at, field in enumerate(map(field_named, quantities.step.start), 2):
            likely.append(all_of(*(implies(fill == row[0], field == row[at]) for row in rows)))
    if LENGTH.node in binding.free(part.amount.node) and not samples.always(likely[1]):
        likely += _beside_a_drip(samples)
    yield from ([clause] for clause in likely if samples.always(clause))
    yield from ([clause] for clause in _demands(quantities, part))


def _beside_a_drip(samples: Samples) -> Iterator[Formula]:
    """Yields clauses for a rule that trades a part evenly over the days, and the rest at limits."""
    quantities, statement = samples.quantities, samples.quantities.statement
    fields, fill = list(map(field_named, quantities.step.start)), quantities.fill
    equations = linear_equations(samples, [INDEX * (1 / LENGTH), *fields, fill])[0]
    if not (paced := [left == right for left, right in equations if LENGTH.node in binding.free(right.node)]):
        return
    yield from paced
    worst, sign = prices_for(statement)[0], statement.setting.problem.sense.sign
    amount, is_worst = quantities.step.amount, samples.where(VALUE == worst)
    if is_worst.moments and (rows := _poorest_run(statement, amount - amount.at(value=term(worst)))):
        # The fields that a day at the worst price leaves alone say which limits have been met.
        marks = [(at, x) for at, x in enumerate(fields, 2) if is_worst.always(quantities.next(x) == x)]
        premium = sign * (quantities.profit - worst * fill)
        stages = (
            all_of(premium >= row[1] - sign * worst * row[0], *(x == row[at] for at, x in marks))
            for row in rows
        )
        yield any_of(*stages)


def _poorest_run(statement: Statement, traded: Term) -> list[tuple[Fraction, ...]]:
    """Returns the fill, the signed result and the fields after each trade at its worst price."""
    step, problem = statement.step, statement.setting.problem
    parameters = parameters_for(statement) | {WEIGHT.node: Fraction(problem.capacity)}
    inputs = [*parameters, INDEX.node, *(field_named(name).node for name in step.start), VALUE.node]
    exact = compiled(FRACTIONS, inputs, [traded.node, *(x.node for x in step.after.values())])
    rough = compiled(FLOATS, inputs, [traded.node])
    rows = [(Fraction(0), Fraction(0), *values_at(parameters, [x.node for x in step.start.values()]))]
    for index in range(_MOST_TRADES):
        fill, gained, *state = rows[-1]
        given = [*parameters.values(), index, *state]
        left, taken = edge(statement, partial(rough, *map(float, given)))
        if taken is None:
            return rows
        amount, *state = exact(*given, taken)
        rows.append((fill + amount, gained + problem.sense.sign * amount * (left or taken), *state))
    return []


def met(runs: Runs, invariant: Invariant, part: Demand, doubt: str) -> Invariant:
    """Shows that the result covers the best price, whichever step is the last."""
    quantities = runs.quantities
    peak, _ = best_so_far(quantities), quantities.ghost("last_price", LAST_PRICE)
    result = quantities.in_variables(runs.statement.result)
    smaller = quantities.setting.problem.sense.ratio_of(result, peak)[1]
    final = implies(_counts(quantities, peak), _covers(quantities, part, result, peak), smaller >= 0)
    step = runs.prover.show(
        "the last price is covered", {doubt: quantities.next(final)}, runs.about_any_step()
    )
    return runs.induction("the forced trade", [final], [step], [invariant], to_the_end=True)
