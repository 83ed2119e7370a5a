"""What a certificate shows about a game: a strategy bounds its value from above, and weights from below.

The sums run in FLINT's rationals, which are several times as fast as Fractions of this length.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from okpverify.evidence.games.nodes import Game, Node
from okpverify.evidence.games.one_max import best_stopping
from okpverify.evidence.witness import EvidenceError
from okpverify.model.numbers import Number
from okpverify.model.rationals import as_fmpq, from_fmpq

_ZERO = fmpq(0)


class Dual(NamedTuple):
    """Multipliers by node, none negative. Only their proportions matter."""

    ratio: Mapping[int, Fraction]
    """The multipliers of keeping the game's value. Times the optimum, they are the hard input's odds."""
    robustness: Mapping[int, Fraction]
    """The multipliers of keeping the robustness."""
    capacity: Mapping[int, Fraction]
    """The multipliers of staying within the capacity."""


def owed(game: Game, node: Node, ratio: Number, robustness: Number) -> Number | None:
    """Returns the gain that an algorithm with this ratio and robustness has if the input ends at the node."""
    if node.counts:
        return node.optimum * game.share(min(ratio, robustness) if robustness else ratio)
    return node.optimum * game.share(robustness) if robustness and node.closing is not None else None


def played(game: Game, strategy: Sequence[Fraction | None], ratio: Fraction) -> list[Fraction]:
    """Returns a strategy's amounts, if it is legal and keeps the ratio. None takes the least needed."""
    results = [_ZERO] * (len(game.nodes) + 1)
    fills, amounts, capacity = results.copy(), [], as_fmpq(game.problem.capacity)
    limit, robustness = as_fmpq(ratio), game.robustness and as_fmpq(game.robustness)
    for index, (node, given) in enumerate(zip(game.fmpq_nodes, strategy, strict=True)):
        held, due = results[node.parent], owed(game, node, limit, robustness)
        if given is not None:
            amount = as_fmpq(given)
            results[index] = held + node.value * amount
        elif due is not None and held < due and node.value:
            amount, results[index] = (due - held) / node.value, due
        else:
            amount, results[index] = _ZERO, held
        fills[index] = fills[node.parent] + amount
        if not 0 <= amount <= node.weight or (game.problem.integral and amount not in (0, 1)):
            raise EvidenceError(f"at {game.name(index)} the strategy takes an amount that is not on offer")
        if fills[index] > capacity:
            excess = "trades too many units" if game.problem.has_deadline else "overfills the knapsack"
            raise EvidenceError(f"at {game.name(index)} the strategy {excess}")
        result = results[index] + node.closing * (capacity - fills[index]) if node.closing else results[index]
        if due is not None and game.sign * result < due:
            is_ratio = node.counts and game.sign * result < node.optimum * game.share(limit)
            fault = "earns too little" if game.sign > 0 else "pays too much"
            broken = "upper bound" if is_ratio else "robustness"
            raise EvidenceError(f"at {game.name(index)} the strategy {fault} for the {broken}")
        amounts.append(from_fmpq(amount) if given is None else given)
    return amounts


def forced_ratio(game: Game, dual: Dual) -> Fraction:
    """Returns the ratio that no algorithm with the game's robustness beats, by weak duality.

    Add up the constraints, each times its multiplier. A unit taken at a node then gains its value times the
    ratio and robustness multipliers at and below it, and pays the capacity multipliers there. `supply` is the
    most that any amounts can net, less what robustness consumes, and it has to cover a share of `demand`.
    A trader's constraint also counts what is left at the closing price, as a capacity multiplier does.
    """
    if game.problem.integral:
        return Fraction(best_stopping(game).ratio)
    for index in (*dual.ratio, *dual.robustness):
        if game.nodes[index].closing is None or (index in dual.ratio and not game.nodes[index].counts):
            raise EvidenceError(f"the distribution stops at {game.name(index)}, where no ratio is measured")
    nodes, sign = game.fmpq_nodes, game.sign
    ratio, robustness, capacity = ({at: as_fmpq(weight) for at, weight in part.items()} for part in dual)
    for index, multiplier in (*ratio.items(), *robustness.items()):
        if nodes[index].closing:
            capacity[index] = capacity.get(index, 0) + sign * multiplier * nodes[index].closing
    supply = sum(capacity.values(), _ZERO) * as_fmpq(game.problem.capacity)
    if dual.robustness:
        if game.robustness is None:
            raise EvidenceError("the certificate has robustness multipliers, but the game has no robustness")
        supply -= _weighted_optimum(nodes, robustness) * game.share(as_fmpq(game.robustness))
    earns = [_ZERO] * (len(game.nodes) + 1)
    pays = earns.copy()
    for totals, multipliers in ((earns, ratio), (earns, robustness), (pays, capacity)):
        for index, multiplier in multipliers.items():
            totals[index] += multiplier
    for index, node in reversed(list(enumerate(nodes))):
        if (net := sign * node.value * earns[index] - pays[index]) > 0:
            supply += node.weight * net
        earns[node.parent] += earns[index]
        pays[node.parent] += pays[index]
    demand = _weighted_optimum(nodes, ratio)
    if not demand or sign * supply <= 0:
        return Fraction(1)
    return max(Fraction(1), from_fmpq(game.share(supply / demand)))


def _weighted_optimum(nodes: list[Node], multipliers: Mapping[int, fmpq]) -> fmpq:
    return sum((nodes[index].optimum * weight for index, weight in multipliers.items()), _ZERO)
