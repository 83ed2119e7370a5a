"""The values that climb a measured threshold to where it does worst."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from .parts import Guess

LIGHT = Fraction(1, 500)
"""The weight of a witness's items under --small-items."""
Items = list[tuple[float, float]]


def rising(guess: Guess, steps: int) -> Iterator[float]:
    """The values lie closest where the price and the fill both rise most, as a step overpays by both."""
    assert guess.fit
    assert guess.worst_value
    threshold, low, top = guess.fit.threshold, guess.fit.threshold.low, guess.worst_value
    if threshold.listed:
        yield from (value for value in threshold.listed if value <= top)
        return
    corners = [stretch.price * (1 + 1e-12) for stretch in guess.fit.measured]
    grid = sorted(
        {*(low * (top / low) ** (at / 100) for at in range(100)), *(x for x in corners if low < x < top), top}
    )
    losses = [
        math.sqrt((b - a) * max(0, threshold.least(b * (1 - 1e-11)) - threshold.least(a)))
        for a, b in pairwise(grid)
    ]
    whole = sum(losses) or 1
    for (a, b), loss in zip(pairwise(grid), losses, strict=True):
        count = math.ceil(steps * loss / whole)
        yield from (a + (b - a) * at / count for at in range(count))
        if not count and (a == low or threshold.least(a) > threshold.least(max(low, a * (1 - 1e-9)))):
            yield a
    yield top
