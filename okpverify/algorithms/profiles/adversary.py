"""Looking for the costliest chain, in floats. Nothing here is trusted."""

from typing import Any

import numpy as np

from okpverify.algorithms.profiles.chain import Chain
from okpverify.algorithms.profiles.mesh import mesh, split
from okpverify.algorithms.profiles.profile import HOPELESS, Profile
from okpverify.model.boxes import ROUGH, Boxes, Floats

_NO_MOVE, _RAMP = -1, -2
"""These stand in the table of origins where no jump ends at a value."""
_POLISHES = 4
_CLOSE = 0.01
"""A chain is polished only if its cost is this close to 1."""


def _shares(profile: Profile, values: Floats, c: Boxes) -> Floats:
    return profile.shares(Boxes.around(values), c, ROUGH).low


def estimated_cost(chain: Chain, profile: Profile, c: Boxes) -> float:
    return chain.cost(*_sampled(profile, chain.values, c))


def _sampled(profile: Profile, values: Floats, c: Boxes) -> tuple[Floats, Floats]:
    """Returns the share at each value, and by Simpson's rule its mean up to the next one."""
    shares = _shares(profile, split(values, 2), c)
    return shares[::2], (shares[:-1:2] + 4 * shares[1::2] + shares[2::2]) / 6


def costliest_chain(profile: Profile, scale: float) -> Chain:
    """Returns the best chain on a mesh, which is then refined around that chain's turns."""
    c, grid = Boxes.around(scale), profile.landmarks()
    if (shares := _shares(profile, grid, c)).max() > HOPELESS / 2:
        return Chain(grid[[shares.argmax()]], np.zeros(0, bool))
    grid = np.unique(mesh(profile, c, 0.01, 250))
    for _ in range(_POLISHES):
        cost, chain = _best_on(grid, *_sampled(profile, grid, c))
        if abs(cost - 1) > _CLOSE:
            break
        turns = np.searchsorted(grid, chain.joined().values)
        is_near = np.isin(np.arange(len(grid) - 1), [turns - 1, turns])
        grid = np.unique(split(grid, np.where(is_near, 6 if len(turns) < 20 else 2, 1)))
    return chain.narrowed(0.1)


def _best_on(grid: Floats, shares: Floats, along: Floats) -> tuple[float, Chain]:
    """Returns the costliest chain on these values, and its cost.

    A chain is a row of moves that do not overlap. A move from a to b makes the profit b s(a). The entry
    [i, j] of the table is the most that moves up to value i can cost, less their profit over value j.
    """
    size, places = len(grid), np.append(grid, np.inf)
    table = np.zeros((size, size + 1))
    came_from = np.full((size, size + 1), _NO_MOVE)
    ramps = along * np.diff(np.log(grid))
    starts = np.zeros(0, int)
    for end in range(size):
        # A move is better started at a later value, unless the share there is lower.
        starts = np.append(starts[shares[starts] > shares[end]], end)
        table[end] = table[end - 1] if end else 0
        kept = 1 - grid[end] / places[end + 1 :]
        moves = table[starts, end, None] + shares[starts, None] * kept
        best, origin = moves.max(axis=0), starts[moves.argmax(axis=0)]
        if end:
            ramp = table[end - 1, end - 1] + ramps[end - 1]
            origin = np.where(ramp + shares[end] * kept > best, _RAMP, origin)
            best = np.maximum(best, ramp + shares[end] * kept)
            if ramp > table[end, end]:
                table[end, end], came_from[end, end] = ramp, _RAMP
        came_from[end, end + 1 :] = np.where(best > table[end, end + 1 :], origin, _NO_MOVE)
        table[end, end + 1 :] = np.maximum(table[end, end + 1 :], best)
    return table[-1, -1], _traced(grid, came_from)


def _traced(grid: Floats, came_from: Any) -> Chain:
    visited, ramp_starts = set(), set()
    end, following = len(grid) - 1, len(grid)
    while end >= 0:
        origin = came_from[end, following]
        if origin == _NO_MOVE:
            end -= 1
        elif origin == _RAMP:
            visited |= {end - 1, end}
            ramp_starts.add(end - 1)
            end = following = end - 1
        else:
            visited |= {origin, end}
            end, following = origin, end
    order = sorted(visited) or [0]
    return Chain(grid[order], np.array([index in ramp_starts for index in order[:-1]], bool))
