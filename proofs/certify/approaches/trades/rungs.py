"""Bounding the harm of k-search where each unit has a fixed price. books.py says what the harm is."""

from collections.abc import Callable
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from ....kernel import theorem as rules
from ....kernel.terms import Formula, Term, all_of, any_of, implies, term, where
from ....kernel.theorem import Theorem
from ....theorems.optimum import LEVEL
from ...argument.prover import Point
from ...argument.runs import Invariant
from ...notation import figure_of
from ...plan import Rungs
from .books import Books


class _Bound(NamedTuple):
    """What is known of the harm at one count of units."""

    level: Term
    """No price that was left is above this."""
    harm: Term
    relief: Term | None
    """The harm is this much less once the predicted price has come. With None, that has not happened."""


def by_rungs(books: Books, part: Rungs, near: Callable[[int], list[Point]]) -> tuple[Invariant, list[Term]]:
    """Bounds the harm of the free steps at each count. It also returns the level for each count."""
    quantities, prover, chosen, bounds = books.quantities, books.prover, books.chosen, _bounds(books, part)
    clauses = [_clause(books, count, bound) for count, bound in enumerate(bounds)]
    now, steps = quantities.next(chosen), []
    for count, clause in enumerate(clauses):
        kept = quantities.next(all_of(*clauses[count : count + 2]))
        moved = any_of(*(now == later for later in range(len(clauses))[count : count + 2]))
        known = [
            _of_the_code(books, part, count, near(count)),
            books.priced,
            rules.assume(books.linked & clause),
        ]
        hiding = [part.amount, *([bounds[count].harm] if count > 1 else [])]
        goal = implies(chosen == count, moved, kept)
        steps.append(prover.routine(f"count {count}: its harm is bounded", goal, known, hiding))
    clauses.append(any_of(*(chosen == count for count in range(len(bounds)))))
    hiding = [quantities.next(x) for x in (chosen, books.harm, books.met_freely)]
    hiding += [bound.harm for bound in bounds[2:]]
    known = [*steps, rules.assume(clauses[-1])]
    step = prover.routine("every count is bounded", quantities.next(all_of(*clauses)), known, hiding)
    return books.induction("the counts", clauses, step, books.kept), [bound.level for bound in bounds]


def _bounds(books: Books, part: Rungs) -> list[_Bound]:
    levels = accumulate((books.sign * rung.leaves for rung in part.rungs), Term.maximum)
    bounds, harm, reliefs = list[_Bound](), term(0), list[Term]()
    for level, rung in zip(levels, part.rungs, strict=True):
        # If the predicted price cannot have been left, one of the units so far was traded at it.
        least = reduce(Term.minimum, reliefs) if reliefs else None
        bounds.append(_Bound(level, harm, term(0) if level > books.floor else least))
        takes = books.sign * rung.takes
        harm += books.most_harm(takes)
        reliefs.append(books.most_harm(takes) - books.most_harm(takes.maximum(books.floor)))
    return bounds


def _clause(books: Books, count: int, bound: _Bound) -> Formula:
    is_met = books.met_freely > 0
    most = bound.harm if bound.relief is None else where(is_met, bound.harm - bound.relief, bound.harm)
    within = implies(LEVEL >= bound.level, books.harm <= most)
    return implies(books.chosen == count, within, ~is_met if bound.relief is None else True)


def _of_the_code(books: Books, part: Rungs, count: int, near: list[Point]) -> Theorem:
    rung, x, place = part.rungs[count], part.amount, f"with {count} traded"
    here = (books.quantities.fill == count) & ~books.is_forced
    is_taken = (x == 1) & (books.price >= books.sign * rung.takes) & (count + 1 < len(part.rungs))
    is_left = implies(x == 0, books.price < books.sign * rung.leaves)
    goals = {
        f"{place}, it trades at a price worse than was measured": implies(here, (x == 0) | is_taken),
        f"{place}, it leaves a price as good as {figure_of(rung.leaves)}": implies(here, is_left),
    }
    name = f"count {count}: the code keeps to it"
    return books.prover.show(name, goals, books.runs.about_any_step(), landmarks=near)
