"""Catching a list function whose answer for an item depends on the items after it."""

from collections.abc import Iterator, Sequence

from okpverify.algorithms.user import Fault

from .ledger import SLACK
from .plans import valid_lengths
from .problem import Table


def first_difference(amounts: Sequence[float], others: Sequence[float]) -> int | None:
    """The index at which two runs part by more than rounding, within the items that both answered."""
    if amounts[: len(others)] == others[: len(amounts)]:
        return None
    return next(
        (at for at, (a, b) in enumerate(zip(amounts, others, strict=False)) if abs(a - b) > SLACK), None
    )


def look_ahead(
    table: Table, values: list[float], weights: list[float], amounts: list[float], seed: int, tries: int
) -> Fault | None:
    """Plays up to `tries` other valid instances that begin as this one does, and compares the answers."""
    for shared, other_values, other_weights, change in _variants(table, values, weights, tries):
        other = table.play(other_values, other_weights, seed).amounts
        if (at := first_difference(amounts[:shared], other)) is not None:
            return Fault(
                "not-online",
                at + 1,
                f"It looks ahead: it takes {amounts[at]:.9g} of item {at + 1}, but {other[at]:.9g} {change}.",
            )
    return None


def _variants(
    table: Table, values: list[float], weights: list[float], tries: int
) -> Iterator[tuple[int, list[float], list[float], str]]:
    space, count = table.space, len(values)
    lengths = valid_lengths(space, values, weights)[:-1]
    if not table.problem.randomized:
        spread = {lengths[len(lengths) * (2 * k + 1) // (2 * tries)] for k in range(tries if lengths else 0)}
        for length in sorted(spread):
            yield length, values[:length], weights[:length], f"if the input ends after item {length}"
    elif count > 1 and table.problem.repeatable:
        # The same length, since honest code may draw all its random numbers in advance.
        for value in [anchor for anchor in space.anchors if anchor != values[-1]][-tries:]:
            changed = [*values[:-1], value]
            if valid_lengths(space, changed, weights)[-1:] == [count]:
                yield count - 1, changed, weights, f"if item {count} has the value {value:.9g}"
