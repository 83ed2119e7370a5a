"""One run from end to end: the items, the setting, the play, the optimum and the verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from okpverify.algorithms.catalogue import complete, guarantee
from okpverify.algorithms.user import UserAlgorithm
from okpverify.api.run_playing import MAX_EXACT_ITEMS, Play, is_repeatable, play_builtin, play_own
from okpverify.api.run_setting import brief, check_promises, filled_in, given_setting, value_classes
from okpverify.files.frequencies import DEFAULT_ERROR, with_frequencies
from okpverify.files.items import ItemFile
from okpverify.model.bound import Bound
from okpverify.model.column_optimum import fractional_optimum_of, integral_bounds_of
from okpverify.model.columns import ItemColumns
from okpverify.model.integral import integral_bounds
from okpverify.model.notation import figure
from okpverify.model.numbers import Number, surely_above
from okpverify.model.optimum import Optimum, fractional_optimum
from okpverify.model.setting import Setting


@dataclass(frozen=True)
class Run:
    """In units of the capacity."""

    name: str
    columns: ItemColumns
    setting: Setting
    play: Play
    fractional: Optimum
    optimum: tuple[Fraction, Fraction]
    """A lower and an upper limit, which differ only if the integral optimum is out of reach."""
    prediction_correct: bool
    bound: Bound | None
    bound_applies: bool
    notes: list[str]

    @property
    def limit(self) -> Number | None:
        return self.bound and self.bound(
            {**self.setting.variables(), "omega": self.fractional.critical_weight}
        )

    def exceeds(self, optimum: Fraction) -> bool:
        allowed = self.bound_applies and self.limit * self.play.profit * (1 + self.play.tolerance)
        return self.bound_applies and surely_above(optimum, allowed)

    def verdict(self) -> tuple[str, str | None, str]:
        """The verdict, the kind of violation, and a sentence that explains them."""
        if self.play.fault:
            return "refuted", self.play.fault.kind, self.play.fault.message
        wrong = "" if self.prediction_correct else f"The prediction was wrong: {self._mismatch()}. "
        if self.bound is None:
            return "tested", None, f"{wrong}The run is feasible. There is no bound to hold it to."
        if not self.bound_applies:
            return "tested", None, f"{wrong}So the guarantee does not apply to this run, which is feasible."
        if not self.exceeds(self.optimum[1]):
            return "tested", None, f"{wrong}The run is feasible and within the bound."
        if self.play.is_random:
            return (
                "unknown",
                None,
                f"{wrong}This run exceeds the bound, but the algorithm is random: `search` judges its mean.",
            )
        if not self.exceeds(self.optimum[0]):
            return "unknown", None, f"{wrong}The optimum is not known closely enough to decide the bound."
        return "refuted", "ratio", f"{wrong}The ratio exceeds the bound."

    def record(self, with_amounts: bool = False) -> dict[str, Any]:
        """In the file's units."""
        capacity, profit, (optimum, at_most) = self.columns.capacity, self.play.profit, self.optimum
        verdict, violation, message = self.verdict()
        return {
            "algorithm": self.name,
            "setting": replace(self.setting, frequencies=None).to_json(),
            "count": len(self.columns),
            "capacity": figure(capacity),
            "arithmetic": self.play.arithmetic,
            "profit": figure(profit * capacity),
            "optimum": figure(optimum * capacity),
            "optimum_at_most": figure(at_most * capacity),
            "ratio": figure(optimum / profit if surely_above(profit, 0) else math.inf if optimum else 1),
            "used": figure(self.play.used * capacity),
            "critical_value": figure(self.fractional.critical_value),
            "critical_weight": figure(self.fractional.critical_weight * capacity),
            "prediction_correct": self.prediction_correct,
            "bound_expression": self.bound and self.bound.text,
            "bound": figure(self.limit),
            "bound_applies": self.bound_applies,
            "verdict": verdict,
            "violation": violation,
            "message": message,
            "notes": self.notes,
            **({"amounts": (self.play.amounts * float(capacity)).tolist()} if with_amounts else {}),
        }

    def _mismatch(self) -> str:
        critical_value = self.fractional.critical_value
        if critical_value is None or self.setting.predicts(critical_value):
            return "the items do not keep to the frequencies"
        return f"the critical value is {brief(critical_value)}"


def judged_run(
    subject: str | UserAlgorithm, file: ItemFile, flags: Mapping[str, Any], bound: Bound | None, seed: int
) -> Run:
    columns, name = file.columns, subject if isinstance(subject, str) else subject.name
    setting, notes = given_setting(subject, flags, file.witness, columns.capacity), list(file.notes)
    check_promises(setting, columns)
    is_short = len(columns) <= MAX_EXACT_ITEMS
    fractional = fractional_optimum(columns.items()) if is_short else fractional_optimum_of(columns)
    names = bound.names if bound else set()
    setting, inferred = filled_in(subject, setting, names, columns, fractional.critical_value)
    if subject == "sentinel":
        if not (setting.params or setting.frequencies):
            inferred.append(
                f"No frequencies were given: using the items' own, with error {brief(DEFAULT_ERROR)}."
            )
        setting = with_frequencies(setting, value_classes(columns))
    correct = setting.predicts(fractional.critical_value)
    correct = correct and (setting.frequencies is None or setting.expects(value_classes(columns)))
    applies = correct or setting.untrusted
    if isinstance(subject, str):
        setting = complete(subject, setting)
        if bound is None:
            # Under a wrong prediction, an algorithm that has a robustness guarantee is still held to that.
            robustness = None if correct else guarantee(subject, replace(setting, untrusted=True))
            text = robustness or guarantee(subject, setting)
            bound, applies = Bound(text) if text else None, applies or bool(robustness)
            notes += ["The bound is the one that holds whatever the prediction."] * bool(robustness)
    else:
        subject.check_parameters(replace(setting, params=flags["params"] or {}), names)
    if bound:  # A bound with no value is bad input, and should not have to wait for the run.
        bound({**setting.variables(), "omega": fractional.critical_weight})
    if isinstance(subject, str):
        play = play_builtin(subject, setting, columns)
    else:
        play = play_own(subject, setting, columns, seed)
    optimum = _integral_optimum(columns, is_short) if setting.integral else (fractional.profit,) * 2
    if optimum[0] < optimum[1]:
        notes.append(
            "The exact integral optimum is out of reach: the ratio is that of the best packing found."
        )
    run = Run(
        name,
        columns,
        setting,
        play,
        fractional,
        optimum,
        correct,
        bound,
        applies and bool(bound),
        notes + inferred,
    )
    if isinstance(subject, str) or run.verdict()[1] != "ratio":
        return run
    return replace(
        run, play=replace(play, is_random=not is_repeatable(subject, setting, columns, play.amounts))
    )


def _integral_optimum(columns: ItemColumns, is_short: bool) -> tuple[Fraction, Fraction]:
    if is_short:
        return integral_bounds(columns.items())
    low, high = integral_bounds_of(columns)
    return low, high if high > low * (1 + Fraction(1, 10**12)) else low
