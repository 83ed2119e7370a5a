"""The rules of the problem on one run in floats, with shortcuts for the inner loop of a search."""

from collections.abc import Sequence
from itertools import compress
from operator import mul, ne, sub

from okpverify.problems.problem import Account, Problem
from okpverify.problems.rules import FLOAT_TOLERANCE, Fault, audit

SLACK = float(FLOAT_TOLERANCE)
Floats = Sequence[float]


def infeasibility(
    problem: Problem, values: Floats, weights: Floats, amounts: Floats, precision: float = 0.0
) -> Fault | None:
    """Returns the fault of the first amount that is illegal or overfills, if there is one."""
    if not amounts or (problem.is_packing and _is_plainly_legal(weights, amounts, problem.integral)):
        return None
    return audit(problem, list(zip(values, weights, strict=True)), amounts, precision).fault


def _is_plainly_legal(weights: Floats, amounts: Floats, integral: bool) -> bool:
    if sum(amounts) > 1 + SLACK or min(amounts) < -SLACK or max(map(sub, amounts, weights)) > SLACK:
        return False
    return not (integral and any(compress(map(ne, amounts, weights), amounts)))


def infeasible_by(kind: str, problem: Problem, values: Floats, weights: Floats, amounts: Floats) -> float:
    """Returns the weight by which a run overfills, or by which its amounts are illegal in all."""
    found = audit(problem, list(zip(values, weights, strict=True)), amounts)
    return found.overfilled_by if kind == "capacity" else found.illegal_by


def result_of(problem: Problem, values: Floats, weights: Floats, amounts: Floats) -> float:
    """Returns the profit or the cost. An item with no amount counts as refused."""
    if problem.is_packing and values:
        end = Account(sum(amounts, 0.0), sum(map(mul, values, amounts), 0.0), 0.0, 0)
        return float(end.result + problem.closing(end, (values[-1], weights[-1])))
    padded = [*amounts, *[0.0] * (len(values) - len(amounts))]
    return float(problem.in_floats.result(list(zip(values, weights, strict=True)), padded, 0.0))
