"""The lower bounds under a correct prediction (Theorems 3.1 and 3.6), and their forms on whole items."""

from fractions import Fraction
from functools import partial
from typing import Any

from okpverify.adversaries import paper
from okpverify.checking.checks import TIGHT, Derived, Game, Witness, refining
from okpverify.checking.claim import Claim
from okpverify.checking.theorems import Theorem
from okpverify.checking.vocabulary import (
    Inputs,
    Sentence,
    Statement,
    any_algorithm,
    both,
    competitive,
    feasible,
    holds,
    is_online,
    provided,
)
from okpverify.claims import ipa, pp_a, pp_b, tradeoff
from okpverify.claims.zcl import IN_RANGE
from okpverify.problems.setting import Setting
from okpverify.proofs import theorems


def _no_better(bound: str, correct: Inputs) -> Sentence:
    A = any_algorithm()
    guarantees = both(feasible(A, Inputs(max_weight=correct.max_weight)), competitive(A, "c", correct))
    return provided(guarantees, holds(f"c >= {bound}"))


def point() -> Statement:
    hypotheses = [
        is_online(any_algorithm(), randomized=True),
        holds("0 < prediction"),
        holds("0 < omega"),
        holds("0 < c"),
    ]
    return Statement(hypotheses, [_no_better(pp_a.BOUND, pp_a.WITH_OMEGA)])


def interval() -> Statement:
    hypotheses = [is_online(any_algorithm(), randomized=True), holds("0 < lower <= upper"), holds("0 < c")]
    return Statement(hypotheses, [_no_better(ipa.BOUND, ipa.CORRECT)])


def on_small_whole_items() -> Statement:
    """States the lower bounds on small whole items, even for an algorithm that may split them."""
    small: dict[str, Any] = {"max_weight": "max_weight", "whole": True}
    both_bounds = point(), tradeoff.lower_bound(IN_RANGE._replace(**small))
    return Statement(
        [*both_bounds[0].hypotheses, *both_bounds[1].hypotheses, holds("0 < max_weight")],
        [_no_better(pp_a.BOUND, pp_a.WITH_OMEGA._replace(**small)), *both_bounds[1].conclusions],
    )


def _two_items(omega: str, digits: int, within: str) -> Game:
    jump = (10**digits, 1 - Fraction(1, 10**digits))
    name, limit = f"ω = {omega}, with a jump to 1e{digits}", pp_a.BOUND.replace("omega", omega)
    return Game(name, Setting.of(prediction=1), limit, within, sequence=[(1, omega), jump])


_proofs = theorems.lower_bounds
CLAIMS = [
    Claim(
        id="point-lower",
        paper="Theorem 3.1",
        role="paper",
        theorem=Theorem("Any algorithm on two items", point, [_proofs.point.point_lower]),
        curve=pp_b.CURVE,
        support=[
            Derived("The family's value", "lower.point_prediction", pp_a.BOUND),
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
        theorem=Theorem("Any algorithm on a ramp and a jump", interval, [_proofs.interval.interval_lower]),
        curve=ipa.CURVE,
        support=[
            Derived("The family's value", "lower.interval_prediction", ipa.BOUND),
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
        theorem=Theorem(
            "The hard families, in batches of small items",
            on_small_whole_items,
            [partial(_proofs.point.point_lower, True), partial(_proofs.tradeoff.tradeoff_lower, True)],
        ),
    ),
]
