"""A step profile that promises no less than a given profile, and that pursuit can keep."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from okpverify.algorithms.profiles.load import load_bound
from okpverify.algorithms.profiles.mesh import cells, mesh, shortened
from okpverify.algorithms.profiles.profile import Profile
from okpverify.model.boxes import Boxes, Floats

MARGIN = 1e-7
"""Each step exceeds the profile by this part of it, which covers the rounding of a rule in floats."""
MOST_STEPS = 30_000
MOST_RESOLUTION = 256
_LEAST_SHARE = 1e-12


class Staircase(NamedTuple):
    edges: Floats
    """They rise from L to U."""
    shares: Floats
    """The share of the optimum that is promised from each edge to the next."""
    resolution: int
    """The size of the table that bounds its load."""

    @staticmethod
    def over(profile: Profile, c: Fraction, budget: float) -> "Staircase":
        """Rounds the profile up to steps, whose load is about `budget` higher than its own."""
        edges = shortened(mesh(profile, Boxes.of(c), budget, MOST_STEPS), profile)
        owed = np.maximum(_owed(profile, c, edges) * (1 + MARGIN), _LEAST_SHARE)
        shares = np.array([float(f"{share:.8g}") for share in owed])
        resolution = int(np.clip(1.5 / np.sqrt(budget), 16, MOST_RESOLUTION))
        return Staircase(edges, shares, resolution)

    def covers(self, profile: Profile, c: Fraction) -> bool:
        """Tells whether the steps span the range, and each is shown to lie above the profile."""
        L, U = map(float, profile.span)
        spans = self.edges[0] == L and self.edges[-1] == U and (np.diff(self.edges) >= 0).all()
        return bool(spans and (self.shares > _owed(profile, c, self.edges)).all())

    def load(self) -> Fraction | None:
        return load_bound(*self)


def _owed(profile: Profile, c: Fraction, edges: Floats) -> Floats:
    return profile.shares(cells(edges), Boxes.of(c)).high * (1 + MARGIN)
