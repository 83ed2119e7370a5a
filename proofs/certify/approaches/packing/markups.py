"""A rule whose price is a multiple of its profit so far.

Its profit then grows at least exponentially with the fill, so that the price has passed every value by the
time that the knapsack is full. The invariant says so, and whatever is left is worth less than the price.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.terms import ln, term
from ....symbolic.evaluator import compiled
from ...arithmetic import FLOATS, significant
from ...invariants.clauses import Family
from ...invariants.parts import EXACT_MARGIN, Guess
from ...invariants.samples import Samples, first_state, span_of
from ...plan import Markup, Part
from ...statement import heaviest
from ...step import INDEX, field_named

_LIGHT, _SLACK = 1e-14, 1e-11


def _multiple(samples: Samples) -> float | None:
    """Measures the price for each unit of profit, if some field is the profit and the price follows it."""
    quantities = samples.quantities
    fields = (field_named(name) for name in quantities.step.start)
    if (field := next((x for x in fields if samples.always(x == quantities.profit)), None)) is None:
        return None
    start = first_state(quantities.statement) | {INDEX.node: Fraction(1)}
    del start[field.node]
    amount = compiled(FLOATS, [*start, field.node, VALUE.node, WEIGHT.node], [quantities.step.amount.node])
    (low, high), multiples = map(float, span_of(quantities.statement)), []
    for value in ((2 * low + high) / 3, (low + 2 * high) / 3):
        below, above = 0.0, high
        for _ in range(70):
            middle = (below + above) / 2
            is_taken = amount(*map(float, start.values()), middle, value, _LIGHT)[0] > 0
            below, above = (middle, above) if is_taken else (below, middle)
        multiples.append(value / above)
    return multiples[0] if math.isclose(*multiples, rel_tol=_SLACK) and multiples[0] < 1e6 else None


def _growth(samples: Samples, multiple: float) -> float:
    """Returns the least rate at which the profit compounds. A whole item pays the price at its start."""
    setting = samples.quantities.setting
    stride = float(heaviest(setting) or 0) if setting.integral else 0.0
    return multiple / (1 + multiple * stride) * (1 - _SLACK)


def markup_for(samples: Samples) -> Guess | None:
    statement, setting = samples.quantities.statement, samples.quantities.setting
    stride = float(heaviest(setting) or 1) if setting.integral else 0.0
    if not (multiple := _multiple(samples)) or multiple * stride >= 1:
        return None
    (low, high), rise = map(float, span_of(statement)), _growth(samples, multiple) * (1 - stride)
    once_full = max(
        low / multiple * math.exp(rise - 1) if rise > 1 else 0, low * min(1 - stride, 1 / multiple)
    )
    markup = max(multiple / (1 - multiple * stride), high / once_full) * (1 + EXACT_MARGIN)
    ratio = (markup + 1 - low / high) * (1 + EXACT_MARGIN)
    numbers = (term(significant(x, 10, math.ceil)) for x in (ratio, markup))
    return Guess(Markup(statement.step.amount, *numbers), ratio)


def candidates(samples: Samples, parts: tuple[Part, ...]) -> Iterator[Family]:
    if any(isinstance(part, Markup) for part in parts) and (multiple := _multiple(samples)):
        quantities, low = samples.quantities, span_of(samples.quantities.statement)[0]
        fill, profit = quantities.fill, quantities.profit
        price = significant(multiple / low, 14) * profit
        yield [low * fill <= profit]
        yield [(price <= 1) | (significant(_growth(samples, multiple), 14) * fill <= 1 + ln(price))]
