"""The adversary that solves: the values, then the weights, as a linear-fractional program in a trust region.

With the order fixed, the optimum and the algorithm's profit are both linear in the values for as long as no
decision changes. Decisions do change, so both are measured at the edges of a trust region, which shrinks
when a solution disappoints. The Charnes-Cooper substitution turns their quotient into a linear program.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple

from ..candidates.candidate import Candidate
from ..candidates.space import BESIDE, Space
from ..evaluation.evaluator import Evaluator, Trial
from ..improvement.edits import revalued
from ..improvement.ramps import finer

SOLVE_COST = 20
"""The evaluations charged for one program, which takes about as long as that many runs."""
MAX_VARIABLES = 12
_MAX_STEPS = 14
_SMALLEST_RADIUS = 1e-4


class Variables(NamedTuple):
    now: list[float]
    lowest: list[float]
    highest: list[float]
    plan_at: Callable[[Sequence[float]], Candidate]
    load: list[float]
    """What a unit of each adds to the weight above the prediction."""
    room: float
    """How much more of that weight the promise allows."""


def optimise(evaluator: Evaluator, rng: Random) -> None:
    elites = [
        entry.candidate
        for entry in evaluator.archive.ranked("score")
        if entry.length <= evaluator.handy_items
    ]
    while True:
        start = elites.pop(int(len(elites) * rng.random() ** 3)) if elites else _random_start(evaluator, rng)
        best = _ascend(evaluator, evaluator.test(start), rng)
        while (
            best.candidate.has_ramp
            and evaluator.archive.best
            and best.score > 0.7 * evaluator.archive.best.merit
        ):
            denser = evaluator.test(finer(evaluator, best.candidate)[0])
            if denser.score <= best.score * (1 + 1e-4):
                break
            best = denser


def _random_start(evaluator: Evaluator, rng: Random) -> Candidate:
    """Returns the best of a few random orders, most of them from the worst value to the best."""
    prediction = evaluator.hunt.random_prediction(rng)
    space, trials = evaluator.space(prediction), []
    for _ in range(6):
        values = [space.random_value(rng) for _ in range(rng.randint(1, 4))]
        values = sorted(values, reverse=space.best < space.worst) if rng.random() < 0.7 else values
        blocks = space.ramp(space.worst, values[0]) if rng.random() < 0.3 else []
        for value in values:
            blocks += space.load(value, space.random_total(rng))
        trials.append(evaluator.test(Candidate(prediction, tuple(blocks))))
    return max(trials, key=lambda trial: trial.score).candidate


def _ascend(evaluator: Evaluator, best: Trial, rng: Random) -> Trial:
    space = evaluator.space(best.candidate.prediction)
    radius = max(1.0, math.log(space.high / space.low) / 2)
    for _ in range(_MAX_STEPS):
        before = best.score
        if not 0 < before < math.inf or radius < _SMALLEST_RADIUS:
            break
        best = _step(evaluator, best, _values(space, best.candidate, radius, rng))
        best = _step(evaluator, best, _weights(space, best.candidate, radius))
        if best.score <= before * (1 + 1e-4):
            radius /= 4
    return best


def _values(space: Space, candidate: Candidate, radius: float, rng: Random) -> Variables:
    """Makes a variable of each distinct value. Under a promise, none crosses an end of the prediction."""
    distinct = sorted({value for block in candidate.blocks for value in (block.first, block.last)})
    now = rng.sample(distinct, min(len(distinct), MAX_VARIABLES))

    def side(value: float) -> tuple[float, float]:
        if not space.promised:
            return space.low, space.high
        if value < space.lower:
            return space.low, space.lower * (1 - BESIDE)
        return (
            (space.lower, space.upper) if value <= space.upper else (space.upper * (1 + BESIDE), space.high)
        )

    return Variables(
        now,
        [min(value, max(side(value)[0], value * math.exp(-radius))) for value in now],
        [max(value, min(side(value)[1], value * math.exp(radius))) for value in now],
        lambda values: revalued(space, candidate, dict(zip(now, values, strict=True))),
        [0.0] * len(now),
        1.0,
    )


def _weights(space: Space, candidate: Candidate, radius: float) -> Variables:
    blocks = candidate.blocks[-MAX_VARIABLES:]

    def plan_at(weights: Sequence[float]) -> Candidate:
        changed = (space.block(*block[:3], weight) for block, weight in zip(blocks, weights, strict=True))
        return Candidate(candidate.prediction, (*candidate.blocks[:-MAX_VARIABLES], *changed))

    above = [block for block in candidate.blocks if space.promised and block.first > space.upper]
    return Variables(
        [block.weight for block in blocks],
        [space.weight(block.weight * math.exp(-radius)) for block in blocks],
        [
            max(block.weight, min(space.unit, block.weight * math.exp(radius) + radius / 16))
            for block in blocks
        ],
        plan_at,
        [block.count if block in above else 0 for block in blocks],
        max(0, 1 - space.lightest - sum(block.total for block in above)),
    )


def _step(evaluator: Evaluator, base: Trial, variables: Variables) -> Trial:
    """Takes one step, in which each variable may move part of the way to its lowest or highest point."""
    if not 0 < base.score < math.inf:
        return base
    now, best = variables.now, base
    shifts, demand, profit, load = ([0.0] * (2 * MAX_VARIABLES) for _ in range(4))
    for index, current in enumerate(now):
        for way, edge in ((2 * index, variables.lowest[index]), (2 * index + 1, variables.highest[index])):
            moved = [*now[:index], edge, *now[index + 1 :]]
            if edge != current and (probe := evaluator.test(variables.plan_at(moved))).score:
                shifts[way], load[way] = edge - current, (edge - current) * variables.load[index]
                demand[way], profit[way] = (
                    probe.demand / base.demand - 1,
                    probe.denominator / base.denominator - 1,
                )
                best = max(best, probe, key=lambda trial: trial.score)
    if best is base:
        return base  # No direction gains, so the program's solution is to stay.
    evaluator.charge(SOLVE_COST)
    if shares := best_shares(demand, profit, load, variables.room):
        moves = [share * shift for share, shift in zip(shares, shifts, strict=True)]
        solution = [current + moves[2 * index] + moves[2 * index + 1] for index, current in enumerate(now)]
        solution = [min(max(x, low), high) for x, low, high in zip(solution, *variables[1:3], strict=True)]
        best = max(best, evaluator.test(variables.plan_at(solution)), key=lambda trial: trial.score)
    return best


def best_shares(
    demand: list[float], profit: list[float], load: list[float], room: float
) -> list[float] | None:
    """Finds the t >= 0 that maximises (1 + demand.t)/(1 + profit.t), with load.t <= room, pair sums <= 1."""
    import cvxpy

    program, parameters, scaled, scale = _program()
    for parameter, numbers in zip(parameters, (demand, profit, load), strict=False):
        parameter.value = [min(max(number, -1e6), 1e6) for number in numbers]
    parameters[-1].value = room
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # A warm start would make the answer depend on which task this process ran before.
            program.solve(solver=cvxpy.HIGHS, warm_start=False)
    except cvxpy.SolverError:
        return None
    if program.status != cvxpy.OPTIMAL or not scale.value > 0:
        return None
    return [round(float(share / scale.value), 9) for share in scaled.value]


@cache
def _program() -> tuple[Any, list[Any], Any, Any]:
    """Builds the linear program once, with its data as parameters."""
    import cvxpy

    demand, profit, load = (cvxpy.Parameter(2 * MAX_VARIABLES) for _ in range(3))
    room = cvxpy.Parameter()
    scaled, scale = cvxpy.Variable(2 * MAX_VARIABLES, nonneg=True), cvxpy.Variable(nonneg=True)
    constraints = [
        scale + profit @ scaled == 1,
        scaled[0::2] + scaled[1::2] <= scale,
        load @ scaled <= room * scale,
        scale <= 1e3,  # The model may not predict a profit of nothing.
    ]
    program = cvxpy.Problem(cvxpy.Maximize(scale + demand @ scaled), constraints)
    return program, [demand, profit, load, room], scaled, scale
