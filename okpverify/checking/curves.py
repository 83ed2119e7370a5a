"""The derived bound curves by name, and their values in a setting."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from okpverify.algorithms.zcl import zcl_ratio
from okpverify.evidence.records.curves import CurveRecord
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import comma_advice
from okpverify.model.numbers import ceil_log
from okpverify.problems.setting import Setting
from okpverify.proofs import curves

CURVES: dict[str, tuple[str, Callable[[], Any]]] = {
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
PARAMETERS = ("trust", "delta", "gamma", "c", "a", "r", "z")
_LATEX_NAMES = {"trust": "lambda", "lower": r"\ell", "upper": "u", "max_weight": "epsilon"}


def curve_records(setting: Setting, omega: Fraction | None, robustness: Fraction | None) -> list[CurveRecord]:
    known, records = _known(setting, omega, robustness), list[CurveRecord]()
    for name, (description, derive) in CURVES.items():
        formula = sympy.logcombine(derive().result)
        greek = {curves.formulas.symbols(word): sympy.Symbol(letter) for word, letter in _LATEX_NAMES.items()}
        records.append(
            {
                "name": name,
                "description": description,
                "formula": str(formula).replace("log", "ln").replace("Min", "min"),
                "latex": sympy.latex(formula.xreplace(greek), ln_notation=True),
                "value": _value(formula, known),
            }
        )
    return records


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
    value = formula.subs({curves.formulas.symbols(name): given for name, given in known.items()}).evalf()
    return float(value) if value.is_number and value.is_finite and value.is_positive else None
