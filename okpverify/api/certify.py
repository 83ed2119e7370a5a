"""`certify`: enclose a competitive ratio on inputs of any length, between a witness and a proof."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from okpverify.api.cross_check import CrossCheck, Searched
from okpverify.api.domains import check_on_domain
from okpverify.api.for_all import attempt_for_all, certified_for_all
from okpverify.api.result import Result
from okpverify.api.subjects import Subject, bound_figure, out_of_reach, subject_in
from okpverify.evidence import summaries
from okpverify.evidence.certifications import is_unbounded, lower_end, verdict_of
from okpverify.evidence.commands import identity
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.execution.garbage import empty_caches
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group, spread
from okpverify.model.notation import Figure
from okpverify.problems.domain import Domain
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.report.drawings import witness_drawing
from okpverify.report.theorems import survey_figure
from okpverify.report.thresholds import threshold_figure
from okpverify.usercode import check_as_read, subject_of
from okpverify.usercode.guard import LateError, ending_at

DEFAULT_SECONDS = 120.0
_PROVING_SHARE = 0.7
_GRACE_SECONDS = 15.0
"""Code that is still running this long after the time limit is stopped."""
_WITNESS_SECONDS = 1.5
"""About what it takes to play and judge a long witness."""
_BUDGETS = {"proved": 1000, "open": 6000, "tie": 2000}
"""The budgets of the search. Beside a proof it only looks for what floats do differently."""
_STEPS, _MOST_STEPS = 3000, 40_000
_CLOSE = 0.005
"""A witness that is relatively this near to the upper end is good enough beside a refutation."""

Progress = Callable[[int, int], None]


@spread(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def certify(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    for_all: str | Sequence[str] | None = None,
    flags: Given,
    conventions: Given,
    seconds: float = DEFAULT_SECONDS,
    progress: Progress | None = None,
) -> Result:
    """Bounds an algorithm's competitive ratio from both sides, on inputs of any length.

    `algorithm`, `bound`, `for_all` and the keywords of the setting are those of `search`. It answers after at
    most about `seconds`, and calls `progress` with the steps done and their total.

    Returns the record that `okpverify certify --json` prints. Its "verdict" is "proved", "refuted" or
    "unknown", and the ratio lies between its "lower" and "upper". Bad input raises InputError.
    """
    text = None if bound is None else str(bound)
    record = certify_in(
        Setting.of(**flags), algorithm, text, conventions, seconds, progress or (lambda *_: None), for_all
    )
    drawing = survey_figure(record) or threshold_figure(record) or witness_drawing(record["witness"])
    return Result(record, summaries.of_certification(record), drawing)


def certify_in(
    setting: Setting,
    algorithm: Any,
    bound: str | None,
    conventions: Given,
    seconds: float,
    progress: Progress,
    for_all: str | Sequence[str] | None = None,
) -> CertifyRecord:
    if not 0 < seconds <= math.inf:
        raise InputError(f"seconds must be positive, not {seconds:g}")
    certifier.check_covered(setting.problem)
    if setting.rate:
        from okpverify.adversaries import search

        search.check_length(setting.problem)
    deadline = time.monotonic() + seconds
    domain, subject = Domain.of(setting, for_all), subject_of(algorithm, **conventions)

    def check(code: Any) -> CertifyRecord:
        record = _certified(read := subject_in(code, setting, bound), conventions, deadline, progress)
        if record["verdict"] != "unknown" or not read.free or record["stopped"] or setting.values:
            return record
        # Measuring a threshold at one prediction says little of the others, so that becomes a symbol.
        opened, proof = attempt_for_all(
            code, Domain(read.setting, (), read.free), read.text, deadline, progress
        )
        if not (proof.meets if read.bound else proof.formula):
            return record
        return certified_for_all(code, opened, proof, read.text, conventions, deadline)

    def check_all(code: Any, opened: Domain) -> CertifyRecord:
        opened, proof = attempt_for_all(code, opened, bound, deadline, progress)
        return certified_for_all(code, opened, proof, bound, conventions, deadline)

    try:
        with ending_at(deadline + _GRACE_SECONDS):
            if domain.texts:
                record, about = check_on_domain(subject, domain, bound, check_all)
            else:
                record, about = check_as_read(subject, setting, bound, check)
        return certifier.records.sealed({**record, **about})
    finally:
        empty_caches("okpverify.proofs")  # They hold this proof's terms, which take about a megabyte.


def _certified(subject: Subject, conventions: Given, deadline: float, progress: Progress) -> CertifyRecord:
    text, figure = subject.text, bound_figure(subject)
    now = time.monotonic()
    found = certifier.attempt(*subject, now + _PROVING_SHARE * max(0, deadline - now), progress)
    beside = CrossCheck(subject, deadline)
    searched = _searched(subject, found, beside)
    if (error := beside.error or beside.refusal) and not (found.certificate or isinstance(error, LateError)):
        raise error
    witness = searched["witness"]
    has_time = time.monotonic() < deadline - _WITNESS_SECONDS
    if has_time and not searched["violation"]:
        witness = _suggested(subject, found, beside) or _best_witness(subject, found, searched, beside)
        if witness and subject.bound and figure is None:
            witness = _highest_witness(subject, found, witness, beside, deadline)
    elif has_time and witness and searched["violation"] == "ratio":
        witness = _closer_witness(subject, found, witness, beside)
    if not (witness and witness["violation"]) and searched["stopped"] != "interrupt":
        # With no bound, the floats are held to the upper end that was proved.
        limit = text or (repr(found.upper) if found.upper else None)
        fault = beside.try_floats(limit, searched, has_proof=bool(found.certificate))
        if fault and fault["bound"] != text:
            fault = beside.witness(Setting.of(**fault["setting"]), fault["items"])
            found = found.withdrawn("a run of the real code contradicts what was proved")
        witness = fault or witness
    if witness and witness["ratio"] == "inf" and subject.setting.small_items and not witness["violation"]:
        witness = witness if "mean" in witness else beside.in_the_limit(witness)
    findings = beside.findings(witness)
    if findings and findings[0]["scope"] == "edge" and (wider := beside.wider_findings(_BUDGETS["tie"])):
        (searched, findings), witness = wider, wider[0]["witness"]
    if beside.obstacle:
        found = found.withdrawn(beside.obstacle)
    lower = lower_end(witness, subject.setting, found.upper)
    if found.upper and lower and float(lower) > found.upper * (1 + 1e-6):
        found = found.withdrawn(
            f"in floats its ratio reaches {float(lower):.9g}, which real arithmetic rules out"
        )
    violation = witness["violation"] if witness else None
    if violation and violation != "ratio":
        found = found.withdrawn("it is not feasible in floats")
    is_shown = found.meets if subject.bound else found.upper is not None
    verdict = verdict_of(bool(violation) or is_unbounded(witness), is_shown)
    filed = identity("certify", subject.name, subject.setting, conventions, text)
    return {
        "id": filed["id"],
        "command": filed["command"],
        "algorithm": subject.name,
        "setting": subject.setting.to_json(),
        "bound_expression": text,
        "method": "certify",
        "verdict": verdict,
        "lower": lower,
        "upper": found.upper,
        "bound": figure,
        "violation": violation,
        "reason": _reason(found, lower) if verdict != "proved" and not violation else None,
        "stopped": "seconds"
        if found.is_late or isinstance(beside.error, LateError)
        else "interrupt"
        if searched["stopped"] == "interrupt"
        else None,
        "witness": witness,
        "smallest": searched["smallest"],
        "findings": findings,
        "notes": beside.notes,
        "invariant": found.invariant,
        "threshold": found.threshold,
        "files": found.files,
        "digest": certifier.digest_of_all(found.files),
        "certificate": found.certificate,
    }


def _searched(subject: Subject, found: certifier.Attempt, beside: CrossCheck) -> Searched:
    """Searches where the proof failed, or where the threshold does worst."""
    is_settled = found.meets if subject.bound else found.upper is not None
    method, budget = ("adaptive", _BUDGETS["proved"]) if is_settled else ("auto", _BUDGETS["open"])
    return beside.search(method, budget, 2 * _WITNESS_SECONDS, starts=found.starts, aims=found.aims)


def _suggested(subject: Subject, found: certifier.Attempt, beside: CrossCheck) -> WitnessRecord | None:
    """Looks for a violation on the solver's instances as they stand, since the search may round them."""
    if subject.free or found.meets or not found.starts:
        return None
    from okpverify.proofs import prove as prover

    for items in found.starts:
        if (witness := beside.witness(subject.setting, items)) and prover.is_clear(witness):
            return witness
    return None


def _best_witness(
    subject: Subject, found: certifier.Attempt, searched: Searched, beside: CrossCheck
) -> WitnessRecord | None:
    """Returns the search's witness, unless a climb up the measured threshold gives a worse ratio."""
    setting, known = subject.setting, searched["witness"]
    reached = 0.0 if not known or setting.small_items else float(known["ratio"] or 0)
    excess = 0.0 if found.meets else found.estimate / float(bound_figure(subject) or math.inf) - 1
    if not found.ramp or (reached > found.estimate * (1 - 1e-4) and excess <= 0):
        return known
    # To break a bound that the threshold only just misses, the climb has to be finer.
    is_close = excess > 0 and not setting.small_items
    steps = min(_MOST_STEPS, max(_STEPS, round(4 / excess))) if is_close else _STEPS // (1 + found.meets)
    climbed = _climbed(subject, found, steps, beside)
    return climbed if climbed and (climbed["violation"] or float(climbed["ratio"] or 0) > reached) else known


def _highest_witness(
    subject: Subject, found: certifier.Attempt, known: WitnessRecord, beside: CrossCheck, deadline: float
) -> WitnessRecord:
    """Where a bound differs between instances, the one that comes nearest to it may have a low ratio."""
    reached = float(known["ratio"] or 0)
    is_close = reached * (1 + _CLOSE) > (found.upper or math.inf)
    if known["violation"] or "mean" in known or subject.setting.small_items or is_close:
        return known
    level = CrossCheck(subject._replace(bound=out_of_reach(subject.bound)), deadline)
    highest = level.search("adaptive", _BUDGETS["proved"], _WITNESS_SECONDS)["witness"]
    if not highest or "mean" in highest or float(highest["ratio"] or 0) <= reached:
        return known
    return beside.witness(Setting.of(**highest["setting"]), highest["items"]) or known


def _closer_witness(
    subject: Subject, found: certifier.Attempt, known: WitnessRecord, beside: CrossCheck
) -> WitnessRecord:
    """The search ends at the first witness that breaks the bound, which may lie far below the upper end."""
    reached, setting = float(known["ratio"] or 0), subject.setting
    if not (found.ramp and found.upper) or setting.small_items or reached * (1 + _CLOSE) > found.upper:
        return known
    climbed = _climbed(subject, found, _STEPS // 2, beside)
    return climbed if climbed and climbed["violation"] and float(climbed["ratio"] or 0) > reached else known


def _climbed(
    subject: Subject, found: certifier.Attempt, steps: int, beside: CrossCheck
) -> WitnessRecord | None:
    """Plays a climb up the measured threshold, of about this many steps."""
    is_slow = subject.code.is_quadratic
    items = found.ramp(300 if is_slow else steps) if found.ramp else []
    if not items or (is_slow and len(items) > 1000):
        return None
    return beside.witness(found.ramp_setting or subject.setting, items)


def _reason(found: certifier.Attempt, lower: Figure | None) -> str:
    if lower == "inf":
        return "its ratio is infinite, as the witness shows"
    if found.reason:
        return found.reason
    return f"the upper end that was proved, {found.upper:.9g}, is above the bound, and no witness breaks it"
