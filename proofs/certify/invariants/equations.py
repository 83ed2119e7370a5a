"""Equations that held at every sampled moment: the null space of their monomials, in exact arithmetic."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement

from flint import fmpq, fmpq_mat

from ...kernel import binding
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import Node, bottom_up, simplified
from ...kernel.terms import Formula, Term, ln, term
from ..interpreter.extraction.terms import normalised
from .samples import Samples, span_of

MAX_TERMS = 7
_LONGEST_BITS = 400
"""A coefficient longer than this fits the samples by accident."""


def linear_equations(samples: Samples, columns: Sequence[Term]) -> tuple[list[tuple[Term, Term]], list[Term]]:
    """Returns an equation for each column that earlier ones determine, and then the other columns."""
    values = dict(zip((x.node for x in columns), _columns_of(samples.of(*columns)), strict=True))
    values[term(1).node] = [fmpq(1)] * len(samples.moments)
    equations, free = [], list[Term]()
    for at, column in enumerate(columns):
        for others in ([], *([one] for one in columns[:at]), free):
            monomials = [term(1), *others, column]
            found = next(_relations(monomials, [values[x.node] for x in monomials]), None)
            if found and found[0].node is column.node:
                equations.append(found)
                break
        else:
            free.append(column)
    return equations, free


def quadratic_equations(samples: Samples, columns: Sequence[Term]) -> list[Formula]:
    monomials = [term(1), *columns, *(a * b for a, b in combinations_with_replacement(columns, 2))]
    rows = list(dict.fromkeys(samples.of(*monomials)))
    if len(rows) < 2 * len(monomials):
        return []
    return [left == right for left, right in _relations(monomials, _columns_of(rows))]


def _columns_of(rows: Sequence[Sequence[Fraction]]) -> list[list[fmpq]]:
    return [[fmpq(x.numerator, x.denominator) for x in column] for column in zip(*rows, strict=True)]


def dependences(names: list[Term], rows: Sequence[Sequence[Fraction]]) -> Iterator[tuple[Term, Term]]:
    """Yields each column that earlier ones determine, with the sum of them that it is."""
    return _relations(names, _columns_of(rows), is_wary=False)


def _relations(
    monomials: list[Term], columns: list[list[fmpq]], is_wary: bool = True
) -> Iterator[tuple[Term, Term]]:
    """If it `is_wary`, it leaves out the relations that may fit by accident."""
    reduced, rank = fmpq_mat(columns).transpose().rref()
    pivots = [next(at for at in range(len(columns)) if reduced[row, at]) for row in range(rank)]
    for at in (at for at in range(len(columns)) if at not in pivots):
        sizes = {
            pivot: Fraction(str(reduced[row, at])) for row, pivot in enumerate(pivots) if reduced[row, at]
        }
        # A sum of many counters has many terms, but few different coefficients.
        is_plain = len(set(sizes.values())) < MAX_TERMS and all(
            size.denominator.bit_length() < _LONGEST_BITS for size in sizes.values()
        )
        if is_plain or not is_wary:
            total = term(0)
            for pivot, size in sorted(sizes.items(), key=lambda pair: pair[1] < 0):
                total = total + size * monomials[pivot] if size > 0 else total - (-size) * monomials[pivot]
            yield monomials[at], total


def thinned(samples: Samples, expression: Term) -> Term:
    """Drops the choices that never mattered in the samples, such as a last check of the capacity."""
    choices = [Term(graph) for graph in bottom_up([expression.node]) if graph.op == "ite"]
    rows = samples.of(*(Term(part) for choice in choices for part in (choice.node, *choice.node.args[1:])))
    done: dict[Node, Node] = {}
    for at, choice in enumerate(choices):
        for side in (1, 2):
            if all(row[3 * at] == row[3 * at + side] for row in rows):
                done[choice.node] = binding.substitute(choice.node.args[side], done)
                break
    return Term(normalised(binding.substitute(expression.node, done)))


def definitions(samples: Samples, field: Term) -> list[Formula]:
    """Guesses that a field stores a function of the others: what an item of no weight would set it to."""
    quantities = samples.quantities
    if field.node in binding.free(update := _overwriting(quantities.next(field).node, field.node)):
        return []
    problem = quantities.setting.problem
    worst, best = problem.sense.worst_first(*span_of(quantities.statement))
    # An item whose weight is fixed comes closest to none if it is at the worst price.
    weightless = {WEIGHT.node: term(0).node, VALUE.node: term(worst if problem.weight else best).node}
    function = thinned(samples, Term(binding.substitute(update, weightless)))
    untouched = (field == quantities.first(field)) & (quantities.fill == 0)
    functions = [
        x for x in (function, _in_the_fill(samples, field, update)) if x is not None and x.node.op != "const"
    ]
    options = (option for x in functions for option in (field == x, (field == x) | untouched))
    return list(filter(samples.always, options))


def _in_the_fill(samples: Samples, field: Term, update: Node) -> Term | None:
    """Returns a trader's update as a function of the fill, if its exponent rises in step with that."""
    quantities = samples.quantities
    powers = [x for x in bottom_up([update], lambda x: x.op == "exp") if x.op == "exp"]
    if len(powers) != 1 or quantities.setting.problem.weight is None or quantities.setting.integral:
        return None
    rows = samples.of(
        quantities.next(quantities.fill), Term(powers[0].args[0]), quantities.next(field) != field
    )
    seen = sorted({fill: exponent for fill, exponent, has_moved in rows if has_moved}.items())
    if len(seen) < 2:
        return None
    slope = (seen[-1][1] - seen[0][1]) / (seen[-1][0] - seen[0][0])
    exponent = slope * quantities.fill + (seen[0][1] - slope * seen[0][0])
    function = Term(binding.substitute(update, {powers[0]: exponent.exp().node}))
    return None if VALUE.node in binding.free(function.node) else function


def logarithmic_equations(samples: Samples, field: Term, shift: Fraction = Fraction(0)) -> list[Formula]:
    """Guesses that a field is the price itself, so that the fill follows the rise of its logarithm."""
    quantities, capacity = samples.quantities, samples.quantities.setting.problem.capacity
    graphs = bottom_up(quantities.step.roots)
    own = [Term(x) for x in graphs if x.op == "ln" and binding.free(x) == {field.node}]
    numbers = [abs(x.label) for x in graphs if x.op == "const" and x.label]
    for height in own or [ln(field + shift)]:
        rise = height - quantities.first(height)
        seen_fills = samples.of(quantities.fill, rise)
        slopes = [fill / risen for fill, risen in seen_fills if risen and fill < capacity]
        # The sampled logarithms are not exact, so the slope is taken from the code's own constants.
        for slope in (x for number in numbers for x in (number, 1 / number)) if slopes[3:] else ():
            if all(abs(seen / slope - 1) < 1e-18 for seen in slopes):
                full = (quantities.fill >= capacity) & (quantities.fill <= slope * rise)
                return [quantities.fill == slope * rise, (quantities.fill == slope * rise) | full]
    return []


def _overwriting(update: Node, field: Node) -> Node:
    """Returns the update, on the branches that do not just keep the field."""

    @cache
    def keeps(graph: Node) -> bool:
        return any(map(keeps, graph.args[1:] if graph.op == "ite" else graph.args)) or graph is field

    @cache
    def chosen(graph: Node) -> Node:
        if graph.op == "ite" and keeps(graph):
            first, second = map(chosen, graph.args[1:])
            return second if keeps(first) else first
        return simplified(graph.op, *map(chosen, graph.args)) if graph.op in ("+", "-", "*") else graph

    return chosen(update)
