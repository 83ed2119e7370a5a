"""MIX's consistency and robustness (Theorem 4.1), with the erratum and the sharp form."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial

from okpverify.checking.checks import (
    Derived,
    Search,
    Witness,
    reaches,
)
from okpverify.checking.claim import Claim, Curve
from okpverify.checking.cross_checks import NUMBER_HELPERS
from okpverify.checking.objects import plays_as_proved
from okpverify.checking.promises import promises_as_proved
from okpverify.checking.theorems import Disproof, Theorem
from okpverify.checking.vocabulary import (
    Statement,
    Usage,
    acceptance,
    any_algorithm,
    called,
    competitive,
    feasible,
    holds,
    inner_choices,
    is_online,
    meets,
    printed_mix,
    provided,
    tight,
    usages,
)
from okpverify.claims import ipa, pp_a, pp_b, zcl
from okpverify.claims.zcl import IN_RANGE, RANGE
from okpverify.problems.setting import Setting
from okpverify.proofs import theorems

CONSISTENCY = "c/trust"
SHARP = "1/(trust/c + (1 - trust)/alpha)"
ROBUSTNESS = "alpha/(1 - trust)"
_ROBUST_BOUND = f"({zcl.ALPHA})/(1 - trust)"
_SHARP_BOUND = f"1/(trust/2 + (1 - trust)/({zcl.ALPHA}))"
_SHARP_IN_FULL = SHARP.replace("alpha", f"({zcl.ALPHA})")
_CURVE = Curve("trust", "trust λ", (0, 0.9), {"L": "1", "U": "1000"})
_OVER_ANY = "MIX(L, U, trust=trust, inner=A)"
_AT_POINT = IN_RANGE._replace(critical=("prediction", "prediction"))
_SHIPPED = [
    (
        "MIX(L, U, prediction=prediction, trust=trust)",
        pp_a.BOUND,
        _AT_POINT._replace(critical_weight="omega"),
    ),
    ("MIX(L, U, prediction=prediction, trust=trust, inner='pp-b')", pp_b.BOUND, _AT_POINT),
    ("MIX(L, U, prediction=prediction, trust=trust, inner='ipa')", "2", _AT_POINT),
    (
        "MIX(L, U, lower=lower, upper=upper, trust=trust)",
        ipa.BOUND,
        IN_RANGE._replace(critical=("lower", "upper")),
    ),
]
"""Each call that names an inner algorithm, with that one's ratio and the inputs on which it has it."""


def _over_pp_b(prediction: str) -> str:
    return f"MIX(L, U, prediction={prediction}, trust=trust, inner='pp-b')"


def _over_any(trust: str, consistency: str) -> Statement:
    """States MIX's bounds over any inner algorithm that keeps to its capacity under any prediction."""
    mix, A, correct = called(_OVER_ANY), any_algorithm(), IN_RANGE._replace(critical=("lower", "upper"))
    return Statement(
        [RANGE, holds(trust), is_online(A), feasible(A, IN_RANGE), holds("1 <= c")],
        [
            meets(mix, _ROBUST_BOUND, IN_RANGE),
            provided(competitive(A, "c", correct), competitive(mix, consistency, correct)),
        ],
    )


def tradeoff() -> Statement:
    return _over_any("0 < trust < 1", CONSISTENCY)


def sharp() -> Statement:
    hypotheses, general = _over_any("0 <= trust < 1", _SHARP_IN_FULL)
    at_p, at_L = (IN_RANGE._replace(critical=(p, p)) for p in ("prediction", "L"))
    exactly = [
        competitive(called(_over_pp_b("prediction")), _SHARP_BOUND, at_p),
        tight(called(_over_pp_b("L")), _SHARP_BOUND, at_L),
        tight(called(_over_pp_b("2*L")), _ROBUST_BOUND, IN_RANGE),
    ]
    return Statement([*hypotheses, holds("0 < prediction")], [*exactly, *general])


def _over_shipped(trust: str, consistency: str) -> Statement:
    conclusions = []
    for call, c, correct in _SHIPPED:
        bound = re.sub(r"\bc\b", c if c.isdigit() else f"({c})", consistency)
        conclusions += [
            meets(called(call), _ROBUST_BOUND, IN_RANGE),
            competitive(called(call), bound, correct),
        ]
    return Statement(
        [RANGE, *map(holds, (trust, "0 < prediction", "0 < omega", "0 < lower <= upper"))], conclusions
    )


def _shipped(trust: str, consistency: str, *, paper: bool) -> Theorem:
    lemmas = [partial(theorems.mix.mix_over_shipped, *given, paper) for given in _SHIPPED]
    return Theorem(
        "MIX over PP-a, PP-b and IPA", partial(_over_shipped, trust, consistency), lemmas, _built_in
    )


def printed_mix_is_feasible() -> Statement:
    """States that MIX is feasible over PP-a's pseudocode, which has no check of the capacity."""
    return Statement(
        [RANGE, holds("0 < trust < 1"), holds("0 < prediction")], [feasible(printed_mix(), IN_RANGE)]
    )


def _built_in() -> list[Usage]:
    return [usage for inner in inner_choices("mix") for usage in usages("mix", inner=inner)]


def _setting(
    prediction: int, trust: float, *, U: int = 1000, untrusted: bool = False, **params: str
) -> Setting:
    return Setting.of((1, U), prediction, untrusted=untrusted, params={"trust": trust, **params})


_WRONG = _setting(1, 0.5, U=2, untrusted=True)
_WRONG_AND_WIDE = _setting(1, 0.5, untrusted=True)
_STARVING = [(2, 1), (2, 1), (1000, 1)]
_proofs = theorems.mix
_TRADEOFF = Theorem("MIX over any algorithm, on any input", tradeoff, [partial(_proofs.mix_over_any, True)])
_OVER_SHIPPED = _shipped("0 < trust < 1", CONSISTENCY, paper=True)
_CALLS = [_OVER_ANY, *(call for call, _, _ in _SHIPPED)]
_ACCEPTED = acceptance([RANGE, "0 <= trust <= 1", "0 < prediction", "0 < lower <= upper"], _CALLS)
_AS_PROVED = [*map(plays_as_proved, _CALLS), promises_as_proved("mix"), NUMBER_HELPERS]

CLAIMS = [
    Claim(
        id="mix-tradeoff",
        paper="Theorem 4.1",
        role="paper",
        theorem=_TRADEOFF,
        corollaries=[_ACCEPTED, _OVER_SHIPPED],
        curve=_CURVE,
        attack=[
            *(
                reaches(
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
        support=[
            Derived("Consistency", "upper.mix_consistency", CONSISTENCY),
            Derived("Robustness", "upper.mix_robustness", ROBUSTNESS),
            Derived("The trade-off", "upper.mix_printed_curve", "2/(1 - alpha/gamma)"),
            *_AS_PROVED,
        ],
    ),
    Claim(
        id="mix-uncapped",
        paper="Theorem 4.1",
        role="erratum",
        theorem=Disproof(
            "MIX as printed, on two items",
            printed_mix_is_feasible,
            [lambda: _proofs.uncapped_mix_overfills(printed_mix())],
            values={"L": 1, "U": 2, "prediction": 1, "trust": Fraction(1, 2)},
        ),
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
            _TRADEOFF,
            _OVER_SHIPPED,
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
        theorem=Theorem(
            "MIX's sharp ratios, on any input",
            sharp,
            [partial(_proofs.mix_over_any, False), _proofs.mix_over_pp_b_guarantees, _proofs.mix_tightness],
        ),
        corollaries=[_ACCEPTED, _shipped("0 <= trust < 1", _SHARP_IN_FULL, paper=False)],
        curve=replace(_CURVE, span=(0, 1)),
        attack=[
            *(
                reaches(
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
        support=[
            Derived("Consistency", "upper.mix_sharp", SHARP),
            Derived("The trade-off", "upper.mix_sharp_curve", "2*gamma/(gamma - alpha + 2)"),
            *_AS_PROVED,
        ],
    ),
]
