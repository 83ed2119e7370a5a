"""Theorem 3.4 and Corollary 3.5."""

from functools import partial

from okpverify.algorithms.ipa import ipa_over_zcl
from okpverify.checking.checks import Calculated, Calculation, Derived, Search, Theorem, tight
from okpverify.checking.claim import Claim, Curve
from okpverify.checking.wiring import wired
from okpverify.claims import zcl
from okpverify.model.items import make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.model.setting import Setting
from okpverify.proofs import curves, theorems

GENERAL_BOUND = "a + 1"
BOUND = "2 + ln(upper/lower)"
CURVE = Curve(BOUND, "upper", "interval width u/ℓ", (1, 100), {"lower": "1"}, log_scale=True)
CORRECT_INTERVAL = "The critical value lies in [ℓ, u]."
RATIO = Theorem(
    "IPA over any inner algorithm, on any input", theorems.ipa.ipa_ratio, {"bound": GENERAL_BOUND}
)
WITH_ZCL = Theorem(
    "IPA over ZCL, and tightness", theorems.ipa.ipa_with_zcl, {"bound": BOUND, "general_bound": GENERAL_BOUND}
)


def inner_optimum_drops_the_ends() -> Calculated:
    lower, upper, items = 1, 2, make_items([(2, "1/2"), (1, 1)])
    actual, p, _ = fractional_optimum(items)
    assert p is not None
    printed = p + sum((value - p) * weight for value, weight in items if lower < value < upper and value > p)
    return Calculated(
        printed != actual,
        f"With the interval [1, 2] and the items (2, 1/2), (1, 1), its strict inequalities give {printed}, "
        f"and the optimum is {actual}.",
    )


CLAIMS = [
    Claim(
        id="ipa-ratio",
        paper="Theorem 3.4, Corollary 3.5",
        role="paper",
        statement="Over any a-competitive algorithm for values in [ℓ, u], IPA is feasible and "
        "(a + 1)-competitive. Over ZCL that is 2 + ln(u/ℓ), which is tight.",
        hypotheses=[
            f"{CORRECT_INTERVAL} Feasibility holds for any interval.",
            "The inner algorithm is feasible.",
        ],
        bound=BOUND,
        curve=CURVE,
        proof=[Derived("The split", curves.upper.ipa_with_zcl, BOUND), RATIO, WITH_ZCL, zcl.RATIO],
        attack=[
            *(
                tight(
                    f"One item at ℓ, with u = {upper}",
                    "ipa",
                    Setting.of((1, 1000), interval=(1, upper)),
                    BOUND,
                    [(1, 1)],
                )
                for upper in (10, 1, 100)
            ),
            Search("Adaptive search", "ipa", Setting.of((0.1, 100), interval=(1, 3)), BOUND),
        ],
        support=[wired("ipa", Setting.of((1, 99), interval=zcl.SPAN), partial(ipa_over_zcl, *zcl.SPAN))],
        remark=[
            Calculation(
                "The proof's inner optimum leaves out the interval's ends", inner_optimum_drops_the_ends
            )
        ],
    )
]
