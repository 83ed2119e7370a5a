"""Pursuit's potential Phi, as shipped in `Targets`.

Sigma is 1/consistency and rho is 1/robustness. The heap proof uses Phi only through the lemmas here.
"""

from typing import Any

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import PursuitRule, Segment

from ...kernel.proof import Proof
from ...kernel.terms import Formula, all_of, ascending, implies, term


def any_targets(proof: Proof) -> Targets:
    targets = Targets(*proof.reals("L U lower upper sigma rho"))
    L, U, lower, upper, sigma, rho = targets
    proof.assume("an interval within the range", L > 0, ascending(L, lower, upper, U))
    proof.assume("1 <= consistency <= robustness", sigma > 0, ascending(0, rho, sigma, 1))
    return targets


def covered(targets: Targets, value: Any, held: Any) -> Formula:
    """The state of a segment: the empty one of the start, or one that holds its share."""
    L, U, lower, upper, sigma, rho = targets
    return all_of(
        (value == 0) | ascending(L, value, U),
        held >= rho * value,
        implies(ascending(lower, value, upper), held >= sigma * value),
    )


def reserve(targets: Targets, segment: Segment) -> Any:
    return segment.weight * targets.potential(segment.value, segment.held) if segment.weight > 0 else term(0)


def displacing_pays(rule: PursuitRule, lowest: Segment, value: Any) -> Formula:
    """Per unit of weight: what is bought, plus the new potential, is at most the old potential."""
    held, potential = rule.raised(lowest, value), rule.targets.potential
    return (held - lowest.held) / value + potential(value, held) <= potential(lowest.value, lowest.held)


def is_average(merged: Segment, a: Segment, b: Segment) -> Formula:
    return all_of(
        merged.weight == a.weight + b.weight,
        merged.weight * merged.held == a.weight * a.held + b.weight * b.held,
        a.weight >= 0,
        b.weight > 0,
    )


def merging_is_free(targets: Targets, merged: Segment, a: Segment, b: Segment) -> Formula:
    return reserve(targets, merged) <= reserve(targets, a) + reserve(targets, b)


def _any_covered(proof: Proof, targets: Targets, name: str, value: Any = None) -> Segment:
    segment = proof.arbitrary(Segment(term(0), term(0), term(0)), name)
    segment = segment if value is None else segment._replace(value=value)
    proof.assume("the segment holds its share", covered(targets, segment.value, segment.held))
    return segment


def potential_is_a_capacity(proof: Proof) -> None:
    targets = any_targets(proof)
    L, U, lower, upper, _, rho = targets
    proof.assume("F <= 1, for a jump to U", targets.load_at(U) <= 1)
    segment = _any_covered(proof, targets, "segment")
    potential = targets.potential(segment.value, segment.held)
    proof.show("the potential starts at 1", targets.potential(term(0), term(0)) == 1)
    with proof.log_bounds([segment.value, lower, upper], [segment.held, U * rho], [L, lower]):
        proof.show("the potential is never negative", potential >= 0, twin=potential > 0)


def _zone(targets: Targets, value: Any) -> str:
    if value > targets.upper:
        return "above the interval"
    return (
        "empty" if value < targets.L else "below the interval" if value < targets.lower else "in the interval"
    )


def _tangent(proof: Proof, targets: Targets, held: Any, at: Any) -> None:
    """The tail is convex, so it lies above its tangent at any point up to where it reaches 0."""
    rho, cap = targets.robust_share, targets.U * targets.robust_share
    rise = targets.tail(held) - targets.tail(at)
    with proof.log_bounds([held, at], [at, cap]):
        proof.have("the tail lies above its tangent", implies(at <= cap, at * rise >= rho * (at - held)))


def segment_step(proof: Proof) -> None:
    targets, value = any_targets(proof), proof.real("value")
    L, U, lower, upper, sigma, rho = targets
    rule, lowest = PursuitRule(targets, False), _any_covered(proof, targets, "lowest")
    old = lowest.value
    proof.assume("a higher value displaces it", old < value, ascending(L, value, U))
    proof.stage = f"from {_zone(targets, old)}"
    if old > upper:
        proof.have("the new value is above it too", value > upper)
    proof.stage += f" to {_zone(targets, value)}"
    held = rule.raised(lowest, value)
    if old > upper:
        _tangent(proof, targets, lowest.held, held)
        with proof.log_bounds([lowest.held, held]):
            unchanged = targets.tail(held) == targets.tail(lowest.held)
            proof.have("no purchase, no change", implies(held == lowest.held, unchanged))
    else:
        top = upper if value > upper else value
        share = sigma if top >= lower else rho
        fall = targets.potential(old, lowest.held) - targets.potential(top, held)
        with proof.log_bounds([old, top], [old, lower], [lower, top], [L, lower], [L, top]):
            proof.have(
                "a ramp up to the new value costs no less", fall >= 0, top * fall >= share * top - lowest.held
            )
        if value > upper:
            jump_cost = sigma * (1 - upper / value)
            proof.have(
                "the purchase costs at most that ramp and a jump",
                (held - lowest.held) / value <= fall + jump_cost,
            )
            proof.assume("F <= 1, for a jump to this value", targets.load_at(value) <= 1)
            eased = targets.tail(held) <= targets.tail(sigma * value)
            with proof.log_bounds([held, sigma * value], [sigma * value, U * rho]):
                proof.have("more profit held needs less capacity", eased)
    proof.show("the fall in potential pays for the purchase", displacing_pays(rule, lowest, value))


def merge_step(proof: Proof) -> None:
    targets, value = any_targets(proof), proof.real("value")
    merged, b = (_any_covered(proof, targets, name, value) for name in ("merged", "b"))
    a = Segment(value, *proof.reals("a.weight a.held"))
    proof.assume("two segments and their average", is_average(merged, a, b))
    proof.assume(
        "the first, unless empty, holds its share", implies(a.weight > 0, covered(targets, value, a.held))
    )
    proof.have("the average is not empty", merged.weight > 0)
    proof.stage = _zone(targets, value)
    if value > targets.upper:
        cap = targets.U * targets.robust_share
        parts = (a, b) if a.weight > 0 else (b,)
        rises = [targets.tail(part.held) - targets.tail(merged.held) for part in parts]
        slope = targets.robust_share / merged.held if merged.held < cap else term(0)
        for part, rise in zip(parts, rises, strict=True):
            with proof.log_bounds([part.held, merged.held], [part.held, cap], [merged.held, cap]):
                proof.have("the tail lies above its tangent", rise >= slope * (merged.held - part.held))
        for part, rise in zip(parts, rises, strict=True):
            proof.have(
                "so does each part's reserve",
                part.weight * rise >= part.weight * slope * (merged.held - part.held),
            )
    proof.show("merging never raises the potential", merging_is_free(targets, merged, a, b))
