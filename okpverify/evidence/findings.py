"""The distinct faults of a search record, and how each is rechecked."""

from okpverify.evidence.records.search import SCOPES, FindingRecord, JudgedRecord
from okpverify.evidence.witness import EvidenceError, recorded_witness
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting


def accusations(record: JudgedRecord) -> list[FindingRecord]:
    """Returns the findings that refute. Rounding in the code's own number type refutes nothing."""
    return [finding for finding in record.get("findings", []) if finding["scope"] != "rounding"]


def float_faults(record: JudgedRecord) -> list[FindingRecord]:
    """Returns the findings of the trials in floats. They refute nothing, but their witnesses are shown."""
    return [finding for finding in record.get("findings", []) if "trial" in finding]


def check_findings(record: JudgedRecord) -> None:
    """Checks that the findings agree with their record. Their witnesses are checked as any other is."""
    scopes = [SCOPES.index(finding["scope"]) for finding in record["findings"]]
    if scopes != sorted(scopes):
        raise EvidenceError("its findings are not in the order of their scopes")
    accused = accusations(record)
    if (accused[0]["violation"] if accused else None) != record["violation"]:
        raise EvidenceError("its violation is not that of its first finding")
    for number, finding in enumerate(record["findings"], 1):
        witness = finding["witness"]
        if {each["violation"] for each in (witness, finding.get("smallest", witness))} != {
            finding["violation"]
        } or not finding["violation"]:
            raise EvidenceError(f"finding {number}: its witness does not show its violation")
        # That a trial's fault is only rounding takes a run on its twin to see.
        if finding["scope"] == "rounding" and "trial" not in finding:
            played = witness["algorithm"], Setting.of(**witness["setting"]), witness["bound"]
            excused = recorded_witness(
                *played, make_items(witness["items"]), witness["amounts"], finding["precision"]
            )
            if excused["violation"] or "fault" in witness:
                raise EvidenceError(f"finding {number}: rounding does not explain it")
