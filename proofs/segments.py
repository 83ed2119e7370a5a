"""What holds of each of pursuit's segments, and so of sums over any number of them."""

from typing import Any, NamedTuple

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import Segment

from .potential import any_targets, covered, reserve
from .proof import Clauses, Proof
from .terms import Formula, all_of, ascending, implies, real, term, where

LEVEL = real("level")
"""An arbitrary value. Comparing the weight above every level shows that the heap is the optimum."""


class Above(NamedTuple):
    level: Any = term(0)
    interval: Any = term(0)


class Sums(NamedTuple):
    """Totals over some segments, each term weighted by its segment's weight."""

    weight: Any = term(0)
    worth: Any = term(0)
    predicted_worth: Any = term(0)
    """The worth of the segments at or above the interval's lower end."""
    held: Any = term(0)
    reserve: Any = term(0)
    above: Above = Above()


def plus(a: Any, b: Any) -> Any:
    return type(a)(*map(plus, a, b)) if isinstance(a, tuple) else a + b


def weight_above(targets: Targets, value: Any, weight: Any) -> Above:
    return Above(*(where(value > level, weight, 0) for level in (LEVEL, targets.upper)))


def sums_of(targets: Targets, segment: Segment) -> Sums:
    value, weight, held = segment
    predicted = where(value >= targets.lower, weight * value, 0)
    return Sums(
        weight,
        weight * value,
        predicted,
        weight * held,
        reserve(targets, segment),
        weight_above(targets, value, weight),
    )


def sound(targets: Targets, segment: Segment, offered: Above) -> Formula:
    """While less than 1 was offered above the interval, the prediction may yet be right."""
    value, _, held = segment
    consistent = implies(
        (offered.interval < 1) & (value >= targets.lower), held >= targets.consistent_share * value
    )
    return covered(targets, value, held) & consistent


def consequences(targets: Targets, sums: Sums, floor: Any) -> Formula:
    """What the loop needs to know of any sound segments with values of at least `floor`."""
    levels = zip(sums.above, (LEVEL, targets.upper), strict=True)
    return all_of(
        sums.reserve >= 0,
        implies(sums.weight == 0, sums.reserve == 0),
        *(
            ascending(0, above, sums.weight) & implies(floor > level, above == sums.weight)
            for above, level in levels
        ),
    )


def shares_held(targets: Targets, sums: Sums, offered: Above) -> Formula:
    consistent = sums.held >= targets.consistent_share * sums.predicted_worth
    return all_of(sums.held >= targets.robust_share * sums.worth, implies(offered.interval < 1, consistent))


def opaque(proof: Proof, targets: Targets) -> Targets:
    """The same targets, with a potential known only to be what `potential_is_a_capacity` proves."""
    known: dict[Any, Any] = {(term(0).node, term(0).node): term(1)}

    class Opaque(Targets):
        def potential(self, value: Any, held: Any) -> Any:
            if (value.node, held.node) not in known:
                proof.show("the potential is taken only of sound segments", covered(self, value, held))
                known[value.node, held.node] = proof.real("potential")
                proof.assume("the potential is never negative", known[value.node, held.node] >= 0)
            return known[value.node, held.node]

    return Opaque(*targets)


def segments_add_up(proof: Proof) -> None:
    targets = opaque(proof, any_targets(proof))
    floor, offered = proof.real("floor"), proof.arbitrary(Above(), "offered")

    def add_one(sums: Sums) -> Sums:
        segment = Segment(*proof.reals("value weight held"))
        proof.assume(
            "a sound segment", sound(targets, segment, offered), segment.weight > 0, segment.value >= floor
        )
        return plus(sums, sums_of(targets, segment))

    def invariant(sums: Sums) -> Clauses:
        return {
            "bounds add up": consequences(targets, sums, floor),
            "shares add up": shares_held(targets, sums, offered),
        }

    proof.induction(Sums(), add_one, invariant)
