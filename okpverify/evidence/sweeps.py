"""What the rows of a sweep are about, and how each follows from its point's record."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from okpverify.algorithms.catalogue import complete, is_builtin
from okpverify.evidence.certifications import lower_end
from okpverify.evidence.records.sweep import Measure, Point, SweepRecord, SweepRow
from okpverify.evidence.witness import EvidenceError, agree
from okpverify.model.errors import InputError
from okpverify.model.notation import exact
from okpverify.problems.setting import Setting

ENDS = ("L", "U")
SWEPT_FLAGS = ("prediction", "critical", "error", "units", "rate", "switching_cost", "max_weight")
_NOT_CERTIFIED = "certify does not take it in this setting, so it was only searched"


def is_parameter(keywords: Mapping[str, Any], over: str) -> bool:
    """Tells whether a sweep over this name moves a parameter. One that is given wins over a flag's name."""
    return over in (keywords.get("params") or {}) or over not in (*ENDS, *SWEPT_FLAGS)


def setting_at(keywords: Mapping[str, Any], over: str, value: str) -> Setting:
    """Returns the setting that these keywords of `Setting.of` give, with the swept name at this value."""
    moved: dict[str, Any] = {over: value}
    if is_parameter(keywords, over):
        moved = {"params": {**(keywords.get("params") or {}), over: value}}
    elif over in ENDS:
        if not (span := Setting.of(range=keywords.get("range")).range) and over == "L":
            raise InputError("a sweep over L needs U: give --range L U")
        low, high = span or (1, 1)
        moved = {"range": (value, high) if over == "L" else (low, value)}
    try:
        return Setting.of(**{**keywords, **moved})
    except InputError as error:
        raise InputError(f"at {over} = {value}: {error}") from None


def measures_of(setting: Setting, over: str, is_advised: bool) -> tuple[Measure, ...]:
    """Returns what is measured of a rule, which `is_advised` if it takes a prediction."""
    if not is_advised or _sweeps_the_promise(setting, over):
        return ("ratio",)
    return ("robustness",) if setting.untrusted else ("consistency", "robustness")


def measured_in(setting: Setting, over: str, measure: Measure) -> Setting:
    """Returns the setting in which a rule's ratio is this measure."""
    if measure == "robustness":
        return replace(setting, untrusted=True, error=None)
    if measure == "consistency" or _sweeps_the_promise(setting, over):
        return setting
    return without_prediction(setting)


def without_prediction(setting: Setting) -> Setting:
    return replace(setting, prediction=None, interval=None, untrusted=False, error=None, critical=None)


def _sweeps_the_promise(setting: Setting, over: str) -> bool:
    return bool(setting.critical) or (over == "error" and over not in setting.params)


def row_of(label: str, value: str, measure: Measure, point: Point) -> SweepRow:
    if point["method"] == "certify":
        lower, upper, reason = point["lower"], point["upper"], point["reason"]
    else:
        lower, upper = lower_end(point["witness"], Setting.of(**point["setting"]), None), None
        reason = _NOT_CERTIFIED
    at: float | str = value
    with suppress(InputError):
        at = float(exact(value))
    return {
        "algorithm": label,
        "at": at,
        "measure": measure,
        "lower": lower,
        "upper": upper,
        "violation": point["violation"],
        "reason": None if upper else reason,
        "command": point["command"],
    }


def recheck_rows(record: SweepRecord) -> None:
    """Raises EvidenceError unless each row follows from a point that is about its rule, value and measure."""
    over, evidence, values = record["over"], record["certificate"], record["values"]
    names = dict[str, str]()
    for number, (row, position) in enumerate(zip(record["rows"], evidence["of_rows"], strict=True), 1):
        point, label, measure = evidence["points"][position], row["algorithm"], row["measure"]
        fitting = [value for value in values if agree(row, row_of(label, value, measure, point))]
        if not fitting:
            raise EvidenceError(f"row {number} does not follow from its evidence")
        name = names.setdefault(label, point["algorithm"])
        if point["algorithm"] != name or (is_builtin(label) and label != name):
            raise EvidenceError(f"the evidence of row {number} is about another algorithm")
        expected = measured_in(setting_at(record["setting"], over, fitting[0]), over, measure)
        # A rule is given only the parameters that it takes.
        own = Setting.of(**point["setting"])
        expected = replace(expected, params={k: v for k, v in expected.params.items() if k in own.params})
        if own != (complete(name, expected) if is_builtin(name) else expected) or "for_all" in point:
            raise EvidenceError(f"the evidence of row {number} is about another setting")
