"""Theorems 3.1 and 3.6, and what becomes of them on whole items."""

from fractions import Fraction

from okpverify.adversaries import paper
from okpverify.checking.checks import TIGHT, Check, Derived, Game, Theorem, Witness, refining
from okpverify.checking.claim import Claim, no_algorithm_beats
from okpverify.claims import ipa, pp_a, tradeoff
from okpverify.claims.zcl import ANY_ALGORITHM, ENVELOPE, valid
from okpverify.model.setting import Setting
from okpverify.proofs import curves, theorems

UNBOUNDED = "Values have no upper bound."
POINT: list[Check] = [
    ENVELOPE,
    valid(theorems.lower_bounds.families.critical_item_and_jump),
    Derived("The family's value", curves.lower.point_prediction, pp_a.BOUND),
]


def _two_items(omega: str, digits: int, within: str) -> Game:
    jump = (10**digits, 1 - Fraction(1, 10**digits))
    name, limit = f"ω = {omega}, with a jump to 1e{digits}", pp_a.BOUND.replace("omega", omega)
    return Game(name, Setting.of(prediction=1), limit, within, sequence=[(1, omega), jump])


CLAIMS = [
    Claim(
        id="point-lower",
        paper="Theorem 3.1",
        role="paper",
        statement="Even with a correct point prediction, no algorithm has a ratio below 1 + min(1, ω).",
        formula=no_algorithm_beats(pp_a.BOUND),
        hypotheses=[UNBOUNDED, ANY_ALGORITHM],
        bound=pp_a.BOUND,
        curve=pp_a.CURVE,
        proof=POINT,
        support=[
            _two_items("1", 1, "0.11"),
            _two_items("1", 2, "0.011"),
            *(_two_items(omega, 6, "0.00001") for omega in ("1", "0.25", "0.5", "1.5")),
            Witness(
                "The two instances, played against PP-b",
                "pp-b",
                Setting.of(prediction=1),
                None,
                paper.two_instances,
                exceeds=f"{TIGHT}*({pp_a.BOUND})",
            ),
        ],
    ),
    Claim(
        id="interval-lower",
        paper="Theorem 3.6",
        role="paper",
        statement="Even with a correct interval prediction, no algorithm has a ratio below 2 + ln(u/ℓ).",
        formula=no_algorithm_beats(ipa.BOUND),
        hypotheses=[UNBOUNDED, ANY_ALGORITHM],
        bound=ipa.BOUND,
        curve=ipa.CURVE,
        proof=[
            ENVELOPE,
            valid(theorems.lower_bounds.families.ramp_and_jump),
            Derived("The family's value", curves.lower.interval_prediction, ipa.BOUND),
        ],
        support=[
            *refining(Setting.of(interval=(1, 10)), ipa.BOUND),
            Game("A grid at u = 50", Setting.of(interval=(1, 50)), ipa.BOUND, "0.02", steps=100),
            Witness(
                "The ramp and jump, played against IPA",
                "ipa",
                Setting.of(interval=(1, 2)),
                None,
                paper.ramp_and_jump,
                exceeds=f"0.998*({ipa.BOUND})",
            ),
        ],
    ),
    Claim(
        id="integral-lower",
        paper="Sections 3.1 and 5",
        role="paper",
        statement="The lower bounds of Theorems 3.1 and 4.2 hold for whole items too, however small they "
        "are.",
        formula=no_algorithm_beats(pp_a.BOUND),
        hypotheses=[
            "Those of point-lower and of tradeoff-lower.",
            ANY_ALGORITHM,
            "Each item of the hard family arrives as a batch of small ones.",
        ],
        bound=pp_a.BOUND,
        proof=[
            Theorem(
                "A batch of small items is one divisible item",
                theorems.lower_bounds.envelope.small_items_act_as_one,
            ),
            *POINT,
            *(check for check in tradeoff.LOWER_BOUND if check not in POINT),
        ],
    ),
]
