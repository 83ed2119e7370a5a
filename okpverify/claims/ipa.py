"""IPA's ratio under a correct interval (Theorem 3.4 and Corollary 3.5)."""

from functools import partial

from okpverify.checking.checks import Calculated, Calculation, Derived, Search, reaches
from okpverify.checking.claim import Claim, Curve
from okpverify.checking.cross_checks import NUMBER_HELPERS
from okpverify.checking.objects import plays_as_proved
from okpverify.checking.promises import promises_as_proved
from okpverify.checking.theorems import Theorem
from okpverify.checking.vocabulary import (
    Inputs,
    Statement,
    acceptance,
    any_algorithm,
    both,
    called,
    competitive,
    feasible,
    holds,
    is_online,
    meets,
    provided,
    tight,
    usages,
)
from okpverify.model.items import make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting
from okpverify.proofs import theorems

BOUND = "2 + ln(upper/lower)"
CURVE = Curve("upper", "interval width u/ℓ", (1, 100), {"lower": "1"}, log_scale=True)
CORRECT = Inputs(critical=("lower", "upper"))
_OVER_ZCL, _OVER_ANY = "IPA(lower, upper)", "IPA(lower, upper, inner=A, inner_ratio=a)"


def statement() -> Statement:
    ipa, general, A = called(_OVER_ZCL), called(_OVER_ANY), any_algorithm()
    return Statement(
        [holds("0 < lower <= upper"), is_online(A), holds("1 <= a")],
        [
            feasible(ipa),
            competitive(ipa, BOUND, CORRECT),
            tight(ipa, BOUND, CORRECT),
            provided(
                meets(A, "a", Inputs("lower", "upper")),
                both(feasible(general), competitive(general, "a + 1", CORRECT)),
            ),
        ],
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


_proofs = theorems.ipa
CLAIMS = [
    Claim(
        id="ipa-ratio",
        paper="Theorem 3.4, Corollary 3.5",
        role="paper",
        theorem=Theorem(
            "IPA over ZCL and over any algorithm, on any input",
            statement,
            [_proofs.ipa_ratio, _proofs.ipa_tightness, _proofs.ipa_ratio_over_any],
            partial(usages, "ipa"),
        ),
        corollaries=[acceptance(["0 < lower <= upper", "1 <= a"], [_OVER_ZCL, _OVER_ANY])],
        curve=CURVE,
        attack=[
            *(
                reaches(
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
        support=[
            Derived("The split", "upper.ipa_with_zcl", BOUND),
            *map(plays_as_proved, (_OVER_ZCL, _OVER_ANY)),
            promises_as_proved("ipa"),
            NUMBER_HELPERS,
        ],
        remark=[
            Calculation(
                "The proof's inner optimum leaves out the interval's ends", inner_optimum_drops_the_ends
            )
        ],
    )
]
