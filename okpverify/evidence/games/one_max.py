"""One-max search on a tree, where a deterministic algorithm sells everything at one node of each path."""

import math
from fractions import Fraction
from typing import NamedTuple

from okpverify.evidence.games.nodes import ROOT, Game


class Stopping(NamedTuple):
    ratio: Fraction | float
    """The best ratio that a deterministic algorithm keeps. It is infinite if none keeps the robustness."""
    amounts: list[Fraction]


def best_stopping(game: Game) -> Stopping:
    """Finds the best rule backwards: each node takes the better of selling and the worst sequel."""
    size = len(game.nodes)
    counted, highest = [Fraction(0)] * (size + 1), [Fraction(0)] * (size + 1)
    sequel: list[Fraction | float] = [Fraction(1)] * (size + 1)
    sells = [False] * size

    def ratio(price: Fraction, measured: Fraction, optimum: Fraction) -> Fraction | float:
        if (game.robustness and optimum > game.robustness * price) or (measured and not price):
            return math.inf
        return measured and measured / price

    for index, node in reversed(list(enumerate(game.nodes))):
        own = node.optimum if node.counts else Fraction(0)
        counted[index], highest[index] = max(counted[index], own), max(highest[index], node.optimum)
        selling = ratio(node.value, counted[index], highest[index])
        waiting = max(ratio(node.value, own, node.optimum), sequel[index])
        sells[index] = selling < waiting
        sequel[node.parent] = max(sequel[node.parent], min(selling, waiting))
        for greatest in (counted, highest):
            greatest[node.parent] = max(greatest[node.parent], greatest[index])
    sold, amounts = [False] * (size + 1), []
    for index, node in enumerate(game.nodes):
        sold[index] = sold[node.parent] or sells[index]
        amounts.append(Fraction(sold[index] and not sold[node.parent]))
    return Stopping(sequel[ROOT], amounts)
