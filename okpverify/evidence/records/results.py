"""The content of a results file."""

from typing import Literal, NotRequired, TypeAlias, TypedDict, get_args

from okpverify.evidence.records import Filed
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.records.coq import CoqRecord
from okpverify.evidence.records.experiment import ExperimentRecord
from okpverify.evidence.records.game import FiledGame
from okpverify.evidence.records.profile import ProfileRecord
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.records.sweep import SweepRecord

Section: TypeAlias = Literal[
    "claims", "searches", "games", "experiments", "certifications", "coq", "profiles", "sweeps"
]
SECTIONS: tuple[Section, ...] = get_args(Section)
"""A new section goes last, since a file may lack those that are newer than itself."""
GROWING: tuple[Section, ...] = tuple(name for name in SECTIONS if name not in ("claims", "coq"))
"""These sections gain a record with each new command, so their earlier records may be abridged."""


class AbridgedRecord(Filed):
    """It has all the fields of its kind of record, except those that are too long."""

    part: str
    """This file holds the whole record. The path starts at the folder of the results file."""


class Results(TypedDict):
    format: int
    version: str
    """This release was the last to write the file."""
    order: NotRequired[list[str]]
    """It names records as "section/id", with the newest last. Those that it leaves out are older."""
    claims: list[ClaimRecord]
    searches: list[SearchRecord | ProveRecord]
    games: list[FiledGame]
    experiments: list[ExperimentRecord]
    certifications: list[CertifyRecord]
    coq: list[CoqRecord]
    profiles: list[ProfileRecord]
    sweeps: list[SweepRecord]
