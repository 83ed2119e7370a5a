"""What a certificate shows about a game: a strategy bounds its value from above, and weights from below.

The sums run in FLINT's rationals, which are several times as fast as Fractions of this length.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from okpverify.evidence.games.one_max import best_stopping
from okpverify.evidence.games.tree import Game, Node
from okpverify.evidence.witness import EvidenceError
from okpverify.model.numbers import Number
from okpverify.model.rationals import as_fmpq, from_fmpq

_ZERO = fmpq(0)


class Dual(NamedTuple):
    """Multipliers by node, none negative. Only their proportions matter."""

    ratio: Mapping[int, Fraction]
    """The multipliers of profit >= optimum/value. Times the optimum, they are the hard input's odds."""
    robustness: Mapping[int, Fraction]
    """The multipliers of profit >= optimum/robustness."""
    capacity: Mapping[int, Fraction]
    """The multipliers of weight taken <= 1."""


def owed(node: Node, ratio: Number, robustness: Number) -> Number:
    """Returns the profit that an algorithm with this ratio and robustness holds at the node."""
    if node.counts:
        return node.optimum / (min(ratio, robustness) if robustness else ratio)
    return node.optimum / robustness if robustness else 0 * ratio


def played(game: Game, strategy: Sequence[Fraction | None], ratio: Fraction) -> list[Fraction]:
    """Returns a strategy's amounts, if it is legal and keeps the ratio. None takes the least needed."""
    profits = [_ZERO] * (len(game.nodes) + 1)
    fills, amounts = profits.copy(), []
    limit, robustness = as_fmpq(ratio), game.robustness and as_fmpq(game.robustness)
    for index, (node, given) in enumerate(zip(game.fmpq_nodes, strategy, strict=True)):
        held, due = profits[node.parent], owed(node, limit, robustness)
        if given is not None:
            amount = as_fmpq(given)
            profits[index] = held + node.value * amount
        elif held < due and node.value:
            amount, profits[index] = (due - held) / node.value, due
        else:
            amount, profits[index] = _ZERO, held
        fills[index] = fills[node.parent] + amount
        # `forced_sale` takes no fmpq. Its floor at 0 is not needed, since an overfill is refused below.
        earned = profits[index] + node.value * (1 - fills[index]) if game.trading else profits[index]
        if not 0 <= amount <= node.weight or (game.whole and amount not in (0, 1)):
            raise EvidenceError(f"at {game.name(index)} the strategy takes an amount that is not on offer")
        if fills[index] > 1:
            raise EvidenceError(f"at {game.name(index)} the strategy overfills the knapsack")
        if earned < due:
            broken = "upper bound" if node.counts and earned * limit < node.optimum else "robustness"
            raise EvidenceError(f"at {game.name(index)} the strategy earns too little for the {broken}")
        amounts.append(from_fmpq(amount) if given is None else given)
    return amounts


def forced_ratio(game: Game, dual: Dual) -> Fraction:
    """Returns the ratio that no algorithm with the game's robustness beats, by weak duality.

    Add up the constraints, each times its multiplier. A unit taken at a node then earns its value times the
    profit multipliers at and below it, and pays the capacity multipliers there. `supply` is the most that
    any amounts can net, less what robustness consumes, and it has to cover `demand` divided by the ratio.
    A trader's constraint also counts its unsold share at the node's price, as a capacity multiplier does.
    """
    if game.whole:
        return Fraction(best_stopping(game).ratio)
    for index in dual.ratio:
        if not game.nodes[index].counts:
            raise EvidenceError(f"the distribution stops at {game.name(index)}, where no ratio is measured")
    nodes = game.fmpq_nodes
    ratio, robustness, capacity = ({at: as_fmpq(weight) for at, weight in part.items()} for part in dual)
    for index, multiplier in (*ratio.items(), *robustness.items()) if game.trading else ():
        capacity[index] = capacity.get(index, 0) + multiplier * nodes[index].value
    supply = sum(capacity.values(), _ZERO)
    if dual.robustness:
        if game.robustness is None:
            raise EvidenceError("the certificate has robustness multipliers, but the game has no robustness")
        supply -= _weighted_optimum(nodes, robustness) / as_fmpq(game.robustness)
    earns = [_ZERO] * (len(game.nodes) + 1)
    pays = earns.copy()
    for totals, multipliers in ((earns, ratio), (earns, robustness), (pays, capacity)):
        for index, multiplier in multipliers.items():
            totals[index] += multiplier
    for index, node in reversed(list(enumerate(nodes))):
        if (net := node.value * earns[index] - pays[index]) > 0:
            supply += node.weight * net
        earns[node.parent] += earns[index]
        pays[node.parent] += pays[index]
    demand = _weighted_optimum(nodes, ratio)
    return max(Fraction(1), from_fmpq(demand / supply)) if supply > 0 else Fraction(1)


def _weighted_optimum(nodes: list[Node], multipliers: Mapping[int, fmpq]) -> fmpq:
    return sum((nodes[index].optimum * weight for index, weight in multipliers.items()), _ZERO)
