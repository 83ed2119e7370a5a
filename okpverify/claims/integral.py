"""What no deterministic algorithm can do on whole items, even if told the critical value (A.1 and A.2)."""

from fractions import Fraction
from functools import partial
from typing import Any

from okpverify.adversaries import paper
from okpverify.algorithms.online import ZCL
from okpverify.checking.checks import (
    Witness,
)
from okpverify.checking.claim import Claim
from okpverify.checking.theorems import Theorem
from okpverify.checking.vocabulary import Inputs, Statement, any_algorithm, denied, holds, is_online, meets
from okpverify.claims.pp_b import CORRECT
from okpverify.problems.setting import Setting
from okpverify.proofs import theorems

_TARGET = 1000


def _no_ratio(hypothesis: str, inputs: Inputs) -> Statement:
    A = any_algorithm()
    hypotheses = [is_online(A), holds("0 < prediction"), holds(hypothesis), holds("1 <= c")]
    return Statement(hypotheses, [denied(meets(A, "c", inputs._replace(whole=True), integral=True))])


def large_items() -> Statement:
    return _no_ratio("prediction <= U", CORRECT._replace(least="prediction", most="U"))


def unbounded_values() -> Statement:
    return _no_ratio("0 < max_weight", CORRECT._replace(max_weight="max_weight"))


def _beaten(adversary: Any, algorithm: str, setting: Setting, player: Any = None) -> Witness:
    name, against = (
        f"The adversary forces a ratio above {_TARGET}",
        partial(adversary, target=Fraction(_TARGET)),
    )
    return Witness(name, algorithm, setting, None, against, exceeds=str(_TARGET), player=player)


_proofs = theorems.lower_bounds.integral
CLAIMS = [
    Claim(
        id="integral-large-items",
        paper="Theorem A.1",
        role="paper",
        theorem=Theorem("Two items beat any target", large_items, [_proofs.large_items]),
        support=[_beaten(paper.large_items, "zcl", Setting.of((1, 2), 1, integral=True))],
    ),
    Claim(
        id="integral-unbounded-values",
        paper="Theorem A.2",
        role="paper",
        theorem=Theorem("Escalating values beat any target", unbounded_values, [_proofs.unbounded_values]),
        support=[
            _beaten(
                paper.small_items,
                "integral ZCL for [1, 100]",
                Setting.of(prediction=1, integral=True, max_weight="0.1"),
                partial(ZCL, 1, 100, integral=True),
            )
        ],
    ),
]
