"""Rechecking a record of `certify`, without running the code that it is about."""

import math
import shlex
import time
from collections.abc import Callable
from dataclasses import replace

from okpverify.adversaries import settings
from okpverify.algorithms.builtin import BuiltinAlgorithm
from okpverify.algorithms.catalogue import is_builtin
from okpverify.algorithms.protocol import free_prediction
from okpverify.checking.replay.findings import Replay
from okpverify.evidence.certifications import recheck_witnesses
from okpverify.evidence.commands import setting_flags
from okpverify.evidence.records import present
from okpverify.evidence.records.certify import CertifiedObligation, CertifyRecord
from okpverify.evidence.surveys import domain_of
from okpverify.evidence.witness import EvidenceError, agree
from okpverify.model.bound import Bound
from okpverify.model.flags import SETTING
from okpverify.model.latex import latex_of
from okpverify.model.notation import Figure, figure
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.proofs import kernel, queries, witnesses

_SECONDS_PER_OBLIGATION = 60.0
_ON_TRUST = "that its step is what the code does, which takes the code to see"


def recheck_certification(
    record: CertifyRecord,
    use_solver: bool,
    found: Replay,
    progress: Callable[[int], None] = lambda decided: None,
) -> None:
    name = record["id"]
    causes = found.attempt(name, "certifications", _recheck, record)
    if causes is None:
        return
    for cause in causes:
        found.skip(name, cause)
    obligations = record["certificate"]["obligations"] if record["certificate"] else []
    if obligations and not use_solver:
        found.skip(name, f"its {len(obligations)} obligations, since no solver was asked for")
    elif obligations:
        _decide(name, obligations, found, progress)


def _recheck(record: CertifyRecord) -> list[str]:
    """Raises EvidenceError unless all that the record says follows. Returns what it took on trust."""
    if record["digest"] != certifier.digest_of_all(record["files"]):
        raise EvidenceError("its digest is not that of its files")
    setting = Setting.of(**record["setting"])
    bound = None if record["bound_expression"] is None else Bound(record["bound_expression"])
    if record["certificate"] is not None and "symbolic" in record["certificate"]:
        causes = _recheck_symbolic_proof(record, bound)
    elif record.get("formula") is not None or record.get("latex") is not None:
        raise EvidenceError("it has a formula, but no proof of that")
    elif record["certificate"] is not None:
        if "survey" in record or record.get("for_all"):
            raise EvidenceError("it speaks of all settings, but its proof is for one")
        causes = _recheck_proof(record, setting, bound)
    elif record["upper"] is not None or record["invariant"] or record.get("statement") is not None:
        raise EvidenceError("it has an upper end, an invariant or a statement, but no proof")
    else:
        causes = recheck_witnesses(record, False)
    if not agree(record["bound"], _figure_of(bound, setting)):
        raise EvidenceError(f"its bound is not the value of {record['bound_expression']}")
    if not _is_its_command(record, setting):
        raise EvidenceError("its command is for another algorithm, setting or bound")
    return causes + settings.recheck_visits(record)


def _recheck_proof(record: CertifyRecord, setting: Setting, bound: Bound | None) -> list[str]:
    """The kernel builds the theorem again, and all that the record says of its proof is read from that."""
    saved, name = present(record["certificate"]), record["algorithm"]
    if saved["open_prediction"] and setting.predicted:
        raise EvidenceError("its prediction is both given and open")
    try:
        claim, certificate = certifier.records.rebuilt(saved, setting, bound)
    except (kernel.theorem.ProofError, certifier.UnprovedError, AssertionError, AttributeError) as error:
        raise EvidenceError(f"its plan is no proof ({error})") from None
    _compare(certifier.records.spelled_obligations(certificate.obligations), saved["obligations"])
    upper = None if claim.upper is None else float(claim.upper)
    if not agree(record["upper"], upper):
        raise EvidenceError(f"its upper end is {record['upper']}, but its theorem gives {upper}")
    if record["invariant"] != certifier.records.invariant_of(claim.statement, certificate.plan, bound):
        raise EvidenceError("its invariant is not that of its plan")
    causes = recheck_witnesses(record, claim.meets(bound) if bound else upper is not None)
    # The first releases saved neither of these keys.
    has_sentence = "statement" in record or "beyond_range" in saved
    if has_sentence and record.get("statement") != (sentence := claim.sentence(name, bound)):
        raise EvidenceError(f"its statement is not that of its theorem, which is: {sentence}")
    if not is_builtin(name):
        return [*causes, _ON_TRUST]
    _recheck_builtin(name, claim.statement, bound)
    return causes


def _recheck_symbolic_proof(record: CertifyRecord, bound: Bound | None) -> list[str]:
    """The theorem is built again for the record's own hypotheses and formula."""
    saved, name, domain = present(record["certificate"]), record["algorithm"], domain_of(record)
    formula = Bound(present(record["formula"]))
    if domain.free and domain.setting.predicted:
        raise EvidenceError("its prediction is both given and open")
    try:
        statement, plan, obligations = certifier.for_all.records.rebuilt(saved, domain, formula)
    except (kernel.theorem.ProofError, certifier.UnprovedError, AssertionError, AttributeError) as error:
        raise EvidenceError(f"its plan is no proof ({error})") from None
    _compare(certifier.records.spelled_obligations(obligations), saved["obligations"])
    follows = {
        "statement": statement.sentence(name),
        "latex": latex_of(formula.text),
        "invariant": certifier.records.invariant_of(statement, plan),
    }
    for key in (key for key, due in follows.items() if record.get(key) != due):
        raise EvidenceError(f"its {key} is not that of its theorem, which is: {follows[key]}")
    if not agree(record["upper"], upper := certifier.for_all.records.upper_end(domain, formula.text)):
        raise EvidenceError(f"its upper end is {record['upper']}, but its theorem gives {upper}")
    causes = recheck_witnesses(record, bound is None or bound.text == formula.text)
    if not is_builtin(name):
        return [*causes, _ON_TRUST]
    try:
        step = certifier.for_all.step_of(BuiltinAlgorithm(name), domain, settings.varied_points(domain)[0])
    except certifier.UnprovedError as error:
        raise EvidenceError(f"{name} has no step to prove anything of: {error}") from None
    if (list(step.start), step.roots) != (list(statement.step.start), statement.step.roots):
        raise EvidenceError(f"its step is not that of {name}")
    return causes


def _compare(fresh: list[CertifiedObligation], saved: list[CertifiedObligation]) -> None:
    pairs = zip(fresh, saved, strict=False)
    other = next((own["name"] for own, kept in pairs if not certifier.records.is_same(own, kept)), None)
    if other is not None or len(fresh) != len(saved):
        raise EvidenceError(
            f"its obligations are not those of its step and its plan: {other or 'their number'}"
        )


def _recheck_builtin(name: str, statement: "certifier.Statement", bound: Bound | None) -> None:
    algorithm, setting, free = BuiltinAlgorithm(name), statement.setting, statement.free
    if free != free_prediction(algorithm, setting, bound.needs(setting.params) if bound else set()):
        raise EvidenceError(f"it leaves another prediction open than {name} does in its setting")
    if free and not statement.beyond_range:
        # The step was read for predictions within the range, as it is for a trusted one.
        setting = replace(setting, untrusted=False)
    try:
        step = certifier.step_of(algorithm, setting, free, math.inf)[0]
    except certifier.UnprovedError as error:
        raise EvidenceError(f"{name} has no step to prove anything of: {error}") from None
    if (list(step.start), step.roots) != (list(statement.step.start), statement.step.roots):
        raise EvidenceError(f"its step is not that of {name}")


def _figure_of(bound: Bound | None, setting: Setting) -> Figure | None:
    """Returns the bound's value, if the setting fixes it."""
    variables = witnesses.with_small_weights(setting).variables()
    return figure(bound(variables)) if bound and bound.needs(setting.params) <= variables.keys() else None


def _is_its_command(record: CertifyRecord, setting: Setting) -> bool:
    """The flags that say how to read a user's code stand between the setting and the bound."""
    words, bound = shlex.split(record["command"]), record["bound_expression"]
    first = ["okpverify", "certify", record["algorithm"], *setting_flags(setting)]
    last = [word for text in record.get("for_all", ()) for word in ("--for-all", text)]
    last += ["--bound", bound] if bound else []
    between = words[len(first) : len(words) - len(last)]
    others = {"--bound", "--for-all", *(flag.option for flag in SETTING)}
    return words == [*first, *between, *last] and others.isdisjoint(between)


def _decide(
    name: str, obligations: list[CertifiedObligation], found: Replay, progress: Callable[[int], None]
) -> None:
    """Up to names the texts are the kernel's own by now, so they hold only declarations and assertions."""
    solver = queries.Queries(math.inf)
    for decided, obligation in enumerate(obligations):
        progress(decided)
        solver.deadline = time.monotonic() + _SECONDS_PER_OBLIGATION
        answer = solver.either(obligation["smtlib"])
        if answer == "unknown":
            found.skip(f"{name}: {obligation['name']}", "z3 gave up", inconclusive=True)
        elif answer != obligation["answer"]:
            found.fail(f"{name}: {obligation['name']}", f"z3 answers {answer}, not what is recorded")
        else:
            found.rechecked["obligations, by z3"] += 1
