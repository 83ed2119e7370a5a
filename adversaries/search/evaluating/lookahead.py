"""Catching a list function whose answer for an item depends on the items after it."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from okpverify.usercode import Fault

from ..candidates.candidate import valid_lengths
from ..problem import Table
from .prefix_scores import SLACK, PrefixScorer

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
    table: Table, values: list[float], weights: list[float], amounts: list[float], seed: int, cuts: int
) -> Fault | None:
    """Plays other valid instances that begin as this one does, and compares the answers."""
    if not cuts or not table.problem.repeatable:
        return None
    if table.problem.randomized:
        variants = _other_endings(table, values, weights)
    else:
        variants = _prefixes(table, values, weights, amounts, cuts)
    for shared, other_values, other_weights, change in variants:
        other = table.play(other_values, other_weights, seed).amounts
        if (at := first_difference(amounts[:shared], other)) is not None:
            answers = f"it takes {amounts[at]:.9g} of item {at + 1}, but {other[at]:.9g} {change}"
            return Fault("not-online", at + 1, f"It looks ahead: {answers}.")
    return None


def _prefixes(
    table: Table, values: list[float], weights: list[float], amounts: list[float], cuts: int
) -> Variants:
    """Evenly spread ones, with the worst and the first that violates, since those may be reported."""
    lengths = valid_lengths(table.space, values, weights)[:-1]
    chosen = {lengths[len(lengths) * (2 * k + 1) // (2 * cuts)] for k in range(cuts if lengths else 0)}
    if cuts > 1:
        scorer = PrefixScorer(table.space, table.limit)
        scorer.feed(values, weights, amounts)
        chosen |= {scorer.peak_length, scorer.violating_length} - {0, len(values)}
    for length in sorted(chosen):
        yield length, values[:length], weights[:length], f"if the input ends after item {length}"


def _other_endings(table: Table, values: list[float], weights: list[float]) -> Variants:
    """Of the same length, since honest code may draw all its random numbers in advance."""
    count = len(values)
    for value in {table.space.low, table.space.high} - {values[-1]} if count > 1 else ():
        changed = [*values[:-1], value]
        divisible = not table.space.totals or value * weights[-1] / weights[-1] == value
        if divisible and valid_lengths(table.space, changed, weights)[-1:] == [count]:
            yield count - 1, changed, weights, f"if item {count} has the value {value:.9g}"
