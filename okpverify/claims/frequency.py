"""Section 2.2's conversion of a frequency prediction to an interval."""

from functools import partial
from typing import Any

from okpverify.checking.claim import Claim
from okpverify.checking.theorems import Disproof, Theorem
from okpverify.checking.vocabulary import Sentence, Statement, both, bounded_density, for_all, function, holds
from okpverify.proofs import theorems

_TAILS = ("low_tail", "tail", "high_tail")


def _interval_holds(upper_is: str, tail: Any = None) -> Statement:
    """States that the interval is correct. Its upper end is the "least" as printed, "largest" as repaired."""
    tails = {name: tail or function(name) for name in _TAILS}

    def extreme(name: str, which: str, meets: str) -> Sentence:
        others = both(holds("L <= v <= U"), holds(meets.format("v"), tails))
        beyond = for_all("v", others, holds(f"{name} <= v" if which == "least" else f"v <= {name}"))
        return both(holds(f"L <= {name} <= U"), holds(meets.format(name), tails), beyond)

    return Statement(
        [
            bounded_density(tails),
            extreme("p", "largest", "tail({}) >= 1"),
            extreme("lower", "least", "low_tail({}) <= 1"),
            extreme("upper", upper_is, "high_tail({}) <= 1" if upper_is == "least" else "high_tail({}) >= 1"),
        ],
        [holds("lower <= p <= upper")],
    )


printed, repaired = partial(_interval_holds, "least"), partial(_interval_holds, "largest")

_proofs = theorems.frequency
CLAIMS = [
    Claim(
        id="frequency-interval",
        paper="Section 2.2",
        role="erratum",
        theorem=Disproof(
            "Density 1 on [1, 2] and [3, 4]",
            printed,
            [partial(_proofs.printed_interval_misses, printed)],
            values=_proofs.COUNTEREXAMPLE,
            counterexample=lambda: _proofs.two_blocks,
        ),
        erratum={
            "summary": "The interval made from a frequency prediction can miss the critical value, but only "
            "in an exact tie: the upper density has a gap with a weight of exactly 1 above it. Taking u from "
            "the other side of the gap repairs it.",
            "printed": "ℓ and u are each the least value whose tail is at most 1, under the lower and "
            "the upper density.",
            "counterexample": "Density 1 on [1, 2] and on [3, 4], predicted without error. With any more or "
            "less weight on [3, 4], the printed interval holds the critical value.",
            "repair": "Let u be the largest value whose tail, under the upper density, is at least 1.",
        },
        repair=[
            Theorem(
                "The repaired interval holds the critical value",
                repaired,
                [partial(_proofs.repaired_interval_holds, repaired)],
            )
        ],
    )
]
