"""From an approximate value to an optimal strategy and dual, in exact or in long arithmetic.

Backward induction gives the capacity that a share of the optimum needs. That is convex and piecewise linear
in the share, so Newton's method from above lands on the largest share that fits in finitely many steps.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from okpverify.evidence.games.certificate import Dual
from okpverify.evidence.games.tree import ROOT, Game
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
    """The capacity needed, less 1."""
    targets: list[Number]
    multipliers: dict[Constraint, Number]


def refine(game: Game, guess: Fraction | None, arithmetic: Arithmetic) -> Proposal | None:
    """Returns the optimum, or None if the robustness (with the margin) is out of reach."""
    number, fraction, margin = arithmetic
    tree = _Tree(game, arithmetic)
    if tree.robust_share > 1:
        return None
    ceiling, back_off = number(Fraction(1)), number(1 - margin)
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
        share = max(tree.robust_share, (share - outcome.excess / demand) * back_off)
        outcome = tree.backward(share)
    dual = (
        {at: fraction(weight) for (kind, at), weight in binding.items() if kind == name}
        for name in Dual._fields
    )
    return Proposal(fraction(share), list(map(fraction, tree.forward(outcome.targets))), Dual(*dual))


class _Tree:
    def __init__(self, game: Game, arithmetic: Arithmetic) -> None:
        number, self.nodes, self.trading = arithmetic.number, game.nodes, game.trading
        self.zero = number(Fraction(0))
        self.robust_share = (
            number((1 + arithmetic.margin) / game.robustness) if game.robustness else self.zero
        )
        # A trader that may always end on the lowest price holds that for sure, and sells for the rest.
        floor = min(node.value for node in game.nodes) if game.trading else Fraction(0)
        self.floor = number(floor)
        self.items = [(number(node.value - floor), number(node.weight)) for node in game.nodes]
        self.optima = [number(node.optimum) for node in game.nodes]

    def backward(self, share: Number) -> _Pass:
        lines, targets = Lines(), [self.zero] * len(self.nodes)
        needs: dict[int, Need] = {}
        share_binds = share > self.robust_share
        for index in reversed(range(len(self.nodes))):
            node, (value, weight) = self.nodes[index], self.items[index]
            need = needs.pop(index, None) or Need(lines, index, self.zero)
            if self.trading and value:
                pass  # The fall that follows asks for more.
            elif node.counts and share_binds:
                need.require(share * self.optima[index] - self.floor, lines.add(("ratio", index)))
            else:
                kind = "robustness" if self.robust_share else "unsigned"
                need.require(self.robust_share * self.optima[index] - self.floor, lines.add((kind, index)))
            if value and weight:
                targets[index] = need.offer(value, weight)
            needs[node.parent] = need.joined(needs[node.parent]) if node.parent in needs else need
        # No share exceeds 1, so taking everything would do: the wall is not right of a profit of 0.
        start = needs[ROOT]
        start.require(self.zero, start.wall_line)
        excess = start.height - 1
        return _Pass(
            excess, targets, lines.multipliers(start.supports[-1], self.zero + 1) if excess > 0 else {}
        )

    def forward(self, targets: list[Number]) -> list[Number]:
        profits, amounts = [self.zero] * (len(self.nodes) + 1), []
        for index, (value, weight) in enumerate(self.items):
            held = profits[self.nodes[index].parent]
            amount = min(weight, (targets[index] - held) / value) if targets[index] > held else self.zero
            profits[index] = held + value * amount
            amounts.append(amount)
        return amounts
