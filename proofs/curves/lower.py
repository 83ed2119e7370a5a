"""The lower bounds and the frontier, derived with sympy from the capacity that each hard family costs."""

from functools import cache
from typing import Any

from sympy import Eq, Integral, Max, Min, Sum, expand, expand_log, logcombine, oo, powsimp, simplify

from . import families
from .derivation import Derivation, limit_of, only_solution
from .formulas import H, from_bound, symbols

GIVEN = families.Parameters(*symbols(" ".join(families.Parameters._fields)))
L, U, lower, upper, sigma, rho, V, gap, omega = GIVEN
eta, gamma, alpha, share, r, s, n, k, low, high = symbols("eta gamma alpha share r s n k low high")


@cache
def _ramp_cost() -> Derivation:
    """Derives the capacity that a ramp from `low` to `high` costs, per unit of the share demanded."""
    before, value = (low * (high / low) ** (step / n) for step in (k - 1, k))
    each = expand(powsimp(expand(families.extra_capacity(before, value, value)), force=True))
    total = Sum(each, (k, 1, n))
    summed = Derivation([], None).then(
        "A geometric ramp of n items costs, per unit of share", total.doit(), total
    )
    return limit_of(summed, "Refine the ramp", n, oo)


@cache
def load(family: families.Family) -> Derivation:
    """Derives the capacity that any algorithm spends on the family, as ramps refine and the gap closes."""
    stages, cost, held, previous = family(GIVEN), 0, 0, 0
    for value, weight, consistent, is_ramp in stages:
        demanded = sigma if consistent else rho
        required = demanded * value * Min(1, weight)
        if is_ramp:
            cost += demanded * _ramp_cost().result.subs({low: previous, high: value}, simultaneous=True)
        else:
            cost += families.extra_capacity(held, required, value)
        held, previous = required, value
    ramps = _ramp_cost() if any(stage.ramp for stage in stages) else Derivation([], None)
    total = ramps.then("Summed over the family, the capacity spent is at least", _tidy(cost))
    return (
        total.then("As the gap closes", _tidy(total.result.subs(gap, 0))) if total.result.has(gap) else total
    )


def _tidy(expression: Any) -> Any:
    parts = expand(expand_log(expression)).collect([sigma, rho], evaluate=False)
    return sum(factor * logcombine(part) for factor, part in parts.items())


def _least_ratio(spent: Derivation, demanded: Any) -> Derivation:
    full = Eq(spent.result.subs(demanded, 1 / eta), 1)
    return spent.then("It cannot exceed the knapsack", full).then(
        "So the ratio is at least", only_solution(full, eta)
    )


def no_prediction() -> Derivation:
    return _least_ratio(load(families.ramp), rho)


def _unbounded(family: families.Family) -> Derivation:
    spent = load(family)
    return _least_ratio(
        limit_of(spent._replace(result=expand(spent.result)), "Let the jump grow", V, oo), sigma
    )


def point_prediction() -> Derivation:
    return _unbounded(families.critical_item_and_jump)


def interval_prediction() -> Derivation:
    return _unbounded(families.ramp_and_jump)


def bounded_values() -> Derivation:
    spent = load(families.ramp_and_jump)
    return _least_ratio(spent.then("Jump to U", spent.result.subs(V, U)), sigma)


def _point_at(prediction: Any, label: str) -> Derivation:
    spent = load(families.two_ramps_and_jump)
    point = {lower: prediction, upper: prediction, V: U, rho: 1 / gamma}
    return spent.then(label, expand_log(spent.result.subs(point, simultaneous=True)))


def prediction_at_bottom() -> Derivation:
    return _least_ratio(_point_at(L, "With prediction L and a jump to U"), sigma)


def prediction_at_top() -> Derivation:
    return _least_ratio(_point_at(U, "With prediction U"), sigma)


def tradeoff() -> Derivation:
    bottom, top = prediction_at_bottom(), prediction_at_top()
    both = Derivation([*bottom.steps, *top.steps[-3:]], None)
    return both.then("Both apply", Max(bottom.result, top.result))


def asymptotic_share(bound: str) -> Derivation:
    ratio = from_bound(bound) / (alpha / (1 - share))
    start = Derivation([("The proved bound, over alpha/(1 - share)", ratio)], ratio)
    return limit_of(start, "Let U/L, and so alpha, grow", alpha, oo)


def envelope(with_tail: bool) -> Derivation:
    """Derives the load again, now from the integral over the least profit H(s) earned at values up to s."""
    turn = sigma * V / rho if with_tail else U
    pieces = [(rho * s, L, lower), (sigma * s, lower, upper), (sigma * upper, upper, V), (sigma * V, V, turn)]
    if with_tail:
        pieces.append((rho * s, turn, U))
    capacity = H(U) / U + Integral(H(s) / s**2, (s, L, U))
    integrals = sum(Integral(profit / s**2, (s, start, end)) for profit, start, end in pieces)
    at_envelope = pieces[-1][0].subs(s, U) / U + integrals
    steps = [("The capacity used, by parts", capacity), ("With H at its least", at_envelope)]
    return Derivation(steps, None).then("Integrate", _tidy(at_envelope.doit()))


def worst_jump() -> Derivation:
    spent = envelope(with_tail=True)
    flat = Eq(spent.result.diff(V), 0)
    return Derivation([("The load is stationary in the jump where", flat)], None).then(
        "that is, at", only_solution(flat, V)
    )


def frontier() -> Derivation:
    p = symbols("p")
    spent = envelope(with_tail=False)
    at_point = expand_log(spent.result.subs({lower: p, upper: p, V: U}))
    worst = only_solution(Eq(at_point.diff(p), 0), p)
    full = Eq(expand(expand_log(at_point.subs(p, worst).subs({sigma: 1 / eta, rho: 1 / (r * eta)}))), 1)
    found = spent.then("For a point prediction p and a jump to U", at_point).then(
        "The worst point is", Eq(p, worst)
    )
    found = found.then("With r = gamma/eta, the knapsack is full when", full)
    return found.then("So the consistency is", 2 + logcombine(simplify(only_solution(full, eta) - 2)))
