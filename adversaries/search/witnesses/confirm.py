"""Turning a candidate into a witness: the instance is played once more and judged in exact arithmetic."""

from fractions import Fraction
from typing import NamedTuple

from okpverify.evidence.records import present
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.searches import faulted_witness
from okpverify.evidence.witness import as_counted, builtin_witness, recorded_witness
from okpverify.model.errors import UndecidedError
from okpverify.model.integral import TooHardError
from okpverify.model.items import Item
from okpverify.problems.setting import Setting

from ..candidates.archive import Suspect
from ..candidates.candidate import Candidate, expanded, valid_lengths
from ..evaluation.float_runs import infeasibility
from ..evaluation.lookahead import THOROUGH_CUTS, look_ahead
from ..hunt import Hunt, Table

CANDIDATES = 6
"""How many candidates are tried in turn, where exact arithmetic may disagree with floats."""
_UNSEEDED_TRIES = 200


class Case(NamedTuple):
    """A valid instance, in floats and exactly."""

    table: Table
    values: list[float]
    weights: list[float]
    items: list[Item]
    optimum: Fraction

    def subject(self) -> tuple[str, Setting, str | None, list[Item]]:
        return self.table.hunt.name, self.table.setting, self.table.bound, self.items


def case_of(hunt: Hunt, candidate: Candidate) -> Case | None:
    """Expands a candidate, unless it breaks the promise exactly or in floats, or its optimum is too hard."""
    table = Table(hunt, candidate.prediction)
    values, weights = expanded(table.space, candidate.blocks)
    items = table.space.exact_items(values, weights)
    if valid_lengths(table.space, values, weights)[-1:] != [len(values)]:
        return None
    try:
        best = table.setting.problem.quick_optimum(items)
    except TooHardError:
        return None
    is_valid = table.setting.untrusted or table.setting.predicts(best.critical_value)
    return Case(table, values, weights, items, best.profit) if is_valid else None


def witness_of(hunt: Hunt, candidate: Candidate, seed: int = 0) -> WitnessRecord | None:
    """Judges one run of freshly loaded code. For random code it can show any violation but the ratio."""
    if (case := case_of(hunt.reloaded(), candidate)) is None:
        return None
    if hunt.algorithm.is_exact:
        try:
            return builtin_witness(*case.subject())
        except UndecidedError:
            return None
    table, values, weights = case[:3]
    amounts, fault = table.play(values, weights, seed)
    shown = infeasibility(table.setting.problem, values, weights, amounts, hunt.precision)
    if not (shown or fault) and hunt.algorithm.takes_lists:
        fault = look_ahead(table, values, weights, amounts, seed, THOROUGH_CUTS)
    kept = as_counted(table.setting, case.items, amounts, hunt.precision)
    if fault and not shown:
        record = faulted_witness(*case.subject(), kept, fault)
    else:
        # What was infeasible before a crash stands without the rest.
        kept += [0.0] * (len(values) - len(kept))
        record = recorded_witness(*case.subject(), kept, hunt.precision)
    if hunt.randomized and hunt.repeatable:
        record["seed"] = seed
    return None if hunt.randomized and not (shown or fault) else record


def suspect_witness(hunt: Hunt, suspect: Suspect) -> WitnessRecord | None:
    for _ in range(1 if hunt.repeatable else _UNSEEDED_TRIES):
        record = witness_of(hunt, suspect.candidate, suspect.seed)
        if record and record["violation"] not in (None, "ratio"):
            return record
    return None


def share_of_bound(witness: WitnessRecord) -> float:
    """Returns the ratio over the bound, or the ratio itself if there is no bound."""
    bound = witness["bound_value"]
    return float(present(witness["ratio"])) / (1 if bound is None else max(float(bound), 1e-300))
