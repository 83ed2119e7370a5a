"""Seeded parameters and items for the cross-checks, and the ways in which a user may give a number."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import cycle
from random import Random
from typing import Any, TypeAlias

from okpverify.model.items import Item

Parameters: TypeAlias = dict[str, Fraction]
ITEMS = 8
VALUES = ("L", "lower", "prediction", "upper", "U")
"""The parameters that an item's value can tie with, in ascending order."""
HAIR = Fraction(1, 3**90)
"""A share of a number that is too small for a float to hold."""


def short(number: float) -> Fraction:
    """Rounds to a few digits, so that the float of the result reads back as the same number."""
    return Fraction(f"{number:.6g}")


def _around(rng: Random, values: Sequence[Fraction], whole: bool = False) -> Parameters:
    """Returns these five values, and other parameters that suit them."""
    alpha = 1 + math.log(values[-1] / values[0])
    free = {
        "trust": rng.random(),
        "a": rng.uniform(1, 9),
        "delta": rng.choice((0.05, 0.3, 2)) * rng.uniform(1, 2),
        "gamma": alpha * 10 ** rng.uniform(0.01, 1.5),
    }
    given = {name: Fraction(math.ceil(one)) if whole else short(one) for name, one in free.items()}
    if whole:
        given["trust"] = Fraction(rng.choice((0, 1, 1, "1/2")))
    bins = 2 + (alpha - 1) / math.log(1 + given["delta"])
    return (
        given | dict(zip(VALUES, values, strict=True)) | {"max_weight": short(rng.uniform(0.1, 0.9) / bins)}
    )


def wide_parameters(rng: Random) -> Parameters:
    """Draws parameters from across twenty orders of magnitude."""
    L, spread = 10 ** rng.uniform(-9, 6), 10 ** rng.choice((0.3, 1, 3, 6))
    powers = 0, *sorted(rng.uniform(0.01, 0.99) for _ in range(3)), 1
    return _around(rng, [short(L * spread**power) for power in powers])


def varied_parameters(rng: Random) -> Iterator[Parameters]:
    """Yields parameters that are in turn wide, whole, and tied. The squares of some overflow a float."""
    for most, scale in cycle(((12, 1), (10**3, 1e-200), (10**9, 1), (40, 1e200))):
        yield wide_parameters(rng)
        yield _around(rng, [Fraction(one) for one in sorted(rng.sample(range(1, most), 5))], whole=True)
        few = [short(scale * 10 ** rng.uniform(-2, 3)) for _ in range(3)]
        yield _around(rng, sorted(rng.choices(few, k=5))) | {"trust": Fraction(rng.choice((0, 1, "0.3")))}


def lengthened(given: Parameters) -> Parameters:
    """Returns nearly the same parameters, with more digits than any rounding would keep."""
    return {name: one * (1 + HAIR if name in ("a", "delta") else 1 - HAIR) for name, one in given.items()}


def sample_items(
    rng: Random, ties: Sequence[Fraction], heaviest: Fraction, *, floats: bool = True
) -> list[Item]:
    """Draws items. Most values tie with one of `ties`, or miss it by the least that their type can."""
    low, high = float(min(ties)) / 2, float(max(ties)) * 1.2

    def value() -> Fraction:
        tie, side = rng.choice(ties), rng.choice((0, 0, 0, -1, 1, None, None))
        if side is None:
            return short(low * (high / low) ** rng.random())
        if floats and side:
            return Fraction(repr(math.nextafter(tie, side * math.inf)))
        return tie * (1 + side * HAIR)

    def weight() -> Fraction:
        share = rng.choice((0, 1)) if rng.random() < 0.2 else rng.random() ** rng.choice((1, 1, 3))
        return short(float(heaviest) * share) if share < 1 else heaviest

    values = [value() for _ in range(ITEMS)]
    return [Item(one, weight()) for one in (sorted(values) if rng.random() < 0.5 else values)]


def number_types() -> list[type]:
    import numpy as np

    return [int, float, np.int64, np.float64, Decimal, Fraction, np.float32]


def as_type(number: Fraction, kind: type) -> Any:
    """Converts a number to this type, or to text. It stays a Fraction if the type cannot hold it."""
    if kind is Fraction or (kind.__module__ == "numpy" and not 1e-30 < float(number) < 1e18):
        return number
    typed = kind(Decimal(number.numerator) / number.denominator)
    return typed if Decimal(str(typed)) == number else number
