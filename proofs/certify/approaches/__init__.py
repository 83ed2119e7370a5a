"""What inference and the argument do differently for each problem. Nothing here is trusted.

To certify another problem, give it an approach here and an objective in objectives.py.
"""

from collections.abc import Callable
from typing import NamedTuple

from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Problem
from okpverify.problems.selling import Selling
from okpverify.problems.setting import Setting

from ..argument.ratios import Ratios
from ..invariants.parts import Explaining, Guess
from ..invariants.witnesses import Items
from ..statement import Statement
from . import selling
from .packing import explanations, instances, shares


class Approach(NamedTuple):
    explaining: type[Explaining]
    """It guesses the parts of a plan."""
    ratios: type[Ratios]
    """It shows that each part earns its share of the optimum."""
    ramp: Callable[[Guess, Setting, int], Items]
    """It makes an instance of about n steps, whose ratio is about 2/n below a measured threshold's worst."""
    towards: Callable[[Setting, dict[str, float]], list[Items]]
    """It makes short instances that lead to the state and the item at which a fact failed."""


APPROACHES: dict[type[Problem], Approach] = {
    Knapsack: Approach(explanations.Packer, shares.Profits, instances.ramp, instances.towards),
    Selling: Approach(selling.Seller, selling.Revenues, selling.ramp, selling.towards),
}


def approach_to(statement: Statement) -> Approach:
    return APPROACHES[type(statement.setting.problem)]
