"""Clauses for a trader whose state is what the best price so far, offered alone, would have led to.

That covers a target for each record price, a ladder of limit orders, and tranches that each have a flag or a
stock. The best price is read from the code's own field if it has one, and is otherwise a ghost.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from okpverify.problems.rules import FLOAT_TOLERANCE

from ....kernel import binding
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.terms import Formula, Term, all_of, ascending, term
from ...interpreter.extraction.terms import normalised
from ...invariants.clauses import MAX_CASES, Family
from ...invariants.equations import definitions, linear_equations, logarithmic_equations
from ...invariants.samples import Samples, constants_in
from ...invariants.stages import prices_for, stages_of
from ...objectives import HIGHEST, LOWEST
from ...quantities import Quantities
from ...step import INDEX, LENGTH, field_named

_NEAR = Fraction(1, 10**18)
"""The sampled logarithms are rounded, so sides that differ by less than this may be equal."""
_LONG = 10**9


def best_so_far(quantities: Quantities) -> Term:
    """Returns the ghost for the best price, which is 0 until a price has come."""
    if quantities.setting.problem.sense.sign > 0:
        return quantities.ghost("highest", HIGHEST)
    return quantities.ghost("lowest", LOWEST)


def at_first(quantities: Quantities, expression: Term) -> Term:
    """Returns the expression as a function of the price, at the first step of a long input."""
    start = {field_named(name).node: x.node for name, x in quantities.step.start.items()}
    start |= {WEIGHT.node: term(quantities.setting.problem.capacity).node, INDEX.node: term(0).node}
    first = binding.substitute(expression.node, start)
    return Term(normalised(binding.substitute(first, {LENGTH.node: term(_LONG).node})))


class Peaks:
    def __init__(self, samples: Samples) -> None:
        self.samples, self.quantities = samples, samples.quantities
        self.fields = list(map(field_named, self.quantities.step.start))
        self.units, fill = self.quantities.setting.problem.capacity, self.quantities.fill
        # Code may stop once next to nothing is left, and then leave its other fields behind.
        gaps = {gap for x in constants_in(self.quantities.statement) for gap in (x, self.units - x)}
        gap = max(x for x in (0, *gaps) if 0 <= x <= 2 * FLOAT_TOLERANCE * self.units)
        self._ends = [fill >= self.units, *([fill >= self.units - gap] if gap else [])]

    @cached_property
    def field(self) -> Term | None:
        """The field that is set to the price at each trade, and never to a worse one after that."""
        quantities, sign = self.quantities, self.quantities.setting.problem.sense.sign
        after, is_done = quantities.next, quantities.next(self._ends[-1])
        for field in self.fields:
            is_kept = (quantities.step.amount <= 0) | (after(field) == VALUE)
            rises = (quantities.fill <= 0) | (sign * after(field) >= sign * field)
            is_set = VALUE.node in binding.free(after(field).node)
            if is_set and self.samples.always(is_done | (is_kept & rises)) and not self._waits(field):
                return field
        return None

    def _waits(self, field: Term) -> bool:
        """Tells whether the field keeps its first value until all is traded."""
        return self.samples.always((field == self.quantities.first(field)) | self._ends[-1])

    def _is_needed(self) -> bool:
        """Tells whether the state holds more than the clauses of every problem can say."""
        quantities, samples = self.quantities, self.samples
        if self.field is not None:
            return not logarithmic_equations(samples, self.field)
        if stages_of(quantities.statement):
            return False
        known = [quantities.fill, quantities.profit, LENGTH, *([INDEX] if self._counts else [])]
        moving = [field for field in self.fields if not self._waits(field)]
        free = {x.node for x in linear_equations(samples, [*known, *moving])[1]}
        is_stepped = 2 < len(set(samples.of(quantities.fill))) <= 3 * MAX_CASES
        return is_stepped or any(
            x.node in free and not definitions(samples, x) and not logarithmic_equations(samples, x)
            for x in moving
        )

    @property
    def _counts(self) -> bool:
        return INDEX.node in self.quantities.meanings

    @cached_property
    def _peak(self) -> Term:
        if self.field is not None:
            return self.field
        ghost = best_so_far(self.quantities)
        self.samples = Samples(self.quantities)
        return ghost

    @cached_property
    def _equations(self) -> list[tuple[Term, Term]]:
        """The quantities that the best price determined in the samples, each with its function."""
        quantities, peak = self.quantities, self._peak
        updates = [*((x, quantities.next(x)) for x in self.fields), (quantities.fill, quantities.step.amount)]
        pairs = [(x, at_first(quantities, update).at(value=peak)) for x, update in updates]
        apart = (peak == quantities.first(peak)) | self._ends[-1]
        return [(x, y) for x, y in pairs if x.node is not y.node and self.samples.always(_near(x, y) | apart)]

    def family(self, clause: Formula, sampled: Formula | None = None) -> Family:
        """Returns the clause with each exception that it may need: before any price, and after all trades."""
        quantities = self.quantities
        fixed = [self._peak, quantities.fill, *(x for x, _ in self._equations)]
        untouched = all_of(*(x == quantities.first(x) for x in fixed))
        starts = [~all_of(), *([untouched & (INDEX == 0)] if self._counts else []), untouched]
        exceptions = [start | end for end in (~all_of(), *self._ends) for start in starts]
        tried = clause if sampled is None else sampled
        return [clause | exception for exception in exceptions if self.samples.always(tried | exception)]

    def likely(self, clauses: Family) -> Family:
        return list(filter(self.samples.always, clauses))

    def clauses(self) -> Iterator[Family]:
        if not self._is_needed() or not self._equations:
            return
        worst, _, best = prices_for(self.quantities.statement)
        yield self.family(ascending(min(worst, best), self._peak, max(worst, best)))
        if self._counts:
            yield self.family(INDEX >= 1)
        for quantity, function in self._equations:
            yield self.family(quantity == function, _near(quantity, function))


def _near(one: Term, other: Term) -> Formula:
    return ascending(-_NEAR, one - other, _NEAR)
