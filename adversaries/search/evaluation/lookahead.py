"""Catching a list function whose answer for an item depends on the items after it."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from okpverify.problems.rules import Fault

from ..candidates.candidate import valid_lengths
from ..hunt import Table
from .float_runs import SLACK
from .prefix_scores import scorer_for
from .scores import Scorer

THOROUGH_CUTS = 8
Variants: TypeAlias = Iterator[tuple[int, list[float], list[float], str]]
"""How many items are shared, the values, the weights, and the difference in words."""


def first_difference(amounts: Sequence[float], others: Sequence[float]) -> int | None:
    """The index at which two runs part by more than rounding, within the items that both answered."""
    if amounts[: len(others)] == others[: len(amounts)]:
        return None
    return next(
        (at for at, (a, b) in enumerate(zip(amounts, others, strict=False)) if abs(a - b) > SLACK), None
    )


def look_ahead(
    table: Table,
    values: list[float],
    weights: list[float],
    amounts: list[float],
    seed: int,
    cuts: int,
    scorer: Scorer | None = None,
) -> Fault | None:
    """Plays other valid instances that begin as this one does, and compares the answers."""
    if not cuts or not table.hunt.repeatable or table.hunt.looks_ahead:
        return None
    if table.hunt.randomized or table.setting.problem.has_deadline:
        variants = _other_endings(table, values, weights, 1 if table.hunt.randomized else cuts)
    else:
        variants = _prefixes(table, values, weights, amounts, cuts, scorer)
    for shared, other_values, other_weights, change in variants:
        other = table.play(other_values, other_weights, seed).amounts
        if (at := first_difference(amounts[:shared], other)) is not None:
            answers = f"it takes {amounts[at]:.9g} of item {at + 1}, but {other[at]:.9g} {change}"
            return Fault("not-online", at + 1, f"It looks ahead: {answers}.")
    return None


def _prefixes(
    table: Table,
    values: list[float],
    weights: list[float],
    amounts: list[float],
    cuts: int,
    scorer: Scorer | None,
) -> Variants:
    """Evenly spread ones, with the worst and the first that violates, since those may be reported."""
    lengths = valid_lengths(table.space, values, weights)[:-1]
    chosen = {lengths[len(lengths) * (2 * k + 1) // (2 * cuts)] for k in range(cuts if lengths else 0)}
    if cuts > 1:
        if scorer is None:
            scorer = scorer_for(table.space, table.limit)
            scorer.feed(values, weights, amounts)
        chosen |= {scorer.peak_length, scorer.violating_length} - {0, len(values)}
    for length in sorted(chosen):
        yield length, values[:length], weights[:length], f"if the input ends after item {length}"


def _other_endings(table: Table, values: list[float], weights: list[float], cuts: int) -> Variants:
    """Of the same length, which a trader may know, and for which honest code may draw numbers in advance."""
    count, space = len(values), table.space
    for shared in sorted({(count - 1) * part // cuts for part in range(1, cuts + 1)} - {0}):
        for value in sorted({space.low, space.upper if space.promised else space.high}):
            changed = [*values[:shared], *[value] * (count - shared)]
            divisible = all(space.divisible(value, weight) == weight for weight in set(weights[shared:]))
            if changed != values and divisible and valid_lengths(space, changed, weights)[-1:] == [count]:
                yield shared, changed, weights, f"if the value after item {shared} stays at {value:.9g}"
