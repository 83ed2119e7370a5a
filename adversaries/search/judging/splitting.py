"""What becomes of an instance as its items are split ever finer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from okpverify.evidence.limits import RESOLUTION, Split, piece_count, piece_excess, pieces, stays
from okpverify.model.optimum import Optimum
from okpverify.model.setting import Setting
from okpverify.usercode import UserAlgorithm

from ..candidates.candidate import Candidate
from ..candidates.space import Block, Space
from ..deadline import NEVER, Deadline, paced
from ..evaluating.prefix_scores import profit_of
from ..problem import Problem, Table

MOST_PIECES = 2**19
_CONVINCING_WEIGHT = 2.0**-14


class Pieces(NamedTuple):
    table: Table
    """It tells the code the new max weight, if the setting has one."""
    weight: float
    values: list[float]
    weights: list[float]


def ever_finer(
    table: Table,
    values: Sequence[float],
    weights: Sequence[float],
    deadline: Deadline,
    most: int = MOST_PIECES,
) -> Iterator[Pieces]:
    """The instance itself, and then with the heaviest piece a quarter as heavy each time."""
    weight, limits = max(weights), {len(values): max(weights)}
    while (count := sum(piece_count(each, weight / 4) for each in weights)) <= most and len(limits) < 12:
        limits[count] = weight = weight / 4
    problem = replace(table.problem, setting=table.setting, free=None)
    for count in paced(limits, deadline):
        told = count > len(values) and (table.setting.max_weight or table.setting.small_items)
        finer = Table(problem.with_max_weight(limits[count]), None) if told else table
        yield Pieces(finer, limits[count], *pieces(values, weights, limits[count]))


def splits_of(
    table: Table,
    values: Sequence[float],
    weights: Sequence[float],
    optimum: Optimum,
    deadline: Deadline,
    seeds: Sequence[int] = (0,),
) -> list[Split]:
    """Its ratio on ever finer pieces, until the excess is gone or is seen to stay."""
    splits, best = list[Split](), float(optimum.profit)
    for finer in ever_finer(table, values, weights, deadline, MOST_PIECES // len(seeds)):
        runs = [finer.table.play(finer.values, finer.weights, seed) for seed in seeds]
        if any(run.fault for run in runs):
            break
        profit = sum(profit_of(table.setting, finer.values, run.amounts) for run in runs) / len(runs)
        limit = finer.table.limit(float(optimum.critical_weight))
        splits.append(last := Split(finer.weight, best / profit if profit > 0 else math.inf, limit))
        if len(splits) > 1 and last.excess <= min(RESOLUTION, piece_excess(last, max(values) / best)):
            break
        if last.weight <= _CONVINCING_WEIGHT and stays(splits, max(values) / best):
            break
    return splits


def splits_for(
    algorithm: str | UserAlgorithm,
    setting: Setting,
    bound: str,
    values: Sequence[float],
    weights: Sequence[float],
    optimum: Optimum,
) -> list[Split]:
    """The same for an instance from elsewhere, in a setting that lacks nothing."""
    table = Table(Problem(algorithm, setting, bound, None).reloaded(), None)
    return splits_of(table, values, weights, optimum, NEVER)


def thinned(space: Space, candidate: Candidate) -> Candidate:
    """The same shape in the light items of this space. Ramps gain steps, and idle weight is left out."""
    blocks: list[Block] = []
    for block in candidate.blocks:
        if block.weight <= space.unit:
            blocks.append(block)
        elif block.is_ramp:
            floods = block.weight > 1 / 4
            count = max(min(block.count, space.max_items // 4), min(block.total, 1.5) / space.unit)
            blocks += space.load(block.first, 1) * floods
            blocks += [space.block(block.first, block.last, count, space.unit)]
            blocks += space.load(block.last, 1) * floods
        else:
            blocks += space.load(block.first, min(block.total, 2))
    return Candidate(candidate.prediction, tuple(blocks))
