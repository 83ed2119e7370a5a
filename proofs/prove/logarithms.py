"""What the solver is told about the logarithm: true facts, refined wherever a model strays from its graph."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from okpverify.model.numbers import ends, log

from ..kernel.terms import Formula, Term, all_of, ascending, implies, term

_GRID = 10**14
_CLOSE = 1e-12


class Point(NamedTuple):
    x: Term
    height: Term


@cache
def _enclosure(x: Fraction) -> tuple[Fraction, Fraction]:
    low, high = ends(log(x))
    return Fraction(math.floor(low * _GRID), _GRID), Fraction(math.ceil(high * _GRID), _GRID)


class Anchors:
    """Places at which the logarithm's value is spelled out. Each slows the solver, so they start few."""

    def __init__(self, places: Iterable[Fraction]) -> None:
        self._limits = sorted(set(places))
        self._places: set[Fraction] = set()

    def facts(self, points: list[Point]) -> Formula:
        """It lies below each tangent and above each chord, and any two points obey the two-sided bound."""
        places, facts = sorted(self._places), []
        for x, height in points:
            facts += [place * (height - _enclosure(place)[1]) <= x - place for place in places]
            for place in dict.fromkeys([*self._limits, *places[-1:]]):
                low, high = _enclosure(place)
                facts += [implies(x >= place, height >= low), implies(x <= place, height <= high)]
            for left, right in pairwise(places):
                chord = _enclosure(left)[0] * (right - x) + _enclosure(right)[0] * (x - left)
                facts.append(implies(ascending(left, x, right), (right - left) * height >= chord))
        for a, b in combinations([Point(term(1), term(0)), *points], 2):
            facts.append(ascending(a.x * (b.height - a.height), b.x - a.x, b.x * (b.height - a.height)))
        return all_of(*facts)

    def refine(self, points: list[Point], model: Mapping[str, Fraction]) -> bool:
        """Adds anchors where the model is off the graph. Returns whether it added any."""
        before = len(self._places)
        for point in points:
            x, height = (float(model.get(part.node.label, 0)) for part in point)
            if 1e-100 < x < 1e100 and abs(error := math.log(x) - height) > _CLOSE:
                digits = min(12, max(1, 1 - math.floor(math.log10(abs(error)))))
                # The model has the wrong height for a logarithm, and the wrong x for an exponential.
                places = (x, math.exp(max(-200, min(200, height))))
                self._places.update(Fraction(f"{place:.{digits}e}") for place in places)
        return len(self._places) > before
