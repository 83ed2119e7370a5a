"""The bands of values that some formulas do not tell apart, found from their tests of the value."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from ...kernel import binding
from ...kernel.knapsack import VALUE
from ...kernel.nodes import FALSE, TRUE, Node, bottom_up
from ...kernel.terms import Formula, all_of
from ...symbolic.evaluator import compiled
from ..arithmetic import FRACTIONS, significant
from ..plan import Band
from ..statement import Statement
from .samples import constants_in

MAX_BANDS = 24
_MAX_PROBES = 5000
_GRID = 40
_CLOSE, _MARGIN = Fraction(1, 10**12), Fraction(1, 10**10)
Outcomes = tuple[bool, ...]


def bands_of(statement: Statement, roots: Sequence[Node]) -> list[tuple[Band, tuple[Node, ...]]]:
    """Returns each band, with what the roots come to within it.

    There are none if a root computes with the value, or if there would be too many.
    """
    setting = statement.setting
    assert setting.range
    tests = [graph for graph in bottom_up(roots, _is_test) if _is_test(graph)]
    outcomes_at = cache(compiled(FRACTIONS, [VALUE.node], tests))

    @cache
    def within(outcomes: Outcomes) -> tuple[Node, ...]:
        decided = {test: TRUE if holds else FALSE for test, holds in zip(tests, outcomes, strict=True)}
        return tuple(binding.substitute(root, decided) for root in roots)

    def is_banded(values: Sequence[Fraction]) -> bool:
        return not any(VALUE.node in binding.free(root) for x in values for root in within(outcomes_at(x)))

    def edge_between(below: Fraction, above: Fraction) -> Formula:
        """Returns a test that holds from this edge up. It is the code's own, so no value falls between."""
        if setting.values:
            return VALUE >= above
        old, new = outcomes_at(below), outcomes_at(above)
        turned = [at for at in range(len(tests)) if old[at] != new[at]]
        at = next((x for x in turned if within((*old[:x], new[x], *old[x + 1 :])) != within(old)), turned[0])
        test = Formula(tests[at]) if new[at] else ~Formula(tests[at])
        if all((outcomes_at(x)[at] == new[at]) == (x >= above) for x in probes):
            return test
        return (VALUE >= above) | ((VALUE > below) & test)

    probes = sorted(setting.values or _probes(statement, *setting.range))
    if not is_banded(probes):
        return []
    at = 0
    while not setting.values and at + 1 < len(probes) < _MAX_PROBES:
        below, above = probes[at : at + 2]
        if outcomes_at(below) != outcomes_at(above) and above > below * (1 + _CLOSE):
            probes.insert(at + 1, significant((below + above) / 2, 15))
        else:
            at += 1
    edges = [(a, b) for a, b in pairwise(probes) if within(outcomes_at(a)) != within(outcomes_at(b))]
    if len(edges) >= MAX_BANDS or len(probes) >= _MAX_PROBES or not is_banded(probes):
        return []
    reached = [all_of(), *(edge_between(*edge) for edge in edges)]
    firsts, lasts = [probes[0], *(b for _, b in edges)], [*(a for a, _ in edges), probes[-1]]
    found = []
    for at, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        values, margin = (
            all_of(reached[at], *(~x for x in reached[at + 1 :])),
            0 if setting.values else _MARGIN,
        )
        low = max(probes[0], significant(first * (1 - margin), 20 if setting.values else 12, math.floor))
        high = min(probes[-1], significant(last * (1 + margin), 20 if setting.values else 12, math.ceil))
        found.append((Band(values, low, high), within(outcomes_at(first))))
    return found


def _is_test(graph: Node) -> bool:
    return graph.op in ("<", "=") and binding.free(graph) - {"floor"} == {VALUE.node}


def _probes(statement: Statement, low: Fraction, high: Fraction) -> Iterator[Fraction]:
    """Yields each value once: a grid, and the numbers that the code names, as a band may be one of them."""
    grid = (significant(low * (high / low) ** (at / _GRID), 6) for at in range(1, _GRID))
    marks = (low, high, *constants_in(statement), *(statement.setting.promised or ()))
    near = (mark * (1 + side * _CLOSE / 2) for mark in marks for side in (-1, 0, 1))
    yield from {value for value in (*grid, *near) if low <= value <= high}
