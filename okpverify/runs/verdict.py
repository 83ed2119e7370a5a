"""One run from end to end: the items, the setting, the play, the optimum and the verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.records.run import RunRecord, Tested
from okpverify.evidence.records.witness import put_result
from okpverify.files.items import ItemFile
from okpverify.model.bound import Bound
from okpverify.model.columns import ItemColumns
from okpverify.model.notation import figure
from okpverify.model.numbers import Number, surely_above
from okpverify.model.optimum import Optimum
from okpverify.model.reading import About
from okpverify.problems.instance import limit_on
from okpverify.problems.judge import ratio_of
from okpverify.problems.problem import NOISE
from okpverify.problems.rules import Violation, exceeds
from okpverify.problems.setting import Setting
from okpverify.runs.audit import Play
from okpverify.runs.limit import verdict_in_the_limit
from okpverify.runs.plays import MAX_EXACT_ITEMS, float_values, is_repeatable, play_of
from okpverify.runs.setting import brief, check_promises, filled_in, given_setting, value_classes
from okpverify.runs.steps import steps_of

_OUT_OF_REACH = "The exact integral optimum is out of reach: the ratio is against the best packing found."
_NEAR_THE_BOUND = 0.99
"""The share of the bound from which lighter items are tried, since they can make a ratio a little worse."""
_UNLUCKY = "This run exceeds the bound, but the algorithm is random: `search` judges its mean."


class Claim(NamedTuple):
    expression: str
    limit: Number
    applies: bool
    """Whether the bound applies. It does not if it rests on a prediction that was wrong."""


@dataclass(frozen=True)
class Run:
    """A judged run on an item file. Its weights and profits are in units of the capacity."""

    name: str
    columns: ItemColumns
    setting: Setting
    play: Play
    fractional: Optimum
    optimum: tuple[Fraction, Fraction]
    """A lower and an upper limit, which differ only if the integral optimum is out of reach."""
    prediction_correct: bool
    claim: Claim | None
    notes: list[str]
    in_the_limit: tuple[Tested, str] | None = None
    """The verdict on a bound for small items, and its reason, if the run came near that bound."""
    about: About = field(default_factory=About)
    """How a user's code was read."""

    def verdict(self) -> tuple[Tested, Violation | None, str]:
        """Returns the verdict, the kind of violation, and a sentence that explains them."""
        if self.play.fault:
            return "refuted", self.play.fault.kind, self.play.fault.message
        is_stated = self.setting.error or self.setting.critical
        broken = "The promise was not kept" if is_stated else "The prediction was wrong"
        wrong = "" if self.prediction_correct else f"{broken}: {self._mismatch()}. "
        if self.claim is None:
            return "tested", None, f"{wrong}The run is feasible. There is no bound to hold it to."
        if not self.claim.applies:
            return "tested", None, f"{wrong}So the guarantee does not apply to this run, which is feasible."
        if self.in_the_limit:
            verdict, reason = self.in_the_limit
            return verdict, "ratio" if verdict == "refuted" else None, wrong + reason
        play, limit = self.play, self.claim.limit
        exceeded = [
            exceeds(self.setting.problem, play.profit, optimum, limit, play.tolerance, surely_above)
            for optimum in self.optimum
        ]
        if not any(exceeded):
            return "tested", None, f"{wrong}The run is feasible and within the bound."
        if self.play.is_random:
            return "unknown", None, wrong + _UNLUCKY
        if not all(exceeded):
            return "unknown", None, f"{wrong}The optimum is not known closely enough to decide the bound."
        return "refuted", "ratio", f"{wrong}The ratio exceeds the bound."

    def record(self, with_amounts: bool = False) -> RunRecord:
        """Returns the record of the run, with weights and profits in the file's units."""
        capacity, profit, (optimum, at_most) = self.columns.capacity, self.play.profit, self.optimum
        problem, (verdict, violation, message) = self.setting.problem, self.verdict()
        record: RunRecord = {
            "algorithm": self.name,
            "setting": replace(self.setting, frequencies=None).to_json(),
            "count": len(self.columns),
            "capacity": figure(capacity * problem.capacity),
            "arithmetic": self.play.arithmetic,
            "optimum": figure(optimum * capacity),
            "optimum_at_most": figure(at_most * capacity),
            "ratio": figure(ratio_of(problem, profit, optimum)),
            "used": figure(self.play.used * capacity),
            "critical_value": figure(self.fractional.critical_value),
            "critical_weight": figure(self.fractional.critical_weight * capacity * problem.capacity),
            "prediction_correct": self.prediction_correct,
            "bound_expression": self.claim and self.claim.expression,
            "bound": figure(self.claim and self.claim.limit),
            "bound_applies": bool(self.claim and self.claim.applies),
            "verdict": verdict,
            "violation": violation,
            "message": message,
            "notes": self.notes,
        }
        put_result(record, problem, figure(profit * capacity))
        if "reading" in self.about:
            record["reading"] = self.about["reading"]
        if with_amounts:
            record["amounts"] = (self.play.amounts * float(capacity)).tolist()
        if with_amounts and problem.has_deadline:
            record["forced"] = steps_of(problem, self.columns, self.play.amounts).forced.tolist()
        return record

    def _mismatch(self) -> str:
        critical_value = self.fractional.critical_value
        if critical_value is None or self.setting.predicts(critical_value):
            return "the items do not keep to the frequencies"
        return f"the {self.setting.problem.words.predicted} is {brief(critical_value)}"


def judged_run(
    subject: Algorithm, file: ItemFile, flags: Mapping[str, Any], bound: Bound | None, seed: int
) -> Run:
    columns = file.columns
    setting = given_setting(subject, flags, file.witness, columns.capacity)
    bound_names = bound.needs(setting.params) if bound else set()
    check_promises(setting, columns)
    is_short = len(columns) <= MAX_EXACT_ITEMS
    given, best = setting.problem, setting.problem.optimum_of_columns(columns, exactly=is_short)
    setting, assumed = filled_in(subject, setting, bound_names, columns, best.relaxed.critical_value)
    if (problem := setting.problem) != given:  # A built-in algorithm for whole items implies --integral.
        best = problem.optimum_of_columns(columns, exactly=is_short)
    fractional, optimum = best.relaxed, (best.at_least, best.at_most)
    notes = file.notes + assumed
    correct = setting.predicts(fractional.critical_value)
    correct = correct and (setting.frequencies is None or setting.expects(value_classes(columns)))
    applies = correct or setting.untrusted
    subject.check_parameters(replace(setting, params=flags["params"] or {}), bound_names)
    if bound is None:
        robustness = None if correct else subject.guarantee(replace(setting, untrusted=True))
        if text := robustness or subject.guarantee(setting):
            bound, applies = Bound(text), applies or bool(robustness)
        if robustness:
            notes.append("The bound is the one that holds whatever the prediction.")
    if bound:
        bound.needs(setting.params)
    limit = bound and limit_on(bound, setting, fractional)
    play = play_of(subject, setting, columns, seed)
    rest = float(problem.capacity - play.used)
    if problem.has_deadline and len(columns) and rest > NOISE * problem.capacity:
        notes.append(problem.words.forced.format(rest=f"{rest * columns.capacity:.9g}"))
    if best.at_least < best.at_most:
        notes.append(_OUT_OF_REACH)
    claim = Claim(bound.text, limit, applies) if bound else None
    run = Run(subject.name, columns, setting, play, fractional, optimum, correct, claim, notes)
    near = False
    if setting.small_items and claim and applies and not play.fault:
        near = float(fractional.profit) > _NEAR_THE_BOUND * float(claim.limit) * float(play.profit)
    if not (subject.is_exact or play.is_random) and (near or run.verdict()[1] == "ratio"):
        is_random = not is_repeatable(subject, setting, columns, play.amounts)
        run = replace(run, play=replace(play, is_random=is_random))
    if not (near and claim) or run.play.is_random:
        return run
    items = float_values(setting, columns), columns.weights
    return replace(
        run, in_the_limit=verdict_in_the_limit(subject, setting, claim.expression, *items, fractional)
    )
