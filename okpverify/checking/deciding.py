"""Running the checks of some claims, and turning what they find into records."""

from collections.abc import Callable, Sequence
from functools import cache

from okpverify.checking.checks import Check, Game, Search
from okpverify.checking.claim import Claim
from okpverify.evidence.entries import status_of
from okpverify.evidence.verdicts import conclusions
from okpverify.evidence.witness import Record
from okpverify.execution.executor import Executor, Serial
from okpverify.execution.fingerprint import code_version


@cache
def source_digest() -> str:
    """Lets `replay` tell altered evidence from the evidence of another release."""
    return code_version()[:16]


def decide(
    claims: Sequence[Claim],
    executor: Executor | None = None,
    resource_limit: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Record]:
    distinct: list[Check] = []
    for claim in claims:
        distinct += [check for _, check in claim.checks() if check not in distinct]
    # The long tasks go first, so that no worker is left with one at the end.
    distinct.sort(key=lambda check: not isinstance(check, Game | Search))
    entries: dict[int, Record] = {}
    for index, entry in (executor or Serial()).run(perform, [(check, resource_limit) for check in distinct]):
        entries[index] = entry
        progress(len(entries), len(distinct))
    records = []
    for claim in claims:
        evidence = [
            {"bearing": bearing, **entries[distinct.index(check)]} for bearing, check in claim.checks()
        ]
        records.append(
            claim.heading() | conclusions(evidence) | {"source": source_digest(), "evidence": evidence}
        )
    return records


def perform(task: tuple[Check, int | None]) -> Record:
    check, resource_limit = task
    try:
        entry = check.findings(resource_limit)
        return {"name": check.name, "status": status_of(entry), **entry}
    except Exception as error:
        # Code that a check cannot analyse costs that claim its verdict, not the other claims theirs.
        message = f"{type(error).__name__}: {error}"
        return {"name": check.name, "status": "undecided", "kind": "error", "message": message}
