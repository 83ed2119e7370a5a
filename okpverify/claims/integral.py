"""Theorems A.1 and A.2."""

from fractions import Fraction
from functools import partial
from typing import Any

from okpverify.adversaries import paper
from okpverify.algorithms.online import ZCL
from okpverify.checking.checks import Theorem, Witness
from okpverify.checking.claim import Claim
from okpverify.model.setting import Setting
from okpverify.proofs import theorems

_WHOLE = "Items cannot be split, and the algorithm is deterministic."
_PREDICTED = "It may be given the correct critical value."
_TARGET = 1000


def _beaten(adversary: Any, algorithm: str, setting: Setting, player: Any = None) -> Witness:
    name, against = (
        f"The adversary forces a ratio above {_TARGET}",
        partial(adversary, target=Fraction(_TARGET)),
    )
    return Witness(name, algorithm, setting, None, against, exceeds=str(_TARGET), player=player)


CLAIMS = [
    Claim(
        id="integral-large-items",
        paper="Theorem A.1",
        role="paper",
        statement="When items may be large, no deterministic algorithm has a bounded ratio, even on "
        "bounded values.",
        formula=["OPT/ALG", ">", "c", "for any", "c"],
        hypotheses=[_WHOLE, _PREDICTED],
        proof=[Theorem("Two items beat any target", theorems.lower_bounds.impossible.large_items)],
        support=[_beaten(paper.large_items, "zcl", Setting.of((1, 2), 1, integral=True))],
    ),
    Claim(
        id="integral-unbounded-values",
        paper="Theorem A.2",
        role="paper",
        statement="When values are unbounded, no deterministic algorithm has a bounded ratio, even on "
        "small items.",
        formula=["OPT/ALG", ">", "c", "for any", "c"],
        hypotheses=[
            _WHOLE,
            _PREDICTED,
            "Extra item j has value c (c + 1)^(j - 1) p/κ, for j = 1 to 1/κ - 1.",
        ],
        proof=[
            Theorem("Escalating values beat any target", theorems.lower_bounds.impossible.unbounded_values)
        ],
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
