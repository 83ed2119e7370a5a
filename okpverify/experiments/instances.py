"""Batches of instances, and the paper's synthetic ones."""

from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from okpverify.model.items import Item, make_items
from okpverify.problems.setting import Span

Floats: TypeAlias = NDArray[np.float64]

SYNTHETIC_ITEMS = 150
COUNTED_VALUES = 100
COUNTED_WEIGHT = Fraction(1, 10_000)


class Batch(NamedTuple):
    """Instances, one to a row. Each float stands for the decimal that Python prints for it."""

    values: Floats
    weights: Floats
    span: Span
    max_weight: Fraction | None = None

    def items(self, row: int) -> list[Item]:
        return make_items(zip(self.values[row].tolist(), self.weights[row].tolist(), strict=True))


class Optima(NamedTuple):
    profit: Floats
    critical_value: Floats
    critical_weight: Floats


def power_law(rng: Generator, count: int, U: int) -> Batch:
    """Draws values 1 + (U - 1) X^5 and weights 1 + (50 + g) Y^5, scaled so that the heaviest weighs 1."""
    values, weights = rng.random((2, count, SYNTHETIC_ITEMS))
    for draws, spread in ((values, U - 1), (weights, rng.normal(50, 10, (count, 1)).clip(min=0))):
        # In place and without pow, which would take longer than playing the algorithms.
        fourth = np.square(draws)
        draws *= np.square(fourth, out=fourth)
        draws *= spread
        draws += 1
    weights /= weights.max(axis=1, keepdims=True)
    return Batch(values, weights, (Fraction(1), Fraction(U)))


def equal_weights(values: Floats, weight: Fraction, span: Span) -> Batch:
    rows = np.array(values, np.float64, ndmin=2)
    return Batch(rows, np.full(rows.shape, float(weight)), span, weight)


def least_counts(rng: Generator) -> list[int]:
    """Draws how often each of the values 1 to 100 arrives at least, as in SENTINEL's synthetic data."""
    return rng.integers(50, 150, COUNTED_VALUES, endpoint=True).tolist()


def counted_values(rng: Generator, least: list[int], most: list[int]) -> Floats:
    counts = rng.integers(least, most, endpoint=True)
    return rng.permutation(np.repeat(np.arange(1.0, COUNTED_VALUES + 1), counts))
