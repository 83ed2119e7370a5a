"""The capacity that the rest of a game needs, as a function of the profit already held.

It is convex, falling and piecewise linear, and infinite left of a wall. Each piece lies on a line that is a
sum of the game's constraints, and remembers which, so the piece that breaks the capacity is a dual solution.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from typing import TypeAlias

from okpverify.model.errors import InputError
from okpverify.model.numbers import Number

MAX_WORK = 400_000_000
"""The limit on the work of one pass over the tree, counted in additions."""
_ADDITIONS_PER_CROSSING_TEST = 40

Constraint: TypeAlias = tuple[str, int]
"""A kind of constraint, such as a field of `Dual`, and a node."""


class Lines:
    """Numbered lines: constraints, and weighted sums of earlier lines."""

    def __init__(self) -> None:
        self._lines: list[Constraint | dict[int, Number]] = []
        self._work = 0

    def add(self, line: Constraint | dict[int, Number]) -> int:
        self._lines.append(line)
        return len(self._lines) - 1

    def multipliers(self, line: int, one: Number) -> dict[Constraint, Number]:
        weights: dict[int, Number] = defaultdict(int, {line: one})
        found = {}
        for number in range(line, -1, -1):
            if weight := weights.pop(number, 0):
                if isinstance(parts := self._lines[number], dict):
                    for part, factor in parts.items():
                        weights[part] += weight * factor
                else:
                    found[parts] = weight
        return found

    def charge(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise InputError("the game is past the limit on work; use shorter sequences or heavier items")


class Need:
    """The capacity needed, as pieces from the right: first the endless floor at 0, and the steepest last."""

    def __init__(self, lines: Lines, capacity: Constraint, zero: Number) -> None:
        self.lines = lines
        self.wall, self.wall_line = zero, lines.add(("unsigned", capacity[1]))
        self.height = zero
        """The need at the wall."""
        self.slopes, self.lengths, self.supports = [zero], [zero], [lines.add(capacity)]

    def require(self, profit: Number, line: int) -> None:
        """Rules out holding less than this profit."""
        if profit > self.wall:
            self._advance(profit - self.wall)
            self.wall, self.wall_line = profit, line

    def offer(self, value: Number, weight: Number) -> Number:
        """Steps back to before this item. Returns the profit up to which buying it saves capacity."""
        slope = 1 / value
        at = bisect_left(self.slopes, slope)
        if at == len(self.slopes) or self.slopes[at] != slope:
            self.supports.insert(at, self._tangent(at, slope))
            self.slopes.insert(at, slope)
            self.lengths.insert(at, 0)
        self.lines.charge(len(self.slopes) - at)
        target = sum(self.lengths[at + 1 :], self.wall)
        self.lengths[at] += value * weight
        self.wall -= value * weight
        self.height += weight
        return target

    def joined(self, other: Need) -> Need:
        """Returns the greater of two needs, for a node that may go on either way. Both are used up."""
        top, under = (self, other) if self.wall >= other.wall else (other, self)
        wall, wall_line = top.wall, top.wall_line
        under.require(wall, wall_line)
        height, pieces = max(top.height, under.height), []
        while len(top.slopes) > 1 and len(under.slopes) > 1:
            if (under.height, top.slopes[-1]) > (top.height, under.slopes[-1]):
                top, under = under, top
            length, closing = min(top.lengths[-1], under.lengths[-1]), top.slopes[-1] - under.slopes[-1]
            if crosses := top.height - under.height < closing * length:
                length = (top.height - under.height) / closing
            pieces.append((top.slopes[-1], length, top.supports[-1]))
            top._advance(length)
            under._advance(length)
            if crosses:
                under.height = top.height  # Already so, but for rounding.
        self.lines.charge(_ADDITIONS_PER_CROSSING_TEST * len(pieces))
        rest = top if len(top.slopes) > 1 else under
        for slope, length, support in reversed(pieces):
            if slope > rest.slopes[-1]:
                rest.slopes.append(slope)
                rest.lengths.append(length)
                rest.supports.append(support)
            else:
                rest.lengths[-1] += length
        rest.wall, rest.wall_line, rest.height = wall, wall_line, height
        return rest

    def _tangent(self, at: int, slope: Number) -> int:
        """Adds the line of this slope through the corner between pieces `at - 1` and `at`."""
        rise = slope - self.slopes[at - 1]
        if at == len(self.slopes):
            return self.lines.add({self.supports[at - 1]: 1, self.wall_line: rise})
        part = rise / (self.slopes[at] - self.slopes[at - 1])
        return self.lines.add({self.supports[at - 1]: 1 - part, self.supports[at]: part})

    def _advance(self, distance: Number) -> None:
        while len(self.slopes) > 1 and distance >= self.lengths[-1]:
            distance -= self.lengths[-1]
            self.height -= self.slopes.pop() * self.lengths.pop()
            self.supports.pop()
        if len(self.slopes) > 1:
            self.lengths[-1] -= distance
            self.height -= self.slopes[-1] * distance
        else:
            self.height = self.slopes[0]
