"""Rechecking a record of `certify`, without running the code that it is about."""

import math
import time
from pathlib import Path

from okpverify.algorithms.catalogue import is_builtin
from okpverify.checking.replay.findings import Replay
from okpverify.evidence.certifications import recheck_witnesses
from okpverify.evidence.witness import EvidenceError, Record, agree
from okpverify.model.bound import Bound
from okpverify.model.setting import Setting
from okpverify.proofs import inferred, kernel, queries

_SECONDS_PER_OBLIGATION = 60.0


def recheck_certification(record: Record, use_solver: bool, found: Replay) -> None:
    name = record["id"]
    causes = found.attempt(name, "certifications", _recheck, record)
    if causes is None:
        return
    for cause in causes:
        found.skip(name, cause)
    for file, digest in record["files"].items():
        path = Path(file)
        if (
            path.suffix == ".py"
            and path.is_file()
            and inferred.digest_of(path.read_text(errors="replace")) != digest
        ):
            found.notes.append(f"{file} has changed since {name} was certified")
    obligations = record["certificate"]["obligations"] if record["certificate"] else []
    if obligations and not use_solver:
        found.skip(name, f"its {len(obligations)} obligations, since no solver was asked for")
    elif obligations:
        _decide(name, obligations, found)


def _recheck(record: Record) -> list[str]:
    """The theorem is built again by the kernel, and the upper end and the verdict are read from it."""
    if record["digest"] != inferred.digest_of_all(record["files"]):
        raise EvidenceError("its digest is not that of its files")
    if not (saved := record["certificate"]):
        if record["upper"] is not None or record["invariant"]:
            raise EvidenceError("it has an upper end or an invariant, but no proof")
        return recheck_witnesses(record, False)
    setting, name = Setting.of(**record["setting"]), record["algorithm"]
    bound = Bound(record["bound_expression"]) if record["bound_expression"] else None
    if saved["open_prediction"] and setting.predicted:
        raise EvidenceError("its prediction is both given and open")
    try:
        statement, certificate = inferred.records.rebuilt(saved, setting, bound)
    except (kernel.theorem.ProofError, AssertionError, AttributeError) as error:
        raise EvidenceError(f"its plan is no proof ({error})") from None
    fresh, plan = inferred.records.spelled_obligations(certificate), certificate.plan
    if fresh != saved["obligations"]:
        pairs = zip(fresh, saved["obligations"], strict=False)
        other = next((own["name"] for own, kept in pairs if own != kept), "their number")
        raise EvidenceError(f"its obligations are not those of its step and its plan: {other}")
    upper = plan.upper and float(plan.upper)
    if not agree(record["upper"], upper):
        raise EvidenceError(f"its upper end is {record['upper']}, but its obligations give {upper}")
    if record["invariant"] != inferred.records.invariant_of(statement, plan):
        raise EvidenceError("its invariant is not that of its plan")
    causes = recheck_witnesses(record, inferred.meets(statement, plan, bound) if bound else upper is not None)
    if not is_builtin(name):
        return [*causes, "that its step is what the code does, which takes the code to see"]
    if inferred.step_of(name, setting, statement.free, math.inf)[0].roots != statement.step.roots:
        raise EvidenceError(f"its step is not that of {name}")
    return causes


def _decide(name: str, obligations: list[Record], found: Replay) -> None:
    """The texts are the kernel's own by now, and so hold nothing but declarations and assertions."""
    solver = queries.Queries(math.inf)
    for obligation in obligations:
        solver.deadline = time.monotonic() + _SECONDS_PER_OBLIGATION
        answer = solver.either(obligation["smtlib"])
        if answer == "unknown":
            found.skip(f"{name}: {obligation['name']}", "z3 gave up", inconclusive=True)
        elif answer != obligation["answer"]:
            found.fail(f"{name}: {obligation['name']}", f"z3 answers {answer}, not what is recorded")
        else:
            found.rechecked["obligations, by z3"] += 1
