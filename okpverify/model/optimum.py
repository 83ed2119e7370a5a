"""The fractional offline optimum, and the critical value that it defines."""

from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from okpverify.model.items import Instance


class Optimum(NamedTuple):
    profit: Fraction
    critical_value: Fraction | None
    """The least value that the optimum takes (Definition 2.1), or None if there is nothing to take."""
    critical_weight: Fraction
    """The whole weight on offer at the critical value, taken or not. The paper calls it omega."""


def fractional_optimum(items: Instance) -> Optimum:
    best = Optimum(Fraction(0), None, Fraction(0))
    room = Fraction(1)
    by_value = sorted((item for item in items if item[1] > 0), key=itemgetter(0), reverse=True)
    for value, tied in groupby(by_value, key=itemgetter(0)):
        weight = sum((item[1] for item in tied), Fraction(0))
        best = Optimum(best.profit + value * min(weight, room), value, weight)
        room -= weight
        if room <= 0:
            break
    return best
