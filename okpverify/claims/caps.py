"""The claim that the shipped rules are the paper's, although only they stop at the capacity."""

from functools import partial

from okpverify.checking.claim import Claim
from okpverify.checking.cross_checks import NUMBER_HELPERS
from okpverify.checking.objects import plays_as_proved
from okpverify.checking.theorems import Theorem
from okpverify.checking.vocabulary import (
    Inputs,
    Statement,
    any_algorithm,
    called,
    denied,
    feasible,
    holds,
    ignores_the_room,
    is_online,
    takes,
)
from okpverify.claims import frontier, ipa
from okpverify.claims.pp_b import CORRECT
from okpverify.claims.zcl import IN_RANGE, RANGE, SMALL
from okpverify.proofs import theorems

# The paper's pseudocode: each condition is followed by its amount, and the last amount is for the rest.
_PP_B = "v < prediction", "0", "v > prediction", "w/2", "min(w, 1 - c)/2"
_PP_A = "v < prediction", "0", "v > prediction", "w/(1 + c)", "(1 - s)*min(w, 1 - c)/(1 + min(c + w, 1))"
_PP_N = "v < prediction", "0", "w"
_IPA = "v < lower", "0", "v > upper", "w/(a + 1)", "a*x/(a + 1)"
_IPA_OVER_ZCL = (*_IPA[:3], f"w/({ipa.BOUND})", f"(1 + ln(upper/lower))*x/({ipa.BOUND})")
_MIX = ("trust*x + (1 - trust)*y",)

_POINT_RULES = {"PPb(prediction)": _PP_B, "PPa(prediction)": _PP_A}
_IPA_OVER_ANY, _MIX_OVER_ANY = "IPA(lower, upper, inner=A, inner_ratio=a)", "MIX(L, U, trust=trust, inner=A)"
_MIXES = {
    "MIX(L, U, prediction=prediction, trust=trust)": "PPa(prediction)",
    "MIX(L, U, prediction=prediction, trust=trust, inner='pp-b')": "PPb(prediction)",
    "MIX(L, U, lower=lower, upper=upper, trust=trust)": "IPA(lower, upper)",
}
_FR2INT = "Fr2Int(A, L, U, max_weight=max_weight, delta=delta)"
_PURSUIT = "Pursuit(L, U, lower=lower, upper=upper, robustness=gamma)"
_PREDICTIONS = [holds("0 < prediction"), holds("0 < lower <= upper")]


def trusting_rules() -> Statement:
    """States each rule's pseudocode, and that the hypothesis and PP-n's cap are both needed."""
    over_zcl = _IPA_OVER_ZCL, (called("ZCL(lower, upper)"),)
    return Statement(
        _PREDICTIONS,
        [
            *(takes(called(call), CORRECT, cases) for call, cases in _POINT_RULES.items()),
            takes(called("IPA(lower, upper)"), ipa.CORRECT, *over_zcl, inside=True),
            denied(takes(called("PPb(prediction)"), Inputs(), _PP_B)),
            denied(takes(called("PPn(prediction)"), CORRECT, _PP_N)),
        ],
    )


def ipa_over_any() -> Statement:
    A = any_algorithm()
    return Statement(
        [holds("0 < lower <= upper"), holds("1 <= a"), is_online(A), feasible(A, Inputs("lower", "upper"))],
        [takes(called(_IPA_OVER_ANY), ipa.CORRECT, _IPA, (A,), inside=True)],
    )


def mixes() -> Statement:
    A, zcl = any_algorithm(), called("ZCL(L, U)")
    blends = [takes(called(call), IN_RANGE, _MIX, (called(inner), zcl)) for call, inner in _MIXES.items()]
    return Statement(
        [RANGE, holds("0 <= trust <= 1"), *_PREDICTIONS, is_online(A), feasible(A, IN_RANGE)],
        [takes(called(_MIX_OVER_ANY), IN_RANGE, _MIX, (A, zcl)), *blends],
    )


def fr2int() -> Statement:
    A, room = any_algorithm(), "max_weight*(ceil(ln(U/L)/ln(1 + delta)) + 1) < 1"
    return Statement(
        [RANGE, *map(holds, ("0 < delta", "0 < max_weight", room)), is_online(A), feasible(A, SMALL)],
        [ignores_the_room(called(_FR2INT), SMALL)],
    )


def pursuit() -> Statement:
    return Statement([*frontier.PAIR, frontier.LOAD_FITS], [ignores_the_room(called(_PURSUIT), IN_RANGE)])


_proofs = theorems.caps
CLAIMS = [
    Claim(
        id="caps-never-bind",
        paper="",
        role="extension",
        theorem=Theorem(
            "The shipped rules against their pseudocode, on any input",
            trusting_rules,
            [
                *(partial(_proofs.point_rule_is_uncapped, *rule) for rule in _POINT_RULES.items()),
                partial(_proofs.ipa_is_uncapped, False, _IPA_OVER_ZCL),
                partial(_proofs.cap_binds, "PPb(prediction)", _PP_B, False),
                partial(_proofs.cap_binds, "PPn(prediction)", _PP_N, True),
            ],
        ),
        corollaries=[
            Theorem("IPA over any algorithm", ipa_over_any, [partial(_proofs.ipa_is_uncapped, True, _IPA)]),
            Theorem(
                "MIX",
                mixes,
                [
                    lambda: _proofs.mix_is_uncapped(_MIX_OVER_ANY, any_algorithm(), _MIX),
                    *(partial(_proofs.mix_over_shipped_is_uncapped, *pair, _MIX) for pair in _MIXES.items()),
                ],
            ),
            Theorem("Fr2Int", fr2int, [_proofs.fr2int_is_uncapped]),
            Theorem("Plain pursuit", pursuit, [partial(_proofs.pursuit_is_uncapped, _PURSUIT)]),
        ],
        support=[
            *map(plays_as_proved, (*_POINT_RULES, "PPn(prediction)", "IPA(lower, upper)", _IPA_OVER_ANY)),
            *map(plays_as_proved, (_MIX_OVER_ANY, *_MIXES, _FR2INT, _PURSUIT)),
            NUMBER_HELPERS,
        ],
    )
]
