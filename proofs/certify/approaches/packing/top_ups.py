"""A rule with a prediction that stops once next to no room is left.

It may then refuse a crumb above the prediction, of which a ladder must take its share. So the ladder is shown
for an amount that is topped up to that share. All top-ups together are so light that they hardly earn.
"""

import math
from dataclasses import replace
from fractions import Fraction

from okpverify.problems.rules import FLOAT_TOLERANCE

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.terms import Term, all_of, ascending, implies, term, where
from ....kernel.theorem import Theorem
from ...argument.runs import Invariant, Runs
from ...arithmetic import significant, values_at
from ...invariants.parts import Guess
from ...invariants.samples import first_state
from ...plan import Ladder, counted
from ...statement import Statement
from ...step import INDEX

_LIGHT = Fraction(1, 10**6)
_MOST = FLOAT_TOLERANCE * Fraction(5, 4)
"""The top-ups weigh no more than this together."""


def _values(statement: Statement) -> tuple[Fraction, Fraction]:
    """Returns values between which all that is taken lies. The lower leaves room for a near tie."""
    assert statement.promised
    assert statement.setting.range
    return statement.promised[0].node.label * Fraction(99, 100), statement.setting.range[1]


def _gain(statement: Statement) -> Fraction:
    """Returns the greatest factor by which the top-ups raise the profit."""
    low, high = _values(statement)
    return 1 + _MOST * high / (low * (1 - FLOAT_TOLERANCE))


def with_top_up(statement: Statement, guess: Guess) -> Guess | None:
    """Returns the same ladder with a top-up, if it has a band."""
    part = guess.part
    if not (isinstance(part, Ladder) and part.band is not None and guess.is_likely):
        return None
    item = {INDEX.node: Fraction(0), VALUE.node: _values(statement)[1], WEIGHT.node: _LIGHT}
    share = values_at(first_state(statement) | item, [part.amount.node])[0] / _LIGHT
    ratio = significant(part.ratio.node.label * _gain(statement), 10, math.ceil)
    return replace(guess, part=replace(part, ratio=term(ratio), top_up=term(share)), ratio=float(ratio))


def topped_up(statement: Statement, part: Ladder) -> Ladder:
    """Returns the ladder that takes its share of every item above the band."""
    assert statement.promised
    assert part.band is not None
    assert part.top_up is not None
    amount = where(~part.band & (VALUE > statement.promised[1]), part.top_up * WEIGHT, part.amount)
    return replace(part, amount=amount, ratio=part.ratio / _gain(statement), own=counted(part), top_up=None)


def hardly_earns(runs: Runs, invariant: Invariant, number: int, part: Ladder, profit: Term) -> Theorem:
    """Shows that `profit`, which includes the top-ups, is hardly more than the part's own."""
    quantities, prover, name = runs.quantities, runs.prover, f"part {number}'s top-ups"
    x, topped, (low, high) = part.amount, topped_up(runs.statement, part).amount, _values(runs.statement)
    fill, earned, above = quantities.fill, quantities.profit_of(number, x), quantities.above
    assert above is not None
    assert part.top_up is not None
    added, in_band = quantities.total("topped_up", topped - x), quantities.fill_of(number, part)
    is_full, room = fill >= 1 - FLOAT_TOLERANCE, part.top_up * above + in_band
    goals = {
        "it takes a negative amount, or more than its share": ascending(0, x, topped),
        "it takes less than its share while there is room": (topped <= x) | quantities.next(is_full),
        "it takes an item below the prediction": implies(x > 0, VALUE >= low)
        & (topped <= quantities.next(room) - room),
    }
    step = runs.show(f"{name} come only once it is full", goals)
    products = (VALUE * topped <= VALUE * x + high * (topped - x)) & (VALUE * x >= low * x)
    priced = prover.show(f"{name} have a price", products, [step, *runs.about(all_of())], [x, topped])
    clauses = [
        (added <= 0) | is_full,
        fill + added <= room,
        profit <= earned + high * added,
        earned >= low * fill,
        fill >= 0,
    ]
    known = [step, priced, rules.assume(all_of(*clauses))]
    kept = prover.show(f"{name} are counted", quantities.next(all_of(*clauses)), known, [x, topped])
    return runs.induction(name, clauses, [kept], [invariant]).theorem
