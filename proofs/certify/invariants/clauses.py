"""Candidate clauses, and dropping those that a step does not keep until none drops."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import permutations

from okpverify.problems.rules import FLOAT_TOLERANCE

from ...kernel import binding
from ...kernel.nodes import bottom_up
from ...kernel.terms import Formula, Term, any_of, implies
from ..argument.prover import Prover
from ..argument.ratios import pace_clauses
from ..argument.runs import Runs
from ..arithmetic import significant
from ..interpreter.extraction.terms import normalised
from ..plan import Pace, Part, band_of
from ..statement import heaviest
from ..step import DIVIDES_AT_THE_END, INDEX, LENGTH, UnprovedError, field_named
from .equations import definitions, linear_equations, logarithmic_equations, quadratic_equations
from .prices import growth_of
from .samples import Samples, constants_in, flooded
from .stages import clauses_by_count, stages_of

Family = list[Formula]
"""A family lists alternative clauses, the strongest first."""
MAX_CASES, MAX_LIMITS = 12, 3
_NEAR = Fraction(1, 10**11)
GUESS_SECONDS = 2.0


def invariant_for(
    samples: Samples, parts: tuple[Part, ...], prover: Prover, more: Iterable[Family] = ()
) -> tuple[Formula, ...]:
    """`more` are an approach's own candidates. Raises UnprovedError if one that a part needs is not kept."""
    quantities = samples.quantities
    needed = [
        x
        for at, part in enumerate(parts, 1)
        if isinstance(part, Pace)
        for x in pace_clauses(quantities, at, part)
    ]
    families = [family for family in (*_candidates(samples, parts), *more) if family]
    is_settled = False
    while not is_settled:
        is_settled = True
        for family in families:
            while family:
                runs = Runs(quantities, prover, _strongest(families, needed[:-1]))
                try:
                    runs.starts(family[0])
                    runs.keeps(family[0], GUESS_SECONDS)
                    break
                except UnprovedError:
                    del family[0]
                    is_settled = False
    return tuple(_strongest(families, needed))


def _strongest(families: list[Family], more: list[Formula]) -> list[Formula]:
    return list(
        {clause.node: clause for clause in (*(family[0] for family in families if family), *more)}.values()
    )


def _candidates(samples: Samples, parts: tuple[Part, ...]) -> Iterator[Family]:
    quantities, statement = samples.quantities, samples.quantities.statement
    fields = sorted(
        map(field_named, quantities.step.start), key=lambda x: len(bottom_up([quantities.next(x).node]))
    )
    ghosts = [Term(x) for x in quantities.meanings if not x.label.startswith("state.")]
    weights = [x for x in ghosts if not x.node.label.startswith(("profit", "excess"))]
    weights.sort(key=lambda x: x.node is quantities.fill.node)
    length = [LENGTH] if LENGTH.node.label in quantities.step.variables else []
    equations, free = linear_equations(samples, [*fields, *weights, quantities.profit, *length])
    for left, right in equations:
        # Code that takes a near tie for the prediction sees less weight above it than there is.
        has_above = quantities.above is not None and quantities.above.node in binding.free(
            (left - right).node
        )
        yield [left == right, left >= right, left <= right] if has_above else [left == right]
    own = {x.node for x in fields}
    for field in (x for x in free if x.node in own):
        yield definitions(samples, field)
        growth = growth_of(statement, field.node.label.removeprefix("state."))
        if growth and growth.slowest:
            yield [growth.clause(quantities)]
        else:
            yield logarithmic_equations(samples, field, growth.shift if growth else Fraction(0))
    yield from _in_pieces(samples, [x for x in free if x.node is not quantities.profit.node])
    yield from _in_turn(samples, [x for x in free if x.node in own])
    is_open = statement.free == "interval" and any(band_of(part) is not None for part in parts)
    if is_open or any(isinstance(part, Pace) and part.grows for part in parts):
        columns = [x for x in free if x.node is not quantities.profit.node]
        columns += _open_constants(samples) if is_open else []
        yield from ([equation] for equation in quadratic_equations(samples, columns))
    yield [quantities.fill >= 0]
    capacity = quantities.setting.problem.capacity
    yield [quantities.fill <= capacity, quantities.fill <= capacity * (1 + FLOAT_TOLERANCE)]
    yield from _for_division(samples)
    yield from clauses_by_count(samples)
    yield from _once_full(samples)
    yield from _once_past(samples)
    if INDEX.node in quantities.meanings:
        yield [((INDEX == 0) & (quantities.fill == 0)) | (INDEX >= 1), INDEX >= 0]
    if quantities.above is not None:
        yield [quantities.above >= 0]
    bounded = [x for x in (*fields, *weights) if x.node in {*own, *(one.node for one in free)} - {INDEX.node}]
    for variable in (x for x in bounded if x.node in own or x.node.label.startswith(("fill", "band"))):
        if variable.node is not quantities.fill.node:
            yield from _bounds(samples, variable)
    # The count of whole units has had its cases above.
    counts = (binding.free(right.node) for left, right in equations if left.node is quantities.fill.node)
    counting = next(counts, frozenset()) if stages_of(statement) else frozenset()
    others = [x for x in free if x.node in own]
    yield from _by_cases(samples, [x for x in others if x.node not in counting], [*others, quantities.fill])


def _for_division(samples: Samples) -> Iterator[Family]:
    """Yields that the profit is positive once anything is taken, since a report may divide by it."""
    quantities, span = samples.quantities, samples.quantities.setting.range
    faults, profit = quantities.step.faults, quantities.profit
    named = {x for cause in faults if "divides by zero" in cause for x in binding.free(faults[cause].node)}
    fields = (x for x in map(field_named, quantities.step.start) if x.node in named)
    held = [[profit == field] for field in fields if samples.always(field == profit)]
    yield from held
    if span and (held or any(DIVIDES_AT_THE_END in cause for cause in faults)):
        yield [profit >= span[0] * quantities.fill]


def _in_pieces(samples: Samples, free: list[Term]) -> Iterator[Family]:
    """Yields equations for the fills that a counter gives only up to a limit, or until a flag changes."""
    quantities = samples.quantities
    fills = [x for x in free if x.node.label.startswith(("fill", "band"))]
    others = [x for x in free if not x.node.label.startswith(("fill", "band"))]

    def equations(seen: Samples, more: list[Term]) -> list[Formula]:
        found = linear_equations(seen, [*others, *more, *fills])[0]
        return [left == right for left, right in found if any(left.node is x.node for x in fills)]

    clipped = list[Term]()
    for field in (x for x in others if x.node.label.startswith("state.")) if fills else ():
        seen = [value for (value,) in samples.of(field)]
        limits = [x for x in constants_in(quantities.statement, field) if min(seen) < x < max(seen)]
        if field.node.label.removeprefix("state.") in quantities.step.cases:
            is_fresh = field == quantities.first(field)
            yield from ([implies(is_fresh, x)] for x in equations(samples.where(is_fresh), []))
        elif len(limits) <= MAX_LIMITS:
            clipped += map(field.minimum, limits)
    if clipped:
        yield from ([equation] for equation in equations(samples, clipped))


def _once_full(samples: Samples) -> Iterator[Family]:
    """Yields that a flag changes only once there is no room to speak of, as at an early exit."""
    quantities = samples.quantities
    capacity, most = quantities.setting.problem.capacity, heaviest(quantities.setting)
    gaps = sorted({Fraction(0), FLOAT_TOLERANCE, *([most, most + FLOAT_TOLERANCE] if most else [])})
    for flag in map(field_named, quantities.step.cases):
        family = [(flag == quantities.first(flag)) | (quantities.fill >= capacity - gap) for gap in gaps]
        # The samples' weights are not kept small, so they say nothing of a rule for light items.
        if most or samples.always(family[-1]):
            yield family


def _once_past(samples: Samples) -> Iterator[Family]:
    """Yields that a running sum of the weights wanted is the fill, until it passes the capacity."""
    quantities = samples.quantities
    most, fill = heaviest(quantities.setting) or 0, quantities.fill
    for field in map(field_named, quantities.step.start) if most and quantities.setting.integral else ():
        limits = [x for x in constants_in(quantities.statement) if 0 < x <= 1 + FLOAT_TOLERANCE]
        if field.node not in binding.free(normalised((quantities.next(field) - field).node)):
            for limit in sorted(limits, reverse=True)[:1]:
                yield [implies(field <= limit, fill == field)]
                yield [(field <= limit) | (fill >= limit - most)]


def _open_constants(samples: Samples) -> list[Term]:
    """Returns the logarithms that depend on nothing but an open prediction."""
    graphs = bottom_up(samples.quantities.step.roots)
    return [
        Term(x)
        for x in graphs
        if x.op == "ln" and all(str(y.label).startswith("run.") for y in binding.free(x))
    ]


def _marks(samples: Samples) -> set[Fraction]:
    """Returns the numbers at which a bound is likely to lie."""
    statement = samples.quantities.statement
    return {Fraction(0), Fraction(1), Fraction(statement.setting.problem.capacity), *constants_in(statement)}


def _bounds(samples: Samples, variable: Term) -> Iterator[Family]:
    seen = [value for (value,) in samples.of(variable)]
    start = samples.quantities.first(variable).node
    marks = _marks(samples)
    marks |= {start.label} if start.op == "const" else set()
    for sign in (1, -1):
        extreme = max(sign * value for value in seen)
        # An extreme that was met more than once is a limit, rather than luck.
        limits = [_rounded_up(extreme)] if sum(sign * value == extreme for value in seen) > 3 else []
        limits += sorted(sign * mark for mark in marks if sign * mark >= extreme)[:3]
        # Whole items seldom meet a limit, so it is measured with very light ones.
        if (end := _end_of(samples, variable)) is not None and extreme <= sign * end + _NEAR:
            is_known = any(abs(limit - sign * end) < _NEAR for limit in limits)
            limits += [] if is_known else [significant(sign * end + _NEAR, 13, math.ceil)]
        if sign < 0 and extreme <= 0:
            limits.append(Fraction(0))
        yield [variable <= limit if sign > 0 else variable >= -limit for limit in sorted(set(limits))]


def _end_of(samples: Samples, field: Term) -> Fraction | None:
    """Returns where a field ends up, in a rule for whole items that may keep several budgets."""
    statement = samples.quantities.statement
    is_asked = (
        statement.setting.problem.is_packing and statement.setting.integral and len(statement.step.start) > 1
    )
    return flooded(statement).get(field.node) if is_asked else None


def _rounded_up(number: Fraction) -> Fraction:
    """Rounds far enough to cover the error of the sampled logarithms."""
    short = number.denominator.bit_length() < 64
    return number if short else significant(number + abs(number) / 10**21, 21, math.ceil)


def _in_turn(samples: Samples, fields: list[Term]) -> Iterator[Family]:
    """Yields clauses for budgets that are spent in turn: one is untouched until another is at its end."""
    fields = fields if 2 < len(fields) <= MAX_CASES else []
    rows = samples.of(*fields)
    for (first, a), (second, b) in permutations(enumerate(fields), 2):
        start = samples.quantities.first(b)
        ends = [row[first] for row in rows if start.node.op == "const" and row[second] != start.node.label]
        if len(ends) > 3 and len(set(ends)) == 1:
            yield [(b == start) | (a == ends[0])]


def _by_cases(samples: Samples, fields: list[Term], others: list[Term]) -> Iterator[Family]:
    """Yields the values of a flag or a small counter, and bounds on the other fields at each of them."""
    marks = _marks(samples)
    for field in fields:
        seen = sorted({value for (value,) in samples.of(field)})
        is_whole = all(value.denominator == 1 for value in seen) and seen[-1] - seen[0] < MAX_CASES
        if not is_whole and field.node.label.removeprefix("state.") not in samples.quantities.step.cases:
            continue
        cases = range(int(seen[0]), int(seen[-1]) + 1)
        yield [any_of(*(field == case for case in range(cases[0], cases[-1] + more))) for more in (1, 2, 3)]
        for other in (x for x in others if x.node is not field.node) if len(seen) > 1 else ():
            rows = samples.of(field, other)
            for case, sign in ((case, sign) for case in seen for sign in (1, -1)):
                extreme = max(sign * value for own, value in rows if own == case)
                limits = sorted(sign * mark for mark in marks if sign * mark >= extreme)[:2]
                if limits and any(sign * value > limits[0] for _, value in rows):
                    yield [implies(field == case, other <= x if sign > 0 else other >= -x) for x in limits]
