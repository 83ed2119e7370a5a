"""The content of a results file."""

from typing import Literal, TypeAlias, TypedDict, get_args

from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.records.coq import CoqRecord
from okpverify.evidence.records.experiment import ExperimentRecord
from okpverify.evidence.records.game import FiledGame
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.search import SearchRecord

Section: TypeAlias = Literal["claims", "searches", "games", "experiments", "certifications", "coq"]
SECTIONS: tuple[Section, ...] = get_args(Section)


class Results(TypedDict):
    format: int
    version: str
    """This release was the last to write the file."""
    claims: list[ClaimRecord]
    searches: list[SearchRecord | ProveRecord]
    games: list[FiledGame]
    experiments: list[ExperimentRecord]
    certifications: list[CertifyRecord]
    coq: list[CoqRecord]
