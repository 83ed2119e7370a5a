"""Bounding the harm of k-search where the next price depends on those that were traded.

books.py says what the harm is. While units remain, the level is the code's own price, and each trade must pay
for the level's rise. Once all are traded the level is the best price, and the harm is followed along lines.
"""

from ....kernel import theorem as rules
from ....kernel.terms import Term, all_of, any_of, implies, where
from ....theorems.optimum import LEVEL
from ...argument.runs import Invariant
from ...notation import figure_of
from ...objectives import latest
from ...plan import Drift
from .books import Books


def by_drift(books: Books, part: Drift) -> tuple[Invariant, list[Term]]:
    """Bounds the harm of the free steps. It also returns the level for each count."""
    quantities, chosen, units, asked = books.quantities, books.chosen, books.units, books.sign * part.price
    first, is_forced = quantities.first(asked), quantities.meant(books.is_forced)
    kept = latest(
        "asked", first, lambda so_far: where(is_forced, so_far, quantities.meant(quantities.next(asked)))
    )
    level = quantities.ghost("asked", kept)
    allowed = books.weights[0] * ((units - chosen) * first - units * level)
    on_lines = (
        implies((chosen == count) & (LEVEL >= books.best), books.harm <= height + slope * level)
        for count, (height, slope) in enumerate(part.lines)
    )
    ratio = figure_of(part.ratio)
    clauses = {
        "its price changes with the time": books.is_forced | (level == asked),
        "it trades too many units": any_of(*(chosen == count for count in range(len(part.lines)))),
        "it asks less than it did at first": level >= first,
        f"its price moves too far for a ratio of {ratio}": implies(
            (chosen < units) & (LEVEL >= level), books.harm <= allowed
        ),
        f"it trades every unit at prices too poor for a ratio of {ratio}": all_of(*on_lines),
    }
    known = [
        *books.runs.about_any_step(),
        books.priced,
        rules.assume(all_of(books.linked, *clauses.values())),
    ]
    goals = {doubt: quantities.next(clause) for doubt, clause in clauses.items()}
    step = books.prover.show("the price keeps pace with the harm", goals, known)
    bounded = books.induction("the price", list(clauses.values()), step, books.kept)
    return bounded, [*[kept] * (len(part.lines) - 1), books.best]
