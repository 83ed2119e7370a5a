"""Section 2.2's conversion of a frequency prediction to an interval."""

from fractions import Fraction

from okpverify.checking.checks import Calculated, Calculation, Theorem
from okpverify.checking.claim import Claim
from okpverify.proofs import theorems

_BLOCKS = ((Fraction(1), Fraction(2)), (Fraction(3), Fraction(4)))
"""Where the density is 1, predicted without error."""
_CORNERS = [end for block in _BLOCKS for end in block]


def _tail(value: Fraction) -> Fraction:
    return sum((high - min(max(low, value), high) for low, high in _BLOCKS), Fraction(0))


def _critical_value() -> Fraction:
    """The optimum fills the knapsack from the top block down."""
    room = Fraction(1)
    for low, high in reversed(_BLOCKS):
        if high - low >= room:
            return high - room
        room -= high - low
    return _CORNERS[0]


def _level_set() -> list[Fraction]:
    """The ends of the stretch on which the tail is 1. The tail is linear between corners."""
    return [corner for corner in _CORNERS if _tail(corner) == 1]


def printed_interval_misses() -> Calculated:
    end, p = min(_level_set()), _critical_value()
    return Calculated(end < p, f"The printed rule gives ℓ = u = {end}, and the critical value is {p}.")


def repaired_interval_holds() -> Calculated:
    lower, upper, p = min(_level_set()), max(_level_set()), _critical_value()
    return Calculated(lower <= p <= upper, f"The repaired rule gives [{lower}, {upper}], which holds {p}.")


CLAIMS = [
    Claim(
        id="frequency-interval",
        paper="Section 2.2",
        role="erratum",
        statement="The printed interval [ℓ, u], computed from a correct frequency prediction, holds the "
        "critical value.",
        formula=["lower", "≤", "p", "≤", "upper"],
        hypotheses=["The density lies between its predicted bounds.", "Its total weight is at least 1."],
        expected="refuted",
        erratum={
            "summary": "The interval made from a frequency prediction can miss the critical value when the "
            "density has a gap; taking u from the other side of the gap repairs it.",
            "printed": "ℓ and u are each the least value whose tail is at most 1, under the lower and "
            "the upper density.",
            "counterexample": "Density 1 on [1, 2] and on [3, 4], predicted without error.",
            "repair": "Let u be the largest value whose tail, under the upper density, is at least 1.",
        },
        disproof=[Calculation("Density 1 on [1, 2] and [3, 4]", printed_interval_misses)],
        repair=[
            Theorem(
                "The repaired interval holds the critical value",
                theorems.lower_bounds.impossible.repaired_interval_holds,
            ),
            Calculation("The same density, repaired", repaired_interval_holds),
        ],
    )
]
