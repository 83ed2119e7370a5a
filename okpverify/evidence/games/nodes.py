"""A game: a tree of decisions, and what an algorithm owes where an instance ends."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from okpverify.model.numbers import Number
from okpverify.model.rationals import as_fmpq
from okpverify.problems.problem import Problem, Sense

ROOT = -1
"""The empty prefix. A list with one more entry than there are nodes keeps the root's at this index."""


class Node(NamedTuple):
    parent: int
    value: Fraction
    weight: Fraction
    """The most that can be taken: the item's weight, or the capacity if that is less."""
    optimum: Fraction
    critical_value: Fraction | None
    counts: bool
    """Whether the ratio is measured here."""
    place: tuple[int, int]
    """The first sequence that reaches the node, and the item's position in it, both from 1."""
    closing: Fraction | None = Fraction(0)
    """If an instance ends here, the capacity that is left counts at this price. Otherwise it is None."""
    deadline: int | None = None
    """The length of the input, if the algorithm has been told it."""


@dataclass(frozen=True)
class Game:
    nodes: list[Node]
    """The nodes come in order of first appearance, so a parent comes before its children."""
    robustness: Fraction | None
    problem: Problem
    worst: Fraction
    """An algorithm is sure of this price for the capacity that it does not use. It is 0 for the knapsack."""

    @cached_property
    def sign(self) -> int:
        """The factor that turns a profit or a cost into a gain."""
        return 1 if self.problem.sense is Sense.MAXIMISE else -1

    def share(self, ratio: Number) -> Number:
        """Returns the multiple of the optimum that is gained at this ratio. It is its own inverse."""
        return 1 / ratio if self.sign > 0 else -ratio

    def margin(self, price: Fraction) -> Fraction:
        """Returns how much better this price is than the worst."""
        return abs(price - self.worst) if self.worst else price

    @cached_property
    def fmpq_nodes(self) -> list[Any]:
        """Returns the nodes, with their value, weight, optimum and closing price in FLINT's rationals."""
        return [
            Node._make(
                (parent, *map(as_fmpq, numbers), critical, counts, place, closing and as_fmpq(closing), end)
            )
            for parent, *numbers, critical, counts, place, closing, end in self.nodes
        ]

    def name(self, index: int) -> str:
        (sequence, position), deadline = self.nodes[index].place, self.nodes[index].deadline
        return f"node {index} (sequence {sequence}, item {position}{f' of {deadline}' if deadline else ''})"

    def leaves(self) -> list[int]:
        parents = {node.parent for node in self.nodes}
        return [index for index in range(len(self.nodes)) if index not in parents]
