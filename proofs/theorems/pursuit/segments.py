"""What holds of each of pursuit's segments, and so of sums over any number of them."""

from typing import Any, NamedTuple

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import Segment

from ...kernel.proof import Clauses, Proof
from ...kernel.terms import Formula, all_of, ascending, implies, real, term, where
from .potential import any_targets, covered, reserve

LEVEL = real("level")
"""An arbitrary value. In the end it is the lowest segment's, above which the heap misses nothing."""


class Spread(NamedTuple):
    """How some weight lies against the level and the predicted interval."""

    over_level: Any = term(0)
    over_interval: Any = term(0)
    under_interval: Any = term(0)
    from_interval: Any = term(0)
    excess: Any = term(0)
    """Its profit beyond the level."""

    @property
    def above(self) -> tuple[Any, Any]:
        return self.over_level, self.over_interval


class Sums(NamedTuple):
    """Totals over some segments, each term weighted by its segment's weight."""

    weight: Any = term(0)
    worth: Any = term(0)
    held: Any = term(0)
    reserve: Any = term(0)
    spread: Spread = Spread()


def plus(a: Any, b: Any) -> Any:
    return type(a)(*map(plus, a, b)) if isinstance(a, tuple) else a + b


def spread_of(targets: Targets, value: Any, weight: Any) -> Spread:
    zones = value > LEVEL, value > targets.upper, value < targets.lower, value >= targets.lower
    weights = [where(zone, weight, 0) for zone in zones]
    return Spread._make([*weights, where(value > LEVEL, weight * (value - LEVEL), 0)])


def sums_of(targets: Targets, segment: Segment) -> Sums:
    value, weight, held = segment
    return Sums(
        weight, weight * value, weight * held, reserve(targets, segment), spread_of(targets, value, weight)
    )


def sound(targets: Targets, segment: Segment, offered: Spread) -> Formula:
    """While less than 1 was offered above the interval, the prediction may yet be right."""
    value, _, held = segment
    return all_of(
        covered(targets, value, held),
        implies(
            (offered.over_interval < 1) & (value >= targets.lower), held >= targets.consistent_share * value
        ),
        implies(offered.under_interval <= 0, (value == 0) | (value >= targets.lower)),
    )


def consequences(targets: Targets, sums: Sums, floor: Any) -> Formula:
    """What the loop needs to know of any sound segments with values of at least `floor`."""
    levels = zip(sums.spread.above, (LEVEL, targets.upper), strict=True)
    return all_of(
        sums.reserve >= 0,
        *(
            ascending(0, above, sums.weight) & implies(floor > level, above == sums.weight)
            for above, level in levels
        ),
    )


def earnings(targets: Targets, sums: Sums, floor: Any, offered: Spread) -> Formula:
    """What the conclusion needs to know of them."""
    predicted = (offered.over_interval < 1) & ((floor >= targets.lower) | (offered.under_interval <= 0))
    return all_of(
        implies(floor >= LEVEL, sums.worth == LEVEL * sums.weight + sums.spread.excess),
        sums.held >= targets.robust_share * sums.worth,
        implies(predicted, sums.held >= targets.consistent_share * sums.worth),
    )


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
    floor, offered = proof.real("floor"), proof.arbitrary(Spread(), "offered")

    def add_one(sums: Sums) -> Sums:
        segment = Segment(*proof.reals("value weight held"))
        proof.assume(
            "a sound segment", sound(targets, segment, offered), segment.weight > 0, segment.value >= floor
        )
        return plus(sums, sums_of(targets, segment))

    def invariant(sums: Sums) -> Clauses:
        return {
            "bounds add up": consequences(targets, sums, floor),
            "earnings add up": earnings(targets, sums, floor, offered),
        }

    proof.induction(Sums(), add_one, invariant)
