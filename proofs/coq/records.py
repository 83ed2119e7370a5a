"""The record of one theorem, and what can be said of a saved one without Coq."""

from okpverify.evidence.records.coq import CoqRecord, CoqSubject
from okpverify.evidence.witness import EvidenceError
from okpverify.execution.fingerprint import source_digest

from .coverage import THEOREMS
from .project import Project, assemble

REAL_AXIOMS = (
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
)
"""What `Print Assumptions ln` lists: the standard library builds its reals and their logarithm on these."""


def foreign_axioms(axioms: list[str]) -> list[str]:
    return [axiom for axiom in axioms if axiom not in REAL_AXIOMS]


def theorem_record(
    project: Project, claim: str, version: str | None, axioms: list[str], reason: str
) -> CoqRecord:
    """Makes a theorem's record. It counts as checked unless there is a `reason` against it."""
    return {
        "id": claim,
        "claim": claim,
        "checked": not reason,
        "axioms": axioms,
        "reason": reason,
        **_subject(project, claim),
        "coq_version": version,
        "source": source_digest(),
        "digest": project.digest(),
        "command": f"okpverify coq {claim}",
    }


def recheck_coq(record: CoqRecord) -> list[str]:
    """Raises EvidenceError if `coq` cannot have written the record, and returns what was not rechecked."""
    if record["id"] != record["claim"] or record["checked"] == bool(record["reason"]):
        raise EvidenceError("its id, claim, outcome and reason do not agree")
    if record["checked"] and (foreign := foreign_axioms(record["axioms"])):
        raise EvidenceError(f"it is marked checked, but rests on {', '.join(foreign)}")
    project = assemble()
    if record["digest"] != project.digest():
        return [f"it is about other steps or proofs than this release's; run `{record['command']}` again"]
    if record["claim"] not in THEOREMS:
        raise EvidenceError("this claim has no theorem in Coq")
    # Only the Coq files are in the digest, so other Python may word the coverage differently.
    same_code = record["source"] == source_digest()
    for key, text in _subject(project, record["claim"]).items():
        if record.get(key) != text and (same_code or key in ("statement", "definitions")):
            raise EvidenceError(f"its `{key}` is not this theorem's")
    return [f"only Coq can recheck its proof; run `{record['command']}`"]


def _subject(project: Project, claim: str) -> CoqSubject:
    return {
        "statement": project.statement(claim),
        "definitions": project.definitions(),
        "covers": THEOREMS[claim].covers,
        "omits": THEOREMS[claim].omits,
    }
