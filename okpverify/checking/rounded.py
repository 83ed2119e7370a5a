"""A seeded check of the bisections that turn the load F into a consistency or a robustness."""

import math
from fractions import Fraction
from random import Random

from okpverify.algorithms import catalogue
from okpverify.algorithms.frontier import best_consistency, best_robustness
from okpverify.checking.checks import Calculated
from okpverify.checking.cross_checks import CrossCheck
from okpverify.checking.decimals import Decimals
from okpverify.checking.samples import wide_parameters
from okpverify.problems.setting import Setting
from okpverify.proofs import kernel

SETTINGS = 12
_NEAR, _NOISE = 1 - Fraction(1, 10**9), 1e-13


def _ratios_are_least() -> Calculated:
    rng, shipped = Random(2), kernel.builtins.shipped_load()
    for _ in range(SETTINGS):
        given = wide_parameters(rng)
        span, interval, gamma = (given["L"], given["U"]), (given["lower"], given["upper"]), given["gamma"]

        def load(eta: Fraction, robustness: Fraction, given: dict[str, Fraction] = given) -> float:
            return Decimals()(shipped, **given | {"eta": eta, "gamma": robustness})

        def aim(robustness: object, span: object = span, interval: object = interval) -> Fraction:
            setting = Setting.of(span, interval=interval, params={"robustness": robustness})  # type: ignore[arg-type]
            return Fraction(str(catalogue.guarantee("pursuit", setting)))

        eta, trusting, worst = aim(gamma), aim("inf"), best_consistency(span, None, gamma)
        back, r = best_robustness(span, interval, eta), float(min(gamma / worst, span[1] / span[0]))
        holds = {
            "consistency": load(eta, gamma) - _NOISE <= 1 < load(eta * _NEAR, gamma),
            "robustness": back is not None
            and load(min(eta, back), back) - _NOISE <= 1
            and back * _NEAR <= gamma,
            "trusted consistency": math.isclose(
                trusting, 2 + math.log(interval[1] / interval[0]) - interval[1] / span[1]
            ),
            "consistency at the worst point": math.isclose(
                worst, 2 + (math.log(span[1] / span[0] / r) - 1) / r
            ),
        }
        for name in (name for name, held in holds.items() if not held):
            return Calculated(
                False, f"On [{float(span[0]):g}, {float(span[1]):g}] the {name} is not the least that fits."
            )
    return Calculated(
        True, f"At {SETTINGS} wide settings each ratio fits, and is within 1e-9 of the least that does."
    )


ROUNDED_CONSISTENCY = CrossCheck(
    "The rounded ratios are the least that fit",
    _ratios_are_least,
    "That the consistency which pursuit and `frontier` find by bisection is the least with F ≤ 1; "
    "pursuit checks F ≤ 1 itself whenever it is built",
)
