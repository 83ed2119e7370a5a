"""Theorem 4.1, its erratum, and its sharp form."""

from fractions import Fraction

from okpverify.algorithms.mix import MIXRule
from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.zcl import fractional_zcl
from okpverify.checking.checks import Derived, Search, Theorem, Witness, tight
from okpverify.checking.claim import Claim, Curve
from okpverify.checking.wiring import wired
from okpverify.claims import ipa, pp_a, pp_b, zcl
from okpverify.model.setting import Setting
from okpverify.proofs import curves, theorems

CONSISTENCY = "c/trust"
SHARP = "1/(trust/c + (1 - trust)/alpha)"
ROBUSTNESS = "alpha/(1 - trust)"
_ROBUST_BOUND = f"({zcl.ALPHA})/(1 - trust)"
_SHARP_BOUND = f"1/(trust/2 + (1 - trust)/({zcl.ALPHA}))"
_RANGE = {"L": "1", "U": "1000"}

TRADEOFF = [
    Theorem(
        "MIX over any two algorithms, on any input",
        theorems.mix.mix_ratios,
        {"consistency": CONSISTENCY, "robustness": ROBUSTNESS, "from_zero": False},
    ),
    zcl.RATIO,
    pp_b.RATIO,
    pp_a.RATIO,
    ipa.RATIO,
]
SHARP_RATIOS = [
    Theorem(
        "MIX's sharp ratios, on any input",
        theorems.mix.mix_ratios,
        {"consistency": SHARP, "robustness": ROBUSTNESS, "from_zero": True},
    ),
    zcl.RATIO,
    pp_b.RATIO,
]


def _setting(
    prediction: int, trust: float, *, U: int = 1000, untrusted: bool = False, **params: str
) -> Setting:
    return Setting.of((1, U), prediction, untrusted=untrusted, params={"trust": trust, **params})


def _over_pp_a() -> MIXRule:
    return MIXRule(Fraction(1, 3), PPaRule(Fraction(7)), fractional_zcl(*zcl.SPAN))


_WRONG = _setting(1, 0.5, U=2, untrusted=True)
_WRONG_AND_WIDE = _setting(1, 0.5, untrusted=True)
_STARVING = [(2, 1), (2, 1), (1000, 1)]

CLAIMS = [
    Claim(
        id="mix-tradeoff",
        paper="Theorem 4.1",
        role="paper",
        statement="MIX is feasible, c/λ-consistent and (1 + ln(U/L))/(1 - λ)-robust.",
        formula=["eta", "≤", CONSISTENCY, "and", "gamma", "≤", _ROBUST_BOUND],
        hypotheses=[
            zcl.IN_RANGE,
            "The trust λ lies strictly between 0 and 1.",
            "The inner algorithm is c-competitive under a correct prediction, and stops at its own "
            "capacity 1 "
            "under any. The shipped PP-b, PP-a and IPA do.",
        ],
        bound=_ROBUST_BOUND,
        curve=Curve(_ROBUST_BOUND, "trust", "trust λ", (0, 0.9), _RANGE),
        proof=[
            Derived("Consistency", curves.upper.mix_consistency, CONSISTENCY),
            Derived("Robustness", curves.upper.mix_robustness, ROBUSTNESS),
            Derived("The trade-off", curves.upper.mix_printed_curve, "2/(1 - alpha/gamma)"),
            *TRADEOFF,
        ],
        attack=[
            *(
                tight(
                    f"A wrong prediction, at trust {trust}",
                    "mix",
                    _setting(2, trust, untrusted=True),
                    _ROBUST_BOUND,
                    [(1, 1)],
                )
                for trust in (0.5, 0.2, 0.8)
            ),
            Search("Search under a wrong prediction", "mix", _setting(1, 0.7, untrusted=True), _ROBUST_BOUND),
            Search("Search under a correct prediction", "mix", _setting(30, 0.5), f"({pp_a.BOUND})/trust"),
        ],
        support=[wired("mix", Setting.of(zcl.SPAN, 7, params={"trust": "1/3"}), _over_pp_a)],
    ),
    Claim(
        id="mix-uncapped",
        paper="Theorem 4.1",
        role="erratum",
        statement="MIX over PP-a's pseudocode, as printed, is feasible under a wrong prediction.",
        formula=["fill", "≤", "1"],
        hypotheses=[zcl.IN_RANGE, "The prediction may be wrong."],
        expected="refuted",
        erratum={
            "summary": "Under a wrong prediction, MIX over the printed PP-a overfills the knapsack; "
            "stopping the inner algorithm at capacity 1 repairs it.",
            "printed": "MIX takes λ times the inner algorithm's amount plus 1 - λ times ZCL's. The inner "
            "pseudocode has no capacity check, since a correct prediction makes one unnecessary.",
            "counterexample": "With range [1, 2], prediction 1 and λ = 1/2, two items (2, 1) fill 3/2 "
            "knapsacks. No single item of weight at most 1 can overfill.",
            "repair": "Stop the inner algorithm at its own capacity 1. Theorem 4.1 then holds as stated. "
            "Capping only MIX's total is not enough: that loses the robustness.",
        },
        attack=[
            Witness("Two items overfill", "mix-uncapped", _WRONG, None, [(2, 1)] * 2, expects="capacity"),
            Witness(
                "Three items fill two knapsacks",
                "mix-uncapped",
                _WRONG,
                None,
                [(2, 1)] * 3,
                expects="capacity",
            ),
        ],
        repair=[
            *TRADEOFF,
            Witness("The shipped MIX fits the same items", "mix", _WRONG, _ROBUST_BOUND, [(2, 1)] * 3),
        ],
        remark=[
            Witness(
                "The printed PP-a goes on to a negative amount",
                "pp-a-uncapped",
                Setting.of(prediction=1, untrusted=True),
                None,
                [(2, 1), (2, 1), (1, 1)],
                expects="capacity",
            ),
            Witness(
                "Capping only the total loses the robustness",
                "mix-total-capped",
                _WRONG_AND_WIDE,
                _ROBUST_BOUND,
                _STARVING,
                expects="ratio",
            ),
        ],
    ),
    Claim(
        id="mix-sharp",
        paper="",
        role="extension",
        statement="MIX's consistency is at most 1/(λ/c + (1 - λ)/α), and for c = 2 it is exactly that.",
        formula=["eta", "≤", SHARP],
        hypotheses=[
            zcl.IN_RANGE,
            "α = 1 + ln(U/L), and 0 <= λ < 1.",
            "For exactness, the inner algorithm is PP-b.",
        ],
        bound=_SHARP_BOUND,
        curve=Curve(_SHARP_BOUND, "trust", "trust λ", (0, 1), _RANGE),
        proof=[
            Derived("Consistency", curves.upper.mix_sharp, SHARP),
            Derived("The trade-off", curves.upper.mix_sharp_curve, "2*gamma/(gamma - alpha + 2)"),
            *SHARP_RATIOS,
            Theorem(
                "Tightness of both ratios",
                theorems.mix.mix_tight,
                {"consistency": SHARP, "robustness": ROBUSTNESS},
            ),
        ],
        attack=[
            *(
                tight(
                    f"One item at L, at trust {trust}",
                    "mix",
                    _setting(1, trust, inner="pp-b"),
                    _SHARP_BOUND,
                    [(1, 1)],
                )
                for trust in (0.5, 0.2, 0.8)
            ),
            Search("Adaptive search", "mix", _setting(30, 0.35, inner="pp-b"), _SHARP_BOUND),
        ],
    ),
]
