"""An upper bound on the load of a step profile, which is the most that any chain costs.

docs/profiles.md derives it. The table holds whole multiples of 1/UNIT, and every step rounds up.
"""

from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from okpverify.model.boxes import Boxes, Floats

Integers: TypeAlias = NDArray[np.int64]
_BITS = 30
UNIT = 2**_BITS
_BLOCK = 32
"""The table is given new rows once in this many cells."""


def _units(numbers: Floats) -> Integers:
    return np.ceil(np.clip(numbers, -8, 8) * UNIT).astype(np.int64)


def _times(a: Integers, b: Integers) -> Integers:
    return (a * b + (UNIT - 1)) >> _BITS


def _weight_below(weights: Boxes) -> Integers:
    return -_units(-np.clip(weights.low, 0, 1))


def load_bound(edges: Floats, shares: Floats, resolution: int) -> Fraction | None:
    """Bounds the load of the profile that has these shares between the edges. None means over 1 by far.

    After a cell, the table bounds W(x, y) = max over a of A(a, x) + s(a) y. Here a is any value so far, and
    A(a, x) is the most that a chain up to a can cost, less x times its profit. W is convex, so chords between
    the table's entries lie above it. The rows have x = 1/edge for some of the edges ahead, and last x = 0.
    The columns have y from 0 to 1, and `resolution` sets how many there are of both.
    """
    if shares.max() > 1:
        return None
    one, two, heights, places = Boxes.of(1), Boxes.of(2), Boxes.around(shares), Boxes.around(edges)
    fall = places[:-1] / places[1:]
    width, half = -fall.log(), (one - fall) / (one + fall)
    # A ramp over the cell adds these to a chain that enters at its start, its end, or its middle.
    ramps = [
        _units((heights * gain).high).tolist() for gain in (width, width - one + fall, width - two * half)
    ]
    middle_weight, middle_over_end = _weight_below(fall / (one + fall)), (one - half).low
    slopes, earlier = _units(heights.high), np.maximum.accumulate(np.append(0, shares))
    ys = np.arange(resolution + 1) ** 2 * UNIT // resolution**2
    gaps, values = np.diff(ys), np.append(edges, np.inf)
    rows, table = np.array([0, len(shares), len(edges)]), np.zeros((3, resolution + 1), np.int64)

    def at(row: Integers, y: Integers) -> Integers:
        left = ys[1:-1].searchsorted(y)
        return row[left] - (row[left] - row[left + 1]) * (y - ys[left]) // gaps[left]

    def beyond(ratios: Floats) -> Integers:
        # Before the scaling, the ratios are off by far less than the one unit that is added.
        return np.minimum(UNIT + 1 - (ratios * UNIT).astype(np.int64), UNIT)

    for cell, share in enumerate(shares.tolist()):
        if cell % _BLOCK == 0:
            rows, table = _with_rows_for(cell, edges, rows, table, resolution)
        first, rows, table = table[0], rows[1:], table[1:]
        ratios = values[cell + 1] / values[rows]
        y, best = beyond(ratios), table[:, 0]
        ramped = max(first[0] + ramps[0][cell], best[0] + ramps[1][cell])
        if share < earlier[cell]:
            middle = table[0] + _times(first - table[0], middle_weight[cell])
            landed = at(middle, beyond(ratios * middle_over_end[cell]))
            ramped = max(ramped, landed[0] + ramps[2][cell])
            best = np.maximum(np.maximum(best, landed), at(table[0], y))
        table[:, 0] = best = np.maximum(best, ramped + _times(slopes[cell], y))
        if best.max() > 2 * UNIT:  # This also keeps every product within 64 bits.
            return None
        if cell + 1 < len(shares) and shares[cell + 1] < share:
            np.maximum(table, best[:, None] + _times(slopes[cell], ys), out=table)
    return Fraction(int(table[-1, 0]), UNIT)


def _with_rows_for(
    cell: int, edges: Floats, rows: Integers, table: Integers, resolution: int
) -> tuple[Integers, Integers]:
    """Adds rows for the next block's edges, and ever fewer beyond, on chords between the old rows."""
    ahead, last = np.arange(cell + 1, len(edges)), len(edges) - 1
    reach = np.sqrt(1 - edges[cell] / edges[cell:])
    # An edge stands for as many on each side as the power of two in its index, so rows are never given up.
    radius = ahead & -ahead
    covered = reach[np.minimum(ahead + radius, last) - cell] - reach[np.maximum(ahead - radius, cell) - cell]
    is_wanted = (ahead <= cell + _BLOCK) | (covered * resolution > 2)
    is_wanted[rows[1:-1] - cell - 1] = False
    new = ahead[is_wanted]
    after = rows.searchsorted(new)
    start, here, end = (Boxes.around(edges[index]) for index in (rows[after - 1], new, rows[after]))
    # W falls as x rises, so a weight that is rounded down gives a bound too.
    weights = _weight_below((start / here - start / end) / (Boxes.of(1) - start / end))
    chords = table[after] + _times(table[after - 1] - table[after], weights[:, None])
    return np.insert(rows, after, new), np.insert(table, after, chords, axis=0)
