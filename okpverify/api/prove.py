"""`prove`: decide a bound for all short instances."""

import math
import time
from typing import Any

from okpverify.api.cross_check import CrossCheck
from okpverify.api.result import Result
from okpverify.api.subjects import Subject, bound_figure, subject_in
from okpverify.evidence import summaries
from okpverify.evidence.commands import identity
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group, spread
from okpverify.problems.setting import Setting
from okpverify.proofs import prove as prover
from okpverify.report.drawings import witness_drawing
from okpverify.usercode import check_as_read, subject_of

MAX_ITEMS = 12
CROSS_CHECK_BUDGET = 1000
DEFAULT_ITEMS = 2
DEFAULT_SECONDS = 120.0
_WINDING_UP_SECONDS = 2.0


@spread(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def prove(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    items: int = DEFAULT_ITEMS,
    flags: Given,
    conventions: Given,
    seconds: float = DEFAULT_SECONDS,
) -> Result:
    """Decides an algorithm's bound for all instances of at most `items` items.

    `algorithm`, `bound` and the keywords of the setting are those of `search`. It gives up after `seconds`.

    Returns the record that `okpverify prove --json` prints. Its "verdict" is "bounded", "refuted" or
    "unknown". Bad input raises InputError.
    """
    setting = Setting.of(**flags)
    record = prove_in(setting, algorithm, None if bound is None else str(bound), items, conventions, seconds)
    return Result(record, summaries.of_search(record), witness_drawing(record["witness"]))


def prove_in(
    setting: Setting, algorithm: Any, bound: str | None, items: int, conventions: Given, seconds: float
) -> ProveRecord:
    if type(items) is not int or not 1 <= items <= MAX_ITEMS:
        raise InputError(f"items must be a whole number from 1 to {MAX_ITEMS}, not {items!r}")
    _check_covered(setting, items)
    if not 0 < seconds <= math.inf:
        raise InputError(f"seconds must be positive, not {seconds:g}")
    deadline = time.monotonic() + seconds - min(_WINDING_UP_SECONDS, seconds / 4)
    code = subject_of(algorithm, **conventions)
    if bound is None and not code.has_guarantees:
        raise InputError('prove needs a bound for your own code, such as --bound "1 + ln(U/L)"')

    def check(code: Any) -> ProveRecord:
        return _decided(subject_in(code, setting, bound), items, conventions, deadline, seconds)

    record, about = check_as_read(code, setting, bound, check)
    record = {**record, **about}
    return record | {"statement": prover.statement_of(record)}


def _check_covered(setting: Setting, items: int) -> None:
    setting.problem.plans([])  # A problem that has none refuses.
    setting.check_open_range()
    try:
        setting.check_length(items)
    except InputError as error:
        least = setting.problem.least_length
        advice = f"give --items {least} or more" if least <= MAX_ITEMS else f"prove goes up to {MAX_ITEMS}"
        raise InputError(f"{error}; {advice}") from None


def _decided(
    subject: Subject, items: int, conventions: Given, deadline: float, seconds: float
) -> ProveRecord:
    code, setting, bound, free = subject
    if bound is None:
        raise InputError(f"{code.name} guarantees nothing in this setting; give --bound")
    value, proved = bound_figure(subject), prover.covered(setting)
    decision = prover.decide(prover.player_for(code, proved, bound.text, free), bound, items, deadline)
    beside = CrossCheck(subject, deadline)
    found, has_proof = None, decision.settled_length == items
    if not (decision.witness or decision.is_late):
        found = _cross_check(beside, bound.text, items, has_proof)
    is_short = bool(found and len(found["items"]) <= items)
    witness, longer = decision.witness or (found if is_short else None), None if is_short else found
    is_settled = has_proof and not beside.error
    reached = max(decision.settled_length + 1, setting.problem.least_length)
    late = f"the limit of {seconds:g} s was reached at {reached} {setting.problem.words.item}s"
    reason = beside.obstacle or decision.obstacle or (late if decision.is_late else None)
    filed = identity("prove", subject.name, setting, conventions, bound.text, items=items)
    return {
        "id": filed["id"],
        "command": filed["command"],
        "algorithm": subject.name,
        "setting": setting.to_json(),
        "bound_expression": bound.text,
        "method": "prove",
        "items": items,
        "proved_items": decision.settled_length,
        "open_prediction": free,
        "paths": decision.paths,
        "verdict": "refuted" if witness else "bounded" if is_settled else "unknown",
        "reason": None if witness else reason,
        "violation": witness["violation"] if witness else None,
        "ratio": witness["ratio"] if witness else None,
        "bound": witness["bound_value"] if witness else value,
        "witness": witness,
        "smallest": witness,
        "longer": longer,
        "findings": beside.findings(witness),
        "notes": [] if witness else _warnings(proved, items, longer) + beside.notes,
    }


def _cross_check(beside: CrossCheck, bound: str, items: int, has_proof: bool) -> WitnessRecord | None:
    """Runs the code in floats, to find a fault that real arithmetic hides or that takes more items."""
    searched = beside.search("adaptive", CROSS_CHECK_BUDGET)
    if searched["stopped"] == "interrupt":
        raise KeyboardInterrupt
    found = next(filter(prover.is_clear, filter(None, (searched["smallest"], searched["witness"]))), None)
    if found and len(found["items"]) <= items:
        return found
    faults = filter(None, (found, beside.try_floats(bound, searched, has_proof)))
    for finding in beside.rounding:
        if len(finding["witness"]["items"]) > items:
            finding["reason"] += " That input is longer than those of the statement."
    return min(faults, key=lambda witness: len(witness["items"]), default=None)


def _warnings(setting: Setting, items: int, longer: WitnessRecord | None) -> list[str]:
    warnings = []
    if setting.problem.weight is None and setting.max_weight and (most := items * setting.max_weight) <= 1:
        filling = f"{items} items fill" if items > 1 else "1 item fills"
        warnings.append(
            f"Warning: {filling} at most {float(most):g} of the knapsack, so its capacity was never in play. "
            "certify covers inputs of any length."
        )
    if longer:
        count, noun = len(longer["items"]), setting.problem.words.item
        warnings.append(
            f"Warning: it fails on a longer instance, of {count:,} {noun}s ({longer['violation']})."
        )
    return warnings
