"""Running the checks of some claims, and turning what they find into records."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from okpverify.checking.checks import Check
from okpverify.checking.claim import Claim
from okpverify.checking.theorems import Theorem
from okpverify.evidence.entries import status_of
from okpverify.evidence.verdicts import conclusions
from okpverify.evidence.witness import Record, playing_once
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
    finished: Callable[[Record], None] = lambda record: None,
) -> list[Record]:
    """`finished` gets each claim's record as soon as its last check is in."""
    executor = executor or Serial()
    distinct: list[Check | Claim] = []
    for claim in claims:
        distinct += [check for _, check in claim.checks() if check not in distinct] + [claim]
    waiting = {
        claim.id: [(bearing, distinct.index(check)) for bearing, check in claim.checks()] for claim in claims
    }
    headings = {claim.id: distinct.index(claim) for claim in claims}
    entries: dict[int, Record] = {}
    records: dict[str, Record] = {}
    for index, entry in executor.run(perform, [Task(check, resource_limit) for check in distinct]):
        entries[index] = entry
        progress(len(entries), len(distinct))
        for claim in claims:
            needed = [headings[claim.id], *(position for _, position in waiting[claim.id])]
            if claim.id not in records and all(position in entries for position in needed):
                evidence = [
                    {"bearing": bearing, **entries[position]} for bearing, position in waiting[claim.id]
                ]
                records[claim.id] = (
                    entries[headings[claim.id]]
                    | conclusions(evidence)
                    | {"source": source_digest(), "evidence": evidence}
                )
                finished(records[claim.id])
    return [records[claim.id] for claim in claims]


def perform(task: tuple[Check | Claim, int | None]) -> Record:
    check, resource_limit = task
    if isinstance(check, Claim):
        return check.heading()
    try:
        with playing_once():
            entry = check.findings(resource_limit)
            return {"name": check.name, "status": status_of(entry), **entry}
    except Exception as error:
        # Code that a check cannot analyse costs that claim its verdict, not the other claims theirs.
        message = f"{type(error).__name__}: {error}"
        return {"name": check.name, "status": "undecided", "kind": "error", "message": message}
