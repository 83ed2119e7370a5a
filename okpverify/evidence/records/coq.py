"""The record of a theorem that `coq` put to Coq."""

from typing import TypedDict

from okpverify.evidence.records import Filed


class CoqSubject(TypedDict):
    statement: str
    definitions: str
    covers: str
    """It says how much of the claim the theorem is, and `omits` says what is left."""
    omits: str


class CoqRecord(Filed, CoqSubject):
    claim: str
    checked: bool
    axioms: list[str]
    reason: str
    """It is empty if the theorem was accepted."""
    coq_version: str | None
    """It is null if Coq was not found. Such a record is printed, but never saved."""
    source: str
    """This is a digest of the Python code, and `digest` is one of the Coq files."""
    digest: str
