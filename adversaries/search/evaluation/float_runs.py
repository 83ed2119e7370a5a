"""The rules of the problem on one run in floats, with shortcuts for the inner loop of a search."""

from collections.abc import Sequence
from itertools import compress
from operator import ne, sub

from okpverify.problems.problem import Problem
from okpverify.problems.rules import FLOAT_TOLERANCE, Fault, audit

SLACK = float(FLOAT_TOLERANCE)
Floats = Sequence[float]


def infeasibility(
    problem: Problem, values: Floats, weights: Floats, amounts: Floats, precision: float = 0.0
) -> Fault | None:
    """Returns the fault of the first amount that is illegal or overfills, if there is one."""
    has_plain_limits = problem.is_packing or problem.has_deadline
    if not amounts or (has_plain_limits and _is_plainly_legal(problem.in_floats, weights, amounts)):
        return None
    return audit(problem, list(zip(values, weights, strict=True)), amounts, precision).fault


def _is_plainly_legal(problem: Problem, weights: Floats, amounts: Floats) -> bool:
    if sum(amounts) > problem.capacity * (1 + SLACK):
        return False
    if min(amounts) < -SLACK or max(map(sub, amounts, weights)) > SLACK:
        return False
    if problem.packs_whole_items:
        return not any(compress(map(ne, amounts, weights), amounts))
    return not (problem.integral and any(amount % 1 for amount in set(amounts)))


def infeasible_by(kind: str, problem: Problem, values: Floats, weights: Floats, amounts: Floats) -> float:
    """Returns the weight by which a run overfills, or by which its amounts are illegal in all."""
    found = audit(problem, list(zip(values, weights, strict=True)), amounts)
    return found.overfilled_by if kind == "capacity" else found.illegal_by


def result_of(problem: Problem, values: Floats, weights: Floats, amounts: Floats) -> float:
    """Returns the profit or the cost. An item with no amount counts as refused."""
    return problem.in_floats.quick_result(values, weights, [*amounts, *[0.0] * (len(values) - len(amounts))])
