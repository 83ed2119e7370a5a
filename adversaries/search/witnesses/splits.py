"""What becomes of an instance as its items are split ever finer."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.limits import RESOLUTION, Split, piece_excess, stays
from okpverify.model.optimum import Optimum
from okpverify.problems.setting import Setting

from ..candidates.candidate import Candidate
from ..candidates.space import NUDGE, Block, Space
from ..deadline import NEVER, Deadline, paced
from ..evaluation.evaluator import spread_seeds
from ..evaluation.float_runs import result_of
from ..hunt import Hunt, Table

MOST_PIECES = 2**19
_FEWEST_STEPS = 32
_CONVINCING_WEIGHT = 2.0**-14


class Pieces(NamedTuple):
    table: Table
    """The table, which tells the code the new max weight if the setting has one."""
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
    """Yields the instance itself, and then with the heaviest piece a quarter as heavy each time."""
    weight, limits = max(weights), {len(values): max(weights)}
    while (count := sum(_piece_count(each, weight / 4) for each in weights)) <= most and len(limits) < 12:
        limits[count] = weight = weight / 4
    hunt = replace(table.hunt, setting=table.setting, free=None)
    for count in paced(limits, deadline):
        told = count > len(values) and (table.setting.max_weight or table.setting.small_items)
        finer = Table(hunt.with_max_weight(limits[count]), None) if told else table
        yield Pieces(finer, limits[count], *_pieces(table.setting, values, weights, limits[count]))


def _piece_count(weight: float, most: float) -> int:
    """Returns how many pieces an item is split into. That is a power of 2, by which floats divide exactly."""
    return 1 if weight <= most else 1 << math.ceil(math.log2(weight / most))


def _pieces(
    setting: Setting, values: Sequence[float], weights: Sequence[float], most: float
) -> tuple[list[float], list[float]]:
    """Splits the items. The pieces of a ramp's step differ slightly in value, since a fault may need that."""
    named, copies = [float(number) for number in setting.variables().values()], Counter(values)
    more_values, more_weights = list[float](), list[float]()
    for value, weight in zip(values, weights, strict=True):
        count = _piece_count(weight, most)
        is_step = count > 1 and copies[value] == 1 and len(copies) > _FEWEST_STEPS and not setting.values
        if is_step and all(abs(value - number) > NUDGE * value for number in named):
            step = value * NUDGE / 2 / count
            more_values += [value + step * piece for piece in range(count)]
        else:
            more_values += [value] * count
        more_weights += [weight / count] * count
    return more_values, more_weights


def splits_of(
    table: Table,
    values: Sequence[float],
    weights: Sequence[float],
    optimum: Optimum,
    deadline: Deadline,
    least_mean: float | None = None,
) -> list[Split]:
    """Measures the ratio on ever finer pieces, until the excess is gone or is seen to stay.

    A randomized algorithm has a `least_mean` ratio on the instance itself, which is lowered by as much as the
    runs differ from one weight to another, whether through the weights or by chance.
    """
    splits, ratios, best = list[Split](), list[float](), float(optimum.profit)
    seeds = spread_seeds() if least_mean else [0]
    for finer in ever_finer(table, values, weights, deadline, MOST_PIECES // len(seeds)):
        runs = [finer.table.play(finer.values, finer.weights, seed) for seed in seeds]
        if any(run.fault for run in runs):
            break
        profit = sum(
            result_of(table.setting.problem, finer.values, finer.weights, run.amounts) for run in runs
        ) / len(runs)
        limit = finer.table.limit_on(optimum)
        ratios.append(ratio := best / profit if profit > 0 else math.inf)
        if least_mean:
            ratio = max(1.0, least_mean * (min(ratios) / max(ratios) if min(ratios) < max(ratios) else 1))
        splits.append(last := Split(finer.weight, ratio, limit))
        if len(splits) > 1 and last.excess <= min(RESOLUTION, piece_excess(last, max(values) / best)):
            break
        if last.weight <= _CONVINCING_WEIGHT and stays(splits, max(values) / best):
            break
    return splits


def splits_for(
    algorithm: Algorithm,
    setting: Setting,
    bound: str,
    values: Sequence[float],
    weights: Sequence[float],
    optimum: Optimum,
) -> list[Split]:
    """Works like `splits_of` on an instance from outside a search, in a setting that lacks nothing."""
    table = Table(Hunt(algorithm, setting, bound, None).reloaded(), None)
    return splits_of(table, values, weights, optimum, NEVER)


def thinned(space: Space, candidate: Candidate) -> Candidate:
    """Rebuilds a candidate from this space's light items. Ramps gain steps, and idle weight is left out."""
    blocks: list[Block] = []
    for block in candidate.blocks:
        if block.weight <= space.unit:
            blocks.append(block)
        elif block.is_ramp:
            count = max(min(block.count, space.max_items // 4), min(block.total, 1.5) / space.unit)
            ramp = [space.block(block.first, block.last, count, space.unit)]
            floods = block.weight > 1 / 4
            blocks += space.load(block.first, 1) + ramp + space.load(block.last, 1) if floods else ramp
        else:
            blocks += space.load(block.first, min(block.total, 2))
    return Candidate(candidate.prediction, tuple(blocks))
