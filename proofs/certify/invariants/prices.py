"""A price that is kept as state, and that each item multiplies by a factor."""

import math
from fractions import Fraction
from typing import NamedTuple

from ...kernel import binding
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import bottom_up
from ...kernel.terms import Formula, Term, ascending, ln
from ..argument.facts import is_product
from ..arithmetic import significant, values_at
from ..quantities import Quantities
from ..statement import Statement, heaviest
from ..step import field_named
from .samples import first_state, span_of

_LIGHT, _SLACK = Fraction(1, 10**12), Fraction(1, 10**9)


class Growth(NamedTuple):
    """A light item multiplies field + shift by about 1 + rate amount."""

    field: Term
    shift: Fraction
    rate: Fraction
    slowest: Fraction | None
    """If that is the very factor, it is at least exp(slowest amount), as no item is heavy."""

    def clause(self, quantities: Quantities) -> Formula:
        assert self.slowest
        price, fill = self.field + self.shift, quantities.fill
        rise = ln(price) - quantities.first(ln(price))
        return (price >= quantities.first(price)) & ascending(self.slowest * fill, rise, self.rate * fill)


def growth_of(statement: Statement, name: str) -> Growth | None:
    field, after, (low, high) = field_named(name), statement.step.after[name], span_of(statement)
    graphs = bottom_up([after.node])
    if not statement.setting.problem.is_packing or not any(
        is_product(x) and field.node in binding.free(x) for x in graphs
    ):
        return None
    start = first_state(statement) | {VALUE.node: high}

    def speed(price: Fraction, weight: Fraction = _LIGHT) -> Fraction:
        later = values_at(start | {field.node: price, WEIGHT.node: weight}, [after.node])[0]
        return (later - price) / weight

    first, gap = start[field.node], low / 10
    if (rate := (speed(first + gap) - speed(first)) / gap) <= _SLACK or speed(first) <= 0:
        return None
    shift = speed(first) / rate - first
    # An equation needs the very number that the code has.
    exact = (sign * x.label for x in graphs if x.op == "const" for sign in (0, 1, -1))
    shift = next((x for x in exact if abs(x - shift) < low * _SLACK), significant(shift, 12))
    most = heaviest(statement.setting)
    is_linear = most and speed(first, most) == speed(first)
    slowest = significant(rate / (1 + rate * most + _SLACK), 12, math.floor) if most and is_linear else None
    return Growth(field, shift, significant(rate * (1 + _SLACK), 12, math.ceil), slowest)
