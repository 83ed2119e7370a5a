"""Cutting the range into cells that are narrow where a profile needs it. Any mesh is sound, if not tight."""

from typing import Any

import numpy as np

from okpverify.algorithms.profiles.profile import Profile
from okpverify.model.boxes import ROUGH, Boxes, Floats

_ROUNDS, _MOST_PARTS, _PEAKS_PER_ROUND = 24, 12, 8


def cells(edges: Floats) -> Boxes:
    return Boxes.around(edges[:-1], edges[1:])


def split(edges: Floats, parts: Any) -> Floats:
    """Cuts each cell into this many parts of equal ratio. The old edges stay as they are."""
    parts = np.broadcast_to(parts, len(edges) - 1).astype(int)
    owner = np.repeat(np.arange(len(parts)), parts)
    rank = np.arange(len(owner)) - (np.cumsum(parts) - parts)[owner]
    inner = edges[owner] * np.exp(np.diff(np.log(edges))[owner] * rank / parts[owner])
    return np.append(np.minimum(inner, edges[owner + 1]), edges[-1])


def shortened(values: Floats, profile: Profile) -> Floats:
    """Rounds rising values to short decimals, by little against their gaps. The profile's own stay."""
    gaps = np.diff(values, prepend=0, append=np.inf)
    digits = np.ceil(4 + np.log10(values / np.maximum(np.minimum(gaps[:-1], gaps[1:]), values / 1e13)))
    short = [float(f"{value:.{count}g}") for value, count in zip(values, digits.astype(int), strict=True)]
    L, U = map(float, profile.span)
    is_own = np.isin(values, [float(number) for number in profile.constants.values()])
    return np.sort(np.clip(np.where(is_own, values, short), L, U))


def parts_for(errors: Floats, budget: float, most: int) -> Floats:
    """Returns how to cut the cells to bring their errors within the budget, with about `most` cells at most.

    A cell's error is taken to go with the square of its width.
    """
    roots = np.sqrt(np.maximum(errors, 0))
    if errors.sum() <= budget:
        return np.ones(len(errors))
    return np.clip(np.ceil(roots * min(roots.sum() / budget, most / roots.sum()) - 0.25), 1, _MOST_PARTS)


def mesh(profile: Profile, c: Boxes, budget: float, most: int) -> Floats:
    """Returns edges on which rounding the profile up to steps adds about `budget` to its load, or less."""
    edges = profile.landmarks()
    for _ in range(_ROUNDS):
        shares, widths = profile.shares(cells(edges), c, ROUGH), np.diff(np.log(edges))
        parts = parts_for((shares.high - shares.low) * widths, budget, most)
        # A jump may land in any cell after a higher share, and loses its width squared on the profit in hand.
        half = np.log(edges[:-1]) / 2
        in_hand = np.exp(np.maximum.accumulate(np.log(shares.high) + half + widths / 2) - half - widths / 2)
        follows_a_fall = shares.low < np.maximum.accumulate(shares.high) * (1 - 1e-9)
        landing = np.where(follows_a_fall, np.ceil(widths * np.sqrt(4 * in_hand / budget)), 1)
        parts = np.maximum(parts, np.minimum(landing, _MOST_PARTS))
        # A jump may start from any peak, however narrow, so its height must be known well.
        at_edges = profile.shares(Boxes.around(edges), c, ROUGH).high
        beside = np.pad(shares.high, 1)
        is_peak = shares.high >= np.maximum(beside[:-2], beside[2:])
        unseen = np.where(is_peak, shares.high - np.maximum(at_edges[:-1], at_edges[1:]), 0)
        peaks = np.argsort(-unseen)[:_PEAKS_PER_ROUND]
        parts[peaks[unseen[peaks] > min(budget / 8, 1e-4)]] = _MOST_PARTS
        parts[widths < 1e-11] = 1
        if parts.max() == 1 or parts.sum() > 3 * most:
            break
        edges = split(edges, parts)
    return edges
