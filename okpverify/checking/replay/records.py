"""Rechecking each record of a results file."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from okpverify.adversaries import settings
from okpverify.algorithms.catalogue import is_builtin
from okpverify.checking.claim import Claim
from okpverify.checking.replay.certifications import recheck_certification
from okpverify.checking.replay.findings import Replay, label
from okpverify.checking.replay.obligations import rerun_obligations
from okpverify.checking.replay.ties import Planned, tie_to_claim
from okpverify.evidence.edits import outdated_results
from okpverify.evidence.entries import status_of
from okpverify.evidence.games.record import recheck_game
from okpverify.evidence.records import AnyFiled, present
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.results import SECTIONS, Results, Section
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.records.sweep import SweepRecord
from okpverify.evidence.results import whole
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.sweeps import recheck_rows
from okpverify.evidence.verdicts import conclusions
from okpverify.evidence.witness import EvidenceError, agree
from okpverify.execution.executor import Executor
from okpverify.model.parts import PartError
from okpverify.proofs import coq
from okpverify.proofs import prove as prover

_PLURALS = {"witness": "witnesses", "game": "LP certificates", "search": "searches"}
Progress = Callable[[str], AbstractContextManager[Callable[[int, int], None]]]


def replay(
    results: Results,
    folder: Path,
    claims: Mapping[str, Claim],
    executor: Executor,
    prove_again: Callable[[ProveRecord], ProveRecord] | None,
    progress: Progress,
) -> Replay:
    """Rechecks every record. `prove_again` repeats one of `prove`, and without it no solver is used.

    The parts of abridged records are under `folder`, and are read one at a time.
    """
    found, planned = Replay(), Planned()
    if not any(results[section] for section in SECTIONS):
        found.skip("the file", "it holds no records, so there was nothing to recheck")
    for name, count in Counter(claim["id"] for claim in results["claims"]).items():
        if count > 1:
            found.fail(name, f"it is listed {count} times")
    for claim in results["claims"]:
        _recheck_claim(claim, found)
        tie_to_claim(claim, claims.get(claim["id"]), planned, found)
    for record in _readable("searches", results["searches"], folder, found):
        _recheck_search(record, prove_again, found)
    if results["certifications"]:
        with progress("steps of certificates") as update:
            _recheck_certifications(results["certifications"], folder, prove_again is not None, update, found)
    for game in _readable("games", results["games"], folder, found):
        found.attempt(game["id"], _PLURALS["game"], recheck_game, game)
    for profile in _readable("profiles", results["profiles"], folder, found):
        from okpverify.evidence.profiles import recheck_profile

        found.attempt(profile["id"], "profiles", recheck_profile, profile)
    for sweep in _readable("sweeps", results["sweeps"], folder, found):
        with progress("points of a sweep") as update:
            _recheck_sweep(sweep, prove_again is not None, update, found)
    for theorem in results["coq"]:
        name = f"coq {theorem['id']}"
        for cause in found.attempt(name, "Coq statements", coq.records.recheck_coq, theorem) or []:
            found.skip(name, cause)
    for study in _readable("experiments", results["experiments"], folder, found):
        found.skip(study["id"], "a measurement, not a certificate; rerun its command to repeat it")
    with progress("obligations") as update:
        rerun_obligations(results["claims"], executor, prove_again is not None, update, found)
    for key, reason in outdated_results(results, [folder]).items():
        found.notes.append(f"{key.partition('/')[2]} is outdated: {reason}")
    return found


def _readable(section: Section, records: list[AnyFiled], folder: Path, found: Replay) -> Iterator[AnyFiled]:
    """Yields each record whole. One whose part cannot be read is named, and makes the replay inconclusive."""
    for record in records:
        try:
            yield whole(section, record, [folder])
        except PartError as error:
            found.skip(record["id"], str(error), inconclusive=True)


def _recheck_certifications(
    records: list[CertifyRecord],
    folder: Path,
    use_solver: bool,
    update: Callable[[int, int], None],
    found: Replay,
) -> None:
    """A record takes one step to build its theorem again, and one for each obligation."""

    def steps(record: CertifyRecord) -> int:
        return 1 + (len(record["certificate"]["obligations"]) if record["certificate"] and use_solver else 0)

    def advance(before: int, decided: int) -> None:
        update(before + decided, total)

    total, done = sum(map(steps, _readable("certifications", records, folder, Replay()))), 0
    for record in _readable("certifications", records, folder, found):
        recheck_certification(record, use_solver, found, partial(advance, done))
        update(done := done + steps(record), total)


def _recheck_sweep(
    record: SweepRecord, use_solver: bool, update: Callable[[int, int], None], found: Replay
) -> None:
    found.attempt(record["id"], "sweeps", recheck_rows, record)
    points = record["certificate"]["points"] if "certificate" in record else []
    for done, point in enumerate(points, 1):
        if point["method"] == "certify":
            recheck_certification(point, use_solver, found)
        else:
            _recheck_search(point, None, found)
        update(done, len(points))


def _recheck_search(
    record: SearchRecord | ProveRecord,
    prove_again: Callable[[ProveRecord], ProveRecord] | None,
    found: Replay,
) -> None:
    name = record["id"]
    causes = found.attempt(name, _PLURALS["search"], recheck_search, record)
    if causes is None:
        return
    causes += found.attempt(name, None, settings.recheck_visits, record) or []
    if "statement" in record or "open_prediction" in record:
        found.attempt(name, None, _recheck_statement, record)
    if record["verdict"] == "bounded" and prove_again and is_builtin(record["algorithm"]):
        again = found.attempt(name, None, prove_again, record)
        if again and again["verdict"] == "refuted":
            found.fail(
                name, f"it is marked bounded, but {len(present(again['witness'])['items'])} item(s) refute it"
            )
        elif again and again["verdict"] == "bounded":
            if record.get("statement", again["statement"]) != again["statement"]:
                found.fail(name, f"its statement is not what is proved, which is: {again['statement']}")
            found.rechecked["bounded proofs, done again"] += 1
        elif again:
            found.skip(name, f"its proof could not be done again: {again['reason']}", inconclusive=True)
        return
    if record["verdict"] == "tested":
        causes.append("that the search found nothing worse; rerun its command")
    for cause in causes:
        found.skip(name, cause)


def _recheck_statement(record: ProveRecord) -> None:
    if record["statement"] != (sentence := prover.statement_of(record)):
        raise EvidenceError(f"its statement does not follow from its setting, which gives: {sentence}")


def _recheck_claim(claim: ClaimRecord, found: Replay) -> None:
    """Rechecks what can be seen in the file alone."""
    for position, entry in enumerate(claim["evidence"]):
        status = found.attempt(label(claim, position), _PLURALS.get(entry["kind"]), status_of, entry)
        if status not in (None, entry["status"]):
            found.fail(
                label(claim, position), f"it is marked {entry['status']}, but on replay it is {status}"
            )
        if entry["kind"] == "error":
            found.skip(label(claim, position), "this check did not run", inconclusive=True)
    concluded = found.attempt(claim["id"], "verdicts", conclusions, claim["evidence"])
    for key, follows in concluded.items() if concluded else ():
        if not agree(claim.get(key), follows):
            found.fail(claim["id"], f"its {key} is {claim.get(key)}, but its evidence gives {follows}")
