"""From an approximate value to an optimal strategy and dual, in exact or in long arithmetic.

Backward induction gives the capacity that a share of the optimum needs. That is convex and piecewise linear
in the share, so Newton's method from above lands on the largest share that fits in finitely many steps.

A trader is sure of the worst price, so it packs a knapsack with each price's margin over that one. What it
trades at a node's closing price is one more item, after which the input ends.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from okpverify.evidence.games.certificate import Dual
from okpverify.evidence.games.nodes import ROOT, Game
from okpverify.model.numbers import Number

from .need import Constraint, Lines, Need
from .program import Proposal

OVERSHOOT = Fraction(1, 10**7)
"""A proposed share is raised by this part of itself, to start above the optimum."""


class Arithmetic(NamedTuple):
    number: Callable[[Fraction], Number]
    fraction: Callable[[Number], Fraction]
    margin: Fraction
    """The relative room left for rounding: 0 if there is none."""


class _Pass(NamedTuple):
    excess: Number
    """The capacity needed, less what there is."""
    targets: list[Number]
    multipliers: dict[Constraint, Number]


def refine(game: Game, guess: Fraction | None, arithmetic: Arithmetic) -> Proposal | None:
    """Returns the optimum, or None if the robustness (with the margin) is out of reach."""
    number, fraction, margin = arithmetic
    tree = _Tree(game, arithmetic)
    ceiling, floor = number(game.share(Fraction(1))), tree.robust_share
    if floor is not None and floor > ceiling:
        return None
    share = ceiling if guess is None else min(ceiling, number(guess * (1 + OVERSHOOT)))
    outcome = tree.backward(share)
    if outcome.excess <= 0 and share < ceiling:
        outcome = tree.backward(share := ceiling)
    binding: dict[Constraint, Number] = {}
    while outcome.excess > 0:
        binding = outcome.multipliers
        demand = sum(tree.optima[at] * weight for (kind, at), weight in binding.items() if kind == "ratio")
        if not demand:
            return None
        share = (share - outcome.excess / demand) * number(1 - game.sign * margin)
        outcome = tree.backward(share := share if floor is None else max(floor, share))
    dual = _dual(game, {constraint: fraction(weight) for constraint, weight in binding.items()})
    return Proposal(fraction(share), list(map(fraction, tree.forward(outcome.targets))), dual)


def _dual(game: Game, weights: dict[Constraint, Fraction]) -> Dual:
    ratio, robustness, capacity, closing = (
        {at: weight for (kind, at), weight in weights.items() if kind == name}
        for name in (*Dual._fields, "closing")
    )
    for at, weight in closing.items():
        # The checker adds this much of a closing trade's capacity multiplier by itself.
        implied = game.margin(game.nodes[at].closing or game.worst) * (
            ratio.get(at, 0) + robustness.get(at, 0)
        )
        if weight > implied:
            capacity[at] = capacity.get(at, 0) + weight - implied
    return Dual(ratio, robustness, capacity)


class _Tree:
    def __init__(self, game: Game, arithmetic: Arithmetic) -> None:
        number, self.nodes = arithmetic.number, game.nodes
        self.zero, self.capacity = number(Fraction(0)), number(Fraction(game.problem.capacity))
        self.robust_share: Number | None = None
        if game.robustness:
            self.robust_share = number(game.share(game.robustness) * (1 + game.sign * arithmetic.margin))
        self.sure = number(game.sign * game.worst * game.problem.capacity)
        self.items = [(number(game.margin(node.value)), number(node.weight)) for node in game.nodes]
        self.closing_margins = [node.closing and number(game.margin(node.closing)) for node in game.nodes]
        self.optima = [number(node.optimum) for node in game.nodes]

    def backward(self, share: Number) -> _Pass:
        lines, targets = Lines(), [self.zero] * len(self.nodes)
        needs: dict[int, Need] = {}
        share_binds = self.robust_share is None or share > self.robust_share
        for index in reversed(range(len(self.nodes))):
            node, (value, weight) = self.nodes[index], self.items[index]
            need = needs.pop(index, None) or Need(lines, ("capacity", index), self.zero)
            need.require(self.zero, lines.add(("unsigned", index)))
            if node.counts and share_binds:
                need = self._ending(need, ("ratio", index), share)
            elif self.robust_share is not None and node.closing is not None:
                need = self._ending(need, ("robustness", index), self.robust_share)
            if value and weight:
                targets[index] = need.offer(value, weight)
            needs[node.parent] = need.joined(needs[node.parent]) if node.parent in needs else need
        # Taking everything would gain the optimum, so the wall is not right of a profit of 0.
        start = needs[ROOT]
        start.require(self.zero, start.wall_line)
        excess = start.height - self.capacity
        return _Pass(
            excess, targets, lines.multipliers(start.supports[-1], self.zero + 1) if excess > 0 else {}
        )

    def _ending(self, need: Need, constraint: Constraint, share: Number) -> Need:
        """Returns the need of a node at which the input may also end, with this share of the optimum due."""
        index = constraint[1]
        if (due := share * self.optima[index] - self.sure) <= need.wall:
            return need
        if not (margin := self.closing_margins[index]):
            need.require(due, need.lines.add(constraint))
            return need
        last = Need(need.lines, ("closing", index), self.zero)
        last.require(due, need.lines.add(constraint))
        last.offer(margin, self.capacity)
        return need.joined(last)

    def forward(self, targets: list[Number]) -> list[Number]:
        profits, amounts = [self.zero] * (len(self.nodes) + 1), []
        for index, (value, weight) in enumerate(self.items):
            held = profits[self.nodes[index].parent]
            amount = min(weight, (targets[index] - held) / value) if targets[index] > held else self.zero
            profits[index] = held + value * amount
            amounts.append(amount)
        return amounts
