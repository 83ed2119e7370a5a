"""What inference and the argument do differently for each problem. Nothing here is trusted.

To certify another problem, give it an approach here and an objective in objectives.py.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from okpverify.problems.buying import Buying
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Problem
from okpverify.problems.selling import Selling
from okpverify.problems.setting import Setting

from ..argument.ratios import Ratios
from ..argument.runs import Invariant, Runs
from ..invariants.clauses import Family
from ..invariants.parts import Explaining, Guess
from ..invariants.samples import Samples
from ..invariants.witnesses import Items
from ..plan import Part, Plan
from ..statement import Statement
from .packing import explanations, fares, instances, markups, shares
from .trades import demands, inputs, one_way, reserves, searches


class Approach(NamedTuple):
    explaining: type[Explaining]
    """It guesses the parts of a plan."""
    ratios: type[Ratios]
    """It shows that each part earns its share of the optimum."""
    ramp: Callable[[Guess, Setting, int], Items]
    """It makes an instance of about n steps, whose ratio is about 2/n below a measured threshold's worst."""
    towards: Callable[[Setting, dict[str, float]], list[Items]]
    """It makes short instances that lead to the state and the item at which a fact failed."""
    candidates: Callable[[Samples, tuple[Part, ...]], Iterable[Family]] = lambda samples, parts: ()
    """It guesses clauses of the invariant, beyond those that are tried for every problem."""
    invariant: Callable[[Runs, Plan], Invariant] = lambda runs, plan: runs.invariant()
    """It proves the plan's invariant, and may add clauses that need an argument of their own."""
    last_resort: Callable[[Statement, float], Guess | None] = lambda statement, allowed: None
    """It guesses a part from the ratio that the bound allows, once no measured one has met that."""


def _to_packing(setting: Setting) -> Approach:
    ratios = fares.Fares if setting.values else shares.Profits
    return Approach(explanations.Packer, ratios, instances.ramp, instances.towards, markups.candidates)


def _to_trading(ratios: type[Ratios]) -> Callable[[Setting], Approach]:
    one_by_one = Approach(reserves.Searcher, searches.Searches, reserves.ramp, inputs.towards)
    at_once = Approach(
        one_way.Trader,
        ratios,
        inputs.ramp,
        inputs.towards,
        one_way.candidates,
        one_way.invariant_of,
        demands.demand_of,
    )
    return lambda setting: one_by_one if setting.problem.least_length > 1 else at_once


APPROACHES: dict[type[Problem], Callable[[Setting], Approach]] = {
    Knapsack: _to_packing,
    Selling: _to_trading(one_way.Revenues),
    Buying: _to_trading(one_way.Costs),
}


def approach_to(statement: Statement) -> Approach:
    return APPROACHES[type(statement.setting.problem)](statement.setting)
