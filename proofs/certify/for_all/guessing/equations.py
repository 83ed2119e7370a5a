"""Equations whose coefficients are terms in the symbols: the null space of short runs on symbolic items."""

from collections.abc import Iterator
from contextlib import suppress

from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import Node
from ....kernel.terms import Formula, Term, real, term
from ...quantities import Quantities
from ...step import UnprovedError
from ..algebra import Algebra, Quotient, is_changing
from .samples import Turn

_FOLLOWED_ITEMS = 3
_ZERO, _ONE = Quotient.of(0), Quotient.of(1)
Vector = dict[int, Quotient]


class Equations:
    def __init__(self, quantities: Quantities, variables: list[Term], runs: list[list[Turn]]) -> None:
        self._quantities, self._algebra = quantities, Algebra()
        self._following = {x.node: quantities.next(x).node for x in variables}
        self._states: dict[tuple[str, ...], dict[Node, Quotient]] = {}
        for run in filter(None, runs):
            with suppress(ZeroDivisionError, UnprovedError):
                for state in self._followed(run[:_FOLLOWED_ITEMS]):
                    self._states[tuple(x.key for x in state.values())] = state

    def _followed(self, run: list[Turn]) -> Iterator[dict[Node, Quotient]]:
        """Yields the states that a sampled run goes through, in terms of its items."""
        algebra, first, weight = (
            self._algebra,
            self._quantities.first,
            self._quantities.setting.problem.weight,
        )
        state = {x: algebra.of(run[0].moment.resolved(first(Term(x)).node)[0]) for x in self._following}
        yield state
        for at, (moment, mark) in enumerate(run):
            item = (
                real(f"value{at}") if mark is None else mark,
                term(weight) if weight else real(f"weight{at}"),
            )
            given = state | {VALUE.node: algebra.of(item[0].node), WEIGHT.node: algebra.of(item[1].node)}
            state = {x: algebra.of(moment.resolved(after)[0], given) for x, after in self._following.items()}
            yield state

    def among(self, terms: list[Term]) -> Iterator[Formula]:
        """Yields an equation for each term that the earlier ones determine."""
        algebra, columns = self._algebra, [term(1), *terms]
        vectors = {at: {at: _ONE} for at in range(len(columns))}
        for state in self._states.values():
            row = [algebra.of(x.node, state) for x in columns]
            while wrong := {at: x for at, vector in vectors.items() if (x := _dot(vector, row))}:
                vectors = _reduced(vectors, self._coefficients(wrong))
        for at, vector in vectors.items():
            others = (algebra.term(-size) * columns[other] for other, size in vector.items() if other != at)
            yield columns[at] == sum(others, term(0))

    def _coefficients(self, sums: Vector) -> Vector:
        """Returns the sums' coefficients at one product of what depends on the items."""
        common = _ONE
        for total in sums.values():
            common *= Quotient((total * common).bottom)
        cleared = {at: total * common for at, total in sums.items()}
        places = {place for x in cleared.values() for place in self._algebra.depending(x, is_changing)}
        parts = {at: x.split(places) for at, x in cleared.items()}
        powers = next(iter(parts[min(parts)]))
        return {at: part[powers] for at, part in parts.items() if powers in part}


def _dot(vector: Vector, row: list[Quotient]) -> Quotient:
    return sum((size * row[at] for at, size in vector.items()), _ZERO)


def _reduced(vectors: dict[int, Vector], sums: Vector) -> dict[int, Vector]:
    """Gives up the first vector whose sum is not 0, and uses it to make the others' sums 0."""
    lost = vectors[first := min(sums)]
    kept = {at: vector for at, vector in vectors.items() if at != first}
    for at in sums.keys() - {first}:
        factor, own = sums[at] / sums[first], kept[at]
        kept[at] = {key: own.get(key, _ZERO) - lost.get(key, _ZERO) * factor for key in sorted({*own, *lost})}
    return kept
