"""Running the checks of some claims, and turning what they find into records."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from okpverify.checking.checks import Check
from okpverify.checking.claim import Claim
from okpverify.checking.theorems import Theorem
from okpverify.evidence.entries import status_of
from okpverify.evidence.records.claim import ClaimRecord, Entry, Heading, Label
from okpverify.evidence.verdicts import conclusions
from okpverify.evidence.witness import playing_once
from okpverify.execution.executor import Executor, Serial
from okpverify.execution.fingerprint import source_digest


class Task(NamedTuple):
    check: Check | Claim
    """For a claim, the task is to word it, which takes the formulas of its theorem."""
    resource_limit: int | None

    @property
    def kind(self) -> bool:
        """Theorems share lemmas, which a worker proves only once."""
        return isinstance(self.check, Theorem | Claim)


def decide(
    claims: Sequence[Claim],
    executor: Executor | None = None,
    resource_limit: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    finished: Callable[[ClaimRecord], None] = lambda record: None,
) -> list[ClaimRecord]:
    """Checks the claims and returns their records. `finished` gets each once its last check is in."""
    executor = executor or Serial()
    distinct: list[Check | Claim] = []
    for claim in claims:
        distinct += [check for _, check in claim.checks() if check not in distinct] + [claim]
    waiting = {
        claim.id: [(bearing, distinct.index(check)) for bearing, check in claim.checks()] for claim in claims
    }
    headings: dict[str, Heading] = {}
    entries: dict[int, Entry] = {}
    records: dict[str, ClaimRecord] = {}
    for index, found in executor.run(perform, [Task(check, resource_limit) for check in distinct]):
        if "kind" in found:
            entries[index] = cast(Entry, found)
        else:
            headings[found["id"]] = found
        progress(len(entries) + len(headings), len(distinct))
        for claim in claims:
            is_done = claim.id in headings and all(at in entries for _, at in waiting[claim.id])
            if is_done and claim.id not in records:
                evidence = [_labelled({"bearing": bearing}, entries[at]) for bearing, at in waiting[claim.id]]
                records[claim.id] = {
                    **headings[claim.id],
                    **conclusions(evidence),
                    "source": source_digest(),
                    "evidence": evidence,
                }
                finished(records[claim.id])
    return [records[claim.id] for claim in claims]


def perform(task: tuple[Check | Claim, int | None]) -> Heading | Entry:
    check, resource_limit = task
    if isinstance(check, Claim):
        return check.heading()
    try:
        with playing_once():
            entry = check.findings(resource_limit)
            return _labelled({"name": check.name, "status": status_of(entry)}, entry)
    except Exception as error:
        # Code that a check cannot analyse costs that claim its verdict, not the other claims theirs.
        message = f"{type(error).__name__}: {error}"
        return {"name": check.name, "status": "undecided", "kind": "error", "message": message}


def _labelled(label: Label, entry: Entry) -> Entry:
    return cast(Entry, {**label, **entry})
