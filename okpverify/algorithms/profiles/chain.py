"""A hard input, and the capacity that it costs every algorithm that keeps a profile.

The input sends each value of a rising chain twice, with the weights 1 - epsilon and epsilon. The chain is
given by its turning points, between which it either jumps, or ramps in steps that are as fine as needed.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from okpverify.algorithms.profiles.mesh import cells, parts_for, split
from okpverify.algorithms.profiles.profile import Profile
from okpverify.model.boxes import Boxes, Floats

EPSILON = 1e-9
MOST_VALUES = 300_000


class Chain(NamedTuple):
    values: Floats
    ramps: Any
    """For each value but the last, it tells whether the chain ramps from there to the next."""

    def cut(self, parts: Any) -> "Chain":
        """Returns the same chain, with each ramp cut into this many."""
        parts = np.where(self.ramps, parts, 1).astype(int)
        return Chain(split(self.values, parts), np.repeat(self.ramps, parts))

    def narrowed(self, width: float) -> "Chain":
        """Returns the same chain, with no ramp's logarithm wider than this."""
        return self.cut(np.maximum(1, np.ceil(np.diff(np.log(self.values)) / width)))

    def joined(self) -> "Chain":
        """Returns the same chain by its turning points alone."""
        is_turn = np.ones(len(self.values), bool)
        is_turn[1:-1] = ~(self.ramps[:-1] & self.ramps[1:])
        return Chain(self.values[is_turn], self.ramps[is_turn[:-1]])

    def cost(self, shares: Floats, along: Floats) -> float:
        """Returns a lower bound on the cost, from lower bounds on the share at each value and on each ramp.

        After the value o the profit is at least h, and the cost is the sum of h (1/o - 1/next o).
        """
        values = Boxes.around(self.values)
        before = np.append(0, np.where(self.ramps, 0, shares[:-1]))
        owed = (values * _points(np.maximum(shares, before))).low
        rates = _points(np.maximum.accumulate(owed)) / values
        one, starts, ends = Boxes.of(1), values[:-1], values[1:]
        waiting = (rates[:-1] * (one - starts / ends)).low
        # These are two terms of a series for ln(end/start), all of whose terms are positive.
        half = (ends - starts) / (ends + starts)
        lengths = half * (Boxes.of(2) + half * half * Boxes.of(Fraction(2, 3)))
        ramping = np.where(self.ramps, (_points(along) * lengths).low, 0)
        return math.nextafter(math.fsum([*np.maximum(waiting, ramping).tolist(), rates.low[-1]]), 0)


def _points(numbers: Floats) -> Boxes:
    return Boxes(numbers, numbers)


def forbids(chain: Chain, profile: Profile, c: Boxes) -> bool:
    """Tells whether the chain is shown to cost more than the whole knapsack at each of these c."""
    chain = chain.narrowed(0.05)
    while True:
        shares = profile.shares(Boxes.around(chain.values), c).low
        along = profile.shares(cells(chain.values), c).low
        # The margin pays for epsilon, and for the ramps' steps being finite.
        cost = chain.cost(shares, along)
        if cost > 1 + 3 * EPSILON:
            return True
        widths, most = np.diff(np.log(chain.values)), np.maximum(shares[:-1], shares[1:])
        errors = np.where(chain.ramps, (most - along + most * widths**4 / 40) * widths, 0)
        if cost + 2 * errors.sum() <= 1 + 3 * EPSILON or len(chain.values) > MOST_VALUES:
            return False
        finer = chain.cut(parts_for(errors, errors.sum() / 2.5, MOST_VALUES))
        if len(finer.values) == len(chain.values):
            return False
        chain = finer
