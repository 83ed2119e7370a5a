"""Which claims have a theorem in Coq, and how much of each claim that theorem is."""

from collections.abc import Sequence
from typing import NamedTuple

from okpverify.model.errors import unknown_name


class Theorem(NamedTuple):
    module: str
    """The file under theories/ whose `proof` has the stated type."""
    covers: str
    omits: str = ""
    """What the claim says beyond the theorem."""


_DETERMINISTIC = "Every deterministic fractional algorithm"
_RANDOMIZED = "Randomized algorithms."

THEOREMS = {
    "pp-b-ratio": Theorem(
        "pp_b",
        "The shipped PP-b is feasible under any prediction, and has ratio exactly 2 under a correct one.",
    ),
    "pp-a-ratio": Theorem(
        "pp_a",
        "The shipped PP-a is feasible under any prediction, and has ratio exactly 1 + min(1, ω) under a "
        "correct one, for each ω.",
    ),
    "zcl-ratio": Theorem("zcl", "The shipped fractional ZCL is feasible, and has ratio exactly 1 + ln(U/L)."),
    "zcl-lower": Theorem("lower_bounds.zcl", f"{_DETERMINISTIC}, for values in [L, U].", _RANDOMIZED),
    "ipa-ratio": Theorem(
        "ipa",
        "The shipped IPA is feasible under any interval. Under a correct one it is (a + 1)-competitive over "
        "any deterministic a-competitive algorithm, and has ratio exactly 2 + ln(u/ℓ) over the shipped ZCL.",
    ),
    "point-lower": Theorem(
        "lower_bounds.point", f"{_DETERMINISTIC}, even one that is told ω, for each p and ω.", _RANDOMIZED
    ),
    "interval-lower": Theorem("lower_bounds.interval", f"{_DETERMINISTIC}, for each interval.", _RANDOMIZED),
    "mix-tradeoff": Theorem(
        "mix",
        "The shipped MIX over the shipped ZCL and any deterministic inner algorithm that is always feasible "
        "and c-competitive under a correct prediction: feasibility and both bounds.",
        "That PP-b, PP-a and IPA are such inner algorithms, which their own theorems show.",
    ),
    "tradeoff-lower": Theorem(
        "lower_bounds.tradeoff",
        f"{_DETERMINISTIC} that is η-consistent and γ-robust for each point prediction in [L, U].",
        _RANDOMIZED,
    ),
    "frontier-lower": Theorem(
        "lower_bounds.frontier",
        f"{_DETERMINISTIC}: F <= 1 for each interval, with F the maximum over V, and the closed form at the "
        "point prediction U/r.",
        f"{_RANDOMIZED} That no point prediction is worse than U/r. The Python that computes F.",
    ),
    "pursuit-optimal": Theorem(
        "pursuit.optimal",
        "The shipped pursuit in plain mode, with its loop, whenever F <= 1: feasibility and both bounds. Its "
        "heap is modelled by a sorted list.",
        "Eager mode. An infinite γ. The Python that computes F, and picks η from γ.",
    ),
}


def theorems_named(names: Sequence[str]) -> list[str]:
    """Checks these names of theorems and returns them, or all names if none is given."""
    for name in names:
        if name not in THEOREMS:
            raise unknown_name("Coq theorem", name, THEOREMS)
    return list(dict.fromkeys(names or THEOREMS))
