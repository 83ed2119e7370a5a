"""How far a fault reaches. Each scope is decided by playing a changed witness, and is general otherwise."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import eq
from random import Random
from typing import NamedTuple

from okpverify.algorithms.protocol import Played
from okpverify.evidence.limits import STAYING_SHARE
from okpverify.evidence.means import margin
from okpverify.evidence.records import present
from okpverify.evidence.records.search import Scope
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.rounding import number_type
from okpverify.evidence.witness import recorded_witness
from okpverify.model.bound import Bound
from okpverify.model.items import Item
from okpverify.problems.instance import instance_names
from okpverify.problems.setting import Setting

from ..candidates.archive import Suspect, place_of
from ..candidates.space import NUDGE
from ..deadline import Deadline
from ..evaluation.float_runs import SLACK, infeasible_by, result_of
from ..hunt import Hunt, Table
from .confirm import Case, case_of
from .samples import InfeasibleRunError, Sample
from .splits import MOST_PIECES, ever_finer
from .ties import TIES, Tie, moved_values, play_nudged, untied_instances

_CONTINUOUS = 2e-5
"""A nudge changes the excess of a rule without jumps by less than this."""
_SAMPLED_STEPS = 60_000
_SAMPLED_PIECES = 300


class Reach(NamedTuple):
    scope: Scope
    reason: str
    ties: tuple[Tie, ...] = ()
    precision: float = 0.0
    is_gone: bool = False
    """Whether light items show no trace of it."""
    is_untied: bool = False
    """Whether it was seen on an instance with no exact ties, other than those that the setting forces."""


def reach_of(hunt: Hunt, suspect: Suspect, witness: WitnessRecord, deadline: Deadline) -> Reach:
    """Decides a fault's scope. A search for the first fault only asks whether it is more than rounding."""
    general, full = Reach("general", ""), hunt.thorough or hunt.setting.small_items
    if suspect.kind == "not-online" or not (hunt.repeatable or "mean" in witness):
        return general
    if hunt.algorithm.is_exact and not full:
        return general
    if (case := case_of(hunt.reloaded(), suspect.candidate)) is None:
        return general
    trial = _Trial(case, suspect, witness)
    if (rounding := trial.rounding()) or not full:
        return rounding or general
    edge = trial.edge() if hunt.thorough else None
    return edge or trial.vanishing(deadline) or trial.general()


def excess_of(witness: WitnessRecord) -> float:
    """Returns the excess: relative to the bound for a ratio, in weight if infeasible, and else infinite."""
    if "fault" in witness:
        return math.inf
    if witness["violation"] in (None, "ratio"):
        return float(present(witness["ratio"])) / max(float(witness["bound_value"] or 1), 1e-300) - 1
    columns = (
        list(map(_float, column)) for column in (*zip(*witness["items"], strict=True), witness["amounts"])
    )
    return infeasible_by(witness["violation"], Setting.of(**witness["setting"]).problem, *columns)


def _float(number: str | float) -> float:
    top, _, bottom = str(number).partition("/")
    return int(top) / int(bottom) if bottom else float(top)


class _Trial:
    def __init__(self, case: Case, suspect: Suspect, witness: WitnessRecord) -> None:
        self._case, self._suspect, self._witness = case, suspect, witness
        self._problem = case.table.setting.problem
        self._excess, self._fractional = excess_of(witness), self._problem.relaxed.optimum(case.items)
        self._endured = ""

    def general(self) -> Reach:
        """Says of ties only what a run without them has shown. A sampled mean is too rough to show it."""
        table, values, weights = self._case[:3]
        is_tried = table.hunt.thorough and "mean" not in self._witness and bool(values)
        excesses = []
        for moved, reweighed in untied_instances(table, values, weights) if is_tried else ():
            excesses.append(excess := self._excess_on(moved, reweighed))
            if excess > 4 * NUDGE and excess >= self._excess / 2:
                is_forced = any(map(eq, moved, values))
                but = ", except of values that the setting fixes" if is_forced else ""
                return Reach(
                    "general", f"It needs no exact tie{but}. {self._endured}".strip(), is_untied=True
                )
        if excesses and all(excess <= SLACK for excess in excesses):
            return Reach("general", "It may need an exact tie: it is gone when each number moves by a hair.")
        return Reach("general", self._endured)

    def _excess_on(self, values: list[float], weights: list[float]) -> float:
        """Returns the excess on an instance within a hair of the witness, or NaN if another fault ends it."""
        table = self._case.table
        played = table.play(values, weights, self._suspect.seed)
        if played.fault and "fault" not in self._witness:
            return math.nan
        excess = self._measured(table, values, weights, played, float(self._case.optimum))
        if self._suspect.kind != "ratio" or not instance_names(
            table.setting, Bound(table.bound or "1").names
        ):
            return excess
        # A hair can change the critical value and its weight, and with them the bound.
        items = [
            Item(Fraction(value), Fraction(weight)) for value, weight in zip(values, weights, strict=True)
        ]
        limit = table.limit_on(self._problem.relaxed.optimum(items))
        return (1 + excess) * table.limit_on(self._fractional) / limit - 1

    def rounding(self) -> Reach | None:
        case, witness = self._case, self._witness
        algorithm = case.table.hunt.algorithm
        if algorithm.is_exact or witness.keys() & {"fault", "mean", "splits", "precision"}:
            return None
        table, values, weights = case[:3]
        uneven = [0.9 * weight for weight in weights] if self._problem.weight is None else weights
        amounts = table.play(values, uneven, self._suspect.seed).amounts
        found = number_type(amounts, algorithm.precision)
        if not found or recorded_witness(*case.subject(), witness["amounts"], found[1])["violation"]:
            return None
        reason = f"The code answers in {found[0]}, whose rounding explains an excess of {self._excess:.2g}."
        return Reach("rounding", reason, precision=found[1])

    def edge(self) -> Reach | None:
        table, values = self._case[:2]
        present = [
            tie
            for tie in TIES
            if (tie == "fit" and self._problem.weight is None)
            or moved_values(table, values, [tie]).keys() & set(values)
        ]
        if "near" in present:
            return self._tie(["near"])
        together = self._tie(present) if present else None
        return together and next(filter(None, (self._tie([tie]) for tie in present)), together)

    def _tie(self, ties: Sequence[Tie]) -> Reach | None:
        reason = f"It needs {', or '.join(TIES[tie] for tie in ties)}."
        return Reach("edge", reason, tuple(ties)) if self._is_cleared(ties) else None

    def _is_cleared(self, ties: Sequence[Tie]) -> bool:
        table, values, weights = self._case[:3]
        if "mean" in self._witness:
            moves = moved_values(table, values, ties)
            excess = self._sampled(table, [moves.get(value, value) for value in values], weights)
        else:
            played = play_nudged(table, values, weights, ties, self._suspect.seed)
            excess = self._measured(table, values, weights, played, float(self._case.optimum))
        if self._suspect.kind == "ratio":
            return excess + _CONTINUOUS < self._excess / 2
        return excess + _CONTINUOUS < self._excess / 2 and excess < _CONTINUOUS

    def vanishing(self, deadline: Deadline) -> Reach | None:
        table, values, weights = self._case[:3]
        if not self._problem.is_packing or self._problem.weight is not None or "splits" in self._witness:
            return None
        if "fault" in self._witness and not table.setting.small_items:
            return None
        sampled, trend = "mean" in self._witness, list[tuple[float, float]]()
        for finer in ever_finer(
            table, values, weights, deadline, _SAMPLED_PIECES if sampled else MOST_PIECES // 4
        ):
            if not trend:
                excess = self._excess
            elif sampled:
                excess = self._sampled(finer.table, finer.values, finer.weights)
            else:
                played = finer.table.play(finer.values, finer.weights, self._suspect.seed)
                excess = self._measured(finer.table, *finer[2:], played, float(self._fractional.profit))
            trend.append((finer.weight, excess))
            if self._is_settled(trend):
                break
        if len(trend) < 2:
            return None
        (_, before), (weight, last) = trend[-2:]
        if last > SLACK and not last <= before / 2 < math.inf:
            self._endured = f"It stays when the items are split to a weight of {weight:.2g}."
            return None
        fall = f"falls from {self._excess:.3g} to {last:.2g}" if last > SLACK else "is gone"
        return Reach(
            "vanishing",
            f"The excess {fall} when the items are split to a weight of {weight:.2g}.",
            is_gone=last <= SLACK,
        )

    def _is_settled(self, trend: list[tuple[float, float]]) -> bool:
        weight, last = trend[-1]
        if len(trend) < 2 or last <= SLACK:
            return len(trend) > 1
        before, first = trend[-2][1], trend[0][1]
        if last <= min(first / 32, 1e-3) and last <= before / 2:
            return True
        # A rule that splits items does not notice. Any other must be past what two pieces are worth.
        piece = 2 * weight
        if self._suspect.kind == "ratio":
            piece *= (
                max(self._case.values)
                / float(self._fractional.profit)
                * float(present(self._witness["ratio"]))
            )
        unmoved = len(trend) > 2 and last < math.inf and math.isclose(last, first, rel_tol=1e-6)
        return unmoved or (weight < 2**-10 and last >= STAYING_SHARE * before and (last > piece or last > 1))

    def _measured(
        self, table: Table, values: list[float], weights: list[float], played: Played, optimum: float
    ) -> float:
        kind, (amounts, fault) = self._suspect.kind, played
        if "fault" in self._witness:
            return math.inf if fault and (fault.kind, place_of(fault)) == (kind, self._suspect.place) else 0.0
        if fault:
            return self._excess  # A run that broke off clears nothing.
        if kind != "ratio":
            return infeasible_by(kind, self._problem, values, weights, amounts)
        top, bottom = self._problem.sense.ratio_of(
            result_of(self._problem, values, weights, amounts), optimum
        )
        limit = table.limit_on(self._fractional)
        return top / limit / bottom - 1 if bottom > 0 else math.inf

    def _sampled(self, table: Table, values: list[float], weights: list[float]) -> float:
        """Returns the most that the excess of the mean can be."""
        case = self._case._replace(table=table, values=values, weights=weights)
        sample = Sample(case, self._suspect.candidate, Random(0))
        try:
            sample.grow(sample.runs_in(_SAMPLED_STEPS))
        except InfeasibleRunError:
            return self._excess
        return sample.score_at(sample.mean - margin(sample.deviation, sample.runs)) - 1
