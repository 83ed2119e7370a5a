"""The derived bound curves by name, and their values in a setting."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import sympy

from okpverify.algorithms.zcl import zcl_ratio
from okpverify.evidence.records.curves import CurveRecord
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import comma_advice
from okpverify.model.numbers import ceil_log
from okpverify.problems.setting import Setting
from okpverify.proofs import curves

Curves: TypeAlias = Mapping[str, tuple[str, Callable[[], Any]]]
"""Each curve has a name, a description and a derivation."""

CURVES: Curves = {
    "zcl": ("ZCL's ratio, alpha", curves.upper.zcl_ratio),
    "zcl-threshold": ("ZCL's threshold at a fill z of at least 1/alpha", curves.upper.zcl_threshold),
    "pp-n": ("PP-n's ratio", curves.upper.pp_n_supremum),
    "pp-a": ("PP-a's ratio, the best for a point prediction", curves.upper.point_balance),
    "ipa-general": ("IPA's ratio over an a-competitive algorithm", curves.upper.ipa_split),
    "ipa": ("IPA's ratio over ZCL", curves.upper.ipa_with_zcl),
    "bounded-optimum": ("The best ratio for an interval, with values up to U", curves.lower.bounded_values),
    "mix-consistency": ("MIX's consistency, as printed", curves.upper.mix_consistency),
    "mix-sharp": ("MIX's consistency, sharp", curves.upper.mix_sharp),
    "mix-robustness": ("MIX's robustness", curves.upper.mix_robustness),
    "tradeoff-bottom": ("Least consistency, from prediction L", curves.lower.prediction_at_bottom),
    "tradeoff-top": (
        "Least consistency at robustness gamma, from prediction U",
        curves.lower.prediction_at_top,
    ),
    "fr2int-loss": ("The factor that Fr2Int loses", curves.upper.fr2int_loss),
    "frontier": ("The best consistency at r = robustness/consistency", curves.lower.frontier),
}
_trades = curves.trades
_SELLING: Curves = {
    "one-way-trading": ("The best ratio for selling", partial(_trades.one_way, _trades.SELLER)),
    "one-max": ("The best ratio for selling one whole unit", partial(_trades.one_search, _trades.SELLER)),
    "k-max": ("The best ratio c for selling k whole units", partial(_trades.k_search, _trades.SELLER)),
    "one-way-frontier": ("A seller's best consistency at robustness gamma", _trades.one_way_frontier),
    "one-max-frontier": ("The same for one whole unit", _trades.one_max_frontier),
}
_BUYING: Curves = {
    "one-way-buying": ("The best ratio for buying", partial(_trades.one_way, _trades.BUYER)),
    "one-min": ("The best ratio for buying one whole unit", partial(_trades.one_search, _trades.BUYER)),
    "k-min": ("The best ratio c for buying k whole units", partial(_trades.k_search, _trades.BUYER)),
}
_FARES: Curves = {"fares": ("The best ratio for the m rising fares v(i)", _trades.fares)}
_BY_PROBLEM: dict[str, Curves] = {
    "knapsack": {**CURVES, **_FARES, **_SELLING, **_BUYING},
    "selling": _SELLING,
    "buying": _BUYING,
}
"""The curves that each problem's flag selects. With no such flag, all are listed."""
_DIGITS = 50
PARAMETERS = ("trust", "delta", "gamma", "c", "a", "r", "z")
_LATEX_NAMES = {"trust": "lambda", "lower": r"\ell", "upper": "u", "max_weight": "epsilon"}


def curve_records(setting: Setting, omega: Fraction | None, robustness: Fraction | None) -> list[CurveRecord]:
    known, records = _known(setting, omega, robustness), list[CurveRecord]()
    for name, (description, derive) in _BY_PROBLEM[setting.problem_name].items():
        formula = sympy.logcombine(derive().result) if name in CURVES else derive().result
        greek = {curves.formulas.symbols(word): sympy.Symbol(letter) for word, letter in _LATEX_NAMES.items()}
        records.append(
            {
                "name": name,
                "description": description,
                "formula": _as_text(formula),
                "latex": sympy.latex(formula.xreplace(greek), ln_notation=True),
                "value": _value(formula, known) if name in CURVES else _best_ratio(formula, setting, known),
            }
        )
    return records


def _as_text(formula: Any) -> str:
    text = f"{formula.lhs} = {formula.rhs}" if isinstance(formula, sympy.Eq) else str(formula)
    return text.replace("log", "ln").replace("Min", "min").replace("LambertW", "W")


def _best_ratio(formula: Any, setting: Setting, known: Mapping[str, Any]) -> float | None:
    """Returns the value of a curve for selling, buying or fares, or None where the setting leaves it open."""
    if setting.range is None:
        return None
    L, U = setting.range
    if formula.has(_trades.fare):
        listed = {_trades.fare(at): fare for at, fare in enumerate(setting.values or (), 1)}
        return _value(formula.subs(_trades.m, len(listed)).doit().subs(listed), {}) if listed else None
    if isinstance(formula, sympy.Eq):
        if not setting.units or setting.units % 1:
            return None
        gap = (formula.lhs - formula.rhs).subs({_trades.L: L, _trades.U: U, _trades.k: setting.units})
        # The ratio lies between 1 and U/L, which may be far apart, so its logarithm is bisected.
        gap, span = gap.subs(_trades.c, sympy.exp(_trades.t)), (0, sympy.log(2 * U / L).evalf())
        return float(sympy.exp(sympy.nsolve(gap, span, solver="bisect", verify=False, prec=_DIGITS)))
    if not formula.has(_trades.gamma) or "gamma" not in known:
        return _value(formula, known)
    # Every seller keeps U/L, and a robustness below the consistency is out of reach.
    gamma = min(known["gamma"], U / L)
    consistency = _value(formula, {**known, "gamma": gamma})
    return consistency if consistency and consistency <= gamma else None


def _known(setting: Setting, omega: Fraction | None, robustness: Fraction | None) -> dict[str, Any]:
    for name, given in setting.params.items():
        if name not in PARAMETERS:
            raise unknown_name("parameter", name, PARAMETERS)
        if isinstance(given, str) or given < 0 or (name in ("trust", "z") and given > 1):
            raise InputError(f"parameter {name} cannot be {given}{comma_advice(str(given))}")
    if omega is not None and omega < 0:
        raise InputError("omega cannot be negative")
    known: dict[str, Any] = {"c": 2, "omega": omega, "gamma": robustness, **setting.variables()}
    if setting.range:
        known["alpha"] = float(zcl_ratio(*setting.range))
        if known.get("delta"):
            known["K"] = ceil_log(known["U"] / known["L"], 1 + known["delta"])
    return {name: given for name, given in known.items() if given is not None}


def _value(formula: Any, known: Mapping[str, Any]) -> float | None:
    """Returns None where a name is not set, or the formula does not apply and gives no positive number."""
    value = formula.subs({curves.formulas.symbols(name): given for name, given in known.items()}).evalf(
        _DIGITS
    )
    return float(value) if value.is_number and value.is_finite and value.is_positive else None
