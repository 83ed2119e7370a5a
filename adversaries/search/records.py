"""The entry points: from an algorithm, a setting and a bound to a search record."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, groupby
from typing import Any

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.commands import identity
from okpverify.evidence.limits import is_undecided, saved_splits
from okpverify.evidence.records import present
from okpverify.evidence.records.search import FindingRecord, Method, SearchRecord
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.searches import headline
from okpverify.evidence.witness import fault_message
from okpverify.execution.executor import Executor, Serial
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import spelled
from okpverify.problems.rules import Fault
from okpverify.problems.setting import Setting
from okpverify.usercode import CLOCK
from okpverify.usercode.chance import generators_restored

from .candidates.archive import Suspect, place_of
from .candidates.candidate import Candidate
from .candidates.space import BESIDE, LEAST_MAX_WEIGHT, MAX_ITEMS, Block
from .deadline import Deadline
from .driver import Driver
from .hunt import Hunt, Table
from .schedule import DEFAULT_BUDGET, METHODS
from .witnesses.confirm import share_of_bound
from .witnesses.findings import Finding
from .witnesses.scope import Reach, reach_of

DEFAULT_SECONDS = 60.0
"""The cap when no budget is given either. Only an unusually slow algorithm meets it."""
MAX_BUDGET = 10**12
LEAST_BUDGET_TO_COMPILE = 200_000
"""From here on, a built-in algorithm's long runs repay the seconds that the compiler takes to load."""
_FEWEST_FINE_ITEMS = 2_100
_QUADRATIC_ITEMS = 300
_SCOPE_SECONDS = 0.5


def search(
    algorithm: Algorithm,
    setting: Setting,
    bound: str | None = None,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    seconds: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    thorough: bool = True,
    starts: Iterable[Sequence[Any]] = (),
    aims: Iterable[Any] = (),
) -> SearchRecord:
    """Searches for the worst instance. With no bound, the algorithm is held to its guarantee if it has one.

    Runs in this process unless there is an executor. After Ctrl-C it returns what it had found.
    Unless it is `thorough`, it ends at the first fault and lists no findings. `starts` are lists of (value,
    weight) to try first, and `aims` are values to climb to.
    """
    method, budget, seconds = checked_effort(method, budget, seconds)
    hunt = Hunt.of(algorithm, setting, bound)
    compiled = algorithm.is_exact and budget >= LEAST_BUDGET_TO_COMPILE
    # The exact replay of a long witness should not take longer than the search did.
    fine_items = min(max(_FEWEST_FINE_ITEMS, budget // 5), MAX_ITEMS)
    if algorithm.is_quadratic:
        fine_items = _QUADRATIC_ITEMS
    hunt = replace(hunt, compiled=compiled, fine_items=fine_items, thorough=thorough)
    driver = Driver(hunt, method, seed, budget, seconds)
    with CLOCK, generators_restored():
        driver.run(executor or Serial(), progress, list(_candidates(hunt, starts, aims)))
    findings, worst = driver.findings, driver.conclusion.worst
    found, accused = findings.distinct(), findings.accusations()
    unrefuted = findings.unbounded.witness if findings.unbounded else worst
    witness, smallest = _witnesses(accused) if accused else (unrefuted, None)
    entries, tried = list(map(_entry, found)), driver.tried
    if tried.fault:
        witness = smallest = tried.fault
        entries.insert(0, finding_of(algorithm, witness))
    figures = headline(witness)
    chosen = hunt.setting.small_items
    setting = replace(hunt.setting, max_weight=setting.max_weight) if chosen else hunt.setting
    decided = witness and not (chosen and not witness["violation"] and _is_open(witness))
    filed = identity(
        "search",
        hunt.name,
        setting,
        algorithm.conventions,
        hunt.bound,
        method=method,
        seed=seed,
        budget=budget,
    )
    record: SearchRecord = {
        "id": filed["id"],
        "command": filed["command"],
        "algorithm": hunt.name,
        "setting": setting.to_json(),
        "bound_expression": witness["bound"] if witness else hunt.bound,
        "method": method,
        "seed": seed,
        "budget": budget,
        "evaluations": round(driver.archive.evaluations),
        "longest": driver.archive.longest,
        "stopped": driver.stopped,
        "verdict": "refuted" if figures["violation"] else "tested" if decided else "unknown",
        "violation": figures["violation"],
        "ratio": figures["ratio"],
        "bound": figures["bound"],
        "witness": witness,
        "smallest": smallest,
    }
    if thorough:
        notes = [*_notes(findings.unbounded, worst), *tried.notes]
        record |= {"findings": entries + tried.rounding, "notes": notes}
    for kind in () if figures["violation"] else sorted(driver.conclusion.doubts):
        record.setdefault("notes", []).append(
            f"Warning: a violation ({kind}) was seen in floats, but could not be repeated or judged exactly."
        )
    if chosen:
        record["weights_tried"] = _weights_tried(hunt, [worst, *(finding.witness for finding in found)])
    return record


def checked_effort(
    method: str, budget: int | None, seconds: float | None
) -> tuple[Method, int, float | None]:
    """Refuses a bad method, budget or time cap, and fills in the defaults."""
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if budget is None:
        budget, seconds = DEFAULT_BUDGET, DEFAULT_SECONDS if seconds is None else seconds
    if type(budget) is not int or not 1 <= budget <= MAX_BUDGET:
        raise InputError(f"the budget must be a whole number from 1 to {MAX_BUDGET:,}, not {budget!r}")
    if seconds is not None and not 0 < seconds <= math.inf:
        raise InputError(f"seconds must be positive, not {seconds:g}")
    return method, budget, seconds


def finding_of(algorithm: Algorithm, witness: WitnessRecord) -> FindingRecord:
    """Returns the finding that a witness from elsewhere shows, with its scope."""
    setting, kind, reach = (
        Setting.of(**witness["setting"]),
        present(witness["violation"]),
        Reach("general", ""),
    )
    values, weights = ([float(Fraction(item[part])) for item in witness["items"]] for part in (0, 1))
    is_searchable = (setting.max_weight or 1) >= LEAST_MAX_WEIGHT and "mean" not in witness
    if is_searchable and "seed" not in witness and values and min(values + weights) > 0:
        hunt = Hunt(algorithm, setting, witness["bound"], None, thorough=True)
        blocks = tuple(
            Block(value, value, len(list(like)), 1.0 if setting.problem.has_deadline else weight)
            for (value, weight), like in groupby(zip(values, weights, strict=True))
        )
        place = place_of(Fault(kind, 0, fault_message(witness)))
        suspect = Suspect(kind, Candidate(None, blocks), 0, place)
        try:
            with CLOCK, generators_restored():
                reach = reach_of(hunt, suspect, witness, Deadline(_SCOPE_SECONDS))
        except InputError as error:
            reach = Reach("general", f"Its scope could not be narrowed: {error}.")
    scope = "general" if reach.scope == "rounding" else reach.scope
    return {"violation": kind, "scope": scope, "reason": reach.reason, "witness": witness}


def _candidates(hunt: Hunt, starts: Iterable[Sequence[Any]], aims: Iterable[Any]) -> Iterator[Candidate]:
    prediction = hunt.predictions()[0]
    space = Table(hunt, prediction).space
    for items in starts:
        loads = (
            space.load(float(value), float(weight / hunt.setting.problem.capacity)) for value, weight in items
        )
        yield Candidate(prediction, tuple(chain.from_iterable(loads)))
    for value in (float(aim) * (1 + side * BESIDE) for aim in aims for side in (0, -1, 1)):
        for approach in ([], space.ramp(space.worst, value), space.ramp(space.worst, value, 256)):
            yield Candidate(prediction, (*approach, *space.load(value, 1)))


def _witnesses(accused: list[Finding]) -> tuple[WitnessRecord, WitnessRecord]:
    """Returns the worst and the smallest witness of the first finding's violation."""
    alike = [finding for finding in accused if finding.fault == accused[0].fault]
    is_ratio = accused[0].suspect.kind == "ratio"
    worst = max(
        (finding.witness for finding in alike), key=lambda witness: is_ratio and share_of_bound(witness)
    )
    shrunk = (finding.smallest or finding.witness for finding in alike)
    return worst, min(shrunk, key=lambda witness: len(witness["items"]))


def _entry(finding: Finding) -> FindingRecord:
    scope, reason, _, precision = finding.reach[:4]
    entry: FindingRecord = {
        "violation": finding.suspect.kind,
        "scope": scope,
        "reason": reason,
        "witness": finding.witness,
    }
    if finding.smallest and finding.keeps_scope and finding.smallest != finding.witness:
        entry["smallest"] = finding.smallest
    return entry | {"precision": precision} if precision else entry


def _notes(unbounded: Finding | None, worst: WitnessRecord | None) -> Iterator[str]:
    if unbounded:
        yield f"{unbounded.reach.scope}: its ratio is infinite. {unbounded.reach.reason}"
    if unbounded and unbounded.reach.ties and worst and worst["ratio"] != "inf":
        yield f"Away from such ties, its worst ratio was {worst['ratio']:.9g}."


def _is_open(witness: WitnessRecord) -> bool:
    """Tells whether a witness exceeds a bound for small items, with no time to see whether that stays."""
    if "splits" in witness or "mean" in witness:
        return is_undecided(saved_splits(witness))
    return witness["bound"] is not None and share_of_bound(witness) > 1


def _weights_tried(hunt: Hunt, witnesses: list[WitnessRecord | None]) -> list[str]:
    """Returns the max weight of the searchers, and of each finer run of a witness."""
    finer = {split["weight"] for witness in witnesses if witness for split in witness.get("splits", [])}
    told = {witness["setting"]["max_weight"] for witness in witnesses if witness}
    tried = {*map(Fraction, finer | told), hunt.setting.max_weight or Fraction(1)}
    return [spelled(weight) for weight in sorted(tried, reverse=True)]
