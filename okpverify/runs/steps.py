"""A run step by step, with the trades that its deadline forced."""

from typing import NamedTuple

import numpy as np

from okpverify.model.columns import Floats, ItemColumns
from okpverify.problems.problem import NOISE, Problem
from okpverify.runs.audit import accounts, gains


class Steps(NamedTuple):
    """Each array has an entry for each item, in the units of the item file."""

    value: Floats
    weight: Floats
    taken: Floats
    forced: Floats
    filled: Floats
    """All that was taken or forced so far."""
    result: Floats


def steps_of(problem: Problem, columns: ItemColumns, amounts: Floats) -> Steps:
    problem, scale = problem.in_floats, float(columns.capacity)
    forced = problem.traded(accounts(amounts), amounts) - amounts
    forced[forced < NOISE * problem.capacity] = 0
    parts = columns.weights, amounts, forced, np.cumsum(amounts + forced)
    result = np.cumsum(gains(problem, columns, amounts))
    return Steps(columns.values, *(scale * part for part in (*parts, result)))
