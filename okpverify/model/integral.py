"""The exact offline optimum when items cannot be split."""

from collections import Counter
from fractions import Fraction
from itertools import chain, zip_longest
from math import gcd, lcm

from okpverify.model.errors import InputError
from okpverify.model.items import Instance

MAX_PARTIAL_PACKINGS = 5_000_000


class TooHardError(InputError):
    """The integral optimum, an NP-hard problem, did not yield within the work limit."""


def integral_optimum(items: Instance, work_limit: int = MAX_PARTIAL_PACKINGS) -> Fraction:
    fitting = Counter((value, weight) for value, weight in items if 0 < weight <= 1 and value > 0)
    if not fitting:
        return Fraction(0)
    capacity = lcm(*(weight.denominator for _, weight in fitting))
    value_scale = lcm(*(value.denominator for value, _ in fitting))
    bundles = [
        (int(value * value_scale), int(weight * capacity) * copies)
        for (value, weight), count in fitting.items()
        for copies in _binary_split(min(count, 1 // weight))
    ]
    reachable = capacity - capacity % gcd(*(weight for _, weight in bundles))
    return Fraction(
        _best_packing(sorted(bundles, reverse=True), reachable, work_limit), capacity * value_scale
    )


def _binary_split(count: int) -> list[int]:
    """Bundle sizes whose subsets make every number of copies up to `count`."""
    sizes = [1 << power for power in range((count + 1).bit_length() - 1)]
    return [size for size in (*sizes, count - sum(sizes)) if size]


def _best_packing(items: list[tuple[int, int]], capacity: int, work_limit: int) -> int:
    """Start from the greedy packing and reconsider items outward from the first that does not fit."""
    load = best = split = 0
    while split < len(items) and load + items[split][1] <= capacity:
        load, best, split = load + items[split][1], best + items[split][0] * items[split][1], split + 1
    packings = [(load, best)]
    next_in, next_out = split, split - 1
    for index in chain.from_iterable(zip_longest(range(split, len(items)), reversed(range(split)))):
        if index is None:
            continue
        value, weight = items[index]
        if index >= split:
            next_in += 1
        else:
            weight, next_out = -weight, next_out - 1
        packings = _undominated(packings + [(w + weight, p + value * weight) for w, p in packings])
        best = max([best] + [p for w, p in packings if w <= capacity])
        gain_rate = items[next_in][0] if next_in < len(items) else 0
        packings = [
            (w, p)
            for w, p in packings
            if (w <= capacity or next_out >= 0)
            and p + (capacity - w) * (gain_rate if w <= capacity else items[next_out][0]) > best
        ]
        work_limit -= len(packings)
        if not packings:
            break
        if work_limit < 0:
            raise TooHardError(
                "the exact integral optimum is out of reach; round the weights to fewer digits"
            )
    return best


def _undominated(packings: list[tuple[int, int]]) -> list[tuple[int, int]]:
    kept: list[tuple[int, int]] = []
    for load, profit in sorted(packings, key=lambda packing: (packing[0], -packing[1])):
        if not kept or profit > kept[-1][1]:
            kept.append((load, profit))
    return kept
