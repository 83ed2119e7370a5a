"""A knapsack game as a sparse linear program, solved in floats."""

import warnings
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.evidence.games.certificate import Dual
from okpverify.evidence.games.nodes import ROOT, Game

TOLERANCE = 1e-10
"""The tightest tolerance that HiGHS accepts."""
ROBUST_MARGIN = 1e-12
"""Robustness is overshot by this much, so that it survives the rounding of the amounts."""
PIVOTS_PER_NODE = 10


class Proposal(NamedTuple):
    """An answer that has not been checked."""

    share: Fraction
    """The multiple of the optimum that the strategy gains: one over the ratio, or minus a buyer's ratio."""
    amounts: list[Fraction]
    dual: Dual


def propose(game: Game) -> Proposal | None:
    """Returns HiGHS's optimum, if it finds one.

    Amounts are measured against the item's weight and profits against the node's optimum, so that every
    coefficient lies in [0, 1] whatever the scale of the values.
    """
    import cvxpy as cp
    import numpy as np
    from scipy import sparse

    nodes, size = game.nodes, len(game.nodes)
    children = [index for index, node in enumerate(nodes) if node.parent != ROOT]
    parents = [nodes[index].parent for index in children]
    paying = [index for index, node in enumerate(nodes) if node.optimum]
    counted, leaves = [index for index in paying if nodes[index].counts], game.leaves()
    if not counted:
        return None

    def of_optimum(profit: Fraction, index: int) -> float:
        return float(profit / nodes[index].optimum) if profit else 0.0

    def from_parent(factors: Any) -> Any:
        return sparse.csr_array((factors, (children, parents)), shape=(size, size))

    kept = [of_optimum(nodes[nodes[index].parent].optimum, index) for index in children]
    gains = np.array([of_optimum(node.value * node.weight, index) for index, node in enumerate(nodes)])
    weights = np.array([float(node.weight) for node in nodes])
    taken, earned, filled = cp.Variable(size, bounds=[0, 1]), cp.Variable(size), cp.Variable(size)
    share = cp.Variable()
    promises = {"ratio": earned[counted] >= share, "capacity": filled[leaves] <= 1}
    if game.robustness:
        promises["robustness"] = earned[paying] >= float(1 / game.robustness) * (1 + ROBUST_MARGIN)
    balances = [
        earned == from_parent(kept) @ earned + cp.multiply(gains, taken),
        filled == from_parent(np.ones(len(children))) @ filled + cp.multiply(weights, taken),
    ]
    problem = cp.Problem(cp.Maximize(share), [*promises.values(), *balances])
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(
                solver=cp.HIGHS,
                primal_feasibility_tolerance=TOLERANCE,
                dual_feasibility_tolerance=TOLERANCE,
                simplex_iteration_limit=PIVOTS_PER_NODE * (size + 10),
            )
    except (cp.SolverError, ValueError):
        return None
    if problem.status != cp.OPTIMAL or not share.value > 0:
        return None

    def prices_of(name: str, rows: list[int]) -> dict[int, Fraction]:
        priced = zip(rows, promises[name].dual_value, strict=True) if name in promises else ()
        return {index: Fraction(price) for index, price in priced if price > 0}

    ratio, robustness, capacity = map(prices_of, Dual._fields, (counted, paying, leaves))
    for prices in (ratio, robustness):
        for index in prices:
            prices[index] /= nodes[index].optimum
    amounts = [Fraction(part) * node.weight for part, node in zip(taken.value.clip(0, 1), nodes, strict=True)]
    return Proposal(Fraction(float(share.value)), amounts, Dual(ratio, robustness, capacity))
