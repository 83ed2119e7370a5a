"""The best ratios for selling, buying and fare classes, derived with sympy from their balance equations.

A trader is sure of the worst price. It is in balance if, should only that price follow, `pace` times its
result equals the optimum. So the pace is a seller's ratio, and one over a buyer's.
"""

from functools import cache
from typing import Any

from sympy import (
    Derivative,
    Eq,
    Function,
    Integral,
    Sum,
    dsolve,
    expand,
    factor,
    logcombine,
    rsolve,
    simplify,
)

from .derivation import Derivation, only_solution
from .families import extra_capacity
from .formulas import phi, symbols

L, U, worst, best, pace, c, eta, gamma, z, t, k, i, m = symbols("L U worst best pace c eta gamma z t k i m")
price, fare = Function("p"), Function("v")
SELLER, BUYER = {worst: L, best: U, pace: c}, {worst: U, best: L, pace: 1 / c}


@cache
def _one_way_pace() -> Derivation:
    balance = Eq(phi(z), pace * (Integral(phi(t), (t, 0, z)) + (1 - z) * worst))
    equation = Eq(Derivative(phi(z), z), balance.rhs.diff(z).doit())
    threshold = dsolve(equation, phi(z), ics={phi(0): balance.rhs.subs(z, 0).doit()}).rhs
    full = Eq(threshold.subs(z, 1), best)
    steps = [
        ("With the share z traded along the threshold, the balance is", balance),
        ("Differentiate", equation),
        ("Solve", Eq(phi(z), threshold)),
        ("Everything is traded at the best price", full),
    ]
    return Derivation(steps, None).then("So the pace is", only_solution(full, pace))


def one_way(side: dict[Any, Any]) -> Derivation:
    found = _one_way_pace()
    ratio = only_solution(Eq(side[pace], pace), c).subs(pace, found.result.subs(side))
    return found.then("and the ratio", ratio)


@cache
def _k_search_end() -> Derivation:
    def result(units: Any, paid: Any) -> Any:
        return paid + (k - units) * worst

    step = Eq(k * (price(i + 1) - price(i)), pace * expand(result(i + 1, price(i)) - result(i, 0)))
    asked = rsolve(step.lhs - step.rhs, price(i), {price(0): pace * result(0, 0) / k})
    steps = [("The balance holds before and after unit i + 1", step), ("Solve", Eq(price(i), asked))]
    last = Eq(factor(asked.subs(i, k) - worst), best - worst)
    return Derivation(steps, None).then("After the last unit the price asked is the best", last)


def k_search(side: dict[Any, Any]) -> Derivation:
    """The result is an equation for c, which has no closed form."""
    found = _k_search_end()
    return found.then("So the ratio c solves", found.result.subs(side))


def one_search(side: dict[Any, Any]) -> Derivation:
    found = k_search(side)
    return found.then("For one unit it is", only_solution(found.result.subs(k, 1), c))


def fares() -> Derivation:
    first = extra_capacity(0, fare(1) / c, fare(1))
    later = extra_capacity(fare(i - 1) / c, fare(i) / c, fare(i))
    seats = Sum(expand(c * later), (i, 2, m))
    full = Eq(first + t / c, 1)
    steps = [
        ("If the m fares come in rising order, keeping the ratio c fills the knapsack", full.subs(t, seats))
    ]
    return Derivation(steps, None).then("So c is", only_solution(full, c).subs(t, seats))


def one_max_frontier() -> Derivation:
    asked = only_solution(Eq(t / L, gamma), t)
    steps = [("A seller that refuses a price may be left with L, so it refuses none above", asked)]
    return Derivation(steps, None).then("If the prediction U then comes true, the ratio is", U / asked)


def one_way_frontier() -> Derivation:
    climb = Integral(1 / (gamma * t), (t, (gamma - 1) * L, U - L))
    sold = logcombine(gamma * factor(climb.doit()), force=True) / gamma
    full = Eq(z + extra_capacity(U / gamma, U / eta, U - L), 1)
    steps = [
        ("While the price L + t climbs to U, robustness sells the share z", Eq(z, climb)),
        ("The rest, sold at the prediction U, must lift the revenue to U/eta", full),
    ]
    return Derivation(steps, None).then(
        "So the consistency is", simplify(only_solution(full, eta)).subs(z, sold)
    )
